//! What a job reads of its tables: one column, a row of several, or either of two such things.

use super::kinds::Kind;
use super::{Column, Presence, Table, TableList};
use crate::layers::input::Rows;
use std::marker::PhantomData;

/// What a map gets for each row when it reads `R`.
///
/// `R` is a column, an `Option` of one, a [`row!`](crate::row), a [`Line`](super::Line) or an [`Either`].
pub type Row<'a, R> = <R as Reads>::Row<'a>;

/// What a job can read.
#[diagnostic::on_unimplemented(
    note = "a job reads a column, a row!, a Line, or an Either of two of those"
)]
pub trait Reads: 'static {
    /// See [`Row`].
    type Row<'a>;
    /// A batch's columns, which are looked up once for all its rows.
    #[doc(hidden)]
    type Cells<'a>: Copy;

    #[doc(hidden)]
    const TABLES: &'static TableList;

    /// `None` for a batch of another table.
    #[doc(hidden)]
    fn cells<'a>(rows: &Rows<'a>) -> Option<Self::Cells<'a>>;

    #[doc(hidden)]
    fn row(cells: Self::Cells<'_>, row: usize) -> Self::Row<'_>;

    /// The same cells, up to so many rows. A loop over just those then needs no check of its bounds.
    #[doc(hidden)]
    #[inline(always)]
    fn first(cells: Self::Cells<'_>, _rows: usize) -> Self::Cells<'_> {
        cells
    }
}

/// A member of a row: a column, and what happens where it has no value.
#[doc(hidden)]
pub trait Member: 'static {
    type Column: Column;
    type Value<'a>;

    const PRESENCE: Presence;

    fn value(cells: CellsOf<'_, Self::Column>, row: usize) -> Self::Value<'_>;
}

type CellsOf<'a, C> = <<C as Column>::Kind as Kind>::Cells<'a>;
type ValueOf<'a, C> = <<C as Column>::Kind as Kind>::Value<'a>;

impl<C: Column> Member for C {
    type Column = C;
    type Value<'a> = ValueOf<'a, C>;

    const PRESENCE: Presence = Presence::Required;

    #[inline(always)]
    fn value(cells: CellsOf<'_, C>, row: usize) -> Self::Value<'_> {
        C::Kind::at(cells, row)
    }
}

impl<C: Column> Member for Option<C> {
    type Column = C;
    type Value<'a> = Option<ValueOf<'a, C>>;

    const PRESENCE: Presence = Presence::Nullable;

    #[inline(always)]
    fn value(cells: CellsOf<'_, C>, row: usize) -> Self::Value<'_> {
        C::Kind::get(cells, row)
    }
}

/// In a [`row!`](crate::row): as `Option<C>`, and a file need not have the column at all.
pub struct IfPresent<C>(PhantomData<C>);

impl<C: Column> Member for IfPresent<C> {
    type Column = C;
    type Value<'a> = Option<ValueOf<'a, C>>;

    const PRESENCE: Presence = Presence::Optional;

    #[inline(always)]
    fn value(cells: CellsOf<'_, C>, row: usize) -> Self::Value<'_> {
        Option::<C>::value(cells, row)
    }
}

impl<M: Member> Reads for M {
    type Row<'a> = M::Value<'a>;
    type Cells<'a> = CellsOf<'a, M::Column>;

    const TABLES: &'static TableList = &TableList::of_one(
        <M::Column as Column>::Table::ID,
        <M::Column as Column>::Table::DEFINITION,
        &[M::Column::SPEC],
        M::PRESENCE,
    );

    #[inline(always)]
    fn cells<'a>(rows: &Rows<'a>) -> Option<Self::Cells<'a>> {
        let is_own = rows.table == <M::Column as Column>::Table::ID;
        let cells =
            is_own.then(|| <M::Column as Column>::Kind::cells(rows, M::Column::SPEC.index))?;
        Some(Self::first(cells, rows.len()))
    }

    #[inline(always)]
    fn first(cells: Self::Cells<'_>, rows: usize) -> Self::Cells<'_> {
        match M::PRESENCE {
            Presence::Required => <M::Column as Column>::Kind::first(cells, rows),
            Presence::Nullable | Presence::Optional => cells,
        }
    }

    #[inline(always)]
    fn row(cells: Self::Cells<'_>, row: usize) -> Self::Row<'_> {
        M::value(cells, row)
    }
}

/// One of two things. As what a job reads, it gives a row of either table; nest it for more tables.
///
/// As a record's value, it is told apart by its number of fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Either<L, R> {
    /// The first.
    Left(L),
    /// The second.
    Right(R),
}

impl<L, R> Either<L, R> {
    /// The first, if it is that.
    pub fn left(self) -> Option<L> {
        if let Self::Left(left) = self {
            Some(left)
        } else {
            None
        }
    }
}

impl<L: Reads, R: Reads> Reads for Either<L, R> {
    type Row<'a> = Either<L::Row<'a>, R::Row<'a>>;
    type Cells<'a> = Either<L::Cells<'a>, R::Cells<'a>>;

    const TABLES: &'static TableList = &L::TABLES.and(R::TABLES);

    #[inline(always)]
    fn cells<'a>(rows: &Rows<'a>) -> Option<Self::Cells<'a>> {
        L::cells(rows)
            .map(Either::Left)
            .or_else(|| R::cells(rows).map(Either::Right))
    }

    #[inline(always)]
    fn row(cells: Self::Cells<'_>, row: usize) -> Self::Row<'_> {
        match cells {
            Either::Left(cells) => Either::Left(L::row(cells, row)),
            Either::Right(cells) => Either::Right(R::row(cells, row)),
        }
    }
}

/// Declares the columns that a job reads of one table. Its map gets a struct with these members.
///
/// | Member's type | A row without the value | A file without the column |
/// |---|---|---|
/// | `City` | is left out and counted | is refused |
/// | `Option<City>` | has `None` | is refused |
/// | [`IfPresent<City>`](crate::api::IfPresent) | has `None` | has `None` in every row |
///
/// ```
/// use millrace::api::*;
///
/// table! { Orders("orders") { City: Key = "city", Items: Count = "items" } }
///
/// row! {
///     struct Sale { city: City, items: Option<Items> }
/// }
///
/// fn is_large(sale: Row<Sale>) -> bool {
///     sale.city != "Oslo" && sale.items > Some(10)
/// }
/// ```
#[macro_export]
#[doc(hidden)]
macro_rules! row {
    ($(#[$attribute:meta])* $visibility:vis struct $row:ident {
        $first:ident: $first_type:ty $(, $member:ident: $type:ty)* $(,)?
    }) => {
        $(#[$attribute])*
        $visibility struct $row;
        $crate::row!(@of $visibility $row, $first_type, $first: $first_type $(, $member: $type)*);
    };
    (@of $visibility:vis $row:ident, $first_type:ty, $($member:ident: $type:ty),+) => {
        const _: () = {
            use $crate::api::expansion::{
                ColumnSpec as __ColumnSpec, Member as __Member, Reads as __Reads, Rows as __Rows,
                TableList as __TableList, Wanted as __Wanted,
            };

            type __Table = <<$first_type as __Member>::Column as $crate::api::Column>::Table;

            #[derive(Clone, Copy)]
            #[allow(dead_code)]
            $visibility struct __Row<'a> { $(pub $member: <$type as __Member>::Value<'a>),+ }

            #[derive(Clone, Copy)]
            $visibility struct __Cells<'a> { $($member: <$type as __Reads>::Cells<'a>),+ }

            const __WANTED: &[__Wanted] = &[$(__Wanted::of::<__Table, $type>(stringify!($member))),+];
            const __SORTED: &[__ColumnSpec] = &__Wanted::sorted::<{ __WANTED.len() }>(__WANTED);

            impl __Reads for $row {
                type Row<'a> = __Row<'a>;
                type Cells<'a> = __Cells<'a>;

                const TABLES: &'static __TableList = &__TableList::of::<__Table>(__WANTED, __SORTED);

                #[inline(always)]
                fn cells<'a>(rows: &__Rows<'a>) -> ::core::option::Option<__Cells<'a>> {
                    ::core::option::Option::Some(__Cells { $($member: <$type as __Reads>::cells(rows)?),+ })
                }

                #[inline(always)]
                fn row(cells: Self::Cells<'_>, row: usize) -> Self::Row<'_> {
                    __Row { $($member: <$type as __Reads>::row(cells.$member, row)),+ }
                }

                #[inline(always)]
                fn first(cells: Self::Cells<'_>, rows: usize) -> Self::Cells<'_> {
                    __Cells { $($member: <$type as __Reads>::first(cells.$member, rows)),+ }
                }
            }
        };
    };
}
