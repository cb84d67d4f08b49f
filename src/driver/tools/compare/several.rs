//! The report on three answers or more: which agree with which, and each pair's errors.

use super::Pair;
use crate::layers::driver::tools::text_table::{aligned, printable};
use std::path::Path;

/// What a report calls an answer: A to Z, and then AA, as in a spreadsheet.
pub fn label(place: usize) -> String {
    let last = char::from(b'A' + (place % 26) as u8);
    match place / 26 {
        0 => last.into(),
        before => format!("{}{last}", label(before - 1)),
    }
}

pub fn report(paths: &[&Path], pairs: &[Pair]) -> String {
    let matched_on = format!("matched on  {}\n", pairs[0].differences.matched_on());
    let tables = [
        answers(paths, pairs),
        matched_on,
        counts(pairs),
        errors(pairs),
    ];
    let mut text = tables.join("\n");
    for pair in pairs {
        text += &pair.differences.examples(&format!("{}: ", pair.name()));
    }
    if pairs.iter().all(|pair| pair.differences.agree()) {
        text += "\nThe answers agree.\n";
    }
    text
}

fn headings<const N: usize>(names: [&str; N]) -> Vec<Vec<String>> {
    vec![names.map(String::from).to_vec()]
}

/// Within a tolerance, two answers that agree with a third may differ. So each has its own list.
fn answers(paths: &[&Path], pairs: &[Pair]) -> String {
    let mut table = headings(["answer", "rows", "agrees with", "path"]);
    for (place, path) in paths.iter().enumerate() {
        let mut rows = 0;
        let mut partners = Vec::new();
        for pair in pairs {
            let Some(side) = pair.places.iter().position(|&own| own == place) else {
                continue;
            };
            rows = pair.differences.counts().rows(side);
            if pair.differences.agree() {
                partners.push(label(pair.places[1 - side]));
            }
        }
        let partners = if partners.is_empty() {
            "none".into()
        } else {
            partners.join(", ")
        };
        let path = printable(path.as_os_str().as_encoded_bytes(), usize::MAX);
        table.push(vec![label(place), rows.to_string(), partners, path]);
    }
    aligned(&table)
}

fn counts(pairs: &[Pair]) -> String {
    let mut table = headings([
        "pair",
        "verdict",
        "agreeing",
        "differing",
        "only in first",
        "only in second",
    ]);
    for pair in pairs {
        let verdict = if pair.differences.agree() {
            "agree"
        } else {
            "differ"
        };
        let counts = pair.differences.counts();
        let figures = [
            counts.agreeing,
            counts.differing,
            counts.only[0],
            counts.only[1],
        ];
        let mut row = vec![pair.name(), verdict.into()];
        row.extend(figures.map(|count| count.to_string()));
        table.push(row);
    }
    aligned(&table)
}

fn errors(pairs: &[Pair]) -> String {
    let mut table = headings([
        "pair",
        "column",
        "differing",
        "mean squared error",
        "largest error",
    ]);
    for pair in pairs {
        for mut row in pair.differences.column_errors() {
            row.insert(0, pair.name());
            table.push(row);
        }
    }
    aligned(&table)
}
