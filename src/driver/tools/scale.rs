//! `millrace scale`.

use super::output::OutputArgs;
use super::statistics::{COPY_MARK, ColumnStatistics, TableStatistics};
use super::table_input::TableArgs;
use crate::layers::driver::Driver;
use crate::layers::input::{Batch, Cell, ColumnSpec, Row, Rows};
use crate::usage;
use anyhow::Result;

/// Make a table smaller by sampling, or larger by copies with new ids
#[derive(clap::Args)]
#[command(after_help = "Example:\n  millrace scale reviews Reviews.csv --by 2.5 -o larger.csv")]
pub struct Scale {
    /// The factor: 0.1 keeps a tenth of the rows; 2.5 adds one whole copy and half of another
    #[arg(long, value_name = "K", value_parser = factor, allow_negative_numbers = true)]
    by: f64,
    /// The same seed picks the same rows
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    /// What each copy adds to integer ids; give tables that are joined the same
    #[arg(long, value_name = "N", default_value = "10000000", value_parser = clap::value_parser!(i64).range(1..))]
    id_step: i64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    table: TableArgs,
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|by| *by > 0.0 && *by <= 1e6)
        .ok_or("expected a number above 0, up to 1000000")
}

impl Scale {
    pub fn run(self, driver: Driver) -> Result<()> {
        self.output.form()?;
        let input = self.table.open(driver, &self.output.select, false)?;
        let statistics = TableStatistics::of(&input)?;
        let total = (statistics.rows as f64 * self.by).round() as u64;
        let copies = total.div_ceil(statistics.rows.max(1));
        let declared_ids = driver
            .checks_of(input.table)
            .map_or(&[][..], |checks| checks.ids());
        let is_id = |column: &ColumnSpec| declared_ids.iter().any(|id| id.index == column.index);
        let ids: Vec<&ColumnStatistics> = statistics
            .columns
            .iter()
            .filter(|column| is_id(column.spec))
            .collect();
        for id in &ids {
            check_step(id, self.id_step, copies)?;
        }
        // More marks than any id has, so that a table can be scaled again without a clash.
        let mark = vec![COPY_MARK; ids.iter().map(|column| column.marks).max().unwrap_or(0) + 1];
        let columns: Vec<_> = statistics
            .columns
            .iter()
            .map(|it| (it.spec, is_id(it.spec)))
            .collect();

        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut batch = Batch::new(input.table);
        self.output.write(&input, &statistics, copies, |writer| {
            for number in 0..copies {
                let mut sampler = Sampler {
                    wanted: total - number * statistics.rows,
                    left: statistics.rows,
                };
                let suffix = if number == 0 {
                    Vec::new()
                } else {
                    [&mark, number.to_string().as_bytes()].concat()
                };
                let mut copy = Replica {
                    columns: &columns,
                    offset: number as i64 * self.id_step,
                    suffix,
                    id: Vec::new(),
                };
                input.read(&mut [|rows: Rows| {
                    batch.clear();
                    let mut length = 0;
                    for row in rows.iter().filter(|_| sampler.takes(&mut random)) {
                        copy.push(row, &mut batch);
                        length += 1;
                    }
                    batch.keep_first(length);
                    writer.write(batch.rows())
                }])?;
            }
            Ok(())
        })
    }
}

fn check_step(column: &ColumnStatistics, step: i64, copies: u64) -> Result<()> {
    let name = column.spec.name;
    let ColumnStatistics {
        least, greatest, ..
    } = *column;
    let width = greatest.abs_diff(least);
    if copies > 1 && width >= step.unsigned_abs() {
        let enough = 10u128.pow(width.ilog10() + 1);
        return Err(usage!(
            "{name} spans {width}, so its copies would clash. Add --id-step {enough}, and the same for tables that join it"
        ));
    }
    match step
        .checked_mul(copies.saturating_sub(1) as i64)
        .and_then(|offset| offset.checked_add(greatest))
    {
        Some(_) => Ok(()),
        None => Err(usage!(
            "{name} would pass the largest integer in {copies} copies; lower --by or --id-step"
        )),
    }
}

/// Picks exactly `wanted` of the next `left` rows, each set as likely as any other.
struct Sampler {
    wanted: u64,
    left: u64,
}

impl Sampler {
    fn takes(&mut self, random: &mut fastrand::Rng) -> bool {
        let is_taken = self.wanted >= self.left || random.u64(..self.left) < self.wanted;
        self.wanted = self.wanted.saturating_sub(is_taken.into());
        self.left = self.left.saturating_sub(1);
        is_taken
    }
}

/// How one copy's ids differ from the original's.
struct Replica<'a> {
    /// Each with whether it is an id.
    columns: &'a [(&'a ColumnSpec, bool)],
    offset: i64,
    suffix: Vec<u8>,
    id: Vec<u8>,
}

impl Replica<'_> {
    /// Adds the cells of `row` to `batch`, with this copy's ids.
    fn push(&mut self, row: Row, batch: &mut Batch) {
        for &(column, is_id) in self.columns {
            match row.cell(column) {
                Cell::Integer(id) if is_id => batch.push(column, Cell::Integer(id + self.offset)),
                Cell::Text(id) if is_id => {
                    self.id.clear();
                    self.id.extend(id.iter().chain(&self.suffix));
                    batch.push(column, Cell::Text(&self.id));
                }
                cell => batch.push(column, cell),
            }
        }
    }
}
