//! Where a Parquet file has each column that a job reads.

use super::stored::Meaning;
use super::zones::Zone;
use crate::layers::input::rules::Rules;
use crate::layers::input::schema::{Schema, Supply, Target};
use crate::layers::input::{ColumnSpec, Kind, Projection, excerpt, lacking};
use parquet::basic::Type;
use parquet::file::metadata::FileMetaData;

/// Where a file has the columns of one table's projection.
pub struct TableMapping {
    pub projection: Projection,
    pub columns: Vec<ColumnMapping>,
    /// Whether a row that makes no row of this table counts as missing a value.
    pub is_main: bool,
}

/// Where a file has one column that the job reads.
pub struct ColumnMapping {
    pub spec: &'static ColumnSpec,
    pub is_required: bool,
    /// As the file spells it.
    pub name: String,
    pub supply: Supply,
    /// `None` if its value comes from outside the file.
    pub leaf: Option<Leaf>,
}

/// A column as the file stores it: a leaf of its schema's tree.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub number: usize,
    pub meaning: Meaning,
    pub zone: Option<Zone>,
}

/// `None` for a file without rows that names no column. The error follows the file's name.
pub fn schema(file: &FileMetaData, rules: &Rules) -> Result<Option<Schema>, String> {
    let fields = file.schema_descr().root_schema().get_fields();
    let names: Vec<String> = fields
        .iter()
        .map(|field| field.name().trim().into())
        .collect();
    // What Spark, DuckDB, Polars and pandas call the columns of a CSV without a header.
    let is_placeholder = |name: &String| {
        matches!(
            name.trim_end_matches(|c: char| c.is_ascii_digit()),
            "_c" | "column" | "column_" | ""
        )
    };
    let named = rules.naming().complete(&names);
    let is_for_another_table = |given: &Schema| {
        named
            .as_ref()
            .is_ok_and(|named| !named.feeds(given.main().table))
    };
    let given = rules
        .given
        .iter()
        .filter(|given| !is_for_another_table(given));
    let defaults = rules
        .defaults
        .iter()
        .filter(|_| names.iter().all(is_placeholder));
    let is_nameless = || {
        rules
            .projections
            .iter()
            .all(|projection| rules.naming().known_names(&names, projection.table) == 0)
    };
    let schema = match given
        .chain(defaults)
        .find(|schema| schema.width() == names.len())
    {
        Some(schema) => Schema::clone(schema),
        None if file.num_rows() == 0 && is_nameless() => return Ok(None),
        None => named.map_err(|cause| format!(" {cause}"))?,
    };
    let is_text = |&&field: &&usize| {
        !fields[field].is_primitive() || fields[field].get_physical_type() == Type::BYTE_ARRAY
    };
    match schema.rivals.iter().find(is_text) {
        Some(&field) => Err(format!(
            " {}",
            lacking::rival(&schema, field, rules.projections)
        )),
        None => Ok(Some(schema)),
    }
}

impl TableMapping {
    /// The error follows the file's name.
    pub fn of(
        target: &Target,
        schema: &Schema,
        file: &FileMetaData,
        rules: &Rules,
    ) -> Result<Self, String> {
        let projection = rules.projections[target.table];
        let mut columns = Vec::new();
        for (spec, is_required) in projection.columns() {
            let supply = target.supply(spec).clone();
            let name = supply
                .fields()
                .first()
                .map_or(spec.name, |&field| &schema.names[field])
                .to_owned();
            let leaf = match *supply.fields() {
                [] => Ok(None),
                [field] => leaf(file, field, spec).map(Some),
                _ => Err(
                    "a field for each value is read only from text. Export the file as CSV".into(),
                ),
            };
            let is_optional = projection.expected().all(|it| it.index != spec.index);
            let leaf = match leaf {
                Ok(leaf) => leaf,
                Err(_) if is_optional && matches!(supply, Supply::Pair { .. }) => None,
                Err(cause) => return Err(format!(", column {}: {cause}", name.escape_debug())),
            };
            columns.push(ColumnMapping {
                spec,
                is_required,
                name,
                supply,
                leaf,
            });
        }
        Ok(Self {
            projection,
            columns,
            is_main: target == schema.main(),
        })
    }
}

fn leaf(file: &FileMetaData, field: usize, spec: &ColumnSpec) -> Result<Leaf, String> {
    let schema = file.schema_descr();
    let stored = &schema.root_schema().get_fields()[field];
    let number = (0..schema.num_columns()).find(|&leaf| schema.get_column_root_idx(leaf) == field);
    let flat = number.filter(|_| stored.is_primitive());
    let Some((number, meaning)) =
        flat.and_then(|number| Some((number, Meaning::of(&schema.column(number))?)))
    else {
        return Err("its type is not text, a number, a date or a timestamp. Cast it to one".into());
    };
    let takes_day = spec.kind == Kind::Date && matches!(meaning, Meaning::Timestamp { .. });
    let zone = if takes_day {
        Zone::of(file, stored.name())
    } else {
        Ok(None)
    };
    let unknown = |name: String| {
        format!(
            "its time zone {} is not known. Store it as DATE",
            excerpt(name.as_bytes())
        )
    };
    Ok(Leaf {
        number,
        meaning,
        zone: zone.map_err(unknown)?,
    })
}
