//! The local folder that holds what a run sends to the cluster.

use super::quoting::{is_plain, shell_line};
use super::request::Request;
use super::shell::Shell;
use crate::layers::runners::task::Role;
use anyhow::{Context, Result};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The connector's name in a bundle.
pub const JAR: &str = "millrace.jar";
const JAR_BYTES: &[u8] = include_bytes!("../../../scripts/connector/millrace.jar");

pub struct Bundle {
    path: String,
    /// Removes the folder when the run ends.
    _owner: Option<TempDir>,
}

impl Bundle {
    /// A new private folder.
    pub fn temporary() -> Result<Self> {
        // The engines' lists of files to ship cannot hold spaces or commas.
        let usable = |path: &PathBuf| path.is_absolute() && path.to_str().is_some_and(is_plain);
        let parent = Some(std::env::temp_dir())
            .filter(usable)
            .unwrap_or_else(|| "/tmp".into());
        let folder = tempfile::Builder::new()
            .prefix("millrace-")
            .rand_bytes(10)
            .permissions(fs::Permissions::from_mode(0o700))
            .tempdir_in(&parent)
            .with_context(|| {
                format!(
                    "cannot write to {} (TMPDIR names another place)",
                    parent.display()
                )
            })?;
        Ok(Self {
            path: folder.path().to_string_lossy().into(),
            _owner: Some(folder),
        })
    }

    /// A folder that the user named, and keeps.
    pub fn at(path: &str) -> Result<Self> {
        use std::os::unix::fs::DirBuilderExt;
        fs::DirBuilder::new()
            .mode(0o700)
            .create(path)
            .with_context(|| format!("cannot create {path}"))?;
        Ok(Self::existing(path))
    }

    pub fn existing(path: &str) -> Self {
        Self {
            path: path.into(),
            _owner: None,
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn file(&self, name: &str) -> String {
        format!("{}/{name}", self.path)
    }

    pub fn add(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.file(name);
        fs::write(&path, bytes).with_context(|| format!("cannot write {path}"))
    }

    /// Adds a file that a dry run shows, and returns its path.
    pub fn write(&self, name: &str, text: &str, shell: &Shell) -> Result<String> {
        let path = self.file(name);
        if !shell.pretend(|| format!("{} > {path}", shell_line(["printf", "%s", text]))) {
            self.add(name, text.as_bytes())?;
        }
        Ok(path)
    }

    /// Returns its path.
    pub fn write_jar(&self) -> Result<String> {
        self.add(JAR, JAR_BYTES).map(|()| self.file(JAR))
    }

    /// Adds [`Request::task_files`], from the mapper and the reducer in `binaries`.
    pub fn add_task_files(&self, request: &Request, binaries: &[PathBuf; 2]) -> Result<()> {
        for (role, binary) in [Role::Mapper, Role::Reducer].into_iter().zip(binaries) {
            let program = role.binary(request.job);
            self.copy(binary, &program)?;
            // A copy from another machine may have lost its mode.
            fs::set_permissions(self.file(&program), fs::Permissions::from_mode(0o755))?;
        }
        request
            .option_files()
            .iter()
            .try_for_each(|file| self.copy(Path::new(&file.path), &file.shipped_as))
    }

    fn copy(&self, source: &Path, name: &str) -> Result<()> {
        fs::copy(source, self.file(name))
            .with_context(|| format!("cannot copy {}", source.display()))?;
        Ok(())
    }
}
