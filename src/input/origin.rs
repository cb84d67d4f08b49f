//! What a file's path says about its rows.

use percent_encoding::percent_decode_str;

const EXTENSIONS: [&str; 15] = [
    "csv", "tsv", "txt", "dat", "json", "jsonl", "ndjson", "parquet", "gz", "bz2", "zst", "zstd",
    "zip", "deflate", "snappy",
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Origin {
    /// The file's name without its extensions, unless a program made it up.
    pub stem: Option<String>,
    /// The `name=value` folders that hold the file, the innermost first. A value may be missing.
    pub folders: Vec<(String, Option<String>)>,
}

impl Origin {
    pub fn of(path: &str) -> Self {
        if matches!(path, "" | "-" | "stdin")
            || path.starts_with("/dev/fd/")
            || path == "/dev/stdin"
        {
            return Self::default();
        }
        let mut parts = path.rsplit('/').filter(|part| !matches!(*part, "" | "."));
        let stem = parts
            .next()
            .map(without_extensions)
            .filter(|stem| !is_part(stem));
        Self {
            stem: stem.map(String::from),
            folders: parts.map_while(partition).collect(),
        }
    }

    pub fn folder(&self, name: &str) -> Option<&str> {
        self.folders
            .iter()
            .find(|(own, _)| own == name)?
            .1
            .as_deref()
    }
}

fn without_extensions(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, last)) if EXTENSIONS.iter().any(|it| it.eq_ignore_ascii_case(last)) => {
            without_extensions(stem)
        }
        _ => name,
    }
}

/// As Hadoop and Spark (`part-00000`), Hive (`000000_0`) and DuckDB (`data_0`) call their output.
fn is_part(stem: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let mut words = stem.split('_');
    let first = words.next().unwrap_or_default();
    let second = words.next().unwrap_or_default();
    stem.is_empty()
        || stem.starts_with("part-")
        || is_digits(second) && (first == "data" || is_digits(first))
}

fn partition(folder: &str) -> Option<(String, Option<String>)> {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let (name, value) = folder.split_once('=')?;
    Some((
        decoded(name),
        (value != "__HIVE_DEFAULT_PARTITION__").then(|| decoded(value)),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stem_keeps_the_dots_that_are_no_extension() {
        let stem = |path| Origin::of(path).stem;
        assert_eq!(stem("prices/BRK.B.csv.gz").as_deref(), Some("BRK.B"));
        assert_eq!(stem("hdfs://host/ZIP.CSV").as_deref(), Some("ZIP"));
        assert_eq!(stem("500325.csv").as_deref(), Some("500325"));
        for nameless in [
            "stdin",
            "/dev/fd/63",
            "out/part-00000.csv",
            "t/000000_0",
            "data_0.parquet",
            ".csv",
        ] {
            assert_eq!(stem(nameless), None);
        }
    }
}
