//! The company behind a ticker.

use crate::api::*;

record! {
    /// Of a ticker's several, the least counts.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub struct Company { pub name: String, pub sector: String }
}

impl Company {
    /// The name's character references are decoded.
    pub fn new(name: &BStr, sector: &BStr) -> Self {
        Self {
            name: decoded(name).as_bstr().to_string(),
            sector: sector.to_string(),
        }
    }
}

impl Merge for Company {
    fn merge(&mut self, other: Self) -> Result<(), Overflow> {
        if other < *self {
            *self = other;
        }
        Ok(())
    }
}

/// A name for a plain record. The reducer trims and decodes it too, so one that this would change again
/// stays as it came.
pub fn plain_name(name: &BStr) -> Vec<u8> {
    let once = decoded(name);
    let is_trimmed = once.to_str_lossy().trim().len() == once.len();
    let reads_as_missing = once.is_empty() || once == b"\\N";
    if is_trimmed && !reads_as_missing && decoded(&once) == once {
        once
    } else {
        name.to_vec()
    }
}

fn decoded(name: &[u8]) -> Vec<u8> {
    let mut name = name.to_vec();
    words::decode_references(&mut name);
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_name_is_decoded_unless_the_reducer_would_change_it_again() {
        assert_eq!(plain_name("DUNKIN&#39;".into()), b"DUNKIN'");
        for name in ["A&amp;amp;B", "A&#32;", "&#92;N"] {
            assert_eq!(plain_name(name.into()), name.as_bytes());
        }
    }
}
