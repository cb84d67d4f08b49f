//! The whole reader: rows, counts and errors do not depend on where chunks are cut.
#![no_main]

mod reading;

use libfuzzer_sys::fuzz_target;
use millrace::input::{InputSettings, Needs, Table, tables};

fuzz_target!(|data: &[u8]| {
    let [mode, chunk, bytes @ ..] = data else {
        return;
    };
    let of = |table: &&'static Table| {
        Needs::of(table, &table.columns[..2]).nullable(&table.columns[2..])
    };
    let needs: Vec<_> = tables::ALL[[0..1, 1..3, 3..6, 5..6][usize::from(mode % 4)].clone()]
        .iter()
        .map(of)
        .collect();
    let settings = InputSettings {
        skip_bad: mode & 4 == 0,
        quoting: mode & 24 != 24,
        max_record: if mode & 96 == 96 { 100 } else { 1 << 20 },
        ..InputSettings::default()
    };
    reading::assert_same_when_cut(bytes, &needs, settings, *chunk);
});
