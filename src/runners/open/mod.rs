//! Opens the driver's input, which may be in more containers than a task binary reads.

pub(crate) mod bzip2_blocks;
mod hadoop_codecs;
mod json_document;
mod metered;
pub(crate) mod pieces;
mod zip;
mod zip_members;

pub use metered::{Metered, Rereadable};
pub(crate) use zip::OTHER_FILES;

use crate::layers::input::parquet::{Meter, ParquetFiles};
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{
    Stream, Unpacked, list_files, refuse_container, signature_of_file,
};
use crate::layers::input::{Source, TextSource};
use anyhow::Result;
use std::path::{Path, PathBuf};

/// The sources that read the files in order, with folders opened up. No paths means stdin.
pub fn sources(paths: &[PathBuf]) -> Result<Vec<Box<dyn Source>>> {
    gather(&list_files(paths)?, None, &mut |path, signature| {
        Ok(match signature {
            Some(Signature::Zip) => Box::new(zip::Zip(path.into())),
            _ => Box::new(TextSource::at(path, unpack)),
        })
    })
}

/// Makes the source of a file that is not Parquet. A stream has no signature yet.
type Opener<'a> = &'a mut dyn FnMut(&Path, Option<Signature>) -> Result<Box<dyn Source>>;

/// Makes one source of each run of Parquet files, and leaves the others to `open`.
fn gather(files: &[PathBuf], meter: Option<&Meter>, open: Opener) -> Result<Vec<Box<dyn Source>>> {
    let signed = files
        .iter()
        .map(|path| Ok((path, signature(path)?)))
        .collect::<Result<Vec<_>>>()?;
    let is_parquet = |(_, signature): &(&PathBuf, _)| *signature == Some(Signature::Parquet);
    let mut sources = Vec::new();
    for run in signed.chunk_by(|a, b| is_parquet(a) && is_parquet(b)) {
        sources.push(match *run {
            [(path, signature)] if signature != Some(Signature::Parquet) => open(path, signature)?,
            _ => Box::new(ParquetFiles {
                paths: run.iter().map(|(path, _)| path.into()).collect(),
                meter: meter.cloned(),
            }),
        });
    }
    Ok(sources)
}

/// `None` for a stream, whose first bytes can be read only once.
pub fn signature(path: &Path) -> Result<Option<Signature>> {
    let is_file = path != Path::new("-") && TextSource::at(path, unpack).is_repeatable();
    is_file.then(|| signature_of_file(path)).transpose()
}

pub fn unpack(signature: Signature, stream: Stream) -> Result<Stream> {
    Ok(match signature {
        Signature::Bzip2 => Box::new(Unpacked::new(
            "bzip2",
            bzip2::read::MultiBzDecoder::new(stream),
        )),
        Signature::Zstd => {
            /// The widest window that `zstd --long` writes.
            const WINDOW_BITS: u32 = 31;
            let mut decoder = zstd::Decoder::new(stream)?;
            decoder.window_log_max(WINDOW_BITS)?;
            Box::new(Unpacked::new("zstd", decoder))
        }
        Signature::ZLIB => Box::new(Unpacked::new("zlib", hadoop_codecs::Deflate::new(stream))),
        Signature::HADOOP_SNAPPY => {
            Box::new(Unpacked::new("snappy", hadoop_codecs::Snappy::new(stream)))
        }
        Signature::FRAMED_SNAPPY => Box::new(Unpacked::new(
            "snappy",
            snap::read::FrameDecoder::new(stream),
        )),
        Signature::JSON_DOCUMENT => Box::new(Unpacked::new(
            "JSON",
            json_document::ObjectLines::new(stream),
        )),
        other => return refuse_container(other, stream),
    })
}
