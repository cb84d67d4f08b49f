//! The vector scanner against its portable twin and the csv crate.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::exact::Decimal;
use millrace::input::cells::unquoted;
use millrace::input::numbers::{self, Notation};
use millrace::input::scanner::{FieldIndex, Instructions, Shape, WordIndex};

/// The whole records that the scanner found, and their length in bytes.
fn scanned(bytes: &[u8], index: &FieldIndex, quoting: bool) -> (Vec<Vec<Vec<u8>>>, usize) {
    let mut records = Vec::new();
    let mut record = Vec::new();
    let mut length = 0;
    for pair in index.starts().windows(2) {
        let (&separator, field) = bytes[pair[0] as usize..pair[1] as usize]
            .split_last()
            .unwrap();
        let field = field
            .strip_suffix(b"\r")
            .filter(|_| separator == b'\n')
            .unwrap_or(field);
        record.push(if quoting {
            unquoted(field, &mut Vec::new()).to_vec()
        } else {
            field.to_vec()
        });
        if matches!(separator, b'\n' | b'\r') {
            length = pair[1] as usize;
            let record = std::mem::take(&mut record);
            // The csv crate passes over empty lines.
            if record.len() > 1 || !field.is_empty() {
                records.push(record);
            }
        }
    }
    (records, length)
}

/// The number kernels may stop early, but what they read must be right. They look past a field's end,
/// which is what the address sanitizer is for.
fn check_numbers(bytes: &[u8], index: &FieldIndex, rows: usize, width: usize) {
    for field in 0..width {
        let column = index.column(bytes, width, field);
        let cell = |row: usize| {
            let pair = &index.starts()[row * width + field..];
            let cell = &bytes[pair[0] as usize..pair[1] as usize - 1];
            cell.strip_suffix(b"\r").unwrap_or(cell)
        };
        let plain = |end| (0..end).map(|row| numbers::decimal(cell(row), Notation::PLAIN).unwrap());
        let mut decimals = Vec::new();
        assert!(plain(column.push_decimals(0..rows, &mut decimals)).eq(decimals));
        for shape in [Shape::UpToEightDigits, Shape::NineOrTenDigits] {
            let mut integers = Vec::new();
            let end = column.push_integers(0..rows, shape, &mut integers);
            assert!(plain(end).eq(integers.into_iter().map(Decimal::whole)));
        }
    }
}

fuzz_target!(|data: &[u8]| {
    let [vectors, mode, bytes @ ..] = data else {
        return;
    };
    let twins = [
        [Instructions::Best, Instructions::AtMostAvx2][usize::from(vectors % 2)],
        Instructions::Portable,
    ];
    let delimiter = b",;\t|"[usize::from(mode % 4)];
    let quoting = mode & 12 != 12;
    let [mut fields, mut portable] = twins.map(FieldIndex::new);
    fields.scan(bytes, delimiter, quoting);
    portable.scan(bytes, delimiter, quoting);
    assert_eq!(
        (fields.starts(), fields.quoted_breaks()),
        (portable.starts(), portable.quoted_breaks())
    );
    assert_eq!(
        (fields.line_ends(), fields.is_plain()),
        (portable.line_ends(), portable.is_plain())
    );

    let (records, length) = scanned(bytes, &fields, quoting);
    // The leading line end keeps the csv crate from removing a byte-order mark.
    let text = [b"\n", &bytes[..length]].concat();
    let mut style = csv::ReaderBuilder::new();
    let reader = style
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .quoting(quoting)
        .from_reader(&text[..]);
    let cells =
        |record: csv::Result<csv::ByteRecord>| record.unwrap().iter().map(<[u8]>::to_vec).collect();
    assert_eq!(
        records,
        reader
            .into_byte_records()
            .map(cells)
            .collect::<Vec<Vec<_>>>()
    );

    let [mut best, mut portable] = twins.map(WordIndex::new);
    assert_eq!(
        (best.scan(bytes), best.spans()),
        (portable.scan(bytes), portable.spans())
    );

    let width = usize::from(mode >> 4) % 4 + 1;
    check_numbers(bytes, &fields, fields.rows_of_width(bytes, width), width);
    let [mut simple, mut portable] = twins.map(FieldIndex::new);
    let rows = simple.scan_simple(bytes, delimiter, width);
    assert_eq!(rows, portable.scan_simple(bytes, delimiter, width));
    if let Some(rows) = rows {
        // It ends at the last LF, so it leaves out later lines that end in a CR.
        assert!(rows <= fields.rows_of_width(bytes, width));
        assert_eq!(simple.starts(), &fields.starts()[..=rows * width]);
        check_numbers(bytes, &simple, rows, width);
    }
});
