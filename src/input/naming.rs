//! From the names of a record's fields to its schema.

use super::definition::Format;
use super::hints::Hints;
use super::lacking;
use super::names::{self, Names};
use super::origin::Origin;
use super::published::{Holder, Published, Quirk};
use super::schema::{Schema, Supply, Target};
use super::{ColumnSpec, Projection, Table};

/// All that decides what a name means.
#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub projections: &'a [Projection],
    pub hints: &'a Hints,
    pub origin: &'a Origin,
}

/// A header, read as one table's.
struct Candidate<'a> {
    naming: Naming<'a>,
    names: Names<'a>,
    table: &'static Table,
    /// The table's layouts that the header is of.
    layouts: Vec<&'static Published>,
    own_fields: Vec<Vec<usize>>,
    /// Whether the names are the keys of a JSON object.
    is_keyed: bool,
}

impl<'a> Naming<'a> {
    /// The schema of the tables that `names` describe best.
    ///
    /// The error ends a sentence about the names: "lacks the column ...".
    pub fn complete(self, names: &[String]) -> Result<Schema, String> {
        let schema = self.partial(names, false)?;
        match schema
            .main()
            .lacking(&self.projections[schema.main().table])[..]
        {
            [] => Ok(schema),
            ref columns => Err(lacking::complaint(&schema, columns, self)),
        }
    }

    /// The same, even if it lacks columns that the job expects. `is_keyed` is for the keys of a JSON object.
    pub fn partial(self, names: &[String], is_keyed: bool) -> Result<Schema, String> {
        let candidates: Vec<_> = self
            .projections
            .iter()
            .map(|projection| self.candidate(names, projection.table, is_keyed))
            .collect();
        let targets: Vec<_> = candidates
            .iter()
            .enumerate()
            .map(|(at, it)| it.target(at))
            .collect();
        let is_complete =
            |table: usize| targets[table].lacking(&self.projections[table]).is_empty();
        let score = |&table: &usize| {
            let own = candidates[table]
                .own_fields
                .iter()
                .filter(|fields| !fields.is_empty());
            (
                targets[table].named_columns(),
                is_complete(table),
                own.count(),
            )
        };
        let best = (0..targets.len())
            .max_by_key(score)
            .ok_or("names no table")?;
        let mut chosen = vec![best];
        for other in (0..targets.len()).filter(|&other| is_complete(best) && is_complete(other)) {
            if self
                .hints
                .catalog
                .also_feeds(candidates[best].table, candidates[other].table)
            {
                chosen.insert(0, other);
            } else if self
                .hints
                .catalog
                .also_feeds(candidates[other].table, candidates[best].table)
            {
                chosen.push(other);
            }
        }
        let mut schema = Schema {
            names: names.to_vec(),
            is_keyed,
            ..Schema::default()
        };
        for &table in &chosen {
            candidates[table].check_repeats(&self.projections[table])?;
            schema.targets.push(targets[table].clone());
        }
        self.add_quirks(&mut schema, &candidates[chosen[0]]);
        Ok(schema)
    }

    /// The default columns of one of the tables. With `is_partitioned`, without those that come from elsewhere.
    pub fn default_schema(self, table: usize, is_partitioned: bool) -> Schema {
        let candidate = self.candidate(&[], self.projections[table].table, false);
        let mut names = Vec::new();
        let mut supply = |column: &ColumnSpec| {
            candidate
                .outside(column)
                .filter(|_| is_partitioned)
                .unwrap_or_else(|| {
                    names.push(column.name.into());
                    candidate.field(column, names.len() - 1)
                })
        };
        let supplies = candidate.table.columns.iter().map(&mut supply).collect();
        let is_one_of_many = self.hints.catalog.format(candidate.table) == Format::Lines;
        Schema {
            names,
            targets: vec![Target { table, supplies }],
            is_one_of_many,
            ..Schema::default()
        }
    }

    /// How many of a table's columns the names supply.
    pub fn known_names(self, names: &[String], table: &'static Table) -> usize {
        self.candidate(names, table, false)
            .target(0)
            .named_columns()
    }

    /// Whether these are column names, of any published table.
    ///
    /// At the start of a file two known names are enough; further on, a row could hold two by chance.
    pub fn is_header(self, names: &[String], at_start: bool) -> bool {
        let catalog = &self.hints.catalog;
        let tables = catalog.tables().chain(
            self.projections
                .iter()
                .map(|projection| projection.table)
                .filter(|it| !catalog.has(it)),
        );
        let published = tables.filter(|table| catalog.format(table) == Format::Published);
        let known = published.map(|table| self.known_names(names, table));
        let known = known.max().unwrap_or(0);
        known >= 2 && (at_start || known * 2 >= names.len() || self.complete(names).is_ok())
    }

    fn candidate<'n>(
        self,
        names: &'n [String],
        table: &'static Table,
        is_keyed: bool,
    ) -> Candidate<'n>
    where
        'a: 'n,
    {
        let names = Names::new(names);
        let is_known = |layout: &&Published| layout.known_by.iter().all(|name| names.has(name));
        let layouts = self
            .hints
            .catalog
            .layouts(table)
            .iter()
            .filter(is_known)
            .collect();
        let own_fields = match self.hints.catalog.format(table) {
            Format::Chosen { .. } => table
                .columns
                .iter()
                .map(|it| names.chosen_by(it.name, is_keyed))
                .collect(),
            _ => names.own_fields(table),
        };
        Candidate {
            naming: self,
            names,
            table,
            layouts,
            own_fields,
            is_keyed,
        }
    }

    fn add_quirks(self, schema: &mut Schema, main: &Candidate) {
        let is_known =
            |layout: &&Published| layout.known_by.iter().all(|name| main.names.has(name));
        let takes_name = schema.main().supplies.contains(&Supply::FileName);
        for layout in self
            .hints
            .catalog
            .feeding(main.table)
            .into_iter()
            .filter(is_known)
        {
            for quirk in layout.quirks {
                schema.is_unquoted |= matches!(quirk, Quirk::NoQuoting);
                schema.has_returns_in_text |= matches!(quirk, Quirk::ReturnsInText);
                schema.is_one_of_many |= matches!(quirk, Quirk::OneOfMany);
            }
            let is_stacked = layout
                .quirks
                .iter()
                .any(|quirk| matches!(quirk, Quirk::SideBySide { .. }));
            let needs_name = layout
                .columns
                .iter()
                .any(|(_, holder)| matches!(holder, Holder::FileName { .. }));
            if schema.layout.is_none() && !is_stacked && needs_name == takes_name {
                schema.layout = Some(layout.name.into());
            }
        }
        if takes_name {
            schema.rivals = schema.unused_fields().collect();
        }
        let is_in_folder = schema
            .main()
            .supplies
            .iter()
            .any(|supply| matches!(supply, Supply::Folder(_)));
        schema.is_one_of_many |= takes_name || is_in_folder;
    }
}

impl Candidate<'_> {
    fn target(&self, table: usize) -> Target {
        let supply = |column: &ColumnSpec| {
            let named = self
                .fields(column)
                .first()
                .map(|&field| self.field(column, field));
            named
                .or_else(|| self.outside(column))
                .or_else(|| self.derived(column))
                .or_else(|| self.file_name(column))
                .or_else(|| (self.is_keyed && self.omits(column)).then_some(Supply::Omitted))
                .unwrap_or(Supply::Absent)
        };
        Target {
            table,
            supplies: self.table.columns.iter().map(supply).collect(),
        }
    }

    /// The fields with the best name for a column: the user's, then its own, then a layout's.
    fn fields(&self, column: &ColumnSpec) -> Vec<usize> {
        let renamed = self
            .naming
            .hints
            .other_names(self.table, column)
            .into_iter()
            .map(|name| self.names.called(name));
        let is_disowned =
            holders(&self.layouts, column).any(|holder| matches!(holder, Holder::Nothing));
        let own = (!is_disowned).then(|| self.own_fields[column.index].clone());
        let published =
            holders(self.naming.hints.catalog.layouts(self.table), column).filter_map(|holder| {
                match holder {
                    Holder::Named(name) => Some(self.names.called(name)),
                    _ => None,
                }
            });
        renamed
            .chain(own)
            .chain(published)
            .find(|fields| !fields.is_empty())
            .unwrap_or_default()
    }

    fn field(&self, column: &ColumnSpec, field: usize) -> Supply {
        let is_list =
            |quirk: &Quirk| matches!(quirk, Quirk::Lists(listed) if listed.index == column.index);
        if self.naming.hints.catalog.quirks(self.table).any(is_list) {
            Supply::List(field)
        } else {
            Supply::Field(field)
        }
    }

    /// From a folder's name, or from `--set`.
    fn outside(&self, column: &ColumnSpec) -> Option<Supply> {
        let Naming { hints, origin, .. } = self.naming;
        let holds_column = |name: &&String| {
            hints
                .catalog
                .column_named(self.table, name.as_bytes())
                .is_some_and(|it| it.name == column.name)
                || hints
                    .other_names(self.table, column)
                    .iter()
                    .any(|other| names::is_same(other, name))
        };
        let folder = origin
            .folders
            .iter()
            .map(|(name, _)| name)
            .find(holds_column);
        let constant = || {
            hints
                .constant(self.table, column)
                .map(|value| Supply::Constant(value.into()))
        };
        folder
            .map(|name| Supply::Folder(name.clone()))
            .or_else(constant)
    }

    fn derived(&self, column: &ColumnSpec) -> Option<Supply> {
        let first = |name: &str| self.names.called(name).first().copied();
        let pair = |holder: &Holder| match holder {
            Holder::FirstOf(name) => Some(Supply::Pair {
                field: first(name)?,
                item: 0,
            }),
            Holder::SecondOf(name) => Some(Supply::Pair {
                field: first(name)?,
                item: 1,
            }),
            _ => None,
        };
        let of_this_layout = holders(&self.layouts, column).find_map(|holder| match holder {
            Holder::NamedHere(name) => Some(self.field(column, first(name)?)),
            Holder::Flags(names) => names
                .iter()
                .map(|name| first(name))
                .collect::<Option<_>>()
                .map(Supply::Flags),
            other => pair(other),
        });
        // A pair shows in its cells whether it is one, so it is worth a try where the job would otherwise stop.
        let mut projection = self
            .naming
            .projections
            .iter()
            .filter(|projection| projection.table == self.table);
        let is_expected =
            projection.any(|projection| projection.expected().any(|it| it.index == column.index));
        of_this_layout.or_else(|| {
            holders(self.naming.hints.catalog.layouts(self.table), column)
                .find_map(pair)
                .filter(|_| is_expected)
        })
    }

    fn file_name(&self, column: &ColumnSpec) -> Option<Supply> {
        let applies = |holder: &Holder| matches!(holder, Holder::FileName { unless } if !unless.iter().any(|name| self.names.has(name)));
        let has_name = self.naming.origin.stem.is_some();
        (has_name && holders(&self.layouts, column).any(applies)).then_some(Supply::FileName)
    }

    fn omits(&self, column: &ColumnSpec) -> bool {
        self.layouts.iter().flat_map(|layout| layout.quirks).any(
            |quirk| matches!(quirk, Quirk::OmitsEmpty(texts) if texts.iter().any(|it| it.index == column.index)),
        )
    }

    fn check_repeats(&self, projection: &Projection) -> Result<(), String> {
        let repeated = projection
            .columns()
            .find(|(column, _)| self.fields(column).len() > 1);
        let Some((column, _)) = repeated else {
            return Ok(());
        };
        let way_out = self
            .stacked_advice()
            .unwrap_or("Rename one, or name them with --columns".into());
        Err(format!("has two columns named {}. {way_out}", column.name))
    }

    /// Names repeat in the first line of a stacked header, which is read by itself only if the others are damaged.
    fn stacked_advice(&self) -> Option<String> {
        self.layouts.iter().find_map(|layout| {
            layout.quirks.iter().find_map(|quirk| match quirk {
                Quirk::SideBySide { names_row, values_row, .. } if self.names.has(names_row) => Some(format!(
                    "If it is from {}, its three header lines are damaged or reordered: they must be whole, \
                     with {names_row}, {values_row} and the rows' label in the first column",
                    layout.name
                )),
                _ => None,
            })
        })
    }
}

/// Where each of the layouts keeps a column.
fn holders(
    layouts: &[impl std::borrow::Borrow<Published>],
    column: &ColumnSpec,
) -> impl Iterator<Item = &'static Holder> {
    let index = column.index;
    let columns = layouts.iter().flat_map(|layout| layout.borrow().columns);
    columns
        .filter(move |(own, _)| own.index == index)
        .map(|(_, holder)| holder)
}
