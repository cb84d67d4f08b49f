//! Records of one `key: value` line for each cell.

use super::irregular::{Rejected, Verdict};
use super::{Parsed, Parser, Problem};
use crate::layers::input::catalog::Catalog;
use crate::layers::input::published::{Published, Quirk};
use crate::layers::input::record::Lookahead;
use crate::layers::input::settings::Delimiter;
use crate::layers::input::values::Value;
use crate::layers::input::{Table, names};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::sync::Arc;

/// A layout whose records are blocks.
#[derive(Clone, Copy)]
pub struct Blocks {
    table: &'static Table,
    name: &'static str,
    keys: &'static [&'static str],
}

impl Blocks {
    pub fn all(catalog: &Catalog) -> Vec<Self> {
        let of_layout = |table, layout: &'static Published| {
            layout.quirks.iter().find_map(|quirk| match quirk {
                Quirk::Blocks(keys) => Some(Self {
                    table,
                    name: layout.name,
                    keys,
                }),
                _ => None,
            })
        };
        let of_table = |table| {
            catalog
                .layouts(table)
                .iter()
                .filter_map(move |layout| of_layout(table, layout))
        };
        catalog.tables().flat_map(of_table).collect()
    }

    pub fn begin_with(self, line: &[u8]) -> bool {
        line.strip_prefix(self.keys[0].as_bytes())
            .is_some_and(|rest| rest.starts_with(b":"))
    }

    /// Other keys than the declared ones may stand in their groups, as `product/title` does.
    fn is_key(self, key: &[u8]) -> bool {
        key.split_once_str("/").is_some_and(|(group, name)| {
            let is_of_group =
                |known: &&str| known.split('/').next().map(str::as_bytes) == Some(group);
            self.keys.iter().any(is_of_group) && name.iter().all(u8::is_ascii_alphabetic)
        })
    }
}

impl Parser<'_> {
    /// Takes one block, which ends at an empty line after its last key, or where the next begins.
    pub(super) fn block(
        &mut self,
        blocks: Blocks,
        input: Lookahead,
        parsed: &mut Parsed,
    ) -> Verdict {
        let mut cells: Vec<Option<Cow<[u8]>>> = vec![None; blocks.keys.len()];
        let mut length = 0;
        let mut open_cell: Option<usize> = None;
        loop {
            let (line, line_length) = input.skip(length).line()?;
            let has_ended = line.is_empty() && cells.last().is_some_and(Option::is_some);
            if line_length == 0 || has_ended || length > 0 && blocks.begin_with(line) {
                break;
            }
            length += line_length;
            if let Some((key, value)) = line
                .split_once_str(b":")
                .filter(|(key, _)| blocks.is_key(key))
            {
                open_cell = blocks.keys.iter().position(|known| known.as_bytes() == key);
                if let Some(field) = open_cell {
                    cells[field] = Some(value.strip_prefix(b" ").unwrap_or(value).into());
                }
            } else if let Some(cell) = open_cell.and_then(|field| cells[field].as_mut()) {
                // A value may have a line break in it.
                cell.to_mut().extend(b"\n".iter().chain(line));
            }
        }
        parsed.hazards.cut_record = true;
        let taken = self.take_block(blocks, &cells, parsed);
        Ok(taken.map(|()| length).map_err(|problem| Rejected {
            problem,
            length,
            fit: 0,
        }))
    }

    fn take_block(
        &mut self,
        blocks: Blocks,
        cells: &[Option<Cow<[u8]>>],
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        if self
            .projections
            .iter()
            .all(|projection| projection.table != blocks.table)
        {
            let Blocks { table, name, .. } = blocks;
            let cause = format!(
                "this is the {} table, as {name}; the job reads another table",
                table.name
            );
            return Err(Problem::of_file(cause));
        }
        if let Some(field) = cells.iter().position(Option::is_none) {
            let key = blocks.keys[field];
            return Err(Problem::of_row(format!(
                "the block has no {key} line; the file may be cut short"
            )));
        }
        let schema = match self
            .block_schema
            .take()
            .filter(|schema| schema.names == blocks.keys)
        {
            Some(schema) => schema,
            None => {
                let schema = self
                    .rules
                    .naming()
                    .partial(&names::decoded(blocks.keys, None), false);
                Arc::new(schema.map_err(|cause| Problem::of_header(&cause))?)
            }
        };
        let value =
            |field: usize| Value::Written(cells[field].as_deref().unwrap_or_default().into());
        let taken = self
            .row_builder
            .take(&schema, &value, Delimiter::COMMA, false, parsed);
        self.block_schema = Some(schema);
        taken
    }
}
