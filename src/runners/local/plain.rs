//! A job's answer from its plain records.

use super::run_with_side;
use crate::layers::api::Job;
use crate::layers::input::plain_records::PlainRecords;
use crate::layers::runners::{Report, Settings};
use crate::layers::streaming::wire;
use anyhow::Result;
use std::io::{BufRead, Write};
use std::sync::Mutex;

pub fn reduce_plain(
    job: &Job,
    input: Box<dyn BufRead + Send>,
    settings: &Settings,
    output: &mut (dyn Write + Send),
) -> Result<Report> {
    let records = PlainRecords {
        input: Mutex::new(input),
        forms: job.plain_forms(),
        check_misfit: wire::refuse_tagged,
    };
    run_with_side(
        &job.reading_plain()?,
        &[Box::new(records)],
        None,
        &settings.for_plain_records(),
        output,
    )
}
