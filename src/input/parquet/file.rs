//! One Parquet file: its footer, and where each needed column is.

use super::WRITER;
use super::panics::blaming;
use super::stored::Meaning;
use crate::input::positioned::{LocalFile, Onwards, ReadAt};
use crate::input::{ColumnSpec, Layout, Needs, Reading};
use anyhow::{Result, anyhow, bail};
use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use percent_encoding::percent_decode;
use std::io::{BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

pub struct OpenFile {
    pub name: String,
    pub bytes: Arc<SharedFile>,
    pub metadata: ParquetMetaData,
    pub needs: Needs,
    pub columns: Vec<Wanted>,
    pub is_ours: bool,
}

/// A column that the job reads.
pub struct Wanted {
    pub spec: &'static ColumnSpec,
    pub is_required: bool,
    /// As the file spells it.
    pub name: String,
    pub place: Place,
}

pub enum Place {
    Stored {
        leaf: usize,
        meaning: Meaning,
    },
    /// In a folder's name, as `ticker=AAPL`.
    Folder(Option<Vec<u8>>),
    Absent,
}

impl OpenFile {
    pub fn open(path: &Path, reading: &Reading) -> Result<Self> {
        Self::of(path, LocalFile::open(path)?, reading)
    }

    /// The file called `path`, wherever its `bytes` come from.
    pub fn of(path: &Path, bytes: Arc<dyn ReadAt>, reading: &Reading) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = Arc::new(SharedFile(bytes));
        let metadata = blaming(&name, || ParquetMetaDataReader::new().parse_and_finish(&*bytes));
        let metadata = metadata.map_err(|error| damaged(&name, error))?;
        let schema = metadata.file_metadata().schema_descr();
        let fields = schema.root_schema().get_fields();
        let mut names: Vec<String> = fields.iter().map(|field| field.name().into()).collect();
        let mut folders = partitions(path);
        folders.retain(|(folder, _)| !names.iter().any(|name| name.eq_ignore_ascii_case(folder)));
        names.extend(folders.iter().map(|(folder, _)| folder.clone()));
        let layout = layout(&names, fields.len(), reading).map_err(|cause| anyhow!("{name} {cause}"))?;
        let needs = reading.needs[layout.table];

        let mut columns = Vec::new();
        for (spec, is_required) in needs.columns() {
            let field = layout.fields[spec.index];
            let place = match field {
                None => Place::Absent,
                Some(field) if field >= fields.len() => {
                    Place::Folder(folders[field - fields.len()].1.clone())
                }
                Some(field) => {
                    let leaf =
                        (0..schema.num_columns()).find(|&leaf| schema.get_column_root_idx(leaf) == field);
                    let flat = leaf.filter(|_| fields[field].is_primitive());
                    match flat.and_then(|leaf| Some((leaf, Meaning::of(&schema.column(leaf))?))) {
                        Some((leaf, meaning)) => Place::Stored { leaf, meaning },
                        None => bail!(
                            "{name}, column {}: its type is not text, a number, a date or a timestamp. Cast it to one",
                            names[field]
                        ),
                    }
                }
            };
            let name = field.map_or(spec.name, |field| &names[field]).into();
            columns.push(Wanted { spec, is_required, name, place });
        }
        let is_ours = metadata.file_metadata().created_by().is_some_and(|writer| writer.starts_with(WRITER));
        Ok(Self { name, bytes, metadata, needs, columns, is_ours })
    }

    /// How much of the file's length a row group stands for.
    pub fn share_of(&self, group: usize) -> u64 {
        let until = |group: usize| self.bytes.len() * group as u64 / self.metadata.num_row_groups() as u64;
        until(group + 1) - until(group)
    }
}

fn layout(names: &[String], stored: usize, reading: &Reading) -> Result<Layout, String> {
    // What Spark, DuckDB, Polars and pandas call the columns of a CSV without a header.
    let is_placeholder = |name: &String| {
        matches!(name.trim_end_matches(|c: char| c.is_ascii_digit()), "_c" | "column" | "column_" | "")
    };
    let is_unnamed = names[..stored].iter().all(is_placeholder);
    let defaults = reading.layouts.defaults.iter().filter(|_| is_unnamed);
    match reading.layouts.given.iter().chain(defaults).find(|layout| layout.width() == stored) {
        Some(layout) => Ok(Layout::clone(layout)),
        None => Layout::named(names, reading.needs),
    }
}

/// The names and values of the `name=value` folders that hold the file.
fn partitions(path: &Path) -> Vec<(String, Option<Vec<u8>>)> {
    let partition = |folder: &std::ffi::OsStr| {
        let (name, value) = bstr::ByteSlice::split_once_str(folder.as_bytes(), "=")?;
        let value = (value != b"__HIVE_DEFAULT_PARTITION__").then(|| percent_decode(value).collect());
        Some((percent_decode(name).decode_utf8_lossy().into(), value))
    };
    path.iter().rev().skip(1).map_while(partition).collect()
}

pub fn damaged(name: &str, error: ParquetError) -> anyhow::Error {
    let cause = error.to_string();
    match cause.contains("Disabled feature") || matches!(error, ParquetError::NYI(_)) {
        true => anyhow!(
            "cannot read {name}: it uses a part of Parquet that is not built in ({cause}). \
             Write it again with snappy, zstd, gzip or lz4"
        ),
        false => anyhow!(
            "cannot read {name}: the Parquet file is truncated or damaged ({cause}). Download or copy it again"
        ),
    }
}

/// A file that threads read at once. The crate's own reader of `File` shares one position.
pub struct SharedFile(Arc<dyn ReadAt>);

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.0.length()
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Onwards>;

    fn get_read(&self, position: u64) -> Result<Self::T, ParquetError> {
        // Only page headers are read this way, and they are short.
        Ok(BufReader::with_capacity(512, Onwards::new(self.0.clone(), position)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF("a page lies past the end of the file".into()));
        }
        let mut bytes = vec![0; length];
        Onwards::new(self.0.clone(), start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
