//! Per year, the highest air temperature in NCDC's weather records, in tenths of a degree.
//!
//!     cargo run --example max_temperature -- run max-temperature fixtures/examples/ncdc.txt

use millrace::api::*;
use std::ops::Range;

// Where a record has its fields.
const YEAR: Range<usize> = 15..19;
const TEMPERATURE: Range<usize> = 87..92;
const QUALITY: Range<usize> = 92..93;

const NO_TEMPERATURE: i64 = 9999;
const GOOD_QUALITY: [&str; 5] = ["0", "1", "4", "5", "9"];

/// A year's temperatures, highest first.
type ByYear = Ordered<Text, Descending<i64>, ()>;

static JOB: Job = Job::new(
    "max-temperature",
    "Per year, the highest valid air temperature.",
)
.map(&Map::new(map))
.step(
    &Step::new(
        "keep each year's highest",
        &["year", "temperature"],
        highest,
    )
    .merging()
    .on_one_reducer(),
)
.prints(
    &[
        Printed::key("year").numeric(),
        Printed::integer("temperature"),
    ],
    Order::By("year"),
);

struct Reading<'a> {
    year: &'a str,
    temperature: i64,
    quality: &'a str,
}

fn parse(record: &str) -> Option<Reading<'_>> {
    Some(Reading {
        year: record
            .get(YEAR)
            .filter(|year| year.parse::<u16>().is_ok())?,
        temperature: record.get(TEMPERATURE)?.parse().ok()?,
        quality: record.get(QUALITY)?,
    })
}

/// Sends each valid temperature to its year.
fn map(task: MapTask<Line, ByYear>) -> Result<Mapper> {
    task.each_row(|record, out| {
        let Some(reading) = parse(record) else {
            bail!("this is not an NCDC record: {record:?}");
        };
        if reading.temperature == NO_TEMPERATURE {
            return Ok(RowStatus::Missing);
        }
        if !GOOD_QUALITY.contains(&reading.quality) {
            return Ok(RowStatus::Filtered);
        }
        out.emit(reading.year, (Descending(reading.temperature), ()))?;
        Ok(RowStatus::Used)
    })
}

/// Prints a year's first temperature, which is its highest.
fn highest(task: ReduceTask<ByYear, Answer>) -> Result<Reducer> {
    task.each_group(|year, temperatures, out| {
        if let Some((Descending(highest), ())) = temperatures.take()? {
            out.print((year, highest))?;
        }
        Ok(())
    })
}

fn main() -> std::process::ExitCode {
    millrace::main::driver(&[&JOB])
}

#[test]
fn missing_and_doubtful_readings_do_not_count() -> Result<()> {
    let answer = millrace::testing::check(&JOB, &["fixtures/examples/ncdc.txt"], &[])?;
    assert_eq!(answer, "1949\t111\n1950\t22\n1951\t-6\n");
    Ok(())
}
