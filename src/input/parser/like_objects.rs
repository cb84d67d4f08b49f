//! The fast path of JSON Lines: a run of objects with templates that were met before.

use super::objects::Form;
use super::regular::Run;
use super::{Parsed, Parser};
use crate::layers::input::batch::{Batch, Cells, Span};
use crate::layers::input::json_template::Scanned;
use crate::layers::input::schema::{Schema, Supply};
use crate::layers::input::values::is_null_word;
use crate::layers::input::{ColumnSpec, Delimiter, Kind, cells, digits};
use std::ops::Range;

/// The field of each needed column.
pub type PlainFields = Vec<(&'static ColumnSpec, usize)>;

impl Parser<'_> {
    /// Takes the leading lines of `bytes[range]` that fit a template and are well formed.
    pub(super) fn like_objects(
        &mut self,
        bytes: &[u8],
        range: Range<usize>,
        parsed: &mut Parsed,
    ) -> Run {
        let objects = &mut self.objects;
        let window = &bytes[range.clone()];
        objects.stops.scan(window);
        let lines = Scanned {
            bytes: window,
            stops: &objects.stops,
        };
        let members = &mut objects.members;
        let mut at = 0;
        loop {
            let mut forms = objects.recent.iter().enumerate();
            let fitted = forms.find_map(|(rank, form)| {
                Some((rank, form.template.fit(lines, at, &mut members.values)?))
            });
            let Some((rank, next)) = fitted else { break };
            let Form {
                schema,
                plain_fields,
                ..
            } = &*objects.recent[rank];
            let object = Object {
                bytes,
                base: range.start,
                values: &members.values,
            };
            let batch = &mut parsed.batches[schema.main().table];
            if plain_fields
                .as_ref()
                .is_some_and(|fields| object.push_plain_row(fields, batch))
            {
                parsed.meet(schema);
            } else {
                let value = |field| members.value(window, field, self.settings.encoding);
                if self
                    .row_builder
                    .take(schema, &value, Delimiter::COMMA, false, parsed)
                    .is_err()
                {
                    break;
                }
            }
            if rank > 0 {
                objects.recent.swap(rank, rank - 1);
            }
            parsed.lines += 1;
            at = next;
        }
        Run {
            length: at,
            interrupted: memchr::memchr2(b'\n', b'\r', &window[at..]).is_some(),
        }
    }

    /// `None` unless an object is one row, with each needed cell in a field of its own.
    pub(super) fn plain_fields(&self, schema: &Schema) -> Option<PlainFields> {
        let [target] = &schema.targets[..] else {
            return None;
        };
        let projection = &self.projections[target.table];
        if projection.skimmed || !schema.rivals.is_empty() || !self.rules.hints.nulls.is_empty() {
            return None;
        }
        let with_field = |(column, _)| match *target.supply(column) {
            Supply::Field(field) => Some((column, field)),
            _ => None,
        };
        projection.columns().map(with_field).collect()
    }
}

struct Object<'a> {
    bytes: &'a [u8],
    /// Where in `bytes` the values count from.
    base: usize,
    values: &'a [Range<usize>],
}

impl Object<'_> {
    /// Adds its row if every cell has its commonest form, and says whether it did.
    #[inline]
    fn push_plain_row(&self, fields: &PlainFields, batch: &mut Batch) -> bool {
        let is_plain = fields.iter().all(|&(column, field)| {
            self.push_plain_cell(
                column.kind,
                &self.values[field],
                &mut batch.columns[column.index],
            )
            .is_some()
        });
        if is_plain {
            batch.length += 1;
        } else {
            batch.keep_first(batch.length);
        }
        is_plain
    }

    #[inline(always)]
    fn push_plain_cell(&self, kind: Kind, value: &Range<usize>, out: &mut Cells) -> Option<()> {
        let start = self.base + value.start;
        let length = value.len();
        let whole = || digits::whole(self.bytes, start, length);
        match (kind, length) {
            (Kind::Integer | Kind::Count, _) | (Kind::Time, 9 | 10) => out.wholes.push(whole()?),
            (Kind::Time, 13) => out.wholes.push(whole()? / 1000),
            (Kind::Decimal | Kind::Money, _) => out
                .decimals
                .push(digits::decimal(self.bytes, start, length)?),
            (Kind::Key | Kind::Name | Kind::Text, _) => {
                let [b'"', text @ .., b'"'] = &self.bytes[start..start + length] else {
                    return None;
                };
                let is_trimmed =
                    kind == Kind::Text || *text.first()? != b' ' && *text.last()? != b' ';
                let has_escape = text.iter().fold(false, |has, &byte| has | (byte == b'\\'));
                if !is_trimmed || has_escape || !cells::is_plain(text) || is_null_word(text) {
                    return None;
                }
                out.spans.push(Span {
                    start: start as u32 + 1,
                    length: text.len() as u32,
                });
            }
            (Kind::Time | Kind::Date | Kind::Label, _) => return None,
        }
        Some(())
    }
}
