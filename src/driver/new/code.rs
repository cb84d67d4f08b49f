//! The files of a new crate. The user's text enters them only as quoted literals and cells.

use super::columns::NewColumn;
use super::sample::{Form, Sample};
use crate::layers::input::{Cell, Delimiter, cells, clean};
use std::collections::BTreeMap;

pub const TABLE_TYPE: &str = "Table";
pub const LINK_SCRIPT: &str = ".cargo/link-static";

const FIXTURE_ROWS: usize = 100;

pub enum Library {
    Folder(String),
    Git(String),
}

pub struct NewCrate<'a> {
    /// Letters, digits, `_` and `-`.
    pub name: &'a str,
    pub library: Library,
    pub sample: &'a Sample,
    pub columns: &'a [NewColumn],
}

impl NewCrate<'_> {
    /// Each with its path in the crate.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let name = self.name;
        let filled = [
            ("Cargo.toml".into(), include_str!("template/Cargo.toml.in")),
            ("Makefile".into(), include_str!("template/Makefile.in")),
            ("README.md".into(), include_str!("template/README.md.in")),
            ("src/lib.rs".into(), include_str!("template/lib.rs.in")),
            (
                "tests/fixture.rs".into(),
                include_str!("template/fixture.rs.in"),
            ),
            (format!("src/bin/{name}.rs"), &main("driver(&[&jobs::JOB])")),
            (
                format!("src/bin/mapper_{name}.rs"),
                &main("mapper(&jobs::JOB)"),
            ),
            (
                format!("src/bin/reducer_{name}.rs"),
                &main("reducer(&jobs::JOB)"),
            ),
        ]
        .map(|(path, template)| (path, self.fill(template).into()));
        let others = [
            ("src/table.rs".into(), self.table().into()),
            (self.fixture_path(), self.fixture()),
            ("fixtures/expected.tsv".into(), self.expected()),
            (".gitignore".into(), "/target\n".into()),
            // The versions that the library was tested with.
            (
                "Cargo.lock".into(),
                include_str!("../../../Cargo.lock").into(),
            ),
            (
                ".cargo/config.toml".into(),
                include_str!("../../../.cargo/config.toml").into(),
            ),
            (
                LINK_SCRIPT.into(),
                include_str!("../../../.cargo/link-static").into(),
            ),
        ];
        filled.into_iter().chain(others).collect()
    }

    /// Replaces each `{{hole}}` in one pass, so that no value is searched for holes.
    fn fill(&self, template: &str) -> String {
        let counted = &self.columns[self.counted()];
        let value = |hole: &str| match hole {
            "name" => self.name.into(),
            "library" => match &self.library {
                Library::Folder(path) => format!("path = {}", serde_json::Value::from(&path[..])),
                Library::Git(url) => format!("git = {}", serde_json::Value::from(&url[..])),
            },
            "fixture" => self.fixture_path(),
            "header" => format!("{:?}", printable(&counted.header)),
            "column" if counted.kind.is_text() || self.sample.form == Form::Lines => {
                format!("table::{}", counted.type_name)
            }
            "column" => format!("ReadAs<table::{}, kinds::Key>", counted.type_name),
            other => unreachable!("a template has the hole {other}"),
        };
        let mut parts = template.split("{{");
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (hole, rest) in parts.filter_map(|part| part.split_once("}}")) {
            text += &value(hole);
            text += rest;
        }
        text
    }

    /// The place of the first text column, or else of the first column.
    fn counted(&self) -> usize {
        let first = |is_it: fn(&NewColumn) -> bool| self.columns.iter().position(is_it);
        first(|column| column.has_values && column.kind.is_text())
            .or(first(|column| column.has_values))
            .unwrap_or(0)
    }

    fn table(&self) -> String {
        if self.sample.form == Form::Lines {
            return "//! Each line of the file is a row.\n\npub use millrace::api::Line;\n".into();
        }
        let line = |NewColumn {
                        header,
                        type_name,
                        kind,
                        ..
                    }: &NewColumn| {
            format!("        {type_name}: {kind:?} = {header:?},\n")
        };
        format!(
            "//! The table's columns. Their kinds are a guess from the file's first rows.\n\n\
             millrace::api::table! {{\n    {TABLE_TYPE}({:?}) {{\n{}    }}\n}}\n",
            self.name,
            self.columns.iter().map(line).collect::<String>()
        )
    }

    fn fixture_path(&self) -> String {
        if self.sample.form == Form::Lines {
            "fixtures/text.txt".into()
        } else {
            format!("fixtures/{}.csv", self.name)
        }
    }

    /// They begin where the counted column has its first value.
    fn fixture_rows(&self) -> impl Iterator<Item = &Vec<String>> {
        let counted = self.counted();
        self.sample
            .rows
            .iter()
            .skip_while(move |row| row[counted].trim().is_empty())
            .take(FIXTURE_ROWS)
    }

    fn fixture(&self) -> Vec<u8> {
        let delimiter = if let Delimiter::Byte(byte) = self.sample.delimiter {
            byte
        } else {
            b','
        };
        let header = (self.sample.form == Form::Headed).then_some(&self.sample.names);
        let mut text = Vec::new();
        for row in header.into_iter().chain(self.fixture_rows()) {
            for cell in row {
                match self.sample.form {
                    Form::Lines => text.extend_from_slice(cell.as_bytes()),
                    _ if cell.contains(['\r', '\n']) => {
                        clean::write_quoted(cell.as_bytes(), &mut text)
                    }
                    _ => clean::write_cell(Cell::Text(cell.as_bytes()), delimiter, &mut text),
                }
                text.push(delimiter);
            }
            text.pop();
            text.push(b'\n');
        }
        text
    }

    /// The first job's answer on the fixture, counted here without it.
    fn expected(&self) -> Vec<u8> {
        let mut counts = BTreeMap::<Vec<u8>, usize>::new();
        for cell in self.fixture_rows().map(|row| &row[self.counted()]) {
            let value = match self.sample.form {
                Form::Lines => cell.replace('\t', " ").into(),
                _ => cells::trimmed(cell.as_bytes()).to_vec(),
            };
            if !value.is_empty() {
                *counts.entry([&value[..], b"\t"].concat()).or_default() += 1;
            }
        }
        counts
            .into_iter()
            .flat_map(|(value, count)| [value, format!("{count}\n").into()].concat())
            .collect()
    }
}

fn main(call: &str) -> String {
    let allocator = "#[global_allocator]\nstatic ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;";
    format!(
        "{allocator}\n\nfn main() -> std::process::ExitCode {{\n    millrace::main::{call}\n}}\n"
    )
}

/// A name for help texts.
fn printable(header: &str) -> String {
    if header.is_empty() {
        "value".into()
    } else {
        header.replace(char::is_control, " ")
    }
}
