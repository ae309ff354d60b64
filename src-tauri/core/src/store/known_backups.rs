//! The backups that this database has written or restored, by their checksums.

use rusqlite::Connection;

use super::{Sql, run, value};

pub(crate) fn has(db: &Connection, checksum: &str) -> Sql<bool> {
    value(db, "SELECT EXISTS (SELECT * FROM known_backups WHERE checksum = ?)", [checksum])
}

pub(crate) fn add(db: &Connection, checksum: &str) -> Sql<()> {
    run(db, "INSERT OR IGNORE INTO known_backups (checksum) VALUES (?)", [checksum])?;
    Ok(())
}
