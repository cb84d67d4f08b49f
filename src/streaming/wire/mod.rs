//! Records as lines between processes.
//!
//! A line is a record's fields and then a tag, such as `#4.1` for job 4, step 1. The tag shows
//! both whose record it is and that the line is whole. Control records have empty key fields, so
//! they sort first and all reach one reducer, which checks that every writer that began also ended.
//!
//! A mapper without `--step` writes many records to a line; see `parcels`.

mod controls;
mod intake;
mod ordered;
mod parcels;
mod reader;
mod writer;

pub(crate) use controls::Controls;
pub(crate) use intake::sort_lines;
pub use ordered::OrderedLines;
pub(crate) use parcels::Parcels;
pub use reader::LineReader;
pub(crate) use reader::{LineRules, refuse_tagged};
pub use writer::LineWriter;

/// Which records a stream of lines holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Channel {
    pub job: u32,
    pub step: usize,
    pub key_fields: usize,
    /// The options that both ends must agree on, as one line of text.
    pub agreed: String,
    /// The names of other options that the writer was given, for the reader to see.
    pub given: Vec<String>,
}

/// A job without a number of its own gets one from here on, which means nothing to its users.
pub const FIRST_NAMED_JOB: u32 = 100_000;

/// In a begin record, it stands before each of the names in [`Channel::given`].
const GIVEN: &str = " | ";

/// Begins the tag of a failure record, which stops any reader, of whatever job or step.
const FAILURE_MARK: &str = "#failed:";

/// The records that tell of a writer, and hold no data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Control {
    Begin,
    /// A mapper's holds its findings.
    End,
    /// Where a mapper began and ended in its file.
    Split,
    /// A mapper sends every group to the first bucket, and not to that of its key.
    OneBucket,
}

impl Control {
    const ALL: [Self; 4] = [Self::Begin, Self::End, Self::Split, Self::OneBucket];

    fn mark(self) -> &'static str {
        match self {
            Self::Begin => "#begin:",
            Self::End => "#end:",
            Self::Split => "#split:",
            Self::OneBucket => "#one-bucket:",
        }
    }
}

impl Channel {
    fn tag(&self, mark: &str) -> String {
        format!("{mark}{}.{}", self.job, self.step)
    }

    /// [`Self::agreed`] as a begin record holds it.
    fn agreed_text(&self) -> String {
        self.agreed
            .replace(char::is_control, " ")
            .replace(GIVEN, " / ")
    }

    fn control_line(&self, mark: &str, text: &str) -> String {
        let text = text.replace(char::is_control, " ");
        format!(
            "{}{text}\t{}\n",
            "\t".repeat(self.key_fields),
            self.tag(mark)
        )
    }

    /// The line that makes whatever reads it fail with `message`.
    pub fn failure_line(&self, message: &str) -> String {
        self.control_line(FAILURE_MARK, message)
    }
}
