//! The SNAP block format of the original reviews: one `key: value` line per cell.

use super::irregular::{Contents, Rejected, Verdict};
use super::{Parsed, Parser, Problem};
use crate::input::layout::Layout;
use crate::input::record::Ahead;
use crate::input::settings::Delimiter;
use crate::input::tables::reviews;
use bstr::ByteSlice;
use std::borrow::Cow;

pub const FIRST_KEY: &[u8] = b"product/productId:";

/// The keys, by the index of their column. Helpfulness holds the column after its own too.
const KEYS: [(&str, usize); 8] = [
    ("product/productId", reviews::PRODUCT.spec.index),
    ("review/userId", reviews::USER.spec.index),
    ("review/profileName", reviews::PROFILE.spec.index),
    ("review/helpfulness", reviews::NUMERATOR.spec.index),
    ("review/score", reviews::SCORE.spec.index),
    ("review/time", reviews::TIME.spec.index),
    ("review/summary", reviews::SUMMARY.spec.index),
    ("review/text", reviews::TEXT.spec.index),
];

impl Parser<'_> {
    /// Takes one block, which ends at an empty line after its text, or where the next begins.
    pub(super) fn snap_block(&mut self, input: Ahead, parsed: &mut Parsed) -> Verdict {
        let mut cells: Vec<Option<Cow<[u8]>>> = vec![None; reviews::TABLE.columns.len()];
        let (mut length, mut open_cell) = (0, None::<usize>);
        loop {
            let (line, line_length) = input.skip(length).line()?;
            let has_ended = line.is_empty() && cells[reviews::TEXT.spec.index].is_some();
            if line_length == 0 || has_ended || length > 0 && line.starts_with(FIRST_KEY) {
                break;
            }
            length += line_length;
            let keyed = line.split_once_str(b":").filter(|(key, _)| is_key(key));
            if let Some((key, value)) = keyed {
                open_cell = KEYS.iter().find(|(known, _)| known.as_bytes() == key).map(|&(_, column)| column);
                if let Some(column) = open_cell {
                    cells[column] = Some(value.strip_prefix(b" ").unwrap_or(value).into());
                }
            } else if let Some(cell) = open_cell.and_then(|column| cells[column].as_mut()) {
                // The public file has names with a line break in them.
                cell.to_mut().extend(b"\n".iter().chain(line));
            }
        }
        parsed.hazards.cut_record = true;
        Ok(self.snap_row(cells, parsed).map(|()| length).map_err(|problem| Rejected {
            problem,
            length,
            fit: 0,
        }))
    }

    fn snap_row(&mut self, mut cells: Vec<Option<Cow<[u8]>>>, parsed: &mut Parsed) -> Result<(), Problem> {
        let Some(table) = self.needs.iter().position(|needs| *needs.table == reviews::TABLE) else {
            let cause = "this is the reviews table, in the SNAP block format; the job reads another table";
            return Err(Problem { skippable: false, ..Problem::of_row(cause.into()) });
        };
        if let Some((key, _)) = KEYS.iter().find(|&&(_, column)| cells[column].is_none()) {
            return Err(Problem::of_row(format!("the block has no {key} line; the file may be cut short")));
        }
        let (numerator, denominator) = (reviews::NUMERATOR.spec.index, reviews::DENOMINATOR.spec.index);
        let votes = cells[numerator].take().unwrap_or_default();
        let (helpful, all) = votes.split_once_str(b"/").unwrap_or((&votes, &votes));
        if helpful.len() == votes.len() && !votes.is_empty() {
            return Err(Problem::of_row(format!(
                "the helpfulness {} is not like 1/2",
                super::fault::excerpt(&votes)
            )));
        }
        (cells[numerator], cells[denominator]) = (Some(helpful.to_vec().into()), Some(all.to_vec().into()));
        let contents: Contents = cells.into_iter().map(Option::unwrap_or_default).collect();
        self.take_row(
            &contents,
            &Layout::default_of(table, &self.needs[table]),
            Delimiter::COMMA,
            false,
            parsed,
        )
    }
}

fn is_key(key: &[u8]) -> bool {
    let name = key.strip_prefix(b"product/").or_else(|| key.strip_prefix(b"review/"));
    name.is_some_and(|name| name.iter().all(u8::is_ascii_alphabetic))
}
