//! `MILLRACE_SCANNER`, which keeps a process from the wider instructions that its processor has.

use super::Instructions;
use crate::usage;
use anyhow::Result;
use std::sync::LazyLock;

const VARIABLE: &str = "MILLRACE_SCANNER";

/// `None` if the variable has a value that means nothing.
static CAP: LazyLock<Option<Instructions>> =
    LazyLock::new(|| match std::env::var_os(VARIABLE).unwrap_or_default().as_encoded_bytes() {
        b"" => Some(Instructions::Best),
        b"avx2" => Some(Instructions::AtMostAvx2),
        b"portable" => Some(Instructions::Portable),
        _ => None,
    });

/// Fails on an unknown value. A scan cannot fail, so a run calls this before it reads anything.
pub(crate) fn check_cap() -> Result<()> {
    match *CAP {
        Some(_) => Ok(()),
        None => Err(usage!("{VARIABLE} must be avx2 or portable, or not set")),
    }
}

/// The most that any scan may use.
#[inline]
pub(super) fn cap() -> Instructions {
    CAP.unwrap_or(Instructions::Portable)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    /// The variable is read once, so the test starts itself again for each value.
    #[test]
    fn the_variable_caps_the_best_instructions() {
        if let Ok(value) = std::env::var(VARIABLE) {
            return assert_capped_at(&value);
        }
        let this_test = std::thread::current().name().unwrap().to_owned();
        for value in ["avx2", "portable"] {
            let mut again = Command::new(std::env::current_exe().unwrap());
            let output = again.args(["--exact", &this_test]).env(VARIABLE, value).output().unwrap();
            let report = String::from_utf8_lossy(&output.stdout);
            assert!(report.contains("ok. 1 passed"), "{value}: {report}");
        }
    }

    fn assert_capped_at(value: &str) {
        let best = Instructions::Best;
        assert_eq!(best.allows_vectors(), value != "portable");
        #[cfg(target_arch = "x86_64")]
        {
            use super::super::x86::{Avx2, Avx512};
            assert_eq!(best.avx512().is_some(), value.is_empty() && Avx512::detect().is_some());
            assert_eq!(best.avx2().is_some(), value != "portable" && Avx2::detect().is_some());
        }
    }
}
