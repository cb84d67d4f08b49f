//! How the files are read: their form, which header feeds which column, and which jobs that lets run.

use crate::layers::api::Job;
use crate::layers::driver::tools::table_input::TableInput;
use crate::layers::driver::tools::text_table::{aligned, printable};
use crate::layers::input::evidence::Evidence;
use crate::layers::input::schema::{Schema, Supply};
use crate::layers::input::signature::Signature;
use crate::layers::input::{Projection, Table};
use crate::layers::runners::open;
use anyhow::Result;
use std::collections::BTreeSet;

/// Such as `JSON Lines, gzip`.
pub fn format(input: &TableInput, evidence: &Evidence) -> Result<String> {
    let is_keyed = evidence.schemas.iter().any(|schema| schema.is_keyed);
    let text = if is_keyed { "JSON Lines" } else { "text" };
    let mut formats = BTreeSet::new();
    for file in &input.opened.files {
        formats.insert(match open::signature(file)? {
            Some(Signature::Parquet) => "Parquet".into(),
            Some(Signature::JSON_DOCUMENT) => "JSON".into(),
            Some(Signature::Utf16(_)) => format!("{text}, UTF-16"),
            Some(Signature::Gzip) => format!("{text}, gzip"),
            Some(Signature::Bzip2) => format!("{text}, bzip2"),
            Some(Signature::Zstd) => format!("{text}, zstd"),
            Some(Signature::Zip) => format!("{text}, zip"),
            Some(Signature::ZLIB) => format!("{text}, deflate"),
            Some(Signature::HADOOP_SNAPPY | Signature::FRAMED_SNAPPY) => format!("{text}, snappy"),
            _ => text.into(),
        });
    }
    Ok(Vec::from_iter(formats).join("; "))
}

/// The published layouts that the files are of, if any.
pub fn layouts(evidence: &Evidence) -> Option<String> {
    let names: BTreeSet<&str> = evidence
        .schemas
        .iter()
        .filter_map(|schema| schema.layout.as_deref())
        .collect();
    (!names.is_empty()).then(|| Vec::from_iter(names).join("; "))
}

pub fn sources(table: &Table, evidence: &Evidence) -> String {
    let mut rows = vec![vec!["column".to_owned(), "read from".into()]];
    for column in table.columns {
        let mut sources = BTreeSet::new();
        for schema in &evidence.schemas {
            sources.extend(
                schema
                    .targets
                    .iter()
                    .filter_map(|target| source(target.supply(column), schema)),
            );
        }
        if !sources.is_empty() {
            rows.push(vec![
                column.name.into(),
                Vec::from_iter(sources).join(" or "),
            ]);
        }
    }
    let unused = evidence
        .schemas
        .iter()
        .flat_map(|schema| schema.unused_fields().map(|field| name(schema, field)));
    match Vec::from_iter(unused.collect::<BTreeSet<_>>()).join(", ") {
        unused if unused.is_empty() => aligned(&rows),
        unused => format!(
            "{}Not read: {}\n",
            aligned(&rows),
            printable(unused.as_bytes(), 600)
        ),
    }
}

fn source(supply: &Supply, schema: &Schema) -> Option<String> {
    let shown = |text: &str| printable(text.as_bytes(), 60);
    Some(match supply {
        Supply::Field(field) | Supply::List(field) => name(schema, *field),
        Supply::Pair { field, item: 0 } => format!("the first number of {}", name(schema, *field)),
        Supply::Pair { field, .. } => format!("the second number of {}", name(schema, *field)),
        Supply::Flags(fields) => format!("{} flags", fields.len()),
        Supply::Constant(value) => format!("the value {}", shown(value)),
        Supply::Folder(name) => format!("the folder {}=", shown(name)),
        Supply::FileName => "the file's name".into(),
        Supply::Absent | Supply::Omitted => return None,
    })
}

fn name(schema: &Schema, field: usize) -> String {
    match &schema.names[field][..] {
        "" => format!("field {}", field + 1),
        name => printable(name.as_bytes(), 60),
    }
}

/// `held` are all the tables that the user gave.
pub fn jobs(input: &TableInput, evidence: &Evidence, held: &[&Table]) -> String {
    let verdict = |job: &Job, projection: &Projection| {
        let lacking: Vec<&str> = evidence
            .lacking(projection)
            .iter()
            .map(|column| column.name)
            .collect();
        let others = job
            .reads
            .iter()
            .map(|projection| projection.table)
            .filter(|other| !held.contains(other));
        let others: Vec<&str> = others
            .filter(|other| job.cannot_do_without(other))
            .map(|it| it.name)
            .collect();
        match (&lacking[..], &others[..]) {
            ([], []) => "yes".into(),
            ([], _) => format!("with {} as well", others.join(" and ")),
            _ => format!("no: it needs {}", lacking.join(", ")),
        }
    };
    let mut rows = vec![["job", "", "can run"].map(String::from).to_vec()];
    let row = |(job, projection): (&Job, _)| {
        vec![
            job.number
                .map_or(String::new(), |number| number.to_string()),
            job.name.into(),
            verdict(job, projection),
        ]
    };
    rows.extend(input.driver.uses_of(input.table).map(row));
    aligned(&rows)
}
