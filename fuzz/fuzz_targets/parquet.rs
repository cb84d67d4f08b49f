//! Damaged Parquet is read or refused, without a crash and in little memory.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::input::parquet::ParquetFiles;
use millrace::input::{InputSettings, Needs, Rows, Source, clean, read_all, tables};

// The fuzzer's hook aborts at any panic, even one that the reader catches. One that gets out is still a crash.
fuzz_target!(init: drop(std::panic::take_hook()), |data: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, data).unwrap();
    let sources: [Box<dyn Source>; 1] =
        [Box::new(ParquetFiles { paths: vec![file.path().into()], meter: None })];
    for table in &tables::ALL[..2] {
        let needs = [Needs::of(table, &table.columns[1..2]).optional(&table.columns[2..])];
        let sink = |rows: Rows| {
            rows.iter().for_each(|row| clean::write_row(row, &table.columns[1..], b',', &mut Vec::new()));
            Ok(())
        };
        let _ = read_all(&sources, &needs, &InputSettings::default(), &mut [sink]);
    }
});
