//! A kind and a type's name for each column of a sample.

use super::sample::Sample;
use crate::layers::input::cells::{self, CellReader};
use crate::layers::input::{Cell, DateOrder, InputSettings, Kind, numbers};

pub struct NewColumn {
    /// Any text.
    pub header: String,
    /// ASCII letters and digits, and unlike any other.
    pub type_name: String,
    pub kind: Kind,
    pub has_values: bool,
}

pub fn of(sample: &Sample, settings: &InputSettings) -> Vec<NewColumn> {
    let mut columns: Vec<NewColumn> = Vec::new();
    for (place, header) in sample.names.iter().enumerate() {
        let cells = sample.rows.iter().map(|row| row[place].trim());
        let values: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        let type_name = type_name(header, &columns);
        let kind = kind_of(&values, sample, settings);
        columns.push(NewColumn {
            header: header.clone(),
            type_name,
            kind,
            has_values: !values.is_empty(),
        });
    }
    columns
}

/// Whether there are numbers or dates, and every such column's name is one too.
pub fn looks_like_data(columns: &[NewColumn], sample: &Sample, settings: &InputSettings) -> bool {
    let mut typed = columns
        .iter()
        .filter(|column| !column.kind.is_text())
        .peekable();
    let is_value = |column: &NewColumn| !kind_of(&[&column.header], sample, settings).is_text();
    typed.peek().is_some() && typed.all(is_value)
}

/// The narrowest that holds every value.
fn kind_of(values: &[&str], sample: &Sample, settings: &InputSettings) -> Kind {
    const LONGEST_KEY: usize = 200;
    let is_present = |value: &&&str| !numbers::is_missing(value.as_bytes());
    let present = || {
        values
            .iter()
            .filter(is_present)
            .map(|value| value.as_bytes())
    };
    let all_read = |kind, settings: &InputSettings| {
        let reader = CellReader {
            settings,
            delimiter: sample.delimiter,
        };
        let reads = |value| {
            reader
                .read(kind, value, &mut Vec::new())
                .is_ok_and(|cell| cell != Cell::Missing)
        };
        present().next().is_some() && present().all(reads)
    };
    // Where the order of day and month is open, the job's user says which it is.
    let all_read_in_some_order = |kind| {
        let orders = [
            settings.date_order,
            Some(DateOrder::DayFirst),
            Some(DateOrder::MonthFirst),
        ];
        orders.into_iter().any(|date_order| {
            all_read(
                kind,
                &InputSettings {
                    date_order,
                    ..settings.clone()
                },
            )
        })
    };
    // A number would lose the zeros that a postcode begins with.
    let has_leading_zero =
        present().any(|value| matches!(value, [b'0', b'0'..=b'9', ..]) && cells::is_number(value));
    let has_mark =
        |marks: &[u8]| present().any(|value| value.iter().any(|byte| marks.contains(byte)));
    if !has_leading_zero && !has_mark(b".,") && all_read(Kind::Integer, settings) {
        Kind::Integer
    } else if !has_leading_zero && all_read(Kind::Decimal, settings) {
        Kind::Decimal
    } else if has_mark(b":") && all_read_in_some_order(Kind::Time) {
        Kind::Time
    } else if !present().all(|value| value.iter().all(u8::is_ascii_digit))
        && all_read_in_some_order(Kind::Date)
    {
        Kind::Date
    } else if values
        .iter()
        .any(|value| value.len() > LONGEST_KEY || value.contains(char::is_control))
    {
        Kind::Name
    } else {
        Kind::Key
    }
}

/// `unit price ($)` gives `UnitPrice`.
fn type_name(header: &str, earlier: &[NewColumn]) -> String {
    const LONGEST: usize = 40;
    let mut name = String::new();
    for word in header
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
    {
        let (first, rest) = word.split_at(1);
        let is_shouted = !rest.contains(|character: char| character.is_ascii_lowercase());
        name += &first.to_ascii_uppercase();
        name += &if is_shouted {
            rest.to_ascii_lowercase()
        } else {
            rest.into()
        };
    }
    name.truncate(LONGEST);
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name = if name.is_empty() {
            format!("Column{}", earlier.len() + 1)
        } else {
            format!("Column{name}")
        };
    }
    let is_free = |name: &String| {
        !["Self", super::code::TABLE_TYPE].contains(&&name[..])
            && earlier.iter().all(|it| it.type_name != *name)
    };
    let numbered = (2..).map(|number| format!("{name}{number}"));
    [name.clone()]
        .into_iter()
        .chain(numbered)
        .find(is_free)
        .unwrap_or(name)
}
