//! How a table, its columns and a job's needs are declared.

use super::dates::{Day, Time};
use crate::layers::exact::Decimal;
use std::marker::PhantomData;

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

/// A column whose cells read as `T`.
#[derive(Debug, Clone, Copy)]
pub struct Column<T> {
    pub spec: ColumnSpec,
    value: PhantomData<T>,
}

/// Marks a column that reads as UTF-8 bytes without tabs or line breaks.
#[derive(Debug, Clone, Copy)]
pub struct Text;

macro_rules! constructors {
    ($value:ty: $($function:ident => $kind:ident),*) => {
        impl Column<$value> {$(
            pub const fn $function(index: usize, name: &'static str, aliases: &'static [&'static str]) -> Self {
                Self { spec: ColumnSpec { index, name, aliases, kind: Kind::$kind, is_stamp: false }, value: PhantomData }
            }
        )*}
    };
}

constructors!(Text: key => Key, label => Label, name => Name, text => Text);
constructors!(i64: integer => Integer);
constructors!(u64: count => Count);
constructors!(Decimal: decimal => Decimal, money => Money);
constructors!(Time: time => Time);
constructors!(Day: date => Date);

impl Column<Time> {
    /// See [`ColumnSpec::is_stamp`].
    pub const fn stamp(self) -> Self {
        Self { spec: ColumnSpec { is_stamp: true, ..self.spec }, ..self }
    }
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
    /// The column that a header's `name` stands for, and how good the match is (0 is best).
    pub fn column_named(&self, name: &[u8]) -> Option<(&'static ColumnSpec, usize)> {
        let (first, last) = (simplified(name).next()?, simplified(name).next_back()?);
        let is = |known: &str| {
            let known = || simplified(known.as_bytes());
            known().next() == Some(first) && known().next_back() == Some(last) && known().eq(simplified(name))
        };
        self.columns.iter().find_map(|column| {
            let rank = [column.name].iter().chain(column.aliases).position(|known| is(known))?;
            Some((column, rank))
        })
    }
}

pub(super) fn simplified(name: &[u8]) -> impl DoubleEndedIterator<Item = u8> {
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
}

/// The columns of one table that a job reads. No others are parsed.
#[derive(Debug, Clone, Copy)]
pub struct Needs {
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

impl Needs {
    pub const fn of(table: &'static Table, required: &'static [ColumnSpec]) -> Self {
        Self { table, required, nullable: &[], optional: &[], skimmed: false }
    }

    pub const fn nullable(self, nullable: &'static [ColumnSpec]) -> Self {
        Self { nullable, ..self }
    }

    pub const fn optional(self, optional: &'static [ColumnSpec]) -> Self {
        Self { optional, ..self }
    }

    /// Every column that is read, and whether it is required.
    pub fn columns(&self) -> impl Iterator<Item = (&'static ColumnSpec, bool)> + use<> {
        let others = self.nullable.iter().chain(self.optional).map(|column| (column, false));
        self.required.iter().map(|column| (column, true)).chain(others)
    }

    /// All the table's columns, each as the job reads it.
    pub(crate) fn table_columns(&self) -> Vec<ColumnSpec> {
        let mut columns = self.table.columns.to_vec();
        self.columns().for_each(|(read, _)| columns[read.index] = *read);
        columns
    }

    /// The columns that a header must name.
    pub fn expected(&self) -> impl Iterator<Item = &'static ColumnSpec> + use<> {
        self.required.iter().chain(self.nullable)
    }
}
