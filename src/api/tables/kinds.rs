//! What a column's cells hold. A cell that is not of its column's kind stops the job, with its file and line.
//!
//! Text is UTF-8, whatever the file's encoding, with a space in the place of each tab and line break.

use super::dates;
use crate::layers::exact;
use crate::layers::input::cells_of::{self, Texts};
use crate::layers::input::{self, ColumnSpec, Day, Rows};
use bstr::BStr;

/// One of the kinds in this module.
pub trait Kind: sealed::Sealed + 'static {
    /// What a cell reads as.
    type Value<'a>;

    #[doc(hidden)]
    const KIND: input::Kind;
    #[doc(hidden)]
    const IS_STAMP: bool = false;
    #[doc(hidden)]
    type Cells<'a>: Copy;
    #[doc(hidden)]
    fn cells<'a>(rows: &Rows<'a>, column: usize) -> Self::Cells<'a>;
    /// Just so many cells. Columns that are known to have one length need no check for each row.
    #[doc(hidden)]
    fn first(cells: Self::Cells<'_>, rows: usize) -> Self::Cells<'_>;
    /// Only for a column that is required, as its missing cells never get this far.
    #[doc(hidden)]
    fn at(cells: Self::Cells<'_>, row: usize) -> Self::Value<'_>;
    #[doc(hidden)]
    fn get(cells: Self::Cells<'_>, row: usize) -> Option<Self::Value<'_>>;
}

pub(in crate::layers::api) mod sealed {
    pub trait Sealed {}

    /// The kinds that have a year.
    pub trait Dated {}
    impl Dated for super::Date {}
    impl Dated for super::Time {}
}

#[doc(hidden)]
pub const fn spec<K: Kind>(
    index: usize,
    name: &'static str,
    aliases: &'static [&'static str],
) -> ColumnSpec {
    ColumnSpec {
        index,
        name,
        aliases,
        kind: K::KIND,
        is_stamp: K::IS_STAMP,
    }
}

macro_rules! text_kinds {
    ($($(#[$doc:meta])* $kind:ident;)*) => {$(
        $(#[$doc])*
        pub struct $kind;

        impl sealed::Sealed for $kind {}

        impl Kind for $kind {
            type Value<'a> = &'a BStr;
            const KIND: input::Kind = input::Kind::$kind;
            type Cells<'a> = Texts<'a>;

            #[inline(always)]
            fn cells<'a>(rows: &Rows<'a>, column: usize) -> Texts<'a> {
                cells_of::texts(rows, column)
            }

            #[inline(always)]
            fn first(cells: Self::Cells<'_>, rows: usize) -> Self::Cells<'_> {
                cells.first(rows)
            }

            #[inline(always)]
            fn at(cells: Self::Cells<'_>, row: usize) -> Self::Value<'_> {
                BStr::new(cells.at(row))
            }

            #[inline(always)]
            fn get(cells: Self::Cells<'_>, row: usize) -> Option<Self::Value<'_>> {
                cells.get(row).map(BStr::new)
            }
        }
    )*};
}

text_kinds! {
    /// An id or a category. It is trimmed, missing when empty, and has no control character.
    Key;
    /// A key that is never a number, so that a row cut short is not mistaken for one.
    Label;
    /// Text that is trimmed, and missing when empty.
    Name;
    /// Free text, which may be empty.
    Text;
}

macro_rules! number_kinds {
    ($($(#[$doc:meta])* $kind:ident: $stored_kind:ident, $is_stamp:literal,
        $cells:ident, $present:ident, $stored:ty => $value:ty, $convert:expr;)*) => {$(
        $(#[$doc])*
        pub struct $kind;

        impl sealed::Sealed for $kind {}

        impl Kind for $kind {
            type Value<'a> = $value;
            const KIND: input::Kind = input::Kind::$stored_kind;
            const IS_STAMP: bool = $is_stamp;
            type Cells<'a> = &'a [$stored];

            #[inline(always)]
            fn cells<'a>(rows: &Rows<'a>, column: usize) -> &'a [$stored] {
                cells_of::$cells(rows, column)
            }

            #[inline(always)]
            fn first(cells: Self::Cells<'_>, rows: usize) -> Self::Cells<'_> {
                &cells[..rows]
            }

            #[inline(always)]
            fn at(cells: Self::Cells<'_>, row: usize) -> Self::Value<'_> {
                $convert(cells[row])
            }

            #[inline(always)]
            fn get(cells: Self::Cells<'_>, row: usize) -> Option<Self::Value<'_>> {
                cells_of::$present(*cells.get(row)?).map($convert)
            }
        }
    )*};
}

number_kinds! {
    /// A whole number.
    Integer: Integer, false, wholes, whole, i64 => i64, i64::from;
    /// A whole number that is not negative.
    Count: Count, false, wholes, whole, i64 => u64, i64::unsigned_abs;
    /// Any number, exact to 18 decimal places.
    Decimal: Decimal, false, decimals, decimal, exact::Decimal => exact::Decimal, exact::Decimal::from;
    /// A decimal that is usually whole, so that `1.500` between semicolons may group thousands.
    Money: Money, false, decimals, decimal, exact::Decimal => exact::Decimal, exact::Decimal::from;
    /// The calendar day as it is written, whatever time and offset follow.
    Date: Date, false, wholes, whole, i64 => dates::Date, |code| dates::Date(Day::from_code(code));
    /// An instant. Digits that could be a date or Unix seconds are refused until `--date-order` says which.
    Time: Time, false, wholes, whole, i64 => dates::Time, |seconds| dates::Time(input::Time(seconds));
    /// Unix seconds that are only passed on. Any digits are taken for seconds, so it has no year.
    Stamp: Time, true, wholes, whole, i64 => i64, i64::from;
}
