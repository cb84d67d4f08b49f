//! Per year, the highest air temperature in NCDC's weather records, in tenths of a degree.
//!
//!     cargo run --example max_temperature -- run max-temperature fixtures/examples/ncdc.txt

use millrace::api::*;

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

fn map(task: MapTask<Line, ByYear>) -> Result<Mapper> {
    const MISSING: i64 = 9999;
    const GOOD_QUALITY: [&str; 5] = ["0", "1", "4", "5", "9"];
    task.each_row(|record, out| {
        let year = record
            .get(15..19)
            .filter(|year| year.parse::<u16>().is_ok());
        let temperature = record.get(87..92).and_then(|digits| digits.parse().ok());
        let (Some(year), Some(temperature), Some(quality)) =
            (year, temperature, record.get(92..93))
        else {
            bail!("this is not an NCDC record: {record:?}");
        };
        if temperature == MISSING {
            return Ok(RowStatus::Missing);
        }
        if !GOOD_QUALITY.contains(&quality) {
            return Ok(RowStatus::Filtered);
        }
        out.emit(year, (Descending::<i64>(temperature), ()))?;
        Ok(RowStatus::Used)
    })
}

fn highest(task: ReduceTask<ByYear, Answer>) -> Result<Reducer> {
    task.each_group(|year, temperatures, out| {
        out.print((
            year,
            temperatures
                .take()?
                .map(|(Descending(highest), ())| highest),
        ))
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
