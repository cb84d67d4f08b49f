//! Mends a Parquet footer for Hive.
//!
//! The crate always declares doubles to be in IEEE total order. The older Java reader in Hive 4 does
//! not know that order, and then fails to find the column. We write no NaN and no negative zero, so
//! the usual type-defined order is just as true.

use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, Write};

/// A column's order, in Thrift's compact form.
const TYPE_DEFINED: [u8; 3] = [0x1c, 0, 0];
const IEEE_TOTAL: [u8; 3] = [0x2c, 0, 0];

/// After the orders come the end of the footer, its length and `PAR1`.
const AFTER_ORDERS: usize = 9;

/// Holds back the end of the file, as the output may be a pipe.
pub struct HeldFooter<'a> {
    file: &'a mut File,
    held: Option<Vec<u8>>,
}

impl<'a> HeldFooter<'a> {
    pub fn new(file: &'a mut File) -> Self {
        Self { file, held: None }
    }

    pub fn hold(&mut self) {
        self.held = Some(Vec::new());
    }

    pub fn release(&mut self, columns: usize) -> Result<()> {
        const UNEXPECTED: &str = "the Parquet footer does not end in its column orders";
        let mut held = self.held.take().unwrap_or_default();
        let length = columns * TYPE_DEFINED.len();
        let start = held
            .len()
            .checked_sub(AFTER_ORDERS + length)
            .context(UNEXPECTED)?;
        for order in held[start..start + length].chunks_mut(TYPE_DEFINED.len()) {
            ensure!(*order == TYPE_DEFINED || *order == IEEE_TOTAL, UNEXPECTED);
            order.copy_from_slice(&TYPE_DEFINED);
        }
        Ok(self.file.write_all(&held)?)
    }
}

impl Write for HeldFooter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.held {
            Some(held) => held.write(bytes),
            None => self.file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
