//! A log file for each day, kept for a week, with secrets taken out.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tracing::Level;
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::system::error::{Error, Result};
use crate::system::files;
use crate::system::secret::redact;

/// Sends this process's `tracing` events to `data_dir/logs`. Only the first call has an effect.
pub fn start(data_dir: &Path) -> Result<()> {
    let folder = folder(data_dir);
    files::create_private_dir(&folder)?;
    let file = RollingFileAppender::builder()
        .rotation(Rotation::DAILY)
        .filename_prefix("follow-sync")
        .filename_suffix("log")
        .max_log_files(7)
        .build(&folder)
        .map_err(|error| Error::failed_write("write a log in", &folder, error))?;
    // Libraries are left out: what they log about requests is not ours to vouch for.
    let ours = Targets::new().with_target("follow_sync", Level::INFO);
    let lines = tracing_subscriber::fmt::layer().with_writer(Mutex::new(Redacting(file)));
    let _ = tracing_subscriber::registry().with(lines.with_filter(ours)).try_init();
    Ok(())
}

/// Relies on the formatter handing over each event in one piece.
struct Redacting<W>(W);

impl<W: Write> Write for Redacting<W> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0.write_all(redact(&String::from_utf8_lossy(line)).as_bytes())?;
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Where [`start`] puts the log's files.
pub fn folder(data_dir: &Path) -> PathBuf {
    data_dir.join("logs")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_token_in_an_event_does_not_reach_the_file() {
        let dir = tempfile::tempdir().unwrap();
        super::start(dir.path()).unwrap();
        tracing::warn!("the server said: bad token ghp_abcdef");
        let file = std::fs::read_dir(dir.path().join("logs")).unwrap().next().unwrap().unwrap();
        assert!(std::fs::read_to_string(file.path()).unwrap().contains("bad token [redacted]"));
    }
}
