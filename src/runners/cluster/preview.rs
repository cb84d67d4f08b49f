//! What each file's first rows show: how it can be cut, its tables, and the header that holds after it.

use super::corrections::Corrections;
use super::inputs::{self, InputFile};
use super::request::Request;
use super::storage::Storage;
use crate::layers::input::gzip::Gzip;
use crate::layers::input::parquet::outline::Outline;
use crate::layers::input::positioned::{Onwards, ReadAt};
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{Stream, head_of, stream_encoding};
use crate::layers::input::{Context, InputSettings, Reading, RowCounts, Rows, Table};
use crate::layers::runners::open::{self, pieces::read_file};
use anyhow::{Context as _, Result, bail};
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How many files are fetched in one request.
const BATCH: usize = 256;

pub enum Form {
    Text,
    /// Of text that could be cut.
    Bzip2,
    Parquet(Outline),
    /// It cannot be cut, and a job's own mapper reads it.
    Stream,
    /// It cannot be cut, and only `millrace` reads it.
    Archive,
}

pub struct Preview {
    pub form: Form,
    pub tables: Vec<&'static Table>,
    /// Taken to hold at its first byte.
    pub before: Context,
    /// Taken to hold after its first rows.
    pub within: Context,
    /// Whether it was seen to the end, and has no row and no header.
    pub is_blank: bool,
}

impl Preview {
    pub fn needs_driver(&self) -> bool {
        !matches!(self.form, Form::Text | Form::Stream)
    }

    /// Roughly the size of its rows as text.
    pub fn weight(&self, file: &InputFile) -> u64 {
        const USUAL_COMPRESSION: u64 = 4;
        match self.form {
            Form::Text => file.length(),
            _ => file.length() * USUAL_COMPRESSION,
        }
    }
}

/// Fails for a fault that is certain to be the input's first, or that makes a whole file unreadable.
pub fn of_all(
    files: &[InputFile],
    request: &Request,
    corrections: &Corrections,
    storage: Option<&Storage>,
) -> Result<Vec<Preview>> {
    // Small chunks keep the reading within the bytes that were fetched.
    let settings = InputSettings {
        chunk_size: 8 << 10,
        ..request.settings.input.clone()
    };
    let mut reading = Reading::with_hints(
        request.job.reads,
        &settings,
        request.settings.hints(request.job.catalog())?,
    )?;
    let mut previews = Vec::new();
    let mut has_seen_all = true;
    for batch in files.chunks(BATCH) {
        for (file, bytes) in batch.iter().zip(inputs::open(batch, storage)?) {
            let limited = Arc::new(LimitedFile::new(bytes.clone()));
            reading.locate(&file.name)?;
            let form = form(&file.name, bytes, &reading)?;
            let before = reading.context.clone();
            reading.summary = Default::default();
            let (tables, outcome) = match &form {
                Form::Parquet(outline) => (outline.tables.clone(), Ok(())),
                _ => first_rows(&file.name, &limited, &mut reading),
            };
            let is_cut_short = limited.ran_out.load(Relaxed) || matches!(form, Form::Parquet(_));
            let is_whole = match outcome {
                Err(fault) if has_seen_all && !is_cut_short => return Err(fault),
                outcome => outcome.is_ok() && !is_cut_short,
            };
            has_seen_all &= is_whole;
            let within = reading.context.clone();
            if let Some(known) = corrections.context_at(previews.len(), u64::MAX) {
                reading.context = known.clone();
            }
            let is_blank = is_whole && reading.summary.counts == RowCounts::default();
            previews.push(Preview {
                form,
                tables,
                before,
                within,
                is_blank,
            });
        }
    }
    Ok(previews)
}

fn form(name: &str, bytes: Arc<dyn ReadAt>, reading: &Reading) -> Result<Form> {
    let from_start = || -> Stream { Box::new(Onwards::new(bytes.clone(), 0)) };
    let head = head_of(&mut from_start()).with_context(|| format!("cannot read {name}"))?;
    // Damage is left for the reading of rows to put into words.
    let inner = |mut stream: Stream| reading.signature(&head_of(&mut stream).unwrap_or_default());
    let can_be_cut = |signature| signature == Signature::Text && stream_encoding(reading).is_none();
    Ok(match reading.signature(&head) {
        signature @ Signature::Unreadable(what) if !signature.is_for_driver() => {
            bail!("{name} {what}")
        }
        Signature::Parquet => Form::Parquet(Outline::of(name, bytes, reading)?),
        signature if can_be_cut(signature) => Form::Text,
        Signature::Text | Signature::Utf16(_) => Form::Stream,
        Signature::Gzip if inner(Box::new(Gzip::new(from_start()))) == Signature::Text => {
            Form::Stream
        }
        Signature::Bzip2 if can_be_cut(inner(open::unpack(Signature::Bzip2, from_start())?)) => {
            Form::Bzip2
        }
        _ => Form::Archive,
    })
}

fn first_rows(
    name: &str,
    file: &Arc<LimitedFile>,
    reading: &mut Reading,
) -> (Vec<&'static Table>, Result<()>) {
    let mut tables = Vec::new();
    let mut sink = |rows: Rows| {
        file.left.store(0, Relaxed);
        if !tables.contains(&rows.table) {
            tables.push(rows.table);
        }
        Ok(())
    };
    let outcome = read_file(name, file.clone(), reading, &mut [&mut sink]);
    (tables, outcome)
}

/// A file of which only so much may be read.
struct LimitedFile {
    file: Arc<dyn ReadAt>,
    left: AtomicU64,
    ran_out: AtomicBool,
}

impl LimitedFile {
    fn new(file: Arc<dyn ReadAt>) -> Self {
        /// Enough for a block of bzip2, or a look at each file in a zip.
        const LIMIT: u64 = 8 << 20;
        Self {
            file,
            left: LIMIT.into(),
            ran_out: false.into(),
        }
    }
}

impl ReadAt for LimitedFile {
    fn length(&self) -> u64 {
        self.file.length()
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let left = self.left.load(Relaxed);
        if left == 0 && offset < self.length() {
            self.ran_out.store(true, Relaxed);
            return Err(io::Error::other("the preview ends here"));
        }
        let length = self.file.read_at(buffer, offset)?;
        self.left.store(left.saturating_sub(length as u64), Relaxed);
        Ok(length)
    }
}
