//! Packs: many records or answer lines as one line, so that an engine does no work for each of them.
//!
//! Between tasks a pack is `LABEL TAB KIND TAB ITEMS`, and the engine shuffles on the label. From a
//! round's last tasks it is `ROUTE TAB ITEMS`, and the engine writes the items, a line each, into the
//! folder of that name. Byte 0x1E separates items. Within one, it is 0x1F `s`, and 0x1F is 0x1F `e`.
//!
//! Each task's notes travel the same way, through every later task, to the client.

mod inbox;
mod notes;
mod outbox;
mod routing;
mod samples;

pub use inbox::Inbox;
pub use notes::{Note, TaskNote};
pub use outbox::{Outbox, Shuffling, choice};
pub use routing::{AnswerMode, Input, Routing};
pub use samples::{Sample, Sampler, boundaries};

const SEPARATOR: u8 = 0x1e;
const ESCAPE: u8 = 0x1f;
const ITEMS: &str = "items";
const NOTE: &str = "note";

/// The route of an answer that is not cut into parts. A part's route is its number.
pub const ANSWER_ROUTE: &str = "answer";
pub const NOTES_ROUTE: &str = "notes";

#[cfg(test)]
pub use inbox::unpack;
