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

/// A column of the answer, and how `compare` and `show` treat it.
///
/// ```
/// # use millrace::api::Printed;
/// const PRINTS: &[Printed] = &[
///     Printed::key("year").numeric().heading(),
///     Printed::key("shop").heading(),
///     Printed::key("customer"),
///     Printed::text("items").list(),
/// ];
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Printed {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    pub(crate) content: Content,
    pub(crate) is_heading: bool,
}

/// How `compare` treats a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Key,
    Text,
    Integer,
    Float,
}

/// What `show` finds in a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Number,
    List,
}

impl Printed {
    const fn new(name: &'static str, role: Role, content: Content) -> Self {
        Self {
            name,
            role,
            content,
            is_heading: false,
        }
    }

    /// One of the columns on which rows are matched.
    pub const fn key(name: &'static str) -> Self {
        Self::new(name, Role::Key, Content::Text)
    }

    /// Compared byte for byte. An id is text: a neighbouring id is not nearly right.
    pub const fn text(name: &'static str) -> Self {
        Self::new(name, Role::Text, Content::Text)
    }

    /// A number to which only `--tolerance` applies.
    pub const fn integer(name: &'static str) -> Self {
        Self::new(name, Role::Integer, Content::Number)
    }

    /// A number to which `--relative` applies too.
    pub const fn float(name: &'static str) -> Self {
        Self::new(name, Role::Float, Content::Number)
    }

    /// For a key or an id that is a number, such as a year. `show` writes it as one; `compare` still goes by its bytes.
    pub const fn numeric(self) -> Self {
        Self {
            content: Content::Number,
            ..self
        }
    }

    /// For a key or a text that is printed with [`List`](super::List). `show` takes it apart into its items.
    pub const fn list(self) -> Self {
        Self {
            content: Content::List,
            ..self
        }
    }

    /// `show --as grouped` writes a line for each value of the columns so marked. With none, that is the first key.
    pub const fn heading(self) -> Self {
        Self {
            is_heading: true,
            ..self
        }
    }
}
