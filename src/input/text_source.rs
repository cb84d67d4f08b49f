//! Text in files and streams, plain or gzipped.

use super::chunks::{self, Chunks};
use super::encoding::{Transcoder, needs_transcoding};
use super::gzip::Gzip;
use super::reading::{Reading, Sink, Source};
use super::signature::{HEAD, Signature};
use crate::layers::threads::lock;
use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub use super::folders::{is_hidden, list_files};

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Opens the containers beyond gzip, so that only the driver has to link their code.
pub type Unpack = for<'a> fn(Signature, Stream<'a>) -> Result<Stream<'a>>;

/// The [`Unpack`] of the task binaries.
pub fn refuse_container(signature: Signature, _: Stream) -> Result<Stream> {
    let (kind, tool) = match signature {
        Signature::Bzip2 => ("compressed with bzip2", ", or pipe it through bzip2 -dc"),
        Signature::Zstd => ("compressed with zstd", ", or pipe it through zstd -dc"),
        Signature::Zip => ("a zip archive", ", or pipe it through unzip -p"),
        Signature::Unreadable(what) => bail!("it {what}"),
        _ => ("Parquet", ""),
    };
    bail!("it is {kind}. Give the file's name to millrace run{tool}")
}

pub struct TextSource {
    name: String,
    /// Where it lies, if anywhere.
    path: String,
    content: Content,
    unpack: Unpack,
}

enum Content {
    Path(PathBuf),
    Stream(Mutex<Option<Stream<'static>>>),
}

impl TextSource {
    /// The path `-` is stdin.
    pub fn at(path: &Path, unpack: Unpack) -> Self {
        if path == Path::new("-") {
            return Self::of_stream("stdin", Box::new(crate::layers::stdio::stdin()), unpack);
        }
        let name = path.display().to_string();
        Self {
            path: name.clone(),
            name,
            content: Content::Path(path.into()),
            unpack,
        }
    }

    pub fn of_stream(name: &str, stream: Stream<'static>, unpack: Unpack) -> Self {
        Self {
            name: name.into(),
            path: String::new(),
            content: Content::Stream(Mutex::new(Some(stream))),
            unpack,
        }
    }

    /// For a stream that is known to come from the file at `path`.
    pub(crate) fn coming_from(self, path: &str) -> Self {
        Self {
            path: path.into(),
            ..self
        }
    }
}

impl Source for TextSource {
    fn is_repeatable(&self) -> bool {
        matches!(&self.content, Content::Path(path) if path.is_file() && !path.starts_with("/dev"))
    }

    fn size(&self) -> Option<u64> {
        let Content::Path(path) = &self.content else {
            return None;
        };
        fs::metadata(path)
            .ok()
            .filter(fs::Metadata::is_file)
            .map(|file| file.len())
    }

    fn read(&self, reading: &mut Reading, sinks: &mut [&mut dyn Sink]) -> Result<()> {
        reading.locate(&self.path)?;
        let stream: Stream = match &self.content {
            Content::Stream(stream) => lock(stream)
                .take()
                .with_context(|| format!("{} was read already", self.name))?,
            Content::Path(path) => {
                let file =
                    File::open(path).with_context(|| format!("cannot open {}", self.name))?;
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
    reading
        .settings
        .encoding
        .filter(|encoding| needs_transcoding(encoding))
}

pub fn signature_of_file(path: &Path) -> Result<Signature> {
    let head = File::open(path).and_then(|mut file| head_of(&mut file));
    Ok(Signature::of(&head.with_context(|| {
        format!("cannot read {}", path.display())
    })?))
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
    let mut shown = name.to_owned();
    for _ in 0..DEEPEST {
        let head = head_of(&mut stream).with_context(context)?;
        let signature = reading.signature(&head);
        let encoding = match signature {
            Signature::Utf16(encoding) => Some(encoding),
            Signature::Text | Signature::JSON_DOCUMENT if !is_decoded => stream_encoding(reading),
            _ => None,
        };
        // A terminal would wait for more after its end, so a short head is all there is.
        let rest: Stream = if head.len() < HEAD {
            Box::new(io::empty())
        } else {
            stream
        };
        stream = Box::new(Cursor::new(head).chain(rest));
        if let Some(encoding) = encoding {
            is_decoded = true;
            reading.summary.hazards.utf16 |= encoding == UTF_16LE || encoding == UTF_16BE;
            stream = Box::new(Transcoder::new(stream, encoding));
            continue;
        }
        if signature == Signature::JSON_DOCUMENT {
            shown = format!("{name} (counting an object a line)");
        }
        stream = match signature {
            Signature::Text => {
                return chunks::read(&shown, &Chunks::of_stream(stream), reading, sinks);
            }
            Signature::Unreadable(what) if !signature.is_for_driver() => bail!("{name} {what}"),
            Signature::Gzip => Box::new(Unpacked::new("gzip", Gzip::new(stream))),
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
