//! One Parquet file and its footer.

use super::WRITER;
use super::mapping::{self, TableMapping};
use super::panics::blaming;
use super::shared_file::SharedFile;
use crate::layers::input::evidence::Evidence;
use crate::layers::input::positioned::{LocalFile, ReadAt};
use crate::layers::input::rules::Rules;
use anyhow::{Result, anyhow};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::Length;
use std::path::Path;
use std::sync::Arc;

pub struct OpenFile<'r> {
    pub name: String,
    pub bytes: Arc<SharedFile>,
    pub metadata: ParquetMetaData,
    /// As they hold for this file's path.
    pub rules: Rules<'r>,
    /// One for each table that it feeds.
    pub mappings: Vec<TableMapping>,
    pub evidence: Evidence,
    pub is_ours: bool,
}

impl<'r> OpenFile<'r> {
    pub fn open(path: &Path, rules: &Rules<'r>) -> Result<Self> {
        Self::of(&path.display().to_string(), LocalFile::open(path)?, rules)
    }

    /// The file called `name`, wherever its `bytes` come from.
    pub fn of(name: &str, bytes: Arc<dyn ReadAt>, rules: &Rules<'r>) -> Result<Self> {
        let bytes = Arc::new(SharedFile::new(bytes));
        let metadata = blaming(name, || {
            ParquetMetaDataReader::new().parse_and_finish(&*bytes)
        });
        let metadata = metadata.map_err(|error| damaged(name, error))?;
        let footer = metadata.file_metadata();
        let mut rules = rules.clone();
        rules.locate(name)?;
        let mut mappings = Vec::new();
        let mut evidence = Evidence::default();
        if let Some(mut schema) =
            mapping::schema(footer, &rules).map_err(|cause| anyhow!("{name}{cause}"))?
        {
            let mut fed = Vec::new();
            for target in &schema.targets {
                match TableMapping::of(target, &schema, footer, &rules) {
                    Ok(mapping) => mappings.push(mapping),
                    Err(cause) if mappings.is_empty() => return Err(anyhow!("{name}{cause}")),
                    // The file is still good for its main table, and the other may come from elsewhere.
                    Err(_) => continue,
                }
                fed.push(target.clone());
            }
            schema.targets = fed;
            evidence.add(name, &Arc::new(schema), &rules);
        }
        let is_ours = footer
            .created_by()
            .is_some_and(|writer| writer.starts_with(WRITER));
        Ok(Self {
            name: name.into(),
            bytes,
            metadata,
            rules,
            mappings,
            evidence,
            is_ours,
        })
    }

    /// How many row groups are to be read.
    pub fn needed_groups(&self) -> usize {
        let is_needed = self
            .mappings
            .iter()
            .any(|mapping| !mapping.projection.skimmed);
        if is_needed {
            self.metadata.num_row_groups()
        } else {
            0
        }
    }

    /// How much of the file's length a row group stands for.
    pub fn share_of(&self, group: usize) -> u64 {
        let until =
            |group: usize| self.bytes.len() * group as u64 / self.metadata.num_row_groups() as u64;
        until(group + 1) - until(group)
    }
}

pub fn damaged(name: &str, error: ParquetError) -> anyhow::Error {
    let cause = error.to_string().replace(
        |it: char| it.is_control() || it == char::REPLACEMENT_CHARACTER,
        "",
    );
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
