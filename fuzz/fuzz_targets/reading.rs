//! Shared by the targets that go through the whole reader.

use millrace::input::signature::Signature;
use millrace::input::text_source::refuse_container;
use millrace::input::{InputSettings, Needs, Rows, Source, TextSource, clean, read_all};

/// The rows as clean CSV, one text for each table, then the counts and the skipped rows' messages.
pub fn read(
    bytes: &[u8],
    needs: &[Needs],
    settings: &InputSettings,
) -> Result<(Vec<Vec<u8>>, String), String> {
    let stream = Box::new(std::io::Cursor::new(bytes.to_vec()));
    let source: Box<dyn Source> =
        Box::new(TextSource::of_stream("input", stream, refuse_container));
    let mut texts = vec![Vec::new(); needs.len()];
    let sink = |rows: Rows| {
        let at = needs
            .iter()
            .position(|needs| needs.table == rows.table)
            .unwrap();
        let columns: Vec<_> = needs[at].columns().map(|(column, _)| *column).collect();
        rows.iter()
            .for_each(|row| clean::write_row(row, &columns, b',', &mut texts[at]));
        Ok(())
    };
    let summary =
        read_all(&[source], needs, settings, &mut [sink]).map_err(|error| format!("{error:#}"))?;
    Ok((texts, format!("{:?} {:?}", summary.counts, summary.skipped)))
}

/// Asserts that rows, counts and errors are the same in one chunk and in chunks of about `chunk` bytes.
pub fn assert_same_when_cut(bytes: &[u8], needs: &[Needs], settings: InputSettings, chunk: u8) {
    // A damaged container fails whenever its damage is reached, which may be before or after a bad row.
    if Signature::of(bytes) == Signature::Text {
        let whole = InputSettings {
            chunk_size: bytes.len() + 1,
            ..settings
        };
        let cut = InputSettings {
            chunk_size: usize::from(chunk) + 8,
            ..whole.clone()
        };
        assert_eq!(read(bytes, needs, &whole), read(bytes, needs, &cut));
    }
}
