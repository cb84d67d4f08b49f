//! The direction of dependencies between the folders of `src/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Each may use those before it.
const LAYERS: [&str; 10] = [
    "memory",
    "threads",
    "stdio",
    "exact",
    "input",
    "streaming",
    "api",
    "runners",
    "testing",
    "driver",
];

fn files_in(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files_in(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.with_extension("rs")]
            .into_iter()
            .filter(|file| file.exists())
            .collect(),
    }
}

/// The lines of a layer, without comments and unit tests.
fn code_of(layer: &str) -> String {
    let mut code = String::new();
    for file in files_in(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(layer),
    ) {
        if !file.ends_with("tests.rs") {
            let text = fs::read_to_string(file).unwrap();
            let lines = text
                .split("#[cfg(test)]\nmod tests {")
                .next()
                .unwrap()
                .lines();
            code.extend(lines.filter(|line| !line.trim_start().starts_with("//")));
        }
    }
    assert_ne!(code, "", "src/{layer} is not there");
    code
}

/// The first names of its paths from the crate's root. Those in a macro are for the crate that calls it.
fn used_by(layer: &str) -> BTreeSet<String> {
    let code = code_of(layer)
        .replace("$crate::", "")
        .replace("crate::layers::", "crate::");
    let paths = code.split("crate::").skip(1);
    let names = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').collect(),
        None => vec![path],
    });
    let first_name = |path: &str| {
        path.trim()
            .chars()
            .take_while(char::is_ascii_alphabetic)
            .collect()
    };
    names.map(first_name).collect()
}

#[test]
fn a_layer_uses_only_those_below_it() {
    const MACROS: [&str; 5] = ["usage", "table", "row", "record", "variants"];
    for (place, layer) in LAYERS.iter().enumerate() {
        for used in used_by(layer) {
            assert!(
                LAYERS[..=place].contains(&&used[..]) || MACROS.contains(&&used[..]),
                "{layer} uses {used}"
            );
        }
    }
    assert!(used_by("driver").contains("runners"));
}

#[test]
fn the_built_in_jobs_use_only_the_api() {
    assert_eq!(Vec::from_iter(used_by("jobs")), ["api", "builtin"]);
}

#[test]
fn only_the_driver_has_its_argument_parser() {
    for layer in LAYERS {
        assert_eq!(
            code_of(layer).contains("clap::"),
            layer == "driver",
            "{layer}"
        );
    }
}
