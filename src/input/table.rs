//! How a table, its columns and a job's projections of them are declared.

/// What a column's cells hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// An id: trimmed, and missing when empty.
    Key,
    /// A key that is never a number, so a row cut short is not mistaken for one.
    Label,
    /// Text that is printed, and missing when empty.
    Name,
    /// Text that may be empty.
    Text,
    Integer,
    /// An integer that is not negative.
    Count,
    Decimal,
    /// A decimal in which `1.500` more likely groups thousands than in others.
    Money,
    /// An instant, as Unix seconds.
    Time,
    /// A calendar day, as written.
    Date,
}

impl Kind {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Key | Self::Label | Self::Name | Self::Text)
    }

    pub fn is_decimal(self) -> bool {
        matches!(self, Self::Decimal | Self::Money)
    }
}

/// One column of a table.
#[derive(Debug, Clone, Copy)]
pub struct ColumnSpec {
    /// The place among the table's default columns.
    pub index: usize,
    pub name: &'static str,
    /// Other names that a header may use, best first, in lower case without spaces or punctuation.
    pub aliases: &'static [&'static str],
    pub kind: Kind,
    /// For a time that no job takes a year from: plain digits are seconds, whatever else they resemble.
    pub is_stamp: bool,
}

/// Declare each as a `static`: tables are compared by address.
#[derive(Debug)]
pub struct Table {
    pub name: &'static str,
    /// In default order.
    pub columns: &'static [ColumnSpec],
}

impl PartialEq for Table {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Table {}

impl Table {
    /// Whether one of `projections` is of this table.
    pub(crate) fn is_in(&self, projections: &[Projection]) -> bool {
        projections
            .iter()
            .any(|projection| projection.table == self)
    }

    /// The column that a header's `name` stands for, and how good the match is (0 is best).
    pub fn column_named(&self, name: &[u8]) -> Option<(&'static ColumnSpec, usize)> {
        if let Some(column) = self
            .columns
            .iter()
            .find(|column| column.name.as_bytes() == name)
        {
            return Some((column, 0));
        }
        let is = |known: &str| match known.is_ascii() {
            true => {
                simplified(name).next().is_some()
                    && simplified(known.as_bytes()).eq(simplified(name))
            }
            false => super::names::is_same(known, &String::from_utf8_lossy(name)),
        };
        self.columns.iter().find_map(|column| {
            let rank = [column.name]
                .iter()
                .chain(column.aliases)
                .position(|known| is(known))?;
            Some((column, rank))
        })
    }
}

pub(super) fn simplified(name: &[u8]) -> impl Iterator<Item = u8> {
    name.iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .map(u8::to_ascii_lowercase)
}

/// The columns of one table that a job reads. No others are parsed.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    pub table: &'static Table,
    /// A row that lacks one of these is left out.
    pub required: &'static [ColumnSpec],
    /// The file must have these, but a cell may be missing.
    pub nullable: &'static [ColumnSpec],
    /// The file need not have these.
    pub optional: &'static [ColumnSpec],
    /// The rows are recognised and passed over.
    pub skimmed: bool,
}

impl Projection {
    pub const fn of(table: &'static Table, required: &'static [ColumnSpec]) -> Self {
        Self {
            table,
            required,
            nullable: &[],
            optional: &[],
            skimmed: false,
        }
    }

    pub const fn nullable(self, nullable: &'static [ColumnSpec]) -> Self {
        Self { nullable, ..self }
    }

    pub const fn optional(self, optional: &'static [ColumnSpec]) -> Self {
        Self { optional, ..self }
    }

    /// `all`, with every table skimmed that is not among `wanted`.
    pub(crate) fn skimming_others(all: &[Self], wanted: &[Self]) -> Vec<Self> {
        let narrowed = |projection: &Self| Self {
            skimmed: !projection.table.is_in(wanted),
            ..*projection
        };
        all.iter().map(narrowed).collect()
    }

    /// Every column that is read, and whether it is required.
    pub fn columns(&self) -> impl Iterator<Item = (&'static ColumnSpec, bool)> + use<> {
        let others = self
            .nullable
            .iter()
            .chain(self.optional)
            .map(|column| (column, false));
        self.required
            .iter()
            .map(|column| (column, true))
            .chain(others)
    }

    /// All the table's columns, each as the job reads it.
    pub(crate) fn table_columns(&self) -> Vec<ColumnSpec> {
        let mut columns = self.table.columns.to_vec();
        for (read, _) in self.columns() {
            columns[read.index] = *read;
        }
        columns
    }

    /// The columns that a header must name.
    pub fn expected(&self) -> impl Iterator<Item = &'static ColumnSpec> + use<> {
        self.required.iter().chain(self.nullable)
    }
}
