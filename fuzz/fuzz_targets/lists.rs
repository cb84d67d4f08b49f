//! Genre lists: any cell is read or refused, and a JSON list gives the names that serde_json finds.
#![no_main]

mod reading;

use libfuzzer_sys::fuzz_target;
use millrace::input::tables::genres;
use millrace::input::{InputSettings, Needs};

fuzz_target!(|cell: &str| {
    let needs = [Needs::of(&genres::TABLE, genres::TABLE.columns)];
    let file = |cell: &str| {
        format!(
            "id,title,genres\n1,A,War\n2,B,\"{}\"\n",
            cell.replace('"', "\"\"")
        )
    };
    let rows = |cell: &str| {
        reading::read(file(cell).as_bytes(), &needs, &InputSettings::default()).map(|it| it.0)
    };
    reading::assert_same_when_cut(
        file(cell).as_bytes(),
        &needs,
        InputSettings::default(),
        cell.len() as u8,
    );

    let names: Vec<String> = cell.split(';').map(|name| format!("A{name}z")).collect();
    let objects: Vec<_> = names
        .iter()
        .map(|name| serde_json::json!({"id": 1, "name": name}))
        .collect();
    // The messages of two refusals quote different cells.
    assert_eq!(
        rows(&serde_json::json!(objects).to_string()).ok(),
        rows(&names.join("|")).ok()
    );
});
