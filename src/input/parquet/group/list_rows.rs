//! A column of lists, in which each item makes a row.

use super::{DroppedRow, GroupReader, in_row_order};
use crate::layers::input::parquet::mapping::ColumnMapping;
use crate::layers::input::values::Value;
use crate::layers::input::{Batch, Cell, excerpt, lists};
use bstr::ByteSlice;

impl GroupReader<'_> {
    /// Replaces each row that is not `dropped` by one for each item of its list.
    pub(super) fn spread_lists(&mut self, listed: &ColumnMapping, dropped: &mut Vec<DroppedRow>) {
        let mut spread = Batch::new(self.mapping.projection.table);
        let rows = self.batch.rows_over(&self.shared_text);
        let mut more = Vec::new();
        for (place, row) in rows.iter().enumerate() {
            if dropped.binary_search_by_key(&place, |it| it.row).is_ok() {
                continue;
            }
            let list = match row.cell(listed.spec) {
                Cell::Text(list) => list,
                _ => b"",
            };
            let items = match self.items(listed, list) {
                Ok(items) => items,
                Err(fault) => {
                    let cause = format!("{} {fault}", excerpt(list));
                    more.push(self.malformed(place, listed, &cause));
                    continue;
                }
            };
            let mut cells: Vec<Cell> = items.iter().map(|item| Cell::Text(item)).collect();
            if cells.is_empty() && self.mapping.is_main {
                if listed.is_required {
                    more.push(DroppedRow::lacking_value(place));
                } else {
                    cells.push(Cell::Missing);
                }
            }
            for item in cells {
                for ColumnMapping { spec, .. } in &self.mapping.columns {
                    let is_list = spec.index == listed.spec.index;
                    spread.push(spec, if is_list { item } else { row.cell(spec) });
                }
                spread.keep_first(spread.length + 1);
            }
        }
        self.batch = spread;
        dropped.append(&mut more);
        in_row_order(dropped);
    }

    fn items(&self, listed: &ColumnMapping, list: &[u8]) -> Result<Vec<Vec<u8>>, &'static str> {
        let mut items = Vec::new();
        for item in lists::items(&list.to_str_lossy())? {
            let value = Value::unicode(&item);
            let mut scratch = Vec::new();
            if let Cell::Text(item) = self.values().read(listed.spec, &value, &mut scratch)? {
                items.push(item.into());
            }
        }
        Ok(items)
    }
}
