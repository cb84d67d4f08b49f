//! A Parquet file in parts: which of its bytes a job needs, and some row groups by themselves.

use super::file::OpenFile;
use super::group;
use super::part::GroupPart;
use crate::layers::input::positioned::{Onwards, ReadAt};
use crate::layers::input::{Reading, Sink, Table};
use anyhow::Result;
use parquet::file::metadata::RowGroupMetaData;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

pub struct Outline {
    pub tables: Vec<&'static Table>,
    pub footer: Range<u64>,
    pub groups: Vec<GroupOutline>,
}

pub struct GroupOutline {
    /// Of all its columns, as stored.
    pub size: u64,
    /// Where the needed columns lie.
    pub columns: Vec<Range<u64>>,
}

impl Outline {
    /// Reads only the footer.
    pub fn of(name: &str, bytes: Arc<dyn ReadAt>, reading: &Reading) -> Result<Self> {
        /// The footer's length and `PAR1`.
        const TRAILER: u64 = 8;
        let file = OpenFile::of(name, bytes.clone(), &reading.rules)?;
        let length = bytes.length();
        let mut footer_length = [0; 4];
        Onwards::new(bytes, length - TRAILER).read_exact(&mut footer_length)?;
        let footer_start =
            length.saturating_sub(TRAILER + u64::from(u32::from_le_bytes(footer_length)));
        let groups = file
            .metadata
            .row_groups()
            .iter()
            .map(|group| GroupOutline::of(group, &file, length));
        let tables = file
            .mappings
            .iter()
            .map(|mapping| mapping.projection.table)
            .collect();
        Ok(Self {
            tables,
            footer: footer_start..length,
            groups: groups.collect(),
        })
    }
}

impl GroupOutline {
    fn of(group: &RowGroupMetaData, file: &OpenFile, length: u64) -> Self {
        // A damaged footer may point anywhere. Reading the column then says so.
        let within = |offset: i64| u64::try_from(offset).unwrap_or(0).min(length);
        let mut columns = Vec::new();
        for leaf in file
            .mappings
            .iter()
            .flat_map(|it| &it.columns)
            .filter_map(|column| column.leaf)
        {
            let chunk = group.column(leaf.number);
            let start = chunk
                .dictionary_page_offset()
                .unwrap_or(chunk.data_page_offset());
            columns
                .push(within(start)..within(start.saturating_add(chunk.compressed_size().max(0))));
        }
        columns.sort_by_key(|column| column.start);
        columns.dedup();
        Self {
            size: group
                .columns()
                .iter()
                .map(|chunk| within(chunk.compressed_size()))
                .sum(),
            columns,
        }
    }
}

/// Reads those of `groups` that the file has. `bytes` need hold only the footer and their needed columns.
pub fn read_groups(
    name: &str,
    bytes: Arc<dyn ReadAt>,
    groups: Range<usize>,
    reading: &mut Reading,
    sink: &mut dyn Sink,
) -> Result<()> {
    let file = OpenFile::of(name, bytes, &reading.rules)?;
    reading.evidence.absorb(&file.evidence);
    for number in groups.start..groups.end.min(file.needed_groups()) {
        group::read(&file, GroupPart::whole(number), sink)?.add_to(reading);
    }
    Ok(())
}
