//! Any lines, at any step of any job, give an answer or an error and never a panic.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::jobs::{self, Job, Stage, options::Options};
use millrace::streaming::wire::{LineReader, LineWriter, OrderedLines};
use millrace::streaming::{Out, reduce_groups};

fn reduce(job: &Job, stage: &Stage, combine: bool, mut lines: &[u8]) -> anyhow::Result<()> {
    let options = Options::default();
    let mut output = std::io::sink();
    let channel = job.channel(stage, &options);
    let mut records = OrderedLines::new(LineReader::new(&channel, &mut lines, 1 << 20));
    let writer = LineWriter::new(&channel, &mut output);
    let mut out = Out::new(&writer);
    match stage.combine.filter(|_| combine) {
        Some(mut combine) => reduce_groups(&mut records, stage.key.len(), &mut combine, &mut out)?,
        None => reduce_groups(
            &mut records,
            stage.partition,
            &mut (stage.reduce)(&options)?,
            &mut out,
        )?,
    }
    out.finish()
}

fuzz_target!(|data: &[u8]| {
    let [job, step, mode, bytes @ ..] = data else {
        return;
    };
    let job = jobs::ALL[usize::from(*job) % jobs::ALL.len()];
    let job = job.survey().filter(|_| mode & 2 != 0).unwrap_or(job);
    let stages = job.stages();
    let stage = &stages[usize::from(*step) % stages.len()];
    // Mostly the lines are tagged and sorted here, so that mutations get past those two checks.
    let tag = format!("\t#{}.{}\n", job.number, stage.number);
    let mut lines: Vec<_> = bytes
        .split(|&byte| byte == b'\n')
        .map(|line| [line, tag.as_bytes()].concat())
        .collect();
    lines.sort();
    let lines = if mode & 28 == 28 {
        bytes.to_vec()
    } else {
        lines.concat()
    };
    let _ = reduce(job, stage, mode & 1 != 0, &lines);
});
