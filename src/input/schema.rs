//! How the fields of a record become rows.

use super::{ColumnSpec, Projection};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schema {
    /// The fields' names, as written.
    pub names: Vec<String>,
    /// The rows that a record makes. There is always one, and the first is the main one.
    pub targets: Vec<Target>,
    /// The published layout that it is, if any.
    pub layout: Option<String>,
    /// Whether the names are the keys of a JSON object, any of which a row may leave out.
    pub is_keyed: bool,
    pub is_unquoted: bool,
    pub has_returns_in_text: bool,
    /// Whether other files like this one hold other rows, so that a zip may have many.
    pub is_one_of_many: bool,
    /// The fields that could hold what is taken from the file's name. They must have no text.
    pub rivals: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Target {
    /// Which of the job's tables it is a row of.
    pub table: usize,
    /// One for each of the table's columns.
    pub supplies: Vec<Supply>,
}

/// Where a column's cell comes from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Supply {
    Absent,
    Field(usize),
    /// One of the two numbers in a field.
    Pair {
        field: usize,
        item: usize,
    },
    /// Each item in the field makes a row.
    List(usize),
    /// Each of these fields that is 1 makes a row, with the field's name.
    Flags(Vec<usize>),
    Constant(String),
    /// The value of the `name=value` folder with this name.
    Folder(String),
    FileName,
    /// A text that the layout leaves out when it is empty.
    Omitted,
}

impl Supply {
    pub fn fields(&self) -> &[usize] {
        match self {
            Self::Field(field) | Self::Pair { field, .. } | Self::List(field) => {
                std::slice::from_ref(field)
            }
            Self::Flags(fields) => fields,
            _ => &[],
        }
    }

    pub fn makes_many_rows(&self) -> bool {
        matches!(self, Self::List(_) | Self::Flags(_))
    }
}

impl Target {
    pub fn supply(&self, column: &ColumnSpec) -> &Supply {
        &self.supplies[column.index]
    }

    /// The columns that the job expects, and that nothing supplies.
    pub fn lacking(&self, projection: &Projection) -> Vec<&'static ColumnSpec> {
        projection
            .expected()
            .filter(|column| *self.supply(column) == Supply::Absent)
            .collect()
    }

    /// How many columns come from the record.
    pub fn named_columns(&self) -> usize {
        self.supplies
            .iter()
            .filter(|supply| !supply.fields().is_empty())
            .count()
    }
}

impl Schema {
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn main(&self) -> &Target {
        &self.targets[0]
    }

    pub fn feeds(&self, table: usize) -> bool {
        self.targets.iter().any(|target| target.table == table)
    }

    /// The fields that supply no column.
    pub fn unused_fields(&self) -> impl Iterator<Item = usize> {
        let supplies = || self.targets.iter().flat_map(|target| &target.supplies);
        (0..self.width())
            .filter(move |field| supplies().all(|supply| !supply.fields().contains(field)))
    }

    /// Whether reading by `other` takes every column that this one supplies from the same place.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let same_supply =
            |(mine, theirs): (&Supply, &Supply)| *mine == Supply::Absent || mine == theirs;
        let same_target = |(mine, theirs): (&Target, &Target)| {
            mine.table == theirs.table
                && mine.supplies.iter().zip(&theirs.supplies).all(same_supply)
        };
        self.width() == other.width()
            && self.targets.len() == other.targets.len()
            && self.targets.iter().zip(&other.targets).all(same_target)
    }
}
