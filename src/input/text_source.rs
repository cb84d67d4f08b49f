//! Text in files and streams, plain or gzipped.

use super::chunks::{self, Chunks};
use super::encoding::{Transcoder, needs_transcoding};
use super::reading::{Reading, Sink, Source};
use super::signature::{HEAD, Signature};
use crate::threads::lock;
use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Opens the containers beyond gzip, so that only the driver has to link their code.
pub type Unpack = for<'a> fn(Signature, Stream<'a>) -> Result<Stream<'a>>;

/// The [`Unpack`] of the task binaries.
pub fn refuse_container(signature: Signature, _: Stream) -> Result<Stream> {
    let (kind, tool) = match signature {
        Signature::Bzip2 => ("compressed with bzip2", ", or pipe it through bzip2 -dc"),
        Signature::Zstd => ("compressed with zstd", ", or pipe it through zstd -dc"),
        Signature::Zip => ("a zip archive", ", or pipe it through unzip -p"),
        _ => ("Parquet", ""),
    };
    bail!("it is {kind}. Give the file's name to millrace run{tool}")
}

pub struct TextSource {
    name: String,
    origin: Origin,
    unpack: Unpack,
}

enum Origin {
    Path(PathBuf),
    Stream(Mutex<Option<Stream<'static>>>),
}

impl TextSource {
    /// The path `-` is stdin.
    pub fn at(path: &Path, unpack: Unpack) -> Self {
        if path == Path::new("-") {
            return Self::of_stream("stdin", Box::new(crate::stdio::stdin()), unpack);
        }
        Self { name: path.display().to_string(), origin: Origin::Path(path.into()), unpack }
    }

    pub fn of_stream(name: &str, stream: Stream<'static>, unpack: Unpack) -> Self {
        Self { name: name.into(), origin: Origin::Stream(Mutex::new(Some(stream))), unpack }
    }
}

impl Source for TextSource {
    fn is_repeatable(&self) -> bool {
        matches!(&self.origin, Origin::Path(path) if path.is_file() && !path.starts_with("/dev"))
    }

    fn size(&self) -> Option<u64> {
        let Origin::Path(path) = &self.origin else { return None };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| file.len())
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        let stream: Stream = match &self.origin {
            Origin::Stream(stream) => {
                lock(stream).take().with_context(|| format!("{} was read already", self.name))?
            }
            Origin::Path(path) => {
                let file = File::open(path).with_context(|| format!("cannot open {}", self.name))?;
                if self.is_repeatable()
                    && stream_encoding(reading).is_none()
                    && signature_of_file(path)? == Signature::Text
                {
                    return chunks::read(&self.name, &Chunks::of_file(file), reading, sinks);
                }
                Box::new(file)
            }
        };
        read_stream(&self.name, stream, self.unpack, reading, sinks)
    }
}

/// The encoding that the user named, if it has to be undone before rows are cut.
pub(crate) fn stream_encoding(reading: &Reading) -> Option<&'static Encoding> {
    reading.settings.encoding.filter(|encoding| needs_transcoding(encoding))
}

pub fn signature_of_file(path: &Path) -> Result<Signature> {
    let head = File::open(path).and_then(|mut file| head_of(&mut file));
    Ok(Signature::of(&head.with_context(|| format!("cannot read {}", path.display()))?))
}

pub(crate) fn head_of(stream: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Reads a stream of text, taking off whatever containers it is in.
pub fn read_stream(
    name: &str,
    mut stream: Stream,
    unpack: Unpack,
    reading: &mut Reading,
    sinks: &mut [&mut dyn Sink],
) -> Result<()> {
    const DEEPEST: usize = 8;
    let context = || format!("cannot read {name}");
    let mut is_decoded = false;
    for _ in 0..DEEPEST {
        let head = head_of(&mut stream).with_context(context)?;
        let signature = Signature::of(&head);
        let encoding = match signature {
            Signature::Utf16(encoding) => Some(encoding),
            Signature::Text if !is_decoded => stream_encoding(reading),
            _ => None,
        };
        // A terminal would wait for more after its end, so a short head is all there is.
        let rest: Stream = if head.len() < HEAD { Box::new(io::empty()) } else { stream };
        stream = Box::new(Cursor::new(head).chain(rest));
        if let Some(encoding) = encoding {
            is_decoded = true;
            reading.summary.hazards.utf16 |= encoding == UTF_16LE || encoding == UTF_16BE;
            stream = Box::new(Transcoder::new(stream, encoding));
            continue;
        }
        stream = match signature {
            Signature::Text => return chunks::read(name, &Chunks::of_stream(stream), reading, sinks),
            Signature::Unreadable(what) => bail!("{name} {what}"),
            Signature::Gzip => Box::new(Unpacked::new("gzip", MultiGzDecoder::new(stream))),
            other => unpack(other, stream).with_context(context)?,
        };
    }
    bail!("{name} is packed more than {DEEPEST} layers deep. Unpack it first")
}

/// A decompressor whose errors name the format and the likely cause.
pub struct Unpacked<R> {
    format: &'static str,
    decoder: R,
}

impl<R> Unpacked<R> {
    pub fn new(format: &'static str, decoder: R) -> Self {
        Self { format, decoder }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::other(format!(
                "the {} data is truncated or damaged ({error}). Download or copy the file again",
                self.format
            )),
        })
    }
}

/// Whether Hadoop would pass over a file of this name, such as `_SUCCESS`.
pub fn is_hidden(name: &[u8]) -> bool {
    name.starts_with(b"_") || name.starts_with(b".")
}

/// Replaces each folder by the files under it, in name order. No paths means stdin.
pub fn list_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    fn add(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
        let context = || format!("cannot open {}", path.display());
        if path == Path::new("-") || !fs::metadata(path).with_context(context)?.is_dir() {
            files.push(path.into());
            return Ok(());
        }
        let names =
            fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<std::ffi::OsString> = names.with_context(context)?;
        names.sort_unstable();
        names
            .iter()
            .filter(|name| !is_hidden(name.as_bytes()))
            .try_for_each(|name| add(&path.join(name), files))
    }
    let mut files = Vec::new();
    match paths {
        [] => files.push("-".into()),
        _ => paths.iter().try_for_each(|path| add(path, &mut files))?,
    }
    Ok(files)
}
