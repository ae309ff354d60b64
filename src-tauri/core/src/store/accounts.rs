//! Finding single accounts.

use rusqlite::Connection;

use super::notes::NOTED_IDS;
use super::{Sql, all, run, to_json, value};
use crate::model::account::{Account, AccountId, Side};
use crate::model::lists::ListName;
use crate::model::write::Standing;

/// The SQL for the `search` and `sort_name` columns, from `login`, `name` and `bio`.
pub(super) const SEARCH_COLUMNS: &str =
    "fold(concat_ws(char(10), login, name, bio)), fold(trim(coalesce(nullif(trim(name), ''), login)))";

pub(super) const COLUMNS: &str = "id, node_id, login, organization";

/// Reads a row that has [`COLUMNS`].
pub(super) fn account(row: &rusqlite::Row) -> Sql<Account> {
    Ok(Account {
        id: row.get("id")?,
        node_id: row.get("node_id")?,
        login: row.get("login")?,
        organization: row.get("organization")?,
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

/// Gives a row to each account that has a note and is known only from history, so that it can be in the
/// Noted list. History has no node ids.
pub(super) fn store_noted_from_history(db: &Connection) -> Sql<()> {
    let sql = format!(
        "INSERT INTO accounts (id, node_id, login, search, sort_name)
         SELECT account_id, '', login, {SEARCH_COLUMNS} FROM (
             SELECT account_id, login, max(at), NULL AS name, NULL AS bio
             FROM ({NOTED_IDS}) CROSS JOIN events USING (account_id)
             WHERE account_id NOT IN (SELECT id FROM accounts) GROUP BY account_id)"
    );
    run(db, &sql, [])?;
    Ok(())
}

/// An account that a list shows under a login.
pub(crate) struct Shown {
    pub account: Account,
    /// Whether either of you follows the other, so that syncs keep the login up to date.
    pub is_connected: bool,
    has_note: bool,
    lists: i64,
}

impl Shown {
    pub fn is_in(&self, list: ListName) -> bool {
        super::lists::bit(list).map_or(self.has_note, |bit| self.lists & bit != 0)
    }
}

/// The accounts in any list that go by one of `logins`, which are in lower case.
/// Connected ones come first.
pub(crate) fn by_logins(db: &Connection, logins: &[String]) -> Sql<Vec<Shown>> {
    let sql = format!(
        "SELECT {COLUMNS}, connected, lists, id IN ({NOTED_IDS}) AS has_note FROM accounts
         WHERE (lists != 0 OR has_note) AND lower(login) IN (SELECT value FROM json_each(?)) ORDER BY connected DESC"
    );
    all(db, &sql, [to_json(&logins)?], |row| {
        Ok(Shown {
            account: account(row)?,
            is_connected: row.get("connected")?,
            has_note: row.get("has_note")?,
            lists: row.get("lists")?,
        })
    })
}

/// How many people a list has, ghosts included, as GraphQL would count them.
pub(crate) fn count_people(db: &Connection, side: Side) -> Sql<i64> {
    let side = side.name();
    let sql = format!(
        "SELECT coalesce(sum(accounts), 0) FROM account_counts WHERE in_{side} AND NOT (organization AND in_following)"
    );
    value(db, &sql, [])
}

/// Followed organisations of which only the login is known.
pub(crate) fn undescribed_organizations(db: &Connection, limit: usize) -> Sql<Vec<AccountId>> {
    let sql = "SELECT id FROM accounts WHERE following_since IS NOT NULL AND organization AND follower_count IS NULL LIMIT ?";
    all(db, sql, [limit as i64], |row| row.get(0))
}

/// Shows the account as the latest single follow or unfollow that waits for it will leave it, or as
/// it is if none waits.
pub(crate) fn update_pending(db: &Connection, id: AccountId) -> Sql<()> {
    let sql = "UPDATE accounts SET pending = (
                   SELECT b.action = 'follow' FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id
                   WHERE b.state = 'running' AND NOT b.bulk AND b.action IN ('follow', 'unfollow')
                       AND i.account_id = ?1 AND +i.state = 'waiting'
                   ORDER BY b.id DESC LIMIT 1)
               WHERE id = ?1";
    run(db, sql, [id])?;
    Ok(())
}

/// Already counts a follow or unfollow that is `pending`.
pub(crate) fn standing(db: &Connection, id: AccountId) -> Sql<Standing> {
    let sql = "SELECT follows_you, you_follow, blocked, ghost, organization, kept, dismissed FROM accounts WHERE id = ?";
    db.prepare_cached(sql)?.query_row([id], |row| {
        Ok(Standing {
            follows_you: row.get("follows_you")?,
            you_follow: row.get("you_follow")?,
            blocked: row.get("blocked")?,
            ghost: row.get("ghost")?,
            organization: row.get("organization")?,
            kept: row.get("kept")?,
            dismissed: row.get("dismissed")?,
        })
    })
}

/// Takes everyone out of both of GitHub's lists, for a snapshot to fill them.
pub(crate) fn clear_follows(db: &Connection) -> Sql<()> {
    db.execute_batch(
        "UPDATE accounts SET followers_since = NULL, followers_dated = 0, following_since = NULL, following_dated = 0
         WHERE connected",
    )
}

/// Fills an empty network. Building each index afterwards is one sort, where keeping it up row by
/// row is a random write that grows slower with the table.
pub(crate) fn load_in_bulk<T>(db: &Connection, load: impl FnOnce() -> Sql<T>) -> Sql<T> {
    let sql = "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'accounts'";
    let indexes: Vec<(String, String)> = all(db, sql, [], |row| Ok((row.get("name")?, row.get("sql")?)))?;
    for (name, _) in &indexes {
        db.execute_batch(&format!("DROP INDEX {name}"))?;
    }
    let loaded = load()?;
    for (_, create) in &indexes {
        db.execute_batch(create)?;
    }
    Ok(loaded)
}
