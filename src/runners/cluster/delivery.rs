//! Hands over the answer: on stdout, or as the output folder.

use super::args::ClusterArgs;
use super::storage::{Entry, Storage};
use super::verdict::LOST;
use crate::runners::packs::ANSWER_ROUTE;
use crate::stdio;
use anyhow::{Context, Result, bail, ensure};
use std::io;

/// The files that a round's last tasks wrote.
pub struct Written {
    folder: String,
    /// Those of each part, or all of them together.
    routes: Vec<Vec<Entry>>,
    is_in_parts: bool,
}

impl Written {
    /// Fails unless the files in `folder` have the `size` that the tasks gave.
    pub fn find(folder: &str, parts: Option<u32>, size: u64, storage: &Storage) -> Result<Self> {
        let names =
            parts.map_or(vec![ANSWER_ROUTE.into()], |parts| (0..parts).map(|it| it.to_string()).collect());
        let routes = names.iter().map(|route| storage.files_in(&format!("{folder}/{route}")));
        let written = Self {
            folder: folder.into(),
            routes: routes.collect::<Result<_>>()?,
            is_in_parts: parts.is_some(),
        };
        let found: u64 = written.routes.iter().flatten().map(|file| file.length).sum();
        ensure!(
            found == size,
            "no answer, because the tasks wrote {size} bytes but {folder} holds {found}. {LOST}"
        );
        Ok(written)
    }

    pub fn download(&self, output: &mut dyn io::Write, storage: &Storage) -> Result<()> {
        storage.download(&self.routes.concat(), output)
    }

    /// Gathers the answer's files in one folder, and returns it.
    fn gather(&self, storage: &Storage) -> Result<String> {
        let answer = format!("{}/{}", self.folder, if self.is_in_parts { "parts" } else { ANSWER_ROUTE });
        storage.make_folder(&answer)?;
        for (number, files) in self.routes.iter().enumerate() {
            let part = format!("{answer}/part-{number:05}");
            let filled: Vec<&Entry> = files.iter().filter(|file| file.length > 0).collect();
            match filled[..] {
                _ if !self.is_in_parts && !files.is_empty() => {}
                [] => drop(storage.upload(io::empty(), &part)?),
                [only] => storage.rename(&only.path, &part)?,
                _ => bail!("no answer, because several tasks wrote part {number}, so its order is not known"),
            }
        }
        Ok(answer)
    }
}

/// Where an answer waits until the one that replaces it is in place.
fn old_answer(output: &str) -> String {
    format!("{output}.millrace-old")
}

/// Refuses an output that may not be replaced. Says whether there is one to replace.
pub fn check_output(args: &ClusterArgs, storage: &Storage) -> Result<bool> {
    let Some(output) = &args.output else { return Ok(false) };
    if !storage.exists(output)? {
        let old = old_answer(output);
        if !storage.exists(&format!("{old}/_SUCCESS"))? {
            return Ok(false);
        }
        storage.rename(&old, output)?;
        stdio::note(format_args!("millrace: moved {old}, which an earlier run left, back to {output}"));
    }
    ensure!(args.overwrite, "{output} exists; choose another folder, or add --overwrite");
    let is_answer = storage.exists(&format!("{output}/_SUCCESS"))?;
    ensure!(is_answer, "{output} has no _SUCCESS, so it is no job's output; remove it yourself");
    Ok(true)
}

pub fn deliver(written: &Written, args: &ClusterArgs, storage: &Storage) -> Result<()> {
    let Some(output) = &args.output else { return written.download(&mut stdio::stdout()?, storage) };
    let answer = written.gather(storage)?;
    let staged = format!("{output}.millrace-new");
    let old = old_answer(output);
    stage(&answer, &staged, storage).with_context(|| format!("cannot write {output}"))?;
    let replaces = check_output(args, storage).inspect_err(|_| drop(storage.remove(&staged)))?;
    if replaces {
        storage.remove(&old).and_then(|()| storage.rename(output, &old))?;
    }
    let placed = storage
        .rename(&staged, output)
        .and_then(|()| storage.upload(io::empty(), &format!("{output}/_SUCCESS")));
    placed.with_context(|| match replaces {
        true => format!("cannot write {output}; the earlier answer is in {old}"),
        false => format!("cannot write {output}"),
    })?;
    if replaces {
        storage.discard(&old)?;
    }
    stdio::note(format_args!("millrace: the answer is in {output}"));
    Ok(())
}

/// Brings the answer beside the output, from where one rename puts it in place.
fn stage(answer: &str, staged: &str, storage: &Storage) -> Result<()> {
    let qualified = storage.qualified(staged)?;
    storage.make_folder(&qualified[..=qualified.rfind('/').unwrap_or(0)])?;
    storage.remove(staged)?;
    // A rename cannot cross file systems or encryption zones.
    let moved = storage.rename(answer, staged).or_else(|_| storage.copy(answer, staged));
    moved.inspect_err(|_| drop(storage.remove(staged)))
}
