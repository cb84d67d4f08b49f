//! What became of the rows.

use serde::{Deserialize, Serialize};

/// Every row is counted once. Empty lines are not rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RowCounts {
    /// Handed on as typed rows.
    pub delivered: u64,
    pub missing: u64,
    /// Headers, and titles above them.
    pub headers: u64,
    pub skipped: u64,
}

impl std::ops::AddAssign for RowCounts {
    fn add_assign(&mut self, other: Self) {
        self.delivered += other.delivered;
        self.missing += other.missing;
        self.headers += other.headers;
        self.skipped += other.skipped;
    }
}

/// Something in a file that an engine's line reader would spoil.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hazards {
    /// A header that splits after the first would need but never see.
    pub own_layout: bool,
    /// A record that goes on past the end of the input, or blocks of several lines.
    pub cut_record: bool,
    /// A line break in printed text, which an engine would change from CRLF to LF.
    pub printed_break: bool,
    pub utf16: bool,
    /// Any record of several lines, whether or not it was cut.
    pub spanning_record: bool,
}

impl std::ops::BitOrAssign for Hazards {
    fn bitor_assign(&mut self, other: Self) {
        self.own_layout |= other.own_layout;
        self.cut_record |= other.cut_record;
        self.printed_break |= other.printed_break;
        self.utf16 |= other.utf16;
        self.spanning_record |= other.spanning_record;
    }
}
