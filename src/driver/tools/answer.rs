//! A job's answer read back, from a file or from an engine's folder of parts.

use crate::layers::api::Job;
use crate::layers::input::excerpt;
use crate::layers::input::parquet::Meter;
use crate::layers::input::signature::{HEAD, Signature};
use crate::layers::input::text_source::{Stream, Unpacked, list_files};
use crate::layers::runners::open::{Metered, unpack};
use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

const LONGEST_LINE: u64 = 256 << 20;

pub struct Answer {
    job: &'static Job,
    files: Vec<PathBuf>,
}

impl Answer {
    pub fn open(job: &'static Job, path: &Path) -> Result<Self> {
        let files = list_files(&[path.into()])?;
        // A job that printed nothing leaves its mark of success; a bare folder is no answer.
        ensure!(
            !files.is_empty() || path.join("_SUCCESS").exists(),
            "{} holds no part files",
            path.display()
        );
        Ok(Self { job, files })
    }

    pub fn bytes(&self) -> u64 {
        self.files
            .iter()
            .filter_map(|path| fs::metadata(path).ok())
            .map(|it| it.len())
            .sum()
    }

    /// Hands each row's fields to `take`. Its errors are given the file and line.
    pub fn read(&self, meter: &Meter, take: &mut dyn FnMut(&[&[u8]]) -> Result<()>) -> Result<()> {
        let job = self.job;
        let mut line = Vec::new();
        for path in &self.files {
            let name = if path == "-" {
                "stdin".into()
            } else {
                path.display().to_string()
            };
            let unreadable = || format!("cannot read {name}");
            let mut text =
                BufReader::with_capacity(1 << 16, text_of(path, meter).with_context(unreadable)?);
            for number in 1.. {
                line.clear();
                if text
                    .by_ref()
                    .take(LONGEST_LINE)
                    .read_until(b'\n', &mut line)
                    .with_context(unreadable)?
                    == 0
                {
                    break;
                }
                let place = || format!("{name}, line {number}");
                ensure!(
                    (line.len() as u64) < LONGEST_LINE,
                    "{}: it is longer than 256 MB",
                    place()
                );
                let row = ByteSlice::lines(&line[..]).next().unwrap_or_default();
                let row = row
                    .strip_prefix("\u{feff}".as_bytes())
                    .filter(|_| number == 1)
                    .unwrap_or(row);
                let mut fields: Vec<&[u8]> = row.split(|&byte| byte == b'\t').collect();
                // Hadoop puts a tab after a key that has no value.
                fields.truncate(
                    fields.len()
                        - usize::from(fields.len() > job.prints.len() && row.ends_with(b"\t")),
                );
                match fields.len() {
                    _ if row.is_empty() => {}
                    width if width == job.prints.len() => take(&fields).with_context(place)?,
                    width => bail!(
                        "{}: {} has {width} tab-separated fields, but job {} prints {} ({})",
                        place(),
                        excerpt(row),
                        job.label(),
                        job.prints.len(),
                        job.printed_names().join(", ")
                    ),
                }
            }
        }
        Ok(())
    }
}

/// The items of a printed list, without their escapes.
pub fn list_items(list: &[u8]) -> Vec<Vec<u8>> {
    let mut items = Vec::new();
    let mut item = Vec::new();
    let mut bytes = list.iter();
    while let Some(&byte) = bytes.next() {
        match byte {
            b',' => items.push(std::mem::take(&mut item)),
            b'\\' => item.extend(bytes.next()),
            _ => item.push(byte),
        }
    }
    items.push(item);
    items
}

fn text_of(path: &Path, meter: &Meter) -> Result<Stream<'static>> {
    let file: Stream = if path == "-" {
        Box::new(crate::layers::stdio::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut file = Metered(file, meter.clone());
    let mut head = Vec::new();
    file.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
    let signature = Signature::of(&head);
    let stream = Box::new(Cursor::new(head).chain(file));
    match signature {
        Signature::Gzip => Ok(Box::new(Unpacked::new(
            "gzip",
            flate2::read::MultiGzDecoder::new(stream),
        ))),
        Signature::Bzip2 | Signature::Zstd => unpack(signature, stream),
        Signature::Parquet | Signature::Zip | Signature::Utf16(_) => {
            bail!("an answer is tab-separated UTF-8 text")
        }
        // An answer may begin with any text, even text that looks like a page or JSON.
        Signature::Text | Signature::Unreadable(_) => Ok(stream),
    }
}
