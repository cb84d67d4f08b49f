//! The six fixture tables as cells, to be saved again in other ways.

use super::{Feed, Sandbox, expected, fixture, tables_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Text,
    Integer,
    Decimal,
    /// Unix seconds.
    Time,
    Date,
}

pub struct Schema {
    pub name: &'static str,
    pub columns: &'static [(&'static str, Kind)],
    /// Between them, these jobs read every column that any job reads.
    pub jobs: &'static [u32],
    /// A column that the first of `jobs` cannot do without.
    pub needed: usize,
    pub fixture_has_header: bool,
}

use Kind::{Date, Decimal, Integer, Text, Time};

#[rustfmt::skip]
pub static SCHEMAS: [Schema; 6] = [
    Schema { name: "reviews", jobs: &[8, 1, 2, 7], needed: 6, fixture_has_header: true, columns: &[
        ("Id", Integer), ("ProductId", Text), ("UserId", Text), ("ProfileName", Text),
        ("HelpfulnessNumerator", Integer), ("HelpfulnessDenominator", Integer), ("Score", Decimal),
        ("Time", Time), ("Summary", Text), ("Text", Text),
    ] },
    Schema { name: "prices", jobs: &[10, 11], needed: 2, fixture_has_header: true, columns: &[
        ("ticker", Text), ("open", Decimal), ("close", Decimal), ("adj_close", Decimal),
        ("low", Decimal), ("high", Decimal), ("volume", Integer), ("date", Date),
    ] },
    Schema { name: "companies", jobs: &[12], needed: 3, fixture_has_header: true, columns: &[
        ("ticker", Text), ("exchange", Text), ("name", Text), ("sector", Text), ("industry", Text),
    ] },
    Schema { name: "movies", jobs: &[13, 16, 17], needed: 5, fixture_has_header: false, columns: &[
        ("id", Integer), ("title", Text), ("summary", Text), ("release_date", Date),
        ("runtime", Decimal), ("cost", Integer), ("revenue", Integer), ("popularity", Decimal),
    ] },
    Schema { name: "genres", jobs: &[15], needed: 0, fixture_has_header: false, columns: &[
        ("movie_id", Integer), ("genre", Text),
    ] },
    Schema { name: "ratings", jobs: &[14, 18], needed: 2, fixture_has_header: true, columns: &[
        ("user_id", Integer), ("movie_id", Integer), ("rating", Decimal), ("timestamp", Time),
    ] },
];

#[derive(Clone)]
pub struct Table {
    pub schema: &'static Schema,
    pub header: Option<Vec<String>>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A table under a header of its default names.
    pub fn new(name: &str, rows: Vec<Vec<String>>) -> Self {
        let schema = SCHEMAS
            .iter()
            .find(|schema| schema.name == name)
            .unwrap_or_else(|| panic!("add the table {name} to SCHEMAS in {}", file!()));
        let header = schema
            .columns
            .iter()
            .map(|(name, _)| name.to_string())
            .collect();
        Self {
            schema,
            header: Some(header),
            rows,
        }
    }

    pub fn fixture(name: &str) -> Self {
        let mut table = Self::new(name, Vec::new());
        let text = fixture(name);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(table.schema.fixture_has_header)
            .from_reader(text.as_bytes());
        table.rows = reader
            .records()
            .map(|row| row.unwrap().iter().map(String::from).collect())
            .collect();
        table
    }

    pub fn fixtures() -> impl Iterator<Item = Self> {
        SCHEMAS.iter().map(|schema| Self::fixture(schema.name))
    }

    pub fn headerless(&self) -> Self {
        Self {
            header: None,
            ..self.clone()
        }
    }

    /// Edits the header and every row alike.
    pub fn map_lines(&self, mut edit: impl FnMut(&mut Vec<String>)) -> Self {
        let mut table = self.clone();
        table
            .header
            .iter_mut()
            .chain(&mut table.rows)
            .for_each(&mut edit);
        table
    }

    pub fn map_names(&self, rename: impl Fn(&str) -> String) -> Self {
        let header = self
            .header
            .as_ref()
            .map(|names| names.iter().map(|name| rename(name)).collect());
        Self {
            header,
            ..self.clone()
        }
    }

    /// Rewrites the non-empty cells of the given kinds.
    pub fn map_cells(&self, kinds: &[Kind], rewrite: impl Fn(&str) -> String) -> Self {
        let mut table = self.clone();
        for row in &mut table.rows {
            for (cell, (_, kind)) in row.iter_mut().zip(self.schema.columns) {
                if kinds.contains(kind) && !cell.is_empty() {
                    *cell = rewrite(cell);
                }
            }
        }
        table
    }

    pub fn csv(&self) -> String {
        self.delimited(b',')
    }

    pub fn delimited(&self, delimiter: u8) -> String {
        self.written(csv::WriterBuilder::new().delimiter(delimiter))
    }

    pub fn written(&self, style: &mut csv::WriterBuilder) -> String {
        let mut writer = style.flexible(true).from_writer(Vec::new());
        for row in self.header.iter().chain(&self.rows) {
            writer.write_record(row).unwrap();
        }
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    /// Cells joined with no quoting at all, as Hive and MovieLens write them.
    pub fn joined(&self, separator: &str) -> String {
        self.header
            .iter()
            .chain(&self.rows)
            .map(|row| row.join(separator) + "\n")
            .collect()
    }

    /// The fixtures that `job` reads besides this table.
    pub fn companions(&self, job: u32) -> Vec<Self> {
        let others = tables_of(job)
            .into_iter()
            .filter(|name| *name != self.schema.name);
        others.map(Self::fixture).collect()
    }

    /// Writes `job`'s other tables into `sandbox` and returns their names as arguments.
    pub fn write_companions(&self, job: u32, sandbox: &Sandbox) -> String {
        let mut arguments = String::new();
        for other in self.companions(job) {
            let name = format!("{}.csv", other.schema.name);
            sandbox.write(&name, fixture(other.schema.name));
            arguments += &format!(" {name}");
        }
        arguments
    }

    /// Asserts that `bytes` stand for this fixture, beside clean copies of the other tables.
    #[track_caller]
    pub fn assert_saved_as(&self, bytes: impl AsRef<[u8]>, options: &str) {
        let bytes = bytes.as_ref();
        let context = format!(
            "{} as {:.300}",
            self.schema.name,
            String::from_utf8_lossy(bytes)
        );
        for &job in self.schema.jobs {
            let sandbox = Sandbox::new();
            let others = self.write_companions(job, sandbox.write("saved", bytes));
            if job == self.schema.jobs[0] {
                let piped = sandbox.pipe(job, options, &format!("- {others}"), bytes);
                assert_eq!(
                    piped.answer(job, &context),
                    expected(job),
                    "pipe, job {job}, {context}"
                );
            }
            let driven = sandbox
                .driver(job, &format!("{options} {others} saved"))
                .finish();
            assert_eq!(
                driven.answer(job, &context),
                expected(job),
                "driver, job {job}, {context}"
            );
        }
    }
}

/// Asserts that every table, saved under its header by `save`, gives the clean answers.
#[track_caller]
pub fn same_with_header<B: AsRef<[u8]>>(save: impl Fn(&Table) -> B) {
    for table in Table::fixtures() {
        table.assert_saved_as(save(&table), "");
    }
}

/// As `same_with_header`, and again with no header.
#[track_caller]
pub fn same_either_way<B: AsRef<[u8]>>(save: impl Fn(&Table) -> B) {
    for table in Table::fixtures() {
        table.assert_saved_as(save(&table), "");
        table.assert_saved_as(save(&table.headerless()), "");
    }
}
