//! Input for the tools, which read it more than once and show how far they are.

use super::{gather, unpack, zip};
use crate::layers::input::parquet::Meter;
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{list_files, read_stream};
use crate::layers::input::{Reading, Sink, Source};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

pub struct Rereadable {
    pub files: Vec<PathBuf>,
    pub sources: Vec<Box<dyn Source>>,
    /// What the meter is told in one whole reading.
    pub bytes: u64,
}

impl Rereadable {
    /// As [`super::sources`], but a stream is first copied to a temporary file.
    pub fn open(paths: &[PathBuf], meter: &Meter) -> Result<Self> {
        let files = list_files(paths)?;
        let size = |path: &Path| {
            fs::metadata(path)
                .ok()
                .filter(|it| it.is_file())
                .map_or(0, |it| it.len())
        };
        let mut bytes = files.iter().map(|path| size(path)).sum();
        let sources = gather(&files, Some(meter), &mut |path, signature| {
            let name = if path == Path::new("-") {
                "stdin".into()
            } else {
                path.display().to_string()
            };
            let location = match signature {
                Some(Signature::Zip) => Location::Zip(zip::Zip(path.into()), size(path)),
                Some(_) => Location::File(path.into()),
                None => {
                    let copy = spool(path, meter).with_context(|| cannot_spool(&name))?;
                    bytes += copy.metadata()?.len().saturating_sub(size(path));
                    Location::Copy(copy)
                }
            };
            Ok(Box::new(MeteredSource {
                name,
                location,
                meter: meter.clone(),
            }))
        })?;
        Ok(Self {
            files,
            sources,
            bytes,
        })
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.files.extend(later.files);
        self.sources.extend(later.sources);
        self.bytes += later.bytes;
    }
}

fn cannot_spool(name: &str) -> String {
    let folder = std::env::temp_dir();
    format!(
        "cannot copy {name} to {} (set TMPDIR to another folder)",
        folder.display()
    )
}

fn spool(path: &Path, meter: &Meter) -> io::Result<File> {
    let stream: Box<dyn Read> = if path == Path::new("-") {
        Box::new(crate::layers::stdio::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(
        &mut io::BufReader::with_capacity(1 << 18, Metered(stream, meter.clone())),
        &mut copy,
    )?;
    Ok(copy)
}

/// A reader that tells a meter what it reads.
pub struct Metered<R>(pub R, pub Meter);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(reader, meter) = self;
        let length = reader.read(buffer)?;
        meter(length as u64);
        Ok(length)
    }
}

struct MeteredSource {
    name: String,
    location: Location,
    meter: Meter,
}

enum Location {
    File(PathBuf),
    Copy(File),
    Zip(zip::Zip, u64),
}

impl Source for MeteredSource {
    fn is_repeatable(&self) -> bool {
        true
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        reading.locate(&self.name)?;
        let file = match &self.location {
            Location::Zip(zip, length) => {
                return zip.read(reading, sinks).inspect(|()| (self.meter)(*length));
            }
            Location::File(path) => File::open(path),
            Location::Copy(copy) => copy
                .try_clone()
                .and_then(|mut copy| copy.rewind().map(|()| copy)),
        };
        let file = file.with_context(|| format!("cannot open {}", self.name))?;
        read_stream(
            &self.name,
            Box::new(Metered(file, self.meter.clone())),
            unpack,
            reading,
            sinks,
        )
    }
}
