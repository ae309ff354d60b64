//! Which files to replace, decided from the list of files alone. Pure.

use std::collections::BTreeMap;

use super::format::{Name, Role};
use crate::model::sync_state::SyncState;
use crate::store::gist_files::{FileState, KnownFile, KnownFiles};
use crate::system::clock::{DAY, Millis};

const SILENCE: Millis = 120 * DAY;
/// GitHub lists 300 files. Past this many, devices are compacted even if not yet silent.
const CROWDED: usize = 100;
const MAX_SMALL_ARCHIVES: usize = 8;
const SMALL_ARCHIVE: i64 = 200_000;
/// GitHub serves no file larger than this.
const LARGEST_SERVED: i64 = 10_000_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Snapshot {
    pub stamp: Millis,
    pub device: String,
    /// In order.
    pub parts: Vec<String>,
    pub whole: bool,
}

/// Our files, less those whose content is unknown, which are never replaced.
fn ours(files: &KnownFiles) -> impl Iterator<Item = (&String, Name, &KnownFile)> {
    let files =
        files.iter().filter(|(_, file)| !matches!(file.state, FileState::Newer | FileState::NotServed));
    files.filter_map(|(text, file)| Some((text, Name::ours(text)?, file)))
}

/// Newest first.
pub(super) fn snapshots(files: &KnownFiles) -> Vec<Snapshot> {
    let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (text, name, file) in ours(files) {
        if let Role::Network { stamp, index, count } = name.role {
            sets.entry((stamp, name.device, count)).or_default().push((index, text.clone(), file.state));
        }
    }
    let snapshots = sets.into_iter().rev().map(|((stamp, device, count), mut parts)| {
        parts.sort();
        let sound = parts.iter().filter(|(_, _, state)| state.is_readable());
        let whole = sound.map(|(index, _, _)| *index).eq(1..=count);
        Snapshot { stamp, device, whole, parts: parts.into_iter().map(|(_, name, _)| name).collect() }
    });
    snapshots.collect()
}

/// A snapshot is rewritten after a full sync or once a day, and only if the network has changed.
pub(super) fn snapshot_is_due(
    files: &KnownFiles,
    sync: &SyncState,
    saved_revision: u64,
    now: Millis,
) -> bool {
    let newest = snapshots(files).into_iter().find(|snapshot| snapshot.whole);
    sync.last_sync.is_some()
        && newest.is_none_or(|newest| {
            sync.revision != saved_revision
                && (sync.last_full > Some(newest.stamp) || (now - newest.stamp).abs() >= DAY)
        })
}

/// The parts that a new snapshot supersedes: all, but for one that another device may be uploading.
pub(super) fn superseded(files: &KnownFiles, device: &str, now: Millis) -> Vec<String> {
    let is_damaged = |parts: &[String]| parts.iter().any(|part| !files[part].state.is_readable());
    let is_over =
        |it: &Snapshot| it.whole || it.device == device || is_damaged(&it.parts) || now - it.stamp > DAY;
    snapshots(files).into_iter().filter(is_over).flat_map(|snapshot| snapshot.parts).collect()
}

/// The journal files whose records go into this device's next files, and which are then deleted. Those
/// of other devices that are `held_back` have records that this device may not write, and so stay.
pub(super) fn files_to_compact(
    files: &KnownFiles,
    device: &str,
    held_back: &[String],
    now: Millis,
) -> Vec<String> {
    let mut devices: BTreeMap<String, Vec<(&String, Role, &KnownFile)>> = BTreeMap::new();
    for (text, name, file) in ours(files).filter(|(_, name, _)| !matches!(name.role, Role::Network { .. })) {
        devices.entry(name.device).or_default().push((text, name.role, file));
    }
    let mut count: usize = devices.values().map(Vec::len).sum();
    let own = devices.remove(device).unwrap_or_default();
    let is_small_archive = |role: Role, file: &KnownFile| role == Role::History && file.size < SMALL_ARCHIVE;
    let too_many =
        own.iter().filter(|(_, role, file)| is_small_archive(*role, file)).count() > MAX_SMALL_ARCHIVES;
    let mut compacted: Vec<String> = (own.iter())
        .filter(|(_, role, file)| *role == Role::Changes || (too_many && is_small_archive(*role, file)))
        .map(|(text, _, _)| (*text).clone())
        .chain(files_to_repair(files, device, held_back))
        .collect();

    let last_heard =
        |files: &[(&String, Role, &KnownFile)]| files.iter().map(|(_, _, file)| file.written_at).max();
    let mut others: Vec<_> = devices.into_values().collect();
    others.sort_by_key(|files| last_heard(files));
    for mut files in others {
        if count > CROWDED || last_heard(&files) < Some(now - SILENCE) {
            files.retain(|(text, _, _)| !held_back.contains(text));
            count -= files.len();
            compacted.extend(files.into_iter().map(|(text, _, _)| text.clone()));
        }
    }
    compacted
}

/// The journal files that some device cannot read, and whose records this one has.
pub(super) fn files_to_repair(files: &KnownFiles, device: &str, held_back: &[String]) -> Vec<String> {
    let needs_repair = |(text, name, file): &(&String, Name, &KnownFile)| match name.role {
        Role::Network { .. } => false,
        _ if name.device == device => file.state != FileState::Sound || file.size > LARGEST_SERVED,
        _ => file.state == FileState::Reformatted && !held_back.contains(text),
    };
    ours(files).filter(needs_repair).map(|(text, _, _)| text.clone()).collect()
}

/// How many files that may hold records could not be read.
pub(super) fn count_skipped_journals(files: &KnownFiles) -> usize {
    files.iter().filter(|(name, file)| !file.state.is_readable() && !name.starts_with("network.")).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(names: impl IntoIterator<Item = (String, Millis)>) -> KnownFiles {
        let file = |written_at| KnownFile { size: 1, state: FileState::Sound, written_at };
        names.into_iter().map(|(stem, at)| (format!("{stem}.1-h.json"), file(at))).collect()
    }

    #[test]
    fn another_devices_files_are_left_until_it_has_been_silent_for_months() {
        let now = 200 * DAY;
        let known = files(
            [
                ("changes.v1.me", 0),
                ("history.v1.me", 0),
                ("changes.v1.old", 0),
                ("history.v1.busy", 0),
                ("changes.v1.busy", now),
                ("changes.v3.old", 0),
            ]
            .map(|(stem, at)| (stem.to_owned(), at)),
        );
        assert_eq!(
            files_to_compact(&known, "me", &[], now),
            ["changes.v1.me.1-h.json", "changes.v1.old.1-h.json"]
        );
    }

    #[test]
    fn a_file_that_github_will_not_serve_is_written_again_by_its_own_device() {
        let mut known = files(["history.v1.me", "history.v1.other"].map(|stem| (stem.to_owned(), 0)));
        known.values_mut().for_each(|file| file.size = LARGEST_SERVED + 1);
        assert_eq!(files_to_repair(&known, "me", &[]), ["history.v1.me.1-h.json"]);
    }

    #[test]
    fn many_reinstalls_do_not_fill_the_gist() {
        let known = files((0..250).map(|n| (format!("changes.v1.d{n}"), n)));
        let compacted = files_to_compact(&known, "me", &[], DAY);
        assert_eq!(known.len() - compacted.len(), CROWDED);
        assert_eq!(compacted[0], "changes.v1.d0.1-h.json");
    }

    #[test]
    fn a_half_written_snapshot_is_neither_used_nor_deleted_under_its_writer() {
        let known = files(["network.v1.a.5.1of1", "network.v1.b.9.1of2"].map(|stem| (stem.to_owned(), 0)));
        assert_eq!(
            snapshots(&known).iter().map(|it| (it.stamp, it.whole)).collect::<Vec<_>>(),
            [(9, false), (5, true)]
        );
        assert_eq!(superseded(&known, "me", 10), ["network.v1.a.5.1of1.1-h.json"]);
        assert_eq!(superseded(&known, "me", 2 * DAY).len(), 2);
    }
}
