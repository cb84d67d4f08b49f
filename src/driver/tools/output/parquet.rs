//! A table as Parquet, in types that keep every value.

use super::TableWriter;
use super::footer::HeldFooter;
use crate::layers::driver::tools::statistics::{ColumnStatistics, TableStatistics, as_integer};
use crate::layers::driver::tools::table_input::TableInput;
use crate::layers::exact::Decimal;
use crate::layers::input::parquet::{WRITER, doubles};
use crate::layers::input::{Cell, ColumnSpec, Kind, Rows, Table, Time};
use crate::layers::threads::{self, lock};
use anyhow::{Context, Result};
use bytes::Bytes;
use parquet::basic::{Compression, Encoding, LogicalType, Repetition, Type};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{self, ColumnDescPtr};
use std::fs::File;
use std::sync::{Arc, Mutex};

/// Small enough that a modest file has a row group for every thread.
const GROUP_ROWS: usize = 1 << 17;
const GROUP_BYTES: usize = 16 << 20;
const CANNOT_WRITE: &str = "cannot write the output";

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Codec {
    Snappy,
    Zstd,
    Gzip,
    Lz4,
    None,
}

pub struct Writer<'a> {
    file: SerializedFileWriter<HeldFooter<'a>>,
    columns: Vec<Column>,
    rows: usize,
    bytes: usize,
    most_bytes: usize,
    threads: usize,
}

struct Column {
    spec: &'static ColumnSpec,
    descriptor: ColumnDescPtr,
    pending: Pending,
    encoded: Option<(Bytes, ColumnCloseResult)>,
}

/// One column of the row group being gathered. Only the values that suit its type are used.
#[derive(Default)]
struct Pending {
    levels: Vec<i16>,
    days: Vec<i32>,
    wholes: Vec<i64>,
    doubles: Vec<f64>,
    bytes: Vec<u8>,
    ranges: Vec<std::ops::Range<usize>>,
}

fn field(found: &ColumnStatistics, table: &Table) -> Result<types::TypePtr> {
    let of = |physical| types::Type::primitive_type_builder(found.spec.name, physical);
    let field = match found.stored_kind(table) {
        kind if kind.is_text() => of(Type::BYTE_ARRAY).with_logical_type(Some(LogicalType::String)),
        Kind::Date => of(Type::INT32).with_logical_type(Some(LogicalType::Date)),
        Kind::Decimal | Kind::Money if found.is_too_precise => {
            let scale = Decimal::PLACES as i32;
            let precision = 38;
            let field = of(Type::FIXED_LEN_BYTE_ARRAY)
                .with_length(16)
                .with_scale(scale)
                .with_precision(precision);
            field.with_logical_type(Some(LogicalType::decimal(scale, precision)))
        }
        Kind::Decimal | Kind::Money => of(Type::DOUBLE),
        _ => of(Type::INT64),
    };
    Ok(Arc::new(
        field.with_repetition(Repetition::OPTIONAL).build()?,
    ))
}

fn properties(statistics: &TableStatistics, table: &Table, codec: Codec) -> WriterProperties {
    let mut properties = WriterProperties::builder()
        .set_created_by(format!("{WRITER} version {}", env!("CARGO_PKG_VERSION")))
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_compression(match codec {
            Codec::Snappy => Compression::SNAPPY,
            Codec::Zstd => Compression::ZSTD(Default::default()),
            Codec::Gzip => Compression::GZIP(Default::default()),
            Codec::Lz4 => Compression::LZ4_RAW,
            Codec::None => Compression::UNCOMPRESSED,
        });
    for found @ ColumnStatistics { spec, .. } in &statistics.columns {
        if matches!(
            found.stored_kind(table),
            Kind::Integer | Kind::Count | Kind::Time
        ) {
            // Integers that seldom repeat are smaller and quicker to read as differences.
            properties = properties
                .set_column_encoding(spec.name.into(), Encoding::DELTA_BINARY_PACKED)
                .set_column_dictionary_enabled(spec.name.into(), false);
        }
    }
    properties.build()
}

impl<'a> Writer<'a> {
    pub fn new(
        file: &'a mut File,
        input: &TableInput,
        statistics: &TableStatistics,
        codec: Codec,
    ) -> Result<Self> {
        let fields = statistics
            .columns
            .iter()
            .map(|found| field(found, input.table))
            .collect::<Result<_>>()?;
        let schema = types::Type::group_type_builder(input.table.name)
            .with_fields(fields)
            .build()?;
        let file = SerializedFileWriter::new(
            HeldFooter::new(file),
            schema.into(),
            properties(statistics, input.table, codec).into(),
        );
        let file = file.context(CANNOT_WRITE)?;
        let column = |(found, descriptor): (&ColumnStatistics, &ColumnDescPtr)| Column {
            spec: found.spec,
            descriptor: descriptor.clone(),
            pending: Pending::default(),
            encoded: None,
        };
        let columns = statistics
            .columns
            .iter()
            .zip(file.schema_descr().columns())
            .map(column)
            .collect();
        let most_bytes = (input.settings.memory / 8).clamp(64 << 10, GROUP_BYTES);
        Ok(Self {
            file,
            columns,
            rows: 0,
            bytes: 0,
            most_bytes,
            threads: input.settings.threads,
        })
    }

    fn end_group(&mut self) -> Result<()> {
        let mut threads = vec![(); self.threads.min(self.columns.len())];
        let waiting = Mutex::new(self.columns.iter_mut());
        let properties = self.file.properties();
        let next = || lock(&waiting).next();
        threads::for_each(&mut threads, |()| {
            std::iter::from_fn(next).try_for_each(|it| it.encode(properties))
        })?;
        let mut group = self.file.next_row_group()?;
        for (bytes, closed) in self
            .columns
            .iter_mut()
            .filter_map(|column| column.encoded.take())
        {
            group.append_column(&bytes, closed)?;
        }
        group.close()?;
        self.rows = 0;
        self.bytes = 0;
        Ok(())
    }
}

impl Column {
    /// Returns about how many bytes the cell takes.
    fn push(&mut self, cell: Cell) -> Result<usize> {
        let pending = &mut self.pending;
        let start = pending.bytes.len();
        pending.levels.push((cell != Cell::Missing).into());
        match cell {
            Cell::Missing => {}
            Cell::Integer(value) | Cell::Time(Time(value)) => pending.wholes.push(value),
            Cell::Date(day) => pending.days.push(day.date().to_epoch_days()),
            Cell::Decimal(value) if self.descriptor.physical_type() == Type::INT64 => {
                pending
                    .wholes
                    .push(as_integer(value).context("the input changed as it was read")?);
            }
            Cell::Decimal(value) if self.descriptor.physical_type() == Type::DOUBLE => {
                pending.doubles.push(
                    doubles::from_decimal(value).context("the input changed as it was read")?,
                );
            }
            Cell::Decimal(value) => pending.push_bytes(&value.0.to_be_bytes()),
            Cell::Text(text) => pending.push_bytes(text),
        }
        Ok(pending.bytes.len() - start + 12)
    }

    fn encode(&mut self, properties: &WriterPropertiesPtr) -> Result<()> {
        let Pending {
            levels,
            days,
            wholes,
            doubles,
            bytes,
            ranges,
        } = std::mem::take(&mut self.pending);
        let bytes = Bytes::from(bytes);
        let levels = Some(&levels[..]);
        let mut encoded = TrackedWrite::new(Vec::new());
        let arrays = ranges
            .into_iter()
            .map(|range| ByteArray::from(bytes.slice(range)));
        let pages = Box::new(SerializedPageWriter::new(&mut encoded));
        let mut writer = get_column_writer(self.descriptor.clone(), properties.clone(), pages);
        match &mut writer {
            ColumnWriter::Int32ColumnWriter(writer) => writer.write_batch(&days, levels, None),
            ColumnWriter::Int64ColumnWriter(writer) => writer.write_batch(&wholes, levels, None),
            ColumnWriter::DoubleColumnWriter(writer) => writer.write_batch(&doubles, levels, None),
            ColumnWriter::ByteArrayColumnWriter(writer) => {
                writer.write_batch(&Vec::from_iter(arrays), levels, None)
            }
            ColumnWriter::FixedLenByteArrayColumnWriter(writer) => {
                writer.write_batch(&Vec::from_iter(arrays.map(Into::into)), levels, None)
            }
            _ => anyhow::bail!(
                "no table has a column of type {}",
                self.descriptor.physical_type()
            ),
        }?;
        let closed = writer.close()?;
        self.encoded = Some((encoded.into_inner()?.into(), closed));
        Ok(())
    }
}

impl Pending {
    fn push_bytes(&mut self, bytes: &[u8]) {
        self.ranges
            .push(self.bytes.len()..self.bytes.len() + bytes.len());
        self.bytes.extend_from_slice(bytes);
    }
}

impl TableWriter for Writer<'_> {
    fn write(&mut self, rows: Rows) -> Result<()> {
        for row in rows.iter() {
            for column in &mut self.columns {
                self.bytes += column.push(row.cell(column.spec))?;
            }
            self.rows += 1;
            if self.rows == GROUP_ROWS || self.bytes >= self.most_bytes {
                self.end_group().context(CANNOT_WRITE)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<Option<String>> {
        if self.rows > 0 {
            self.end_group().context(CANNOT_WRITE)?;
        }
        self.file.inner_mut().hold();
        self.file.finish().context(CANNOT_WRITE)?;
        self.file
            .inner_mut()
            .release(self.columns.len())
            .context(CANNOT_WRITE)?;
        Ok(None)
    }
}
