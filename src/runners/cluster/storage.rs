//! The cluster's file systems, as the engine is configured to see them.

use super::committer::FileSystem;
use super::quoting::glob_literal;
use super::session::Session;
use crate::layers::input::folders::{self, LoggedTable, is_hidden};
use crate::layers::input::positioned::ReadAt;
use crate::layers::stdio::write_output;
use crate::layers::threads::lock;
use anyhow::{Context, Result, ensure};
use percent_encoding::percent_decode_str;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex};

/// The most that one request moves.
const PORTION: u64 = 4 << 20;

#[derive(Clone)]
pub struct Storage(pub Arc<Session>);

#[derive(Debug, Clone)]
pub struct Entry {
    /// With its file system's scheme.
    pub path: String,
    pub length: u64,
    pub block_size: u64,
}

impl Storage {
    fn text(&self, words: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.0.ask(words)?).into())
    }

    /// For a request that may decline without giving a reason.
    fn must(&self, words: &[&str]) -> Result<()> {
        ensure!(
            self.text(words)? != "false",
            "the file system declined to {}",
            words.join(" ")
        );
        Ok(())
    }

    /// Empty if it is not set.
    pub fn setting(&self, name: &str) -> Result<String> {
        self.text(&["setting", name])
    }

    /// Of the engine and its Java, and who the user is there.
    pub fn versions(&self) -> Result<String> {
        self.text(&["versions"])
    }

    pub fn qualified(&self, path: &str) -> Result<String> {
        self.text(&["qualify", path])
    }

    pub fn make_folder(&self, path: &str) -> Result<()> {
        self.must(&["mkdir", path])
    }

    /// `mode` is octal.
    pub fn set_mode(&self, path: &str, mode: &str) -> Result<()> {
        self.must(&["chmod", path, mode])
    }

    /// Lets every user read all that is in `folder`, and write in it, as far as that is ours to allow.
    pub fn share(&self, folder: &str) -> Result<()> {
        self.must(&["share", folder])
    }

    /// Has the JVM remove `path` when it ends, even if this process is killed.
    pub fn remove_at_exit(&self, path: &str) -> Result<()> {
        self.must(&["remove-at-exit", path])
    }

    /// The files that a pattern or a path stands for, in the order of a local run. `None` if there is no match.
    pub fn matching(&self, pattern: &str) -> Result<Option<Vec<Entry>>> {
        let listing = self.listing(pattern)?;
        let files = visible_files(&listing, last_name(pattern))
            .with_context(|| format!("cannot list {pattern}"))?;
        Ok((!listing.is_empty()).then_some(files))
    }

    /// Those of them that hold a job's input, by the rules for a local folder.
    pub fn input_files(&self, pattern: &str) -> Result<Option<Vec<Entry>>> {
        let context = || format!("cannot list {pattern}");
        let listing = self.listing(pattern)?;
        let has_log = |root: &Path, table: &LoggedTable| {
            let file = if table.file.is_empty() {
                String::new()
            } else {
                format!("/*{}*", table.file)
            };
            let log = glob_literal(&format!("{}/{}", root.display(), table.folder)) + &file;
            self.text(&["glob", &log])
                .is_ok_and(|found| !found.is_empty())
        };
        let lines: Vec<Line> = listing
            .lines()
            .map(Line::parse)
            .collect::<Option<_>>()
            .with_context(context)?;
        for line in &lines {
            folders::refuse_log(line.path.as_ref())?;
        }
        let mut roots: Vec<&Path> = lines
            .iter()
            .filter(|it| it.is_root && it.size.is_none())
            .map(|it| it.path.as_ref())
            .collect();
        roots.dedup_by_key(|root| root.parent());
        for root in roots {
            folders::refuse_part_of_table(root, has_log)?;
        }
        let named = last_name(pattern);
        let mut files = Vec::new();
        let mut half_written = Vec::new();
        for file in visible_files(&listing, named).with_context(context)? {
            if folders::is_half_written(&file.path) && last_name(&file.path) != named {
                half_written.push(file.path);
            } else {
                files.push(file);
            }
        }
        folders::tell_passed_over(&half_written);
        for file in &files {
            folders::tell_if_half_written(&file.path);
        }
        Ok((!listing.is_empty()).then_some(files))
    }

    fn listing(&self, pattern: &str) -> Result<String> {
        let matches = self.text(&["glob", pattern]);
        let listing = matches.and_then(|found| {
            if found.is_empty() {
                self.text(&["list", pattern])
            } else {
                Ok(found)
            }
        });
        listing.with_context(|| format!("cannot list {pattern}"))
    }

    /// The files in a folder, if it exists.
    pub fn files_in(&self, folder: &str) -> Result<Vec<Entry>> {
        visible_files(&self.text(&["list", folder])?, "")
            .with_context(|| format!("cannot list {folder}"))
    }

    /// The bytes of several ranges, fetched side by side.
    pub fn read(&self, ranges: &[(&str, Range<u64>)]) -> Result<Vec<Vec<u8>>> {
        let mut words = vec!["read".to_owned()];
        for (path, range) in ranges {
            words.extend([
                path.to_string(),
                range.start.to_string(),
                (range.end - range.start).to_string(),
            ]);
        }
        let all = self.0.ask(&words)?;
        let mut rest = &all[..];
        let mut take = |length: u64| Some(rest.split_off(..length as usize)?.to_vec());
        ranges
            .iter()
            .map(|(_, range)| take(range.end - range.start).context("a read fell short"))
            .collect()
    }

    /// Writes the files' bytes, one file after another.
    pub fn download(&self, files: &[Entry], output: &mut dyn Write) -> Result<()> {
        for file in files {
            for start in (0..file.length).step_by(PORTION as usize) {
                let range = start..file.length.min(start + PORTION);
                let bytes = self
                    .read(&[(&file.path, range)])
                    .with_context(|| format!("cannot read {}", file.path))?;
                write_output(output, &bytes[0])?;
            }
        }
        Ok(())
    }

    /// Creates a file with the bytes of `content`, and returns their number.
    pub fn upload(&self, mut content: impl Read, path: &str) -> Result<u64> {
        let mut upload = || {
            self.must(&["create", path])?;
            let mut portion = Vec::new();
            let mut length = 0;
            while content.by_ref().take(PORTION).read_to_end(&mut portion)? > 0 {
                self.0.exchange(
                    &["write", &portion.len().to_string()],
                    &portion,
                    &mut |_| {},
                )?;
                length += portion.len() as u64;
                portion.clear();
            }
            self.must(&["close"]).map(|()| length)
        };
        upload().with_context(|| format!("cannot write {path}"))
    }
}

impl FileSystem for Storage {
    fn exists(&self, path: &str) -> Result<bool> {
        Ok(self
            .text(&["exists", path])
            .with_context(|| format!("cannot look for {path}"))?
            == "true")
    }

    fn names_in(&self, folder: &str) -> Result<Vec<String>> {
        let start = self.qualified(folder)? + "/";
        let name = |file: Entry| file.path.strip_prefix(&start).map(String::from);
        let names: Option<_> = self.files_in(folder)?.into_iter().map(name).collect();
        names.with_context(|| format!("{folder} is not a folder"))
    }

    fn read_text(&self, path: &str) -> Result<String> {
        let mut bytes = Vec::new();
        self.download(
            &self.matching(&glob_literal(path))?.unwrap_or_default(),
            &mut bytes,
        )?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    fn write_text(&self, path: &str, text: &str) -> Result<()> {
        self.upload(text.as_bytes(), path).map(drop)
    }

    fn rename(&self, from: &str, to: &str) -> Result<()> {
        self.must(&["rename", from, to])
    }

    fn copy(&self, from: &str, to: &str) -> Result<()> {
        self.must(&["copy", from, to])
    }

    fn remove(&self, path: &str) -> Result<()> {
        self.must(&["remove", path])
    }

    fn discard(&self, path: &str) -> Result<()> {
        self.must(&["trash", path])
    }
}

fn last_name(path: &str) -> &str {
    path.trim_end_matches('/')
        .rsplit('/')
        .next()
        .unwrap_or_default()
}

/// A line of a listing.
struct Line {
    path: String,
    /// Whether it was asked for, and is not just inside what was.
    is_root: bool,
    /// A file's length and block size.
    size: Option<(u64, u64)>,
}

impl Line {
    fn parse(line: &str) -> Option<Self> {
        let [depth, length, block_size, path] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        let path = percent_decode_str(&path.replace('+', " "))
            .decode_utf8_lossy()
            .into_owned();
        let size = if length == "folder" {
            None
        } else {
            Some((length.parse().ok()?, block_size.parse().ok()?))
        };
        Some(Self {
            path,
            is_root: depth == "0",
            size,
        })
    }
}

/// Leaves out what is hidden, unless the user `named` it.
fn visible_files(listing: &str, named: &str) -> Option<Vec<Entry>> {
    let mut files = Vec::new();
    let mut is_root_hidden = false;
    for line in listing.lines() {
        let Line {
            path,
            is_root,
            size,
        } = Line::parse(line)?;
        let name = last_name(&path);
        let is_hidden = is_hidden(name.as_bytes()) && !(is_root && name == named);
        if is_root {
            is_root_hidden = is_hidden;
        }
        if let Some((length, block_size)) = size.filter(|_| !is_hidden && !is_root_hidden) {
            files.push(Entry {
                length,
                block_size,
                path,
            });
        }
    }
    files.sort_by(|one, other| one.path.split('/').cmp(other.path.split('/')));
    Some(files)
}

/// A file on the cluster, of which some stretches are at hand.
pub struct RemoteFile {
    pub storage: Storage,
    pub entry: Entry,
    /// Each with its offset.
    pub fetched: Mutex<Vec<(u64, Vec<u8>)>>,
}

impl ReadAt for RemoteFile {
    fn length(&self) -> u64 {
        self.entry.length
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        const READ_AHEAD: u64 = 256 << 10;
        if offset >= self.length() {
            return Ok(0);
        }
        let fetched = &mut *lock(&self.fetched);
        for (start, bytes) in fetched.iter() {
            if (*start..start + bytes.len() as u64).contains(&offset) {
                return (&bytes[(offset - start) as usize..]).read(buffer);
            }
        }
        let range = offset..self.length().min(offset + READ_AHEAD);
        let bytes = self
            .storage
            .read(&[(&self.entry.path, range)])
            .map_err(io::Error::other)?
            .remove(0);
        let length = (&bytes[..]).read(buffer);
        *fetched = vec![(offset, bytes)];
        length
    }
}
