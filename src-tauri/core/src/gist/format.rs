//! The Gist's files: their names, and the envelope around their content.
//!
//! A reader of version 1 discards a whole file over one kind of event that it does not know. So
//! each file has the lowest version that can hold its records, and version 2 holds only new kinds.
//!
//! Those kinds are `account-back` and `you-removed`, and the two versions have the same layout. A device that
//! reads only version 1 goes on sharing keeps and settings, passes on the edits that it does not know, and
//! says that part of the Gist is from a newer release.
//!
//! | File | Holds |
//! |---|---|
//! | `README.md` | An explanation for whoever finds it |
//! | `changes.vV.DEVICE.SIZE-HASH.json` | A device's latest records, up to 24 KB, as `journal` |
//! | `history.vV.DEVICE.SIZE-HASH.json` | Its older records, compressed, as `data`, in files of up to 6 MB |
//! | `network.v1.DEVICE.TIME.IofN.SIZE-HASH.json` | Part I of N of a snapshot, up to 6 MB, as `data` |
//!
//! `V` is the version, and `HASH` is the first 8 bytes of the content's SHA-256. Each file is JSON with
//! `version` and `writtenAt`, and `data` is base64 of zstd. Times are milliseconds since 1970, by GitHub's
//! clock. `model/journal.rs` describes a journal, and `snapshot.rs` a snapshot.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use crate::model::journal::Journal;
use crate::system::clock::{Millis, is_plausible};
use crate::system::text::checksum;
use crate::system::typed::without_byte_order_mark;

pub(super) const NEWEST_VERSION: u64 = 2;
const SNAPSHOT_VERSION: u64 = 1;
/// Far above what a file of ours holds, and far below what a crafted one could expand to.
const LARGEST_JOURNAL: u64 = 32 << 20;
/// Higher levels save a byte a connection and take several times the memory.
pub(super) const COMPRESSION: i32 = 5;

pub(super) const README_NAME: &str = "README.md";
pub(super) const README: &str = "# Follow Sync data

The Follow Sync desktop app keeps this Gist so that your devices can share your follower lists,
history, keep list, notes and settings. It holds no token.

It is secret, which on GitHub means unlisted: anyone who has its address can read it and its
earlier revisions.

Each file is named after its content, so one whose data was edited is skipped and written again.
You can delete the Gist at any time. The app makes a new one unless you turn it off in its Settings.
";

/// In the order in which their names sort. GitHub inlines only the first 900 KB of a Gist, so the
/// small files that every sync needs come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A device's latest records, as plain JSON.
    Changes,
    /// Older records, compressed.
    History,
    /// Part `index` of `count`, from 1, of the snapshot with this stamp.
    Network { stamp: Millis, index: u32, count: u32 },
}

/// `ROLE.vVERSION.DEVICE.SIZE-HASH.json`, with `STAMP.INDEXofCOUNT` after the device for a snapshot.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Name {
    pub role: Role,
    version: u64,
    pub device: String,
    pub size: u64,
    hash: String,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum FileProblem {
    Unreadable,
    Newer,
    NotServed,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Envelope {
    version: u64,
    written_at: Millis,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    journal: Option<Journal>,
    /// Base64 of zstd.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    data: Option<String>,
}

/// Whose file a name in the Gist belongs to.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum FileName {
    Ours(Name),
    /// A later release's, in a format that this one cannot read.
    Newer,
    /// Not written by Follow Sync at all.
    Foreign,
}

impl FileName {
    pub fn parse(name: &str) -> Self {
        let parts: Vec<&str> = name.split('.').collect();
        let version = parts.get(1).and_then(|part| part.strip_prefix('v')?.parse::<u64>().ok());
        let Some(version) = version else { return Self::Foreign };
        match Name::from_parts(&parts, version).filter(Name::is_of_known_version) {
            Some(name) => Self::Ours(name),
            None if version > 1 => Self::Newer,
            None => Self::Foreign,
        }
    }
}

impl Name {
    fn is_of_known_version(&self) -> bool {
        match self.role {
            Role::Network { .. } => self.version == SNAPSHOT_VERSION,
            Role::Changes | Role::History => (1..=NEWEST_VERSION).contains(&self.version),
        }
    }

    fn from_parts(parts: &[&str], version: u64) -> Option<Self> {
        let (role, device, check) = match parts[..] {
            ["changes", _, device, check, "json"] => (Role::Changes, device, check),
            ["history", _, device, check, "json"] => (Role::History, device, check),
            ["network", _, device, stamp, part, check, "json"] => {
                let (index, count) = part.split_once("of")?;
                let stamp = stamp.parse().ok().filter(|stamp| is_plausible(*stamp))?;
                (
                    Role::Network { stamp, index: index.parse().ok()?, count: count.parse().ok()? },
                    device,
                    check,
                )
            }
            _ => return None,
        };
        let (size, hash) = check.split_once('-')?;
        Some(Self {
            role,
            version,
            device: device.to_owned(),
            size: size.parse().ok()?,
            hash: hash.to_owned(),
        })
    }

    pub fn ours(name: &str) -> Option<Self> {
        match FileName::parse(name) {
            FileName::Ours(name) => Some(name),
            FileName::Newer | FileName::Foreign => None,
        }
    }

    /// Whether `content` holds what the name says. An editor may have changed the spaces and line breaks
    /// between its values, so a file whose checksum differs is compared as the app would have written it.
    pub fn check(&self, content: &[u8]) -> Result<(), FileProblem> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let content = without_byte_order_mark(content);
        let as_written = || serde_json::to_vec(&serde_json::from_slice::<Envelope>(content).ok()?).ok();
        match serde_json::from_slice::<Versioned>(content) {
            Ok(file) if file.version > self.version => Err(FileProblem::Newer),
            _ if checksum(content) == self.hash => Ok(()),
            _ if as_written().is_some_and(|content| checksum(&content) == self.hash) => Ok(()),
            _ => Err(FileProblem::Unreadable),
        }
    }

    /// The records in a `Changes` or `History` file, and when it was written.
    pub fn open_journal(&self, content: &[u8]) -> Result<(Journal, Millis), FileProblem> {
        let envelope = self.open(content)?;
        let unpack = || {
            let packed = STANDARD.decode(envelope.data?).ok()?;
            let mut json = Vec::new();
            decompressor(&packed, LARGEST_JOURNAL).ok()?.read_to_end(&mut json).ok()?;
            serde_json::from_slice(&json).ok()
        };
        let journal = envelope.journal.or_else(unpack).filter(Journal::has_plausible_times);
        Ok((journal.ok_or(FileProblem::Unreadable)?, envelope.written_at))
    }

    /// The bytes in a `Network` file.
    pub fn open_part(&self, content: &[u8]) -> Result<Vec<u8>, FileProblem> {
        self.open(content)?.data.and_then(|data| STANDARD.decode(data).ok()).ok_or(FileProblem::Unreadable)
    }

    fn open(&self, content: &[u8]) -> Result<Envelope, FileProblem> {
        self.check(content)?;
        serde_json::from_slice(without_byte_order_mark(content))
            .ok()
            .filter(|it: &Envelope| is_plausible(it.written_at))
            .ok_or(FileProblem::Unreadable)
    }
}

/// A file's name and content.
pub(super) type NewFile = (String, String);

pub(super) fn encode_changes(device: &str, journal: &Journal, now: Millis) -> NewFile {
    let version = version_for(journal);
    encode_file(&format!("changes.v{version}.{device}"), version, now, Some(journal.clone()), None)
}

pub(super) fn encode_history(device: &str, journal: &Journal, now: Millis) -> std::io::Result<NewFile> {
    let packed = zstd::encode_all(&serde_json::to_vec(journal)?[..], COMPRESSION)?;
    let version = version_for(journal);
    Ok(encode_file(&format!("history.v{version}.{device}"), version, now, None, Some(&packed)))
}

pub(super) fn encode_part(
    device: &str,
    stamp: Millis,
    (index, count): (usize, usize),
    bytes: &[u8],
) -> NewFile {
    encode_file(
        &format!("network.v{SNAPSHOT_VERSION}.{device}.{stamp}.{index}of{count}"),
        SNAPSHOT_VERSION,
        stamp,
        None,
        Some(bytes),
    )
}

fn version_for(journal: &Journal) -> u64 {
    journal.events.values().map(|event| event.kind.gist_version()).max().unwrap_or(1)
}

fn encode_file(
    stem: &str,
    version: u64,
    written_at: Millis,
    journal: Option<Journal>,
    data: Option<&[u8]>,
) -> NewFile {
    let envelope = Envelope { version, written_at, journal, data: data.map(|data| STANDARD.encode(data)) };
    let content = serde_json::to_string(&envelope).unwrap_or_default();
    (format!("{stem}.{}-{}.json", content.len(), checksum(content.as_bytes())), content)
}

/// Yields at most `limit` bytes, with a window of at most 16 MB.
pub(super) fn decompressor(packed: &[u8], limit: u64) -> std::io::Result<impl Read> {
    let mut decoder = zstd::Decoder::with_buffer(packed)?;
    decoder.window_log_max(24)?;
    Ok(decoder.take(limit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edited_file_is_unreadable_and_a_newer_one_is_told_apart() {
        let (name, content) = encode_changes("abc", &Journal::default(), 5);
        let name = Name::ours(&name).unwrap();
        assert_eq!(name.open_journal(content.as_bytes()), Ok((Journal::default(), 5)));
        assert_eq!(name.check(content.replace(":5", ":6").as_bytes()), Err(FileProblem::Unreadable));
        assert_eq!(name.check(content.replace(":1", ":2").as_bytes()), Err(FileProblem::Newer));
        assert_eq!(FileName::parse("anything.v2.at.all"), FileName::Newer);
        assert_eq!(FileName::parse("notes.txt"), FileName::Foreign);
    }

    #[test]
    fn a_file_that_expands_without_end_is_cut_off() {
        let padded = std::io::repeat(b' ').take(LARGEST_JOURNAL).chain(&br#"{"edits":{},"events":{}}"#[..]);
        let (name, content) =
            encode_file("history.v1.abc", 1, 0, None, Some(&zstd::encode_all(padded, 1).unwrap()));
        assert_eq!(Name::ours(&name).unwrap().open_journal(content.as_bytes()), Err(FileProblem::Unreadable));
    }
}
