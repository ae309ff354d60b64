//! File operations that survive a crash or a second process.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::system::error::{Error, ErrorKind, Result};

/// Creates a folder that, where the system has such permissions, only this user can enter.
pub(crate) fn create_private_dir(path: &Path) -> Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| Error::failed_write("create", path, error))
}

/// Replaces `path` with what `fill` writes, whole or not at all.
pub fn replace_file<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let failed = |error: io::Error| Error::failed_write("write", path, error);
    // A pipe or a device cannot be replaced, and a link must go on leading to its file.
    if path.exists() && !path.is_file() {
        let mut stream = BufWriter::new(File::create(path).map_err(failed)?);
        return fill(&mut stream).and_then(|result| stream.flush().map(|()| result).map_err(failed));
    }
    let target = if path.is_symlink() { fs::canonicalize(path).ok() } else { None };
    let path = target.as_deref().unwrap_or(path);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = BufWriter::new(tempfile::NamedTempFile::new_in(folder).map_err(failed)?);
    let result = fill(&mut draft)?;
    let draft = draft.into_inner().map_err(|error| failed(error.into_error()))?;
    draft.as_file().sync_all().map_err(failed)?;
    // Not tempfile's `persist`, which fails on Windows while anything is reading `path`.
    let draft = draft.into_temp_path().keep().map_err(|error| failed(error.error))?;
    if let Err(error) = rename_patiently(&draft, path) {
        let _ = fs::remove_file(&draft);
        return Err(failed(error));
    }
    Ok(result)
}

/// On Windows a virus scanner, or any reader on an older file system, blocks a rename for a moment.
pub(crate) fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    let retries = if cfg!(windows) { 40 } else { 0 };
    for _ in 0..retries {
        if fs::rename(from, to).is_ok() {
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(25));
    }
    fs::rename(from, to)
}

/// Windows can neither move nor delete a database that another process has open. Asking first
/// keeps such a change from stopping half way.
pub(crate) fn require_unused(path: &Path) -> Result<()> {
    if !is_open_elsewhere(path) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::Data,
        format!("Another program has {} open, so nothing was changed.", path.display()),
        "Quit Follow Sync from its tray icon, let any other command finish, and try again.",
    ))
}

#[cfg(windows)]
fn is_open_elsewhere(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;

    const ERROR_SHARING_VIOLATION: i32 = 32;
    let alone = File::options().read(true).share_mode(0).open(path);
    alone.is_err_and(|error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION))
}

#[cfg(not(windows))]
fn is_open_elsewhere(_: &Path) -> bool {
    false
}

/// Tells a file from a later one at the same path, on systems where an open file can be deleted.
#[cfg(unix)]
pub(crate) fn identity(path: &Path) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::ino(&fs::metadata(path)?))
}

#[cfg(not(unix))]
pub(crate) fn identity(_: &Path) -> io::Result<u64> {
    Ok(0)
}

/// The name that a damaged file gets, which is the first that is not taken.
pub(crate) fn name_to_set_aside(path: &Path) -> PathBuf {
    let mut number = 1;
    while with_suffix(path, &format!(".damaged-{number}")).exists() {
        number += 1;
    }
    with_suffix(path, &format!(".damaged-{number}"))
}

/// Renames a damaged file, with its SQLite companions.
pub(crate) fn set_aside(path: &Path) -> Result<()> {
    let aside = name_to_set_aside(path);
    for suffix in ["-wal", "-shm", ""] {
        match fs::rename(with_suffix(path, suffix), with_suffix(&aside, suffix)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Error::failed_write("set aside", path, error));
            }
            _ => {}
        }
    }
    tracing::warn!(?aside, "set a damaged file aside");
    Ok(())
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

#[cfg(test)]
mod tests {
    use super::*;

    fn write(path: &Path, text: &str) -> Result<()> {
        replace_file(path, |file| {
            file.write_all(text.as_bytes()).map_err(|error| Error::failed_write("write", path, error))
        })
    }

    #[test]
    fn a_file_is_replaced_although_it_is_being_read() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("device.json");
        write(&path, "old").unwrap();
        let reader = File::open(&path).unwrap();
        let reading = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(100));
            io::read_to_string(reader).unwrap()
        });
        write(&path, "new").unwrap();
        assert_eq!([reading.join().unwrap(), fs::read_to_string(&path).unwrap()], ["old", "new"]);
    }

    #[test]
    fn a_replacement_that_fails_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("taken");
        fs::create_dir_all(path.join("inside")).unwrap();
        assert_eq!(write(&path, "new").unwrap_err().kind, ErrorKind::Data);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
