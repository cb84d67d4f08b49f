//! The files that a round's last tasks wrote.

use super::committer::FileSystem;
use super::storage::{Entry, Storage};
use super::verdict::LOST;
use crate::layers::runners::packs::ANSWER_ROUTE;
use anyhow::{Result, bail, ensure};
use std::io;

pub struct OutputFiles {
    /// Those of each part, or all of them together.
    routes: Vec<Vec<Entry>>,
    is_in_parts: bool,
    size: u64,
}

impl OutputFiles {
    /// Fails unless the files in `folder` have the `size` that the tasks gave.
    pub fn find(folder: &str, parts: Option<u32>, size: u64, storage: &Storage) -> Result<Self> {
        let names = parts.map_or(vec![ANSWER_ROUTE.into()], |parts| {
            (0..parts).map(|it| it.to_string()).collect()
        });
        let routes = names
            .iter()
            .map(|route| storage.files_in(&format!("{folder}/{route}")));
        let routes: Vec<_> = routes.collect::<Result<_>>()?;
        let found: u64 = routes.iter().flatten().map(|file| file.length).sum();
        ensure!(
            found == size,
            "no answer, because the tasks wrote {size} bytes but {folder} holds {found}. {LOST}"
        );
        Ok(Self {
            routes,
            is_in_parts: parts.is_some(),
            size,
        })
    }

    pub fn download(&self, output: &mut dyn io::Write, storage: &Storage) -> Result<()> {
        storage.download(&self.routes.concat(), output)
    }

    /// Makes `folder`, with the files side by side in it.
    pub fn move_to(&self, folder: &str, storage: &Storage) -> Result<()> {
        storage.make_folder(folder)?;
        for (name, file) in self.named()? {
            let path = format!("{folder}/{name}");
            match file {
                // A rename cannot cross file systems or encryption zones.
                Some(file) => storage
                    .rename(&file.path, &path)
                    .or_else(|_| storage.copy(&file.path, &path))?,
                None => storage.write_text(&path, "")?,
            }
        }
        let arrived: u64 = storage
            .files_in(folder)?
            .iter()
            .map(|file| file.length)
            .sum();
        ensure!(
            arrived == self.size,
            "only {arrived} of the answer's {} bytes arrived",
            self.size
        );
        Ok(())
    }

    /// Each name in the output, with its file unless it is to be empty.
    fn named(&self) -> Result<Vec<(String, Option<&Entry>)>> {
        if !self.is_in_parts && !self.routes[0].is_empty() {
            // Hive may write into subfolders, whose files have the same names.
            let route = format!("/{ANSWER_ROUTE}/");
            let name = |file: &Entry| {
                file.path
                    .rsplit(&route)
                    .next()
                    .unwrap_or_default()
                    .replace('/', "-")
            };
            return Ok(self.routes[0]
                .iter()
                .map(|file| (name(file), Some(file)))
                .collect());
        }
        let mut parts = Vec::new();
        for (number, files) in self.routes.iter().enumerate() {
            let mut filled = files.iter().filter(|file| file.length > 0);
            parts.push((format!("part-{number:05}"), filled.next()));
            if filled.next().is_some() {
                bail!(
                    "no answer, because several tasks wrote part {number}, so its order is not known"
                );
            }
        }
        Ok(parts)
    }
}
