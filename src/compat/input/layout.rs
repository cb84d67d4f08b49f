//! Which field of a header holds which column, for programs that cut records themselves.

use crate::layers::input::hints::Hints;
use crate::layers::input::naming::Naming;
use crate::layers::input::origin::Origin;
use crate::layers::input::schema::Supply;
use crate::layers::input::{Projection, names};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout {
    /// Which of the job's tables this is.
    pub table: usize,
    /// The fields' names, as written.
    pub names: Vec<String>,
    /// For each of the table's columns, the field that holds it.
    pub fields: Vec<Option<usize>>,
}

impl Layout {
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn default_of(table: usize, needs: &Projection) -> Self {
        let names: Vec<String> = needs
            .table
            .columns
            .iter()
            .map(|column| column.name.into())
            .collect();
        Self {
            table,
            fields: (0..names.len()).map(Some).collect(),
            names,
        }
    }

    /// The layout of the table, among `needs`, that `names` describe best.
    ///
    /// The error ends a sentence about the names: "lacks the column ...".
    pub fn named(names: &[impl AsRef<[u8]>], needs: &[Projection]) -> Result<Self, String> {
        let hints = Hints {
            catalog: super::built_in_catalog(),
            ..Hints::default()
        };
        let naming = Naming {
            projections: needs,
            hints: &hints,
            origin: &Origin::default(),
        };
        let schema = naming.complete(&names::decoded(names, None))?;
        let field = |supply: &Supply| match *supply {
            Supply::Field(field) | Supply::List(field) => Some(field),
            _ => None,
        };
        let fields = schema.main().supplies.iter().map(field).collect();
        Ok(Self {
            table: schema.main().table,
            fields,
            names: schema.names,
        })
    }

    /// Whether reading by `other` puts every column that this layout names in the same place.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let same = |(mine, theirs): (&Option<usize>, _)| mine.is_none() || mine == theirs;
        self.table == other.table
            && self.width() == other.width()
            && self.fields.iter().zip(&other.fields).all(same)
    }
}
