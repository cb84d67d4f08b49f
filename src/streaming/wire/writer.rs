//! Writes records as lines.

use super::{Channel, Control, GIVEN};
use crate::layers::stdio::write_output;
use crate::layers::streaming::{Buffer, Drain, Findings};
use crate::layers::threads::lock;
use anyhow::Result;
use std::io::Write;
use std::sync::Mutex;

const WRITE_SIZE: usize = 256 << 10;

pub struct LineWriter<'a> {
    channel: &'a Channel,
    line_end: String,
    output: Mutex<&'a mut (dyn Write + Send)>,
}

impl<'a> LineWriter<'a> {
    pub fn new(channel: &'a Channel, output: &'a mut (dyn Write + Send)) -> Self {
        Self {
            channel,
            line_end: channel.tag("#") + "\n",
            output: Mutex::new(output),
        }
    }

    pub(super) fn channel(&self) -> &Channel {
        self.channel
    }

    /// Written before any work, so that a reader can tell when the work was cut off.
    pub fn begin(&self) -> Result<()> {
        let text = self
            .channel
            .given
            .iter()
            .fold(self.channel.agreed_text(), |text, name| text + GIVEN + name);
        self.write_control(Control::Begin, &text)
    }

    pub(super) fn write_control(&self, control: Control, text: &str) -> Result<()> {
        self.write(self.channel.control_line(control.mark(), text).as_bytes())
    }

    /// Sends a mapper's note on its split to the reducer that checks them all.
    pub(crate) fn split(&self, note: &str) -> Result<()> {
        self.write_control(Control::Split, note)
    }

    pub fn end(&self) -> Result<()> {
        self.write_control(Control::End, "")
    }

    /// As [`Self::end`], telling the reader what the writer has found.
    pub(crate) fn end_with(&self, findings: &Findings) -> Result<()> {
        self.write_control(Control::End, &serde_json::to_string(findings)?)
    }

    /// `lines` must be whole, as threads share the output.
    pub fn write(&self, lines: &[u8]) -> Result<()> {
        write_output(&mut **lock(&self.output), lines)
    }
}

impl Drain for LineWriter<'_> {
    fn limit(&self) -> usize {
        WRITE_SIZE
    }

    fn drain(&self, buffer: &mut Buffer, _is_last: bool) -> Result<()> {
        let mut lines = Vec::with_capacity(buffer.memory());
        for record in buffer.records() {
            lines.extend_from_slice(record.fields);
            lines.extend_from_slice(self.line_end.as_bytes());
        }
        buffer.clear();
        self.write(&lines)
    }
}
