//! Texts that a mapper sends once to every reducer, and that its records refer to by a name.
//!
//! A name follows from its text, so those of any number of mappers and runs can be kept side by side.

use crate::layers::threads::lock;
use anyhow::{Result, ensure};
use std::sync::{Arc, Mutex};
use twox_hash::XxHash3_128;

/// Printable characters that stand for a text.
pub type Name = [u8; 8];

struct Shared {
    name: Name,
    text: Arc<[u8]>,
}

/// In the order of their names.
static KNOWN: Mutex<Vec<Shared>> = Mutex::new(Vec::new());

/// Makes `text` known in this process.
pub fn keep(text: &[u8]) -> Result<Name> {
    let name = (XxHash3_128::oneshot(text) as u64)
        .to_le_bytes()
        .map(|byte| b'0' + byte % 64);
    let mut known = lock(&KNOWN);
    match known.binary_search_by_key(&name, |shared| shared.name) {
        Ok(place) => {
            ensure!(
                *known[place].text == *text,
                "two mappers shared different texts under one name"
            )
        }
        Err(place) => known.insert(
            place,
            Shared {
                name,
                text: text.into(),
            },
        ),
    }
    Ok(name)
}

pub fn find(name: Name) -> Option<Arc<[u8]>> {
    let known = lock(&KNOWN);
    known
        .binary_search_by_key(&name, |shared| shared.name)
        .ok()
        .map(|place| known[place].text.clone())
}
