//! What a job prints.

/// Stands in the place of the next step's records where a function prints lines of the answer.
pub struct Answer;

/// The order of an answer's lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The order of the last step's keys, in words.
    By(&'static str),
    /// None is promised, which spares a cluster the last sort.
    Any,
}

/// A column of the answer, and how `compare` treats it.
#[derive(Debug, Clone, Copy)]
pub struct Printed {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Key,
    Text,
    Integer,
    Float,
}

impl Printed {
    /// One of the columns on which rows are matched.
    pub const fn key(name: &'static str) -> Self {
        Self { name, role: Role::Key }
    }

    /// Compared byte for byte. An id is text: a neighbouring id is not nearly right.
    pub const fn text(name: &'static str) -> Self {
        Self { name, role: Role::Text }
    }

    /// A number to which only `--tolerance` applies.
    pub const fn integer(name: &'static str) -> Self {
        Self { name, role: Role::Integer }
    }

    /// A number to which `--relative` applies too.
    pub const fn float(name: &'static str) -> Self {
        Self { name, role: Role::Float }
    }
}
