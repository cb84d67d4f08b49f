//! A run's folder on the cluster, which holds the user's data and so is closed to others.

use super::bundle::Bundle;
use super::engine::Engine;
use super::options::RunOptions;
use super::storage::Storage;
use anyhow::{Context, Result};
use std::hash::{BuildHasher, RandomState};

pub struct WorkFolder {
    /// What is removed in the end.
    pub root: String,
    /// What the run writes in. For a server, which may be any user, that is an open folder with a secret
    /// name, inside a root that cannot be listed.
    pub path: String,
}

/// A name that nobody can guess.
pub fn secret_name() -> String {
    // Its keys come from the operating system.
    let hasher = RandomState::new();
    format!("{:016x}{:016x}", hasher.hash_one(0), hasher.hash_one(1))
}

impl WorkFolder {
    /// `storage` is `None` in a dry run that has not reached the cluster.
    pub fn new(
        engine: &dyn Engine,
        args: &RunOptions,
        bundle: &Bundle,
        secret: &str,
        storage: Option<&Storage>,
    ) -> Result<Self> {
        // In local mode the cluster's file system is this machine's, so it differs from the bundle's name.
        let root = format!("{}/{}-work", args.site.work_dir, bundle.name());
        if !engine.has_server() {
            return Ok(Self {
                path: root.clone(),
                root,
            });
        }
        // The server's default file system may be another.
        let qualified = match storage {
            Some(storage) => storage.qualified(&root)?,
            None if root.contains(":/") => root.clone(),
            None => format!("hdfs://{root}"),
        };
        Ok(Self {
            path: format!("{qualified}/{secret}"),
            root,
        })
    }

    pub fn make(&self, args: &RunOptions, storage: &Storage) -> Result<()> {
        let purpose = || {
            format!(
                "cannot write to {}/ (--work-dir names another place)",
                args.site.work_dir
            )
        };
        storage.make_folder(&self.root).with_context(purpose)?;
        if !args.keep && args.resume.is_none() {
            storage.remove_at_exit(&self.root)?;
        }
        storage.set_mode(
            &self.root,
            if self.path == self.root { "700" } else { "711" },
        )
    }
}
