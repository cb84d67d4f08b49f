//! The time zone that a column's timestamps were in, which pandas and Arrow note in the footer.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{DateTime, FixedOffset, Offset, TimeZone};
use chrono_tz::Tz;
use parquet::file::metadata::FileMetaData;
use polars_arrow_format::ipc::planus::ReadAsRoot;
use polars_arrow_format::ipc::{MessageHeaderRef, MessageRef, TypeRef};

#[derive(Debug, Clone, Copy)]
pub enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

impl Zone {
    /// `None` if the column names no zone, or UTC. The error is a name that is not known.
    pub fn of(file: &FileMetaData, column: &str) -> Result<Option<Self>, String> {
        let noted = |key| {
            file.key_value_metadata()?
                .iter()
                .find(|pair| pair.key == key)?
                .value
                .as_deref()
        };
        let by_arrow = noted("ARROW:schema").and_then(|schema| in_arrow_schema(schema, column));
        match by_arrow.or_else(|| in_pandas_notes(noted("pandas")?, column)) {
            None => Ok(None),
            Some(name) if matches!(&name[..], "" | "UTC" | "Etc/UTC" | "Z" | "+00:00") => Ok(None),
            Some(name) => Self::called(&name).map(Some).ok_or(name),
        }
    }

    fn called(name: &str) -> Option<Self> {
        let offset = || {
            name.strip_prefix("UTC")
                .unwrap_or(name)
                .parse()
                .ok()
                .map(Self::Fixed)
        };
        name.parse().ok().map(Self::Named).or_else(offset)
    }

    /// How many seconds its clocks are ahead of UTC at an instant.
    pub fn offset(self, seconds: i64) -> i64 {
        let instant = DateTime::from_timestamp(seconds, 0)
            .unwrap_or_default()
            .naive_utc();
        let offset = match self {
            Self::Named(zone) => zone.offset_from_utc_datetime(&instant).fix(),
            Self::Fixed(offset) => offset,
        };
        offset.local_minus_utc().into()
    }
}

fn in_arrow_schema(encoded: &str, column: &str) -> Option<String> {
    let bytes = BASE64_STANDARD.decode(encoded).ok()?;
    // The message comes after its length, and in newer files after a mark as well.
    let message = bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?;
    let MessageHeaderRef::Schema(schema) =
        MessageRef::read_as_root(message).ok()?.header().ok()??
    else {
        return None;
    };
    let mut fields = schema.fields().ok()??.into_iter().flatten();
    match fields
        .find(|field| field.name().is_ok_and(|name| name == Some(column)))?
        .type_()
        .ok()??
    {
        TypeRef::Timestamp(timestamp) => timestamp.timezone().ok()?.map(String::from),
        _ => None,
    }
}

fn in_pandas_notes(notes: &str, column: &str) -> Option<String> {
    let notes: serde_json::Value = serde_json::from_str(notes).ok()?;
    let column = notes["columns"]
        .as_array()?
        .iter()
        .find(|it| it["field_name"] == column || it["name"] == column)?;
    column["metadata"]["timezone"].as_str().map(String::from)
}
