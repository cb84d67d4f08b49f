//! What a job expects of its input as a whole, so that no answer is empty or thin without a reason.

use super::options::{Opt, Years};
use super::{Column, Table};
use crate::layers::input::{self, ColumnSpec};

/// Each row of one table looks for a partner in another.
///
/// The job counts how many find one, with [`super::Out::count_partners`].
pub struct Join {
    pub(crate) rows: &'static input::Table,
    pub(crate) partner: &'static input::Table,
    /// Whether a row without a partner is in the answer all the same.
    pub(crate) keeps_rows: bool,
}

impl Join {
    /// Rows without a partner are left out.
    pub const fn inner<Rows: Table, Partner: Table>() -> Self {
        Self {
            rows: Rows::ID,
            partner: Partner::ID,
            keeps_rows: false,
        }
    }

    /// Rows without a partner are kept.
    pub const fn left<Rows: Table, Partner: Table>() -> Self {
        Self {
            rows: Rows::ID,
            partner: Partner::ID,
            keeps_rows: true,
        }
    }
}

/// An option that keeps rows by the year of a column.
#[derive(Clone, Copy)]
pub struct YearFilter {
    pub option: &'static Opt<Years>,
    pub table: &'static input::Table,
    pub column: ColumnSpec,
    pub needs_every_year: bool,
    pub is_in_map: bool,
}

impl YearFilter {
    pub const fn on<C: Column>(option: &'static Opt<Years>, needs_every_year: bool) -> Self {
        Self {
            option,
            table: C::Table::ID,
            column: C::SPEC,
            needs_every_year,
            is_in_map: false,
        }
    }
}
