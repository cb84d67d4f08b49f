//! The whole reader: rows, counts and errors do not depend on where chunks are cut.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::input::text_source::refuse_container;
use millrace::input::{InputSettings, Needs, Rows, Source, Table, TextSource, clean, read_all, tables};

/// The rows as clean CSV, one text for each table, then the counts and the skipped rows' messages.
fn read(bytes: &[u8], needs: &[Needs], settings: &InputSettings) -> Result<(Vec<Vec<u8>>, String), String> {
    let stream = Box::new(std::io::Cursor::new(bytes.to_vec()));
    let source: Box<dyn Source> = Box::new(TextSource::of_stream("input", stream, refuse_container));
    let mut texts = vec![Vec::new(); needs.len()];
    let sink = |rows: Rows| {
        let text = &mut texts[needs.iter().position(|needs| needs.table == rows.table).unwrap()];
        rows.iter().for_each(|row| clean::write_row(row, rows.table.columns, b',', text));
        Ok(())
    };
    let summary = read_all(&[source], needs, settings, &mut [sink]).map_err(|error| format!("{error:#}"))?;
    Ok((texts, format!("{:?} {:?}", summary.counts, summary.skipped)))
}

fuzz_target!(|data: &[u8]| {
    let [mode, chunk, bytes @ ..] = data else { return };
    // A damaged container fails whenever its damage is reached, which may be before or after a bad row.
    if millrace::input::signature::Signature::of(bytes) != millrace::input::signature::Signature::Text {
        return;
    }
    let of = |table: &&'static Table| Needs::of(table, &table.columns[..2]).nullable(&table.columns[2..]);
    let needs: Vec<_> =
        tables::ALL[[0..1, 1..3, 3..6, 5..6][usize::from(mode % 4)].clone()].iter().map(of).collect();
    let whole = InputSettings {
        skip_bad: mode & 4 == 0,
        quoting: mode & 24 != 24,
        max_record: if mode & 96 == 96 { 100 } else { 1 << 20 },
        chunk_size: bytes.len() + 1,
        ..InputSettings::default()
    };
    let cut = InputSettings { chunk_size: usize::from(*chunk) + 8, ..whole.clone() };
    assert_eq!(read(bytes, &needs, &whole), read(bytes, &needs, &cut));
});
