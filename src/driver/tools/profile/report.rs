//! A profile as text.

use super::{TableFacts, reading, splitting};
use crate::layers::driver::tools::table_input::TableInput;
use crate::layers::driver::tools::text_table::{aligned, printable};
use crate::layers::input::evidence::Evidence;
use crate::layers::input::{Delimiter, Summary, Table};
use anyhow::Result;

/// `distinct` has the size of each of the sets that [`TableFacts`] numbers. `held` are all the user's tables.
pub fn text(
    input: &TableInput,
    summary: &Summary,
    evidence: &Evidence,
    facts: &TableFacts,
    distinct: &[u64],
    held: &[&Table],
) -> Result<String> {
    let counts = summary.counts;
    let line = |name: &str, value: String| vec![name.into(), value];
    let mut overview = vec![
        line("table", input.table.name.into()),
        line("rows", counts.delivered.to_string()),
        line(
            "duplicate rows",
            (counts.delivered - distinct[facts.set_of_rows()]).to_string(),
        ),
        line("malformed rows", counts.skipped.to_string()),
        line("header lines", counts.headers.to_string()),
    ];
    overview.extend(summary.delimiter.map(|delimiter| match delimiter {
        Delimiter::TAB => line("separator", "tab".into()),
        _ => line("separator", delimiter.as_bytes().escape_ascii().to_string()),
    }));
    overview.push(line("format", reading::format(input, evidence)?));
    overview.extend(reading::layouts(evidence).map(|layouts| line("layout", layouts)));
    let mut sections = vec![
        aligned(&overview),
        columns(
            evidence,
            facts,
            distinct,
            summary.delimiter.unwrap_or(Delimiter::COMMA),
        ),
        oddities(facts, distinct),
        reading::sources(input.table, evidence),
        reading::jobs(input, evidence, held),
    ];
    if counts.skipped > 0 {
        let shown: String = summary
            .skipped
            .iter()
            .map(|message| format!("  {message}\n"))
            .collect();
        sections.push(format!(
            "Malformed rows, which stop a job unless it has --skip-bad:\n{shown}"
        ));
    }
    sections.push(splitting::verdict(input, summary.hazards)?);
    Ok(sections.join("\n"))
}

fn columns(
    evidence: &Evidence,
    facts: &TableFacts,
    distinct: &[u64],
    separator: Delimiter,
) -> String {
    let heading = [
        "column",
        "missing",
        "distinct",
        "separator",
        "quote",
        "newline",
        "range",
    ];
    let mut table = vec![heading.map(String::from).to_vec()];
    let mut absent = Vec::new();
    for (column, distinct) in facts.columns.iter().zip(distinct) {
        if column.values == 0 && !evidence.schemas.is_empty() && !evidence.has(column.spec) {
            absent.push(column.spec.name);
            continue;
        }
        let mut row = vec![
            column.spec.name.into(),
            column.missing.to_string(),
            distinct.to_string(),
        ];
        let holding = [
            column.holding(separator),
            column.holding(Delimiter::Byte(b'"')),
            column.with_break,
        ];
        row.extend(holding.map(|cells| {
            if column.spec.kind.is_text() {
                cells.to_string()
            } else {
                "-".into()
            }
        }));
        row.push(column.range());
        table.push(row);
    }
    let mut text = aligned(&table);
    if !absent.is_empty() {
        text += &format!("Not in the file: {}\n", absent.join(", "));
    }
    text
}

fn oddities(facts: &TableFacts, distinct: &[u64]) -> String {
    let mut table = vec![["oddity", "rows", "example"].map(String::from).to_vec()];
    for found in facts.oddities.iter().filter(|found| found.rows > 0) {
        let example = found
            .example
            .as_ref()
            .map(|id| format!("{} {}", facts.columns[0].spec.name, printable(id, 40)));
        table.push(vec![
            found.name.into(),
            found.rows.to_string(),
            example.unwrap_or_default(),
        ]);
    }
    for (number, key) in facts.keys.iter().enumerate() {
        let repeats = key.rows - distinct[facts.set_of_key(number)];
        let names: Vec<&str> = key.columns.iter().map(|column| column.name).collect();
        if repeats > 0 {
            table.push(vec![
                format!("same {} as an earlier row", names.join(" + ")),
                repeats.to_string(),
            ]);
        }
    }
    if table.len() > 1 {
        aligned(&table)
    } else {
        "No oddities.\n".into()
    }
}
