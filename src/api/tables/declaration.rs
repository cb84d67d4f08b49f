//! How a table and its columns are declared.

use super::kinds::Kind;
use crate::layers::input::definition::Definition;
use crate::layers::input::{self, ColumnSpec};
use std::marker::PhantomData;

/// A table, as [`table!`](crate::table) declares it.
pub trait Table: 'static {
    /// Stands for it in a layout.
    const ID: &'static input::Table;
    /// All that is declared about it.
    const DEFINITION: &'static Definition;
}

/// A column, as [`table!`](crate::table) declares it.
pub trait Column: 'static {
    /// The only table whose rows have it.
    type Table: Table;
    /// What its cells hold.
    type Kind: Kind;
    /// Stands for it in a layout.
    const SPEC: ColumnSpec;
}

/// The column `C`, read as another of the [`kinds`](super::kinds). A row can have only one of the two.
pub struct ReadAs<C, K>(PhantomData<fn(C, K)>);

impl<C: Column, K: Kind> Column for ReadAs<C, K> {
    type Table = C::Table;
    type Kind = K;
    const SPEC: ColumnSpec = ColumnSpec {
        kind: K::KIND,
        is_stamp: K::IS_STAMP,
        ..C::SPEC
    };
}

/// Declares a table, and a type for each of its columns, in the order of a file without a header.
///
/// A column has one of the [`kinds`](crate::api::kinds), its name in a header, and any other names after
/// `|`. Case, spaces and punctuation in a name do not count. The table is read from delimited text, JSON
/// Lines and Parquet alike, with its columns in any order and among any others.
///
/// ```
/// millrace::api::table! {
///     /// What was sold.
///     Orders("orders") {
///         City: Key = "city" | "town",
///         Items: Count = "items",
///         Amount: Decimal = "amount",
///         Day: Date = "ordered on",
///     }
/// }
/// ```
///
/// Calls of [`Definition`](crate::api::layouts::Definition)'s methods may follow the columns.
#[macro_export]
#[doc(hidden)]
macro_rules! table {
    (
        $(#[$table_attribute:meta])*
        $table:ident($name:literal) {
            $($(#[$attribute:meta])* $column:ident: $kind:ident = $header:literal $(| $alias:literal)*),+ $(,)?
        }
        $(.$method:ident($argument:expr))*
    ) => {
        $(#[$table_attribute])*
        pub struct $table {}

        // Tables are compared by address. A struct with braces leaves its name free for this value.
        #[doc(hidden)]
        #[allow(non_upper_case_globals)]
        pub static $table: $crate::api::expansion::Table = $crate::api::expansion::Table {
            name: $name,
            columns: &[$(<$column as $crate::api::Column>::SPEC),+],
        };

        $(
            $(#[$attribute])*
            #[doc = concat!("A column of `", stringify!($table), "`.")]
            #[allow(dead_code)]
            pub struct $column;
        )+

        const _: () = {
            use $crate::api::expansion as __expansion;

            enum __Place { $($column),+ }

            $(impl $crate::api::Column for $column {
                type Table = $table;
                type Kind = $crate::api::kinds::$kind;
                const SPEC: __expansion::ColumnSpec =
                    $crate::api::kinds::spec::<$crate::api::kinds::$kind>(__Place::$column as usize, $header, &[$($alias),*]);
            })+

            static __DEFINITION: __expansion::Definition = __expansion::Definition::new(&$table)$(.$method($argument))*;

            impl $crate::api::Table for $table {
                const ID: &'static __expansion::Table = &$table;
                const DEFINITION: &'static __expansion::Definition = &__DEFINITION;
            }
        };
    };
}
