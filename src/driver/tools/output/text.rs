//! A table as UTF-8 text with one record a line.

use super::{Form, TableWriter};
use crate::layers::driver::tools::spreadsheet::{
    BYTE_ORDER_MARK, formula_guard, is_plain_name, starts_as_formula,
};
use crate::layers::input::{Cell, ColumnSpec, Rows, clean};
use crate::layers::stdio::write_output;
use anyhow::Result;
use bstr::ByteSlice;
use std::fs::File;

pub struct Writer<'a> {
    file: &'a mut File,
    columns: &'a [ColumnSpec],
    form: Form,
    delimiter: u8,
    for_spreadsheet: bool,
    lines: Vec<u8>,
    formulas: u64,
}

impl<'a> Writer<'a> {
    pub fn new(
        file: &'a mut File,
        columns: &'a [ColumnSpec],
        form: Form,
        header: bool,
        for_spreadsheet: bool,
    ) -> Self {
        let delimiter = if form == Form::Csv { b',' } else { b'\t' };
        let lines = Vec::from(if for_spreadsheet { BYTE_ORDER_MARK } else { "" });
        let mut writer = Self {
            file,
            columns,
            form,
            delimiter,
            for_spreadsheet,
            lines,
            formulas: 0,
        };
        if header && form != Form::Hive {
            for column in columns {
                let name = column.name.replace(['\r', '\n'], " ");
                if is_plain_name(&name) {
                    writer.lines.extend(name.bytes())
                } else {
                    writer.cell(Cell::Text(name.as_bytes()), column)
                }
                writer.lines.push(delimiter);
            }
            writer.lines.pop();
            writer.lines.push(b'\n');
        }
        writer
    }

    #[inline]
    fn cell(&mut self, cell: Cell, column: &ColumnSpec) {
        match cell {
            Cell::Missing if self.form == Form::Hive => self.lines.extend_from_slice(b"\\N"),
            Cell::Text(text) if self.form == Form::Hive => self.lines.extend_from_slice(text),
            Cell::Text(text) if self.for_spreadsheet => {
                // Quoted always: a spreadsheet may split at semicolons, and find a formula after one.
                clean::write_quoted(
                    &[formula_guard(text).as_bytes(), text].concat(),
                    &mut self.lines,
                );
            }
            _ => {
                self.formulas +=
                    u64::from(matches!(cell, Cell::Text(text) if is_likely_formula(text)));
                clean::write_field(cell, column.kind, self.delimiter, &mut self.lines);
            }
        }
    }
}

/// Many reviews begin with a dash, which is no cause for a warning.
fn is_likely_formula(text: &[u8]) -> bool {
    starts_as_formula(text) && (text.starts_with(b"=") || text.find_byteset(b"(|").is_some())
}

impl TableWriter for Writer<'_> {
    fn write(&mut self, rows: Rows) -> Result<()> {
        for row in rows.iter() {
            for column in self.columns {
                self.cell(row.cell(column), column);
                self.lines.push(self.delimiter);
            }
            self.lines.pop();
            self.lines.push(b'\n');
        }
        write_output(self.file, &self.lines)?;
        self.lines.clear();
        Ok(())
    }

    fn finish(&mut self) -> Result<Option<String>> {
        write_output(self.file, &self.lines)?;
        let advice = "add --spreadsheet if the file is to be opened in one";
        Ok((self.formulas > 0).then(|| {
            format!(
                "a spreadsheet would run {} of the text cells as formulas; {advice}",
                self.formulas
            )
        }))
    }
}
