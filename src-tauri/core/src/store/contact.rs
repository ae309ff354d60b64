//! The latest contact with GitHub, which is stored so that its clock holds offline and in other processes.

use rusqlite::Connection;

use super::{Sql, all, meta, run, value};
use crate::model::contact::Contact;
use crate::system::clock::{Millis, SECOND};

/// A sync has thousands of replies, and one in this long says all that the others do.
const STORE_EVERY: Millis = 10 * SECOND;

/// GitHub's time when this device's clock shows `local`.
pub(crate) fn github_time(db: &Connection, local: Millis) -> Sql<Millis> {
    Ok(meta::get::<Contact>(db)?.github_time(local))
}

pub(crate) fn is_worth_storing(db: &Connection, contact: Contact) -> Sql<bool> {
    let stored: Contact = meta::get(db)?;
    let is_like_stored = (-SECOND..STORE_EVERY).contains(&(contact.at - stored.at))
        && contact.clock_error.abs_diff(stored.clock_error) <= SECOND.unsigned_abs();
    let sql = "SELECT EXISTS (SELECT * FROM edits WHERE unchecked_after IS NOT NULL)";
    Ok(!is_like_stored || value(db, sql, [])?)
}

/// Also checks the date of each edit that was made here since the last contact. That happens once, and
/// leaves the edit after the one that it replaced.
pub(crate) fn store(db: &Connection, contact: Contact) -> Sql<()> {
    let previous: Contact = meta::get(db)?;
    let sql = "SELECT key, at, unchecked_after FROM edits WHERE unchecked_after IS NOT NULL";
    let unchecked: Vec<(String, Millis, Millis)> =
        all(db, sql, [], |row| Ok((row.get("key")?, row.get("at")?, row.get("unchecked_after")?)))?;
    for (key, date, replaced_date) in unchecked {
        let date = contact.correct_date(previous, date).max(replaced_date.saturating_add(1));
        run(db, "UPDATE edits SET at = ?, unchecked_after = NULL WHERE key = ?", (date, key))?;
    }
    meta::set(db, &contact)
}
