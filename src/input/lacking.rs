//! The refusal of a header that lacks a column: what was seen, and an option that would mend it.

use super::definition::Format;
use super::naming::Naming;
use super::schema::{Schema, Supply};
use super::table::simplified;
use super::{ColumnSpec, Kind, Projection};
use bstr::ByteSlice;

/// Ends a sentence about the header.
pub fn complaint(schema: &Schema, columns: &[&ColumnSpec], naming: Naming) -> String {
    let lacking: Vec<&str> = columns.iter().map(|column| column.name).collect();
    let plural = if lacking.len() > 1 { "s" } else { "" };
    let advice = match naming.hints.catalog.format(naming.projections[schema.main().table].table) {
        Format::Chosen { .. } if schema.is_keyed => "Name one of these keys".into(),
        Format::Chosen { .. } => {
            "Name one of these. If the file has no header, give numbers from 1, or its names with --columns"
                .into()
        }
        _ => other_table(schema, naming).unwrap_or_else(|| options(schema, columns, naming)),
    };
    format!(
        "lacks the column{plural} {}; it has {}. {advice}",
        lacking.join(", "),
        listed(&schema.names)
    )
}

/// For a `field` with text, which could be the column that was to be taken from the file's name.
pub fn rival(schema: &Schema, field: usize, projections: &[Projection]) -> String {
    let columns = projections[schema.main().table].table.columns;
    let taken = columns
        .iter()
        .find(|column| *schema.main().supply(column) == Supply::FileName);
    let column = taken.unwrap_or(&columns[0]);
    format!(
        "lacks the column {0}; it has {1}. Give --set {0}=VALUE if all its rows have one {0}, or --columns {2} if that is it",
        column.name,
        listed(&schema.names),
        rename(column, &schema.names[field])
    )
}

/// The names, safe to print on one line.
pub fn listed(names: &[String]) -> String {
    let mut shown = names.join(", ").replace(char::is_control, " ");
    shown.truncate(shown.floor_char_boundary(600));
    shown
}

fn other_table(schema: &Schema, naming: Naming) -> Option<String> {
    let known = |table| naming.known_names(&schema.names, table);
    let likeliest = naming
        .hints
        .catalog
        .tables()
        .max_by_key(|table| known(table))?;
    let read: Vec<&str> = naming
        .projections
        .iter()
        .map(|projection| projection.table.name)
        .collect();
    (known(likeliest) > schema.main().named_columns()).then(|| {
        format!(
            "This looks like the {} table, but the table to read is {}",
            likeliest.name,
            read.join(" or ")
        )
    })
}

fn options(schema: &Schema, columns: &[&ColumnSpec], naming: Naming) -> String {
    if schema.main().named_columns() == 0 && !schema.is_keyed {
        let like = naming.hints.catalog.tables().find(|table| {
            table.columns.len() == schema.width()
                && table.columns.iter().all(|column| column.kind.is_text())
        });
        let doubt =
            like.map(|table| format!("If that is a row, this may be the {} table. ", table.name));
        return format!(
            "{}Give our names for all the columns in their order with --columns, or for each that is needed, as in --columns {}",
            doubt.unwrap_or_default(),
            renames(schema, columns)
        );
    }
    let rename = format!(
        "If the file has other names for them, give those, as in --columns {}",
        renames(schema, columns)
    );
    match columns {
        [only] if only.kind == Kind::Key => {
            format!(
                "{rename}. If all its rows have one {0}, give that with --set {0}=VALUE",
                only.name
            )
        }
        _ => rename,
    }
}

/// Pairs each column with an unused name that holds its own, or else with the only one that is left.
fn renames(schema: &Schema, columns: &[&ColumnSpec]) -> String {
    let unused = schema.unused_fields().map(|field| &schema.names[field][..]);
    let mut unused: Vec<&str> = unused.filter(|name| !name.is_empty()).collect();
    let letters = |name: &str| Vec::from_iter(simplified(name.as_bytes()));
    let mut pairs = Vec::new();
    for column in columns {
        let alike = unused
            .iter()
            .position(|name| letters(name).contains_str(letters(column.name)));
        let chosen = alike
            .or((unused.len() == 1).then_some(0))
            .map(|at| unused.remove(at));
        pairs.push(rename(column, chosen.unwrap_or("HEADER")));
    }
    pairs.join(",")
}

/// `NAME=HEADER` as a shell takes it. Punctuation in a name does not count, so it can be left out.
fn rename(column: &ColumnSpec, header: &str) -> String {
    let is_safe = |character: &char| character.is_alphanumeric() || "_-./".contains(*character);
    let header: String = header.chars().filter(is_safe).take(60).collect();
    format!("{}={header}", column.name)
}
