//! The Blocked list, and the unblocks that are owed. Neither ever leaves this device.

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::accounts::{self, COLUMNS};
use super::{Sql, all, commit, meta, run, to_json};
use crate::model::account::{Account, AccountId};
use crate::model::batch::Blocking;
use crate::model::history::Recorded;
use crate::system::clock::Millis;

/// What GitHub last said when asked for the blocked accounts.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct BlockingState {
    pub blocking: Blocking,
    pub asked_at: Millis,
}

impl meta::Document for BlockingState {
    const KEY: &str = "blocking";
}

pub(crate) fn set_blocked(db: &Connection, id: AccountId, blocked: bool) -> Sql<()> {
    run(db, "UPDATE accounts SET blocked = ? WHERE id = ?", (blocked, id))?;
    Ok(())
}

/// Makes the list what GitHub has. Someone blocked only in order to be removed is left out.
pub(crate) fn replace_list(db: &Connection, blocked: &[Account], now: Millis) -> Sql<()> {
    let ids = to_json(&Vec::from_iter(blocked.iter().map(|account| account.id)))?;
    let sql = "UPDATE accounts INDEXED BY accounts_by_lists SET blocked = 0
               WHERE lists >= 512 AND blocked AND id NOT IN (SELECT value FROM json_each(?))";
    run(db, sql, [&ids])?;
    for account in blocked {
        commit::description(db, account, now, &mut Recorded::default())?;
    }
    let sql = "UPDATE accounts SET blocked = 1 WHERE id IN (SELECT value FROM json_each(?)) AND NOT blocked
               AND id NOT IN (SELECT account_id FROM owed_unblocks)";
    run(db, sql, [&ids])?;
    Ok(())
}

pub(crate) fn owe_unblock(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "INSERT OR IGNORE INTO owed_unblocks VALUES (?)", [id])?;
    Ok(())
}

pub(crate) fn forget_owed_unblock(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "DELETE FROM owed_unblocks WHERE account_id = ?", [id])?;
    Ok(())
}

pub(crate) fn owed_unblocks(db: &Connection) -> Sql<Vec<Account>> {
    let sql = format!("SELECT {COLUMNS} FROM owed_unblocks JOIN accounts ON id = account_id");
    all(db, &sql, [], accounts::account)
}
