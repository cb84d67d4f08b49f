//! How a row reads in a group: `2010: coffee (3)`, or `ACRN: rank 1, growth 100`.

use crate::layers::driver::tools::show::harmless::harmless;
use crate::layers::driver::tools::show::value::{Column, Value, items};

pub struct Wording<'a> {
    columns: &'a [Column],
    heading: Phrase,
    item: Phrase,
}

/// Some of a row's columns, by their places.
#[derive(Default)]
struct Phrase {
    keys: Vec<usize>,
    values: Vec<usize>,
}

impl<'a> Wording<'a> {
    pub fn new(columns: &'a [Column]) -> Self {
        let mut heading = Phrase::default();
        let mut item = Phrase::default();
        for (place, column) in columns.iter().enumerate() {
            let phrase = if column.is_heading {
                &mut heading
            } else {
                &mut item
            };
            if column.is_key {
                phrase.keys.push(place);
            } else {
                phrase.values.push(place);
            }
        }
        Self {
            columns,
            heading,
            item,
        }
    }

    pub fn has_heading(&self) -> bool {
        self.columns.iter().any(|column| column.is_heading)
    }

    /// Equal only for rows under one heading. Its words would not do, as they hide control codes.
    pub fn identity(&self, row: &[Value]) -> String {
        let places = self.heading.keys.iter().chain(&self.heading.values);
        // A JSON array has no tab, which would end the field of a record.
        serde_json::Value::from_iter(places.map(|&place| row[place].printed())).to_string()
    }

    pub fn heading(&self, row: &[Value]) -> String {
        self.words(&self.heading, row)
    }

    pub fn item(&self, row: &[Value]) -> String {
        self.words(&self.item, row)
    }

    /// An item without keys has no brackets around its own commas.
    pub fn between_items(&self) -> &'static str {
        if self.item.keys.is_empty() {
            "; "
        } else {
            ", "
        }
    }

    /// The keys, and then the values in brackets. Values are named if there are several.
    fn words(&self, phrase: &Phrase, row: &[Value]) -> String {
        let keys =
            Vec::from_iter(phrase.keys.iter().map(|&place| enclosed(&row[place]))).join(" / ");
        let named = |&place: &usize| {
            format!(
                "{} {}",
                harmless(&self.columns[place].name),
                enclosed(&row[place])
            )
        };
        let values = match phrase.values[..] {
            [] => return keys,
            [only] => bare(&row[only]),
            _ => Vec::from_iter(phrase.values.iter().map(named)).join(", "),
        };
        if phrase.keys.is_empty() {
            values
        } else {
            format!("{keys} ({values})")
        }
    }
}

fn bare(value: &Value) -> String {
    match value {
        Value::Missing | Value::Number(_) => value.printed().to_owned(),
        Value::Text(text) => quoted_if_unclear(text),
        Value::List(list) => {
            Vec::from_iter(items(list).iter().map(|item| quoted_if_unclear(item))).join(", ")
        }
    }
}

/// For a value that stands beside others.
fn enclosed(value: &Value) -> String {
    match value {
        Value::List(_) => format!("[{}]", bare(value)),
        _ => bare(value),
    }
}

/// Text that could pass for the line's own punctuation is quoted, as in CSV.
fn quoted_if_unclear(text: &str) -> String {
    let text = harmless(text);
    let has_punctuation =
        text.contains([',', ';', ':', '(', ')', '[', ']', '"']) || text.contains(" /");
    if has_punctuation || text.is_empty() || text.trim() != text {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into_owned()
    }
}
