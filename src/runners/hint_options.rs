//! The options that say what columns and cells mean.

use crate::layers::api::options::{JobOption, Opt, Options, UsedBy::Mapper};
use crate::layers::input::catalog::Catalog;
use crate::layers::input::hints::{Assignment, Hints};
use anyhow::Result;

const SET: Opt<Assignment> = Opt::new(
    ["set", "NAME=VALUE", ""],
    Mapper,
    "the value of a column that a file lacks, as in ticker=AAPL",
    |text| Assignment::parse(text).ok_or("a column and its value, such as ticker=AAPL"),
);

/// Whether it is a backslash.
const ESCAPE: Opt<bool> = Opt::new(
    ["escape", "backslash", ""],
    Mapper,
    "a backslash escapes the next byte, as Spark, Postgres and MySQL write",
    |text| match &text.to_ascii_lowercase()[..] {
        "backslash" | "\\" => Ok(true),
        "none" => Ok(false),
        _ => Err("backslash or none"),
    },
);

const NULL: Opt<String> = Opt::new(
    ["null", "TEXT", ""],
    Mapper,
    "a cell that is just TEXT is missing, in any column",
    |text| Ok(text.trim().into()),
);

/// The first of them.
const TWO_DIGIT_YEARS: Opt<i32> = Opt::new(
    ["two-digit-years", "FROM-TO", ""],
    Mapper,
    "the hundred years that two digits stand for, as in 1930-2029",
    |text| {
        let ends = text
            .split_once('-')
            .and_then(|(first, last)| Some((first.parse().ok()?, last.parse().ok()?)));
        let is_century =
            |&(first, last): &(i32, i32)| (1000..=9900).contains(&first) && last == first + 99;
        ends.filter(is_century)
            .map(|(first, _)| first)
            .ok_or("a hundred years, such as 1930-2029")
    },
);

pub static HINT_OPTIONS: [&dyn JobOption; 4] = [&SET, &ESCAPE, &NULL, &TWO_DIGIT_YEARS];

/// The renames in a `--columns` list, if it is of that form.
pub fn renames(list: &[String]) -> Option<Vec<Assignment>> {
    list.iter().map(|item| Assignment::parse(item)).collect()
}

/// `lists` are those of `--columns`.
pub fn hints(options: &Options, lists: &[Vec<String>], catalog: Catalog) -> Result<Hints> {
    Ok(Hints {
        catalog,
        renames: lists
            .iter()
            .filter_map(|list| renames(list))
            .flatten()
            .collect(),
        constants: options.all(&SET)?,
        escapes: options.given(&ESCAPE)?.unwrap_or(false),
        nulls: options.all(&NULL)?,
        century: options.given(&TWO_DIGIT_YEARS)?,
    })
}
