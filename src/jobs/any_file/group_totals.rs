//! Job 20: rows, sums, means and extremes by a key, over any table.

use super::grouping::{BY, Grouping, HEADER, OF};
use super::keys::Keys;
use crate::api::chosen::ChosenRows;
use crate::api::*;

const TOP: Opt<usize> = options::count(
    "top",
    "",
    UsedBy::Reducer,
    "print only the N groups with the highest first sum, or the most rows",
);

/// A number of rows, and a spread for each column of `--of`.
type Figures = (u64, Many<Spread>);
type ByKeys = Grouped<Many<Text>, Figures>;

/// Groups without a first sum come last. The keys are one field there, and each line is the value.
type Ranking = Ordered<(), (bool, Descending<Decimal>, Text), Raw<Answer>>;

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

fn for_columns(options: &Options) -> Result<Option<Job>> {
    let grouping = Grouping::new(options)?;
    let keys = grouping.key_names();
    let mapped = Job::new("", "")
        .map(kept(Map::new(map).of(&grouping.table)))
        .plain(
            kept(Map::new(write_plain).of(&grouping.table)),
            kept(Map::new(read_plain).of(&Grouping::of_plain_records(options)?.table)),
        );
    let printing = match options.given(&TOP)? {
        None => mapped.step(kept(Step::new(TOTAL, keys, print_all).combining(combine))),
        Some(_) => mapped
            .step(kept(Step::new(TOTAL, keys, nominate).combining(combine)))
            .step(kept(Step::new(
                "keep the top groups",
                &["has no sum", "sum", "keys"],
                print_top,
            ))),
    };
    Ok(Some(kept(printing).prints(
        grouping.printed(),
        Order::By("keys, or as --top ranks them"),
    )))
}

/// The parts of a job last as long as the process.
fn kept<T>(part: T) -> &'static T {
    Box::leak(Box::new(part))
}

fn map(task: MapTask<ChosenRows, ByKeys>) -> Result<Mapper> {
    let grouping = Grouping::new(task.options)?;
    add_rows(task, grouping)
}

fn read_plain(task: MapTask<ChosenRows, ByKeys>) -> Result<Mapper> {
    let grouping = Grouping::of_plain_records(task.options)?;
    add_rows(task, grouping)
}

fn add_rows(
    task: MapTask<ChosenRows, ByKeys>,
    Grouping { keys, values, .. }: Grouping,
) -> Result<Mapper> {
    let mut packer = keys.packer();
    let unpacker = keys.clone();
    task.totalling_batches(
        GroupTotals::new(values.len()),
        move |batch, totals, out| {
            let batch = batch.columns();
            let columns = Vec::from_iter(values.iter().map(|&column| batch.cells(column)));
            totals.add(packer.pack(&batch), &columns, emit_group(&keys, out))?;
            Ok(UnusedRows::default())
        },
        move |totals, out| totals.drain(emit_group(&unpacker, out)),
    )
}

fn emit_group(keys: &Keys, out: &mut Out<ByKeys>) -> impl FnMut(GroupTotal) -> Result<()> {
    let mut texts = TextList::default();
    move |group| {
        keys.unpack(group.key, &mut texts);
        out.emit(texts.items(), (group.rows, Each(group.spreads.iter())))
    }
}

/// Returns the group's rows, and leaves its totals in `spreads`.
fn total(group: &mut Group<Figures>, spreads: &mut Vec<Spread>) -> Result<u64> {
    let mut rows = 0;
    spreads.clear();
    while let Some((more_rows, mut more)) = group.take()? {
        rows.merge(more_rows)?;
        for column in 0.. {
            let Some(spread) = more.take_next()? else {
                break;
            };
            match spreads.get_mut(column) {
                Some(total) => total.merge(spread)?,
                None => spreads.push(spread),
            }
        }
    }
    Ok(rows)
}

fn combine(group: &mut Group<Figures>) -> Result<Encoded<Figures>> {
    let mut spreads = Vec::new();
    let rows = total(group, &mut spreads)?;
    Ok(Encoded::of((rows, Each(spreads.iter()))))
}

fn line(keys: Items<Text>, rows: u64, spreads: &[Spread]) -> impl Writes<Answer> {
    let columns = |spread: &Spread| {
        let sum = spread.mean().map(|mean| mean.sum);
        (
            sum,
            spread.mean().and_then(Mean::value).map(Float),
            spread.least(),
            spread.greatest(),
        )
    };
    (keys, rows, Each(spreads.iter().map(columns)))
}

fn print_all(task: ReduceTask<ByKeys, Answer>) -> Result<Reducer> {
    let mut spreads = Vec::new();
    task.each_group(move |keys, group, out| {
        let rows = total(group, &mut spreads)?;
        out.print(line(keys, rows, &spreads))
    })
}

fn nominate(task: ReduceTask<ByKeys, Ranking>) -> Result<Reducer> {
    let mut leaders = Leaders::of_any(task.options.get(&TOP)?);
    let mut spreads = Vec::new();
    task.each_group(move |keys, group, out| {
        let rows = total(group, &mut spreads)?;
        let merit = match spreads.first() {
            Some(first) => first.mean().map(|mean| mean.sum),
            None => Some(Decimal(rows.into())),
        };
        if !leaders.admits(0, merit) {
            return Ok(());
        }
        let place = (
            merit.is_none(),
            Descending(merit.unwrap_or_default()),
            joined_in_order(keys.clone()),
        );
        out.emit((), (place, Encoded::of(line(keys, rows, &spreads)).raw()))
    })
}

/// One text that sorts as the keys do: each ends in two spaces, and each of its own spaces gains a `~`.
fn joined_in_order(keys: Items<Text>) -> Vec<u8> {
    keys.flat_map(|key| [key.replace(" ", " ~"), b"  ".into()])
        .flatten()
        .collect()
}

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
            out.print((
                texts.items(),
                Each(values.iter().map(|&column| batch.cells(column)(row))),
            ))?;
        }
        Ok(UnusedRows::default())
    })
}
