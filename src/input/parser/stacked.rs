//! A header of three lines, over several rows' worth of fields side by side.

use super::irregular::Contents;
use super::{Context, Parser};
use crate::layers::input::dialect::Dialect;
use crate::layers::input::names::{self, is_same};
use crate::layers::input::naming::Naming;
use crate::layers::input::published::Quirk;
use crate::layers::input::record::{Lookahead, NeedMore};
use crate::layers::input::schema::{Schema, Supply};
use crate::layers::input::{ColumnSpec, cells, hints::Assignment};

pub const LINES: u64 = 3;

/// The schema or what it lacks, and the length of the three lines.
type Stacked = (Result<Schema, String>, usize);

impl Parser<'_> {
    /// Reads such a header if `first`, the record of `length` bytes that `input` starts with, begins one.
    pub(super) fn stacked_header(
        &mut self,
        input: Lookahead,
        first: &Contents,
        mut length: usize,
        dialect: Dialect,
        context: &Context,
    ) -> Result<Option<Stacked>, NeedMore> {
        let label = cells::trimmed(&first[0]);
        let layouts = self
            .projections
            .iter()
            .flat_map(|projection| self.rules.hints.catalog.layouts(projection.table));
        let declared =
            layouts.flat_map(|layout| layout.quirks.iter().map(move |quirk| (layout, quirk)));
        let mut stacks = declared.filter_map(|(layout, quirk)| match quirk {
            Quirk::SideBySide {
                names_row,
                values_row,
                column,
            } => Some((layout.name, [*names_row, *values_row], column)),
            _ => None,
        });
        // Older files leave both labels out.
        let is_labelled = |labels: &[&str; 2]| {
            labels
                .iter()
                .any(|it| it.as_bytes().eq_ignore_ascii_case(label))
                || label.is_empty() && !context.under_way
        };
        let Some((layout, labels, column)) = stacks.find(|(_, labels, _)| is_labelled(labels))
        else {
            return Ok(None);
        };
        let mut lines = vec![names::decoded(first, self.settings.encoding)];
        for _ in 1..LINES {
            let (mut line, mut line_length) = input.skip(length).line()?;
            // Python on Windows can leave an empty line after each.
            if line.trim_ascii().is_empty() {
                length += line_length;
                (line, line_length) = input.skip(length).line()?;
            }
            let line = Lookahead::whole(line);
            if line.split_as(dialect, &mut self.fields)?.is_err() {
                return Ok(None);
            }
            lines.push(names::decoded(
                &self.contents(line, dialect),
                self.settings.encoding,
            ));
            length += line_length;
        }
        let [one, other, shared] = &lines[..] else {
            return Ok(None);
        };
        let naming = self.rules.naming();
        let known = |line: &[String]| {
            self.projections
                .iter()
                .map(|projection| naming.known_names(line, projection.table))
                .max()
                .unwrap_or(0)
        };
        let (names, values) = if known(&other[1..]) > known(&one[1..]) {
            (other, one)
        } else {
            (one, other)
        };
        let has_label = |line: &[String], label| line[0].is_empty() || is_same(&line[0], label);
        let is_stacked = names.len() == values.len()
            && known(&names[1..]) > 0
            && has_label(names, labels[0])
            && has_label(values, labels[1])
            && (1..names.len())
                .all(|field| !values[field].is_empty() || known(&names[field..=field]) == 0)
            && shared[0].starts_with(char::is_alphabetic)
            && shared[1..].iter().all(String::is_empty);
        let names = [&shared[..1], &names[1..]].concat();
        let schema = || {
            Ok(Schema {
                layout: Some(layout.into()),
                ..side_by_side(&names, values, column, naming)?
            })
        };
        Ok(is_stacked.then(|| (schema(), length)))
    }
}

/// One target for each distinct value, made of the first field and of those under that value.
fn side_by_side(
    names: &[String],
    values: &[String],
    column: &ColumnSpec,
    naming: Naming,
) -> Result<Schema, String> {
    let mut schema = Schema {
        names: names.to_vec(),
        is_one_of_many: true,
        ..Schema::default()
    };
    let is_first =
        |&field: &usize| !values[field].is_empty() && !values[1..field].contains(&values[field]);
    for value in (1..values.len())
        .filter(is_first)
        .map(|field| &values[field])
    {
        let fields: Vec<usize> = (0..names.len())
            .filter(|&field| field == 0 || values[field] == *value)
            .collect();
        let mut hints = naming.hints.clone();
        hints.constants.push(Assignment {
            column: column.name.into(),
            text: value.clone(),
        });
        let own_names: Vec<String> = fields.iter().map(|&field| names[field].clone()).collect();
        let mut target = Naming {
            hints: &hints,
            ..naming
        }
        .complete(&own_names)?
        .targets
        .remove(0);
        for supply in &mut target.supplies {
            if let Supply::Field(field) = supply {
                *field = fields[*field];
            }
        }
        schema.targets.push(target);
    }
    Ok(schema)
}
