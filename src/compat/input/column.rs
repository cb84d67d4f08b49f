//! A column as a constant, which any row can be asked for.

use super::{Cell, ColumnSpec, Day, Kind, Row, Table, Time};
use crate::layers::exact::Decimal;
use crate::layers::input::cells_of;
use std::marker::PhantomData;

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

impl<T> Column<T> {
    pub(super) const fn of(spec: ColumnSpec) -> Self {
        Self {
            spec,
            value: PhantomData,
        }
    }
}

impl Column<Time> {
    /// See [`ColumnSpec::is_stamp`].
    pub const fn stamp(self) -> Self {
        Self {
            spec: ColumnSpec {
                is_stamp: true,
                ..self.spec
            },
            ..self
        }
    }
}

#[doc(hidden)]
impl<'a> Row<'a> {
    #[inline(always)]
    pub fn is(self, table: &Table) -> bool {
        self.table() == table
    }

    /// The cell of a required column.
    #[inline(always)]
    pub fn get<T: Typed>(self, column: Column<T>) -> T::Value<'a> {
        T::read(self, column.spec.index)
    }

    /// The cell of any column; `None` if it is missing or was not asked for.
    #[inline]
    pub fn optional<T: Typed>(self, column: Column<T>) -> Option<T::Value<'a>> {
        (self.cell(&column.spec) != Cell::Missing).then(|| self.get(column))
    }
}

/// A type that cells read as.
pub trait Typed {
    type Value<'a>;
    fn read(row: Row<'_>, column: usize) -> Self::Value<'_>;
}

macro_rules! typed {
    ($($type:ty: $cells:ident, $convert:expr;)*) => {$(
        impl Typed for $type {
            type Value<'a> = Self;

            #[inline(always)]
            fn read(row: Row<'_>, column: usize) -> Self {
                let (rows, row) = row.place();
                $convert(cells_of::$cells(rows, column)[row])
            }
        }
    )*};
}

typed! {
    i64: wholes, i64::from;
    u64: wholes, i64::unsigned_abs;
    Time: wholes, Time;
    Day: wholes, Day::from_code;
    Decimal: decimals, Decimal::from;
}

impl Typed for Text {
    type Value<'a> = &'a [u8];

    #[inline(always)]
    fn read(row: Row<'_>, column: usize) -> &[u8] {
        let (rows, row) = row.place();
        cells_of::texts(rows, column).at(row)
    }
}
