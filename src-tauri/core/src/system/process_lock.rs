//! Lets one process at a time sync or write for an account. Jobs within a process share it.

use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use crate::system::error::{Error, ErrorKind, Result};
use crate::system::files::FileLock;
use crate::system::job::{Job, Wait, WaitReason};
use crate::system::threads::locked;

pub(crate) struct ProcessLock {
    path: PathBuf,
    /// How long to wait for another process. `None` is for ever.
    timeout: Option<Duration>,
    held: Mutex<Weak<HeldLock>>,
}

/// The lock, with the file that names this process as its holder. That is a second file because Windows
/// lets no other process read one that is locked.
pub(crate) struct HeldLock {
    id_file: PathBuf,
    _lock: FileLock,
}

impl Drop for HeldLock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.id_file);
    }
}

impl ProcessLock {
    pub fn new(path: PathBuf, timeout: Option<Duration>) -> Self {
        Self { path, timeout, held: Mutex::default() }
    }

    /// True when no job holds it, here or elsewhere. A batch of another process may be waiting
    /// for one of ours, so a lock that we hold says nothing about whether that process lives.
    pub fn is_free(&self) -> Result<bool> {
        let held = locked(&self.held);
        Ok(held.strong_count() == 0 && FileLock::attempt(&self.path)?.is_some())
    }

    pub fn attempt(&self) -> Result<Option<Arc<HeldLock>>> {
        let mut held = locked(&self.held);
        if let Some(lock) = held.upgrade() {
            return Ok(Some(lock));
        }
        let Some(lock) = FileLock::attempt(&self.path)? else { return Ok(None) };
        // On a full disk the work must go on, and a process that waits is only not told for whom.
        let _ = fs::write(self.id_file(), std::process::id().to_string());
        let lock = Arc::new(HeldLock { id_file: self.id_file(), _lock: lock });
        *held = Arc::downgrade(&lock);
        Ok(Some(lock))
    }

    /// The id of the process that holds it.
    pub fn holder(&self) -> Option<u32> {
        fs::read_to_string(self.id_file()).ok()?.parse().ok()
    }

    /// Waits for the other process as part of `job`, which hears of the wait and can cancel it.
    pub async fn acquire(&self, job: &Job) -> Result<Arc<HeldLock>> {
        let started = Instant::now();
        job.report(Some(Wait { reason: WaitReason::OtherProcess, until: None }));
        loop {
            if let Some(lock) = self.attempt()? {
                job.report(None);
                return Ok(lock);
            }
            if self.timeout.is_some_and(|timeout| started.elapsed() >= timeout) {
                return Err(self.still_held());
            }
            job.unless_cancelled(tokio::time::sleep(Duration::from_millis(200))).await?;
        }
    }

    fn id_file(&self) -> PathBuf {
        self.path.with_extension("pid")
    }

    fn still_held(&self) -> Error {
        let process = self.holder().map(|id| format!(" (process {id})")).unwrap_or_default();
        Error::new(
            ErrorKind::Data,
            format!(
                "Gave up waiting for another Follow Sync{process}, which is still working on this account."
            ),
            "If it is suspended or stuck, resume or end it, and try again.",
        )
    }
}
