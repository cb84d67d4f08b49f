//! `MILLRACE_SCANNER`, which keeps a process from the wider instructions that its processor has.

use super::Instructions;
use crate::usage;
use anyhow::Result;
use std::sync::LazyLock;

const VARIABLE: &str = "MILLRACE_SCANNER";

/// `None` if the variable has a value that means nothing.
static CAP: LazyLock<Option<Instructions>> = LazyLock::new(|| {
    match std::env::var_os(VARIABLE)
        .unwrap_or_default()
        .as_encoded_bytes()
    {
        b"" => Some(Instructions::Best),
        b"avx2" => Some(Instructions::AtMostAvx2),
        b"portable" => Some(Instructions::Portable),
        _ => None,
    }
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

    #[test]
    fn the_best_instructions_obey_the_variable() {
        let value = std::env::var(VARIABLE).unwrap_or_default();
        let best = Instructions::Best;
        assert_eq!(best.allows_vectors(), value != "portable");
        #[cfg(target_arch = "x86_64")]
        {
            use super::super::x86::{Avx2, Avx512};
            assert_eq!(
                best.avx512().is_some(),
                value.is_empty() && Avx512::detect().is_some()
            );
            assert_eq!(
                best.avx2().is_some(),
                value != "portable" && Avx2::detect().is_some()
            );
        }
    }

    /// The variable is read once, so each value takes a process. An emulated program cannot start itself,
    /// so for Arm `make test-arm` does this.
    #[test]
    #[cfg(target_arch = "x86_64")]
    fn each_value_caps_the_instructions() {
        for value in ["avx2", "portable"] {
            let mut again = std::process::Command::new(std::env::current_exe().unwrap());
            again
                .arg("the_best_instructions_obey_the_variable")
                .env(VARIABLE, value);
            let report = String::from_utf8(again.output().unwrap().stdout).unwrap();
            assert!(report.contains("ok. 1 passed"), "{value}: {report}");
        }
    }
}
