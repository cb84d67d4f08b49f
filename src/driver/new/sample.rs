//! The names and the first rows of a file that no table has been declared for.

use crate::layers::api::chosen::ChosenTable;
use crate::layers::api::tables::TableList;
use crate::layers::api::{Line, Reads, kinds};
use crate::layers::input::catalog::Catalog;
use crate::layers::input::schema::Schema;
use crate::layers::input::signature::Signature;
use crate::layers::input::{Cell, Delimiter, Rows};
use crate::layers::runners::Settings;
use crate::layers::runners::open::{self, Rereadable};
use crate::layers::stdio::note;
use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;
use std::path::Path;
use std::sync::Arc;

const MOST_CELLS: usize = 200_000;
const FEWEST_ROWS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Headed,
    Unheaded,
    Lines,
}

pub struct Sample {
    pub form: Form,
    pub names: Vec<String>,
    /// A missing cell is empty.
    pub rows: Vec<Vec<String>>,
    pub delimiter: Delimiter,
    /// Whether the names are the first row of delimited text.
    pub has_text_header: bool,
}

/// What one look at the first rows shows.
struct Look {
    schemas: Vec<Arc<Schema>>,
    rows: Vec<Vec<String>>,
    delimiter: Option<Delimiter>,
}

struct Looker<'a> {
    opened: Rereadable,
    form: Form,
    settings: &'a Settings,
}

impl Sample {
    pub fn of(path: &Path, form: Form, settings: &Settings) -> Result<Self> {
        let opened = Rereadable::open(&[path.into()], &(Arc::new(|_| ()) as _))?;
        let looker = Looker {
            opened,
            form,
            settings,
        };
        let sample = if form == Form::Lines {
            looker.lines()?
        } else {
            looker.table()?
        };
        ensure!(
            !sample.rows.is_empty(),
            "{} has no rows to learn from",
            path.display()
        );
        Ok(sample)
    }
}

impl Looker<'_> {
    fn lines(&self) -> Result<Sample> {
        let rows = self.look_at(Line::TABLES)?.rows;
        let names = vec!["line".into()];
        Ok(Sample {
            form: self.form,
            names,
            rows,
            delimiter: Delimiter::COMMA,
            has_text_header: false,
        })
    }

    fn table(&self) -> Result<Sample> {
        // Asking for a second column passes over a title.
        let first = self
            .look(&["2".into()])
            .or_else(|_| self.look(&[]))
            .map_err(|error| anyhow::anyhow!("{error:#}. If the file is no table, add --lines"))?;
        let is_keyed = first.schemas.iter().any(|schema| schema.is_keyed);
        let mut names: Vec<String> = first
            .schemas
            .first()
            .map_or(Vec::new(), |schema| schema.names.clone());
        for name in first
            .schemas
            .iter()
            .filter(|_| is_keyed)
            .flat_map(|schema| &schema.names)
        {
            names.extend((!names.contains(name)).then(|| name.clone()));
        }
        let is_parquet = self
            .opened
            .files
            .first()
            .map(|file| open::signature(file))
            .transpose()?
            .flatten()
            == Some(Signature::Parquet);
        let mut chosen: Vec<String> = if is_keyed {
            names.clone()
        } else {
            (1..=names.len()).map(|number| number.to_string()).collect()
        };
        if is_keyed || is_parquet {
            for place in self.unreadable(&chosen, 0).into_iter().rev() {
                note(format_args!(
                    "millrace: {:?} is left out, as it holds lists or objects",
                    names.remove(place)
                ));
                chosen.remove(place);
            }
        }
        let is_text = !is_keyed && !is_parquet;
        let form = if is_text { self.form } else { Form::Headed };
        if form == Form::Unheaded && self.settings.input.columns.is_empty() {
            names = chosen
                .iter()
                .map(|number| format!("column {number}"))
                .collect();
        }
        let rows = if names.is_empty() {
            Vec::new()
        } else {
            self.look(&chosen)?.rows
        };
        let delimiter = first
            .delimiter
            .filter(|it| Delimiter::KNOWN.contains(it))
            .unwrap_or(Delimiter::COMMA);
        let has_text_header =
            is_text && form == Form::Headed && self.settings.input.columns.is_empty();
        Ok(Sample {
            form,
            names,
            rows,
            delimiter,
            has_text_header,
        })
    }

    /// The places of those `columns` that cannot be read, counted from `first`.
    fn unreadable(&self, columns: &[String], first: usize) -> Vec<usize> {
        match columns.len() {
            _ if self.look(columns).is_ok() => Vec::new(),
            0 => Vec::new(),
            1 => vec![first],
            count => {
                let (early, late) = columns.split_at(count / 2);
                [
                    self.unreadable(early, first),
                    self.unreadable(late, first + early.len()),
                ]
                .concat()
            }
        }
    }

    fn look(&self, columns: &[String]) -> Result<Look> {
        let mut table = ChosenTable::default();
        if self.form == Form::Headed {
            table.expect_header();
        }
        for column in columns {
            table.nullable::<kinds::Text>(column);
        }
        self.look_at(table.declare())
    }

    fn look_at(&self, tables: &'static TableList) -> Result<Look> {
        let mut reading = self
            .settings
            .reading(tables.projections(), Catalog::of(tables.definitions()))?;
        let columns = tables.projections()[0].table.columns;
        let mut rows = Vec::new();
        let mut has_enough = false;
        let mut sink = |more: Rows| {
            let text = |cell| {
                if let Cell::Text(text) = cell {
                    text.to_str_lossy().into()
                } else {
                    String::new()
                }
            };
            rows.extend(more.iter().map(|row| {
                columns
                    .iter()
                    .map(|column| text(row.cell(column)))
                    .collect()
            }));
            let width = if columns.len() > 1 {
                columns.len()
            } else {
                MOST_CELLS / (10 * FEWEST_ROWS)
            };
            has_enough = rows.len() >= FEWEST_ROWS.max(MOST_CELLS / width);
            if has_enough {
                bail!("enough rows")
            } else {
                Ok(())
            }
        };
        let outcome = self
            .opened
            .sources
            .iter()
            .try_for_each(|source| source.read(&mut reading, &mut [&mut sink]));
        if !has_enough {
            outcome?;
        }
        Ok(Look {
            delimiter: reading.context.delimiter(),
            schemas: reading.evidence.schemas,
            rows,
        })
    }
}
