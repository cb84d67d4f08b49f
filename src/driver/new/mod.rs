//! `millrace new`: a crate with one working job over the user's file.

mod code;
mod columns;
mod sample;

use super::option_args::InputArgs;
use crate::layers::runners::Settings;
use crate::layers::stdio::{note, stdout, write_output};
use crate::usage;
use anyhow::{Context, Result, ensure};
use code::{Library, NewCrate};
use sample::{Form, Sample};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// The source that this program was built from, if it is still there.
const SOURCE: &str = env!("CARGO_MANIFEST_DIR");

/// Write a crate with a job of your own, over a table like FILE
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  millrace new orders --from orders.csv\n  cd orders && make test && make run INPUT=../orders.csv"
)]
pub struct New {
    /// The folder to create. Its name is that of the crate, the job and the driver
    name: PathBuf,
    /// The table's columns are taken from this file's header and first rows
    #[arg(long, value_name = "FILE")]
    from: PathBuf,
    /// Millrace's source, as a folder or a git URL [default: the folder that this program was built from]
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    library: Option<String>,
    /// The file's first row is its header, though it looks like data
    #[arg(long, conflicts_with_all = ["no_header", "lines"])]
    header: bool,
    /// The file has no header
    #[arg(long, conflicts_with = "lines")]
    no_header: bool,
    /// The file is no table, and each of its lines is a row: a log, or records of fixed width
    #[arg(long)]
    lines: bool,
    #[command(flatten)]
    options: InputArgs,
}

impl New {
    pub fn run(self) -> Result<()> {
        let name = crate_name(&self.name)?;
        let is_free = fs::read_dir(&self.name)
            .map_or(!self.name.exists(), |mut entries| entries.next().is_none());
        ensure!(
            is_free,
            "{} is there already; choose another name",
            self.name.display()
        );
        let library = library(self.library.as_deref())?;
        let has_options = !self.options.0.0.is_empty();
        let form = match (self.lines, self.no_header) {
            (true, _) => Form::Lines,
            (_, true) => Form::Unheaded,
            _ => Form::Headed,
        };
        let settings = Settings::new(self.options.0)?;
        let sample = Sample::of(&self.from, form, &settings)?;
        let columns = columns::of(&sample, &settings.input);
        if sample.has_text_header
            && !self.header
            && columns::looks_like_data(&columns, &sample, &settings.input)
        {
            return Err(usage!(
                "the first row of {} could be data. Add --no-header if it is, or --header if it names the columns",
                self.from.display()
            ));
        }
        let new = NewCrate {
            name,
            library,
            sample: &sample,
            columns: &columns,
        };
        write_all(&self.name, &new.files())?;
        let folder = self.name.display();
        note(format_args!(
            "millrace: wrote {folder}, whose fixture holds the first rows of {}",
            self.from.display()
        ));
        note(format_args!(
            "millrace: its job is in src/lib.rs. In {folder}, try make test, and make run INPUT=FILE"
        ));
        if has_options {
            note("millrace: for that file, give make the same input options, as OPTS=\"...\"");
        }
        Ok(())
    }
}

fn crate_name(folder: &Path) -> Result<&str> {
    /// Cargo has folders by these names beside the binaries.
    const TAKEN: [&str; 6] = [
        "millrace",
        "check-cluster",
        "build",
        "deps",
        "examples",
        "incremental",
    ];
    let name = folder
        .file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default();
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-".contains(&byte);
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !name.bytes().all(is_plain) {
        return Err(usage!(
            "a crate's name has letters, digits, _ and -, and begins with a letter; {name:?} does not"
        ));
    }
    if TAKEN.contains(&name) {
        return Err(usage!("the name {name} is taken; choose another"));
    }
    Ok(name)
}

fn is_source(folder: &Path) -> bool {
    fs::read_to_string(folder.join("Cargo.toml"))
        .is_ok_and(|text| text.contains("\nname = \"millrace\""))
}

fn library(given: Option<&str>) -> Result<Library> {
    let folder = match given {
        Some(url) if url.contains("://") => return Ok(Library::Git(url.into())),
        // Cargo does not take git's short form of an SSH address.
        Some(short) if !Path::new(short).exists() && short.contains('@') && short.contains(':') => {
            return Ok(Library::Git(format!(
                "ssh://{}",
                short.replacen(':', "/", 1)
            )));
        }
        Some(folder) if is_source(folder.as_ref()) => folder,
        Some(other) => {
            return Err(usage!(
                "--library {other} is neither a git URL nor the folder of Millrace's source"
            ));
        }
        None if is_source(SOURCE.as_ref()) => SOURCE,
        None => {
            return Err(usage!(
                "the source that this program was built from is no longer in {SOURCE}. \
                 Give --library with the folder of a clone of Millrace, or with its git URL"
            ));
        }
    };
    let path = fs::canonicalize(folder)?.into_os_string().into_string();
    path.map(Library::Folder)
        .map_err(|path| usage!("the name of {} is not UTF-8", path.display()))
}

/// The folder appears whole or not at all.
fn write_all(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    let write = || {
        let parent = std::path::absolute(folder)?
            .parent()
            .map(PathBuf::from)
            .unwrap_or_default();
        fs::create_dir_all(&parent)?;
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(".millrace-")
            .permissions(fs::Permissions::from_mode(0o777))
            .tempdir_in(parent)?;
        for (name, content) in files {
            let path = draft.path().join(name);
            fs::create_dir_all(path.parent().unwrap_or(draft.path()))?;
            fs::write(&path, content)?;
            if name == code::LINK_SCRIPT {
                fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
            }
        }
        fs::rename(draft.path(), folder)
    };
    write().with_context(|| format!("cannot write {}", folder.display()))
}

/// A new crate's Makefile runs the scripts there.
pub fn print_source() -> Result<()> {
    write_output(&mut stdout()?, format!("{SOURCE}\n").as_bytes())
}
