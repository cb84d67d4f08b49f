//! Which field holds which column: by a header, by `--columns`, or by default.

use super::cells::is_number;
use super::settings::InputSettings;
use super::table::{Needs, Table};
use super::tables;
use bstr::ByteSlice;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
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

    pub fn default_of(table: usize, needs: &Needs) -> Self {
        let names: Vec<String> = needs.table.columns.iter().map(|column| column.name.into()).collect();
        Self { table, fields: (0..names.len()).map(Some).collect(), names }
    }

    /// The layout of the table, among `needs`, that `names` describe best.
    ///
    /// The error ends a sentence about the names: "lacks the column ...".
    pub fn named(names: &[impl AsRef<[u8]>], needs: &[Needs]) -> Result<Self, String> {
        let scores = needs.iter().map(|needs| {
            let found = places(needs.table, names);
            let complete = needs.expected().all(|column| !found[column.index].is_empty());
            (known_names(needs.table, names), complete)
        });
        let table = scores.enumerate().max_by_key(|&(_, score)| score).map_or(0, |(table, _)| table);
        let (chosen, found) = (&needs[table], places(needs[table].table, names));
        let written: Vec<String> =
            names.iter().map(|name| name.as_ref().trim_ascii().to_str_lossy().into()).collect();
        let lacking: Vec<&str> = chosen
            .expected()
            .filter(|column| found[column.index].is_empty())
            .map(|column| column.name)
            .collect();
        if !lacking.is_empty() {
            let (plural, mut shown) =
                (if lacking.len() > 1 { "s" } else { "" }, written.join(", ").replace(char::is_control, " "));
            shown.truncate(shown.floor_char_boundary(600));
            let advice = advice(names, chosen.table, needs);
            return Err(format!("lacks the column{plural} {}; it has {shown}. {advice}", lacking.join(", ")));
        }
        if let Some((column, _)) = chosen.columns().find(|(column, _)| found[column.index].len() > 1) {
            return Err(format!(
                "has two columns named {}. Rename one, or name them with --columns",
                column.name
            ));
        }
        Ok(Self {
            table,
            names: written,
            fields: found.iter().map(|fields| fields.first().copied()).collect(),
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

/// For each column, the fields that name it best.
fn places(table: &Table, names: &[impl AsRef<[u8]>]) -> Vec<Vec<usize>> {
    let mut best = vec![(usize::MAX, Vec::new()); table.columns.len()];
    let qualifier =
        names.first().map(AsRef::as_ref).and_then(|first| Some(&first[..=first.find_byte(b'.')?]));
    let qualifier =
        qualifier.filter(|qualifier| names.iter().all(|name| name.as_ref().starts_with(qualifier)));
    for (field, name) in names.iter().enumerate() {
        // Hive puts the table's name before each column's.
        let unqualified = || table.column_named(name.as_ref().strip_prefix(qualifier?)?);
        let Some((column, rank)) = table.column_named(name.as_ref()).or_else(unqualified) else { continue };
        let (best_rank, fields) = &mut best[column.index];
        if rank < *best_rank {
            (*best_rank, *fields) = (rank, Vec::new());
        }
        if rank == *best_rank {
            fields.push(field);
        }
    }
    best.into_iter().map(|(_, fields)| fields).collect()
}

fn known_names(table: &Table, names: &[impl AsRef<[u8]>]) -> usize {
    places(table, names).iter().filter(|fields| !fields.is_empty()).count()
}

fn advice(names: &[impl AsRef<[u8]>], chosen: &Table, needs: &[Needs]) -> String {
    let likeliest = tables::ALL.iter().max_by_key(|table| known_names(table, names));
    match likeliest.filter(|table| known_names(table, names) > known_names(chosen, names)) {
        Some(table) => {
            let read: Vec<&str> = needs.iter().map(|needs| needs.table.name).collect();
            format!(
                "This looks like the {} table, but the table to read is {}",
                table.name,
                read.join(" or ")
            )
        }
        None => "If the columns have other names, give ours in their order with --columns".into(),
    }
}

/// Whether a record's cells are column names, of any table.
///
/// At the start of a file two known names are enough; further on, a row could hold two by chance.
pub fn is_header(cells: &[impl AsRef<[u8]>], needs: &[Needs], at_start: bool) -> bool {
    if cells.iter().any(|cell| is_number(cell.as_ref())) {
        return false;
    }
    let others = needs.iter().map(|needs| needs.table).filter(|table| !tables::ALL.contains(table));
    let tables = tables::ALL.iter().copied().chain(others);
    // Most cells are no column's name, and seeing that needs no tally.
    let may_be_name =
        |cell: &&[u8]| cell.contains(&b'.') || tables.clone().any(|table| table.column_named(cell).is_some());
    if cells.iter().map(AsRef::as_ref).filter(may_be_name).nth(1).is_none() {
        return false;
    }
    let known = tables.map(|table| known_names(table, cells)).max().unwrap_or(0);
    known >= 2 && (at_start || known * 2 >= cells.len() || Layout::named(cells, needs).is_ok())
}

/// The layouts that hold without a header.
#[derive(Debug)]
pub struct Layouts {
    /// From `--columns`. They outrank a header of their width.
    pub given: Vec<Arc<Layout>>,
    pub defaults: Vec<Arc<Layout>>,
}

impl Layouts {
    pub fn new(needs: &[Needs], settings: &InputSettings) -> anyhow::Result<Self> {
        let given = settings.columns.iter().map(|names| {
            Layout::named(names, needs).map(Arc::new).map_err(|cause| crate::usage!("--columns {cause}"))
        });
        let given: Vec<_> = given.collect::<Result<_, _>>()?;
        if given
            .iter()
            .enumerate()
            .any(|(at, one)| given[..at].iter().any(|other| other.width() == one.width()))
        {
            return Err(crate::usage!(
                "two --columns lists have the same length, so their rows cannot be told apart"
            ));
        }
        let defaults =
            needs.iter().enumerate().map(|(table, needs)| Arc::new(Layout::default_of(table, needs)));
        let defaults =
            defaults.filter(|default| given.iter().all(|given| given.table != default.table)).collect();
        Ok(Self { given, defaults })
    }

    /// The layout that reads a row of `width` fields.
    pub fn find<'a>(&'a self, header: Option<&'a Arc<Layout>>, width: usize) -> Option<&'a Arc<Layout>> {
        self.all(header).find(|layout| layout.width() == width)
    }

    pub fn all<'a>(&'a self, header: Option<&'a Arc<Layout>>) -> impl Iterator<Item = &'a Arc<Layout>> {
        self.given.iter().chain(header).chain(&self.defaults)
    }
}
