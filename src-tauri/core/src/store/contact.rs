//! The latest contact with GitHub, which is stored so that its clock holds offline and in other processes.

use rusqlite::Connection;

use super::{Sql, all, meta, run};
use crate::model::contact::Contact;
use crate::system::clock::Millis;

/// A time by this device's clock, with the error that was last measured. If the clock has been changed since,
/// the next contact corrects that.
pub(super) fn date_for_an_edit(db: &Connection, local: Millis) -> Sql<Millis> {
    Ok(local.saturating_add(meta::get::<Contact>(db)?.clock_error).max(0))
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
