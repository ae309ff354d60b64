//! The folder for the shell's own files. Under `--demo` it is a temporary one.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use follow_sync_core::{Config, Error, Result, locked};
use tauri::{AppHandle, Manager};
use tempfile::TempDir;

const MAX_REMOVALS: usize = 10;

pub struct DataFolder {
    path: PathBuf,
    temporary: Mutex<Option<TemporaryFolder>>,
}

impl DataFolder {
    pub fn find(demo: bool) -> Result<Self> {
        if !demo {
            return Ok(Self { path: Config::default_data_dir()?, temporary: Mutex::default() });
        }
        let folder = TemporaryFolder::new()?;
        Ok(Self { path: folder.path().to_owned(), temporary: Mutex::new(Some(folder)) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the web view keeps its own files. Its processes outlive the app and write there as they end,
    /// so a temporary folder could not be removed. The demo uses its cache folder instead.
    pub fn for_web_view(&self, app: &AppHandle) -> tauri::Result<PathBuf> {
        let is_temporary = locked(&self.temporary).is_some();
        Ok(if is_temporary { app.path().app_cache_dir()? } else { self.path.clone() }.join("webview"))
    }

    /// For the end of the process, which runs no destructors.
    pub fn remove_if_temporary(&self) {
        *locked(&self.temporary) = None;
    }
}

/// A folder for the demo, which is removed when this is dropped.
pub struct TemporaryFolder(TempDir);

impl TemporaryFolder {
    pub fn new() -> Result<Self> {
        let folder = TempDir::with_prefix("follow-sync-demo-").map(Self);
        folder.map_err(|error| Error::failed_write("create a folder in", &std::env::temp_dir(), error))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for TemporaryFolder {
    /// A read that is still under way can make SQLite create its log again in the middle of a removal.
    /// It cannot once the folder has gone.
    fn drop(&mut self) {
        let is_not_empty = |error: io::Error| error.kind() == io::ErrorKind::DirectoryNotEmpty;
        (0..MAX_REMOVALS).all(|_| std::fs::remove_dir_all(self.path()).is_err_and(is_not_empty));
    }
}
