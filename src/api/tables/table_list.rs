//! The tables and columns that a row's type asks for, worked out as the job is compiled.

use super::{Column, Member, Table};
use crate::layers::input::definition::Definition;
use crate::layers::input::plain_records::{LineForm, PlainField};
use crate::layers::input::{self, ColumnSpec, Projection};

/// What happens where a column has no value.
#[derive(Clone, Copy)]
pub enum Presence {
    Required,
    Nullable,
    Optional,
}

/// A member of a row.
#[derive(Clone, Copy)]
pub struct Wanted {
    name: &'static str,
    spec: ColumnSpec,
    presence: Presence,
}

impl Wanted {
    /// It compiles only for a column of `T`.
    pub const fn of<T: Table, M: Member<Column: Column<Table = T>>>(name: &'static str) -> Self {
        Self {
            name,
            spec: M::Column::SPEC,
            presence: M::PRESENCE,
        }
    }

    const fn count(wanted: &[Self], presence: Presence) -> usize {
        let mut count = 0;
        let mut rest = wanted;
        while let [first, later @ ..] = rest {
            count += (first.presence as u8 == presence as u8) as usize;
            rest = later;
        }
        count
    }

    /// The required columns, then the nullable ones, then the optional ones, each in the table's order.
    pub const fn sorted<const N: usize>(wanted: &[Self]) -> [ColumnSpec; N] {
        let mut sorted = [wanted[0].spec; N];
        let mut rest = wanted;
        while let [first, later @ ..] = rest {
            assert!(!first.is_among(later), "a row has each column only once");
            sorted[first.place_among(wanted)] = first.spec;
            rest = later;
        }
        sorted
    }

    const fn place_among(&self, mut others: &[Self]) -> usize {
        let mut place = 0;
        while let [other, later @ ..] = others {
            let own = self.presence as u8;
            let theirs = other.presence as u8;
            place += (theirs < own || theirs == own && other.spec.index < self.spec.index) as usize;
            others = later;
        }
        place
    }

    const fn is_among(&self, mut others: &[Self]) -> bool {
        while let [other, later @ ..] = others {
            if other.spec.index == self.spec.index {
                return true;
            }
            others = later;
        }
        false
    }
}

const MOST_TABLES: usize = 8;

/// The tables that a job reads.
#[derive(Clone, Copy)]
pub struct TableList {
    projections: [Projection; MOST_TABLES],
    definitions: [&'static Definition; MOST_TABLES],
    /// Those of each table's `row!`, if it is read by one.
    members: [&'static [Wanted]; MOST_TABLES],
    length: usize,
}

impl TableList {
    pub(super) const fn new(projection: Projection, definition: &'static Definition) -> Self {
        Self {
            projections: [projection; MOST_TABLES],
            definitions: [definition; MOST_TABLES],
            members: [&[]; MOST_TABLES],
            length: 1,
        }
    }

    /// `columns` are in the order of [`Wanted::sorted`].
    pub const fn of<T: Table>(members: &'static [Wanted], columns: &'static [ColumnSpec]) -> Self {
        let (required, others) = columns.split_at(Wanted::count(members, Presence::Required));
        let (nullable, optional) = others.split_at(Wanted::count(members, Presence::Nullable));
        let projection = Projection::of(T::ID, required)
            .nullable(nullable)
            .optional(optional);
        Self {
            members: [members; MOST_TABLES],
            ..Self::new(projection, T::DEFINITION)
        }
    }

    pub(super) const fn of_one(
        table: &'static input::Table,
        definition: &'static Definition,
        column: &'static [ColumnSpec],
        presence: Presence,
    ) -> Self {
        let projection = match presence {
            Presence::Required => Projection::of(table, column),
            Presence::Nullable => Projection::of(table, &[]).nullable(column),
            Presence::Optional => Projection::of(table, &[]).optional(column),
        };
        Self::new(projection, definition)
    }

    pub(super) const fn and(&self, others: &Self) -> Self {
        assert!(
            self.length + others.length <= MOST_TABLES,
            "a job reads at most 8 tables"
        );
        let mut all = *self;
        while all.length < self.length + others.length {
            all.projections[all.length] = others.projections[all.length - self.length];
            all.definitions[all.length] = others.definitions[all.length - self.length];
            all.members[all.length] = others.members[all.length - self.length];
            all.length += 1;
        }
        all
    }

    pub(crate) const fn projections(&self) -> &[Projection] {
        self.projections.split_at(self.length).0
    }

    pub(crate) const fn definitions(&self) -> &[&'static Definition] {
        self.definitions.split_at(self.length).0
    }

    /// The rows as plain records.
    pub(crate) fn line_forms(&self) -> Vec<LineForm> {
        let form = |(projection, members): (&Projection, &[Wanted])| {
            let field = |name: String, column: &ColumnSpec| {
                let is_required = projection
                    .required
                    .iter()
                    .any(|required| required.index == column.index);
                PlainField {
                    name,
                    column: *column,
                    is_required,
                }
            };
            let fields = match members {
                [] => projection
                    .columns()
                    .map(|(column, _)| field(column.name.into(), column))
                    .collect(),
                _ => members
                    .iter()
                    .map(|member| field(member.name.replace('_', " "), &member.spec))
                    .collect(),
            };
            LineForm {
                table: projection.table,
                names_table: self.length > 1,
                fields,
            }
        };
        self.projections()
            .iter()
            .zip(self.members)
            .map(form)
            .collect()
    }

    /// Whether the tables that both have are read alike.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let columns = |projection: &Projection| {
            projection
                .columns()
                .map(|(column, is_required)| (column.index, column.kind, is_required))
        };
        let is_alike = |own: &Projection, theirs: &Projection| {
            own.table != theirs.table || columns(own).eq(columns(theirs))
        };
        self.projections().iter().all(|own| {
            other
                .projections()
                .iter()
                .all(|theirs| is_alike(own, theirs))
        })
    }
}
