//! Rows that are JSON objects, one a line.

use super::{Parsed, Parser, Problem, excerpt};
use crate::input::schema::Schema;
use crate::input::{Delimiter, json, lacking};
use hashbrown::HashMap;
use std::sync::Arc;

/// Each object is its own header. Few differ, so their schemas are kept by their keys.
#[derive(Default)]
pub struct Objects {
    members: json::Members,
    schemas: HashMap<Vec<u8>, Arc<Schema>>,
}

impl Objects {
    pub fn is_whole(&mut self, line: &[u8]) -> bool {
        self.members.find(line).is_ok()
    }
}

impl Parser<'_> {
    pub(super) fn take_object(&mut self, line: &[u8], parsed: &mut Parsed) -> Result<(), Problem> {
        const MOST_SCHEMAS: usize = 256;
        let Objects { members, schemas } = &mut self.objects;
        let refuse = |cause: String| Problem::of_row(format!("{} {cause}", excerpt(line)));
        let object = members.find(line).map_err(refuse)?;
        let value = |field| members.value(&object, field, self.settings.encoding);
        if let Some(schema) = schemas.get(&members.keys) {
            return self.feeder.take(schema, &value, Delimiter::COMMA, false, parsed);
        }
        let naming = self.rules.naming();
        let schema = Arc::new(naming.partial(&members.names(), true).map_err(refuse)?);
        let lacking = schema.main().lacking(&self.needs[schema.main().table]);
        if schema.main().named_columns() == 0 && !lacking.is_empty() {
            return Err(Problem::of_row(format!(
                "the JSON object {}",
                lacking::complaint(&schema, &lacking, naming)
            )));
        }
        if schemas.len() == MOST_SCHEMAS || members.keys.len() > 16 << 10 {
            schemas.clear();
        }
        schemas.insert(members.keys.clone(), schema.clone());
        self.feeder.take(&schema, &value, Delimiter::COMMA, false, parsed)
    }
}
