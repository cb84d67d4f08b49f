//! Shared by the test modules: running binaries, the fixture tables, generated tables and golden files.

pub mod generate;
mod golden;
mod process;
mod table;

pub use crate::common::*;
pub use golden::Transcript;
pub use process::*;
pub use table::*;

/// Asserts that the pipe and the driver both print `rows`, whose cells are written with `|` between them.
#[track_caller]
pub fn check(job: u32, options: &str, input: impl AsRef<[u8]>, rows: &[&str]) {
    let input = input.as_ref();
    let want = tabbed(rows);
    let context = format!(
        "job {job} {options} on {:.400}",
        String::from_utf8_lossy(input)
    );
    assert_eq!(
        pipe(job, options, input).answer(job, &context),
        want,
        "pipe: {context}"
    );
    assert_eq!(
        driver(job, options, input).answer(job, &context),
        want,
        "driver: {context}"
    );
}

/// Asserts that the pipe and the driver both fail without an answer, and returns the driver's message.
#[track_caller]
pub fn refused(job: u32, options: &str, input: impl AsRef<[u8]>, mentions: &[&str]) -> String {
    let input = input.as_ref();
    let mapped = Sandbox::new().mapper(job, options).feed(input);
    assert_eq!(
        mapped.code,
        Some(1),
        "mapper {job} on {:.400}: {}",
        String::from_utf8_lossy(input),
        mapped.stderr
    );
    mapped.assert_mentions(mentions);
    // Without `pipefail`, only the reducer's status and output reach the user.
    Sandbox::new()
        .reducer(job, options)
        .feed(&sort(&mapped.stdout))
        .failure(&[]);
    driver(job, options, input).failure(mentions)
}
