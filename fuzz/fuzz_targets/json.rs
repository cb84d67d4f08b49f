//! JSON Lines: the same rows wherever chunks are cut, and the texts that serde_json finds.
#![no_main]

mod reading;

use libfuzzer_sys::fuzz_target;
use millrace::input::tables::reviews;
use millrace::input::{InputSettings, Needs};

fuzz_target!(|data: &[u8]| {
    let Some(&chunk) = data.last() else { return };
    let lenient = InputSettings {
        skip_bad: true,
        max_record: 2000,
        ..InputSettings::default()
    };
    let all = Needs::of(&reviews::TABLE, &[]).optional(reviews::TABLE.columns);
    reading::assert_same_when_cut(data, &[all], lenient, chunk);

    let Ok(Ok(text)) =
        str::from_utf8(data).map(|text| serde_json::from_str::<String>(&format!("\"{text}\"")))
    else {
        return;
    };
    let needs = [Needs::of(
        &reviews::TABLE,
        &[reviews::ID.spec, reviews::TEXT.spec],
    )];
    let rows = |input: &[u8]| {
        reading::read(input, &needs, &InputSettings::default()).map(|(rows, _)| rows)
    };
    let object = [br#"{"Id": 1, "Text": "a"#, data, b"\"}\n"].concat();
    let record = format!("Id,Text\n1,\"a{}\"\n", text.replace('"', "\"\""));
    assert_eq!(rows(&object), rows(record.as_bytes()));
});
