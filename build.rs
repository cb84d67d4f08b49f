//! Writes two tables in compact form.
//!
//! Linking them as their crates hold them would take the word jobs past their size of 2.5 MiB.
//! `src/api/words/html.rs` has the figures for the first.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use unicode_general_category::get_general_category;

/// Each of HTML's named character references and its meaning, a line each.
fn references() -> Result<String, Box<dyn Error>> {
    let mut table = String::new();
    for (reference, meaning) in htmlize::ENTITIES.entries() {
        if let [b'&', name @ .., b';'] = reference {
            let meaning = str::from_utf8(meaning)?.replace(['\t', '\n'], " ");
            writeln!(table, "{}\t{meaning}", str::from_utf8(name)?)?;
        }
    }
    Ok(table)
}

/// The code points at which runs of letters, marks and digits begin and end, as a Rust array.
fn word_edges() -> String {
    let is_in_word = |code| {
        char::from_u32(code).is_some_and(|it| {
            get_general_category(it)
                .abbreviation()
                .starts_with(['L', 'M', 'N'])
        })
    };
    let edges = (1..=u32::from(char::MAX)).filter(|&code| is_in_word(code) != is_in_word(code - 1));
    format!("{:?}", edges.collect::<Vec<_>>())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(folder.join("references.tsv"), references()?)?;
    Ok(std::fs::write(folder.join("word_edges.rs"), word_edges())?)
}
