//! File operations that survive a crash or a second process.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::system::error::{Error, Result};

/// Creates a folder that, where the system has such permissions, only this user can enter.
pub(crate) fn create_private_dir(path: &Path) -> Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| Error::file("create", path, error))
}

/// Replaces `path` with what `fill` writes, whole or not at all.
pub fn replace_file<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let failed = |error: io::Error| Error::file("write", path, error);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = BufWriter::new(tempfile::NamedTempFile::new_in(folder).map_err(failed)?);
    let result = fill(&mut draft)?;
    let draft = draft.into_inner().map_err(|error| failed(error.into_error()))?;
    draft.as_file().sync_all().map_err(failed)?;
    draft.persist(path).map_err(|error| failed(error.error))?;
    Ok(result)
}

/// Renames a damaged file, with its SQLite companions, to a name that is not taken.
pub(crate) fn set_aside(path: &Path) -> Result<PathBuf> {
    let mut number = 1;
    while with_suffix(path, &format!(".damaged-{number}")).exists() {
        number += 1;
    }
    let aside = with_suffix(path, &format!(".damaged-{number}"));
    for suffix in ["-wal", "-shm", ""] {
        match fs::rename(with_suffix(path, suffix), with_suffix(&aside, suffix)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Error::file("set aside", path, error));
            }
            _ => {}
        }
    }
    tracing::warn!(?aside, "set a damaged file aside");
    Ok(aside)
}

pub(crate) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// An exclusive lock between processes, released on drop or when the process dies.
#[derive(Debug)]
pub(crate) struct FileLock(File);

impl FileLock {
    pub fn wait(path: &Path) -> Result<Self> {
        let file = open_lock(path)?;
        file.lock().map_err(|error| Error::file("lock", path, error))?;
        Ok(Self(file))
    }

    pub fn attempt(path: &Path) -> Result<Option<Self>> {
        let file = open_lock(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self(file))),
            Err(fs::TryLockError::WouldBlock) => Ok(None),
            Err(fs::TryLockError::Error(error)) => Err(Error::file("lock", path, error)),
        }
    }
}

impl Drop for FileLock {
    fn drop(&mut self) {
        // Closing alone would leave it held by a child process that is just being started.
        let _ = self.0.unlock();
    }
}

fn open_lock(path: &Path) -> Result<File> {
    let file = File::options().create(true).write(true).truncate(false).open(path);
    file.map_err(|error| Error::file("open", path, error))
}
