//! The test kit passes sound jobs, and names the fault of unsound ones.

use crate::builtin::JOBS;
use crate::builtin::any_file::{group_totals, word_count};
use crate::common::{comparable, expected, fixture_file, fixture_options};
use millrace::api::*;
use millrace::testing::{check, check_text};

#[test]
fn every_built_in_job_passes() -> Result<()> {
    for (job, number) in JOBS.iter().zip(1..) {
        let files = Vec::from_iter(job.tables().map(fixture_file));
        let options = fixture_options(number);
        let answer = check(job, &files, &Vec::from_iter(options.split_whitespace()))?;
        assert_eq!(
            comparable(number, &answer),
            expected(number),
            "job {number}"
        );
    }
    Ok(())
}

#[test]
fn the_ranked_forms_of_jobs_19_and_20_pass() -> Result<()> {
    assert_eq!(
        check(&word_count::JOB, &["fixtures/text.txt"], &["--top", "2"])?,
        "the\t6\nwater\t2\n"
    );
    let options = ["--by", "item,month:day", "--top", "1"];
    assert_eq!(
        check(&group_totals::JOB, &["fixtures/table.csv"], &options)?,
        "flour\t2025-02\t2\n"
    );
    Ok(())
}

table! { Orders("orders") { City: Key = "city", Units: Integer = "units" } }
row! { struct Sale { city: City, units: Units } }

type ByCity = Grouped<Text, i64>;

const PRINTS: &[Printed] = &[Printed::key("city"), Printed::integer("units")];
const ORDERS: &str = "city,units\nOslo,1\nRome,8\nOslo,2\nOslo,4\nRome,16\nOslo,32\n";

fn map(task: MapTask<Sale, ByCity>) -> Result<Mapper> {
    task.each_row(|sale, out| out.emit(sale.city, sale.units).map(|()| RowStatus::Used))
}

fn sum(task: ReduceTask<ByCity, Answer>) -> Result<Reducer> {
    task.each_group(|city, units, out| out.print((city, units.merged()?)))
}

macro_rules! verdict {
    ($map:expr, $step:expr) => {{
        static JOB: Job = Job::new("units", "Per city, units.")
            .map(&Map::new($map))
            .step(&$step)
            .prints(PRINTS, Order::By("city"));
        check_text(&JOB, ORDERS, &[]).unwrap_or_else(|error| format!("{error:#}"))
    }};
}

#[track_caller]
fn assert_names(verdict: String, cause: &str) {
    assert!(
        verdict.starts_with("the answer changes") && verdict.contains(cause),
        "{verdict}"
    );
}

#[test]
fn a_sound_job_gets_its_answer() {
    assert_eq!(
        verdict!(map, Step::new("sum", &["city"], sum).merging()),
        "Oslo\t39\nRome\t24\n"
    );
}

#[test]
fn relying_on_the_order_of_values_is_caught() {
    fn first(task: ReduceTask<ByCity, Answer>) -> Result<Reducer> {
        task.each_group(|city, units, out| out.print((city, units.take()?)))
    }
    assert_names(
        verdict!(map, Step::new("first", &["city"], first)),
        "another order",
    );
}

#[test]
fn a_combiner_that_cannot_repeat_is_caught() {
    fn count(group: &mut Group<i64>) -> Result<Encoded<i64>> {
        let mut count = 0_i64;
        while group.take()?.is_some() {
            count += 1;
        }
        Ok(Encoded::of(count))
    }
    assert_names(
        verdict!(map, Step::new("count", &["city"], sum).combining(count)),
        "combiner",
    );
}

#[test]
fn a_map_that_remembers_earlier_rows_is_caught() {
    fn running(task: MapTask<Sale, ByCity>) -> Result<Mapper> {
        let mut total = 0;
        task.each_row(move |sale, out| {
            total += sale.units;
            out.emit(sale.city, total).map(|()| RowStatus::Used)
        })
    }
    assert_names(verdict!(running, Step::new("sum", &["city"], sum)), "rows");
}

#[test]
fn a_reduce_that_remembers_earlier_keys_is_caught() {
    fn numbered(task: ReduceTask<ByCity, Answer>) -> Result<Reducer> {
        let mut place = 0_u64;
        task.each_group(move |city, _, out| {
            place += 1;
            out.print((city, place))
        })
    }
    assert_names(
        verdict!(map, Step::new("number", &["city"], numbered)),
        "reducers",
    );
}
