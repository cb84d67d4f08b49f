//! Rows that are JSON objects, one a line.

use super::like_objects::PlainFields;
use super::{Parsed, Parser, Problem, excerpt};
use crate::layers::input::definition::Format;
use crate::layers::input::json_template::Template;
use crate::layers::input::scanner::StopIndex;
use crate::layers::input::schema::Schema;
use crate::layers::input::{Delimiter, json, lacking};
use hashbrown::HashMap;
use std::sync::Arc;

const MOST_FORMS: usize = 256;
const MOST_RECENT: usize = 16;

/// Each object is its own header. Few differ, so their forms are kept by their keys.
#[derive(Default)]
pub struct Objects {
    pub members: json::Members,
    forms: HashMap<Vec<u8>, Arc<Form>>,
    /// Those that the fast path tries, the commonest first.
    pub recent: Vec<Arc<Form>>,
    pub stops: StopIndex,
}

/// How the objects with one list of keys are read.
pub struct Form {
    pub schema: Arc<Schema>,
    pub template: Template,
    pub plain_fields: Option<PlainFields>,
}

impl Objects {
    pub fn is_whole(&mut self, line: &[u8]) -> bool {
        self.members.find(line).is_ok()
    }

    fn make_recent(&mut self, form: &Arc<Form>) {
        if !self.recent.iter().any(|recent| Arc::ptr_eq(recent, form)) {
            self.recent.truncate(MOST_RECENT - 1);
            self.recent.push(form.clone());
        }
    }
}

impl Parser<'_> {
    pub(super) fn take_object(
        &mut self,
        line: &[u8],
        line_end: &[u8],
        parsed: &mut Parsed,
    ) -> Result<(), Problem> {
        let object = self
            .objects
            .members
            .find(line)
            .map_err(|cause| refusal(line, &cause))?;
        let form = match self.objects.forms.get(&self.objects.members.keys) {
            Some(form) => form.clone(),
            None => self.new_form(line, line_end)?,
        };
        self.objects.make_recent(&form);
        let value = |field| {
            self.objects
                .members
                .value(&object, field, self.settings.encoding)
        };
        self.row_builder
            .take(&form.schema, &value, Delimiter::COMMA, false, parsed)
    }

    /// Of the object whose members were found last.
    fn new_form(&mut self, line: &[u8], line_end: &[u8]) -> Result<Arc<Form>, Problem> {
        let members = &self.objects.members;
        let naming = self.rules.naming();
        let schema = naming
            .partial(&members.names(), true)
            .map_err(|cause| refusal(line, &cause))?;
        let lacking = schema
            .main()
            .lacking(&self.projections[schema.main().table]);
        // Of another table, so few columns may be known that an object can well leave them all out.
        let is_published = self.rules.format == Format::Published;
        if is_published && schema.main().named_columns() == 0 && !lacking.is_empty() {
            let complaint = lacking::complaint(&schema, &lacking, naming);
            return Err(Problem::of_row(format!("the JSON object {complaint}")));
        }
        // Only a line feed is sure to be the end of a line.
        let line_end: &[u8] = if line_end == b"\r\n" { line_end } else { b"\n" };
        let template = Template::of(&[line, line_end].concat(), &members.values);
        let form = Arc::new(Form {
            plain_fields: self.plain_fields(&schema),
            schema: Arc::new(schema),
            template,
        });
        if self.objects.forms.len() == MOST_FORMS || members.keys.len() > 16 << 10 {
            self.objects.forms.clear();
            self.objects.recent.clear();
        }
        self.objects
            .forms
            .insert(members.keys.clone(), form.clone());
        Ok(form)
    }
}

fn refusal(line: &[u8], cause: &str) -> Problem {
    Problem::of_row(format!("{} {cause}", excerpt(line)))
}
