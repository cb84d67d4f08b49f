//! One CSV row in the making, quoted as the public files are: only where it must be.

use std::io::{self, Write};

#[derive(Default)]
pub struct Row(Vec<u8>);

impl Row {
    /// A cell that is known to need no quotes.
    pub fn plain(&mut self, cell: &str) -> &mut Self {
        self.0.extend_from_slice(cell.as_bytes());
        self.0.push(b',');
        self
    }

    pub fn text(&mut self, cell: &str) -> &mut Self {
        if !cell.contains(',') && !cell.contains('"') {
            return self.plain(cell);
        }
        for piece in cell.split('"') {
            self.0.push(b'"');
            self.0.extend_from_slice(piece.as_bytes());
            self.0.push(b'"');
        }
        self.plain("")
    }

    pub fn integer(&mut self, value: u64) -> &mut Self {
        self.plain(itoa::Buffer::new().format(value))
    }

    /// A single-precision price printed to 15 significant digits, as in `8.30000019073486`.
    pub fn price(&mut self, value: f32) -> &mut Self {
        let mut decimals = 8;
        let mut scaled = f64::from(value) * 1e8;
        while scaled < 1e14 {
            decimals += 1;
            scaled *= 10.0;
        }
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(scaled.round() as u64);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        self.0.extend_from_slice(if whole.is_empty() {
            b"0"
        } else {
            whole.as_bytes()
        });
        let significant = fraction.trim_end_matches('0');
        if !significant.is_empty() {
            self.0.push(b'.');
            self.0
                .resize(self.0.len() + decimals - fraction.len(), b'0');
        }
        self.plain(significant)
    }

    /// Writes the row and starts the next.
    pub fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.0.pop();
        self.0.push(b'\n');
        out.write_all(&self.0)?;
        self.0.clear();
        Ok(())
    }
}
