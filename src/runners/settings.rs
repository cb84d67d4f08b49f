//! The options that every job takes, and a run's settings as a whole.

use super::hint_options::{self, HINT_OPTIONS};
use crate::layers::api::Job;
use crate::layers::api::options::{self, JobOption, Opt, Options, UsedBy::*, switch};
use crate::layers::input::catalog::Catalog;
use crate::layers::input::hints::Hints;
use crate::layers::input::{
    DateOrder, DecimalMark, Delimiter, InputSettings, Projection, Reading, scanner,
};
use crate::layers::streaming::environment;
use crate::usage;
use anyhow::Result;
use encoding_rs::Encoding;

fn one_of<T: Copy>(
    text: &str,
    choices: &[(&str, T)],
    expected: &'static str,
) -> Result<T, &'static str> {
    choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text))
        .map(|&(_, value)| value)
        .ok_or(expected)
}

/// `64M`, `1.5G`, `512KiB` or a number of bytes.
pub fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(
        text.find(|c: char| c.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    );
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|it| *it == unit.trim_end_matches("IB").trim_end_matches('B'));
    let bytes = power
        .zip(number.trim().parse::<f64>().ok())
        .map(|(power, number)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|bytes| (1.0..1e18).contains(bytes))
        .map(|bytes| bytes as usize)
        .ok_or("a size such as 64M or 2G")
}

const COLUMNS: Opt<Vec<String>> = Opt::new(
    ["columns", "A,B,C", ""],
    Mapper,
    "the columns present, in order, once for each table; or NAME=HEADER,... for those with other names",
    |text| Ok(text.split(',').map(|name| name.trim().into()).collect()),
);

const DELIMITER: Opt<Delimiter> = Opt::new(
    ["delimiter", "C", ""],
    Mapper,
    "the field separator, such as ; or tab (default: found from the rows)",
    |text| match text.as_bytes() {
        b"tab" | b"\\t" => Ok(Delimiter::TAB),
        b"::" => Ok(Delimiter::DoubleColon),
        b"\\001" | b"\\x01" => Ok(Delimiter::Byte(1)),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => {
            Ok(Delimiter::Byte(byte))
        }
        _ => Err("one punctuation character, tab or ::"),
    },
);

/// Whether it is Hive's.
const FORMAT: Opt<bool> = Opt::new(
    ["format", "csv|hive", "csv"],
    Mapper,
    "hive means tabs, no quoting, and \\N",
    |text| one_of(text, &[("csv", false), ("hive", true)], "csv or hive"),
);

const ENCODING: Opt<&Encoding> = Opt::new(
    ["encoding", "LABEL", ""],
    Mapper,
    "the encoding (default: UTF-8, UTF-16 or Windows-1252, as found)",
    |text| {
        let label = if text.eq_ignore_ascii_case("latin-1") {
            "latin1"
        } else {
            text
        };
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or("an encoding such as utf-16le, windows-1250 or shift_jis")
    },
);

const DATE_ORDER: Opt<DateOrder> = Opt::new(
    ["date-order", "dmy|mdy|ymd|unix", ""],
    Mapper,
    "how to read 03/04/2018 or 20180403",
    |text| {
        use DateOrder::*;
        one_of(
            text,
            &[
                ("dmy", DayFirst),
                ("mdy", MonthFirst),
                ("ymd", YearFirst),
                ("unix", Unix),
            ],
            "dmy, mdy, ymd or unix",
        )
    },
);

const DECIMAL: Opt<DecimalMark> = Opt::new(
    ["decimal", "point|comma", ""],
    Mapper,
    "the decimal mark, where 1,500 is unclear",
    |text| {
        one_of(
            text,
            &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)],
            "point or comma",
        )
    },
);

const SKIP_BAD: Opt<()> = switch(
    "skip-bad",
    Mapper,
    "count malformed rows and go on, instead of stopping",
);

const MAX_RECORD: Opt<usize> = Opt::new(
    ["max-record", "SIZE", "16M"],
    Both,
    "the longest record",
    |text| {
        size(text)
            .ok()
            .filter(|&size| size <= 256 << 20)
            .ok_or("a size such as 64M, up to 256M")
    },
);

const THREADS: Opt<usize> = Opt::new(
    ["threads", "N", ""],
    Both,
    "the most threads to use (default: every core, but 1 in a cluster task)",
    |text| options::positive(text).map(|threads| threads.min(256)),
);

const MEMORY: Opt<usize> = Opt::new(
    ["memory", "SIZE", "256M"],
    Both,
    "memory for totals and sorting; the rest spills to TMPDIR",
    size,
);

const COUNTERS: Opt<()> = switch(
    "counters",
    Both,
    "always say on stderr what became of the rows",
);

/// How the input is written. They mean nothing for a clean copy of it.
pub static INPUT_OPTIONS: [&dyn JobOption; 8] = [
    &COLUMNS,
    &DELIMITER,
    &FORMAT,
    &ENCODING,
    &DATE_ORDER,
    &DECIMAL,
    &SKIP_BAD,
    &MAX_RECORD,
];

/// Those, and the options that say what the input means.
pub fn input_options() -> Vec<&'static dyn JobOption> {
    [&INPUT_OPTIONS[..], &HINT_OPTIONS].concat()
}

pub static RESOURCE_OPTIONS: [&dyn JobOption; 3] = [&THREADS, &MEMORY, &COUNTERS];

#[derive(Debug, Clone)]
pub struct Settings {
    /// Everything that the user gave.
    pub options: Options,
    pub input: InputSettings,
    pub threads: usize,
    pub memory: usize,
    pub show_counters: bool,
}

impl Settings {
    /// Reads the input and resource options.
    pub fn new(options: Options) -> Result<Self> {
        scanner::check_cap()?;
        let is_hive = options.get(&FORMAT)?;
        let input = InputSettings {
            columns: options
                .all(&COLUMNS)?
                .into_iter()
                .filter(|list| hint_options::renames(list).is_none())
                .collect(),
            delimiter: options
                .given(&DELIMITER)?
                .or(is_hive.then_some(Delimiter::TAB)),
            quoting: !is_hive,
            skip_bad: options.given(&SKIP_BAD)?.is_some(),
            encoding: options.given(&ENCODING)?,
            date_order: options.given(&DATE_ORDER)?,
            decimal_mark: options.given(&DECIMAL)?,
            max_record: options.get(&MAX_RECORD)?,
            ..InputSettings::default()
        };
        let memory = options.get(&MEMORY)?;
        let threads = thread_count(&options)?;
        Ok(Self {
            input,
            threads,
            memory,
            show_counters: options.given(&COUNTERS)?.is_some(),
            options,
        })
    }

    /// Also checks that every option is one of `job`'s, with a value that it takes.
    ///
    /// Returns the job as it runs under these options, too.
    pub(crate) fn with_job(job: &'static Job, options: Options) -> Result<(&'static Job, Self)> {
        check_options(job, &options)?;
        let job = job.under(&options)?;
        let settings = Self::new(options)?;
        settings.reading(job.reads, job.catalog())?;
        Ok((job, settings))
    }

    /// Without the options that describe the mapper's input, since plain records have one form.
    pub(crate) fn for_plain_records(&self) -> Self {
        let is_kept = |(name, _): &&(String, String)| {
            !input_options()
                .iter()
                .any(|option| option.flag().name == name)
        };
        let options = Options(self.options.0.iter().filter(is_kept).cloned().collect());
        let InputSettings {
            skip_bad,
            max_record,
            ..
        } = self.input;
        let input = InputSettings {
            skip_bad,
            max_record,
            ..InputSettings::default()
        };
        Self {
            options: options.for_plain_records(),
            input,
            ..*self
        }
    }

    pub(crate) fn hints(&self, catalog: Catalog) -> Result<Hints> {
        hint_options::hints(&self.options, &self.options.all(&COLUMNS)?, catalog)
    }

    /// A pass over the user's input.
    pub(crate) fn reading<'a>(
        &'a self,
        projections: &'a [Projection],
        catalog: Catalog,
    ) -> Result<Reading<'a>> {
        Reading::with_hints(projections, &self.input, self.hints(catalog)?)
    }

    /// For a process that runs every step. It would print a group's lanes one after another, out of order.
    pub(crate) fn ensure_one_lane(&self, job: &Job) -> Result<()> {
        if job.has_lanes() && self.options.get(&options::LANES)? > 1 {
            return Err(usage!(
                "--lanes is for tasks that run one --step each; leave it out here"
            ));
        }
        Ok(())
    }

    /// A thread's share of half the memory: one half is being read or totalled, the other written.
    pub fn thread_memory(&self) -> usize {
        (self.memory / 2 / self.threads).max(1 << 10)
    }
}

fn thread_count(options: &Options) -> Result<usize> {
    /// More would get too small a share of the default memory.
    const MOST_BY_DEFAULT: usize = 64;
    /// Each thread has buffers of its own beside `--memory`, so a limit allows one for so many bytes.
    const MEMORY_PER_THREAD: usize = 16 << 20;
    const ALWAYS_ALLOWED: usize = 4;
    let wanted = match options.given(&THREADS)? {
        Some(threads) => threads,
        None if environment::is_cluster_task() => 1,
        None => std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(MOST_BY_DEFAULT),
    };
    let allowed = options
        .given(&MEMORY)?
        .map(|memory| (memory / MEMORY_PER_THREAD).max(ALWAYS_ALLOWED));
    Ok(wanted.min(allowed.unwrap_or(wanted)))
}

fn check_options(job: &Job, options: &Options) -> Result<()> {
    for (name, value) in &options.0 {
        let unknown = || usage!("{} has no option --{name}", job.title());
        find_option(job, name).ok_or_else(unknown)?.check(value)?;
    }
    Ok(())
}

/// The option called `name` among a job's own and those that every job takes.
pub fn find_option(job: &Job, name: &str) -> Option<&'static dyn JobOption> {
    let mut known = job
        .options
        .iter()
        .copied()
        .chain(input_options())
        .chain(RESOURCE_OPTIONS);
    known.find(|option| option.flag().name == name)
}
