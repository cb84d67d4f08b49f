//! The fields of one record, of any format, as rows in their batches.

use super::{Parsed, Problem, excerpt};
use crate::layers::input::cells::{self, trimmed};
use crate::layers::input::numbers::{self, Fault, Notation};
use crate::layers::input::rules::Rules;
use crate::layers::input::schema::{Schema, Supply, Target};
use crate::layers::input::values::{Value, ValueReader, is_null_word};
use crate::layers::input::{Cell, ColumnSpec, Delimiter, Kind, encoding, lacking, lists};
use std::sync::Arc;

/// The value of each field, by its number.
pub type Fields<'f, 'a> = &'f dyn Fn(usize) -> Value<'a>;

pub struct RowBuilder<'r> {
    rules: &'r Rules<'r>,
    /// Of the batches before the current record.
    lengths: Vec<usize>,
    scratch: Vec<u8>,
}

/// A record, read as a row of one table.
struct Record<'f, 'a> {
    schema: &'f Schema,
    target: &'f Target,
    fields: Fields<'f, 'a>,
    reader: ValueReader<'f>,
}

impl<'r> RowBuilder<'r> {
    pub fn new(rules: &'r Rules<'r>) -> Self {
        Self {
            rules,
            lengths: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Adds all of a record's rows, or none. A doubtful record must be well formed in unneeded columns too.
    pub fn take(
        &mut self,
        schema: &Arc<Schema>,
        fields: Fields,
        delimiter: Delimiter,
        is_doubtful: bool,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        self.check_rivals(schema, fields)?;
        self.lengths.clear();
        self.lengths
            .extend(parsed.batches.iter().map(|batch| batch.length));
        let counts_before = parsed.counts;
        let ambiguities_before = parsed.ambiguities;
        let outcome = schema.targets.iter().try_for_each(|target| {
            let record = Record::new(self.rules, schema, target, fields, delimiter);
            if is_doubtful && let Some(problem) = record.misfits().next() {
                return Err(problem);
            }
            self.push_rows(&record, parsed)
        });
        if outcome.is_ok() {
            parsed.meet(schema);
        } else {
            for (batch, &length) in parsed.batches.iter_mut().zip(&self.lengths) {
                batch.keep_first(length);
            }
            parsed.counts = counts_before;
            parsed.ambiguities = ambiguities_before;
        }
        outcome
    }

    /// How many of a record's numbers and dates cannot be read as `schema` has them, and how many it has.
    pub fn misfit(&self, schema: &Schema, fields: Fields, delimiter: Delimiter) -> (usize, usize) {
        let record = Record::new(self.rules, schema, schema.main(), fields, delimiter);
        (record.misfits().count(), record.typed_fields().count())
    }

    fn check_rivals(&self, schema: &Schema, fields: Fields) -> Result<(), Problem> {
        let has_text = |&field: &usize| is_text(fields(field).bytes());
        let Some(field) = schema.rivals.iter().copied().find(has_text) else {
            return Ok(());
        };
        let cause = lacking::rival(schema, field, self.rules.projections);
        Err(Problem::of_header(&format!(
            "{cause}. It holds {}",
            excerpt(fields(field).bytes())
        )))
    }

    fn push_rows(&mut self, record: &Record, parsed: &mut Parsed) -> Result<(), Problem> {
        let mut columns = self.rules.projections[record.target.table].columns();
        let Some((listed, _)) =
            columns.find(|(column, _)| record.target.supply(column).makes_many_rows())
        else {
            return self.push_row(record, Value::Missing, parsed);
        };
        let items = record.items(listed)?;
        if items.is_empty() && record.target == record.schema.main() {
            return self.push_row(record, Value::Missing, parsed);
        }
        for item in &items {
            parsed.ambiguities.comma_in_item |=
                item.contains(',') && record.is_headed_as_list(listed);
            self.push_row(record, Value::unicode(item), parsed)?;
        }
        Ok(())
    }

    /// `item` is the cell of the column that makes several rows, if there is one.
    fn push_row(
        &mut self,
        record: &Record,
        item: Value,
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        let projection = &self.rules.projections[record.target.table];
        let batch = &mut parsed.batches[record.target.table];
        let mut is_complete = true;
        for (column, is_required) in projection.columns() {
            let supply = record.target.supply(column);
            let value = match *supply {
                Supply::Field(field) => (record.fields)(field),
                Supply::Pair { field, item } => record.pair_item(field, item)?,
                Supply::List(_) | Supply::Flags(_) => item.clone(),
                Supply::Absent if record.schema.is_keyed && is_required => Value::Null,
                _ => self.rules.outside(supply),
            };
            let cell = record.reader.read(column, &value, &mut self.scratch);
            let cell = cell.map_err(|fault| record.problem(column, &value, fault))?;
            if let Cell::Text(text) = cell {
                let is_printed = column.kind != Kind::Text && !record.schema.is_keyed;
                parsed.hazards.printed_break |= is_printed && value.bytes().contains(&b'\n');
                parsed.ambiguities.null_word |= is_null_word(text);
            }
            is_complete &= !(is_required && cell == Cell::Missing);
            batch.push(column, cell);
        }
        batch.keep_first(batch.length + usize::from(is_complete && !projection.skimmed));
        parsed.counts.missing += u64::from(!is_complete && !projection.skimmed);
        Ok(())
    }
}

impl<'f, 'a> Record<'f, 'a> {
    fn new(
        rules: &'f Rules,
        schema: &'f Schema,
        target: &'f Target,
        fields: Fields<'f, 'a>,
        delimiter: Delimiter,
    ) -> Self {
        let reader = ValueReader {
            rules,
            table: rules.projections[target.table].table,
            delimiter,
        };
        Self {
            schema,
            target,
            fields,
            reader,
        }
    }

    fn typed_fields(&self) -> impl Iterator<Item = (&'static ColumnSpec, usize)> {
        self.reader
            .rules
            .hints
            .catalog
            .widest_columns(self.reader.table)
            .filter_map(|column| match *self.target.supply(column) {
                Supply::Field(field) if !column.kind.is_text() => Some((column, field)),
                _ => None,
            })
    }

    fn misfits(&self) -> impl Iterator<Item = Problem> {
        self.typed_fields().filter_map(|(column, field)| {
            let value = (self.fields)(field);
            let fault = self.reader.read(column, &value, &mut Vec::new()).err()?;
            Some(self.problem(column, &value, fault))
        })
    }

    fn problem(&self, column: &ColumnSpec, value: &Value, fault: Fault) -> Problem {
        match self.target.supply(column).fields() {
            [field, ..] => Problem::of_cell(self.schema, *field, value.bytes(), fault),
            [] => Problem::of_file(format!(
                "the {} {}, from its path, {fault}",
                column.name,
                excerpt(value.bytes())
            )),
        }
    }

    #[inline]
    fn pair_item(&self, field: usize, item: usize) -> Result<Value<'a>, Problem> {
        let pair = (self.fields)(field);
        let refuse = |fault| Problem::of_cell(self.schema, field, pair.bytes(), fault);
        Ok(match pair {
            _ if self.reader.is_null(pair.bytes()) => Value::Missing,
            Value::Nested(pair) => Value::Number(lists::pair_item(pair, item).map_err(refuse)?),
            _ => Value::Written(
                lists::pair_item(pair.bytes(), item)
                    .map_err(refuse)?
                    .to_vec()
                    .into(),
            ),
        })
    }

    fn items(&self, column: &ColumnSpec) -> Result<Vec<String>, Problem> {
        let supply = self.target.supply(column);
        let mut items = Vec::new();
        for &field in supply.fields() {
            let value = (self.fields)(field);
            let refuse = |fault| Problem::of_cell(self.schema, field, value.bytes(), fault);
            match (supply, &value) {
                (Supply::Flags(_), _) => match trimmed(value.bytes()) {
                    b"1" => items.push(self.schema.names[field].clone()),
                    b"0" => {}
                    _ => return Err(refuse("is neither 0 nor 1")),
                },
                (_, Value::Faulty(_, fault)) => return Err(refuse(fault)),
                (_, Value::Nested([b'{', ..])) => return Err(refuse("is an object, not a list")),
                (_, Value::Nested(list)) => {
                    items = lists::of_literal(&String::from_utf8_lossy(list)).map_err(refuse)?
                }
                _ => {
                    let given = self
                        .reader
                        .rules
                        .settings
                        .encoding
                        .filter(|_| matches!(value, Value::Written(_)));
                    let text = encoding::decode_cell(value.bytes(), given).map_err(refuse)?;
                    items = lists::items(&text).map_err(refuse)?;
                }
            }
        }
        Ok(items)
    }

    /// Under the column's own name a cell is usually one value, of which a comma is just a part.
    fn is_headed_as_list(&self, column: &ColumnSpec) -> bool {
        let name = &self.schema.names[self.target.supply(column).fields()[0]];
        self.reader.table.column_named(name.as_bytes()).is_none()
    }
}

/// Whether a cell is words, and not a number, a date, a truth value or a mark for a missing one.
fn is_text(cell: &[u8]) -> bool {
    let cell = trimmed(cell);
    cells::may_hold_letters(cell)
        && !numbers::is_missing(cell)
        && !["true", "false"]
            .iter()
            .any(|truth| cell.eq_ignore_ascii_case(truth.as_bytes()))
        && numbers::decimal(cell, Notation::PLAIN).is_err()
        && crate::layers::input::date_forms::day(cell, None, Notation::PLAIN).is_err()
}
