//! What became of the rows, told to the user or to Hadoop.

use super::{Settings, reasons};
use crate::layers::api::Job;
use crate::layers::api::erased::UnusedRows;
use crate::layers::input::Summary;
use crate::layers::input::evidence::Evidence;
use crate::layers::stdio::note;
use crate::layers::streaming::{Counters, environment};
use anyhow::{Result, ensure};

#[derive(Debug, Clone, Default)]
pub struct Report {
    pub input: Summary,
    pub unused: UnusedRows,
    pub counters: Counters,
    /// Tables that the job joins, of which the input had no row.
    pub absent_tables: Vec<&'static str>,
}

impl Report {
    /// Rows used, filtered, missing a value, headers and skipped. They add up to the rows read.
    pub fn rows(&self) -> [(&'static str, u64); 5] {
        let counts = self.input.counts;
        let UnusedRows { filtered, missing } = self.unused;
        [
            ("used", counts.delivered - filtered - missing),
            ("filtered", filtered),
            ("missing a value", counts.missing + missing),
            ("header", counts.headers),
            ("skipped", counts.skipped),
        ]
    }

    /// The counts that are not zero, as Hadoop's counters name them.
    pub(crate) fn cluster_counters(&self) -> Vec<(String, u64)> {
        let read = ("read", self.rows().iter().map(|(_, count)| count).sum());
        let rows = [read]
            .into_iter()
            .chain(self.rows())
            .map(|(name, count)| (format!("rows {name}"), count));
        let others = self
            .counters
            .iter()
            .map(|(counter, count)| (counter.name.into(), count));
        rows.chain(others).filter(|(_, count)| *count > 0).collect()
    }

    /// Ends a whole run of `job`, on any runner, with its notes. Fails if every row was malformed.
    pub(crate) fn conclude(&self, job: &Job, settings: &Settings) -> Result<()> {
        self.tell("millrace", settings.show_counters)?;
        reasons::check(job, &self.counters.findings)?;
        for reason in reasons::notes(job, &settings.options, &self.counters.findings) {
            note(format_args!("millrace: {reason}"));
        }
        Ok(())
    }

    /// A report on input that no job has mapped.
    pub(crate) fn of_input(input: Summary, evidence: Evidence) -> Self {
        let mut report = Self {
            input,
            ..Self::default()
        };
        report.counters.findings.input = evidence;
        report
    }

    /// Writes the counts to stderr where they are due. Fails if every row was malformed.
    pub fn tell(&self, program: &str, always: bool) -> Result<()> {
        for message in &self.counters.findings.input.notes {
            note(format_args!("{program}: {message}"));
        }
        for message in &self.input.skipped {
            note(format_args!("{program}: skipped {message}"));
        }
        let rows = self.rows();
        let [used, filtered, missing, _, skipped] = rows.map(|(_, count)| count);
        let read: u64 = rows.iter().map(|(_, count)| count).sum();
        if environment::is_hadoop_task() {
            for (name, count) in self.cluster_counters() {
                note(format_args!("reporter:counter:Millrace,{name},{count}"));
            }
            return Ok(());
        }
        let is_unusable = used + filtered == 0 && missing + skipped > 0;
        let mut parts = Vec::new();
        if read > 0 {
            parts.push(format!("{read} rows read: {}", listed(&rows)));
        }
        let others = Vec::from_iter(
            self.counters
                .iter()
                .map(|(counter, count)| (counter.name, count)),
        );
        if !others.is_empty() {
            parts.push(listed(&others));
        }
        if is_unusable {
            parts.push("no row was usable".into());
        }
        let line = parts.join("; ");
        ensure!(
            !is_unusable || missing > 0 || environment::is_cluster_task(),
            "{line}. Check that this is the table that the job reads"
        );
        let has_losses =
            missing + skipped > 0 || self.counters.iter().any(|(counter, _)| counter.is_loss);
        if (always || has_losses) && !line.is_empty() {
            note(format_args!("{program}: {line}"));
        }
        Ok(())
    }
}

/// As in `3 used, 1 skipped`.
fn listed(counts: &[(&str, u64)]) -> String {
    let written = counts.iter().map(|(name, count)| format!("{count} {name}"));
    written.collect::<Vec<_>>().join(", ")
}
