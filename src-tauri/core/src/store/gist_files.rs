//! The Gist's files as this device last saw them.

use std::collections::BTreeMap;

use rusqlite::Connection;

use super::{Sql, all, journal, run};
use crate::system::clock::Millis;
use crate::system::named_enum::named_enum;

named_enum! {
    pub(crate) enum FileState {
        Sound = "sound",
        /// Saved again by an editor, which left its data whole. Earlier releases cannot read it.
        Reformatted = "reformatted",
        Unreadable = "unreadable",
        Newer = "newer",
        /// Its address gave something else, so nothing is known of its content.
        NotServed = "not-served",
    }
}

impl FileState {
    pub fn is_readable(self) -> bool {
        match self {
            Self::Sound | Self::Reformatted => true,
            Self::Unreadable | Self::Newer | Self::NotServed => false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct KnownFile {
    pub size: i64,
    pub state: FileState,
    /// By the file's own account if it gives one, else when it was first seen.
    pub written_at: Millis,
}

pub(crate) type KnownFiles = BTreeMap<String, KnownFile>;

pub(crate) fn list(db: &Connection) -> Sql<KnownFiles> {
    let read = |row: &rusqlite::Row| {
        Ok((
            row.get("name")?,
            KnownFile {
                size: row.get("size")?,
                state: row.get("state")?,
                written_at: row.get("written_at")?,
            },
        ))
    };
    Ok(all(db, "SELECT name, size, state, written_at FROM gist_files", [], read)?.into_iter().collect())
}

pub(crate) fn put(db: &Connection, name: &str, file: KnownFile) -> Sql<()> {
    run(
        db,
        "REPLACE INTO gist_files (name, size, state, written_at) VALUES (?, ?, ?, ?)",
        (name, file.size, file.state, file.written_at),
    )?;
    if file.state.is_readable() { Ok(()) } else { journal::mark_owed(db, name) }
}

/// Forgets every file that `keep` does not accept. The records they held are owed again.
pub(crate) fn retain(db: &Connection, keep: impl Fn(&str) -> bool) -> Sql<()> {
    for name in list(db)?.keys().filter(|name| !keep(name)) {
        run(db, "DELETE FROM gist_files WHERE name = ?", [name])?;
        journal::mark_owed(db, name)?;
    }
    Ok(())
}
