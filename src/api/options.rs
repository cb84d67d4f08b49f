//! Options: how one is declared, and some that many jobs have.
//!
//! ```
//! use millrace::api::*;
//!
//! const TOP: Opt<usize> = options::count("top", "10", UsedBy::Reducer, "how many cities");
//!
//! assert_eq!(Options::default().get(&TOP)?, 10);
//! # Result::<()>::Ok(())
//! ```

use crate::layers::exact::{Decimal, Rounding};
use crate::layers::input::numbers::{self, Notation};
use crate::layers::streaming::Lanes;
use crate::usage;
use anyhow::Result;

/// Which of a job's two binaries reads an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UsedBy {
    /// The map.
    Mapper,
    /// A step.
    Reducer,
    /// The reducer stops if the mapper had another value.
    Both,
}

/// An option as help shows it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Flag {
    pub name: &'static str,
    /// What help calls its value; empty for a switch.
    pub value: &'static str,
    /// Empty if there is none.
    pub default: &'static str,
    pub used_by: UsedBy,
    pub help: &'static str,
}

impl Flag {
    /// Whether `given` is the name of a file: the value is shown as `FILE`, and `given` is no word beside it.
    pub(crate) fn names_file(&self, given: &str) -> bool {
        let choices = || self.value.split('|');
        choices().any(|choice| choice == "FILE")
            && choices().all(|choice| choice == "FILE" || choice != given)
    }
}

/// An option whose value reads as `T`. `parse` fails with what it expected.
pub struct Opt<T> {
    #[doc(hidden)]
    pub flag: Flag,
    #[doc(hidden)]
    pub parse: fn(&str) -> Result<T, &'static str>,
}

impl<T> Opt<T> {
    /// Takes the name, what help calls the value, and the default. A switch has an empty value, and no default.
    ///
    /// Where the value is shown as `FILE` or `english|FILE`, the cluster runners ship the file that it names.
    pub const fn new(
        [name, value, default]: [&'static str; 3],
        used_by: UsedBy,
        help: &'static str,
        parse: fn(&str) -> Result<T, &'static str>,
    ) -> Self {
        Self {
            flag: Flag {
                name,
                value,
                default,
                used_by,
                help,
            },
            parse,
        }
    }

    #[doc(hidden)]
    pub fn read(&self, text: &str) -> Result<T> {
        (self.parse)(text)
            .map_err(|expected| usage!("--{} takes {expected}, not {text:?}", self.flag.name))
    }
}

/// An [`Opt`] of any type.
pub trait JobOption: Sync {
    #[doc(hidden)]
    fn flag(&self) -> &Flag;
    #[doc(hidden)]
    fn check(&self, text: &str) -> Result<()>;
}

impl<T> JobOption for Opt<T> {
    fn flag(&self) -> &Flag {
        &self.flag
    }

    fn check(&self, text: &str) -> Result<()> {
        self.read(text).map(drop)
    }
}

/// The names and values that the user gave, in order. A switch has an empty value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Options(#[doc(hidden)] pub Vec<(String, String)>);

/// No option can have this name.
const PLAIN_RECORDS: &str = "plain records";

impl Options {
    /// The same, for a map that reads plain records.
    pub(crate) fn for_plain_records(mut self) -> Self {
        self.0.push((PLAIN_RECORDS.into(), String::new()));
        self
    }

    pub(crate) fn are_for_plain_records(&self) -> bool {
        self.0.iter().any(|(name, _)| name == PLAIN_RECORDS)
    }

    /// The last value given, or else the default.
    pub fn get<T>(&self, option: &Opt<T>) -> Result<T> {
        option.read(self.text(&option.flag))
    }

    /// The last value given, if any was.
    pub fn given<T>(&self, option: &Opt<T>) -> Result<Option<T>> {
        Ok(self.all(option)?.pop())
    }

    /// Every value given, in order.
    pub fn all<T>(&self, option: &Opt<T>) -> Result<Vec<T>> {
        self.0
            .iter()
            .filter(|(name, _)| name == option.flag.name)
            .map(|(_, text)| option.read(text))
            .collect()
    }

    /// What [`LANES`] asks for.
    pub fn lanes(&self) -> Result<Lanes> {
        self.get(&LANES).map(Lanes::new)
    }

    fn text(&self, flag: &Flag) -> &str {
        self.0
            .iter()
            .rfind(|(name, _)| name == flag.name)
            .map_or(flag.default, |(_, text)| text)
    }

    /// The values that mapper and reducer must share.
    pub(crate) fn agreed(&self, declared: &[&dyn JobOption]) -> String {
        let shared = declared
            .iter()
            .map(|option| option.flag())
            .filter(|flag| flag.used_by == UsedBy::Both);
        shared
            .map(|flag| format!("--{} {}", flag.name, self.text(flag).trim()))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// Reads a whole number of 1 or more.
pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&number| number > 0)
        .ok_or("a whole number of 1 or more")
}

/// Reads an exact number.
pub fn decimal(text: &str) -> Result<Decimal, &'static str> {
    numbers::decimal(text.as_bytes(), Notation::PLAIN).map_err(|_| "a number such as 3.5")
}

/// An option without a value.
pub const fn switch(name: &'static str, used_by: UsedBy, help: &'static str) -> Opt<()> {
    Opt::new([name, "", ""], used_by, help, |_| Ok(()))
}

/// An option that counts something, such as `--top 10`.
pub const fn count(
    name: &'static str,
    default: &'static str,
    used_by: UsedBy,
    help: &'static str,
) -> Opt<usize> {
    Opt::new([name, "N", default], used_by, help, positive)
}

/// `--lanes`, for a job with [`Laned`](super::Laned) records.
// Some mappers use it too. The records carry the number themselves, so it is not among the agreed options.
pub const LANES: Opt<usize> = Opt::new(
    ["lanes", "N", "1"],
    UsedBy::Reducer,
    "with --step, spread each product or movie over N reducers; give every mapper and reducer the same",
    |text| {
        positive(text)
            .ok()
            .filter(|&lanes| lanes <= 256)
            .ok_or("a whole number from 1 to 256")
    },
);

/// `--rounding`, for [`Growth::whole_percent`](super::Growth::whole_percent).
pub const ROUNDING: Opt<Rounding> = Opt::new(
    ["rounding", "nearest|floor", "nearest"],
    UsedBy::Reducer,
    "how growth becomes an integer; nearest takes halves away from zero",
    |text| match text {
        "nearest" => Ok(Rounding::Nearest),
        "floor" => Ok(Rounding::Floor),
        _ => Err("nearest or floor"),
    },
);

/// A range of years, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Years {
    /// The earliest.
    pub first: i64,
    /// The latest.
    pub last: i64,
}

impl Years {
    /// Every year.
    pub const ALL: Self = Self {
        first: 0,
        last: 9999,
    };

    /// Whether `year` is one of them.
    #[inline]
    pub fn contains(self, year: i64) -> bool {
        (self.first..=self.last).contains(&year)
    }

    /// `2003-2012`, `2003-`, `-2012` or `2003`.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        let end = |text: &str, open| {
            if text.is_empty() {
                Some(open)
            } else {
                text.parse().ok()
            }
        };
        let ends = end(first, Self::ALL.first)
            .zip(end(last, Self::ALL.last))
            .filter(|_| !text.is_empty());
        let years = ends.map(|(first, last)| Self { first, last });
        let years = years.filter(|years| years.first <= years.last && years.last <= Self::ALL.last);
        years.ok_or("years such as 2003-2012, 2003- or 2003, the earlier first")
    }
}

/// `--years`, with this default.
pub const fn years(default: &'static str, used_by: UsedBy) -> Opt<Years> {
    Opt::new(
        ["years", "FROM-TO", default],
        used_by,
        "the years to include; either end may be left open",
        Years::parse,
    )
}
