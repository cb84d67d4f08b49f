//! All that a file is read by: the job's projections, the user's options, and the schemas that hold without a header.

use super::definition::Format;
use super::hints::Hints;
use super::naming::Naming;
use super::origin::Origin;
use super::published::Quirk;
use super::schema::{Schema, Supply};
use super::values::{Value, ValueReader};
use super::{DecimalMark, Delimiter, InputSettings, Projection, excerpt, names};
use crate::usage;
use anyhow::{Result, bail};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Rules<'a> {
    pub projections: &'a [Projection],
    pub settings: &'a InputSettings,
    /// For text that is UTF-8 whatever the file's encoding: Parquet's, an option's, a path's.
    pub for_unicode: InputSettings,
    /// For numbers that a program wrote, with a decimal point.
    pub for_numbers: InputSettings,
    pub hints: Hints,
    /// That of the tables. If any is a published one, it is [`Format::Published`].
    pub format: Format,
    /// Whether some table is not a published one.
    pub has_own_table: bool,
    /// Of the current file. The schemas below depend on it.
    pub origin: Origin,
    /// From `--columns`.
    pub given: Vec<Arc<Schema>>,
    pub defaults: Vec<Arc<Schema>>,
    /// Of published files without a header, each with its separator.
    unheaded: Vec<(Delimiter, Arc<Schema>)>,
}

impl<'a> Rules<'a> {
    pub fn new(
        projections: &'a [Projection],
        settings: &'a InputSettings,
        hints: Hints,
    ) -> Result<Self> {
        hints.check(projections)?;
        let formats: Vec<Format> = projections
            .iter()
            .map(|projection| hints.catalog.format(projection.table))
            .collect();
        let format = match formats[..] {
            [only] => only,
            _ if formats.contains(&Format::Lines) => {
                bail!("a job that reads lines can read no other table")
            }
            _ if formats.contains(&Format::Published) => Format::Published,
            _ => Format::Declared,
        };
        let for_unicode = InputSettings {
            encoding: None,
            ..settings.clone()
        };
        let mut rules = Self {
            projections,
            settings,
            for_numbers: InputSettings {
                decimal_mark: Some(DecimalMark::Point),
                ..for_unicode.clone()
            },
            for_unicode,
            hints,
            format,
            has_own_table: formats.iter().any(|&format| format != Format::Published),
            origin: Origin::default(),
            given: Vec::new(),
            defaults: Vec::new(),
            unheaded: Vec::new(),
        };
        rules.check_constants()?;
        rules.make_schemas()?;
        Ok(rules)
    }

    /// Turns to the file at `path`. Only now can a `--columns` list be seen to lack a column.
    pub fn locate(&mut self, path: &str) -> Result<()> {
        let origin = Origin::of(path);
        if origin != self.origin {
            self.origin = origin;
            self.make_schemas()?;
        }
        let is_lacking = |given: &&Arc<Schema>| {
            !given
                .main()
                .lacking(&self.projections[given.main().table])
                .is_empty()
        };
        match self
            .given
            .iter()
            .find(is_lacking)
            .and_then(|given| self.naming().complete(&given.names).err())
        {
            Some(cause) => Err(usage!("--columns {cause}")),
            None => Ok(()),
        }
    }

    pub fn naming(&self) -> Naming<'_> {
        Naming {
            projections: self.projections,
            hints: &self.hints,
            origin: &self.origin,
        }
    }

    fn check_constants(&self) -> Result<()> {
        for table in self.projections.iter().map(|projection| projection.table) {
            let reader = ValueReader {
                rules: self,
                table,
                delimiter: Delimiter::COMMA,
            };
            for column in self.hints.catalog.widest_columns(table) {
                let Some(value) = self.hints.constant(table, column) else {
                    continue;
                };
                if let Err(fault) = reader.read(column, &Value::unicode(value), &mut Vec::new()) {
                    return Err(usage!(
                        "--set {}: {} {fault}",
                        column.name,
                        excerpt(value.as_bytes())
                    ));
                }
            }
        }
        Ok(())
    }

    fn make_schemas(&mut self) -> Result<()> {
        let naming = self.naming();
        let mut given: Vec<Arc<Schema>> = Vec::new();
        for names in &self.settings.columns {
            let schema = naming
                .partial(names, false)
                .map_err(|cause| usage!("--columns {cause}"))?;
            if given.iter().any(|other| other.width() == schema.width()) {
                return Err(usage!(
                    "two --columns lists have the same length, so their rows cannot be told apart"
                ));
            }
            given.push(Arc::new(schema));
        }
        let has_defaults = |&table: &usize| match self.format {
            Format::Chosen { .. } => false,
            Format::Lines => true,
            Format::Published | Format::Declared => given.iter().all(|it| it.main().table != table),
        };
        let tables = (0..self.projections.len()).filter(has_defaults);
        let mut defaults: Vec<_> = tables
            .clone()
            .map(|table| naming.default_schema(table, false))
            .collect();
        let is_partitioned =
            |schema: &Schema| schema.width() < schema.main().supplies.len() && schema.width() > 0;
        defaults.extend(
            tables
                .map(|table| naming.default_schema(table, true))
                .filter(is_partitioned),
        );
        let unheaded = self.unheaded_schemas();
        self.given = given;
        self.defaults = defaults.into_iter().map(Arc::new).collect();
        self.unheaded = unheaded;
        Ok(())
    }

    fn unheaded_schemas(&self) -> Vec<(Delimiter, Arc<Schema>)> {
        let layouts = self
            .projections
            .iter()
            .flat_map(|projection| self.hints.catalog.feeding(projection.table));
        let schema = |quirk: &Quirk| match quirk {
            Quirk::Unheaded(delimiter, names) => {
                let schema = self.naming().complete(&names::decoded(names, None)).ok()?;
                Some((*delimiter, Arc::new(schema)))
            }
            _ => None,
        };
        layouts
            .flat_map(|layout| layout.quirks)
            .filter_map(schema)
            .collect()
    }

    /// The schemas that rows are expected to have, in order of precedence.
    pub fn expected<'s>(
        &'s self,
        header: Option<&'s Arc<Schema>>,
    ) -> impl Iterator<Item = &'s Arc<Schema>> {
        header.into_iter().chain(&self.given).chain(&self.defaults)
    }

    /// The schema that reads a record of `width` fields.
    pub fn find<'s>(
        &'s self,
        header: Option<&'s Arc<Schema>>,
        width: usize,
        delimiter: Delimiter,
    ) -> Option<&'s Arc<Schema>> {
        let unheaded = self
            .unheaded
            .iter()
            .filter(|(own, _)| *own == delimiter)
            .map(|(_, schema)| schema);
        self.expected(header)
            .chain(unheaded)
            .find(|schema| schema.width() == width)
    }

    /// The value of a column that no field holds.
    pub fn outside<'s>(&'s self, supply: &'s Supply) -> Value<'s> {
        let value = match supply {
            Supply::Constant(value) => Some(&value[..]),
            Supply::Folder(name) => self.origin.folder(name),
            Supply::FileName => self.origin.stem.as_deref(),
            Supply::Omitted => Some(""),
            _ => None,
        };
        value.map_or(Value::Missing, Value::unicode)
    }
}
