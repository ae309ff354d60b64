//! Profiles and last pushes, fetched on demand.

use rusqlite::{Connection, OptionalExtension};

use super::accounts::{self, COLUMNS};
use super::{Sql, all, run, to_json, value};
use crate::model::account::{Account, AccountId};
use crate::model::profile::{LastPush, Profile};
use crate::system::clock::Millis;

pub(crate) fn get(db: &Connection, id: AccountId) -> Sql<Option<Profile>> {
    let text: Option<String> =
        value(db, "SELECT profile FROM profiles WHERE account_id = ?", [id]).optional()?;
    Ok(text.and_then(|text| serde_json::from_str(&text).ok()))
}

pub(crate) fn put(db: &Connection, id: AccountId, profile: &Profile) -> Sql<()> {
    run(db, "REPLACE INTO profiles (account_id, profile) VALUES (?, ?)", (id, to_json(profile)?))?;
    Ok(())
}

pub(crate) fn put_push(db: &Connection, id: AccountId, push: LastPush, now: Millis) -> Sql<()> {
    let pushed_at = match push {
        LastPush::Unknown => return Ok(()),
        LastPush::Never => 0,
        LastPush::At { at } => at,
    };
    run(
        db,
        "REPLACE INTO pushes (account_id, pushed_at, checked_at) VALUES (?, ?, ?)",
        (id, pushed_at, now),
    )?;
    Ok(())
}

/// The living people among `ids` whose last push has not been checked `since` then.
pub(crate) fn pushes_due(
    db: &Connection,
    ids: &[AccountId],
    since: Millis,
    now: Millis,
) -> Sql<Vec<Account>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM accounts LEFT JOIN pushes ON account_id = id
         WHERE id IN (SELECT value FROM json_each(?1)) AND NOT organization AND NOT ghost AND node_id != ''
             AND coalesce(pushes.checked_at, 0) NOT BETWEEN ?2 AND ?3"
    );
    all(db, &sql, (to_json(&ids)?, since, now), accounts::account)
}
