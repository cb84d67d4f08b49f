//! An output file that appears whole or not at all.
//!
//! The answer is written to a file without a name, which vanishes however the process ends, and
//! is given its name only once it is complete.

use crate::layers::stdio;
use anyhow::{Context, Result, anyhow};
use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Lets `write` fill the file at `path`, or stdout if there is none or it is `-`.
pub fn write_to<T>(path: Option<&Path>, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return write(&mut stdio::stdout()?);
    };
    let context = || format!("cannot write {}", path.display());
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
        || path.starts_with("/dev/stdout")
        || path.starts_with("/dev/fd")
    {
        return write(
            &mut File::options()
                .append(true)
                .open(path)
                .with_context(context)?,
        );
    }
    // A link keeps pointing at the file.
    let target = fs::canonicalize(path)
        .or_else(|_| std::path::absolute(path))
        .with_context(context)?;
    let folder = target.parent().unwrap_or(&target);
    let mut file = unnamed(folder).with_context(context)?;
    let outcome =
        write(&mut file).map_err(|error| match error.downcast_ref::<stdio::OutputFailed>() {
            Some(_) => anyhow!("{}: {}", context(), error.root_cause()),
            None => error,
        })?;
    let permissions = existing.map(|existing| existing.permissions());
    publish(file, folder, &target, permissions).with_context(context)?;
    Ok(outcome)
}

fn unnamed(folder: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        if let Ok(file) = open(
            folder,
            OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
            Mode::from(0o666),
        ) {
            return Ok(file.into());
        }
    }
    tempfile::tempfile_in(folder)
}

fn publish(
    mut file: File,
    folder: &Path,
    target: &Path,
    permissions: Option<fs::Permissions>,
) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder
        .prefix(".millrace-")
        .permissions(fs::Permissions::from_mode(0o666));
    let named = match builder.make_in(folder, |name| link(&file, name)) {
        Ok(linked) => linked.into_temp_path(),
        // Not every system can name a file afterwards.
        Err(_) => {
            let mut copy = builder.tempfile_in(folder)?;
            file.rewind()?;
            io::copy(&mut file, copy.as_file_mut())?;
            copy.into_temp_path()
        }
    };
    if let Some(permissions) = permissions {
        fs::set_permissions(&named, permissions)?;
    }
    Ok(named.persist(target)?)
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let handle = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn a_file_that_cannot_be_given_a_name_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("answer");
        // Not even Linux can link a file that has lost its name.
        let mut file = tempfile::NamedTempFile::new_in(&folder)
            .unwrap()
            .into_file();
        file.write_all(b"whole\n").unwrap();
        assert!(link(&file, &target).is_err());
        publish(file, folder.path(), &target, None).unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"whole\n");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
