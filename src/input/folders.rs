//! Which of a folder's files are data, whether it lies here or on a cluster.

use anyhow::{Context, Result, bail};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// How Hadoop, Flume, Flink and browsers mark a file that they are still writing.
const HALF_WRITTEN: [&str; 6] = [
    "._COPYING_",
    ".tmp",
    ".inprogress",
    ".part",
    ".partial",
    ".crdownload",
];

/// A table whose files include deleted rows.
pub struct LoggedTable {
    format: &'static str,
    /// The folder that shows it to be one.
    pub folder: &'static str,
    /// Where that folder's name is not telling enough, a part of a file's name in it.
    pub file: &'static str,
}

static LOGGED_TABLES: [LoggedTable; 3] = [
    LoggedTable {
        format: "Delta Lake",
        folder: "_delta_log",
        file: "",
    },
    LoggedTable {
        format: "Hudi",
        folder: ".hoodie",
        file: "",
    },
    LoggedTable {
        format: "Iceberg",
        folder: "metadata",
        file: ".metadata.json",
    },
];

impl LoggedTable {
    fn refuse(&self, root: &Path) -> Result<()> {
        let root = if root.as_os_str().is_empty() {
            Path::new(".")
        } else {
            root
        };
        bail!(
            "{} is a table of {}, whose files include rows that were deleted or replaced. Export it first, as with \
             Spark's read.format(...).load(TABLE).write.parquet(FOLDER), or read it through millrace hive --table",
            root.display(),
            self.format
        )
    }
}

/// Whether Hadoop would pass over a file of this name, such as `_SUCCESS`.
pub fn is_hidden(name: &[u8]) -> bool {
    name.starts_with(b"_") || name.starts_with(b".")
}

pub fn is_half_written(path: &str) -> bool {
    HALF_WRITTEN.iter().any(|ending| path.ends_with(ending))
}

/// Says which half-written files were passed over, if any.
pub fn tell_passed_over(paths: &[String]) {
    let Some(first) = paths.first() else { return };
    let others = if paths.len() > 1 {
        format!(" and {} more", paths.len() - 1)
    } else {
        String::new()
    };
    crate::layers::stdio::warn(&format!("passed over as half-written: {first}{others}"));
}

/// For a file that the user has named.
pub fn tell_if_half_written(path: &str) {
    if is_half_written(path) {
        crate::layers::stdio::warn(&format!(
            "{path} looks half-written, and is read because it was named"
        ));
    }
}

/// Fails if `path`, a file or folder within the input, is the log of a table.
pub fn refuse_log(path: &Path) -> Result<()> {
    for table in &LOGGED_TABLES {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = if table.file.is_empty() {
            Some(path)
        } else {
            path.parent().filter(|_| name.contains(table.file))
        };
        if let Some(folder) = folder.filter(|folder| folder.ends_with(table.folder)) {
            return table.refuse(folder.parent().unwrap_or(folder));
        }
    }
    Ok(())
}

/// Fails if `folder` is a partition or the data folder of such a table, whose root `has_log`.
pub fn refuse_part_of_table(
    folder: &Path,
    has_log: impl Fn(&Path, &LoggedTable) -> bool,
) -> Result<()> {
    let is_inner = |folder: &&Path| {
        folder
            .file_name()
            .is_some_and(|it| it == "data" || it.as_bytes().contains(&b'='))
    };
    for root in folder
        .ancestors()
        .take_while(is_inner)
        .filter_map(Path::parent)
    {
        LOGGED_TABLES
            .iter()
            .filter(|table| has_log(root, table))
            .try_for_each(|table| table.refuse(root))?;
    }
    Ok(())
}

fn has_local_log(root: &Path, table: &LoggedTable) -> bool {
    let names = fs::read_dir(root.join(table.folder))
        .into_iter()
        .flatten()
        .flatten();
    names
        .map(|entry| entry.file_name())
        .any(|name| name.to_string_lossy().contains(table.file))
}

/// Replaces each folder by the files under it, in name order. No paths means stdin.
pub fn list_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut listing = Listing::default();
    for path in paths {
        if path.is_dir() {
            refuse_log(path)?;
            refuse_part_of_table(path, has_local_log)?;
        } else {
            tell_if_half_written(&path.to_string_lossy());
        }
        listing.add(path)?;
    }
    tell_passed_over(&listing.passed_over);
    Ok(if paths.is_empty() {
        vec!["-".into()]
    } else {
        listing.files
    })
}

#[derive(Default)]
struct Listing {
    files: Vec<PathBuf>,
    passed_over: Vec<String>,
}

impl Listing {
    fn add(&mut self, path: &Path) -> Result<()> {
        let context = || format!("cannot open {}", path.display());
        if path == Path::new("-") || !fs::metadata(path).with_context(context)?.is_dir() {
            self.files.push(path.into());
            return Ok(());
        }
        let names = fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<std::ffi::OsString> = names.with_context(context)?;
        names.sort_unstable();
        for name in names {
            let entry = path.join(&name);
            refuse_log(&entry)?;
            if is_hidden(name.as_bytes()) {
                continue;
            }
            if is_half_written(&name.to_string_lossy()) && !entry.is_dir() {
                self.passed_over.push(entry.display().to_string());
            } else {
                self.add(&entry)?;
            }
        }
        Ok(())
    }
}
