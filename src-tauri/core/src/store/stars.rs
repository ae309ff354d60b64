//! Whose work the user has starred. It stays on this device.

use rusqlite::{Connection, OptionalExtension};

use super::{Sql, meta, run, to_json, value};
use crate::model::account::AccountId;
use crate::model::stars::{StarList, StarsState};
use crate::system::clock::Millis;

/// The stars in the order in which they were read, unless no read has stored that.
pub(crate) fn list(db: &Connection) -> Sql<Option<StarList>> {
    meta::get(db)
}

pub(crate) fn replace(db: &Connection, list: StarList, now: Millis) -> Sql<()> {
    db.execute_batch("DELETE FROM stars")?;
    for (owner, work) in list.by_owner() {
        let sql = "INSERT INTO stars (account_id, repositories, names) VALUES (?, ?, ?)";
        run(db, sql, (owner, work.repositories, to_json(&work.names)?))?;
    }
    let limit = list.has_more.then_some(list.stars.len());
    meta::set(db, &Some(list))?;
    meta::update(db, |state: &mut StarsState| {
        state.read_at = Some(now);
        state.limit = limit;
        state.problem = None;
    })
}

/// How many of an account's repositories are starred, if any is.
pub(super) fn count(db: &Connection, owner: AccountId) -> Sql<Option<i64>> {
    value(db, "SELECT repositories FROM stars WHERE account_id = ?", [owner]).optional()
}

/// The names of the few most recently starred of an account's repositories.
pub(crate) fn names(db: &Connection, owner: AccountId) -> Sql<Vec<String>> {
    let names: Option<String> =
        value(db, "SELECT names FROM stars WHERE account_id = ?", [owner]).optional()?;
    Ok(names.and_then(|names| serde_json::from_str(&names).ok()).unwrap_or_default())
}
