//! The table whose rows are the lines of any text.

use super::kinds;
use super::{Presence, Reads, TableList};
use crate::layers::input::cells_of::{self, Texts};
use crate::layers::input::definition::{Definition, Format};
use crate::layers::input::{ColumnSpec, Rows, Table};

/// Reads each line of any text as a `&str`: logs, records of fixed width, prose.
///
/// The line end is gone and tabs are kept. Empty lines are no rows. A job that reads lines reads nothing else.
pub struct Line;

const COLUMNS: &[ColumnSpec] = &[kinds::spec::<kinds::Text>(0, "line", &[])];

static TABLE: Table = Table {
    name: "text",
    columns: COLUMNS,
};
static DEFINITION: Definition = Definition::new(&TABLE).in_format(Format::Lines);

impl Reads for Line {
    type Row<'a> = &'a str;
    type Cells<'a> = Texts<'a>;

    const TABLES: &'static TableList =
        &TableList::of_one(&TABLE, &DEFINITION, COLUMNS, Presence::Required);

    #[inline(always)]
    fn cells<'a>(rows: &Rows<'a>) -> Option<Texts<'a>> {
        (*rows.table == TABLE).then(|| cells_of::texts(rows, 0))
    }

    #[inline(always)]
    fn row(cells: Self::Cells<'_>, row: usize) -> Self::Row<'_> {
        str::from_utf8(cells.at(row)).expect("the input decodes every line")
    }
}
