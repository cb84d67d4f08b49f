//! Opens the driver's input, which may be in more containers than a task binary reads.

mod zip;

use crate::input::signature::Signature;
use crate::input::text_source::{Stream, Unpacked, list_files, refuse_container, signature_of_file};
use crate::input::{Source, TextSource};
use anyhow::Result;
use std::path::{Path, PathBuf};

/// A source for each file, with folders opened up. No paths means stdin.
pub fn sources(paths: &[PathBuf]) -> Result<Vec<Box<dyn Source>>> {
    list_files(paths)?.iter().map(|path| source(path)).collect()
}

fn source(path: &Path) -> Result<Box<dyn Source>> {
    let text = TextSource::at(path, unpack);
    Ok(match if text.is_repeatable() { signature_of_file(path)? } else { Signature::Text } {
        Signature::Zip => Box::new(zip::Zip(path.into())),
        _ => Box::new(text),
    })
}

fn unpack(signature: Signature, stream: Stream) -> Result<Stream> {
    Ok(match signature {
        Signature::Bzip2 => Box::new(Unpacked::new("bzip2", bzip2::read::MultiBzDecoder::new(stream))),
        Signature::Zstd => Box::new(Unpacked::new("zstd", zstd::Decoder::new(stream)?)),
        other => return refuse_container(other, stream),
    })
}
