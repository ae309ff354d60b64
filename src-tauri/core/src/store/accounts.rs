//! Finding single accounts.

use rusqlite::Connection;

use super::{Sql, all, run, to_json};
use crate::model::account::{Account, AccountId};

/// The SQL for the `search` and `sort_name` columns, from `login`, `name` and `bio`.
pub(super) const SEARCH_COLUMNS: &str =
    "fold(concat_ws(char(10), login, name, bio)), fold(trim(coalesce(nullif(trim(name), ''), login)))";

pub(super) const COLUMNS: &str = "id, node_id, login, organization";

/// Reads a row that starts with [`COLUMNS`].
pub(super) fn account(row: &rusqlite::Row) -> Sql<Account> {
    Ok(Account {
        id: row.get(0)?,
        node_id: row.get(1)?,
        login: row.get(2)?,
        organization: row.get(3)?,
        details: None,
    })
}

/// Those of `ids` that are known, in no particular order.
pub(crate) fn by_ids(db: &Connection, ids: &[AccountId]) -> Sql<Vec<Account>> {
    all(
        db,
        &format!("SELECT {COLUMNS} FROM accounts WHERE id IN (SELECT value FROM json_each(?))"),
        [to_json(&ids)?],
        account,
    )
}

/// The accounts in any list that go by one of `logins`, which are in lower case.
pub(crate) fn by_logins(db: &Connection, logins: &[String]) -> Sql<Vec<Account>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM accounts WHERE lists != 0 AND lower(login) IN (SELECT value FROM json_each(?))"
    );
    all(db, &sql, [to_json(&logins)?], account)
}

pub(crate) fn set_pending(db: &Connection, id: AccountId, follow: Option<bool>) -> Sql<()> {
    run(db, "UPDATE accounts SET pending = ? WHERE id = ?", (follow, id)).map(drop)
}

pub(crate) struct Flags {
    pub ghost: bool,
    pub kept: bool,
    pub dismissed: bool,
}

pub(crate) fn flags(db: &Connection, id: AccountId) -> Sql<Flags> {
    let read =
        |row: &rusqlite::Row| Ok(Flags { ghost: row.get(0)?, kept: row.get(1)?, dismissed: row.get(2)? });
    db.prepare_cached("SELECT ghost, kept, dismissed FROM accounts WHERE id = ?")?.query_row([id], read)
}

/// Fills an empty network. Building each index afterwards is one sort, where keeping it up row by
/// row is a random write that grows slower with the table.
pub(crate) fn load_in_bulk<T>(db: &Connection, load: impl FnOnce() -> Sql<T>) -> Sql<T> {
    let sql = "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'accounts'";
    let indexes: Vec<(String, String)> = all(db, sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?;
    indexes.iter().try_for_each(|(name, _)| db.execute_batch(&format!("DROP INDEX {name}")))?;
    let loaded = load()?;
    indexes.iter().try_for_each(|(_, create)| db.execute_batch(create)).map(|()| loaded)
}
