//! The input's files, local or on the cluster, in the order that `millrace run` would read them.

use super::bundle::Bundle;
use super::request::{Request, is_local};
use super::storage::{Entry, RemoteFile, Storage};
use crate::layers::input::Source;
use crate::layers::input::TextSource;
use crate::layers::input::positioned::{LocalFile, ReadAt};
use crate::layers::input::signature::Signature;
use crate::layers::input::text_source::{list_files, refuse_container};
use crate::layers::stdio;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// HDFS's default, for files that are yet to be uploaded.
const BLOCK_SIZE: u64 = 128 << 20;

#[derive(Debug, Clone)]
pub struct InputFile {
    /// What messages call it.
    pub name: String,
    /// Where the tasks find it.
    pub stored: Entry,
    /// Where it begins there, since uploads may share a file.
    pub base: u64,
    pub local: Option<PathBuf>,
}

/// Where local files go on the cluster.
pub struct Uploads<'a> {
    pub folder: String,
    /// Creating a file takes longer than writing a small one, so they share one where they can.
    pub share_a_file: bool,
    /// Holds copies of streams, which can be read only once.
    pub bundle: &'a Bundle,
}

impl InputFile {
    pub fn length(&self) -> u64 {
        self.stored.length
    }

    pub fn at(path: &Path, name: String, stored_as: String, base: u64) -> Result<Self> {
        let stored = Entry {
            path: stored_as,
            length: LocalFile::open(path)?.length,
            block_size: BLOCK_SIZE,
        };
        Ok(Self {
            name,
            stored,
            base,
            local: Some(path.into()),
        })
    }
}

pub fn is_stream(path: &Path) -> bool {
    !path.is_dir() && !TextSource::at(path, refuse_container).is_repeatable()
}

/// `storage` is needed only for input on the cluster.
pub fn list(
    request: &Request,
    uploads: &Uploads,
    storage: Option<&Storage>,
) -> Result<Vec<InputFile>> {
    let mut files = Vec::new();
    let mut uploaded = 0;
    for input in &request.inputs {
        if !is_local(input) {
            let found = storage
                .context("the cluster is out of reach")?
                .input_files(input)?;
            let found = found
                .with_context(|| format!("{input} is neither a local file nor on the cluster"))?;
            let file = |stored: Entry| InputFile {
                name: stored.path.clone(),
                stored,
                base: 0,
                local: None,
            };
            files.extend(found.into_iter().map(file));
            continue;
        }
        for mut path in list_files(&[input.into()])? {
            let name = if path == Path::new("-") {
                "stdin".into()
            } else {
                path.display().to_string()
            };
            if is_stream(&path) {
                path = keep_stream(
                    &path,
                    &uploads.bundle.file(&format!("stream-{}", files.len())),
                )?;
            }
            let (stored_as, base) = if uploads.share_a_file {
                (0, uploaded)
            } else {
                (files.len(), 0)
            };
            let file = InputFile::at(&path, name, format!("{}/{stored_as}", uploads.folder), base)?;
            uploaded += file.length();
            files.push(file);
        }
    }
    Ok(files)
}

/// A pasted dry run lists the input several times, and finds the copy that the first time made.
fn keep_stream(path: &Path, copy: &str) -> Result<PathBuf> {
    if !Path::new(copy).exists() {
        let mut stream: Box<dyn Read> = if path == Path::new("-") {
            Box::new(stdio::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let copied = File::create(copy).and_then(|mut file| io::copy(&mut stream, &mut file));
        copied.with_context(|| {
            format!(
                "cannot copy {} to {copy} (TMPDIR names another place)",
                path.display()
            )
        })?;
    }
    Ok(copy.into())
}

pub fn upload(files: &[InputFile], storage: &Storage) -> Result<()> {
    let local: Vec<&InputFile> = files.iter().filter(|file| file.local.is_some()).collect();
    for sharing in local.chunk_by(|one, other| one.stored.path == other.stored.path) {
        let content = ConcatenatedFiles {
            waiting: sharing.iter(),
            current: None,
        };
        let length = storage.upload(content, &sharing[0].stored.path)?;
        ensure!(
            length == sharing.iter().map(|file| file.length()).sum::<u64>(),
            "a local input shrank while it was uploaded"
        );
    }
    Ok(())
}

/// Local files as one stream, with only one of them open at a time.
struct ConcatenatedFiles<'a> {
    waiting: std::slice::Iter<'a, &'a InputFile>,
    current: Option<io::Take<File>>,
}

impl Read for ConcatenatedFiles<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.as_ref().is_none_or(|file| file.limit() == 0) {
            let Some(InputFile {
                local: Some(path),
                stored,
                ..
            }) = self.waiting.next()
            else {
                return Ok(0);
            };
            self.current = Some(File::open(path)?.take(stored.length));
        }
        self.current
            .as_mut()
            .map_or(Ok(0), |file| file.read(buffer))
    }
}

/// Opens some files. The first bytes of those on the cluster, and Parquet's last, are fetched together.
pub fn open(files: &[InputFile], storage: Option<&Storage>) -> Result<Vec<Arc<dyn ReadAt>>> {
    let remote: Vec<&Entry> = files
        .iter()
        .filter(|file| file.local.is_none())
        .map(|file| &file.stored)
        .collect();
    let opened = match storage {
        Some(storage) if !remote.is_empty() => open_remote(&remote, storage)?,
        _ => Vec::new(),
    };
    let mut opened = opened.into_iter();
    let open = |file: &InputFile| -> Result<Arc<dyn ReadAt>> {
        Ok(match &file.local {
            Some(path) => Arc::new(ClosedFile {
                path: path.clone(),
                length: file.length(),
            }),
            None => Arc::new(opened.next().context("the cluster is out of reach")?),
        })
    };
    files.iter().map(open).collect()
}

/// Fetches the start of every file in one request, and the footers of the Parquet ones in another.
fn open_remote(remote: &[&Entry], storage: &Storage) -> Result<Vec<RemoteFile>> {
    const HEAD: u64 = 16 << 10;
    const FOOTER: u64 = 64 << 10;
    let mut opened = Vec::new();
    let heads = remote
        .iter()
        .map(|entry| (&entry.path[..], 0..entry.length.min(HEAD)));
    let heads = storage
        .read(&heads.collect::<Vec<_>>())
        .context("cannot read the input")?;
    let footer_start = |entry: &Entry| entry.length.saturating_sub(FOOTER);
    let is_parquet = |head: &[u8]| Signature::of(head) == Signature::Parquet;
    let parquet = remote
        .iter()
        .zip(&heads)
        .filter(|(_, head)| is_parquet(head));
    let footers = parquet.map(|(entry, _)| (&entry.path[..], footer_start(entry)..entry.length));
    let mut footers = storage
        .read(&footers.collect::<Vec<_>>())
        .context("cannot read the input")?
        .into_iter();
    for (&entry, head) in remote.iter().zip(heads) {
        let footer = is_parquet(&head).then(|| footers.next()).flatten();
        let fetched = [(0, head), (footer_start(entry), footer.unwrap_or_default())];
        opened.push(RemoteFile {
            storage: storage.clone(),
            entry: entry.clone(),
            fetched: Mutex::new(fetched.into()),
        });
    }
    Ok(opened)
}

/// A local file that is opened for each read, so that many of them hold no descriptors.
struct ClosedFile {
    path: PathBuf,
    length: u64,
}

impl ReadAt for ClosedFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        LocalFile {
            file: File::open(&self.path)?,
            length: self.length,
        }
        .read_at(buffer, offset)
    }
}
