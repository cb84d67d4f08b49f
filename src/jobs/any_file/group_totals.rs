//! Job 20: rows, sums, means and extremes by a key, over any table.

use super::figures::{Figures, RowsAndSpreads};
use super::grouping::{BY, Grouping, HEADER, OF};
use super::keys::{Keys, joined_in_order};
use crate::api::chosen::ChosenRows;
use crate::api::*;

const TOP: Opt<usize> = options::count(
    "top",
    "",
    UsedBy::Reducer,
    "print only the N groups with the highest first sum, or the most rows",
);

type ByKeys = Grouped<Many<Text>, RowsAndSpreads>;

/// Groups without a first sum come last. The keys are one field there, and each line is the value.
type Ranking = Ordered<(), (bool, Ranked<Decimal, Text>), Raw<Answer>>;

pub static JOB: Job = Job::new(
    "group-totals",
    "Per key, the rows, and each column's sum, mean, minimum and maximum.",
)
.map(&Map::new(map))
.plain(&Map::new(write_plain), &Map::new(read_plain))
.step(&Step::new(TOTAL, &["the keys of --by"], print_all).combining(combine))
.prints(
    &[
        Printed::key("the keys"),
        Printed::integer("rows"),
        Printed::float("X_sum, X_mean, X_min, X_max for each X of --of"),
    ],
    Order::By("keys; with --top, the first sum or the rows descending, keys"),
)
.numbered(20)
.options(&[&BY, &OF, &HEADER, &TOP])
.describing_plain_as("the keys, then the values of --of")
.varying(for_columns);

const TOTAL: &str = "total each group";

/// The job for the columns that the options choose. `--top` gives it a second step.
fn for_columns(options: &Options) -> Result<Option<Job>> {
    let grouping = Grouping::new(options)?;
    let plain_grouping = Grouping::of_plain_records(options)?;
    let keys = grouping.key_names();
    let mapped = Job::new("", "")
        .map(kept(Map::new(map).of(&grouping.table)))
        .plain(
            kept(Map::new(write_plain).of(&grouping.table)),
            kept(Map::new(read_plain).of(&plain_grouping.table)),
        );
    let with_steps = if options.given(&TOP)?.is_some() {
        let total = Step::new(TOTAL, keys, nominate).combining(combine);
        let keep_top = Step::new(
            "keep the top groups",
            &["has no sum", "sum", "keys"],
            print_top,
        );
        mapped.step(kept(total)).step(kept(keep_top))
    } else {
        mapped.step(kept(Step::new(TOTAL, keys, print_all).combining(combine)))
    };
    let order = Order::By("keys, or as --top ranks them");
    Ok(Some(kept(with_steps).prints(grouping.printed(), order)))
}

/// The parts of a job last as long as the process.
fn kept<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}

/// Adds each row's values of `--of` to the totals of its keys of `--by`.
fn map(task: MapTask<ChosenRows, ByKeys>) -> Result<Mapper> {
    let grouping = Grouping::new(task.options)?;
    add_rows(task, grouping)
}

fn read_plain(task: MapTask<ChosenRows, ByKeys>) -> Result<Mapper> {
    let grouping = Grouping::of_plain_records(task.options)?;
    add_rows(task, grouping)
}

fn add_rows(task: MapTask<ChosenRows, ByKeys>, grouping: Grouping) -> Result<Mapper> {
    let Grouping { keys, values, .. } = grouping;
    let mut packer = keys.packer();
    let same_keys = keys.clone();
    task.totalling_batches(
        GroupTotals::new(values.len()),
        move |batch, totals, out| {
            let batch = batch.columns();
            let columns = Vec::from_iter(values.iter().map(|&column| batch.cells(column)));
            totals.add(packer.pack(&batch), &columns, emit_group(&keys, out))?;
            Ok(UnusedRows::default())
        },
        move |totals, out| totals.drain(emit_group(&same_keys, out)),
    )
}

fn emit_group(keys: &Keys, out: &mut Out<ByKeys>) -> impl FnMut(GroupTotal) -> Result<()> {
    let mut texts = TextList::default();
    move |group| {
        keys.unpack(group.key, &mut texts);
        out.emit(texts.items(), (group.rows, Each(group.spreads.iter())))
    }
}

/// Makes one record of several.
fn combine(group: &mut Group<RowsAndSpreads>) -> Result<Encoded<RowsAndSpreads>> {
    let mut figures = Figures::default();
    figures.gather(group)?;
    Ok(figures.encoded())
}

/// Prints each group with its totals.
fn print_all(task: ReduceTask<ByKeys, Answer>) -> Result<Reducer> {
    let mut figures = Figures::default();
    task.each_group(move |keys, group, out| {
        figures.gather(group)?;
        out.print(figures.line(keys))
    })
}

/// Totals each group, and passes on the lines of those that could be among the `--top`.
fn nominate(task: ReduceTask<ByKeys, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::of_any(task.options.get(&TOP)?);
    let mut figures = Figures::default();
    task.each_group(move |keys, group, out| {
        figures.gather(group)?;
        let score = figures.score();
        if leaders.admits_overall(score) {
            let ranked = Ranked::new(score.unwrap_or_default(), joined_in_order(keys.clone()));
            let place = (score.is_none(), ranked);
            let line = Encoded::of(figures.line(keys));
            out.emit((), (place, line.raw()))?;
        }
        Ok(())
    })
}

/// Prints the first `--top` lines.
fn print_top(task: ReduceTask<Ranking, Answer>) -> Result<Reducer> {
    let top = task.options.get(&TOP)?;
    task.each_group(move |(), groups, out| {
        for _ in 0..top {
            let Some((_, line)) = groups.take()? else {
                break;
            };
            out.print(line)?;
        }
        Ok(())
    })
}

fn write_plain(task: MapTask<ChosenRows, Answer>) -> Result<Mapper> {
    let Grouping { keys, values, .. } = Grouping::new(task.options)?;
    let mut packer = keys.packer();
    let mut texts = TextList::default();
    task.each_batch(move |batch, out| {
        let batch = batch.columns();
        for (row, key) in packer.pack(&batch).enumerate() {
            keys.unpack(key, &mut texts);
            let cells = values.iter().map(|&column| batch.cells(column)(row));
            out.print((texts.items(), Each(cells)))?;
        }
        Ok(UnusedRows::default())
    })
}
