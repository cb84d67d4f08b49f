//! The local folder that holds what a run sends to the cluster.

use super::quoting::{is_plain, shell_line};
use super::shell::Shell;
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub struct Bundle {
    path: String,
    /// Removes the folder when the run ends.
    _owner: Option<TempDir>,
}

impl Bundle {
    /// A new private folder. A dry run only names one.
    pub fn temporary(dry_run: bool) -> Result<Self> {
        // The engines' lists of files to ship cannot hold spaces or commas.
        let usable = |path: &PathBuf| path.is_absolute() && path.to_str().is_some_and(is_plain);
        let parent = Some(std::env::temp_dir()).filter(usable).unwrap_or_else(|| "/tmp".into());
        let folder = tempfile::Builder::new()
            .prefix("millrace-")
            .rand_bytes(10)
            .permissions(fs::Permissions::from_mode(0o700))
            .tempdir_in(&parent)
            .with_context(|| format!("cannot write to {} (TMPDIR names another place)", parent.display()))?;
        Ok(Self { path: folder.path().to_string_lossy().into(), _owner: Some(folder).filter(|_| !dry_run) })
    }

    /// A folder that the user named, and keeps.
    pub fn at(path: &str) -> Result<Self> {
        use std::os::unix::fs::DirBuilderExt;
        fs::DirBuilder::new().mode(0o700).create(path).with_context(|| format!("cannot create {path}"))?;
        Ok(Self { path: path.into(), _owner: None })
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

    /// Returns the new file's path.
    pub fn write(&self, name: &str, text: &str, shell: &Shell) -> Result<String> {
        let path = self.file(name);
        if !shell.pretend(|| format!("{} > {path}", shell_line(["printf", "%s", text]))) {
            fs::write(&path, text).with_context(|| format!("cannot write {path}"))?;
        }
        Ok(path)
    }

    pub fn copy(&self, source: &Path, name: &str) -> Result<()> {
        fs::copy(source, self.file(name)).with_context(|| format!("cannot copy {}", source.display()))?;
        Ok(())
    }

    pub fn pretend_removal(&self, shell: &Shell) {
        shell.pretend(|| shell_line(["rm", "-r", &self.path]));
    }
}

/// The task binary `name`, which is installed beside `millrace`.
pub fn binary(name: &str) -> Result<PathBuf> {
    let path = std::env::current_exe().context("cannot find millrace's own folder")?.with_file_name(name);
    if !path.is_file() {
        bail!("{} is missing: the job's binaries have to be in the same folder as millrace", path.display());
    }
    Ok(path)
}

/// Whether `binary` is a Linux program that needs no loader, and so no C library, on a node.
pub fn is_static(binary: &Path) -> Result<bool> {
    let mut start = Vec::new();
    fs::File::open(binary)?.take(4096).read_to_end(&mut start)?;
    // A dynamic program names its loader right after its headers.
    let names_loader = [&b"/ld-linux"[..], b"/ld-musl", b"/ld64.so"]
        .iter()
        .any(|name| memchr::memmem::find(&start, name).is_some());
    Ok(start.starts_with(b"\x7fELF") && !names_loader)
}
