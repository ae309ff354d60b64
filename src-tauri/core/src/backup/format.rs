//! The backup's file: what is in it, how it is written, and what makes one unusable.
//!
//! It is a stored format, and one JSON object with these fields:
//!
//! - `format` is `Follow Sync backup`, `version` is 1, and `writtenAt` is when it was made.
//! - `checksum` is the first 8 bytes of the SHA-256 of the whole object, as compact JSON in Unicode's
//!   composed form (NFC), with `null` in this field.
//! - `account` has the `host`, `id` and `login`. `sharing` says whether the `gist` and the sharing of `notes`
//!   were on.
//! - `journal` is a journal as in the Gist, in plain text and with the private records too.
//! - `unsharedNotes` says which notes have never been in the Gist, and `replacedNotes` has the texts that
//!   lost to another device's.
//! - `departures` has the accounts that left a list for a reason that is still being checked.
//! - `network` is a snapshot as in the Gist, in base64, or `null` before the first sync.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::gist::snapshot;
use crate::model::account::AccountId;
use crate::model::journal::Journal;
use crate::model::sync_state::SyncState;
use crate::store::departures::{self, PendingDeparture};
use crate::store::journal::{self, UnsharedNotes};
use crate::store::notes::{self, ReplacedNote};
use crate::store::{Sql, meta};
use crate::system::clock::{Millis, is_plausible, iso_day};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::text::{checksum, printable};
use crate::system::{files, typed};

const FORMAT: &str = "Follow Sync backup";
/// The checksum covers the fields that this release knows, so any new field needs a new version.
const VERSION: u64 = 1;

/// A larger file is refused without being read.
pub const MAX_BACKUP_BYTES: u64 = 256_000_000;

/// One account's keeps, dismissals, notes, shared settings, history and lists. It holds no token.
#[derive(Debug, Clone)]
pub struct Backup {
    pub(super) contents: Contents,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct Contents {
    format: String,
    version: u64,
    /// Of the other fields as compact JSON, so that an editor may change the layout and the encoding. It
    /// shows a text that another encoding has garbled. Someone who edits the file on purpose removes it.
    #[serde(default)]
    checksum: Option<String>,
    pub written_at: Millis,
    pub account: Owner,
    pub sharing: Sharing,
    pub journal: Journal,
    pub unshared_notes: UnsharedNotes,
    pub replaced_notes: Vec<ReplacedNote>,
    pub departures: Vec<PendingDeparture>,
    /// A snapshot in base64, once a sync has finished.
    network: Option<String>,
}

/// Whose backup it is.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Owner {
    pub host: String,
    pub id: AccountId,
    pub login: String,
}

/// The `gist` and `share-notes` settings of the device that made it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Sharing {
    pub gist: bool,
    pub notes: bool,
}

impl Backup {
    pub(crate) fn of(db: &Connection, account: Owner, sharing: Sharing, now: Millis) -> Sql<Self> {
        let has_synced = meta::get::<SyncState>(db)?.last_sync.is_some();
        let mut contents = Contents {
            format: FORMAT.to_owned(),
            version: VERSION,
            checksum: None,
            written_at: now,
            account,
            sharing,
            journal: journal::whole(db)?,
            unshared_notes: journal::unshared_notes(db)?,
            replaced_notes: notes::replaced(db, None)?,
            departures: departures::pending(db)?,
            network: if has_synced { Some(STANDARD.encode(snapshot::pack(db)?.0)) } else { None },
        };
        contents.seal();
        Ok(Self { contents })
    }

    /// Reads a backup's file. It may have been saved again with other line ends, layout or encoding.
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::file("read", path, error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BACKUP_BYTES) {
            return Err(too_large(path));
        }
        Self::read(file, path)
    }

    /// As [`Self::open`], from a stream. Errors call it `name`.
    pub fn read(input: impl Read, name: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = input.take(MAX_BACKUP_BYTES + 1).read_to_end(&mut bytes);
        if read.map_err(|error| Error::file("read", name, error))? as u64 > MAX_BACKUP_BYTES {
            return Err(too_large(name));
        }
        Ok(Self { contents: Contents::parse(&typed::decode(&bytes), name)? })
    }

    /// Writes the file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        files::replace_file(path, |file| {
            let written = serde_json::to_writer_pretty(&mut *file, &self.contents).map_err(io::Error::from);
            written.and_then(|()| writeln!(file)).map_err(|error| Error::failed_write("write", path, error))
        })
    }

    /// Writes it in ASCII alone, which no terminal acts on and no shell's idea of the encoding garbles.
    pub fn write_as_ascii(&self, out: &mut dyn Write) -> io::Result<()> {
        for unit in serde_json::to_string_pretty(&self.contents)?.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte @ ..=b'~') => out.write_all(&[byte])?,
                _ => write!(out, "\\u{unit:04x}")?,
            }
        }
        writeln!(out)
    }

    /// Names its account, as in "octocat on github.com".
    pub fn owner(&self) -> String {
        let Owner { login, host, .. } = &self.contents.account;
        printable(&format!("{login:.60} on {host:.100}"))
    }

    /// A name for its file that has the login and the day.
    pub fn file_name(&self) -> String {
        let login = self.contents.account.login.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        format!("follow-sync-{login}-{}.json", iso_day(self.contents.written_at))
    }

    pub(crate) fn checksum(&self) -> &str {
        self.contents.checksum.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_of(&self, host: &str, id: AccountId) -> bool {
        self.contents.account.host == host && self.contents.account.id == id
    }

    pub(crate) fn sharing(&self) -> Sharing {
        self.contents.sharing
    }
}

impl Contents {
    /// The errors give a line at most. The file may be anything, so none of its text is quoted.
    fn parse(text: &str, name: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            format: String,
            version: u64,
        }
        let name_of_file = name.display();
        let broken = |what: String| {
            let next = "Nothing was changed. Use another backup. The notes in this one can still be read in a text editor.";
            Error::new(ErrorKind::Data, format!("The backup in {name_of_file} {what}."), next)
        };
        let unparsed = |error: serde_json::Error| {
            broken(if error.is_eof() {
                "is cut short".to_owned()
            } else {
                format!("is damaged at line {}", error.line())
            })
        };
        match serde_json::from_str::<Head>(text) {
            Ok(head) if head.format == FORMAT && head.version > VERSION => {
                return Err(Error::newer_version(name));
            }
            Ok(head) if head.format == FORMAT => {}
            Err(error) if text.contains(FORMAT) => return Err(unparsed(error)),
            _ => {
                let next = "Nothing was changed. Choose a file that \"Back up\" or `backup` wrote.";
                return Err(Error::new(ErrorKind::Data, format!("{name_of_file} is not a {FORMAT}."), next));
            }
        }
        let mut contents: Self = serde_json::from_str(text).map_err(unparsed)?;
        if contents.seal().is_some_and(|stated| Some(&stated) != contents.checksum.as_ref()) {
            return Err(Error::new(
                ErrorKind::Data,
                format!("The backup in {name_of_file} has been changed or damaged since it was written."),
                "Nothing was changed. Use another backup, or remove its \"checksum\" line if you edited it on purpose.",
            ));
        }
        if contents.is_plausible() {
            Ok(contents)
        } else {
            Err(broken("holds impossible dates or lists".to_owned()))
        }
    }

    /// Sets the checksum to that of the other fields, and returns the one that it had.
    fn seal(&mut self) -> Option<String> {
        let stated = self.checksum.take();
        let json = serde_json::to_string(self).unwrap_or_default();
        // Some editors save an accented letter as the plain letter and its accent.
        let json = if json.is_ascii() { json } else { json.nfc().collect() };
        self.checksum = Some(checksum(json.as_bytes()));
        stated
    }

    fn is_plausible(&self) -> bool {
        let is_sound = |packed: Vec<u8>| matches!(snapshot::read(&packed, |_| Ok(())), Ok(Some(_)));
        is_plausible(self.written_at)
            && self.journal.has_plausible_times()
            && self.departures.iter().all(PendingDeparture::has_plausible_times)
            && (self.network.is_none() || self.snapshot().is_some_and(is_sound))
    }

    pub fn snapshot(&self) -> Option<Vec<u8>> {
        STANDARD.decode(self.network.as_ref()?).ok()
    }
}

fn too_large(name: &Path) -> Error {
    Error::new(
        ErrorKind::Data,
        format!(
            "{} is larger than {} MB, which is the most that a backup can be.",
            name.display(),
            MAX_BACKUP_BYTES / 1_000_000
        ),
        "Nothing was changed. Check that it is the right file.",
    )
}
