//! The columns that job 20's options choose.

use super::keys::{KeyColumn, Keys};
use super::period::Period;
use crate::api::chosen::{ChosenColumn, ChosenTable};
use crate::api::*;

pub const BY: Opt<Vec<String>> = Opt::new(
    ["by", "A,B", ""],
    UsedBy::Both,
    "the columns to group by: names, or numbers from 1; year:A, month:A and day:A take that of a date",
    columns,
);

pub const OF: Opt<Vec<String>> = Opt::new(
    ["of", "X,Y", ""],
    UsedBy::Both,
    "the columns to total: names, or numbers from 1",
    columns,
);

pub const HEADER: Opt<()> = options::switch(
    "header",
    UsedBy::Mapper,
    "the file has a header, though every column is given by its number",
);

fn columns(list: &str) -> Result<Vec<String>, &'static str> {
    let columns: Vec<String> = list.split(',').map(|column| column.trim().into()).collect();
    let is_column = |column: &String| {
        let name = Period::split(column).map_or(&column[..], |(_, name)| name);
        !name.is_empty() && name != "0" && !name.contains(char::is_control)
    };
    if columns.iter().all(is_column) {
        Ok(columns)
    } else {
        Err("names or numbers from 1, with commas between them")
    }
}

/// The table to read, its columns of `--by` and those of `--of`.
pub struct Grouping {
    pub table: ChosenTable,
    pub keys: Keys,
    pub values: Vec<ChosenColumn<kinds::Decimal>>,
    by: Vec<String>,
    of: Vec<String>,
}

impl Grouping {
    pub fn new(options: &Options) -> Result<Self> {
        Self::with_periods(options, Period::split)
    }

    /// There every key is text, as a date has already become its period.
    pub fn of_plain_records(options: &Options) -> Result<Self> {
        Self::with_periods(options, |_| None)
    }

    fn with_periods(
        options: &Options,
        period_of: fn(&str) -> Option<(Period, &str)>,
    ) -> Result<Self> {
        let by = options.given(&BY)?.ok_or_else(|| {
            usage!("job 20 needs the columns to group by, as in --by city or --by 1. In a pipe, give both binaries the same")
        })?;
        let of = options.given(&OF)?.unwrap_or_default();
        let mut table = ChosenTable::default();
        if options.given(&HEADER)?.is_some() {
            table.expect_header();
        }
        let key = |column: &String| match period_of(column) {
            Some((period, name)) => KeyColumn::Date {
                column: table.required(name),
                period,
            },
            None => KeyColumn::Text(table.required(column)),
        };
        let keys = Keys::new(by.iter().map(key).collect());
        let values = of.iter().map(|column| table.nullable(column)).collect();
        Ok(Self {
            table,
            keys,
            values,
            by,
            of,
        })
    }

    pub fn key_names(&self) -> &'static [&'static str] {
        Vec::from_iter(self.by.iter().map(|name| &*name.clone().leak())).leak()
    }

    pub fn printed(&self) -> &'static [Printed] {
        let mut printed = Vec::from_iter(self.key_names().iter().map(|name| Printed::key(name)));
        printed.push(Printed::integer("rows"));
        for column in &self.of {
            for figure in ["sum", "mean", "min", "max"] {
                printed.push(Printed::float(format!("{column}_{figure}").leak()));
            }
        }
        printed.leak()
    }
}
