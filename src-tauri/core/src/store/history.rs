//! Reading the history that is shown.

use std::collections::HashMap;

use rusqlite::{Connection, Params};

use super::lists::{Lists, ROWS_AT_ONCE};
use super::{Sql, all, ties, to_json, value};
use crate::model::account::AccountId;
use crate::model::history::{Changes, HistoryEntry, HistoryKind};
use crate::model::lists::{Page, Row, clamp_offset};
use crate::system::clock::Millis;

/// What [`bare_entry`] reads, from `events e`.
pub(super) const ENTRY_COLUMNS: &str = "e.at, e.kind, e.account_id, e.login, e.previous_login, e.since";
const NEWEST_FIRST: &str = "ORDER BY e.at DESC, e.key DESC";
const HAS_KEY: &str = "e.key IN (SELECT value FROM json_each(?))";

/// The shown events among `keys`, newest first.
pub(crate) fn with_keys(lists: &Lists, keys: &[String]) -> Sql<Vec<HistoryEntry>> {
    newest_first(lists, HAS_KEY, [to_json(&keys)?])
}

/// Those of them that are news which no report has: renames, and accounts that have gone or come back
/// without being followers. Folded accounts are left out.
pub(crate) fn news_outside_followers(lists: &Lists, keys: &[String]) -> Sql<Vec<HistoryEntry>> {
    let condition = format!(
        "{HAS_KEY} AND e.kind IN ('renamed', 'account-gone', 'account-back') AND NOT {} AND NOT EXISTS (
             SELECT * FROM list_changes c WHERE c.account_id = e.account_id AND in_followers AND event_key = e.key)",
        ties::is_folded("e.account_id")
    );
    newest_first(lists, &condition, [to_json(&keys)?])
}

/// Newest first. No kinds means every kind.
pub(crate) fn page(
    lists: &Lists,
    kinds: &[HistoryKind],
    offset: usize,
    limit: usize,
) -> Sql<Page<HistoryEntry>> {
    let kinds = to_json(&if kinds.is_empty() { HistoryKind::ALL } else { kinds })?;
    let wanted = "kind IN (SELECT value FROM json_each(?))";
    let sql = format!("SELECT count(*) FROM events WHERE NOT repeat AND {wanted}");
    let total = value::<i64>(lists.db, &sql, [&kinds])? as usize;
    let offset = clamp_offset(offset, limit, total);
    let clauses = format!("{wanted} {NEWEST_FIRST} LIMIT ? OFFSET ?");
    let rows = entries(lists, &clauses, (&kinds, limit.min(total) as i64, offset as i64))?;
    Ok(Page { rows, offset, total })
}

pub(crate) fn with_account(lists: &Lists, id: AccountId) -> Sql<Vec<HistoryEntry>> {
    newest_first(lists, "e.account_id = ?", [id])
}

/// The account that most recently went by `login` in any event.
pub(crate) fn last_known_as(db: &Connection, login: &str) -> Sql<Option<AccountId>> {
    let sql = "SELECT account_id FROM events WHERE lower(?) IN (lower(login), lower(previous_login))
               ORDER BY at DESC LIMIT 1";
    Ok(all(db, sql, [login], |row| row.get("account_id"))?.pop())
}

pub(crate) fn changes_since(db: &Connection, since: Millis) -> Sql<Changes> {
    let mut changes = Changes::default();
    let sql = "SELECT kind, count(*) AS count FROM events WHERE at >= ? AND NOT repeat GROUP BY kind";
    for (kind, count) in all(db, sql, [since], |row| Ok((row.get("kind")?, row.get::<_, u32>("count")?)))? {
        changes.add(kind, count.into());
    }
    Ok(changes)
}

/// The shown events that meet a condition on `events e`.
pub(super) fn newest_first(lists: &Lists, condition: &str, params: impl Params) -> Sql<Vec<HistoryEntry>> {
    entries(lists, &format!("{condition} {NEWEST_FIRST}"), params)
}

fn entries(lists: &Lists, clauses: &str, params: impl Params) -> Sql<Vec<HistoryEntry>> {
    let sql = format!("SELECT {ENTRY_COLUMNS} FROM events e WHERE NOT repeat AND {clauses}");
    let mut entries = all(lists.db, &sql, params, bare_entry)?;
    for entries in entries.chunks_mut(ROWS_AT_ONCE) {
        let rows = lists.rows_by_id(entries.iter().map(|entry| entry.id))?;
        entries.iter_mut().try_for_each(|entry| describe_account(lists, &rows, entry))?;
    }
    Ok(entries)
}

/// An entry that [`describe_account`] has yet to complete.
pub(super) fn bare_entry(row: &rusqlite::Row) -> Sql<HistoryEntry> {
    Ok(HistoryEntry {
        at: row.get("at")?,
        kind: row.get("kind")?,
        id: row.get("account_id")?,
        login: row.get("login")?,
        previous_login: row.get("previous_login")?,
        since: row.get("since")?,
        name: None,
        organization: false,
        followers: None,
        signals: Vec::new(),
    })
}

/// Adds who the account is today.
pub(super) fn describe_account(
    lists: &Lists,
    stored: &HashMap<AccountId, Row>,
    entry: &mut HistoryEntry,
) -> Sql<()> {
    let row = lists.row_among(stored, entry.id, &entry.login)?;
    (entry.name, entry.organization) = (row.name, row.organization);
    (entry.followers, entry.signals) = (row.followers, row.signals);
    Ok(())
}
