//! The files of the daily backups, in an account's folder. Each is named after its day in UTC, by GitHub's
//! clock, so the names alone say which is the newest and whether one is due.

use std::path::{Path, PathBuf};

use crate::system::clock::{Millis, iso_day, parse_iso};
use crate::system::error::{Error, Result};

const KEPT: usize = 7;

pub(crate) fn folder(account_folder: &Path) -> PathBuf {
    account_folder.join("backups")
}

pub(crate) fn path_for(account_folder: &Path, at: Millis) -> PathBuf {
    folder(account_folder).join(format!("{}.json", iso_day(at)))
}

/// Newest first. Other files that the user has put there are left out.
pub(crate) fn list(account_folder: &Path) -> Vec<PathBuf> {
    let is_ours = |path: &PathBuf| {
        let day = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json"));
        day.and_then(|day| parse_iso(&format!("{day}T00:00:00Z"))).is_some()
    };
    let entries = std::fs::read_dir(folder(account_folder)).into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.path()).filter(is_ours));
    paths.sort_by(|a, b| b.cmp(a));
    paths
}

/// When the newest was saved, by this device's clock.
pub(crate) fn last_saved(account_folder: &Path) -> Option<Millis> {
    let modified = std::fs::metadata(list(account_folder).first()?).ok()?.modified().ok()?;
    jiff::Timestamp::try_from(modified).ok().map(jiff::Timestamp::as_millisecond)
}

pub(crate) fn remove_oldest(account_folder: &Path) -> Result<()> {
    for path in list(account_folder).iter().skip(KEPT) {
        std::fs::remove_file(path).map_err(|error| Error::failed_write("remove", path, error))?;
    }
    Ok(())
}
