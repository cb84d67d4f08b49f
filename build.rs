//! Writes HTML's named character references as compact text.
//!
//! Linking htmlize's own table instead would take the word jobs past their size of 2 MB.

use std::fmt::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut table = String::new();
    for (reference, meaning) in htmlize::ENTITIES.entries() {
        if let [b'&', name @ .., b';'] = reference {
            let meaning = str::from_utf8(meaning)?.replace(['\t', '\n'], " ");
            writeln!(table, "{}\t{meaning}", str::from_utf8(name)?)?;
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
    Ok(std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("references.tsv"), table)?)
}
