//! The durable queue of follows and unfollows.

use rusqlite::{Connection, OptionalExtension, params};

use super::{Sql, accounts, all, run, to_json, value};
use crate::model::account::{Account, AccountId};
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState};
use crate::model::lists::{ListName, Page, clamp_offset};
use crate::system::clock::{DAY, HOUR, Millis};
use crate::system::error::Error;

/// Items of batch `?1` that changed something, or may have, and that no undo has dealt with.
const REVERSIBLE: &str = "
    batch_id = ?1 AND (state = 'done' OR in_doubt) AND NOT ghost AND account_id NOT IN (
        SELECT account_id FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id
        WHERE b.undoes = ?1 AND b.state != 'draft' AND i.state IN ('done', 'skipped'))";

#[derive(Debug, Clone, Copy)]
pub(crate) struct Draft {
    pub action: Action,
    pub bulk: bool,
    pub undoes: Option<BatchId>,
    pub replaces: Option<BatchId>,
}

/// An account and the list it was picked from.
pub(crate) type Pick = (AccountId, Option<ListName>);

/// The account whose turn it is.
#[derive(Debug, Clone)]
pub(crate) struct QueuedItem {
    pub account: Account,
    pub list: Option<ListName>,
    /// Whether the preview showed it as a ghost.
    pub ghost: bool,
    pub in_doubt: bool,
}

pub(crate) fn create(db: &Connection, draft: Draft, now: Millis) -> Sql<BatchId> {
    run(db, "DELETE FROM batches WHERE state = 'draft' AND at < ?", [now - DAY])?;
    let sql =
        "INSERT INTO batches (action, bulk, state, undoes, replaces, at) VALUES (?, ?, 'draft', ?, ?, ?)";
    run(db, sql, (draft.action, draft.bulk, draft.undoes, draft.replaces, now))?;
    Ok(db.last_insert_rowid())
}

pub(crate) fn add(
    db: &Connection,
    batch: BatchId,
    (id, list): Pick,
    ghost: bool,
    skip: Option<&str>,
) -> Sql<()> {
    let state = if skip.is_some() { ItemState::Skipped } else { ItemState::Waiting };
    let sql = "INSERT OR IGNORE INTO batch_items VALUES (?, ?, ?, ?, ?, ?, 0)";
    run(db, sql, params![batch, id, list, ghost, state, skip]).map(drop)
}

pub(crate) fn discard(db: &Connection, batch: BatchId) -> Sql<()> {
    run(db, "DELETE FROM batches WHERE id = ? AND state = 'draft'", [batch]).map(drop)
}

/// Marks a batch as running, and ends the one it replaces.
pub(crate) fn begin(db: &Connection, batch: BatchId, now: Millis) -> Sql<()> {
    let sql = "UPDATE batches SET state = 'cancelled'
               WHERE id = (SELECT replaces FROM batches WHERE id = ?) AND state != 'finished'";
    run(db, sql, [batch])?;
    let sql =
        "UPDATE batches SET at = iif(state = 'draft', ?, at), state = 'running', problem = NULL WHERE id = ?";
    run(db, sql, (now, batch)).map(drop)
}

pub(crate) fn state(db: &Connection, batch: BatchId) -> Sql<BatchState> {
    value(db, "SELECT state FROM batches WHERE id = ?", [batch])
}

/// Whatever the batch showed ahead of GitHub's answer goes back to the truth.
pub(crate) fn end(db: &Connection, batch: BatchId, state: BatchState, problem: Option<&Error>) -> Sql<()> {
    run(
        db,
        "UPDATE batches SET state = ?, problem = ? WHERE id = ?",
        (state, problem.map(to_json).transpose()?, batch),
    )?;
    next(db, batch)?.map_or(Ok(()), |turn| accounts::set_pending(db, turn.account.id, None))
}

pub(crate) fn next(db: &Connection, batch: BatchId) -> Sql<Option<QueuedItem>> {
    let sql = "SELECT a.id, a.node_id, a.login, a.organization, i.list, i.ghost, i.in_doubt
               FROM batch_items i JOIN accounts a ON a.id = i.account_id
               WHERE i.batch_id = ? AND i.state = 'waiting' ORDER BY i.rowid LIMIT 1";
    let read = |row: &rusqlite::Row| {
        Ok(QueuedItem {
            account: accounts::account(row)?,
            list: row.get(4)?,
            ghost: row.get(5)?,
            in_doubt: row.get(6)?,
        })
    };
    Ok(all(db, sql, [batch], read)?.pop())
}

pub(crate) fn set_in_doubt(db: &Connection, batch: BatchId, id: AccountId, in_doubt: bool) -> Sql<()> {
    run(
        db,
        "UPDATE batch_items SET in_doubt = ? WHERE batch_id = ? AND account_id = ?",
        (in_doubt, batch, id),
    )
    .map(drop)
}

pub(crate) fn settle(
    db: &Connection,
    batch: BatchId,
    id: AccountId,
    state: ItemState,
    reason: Option<&str>,
) -> Sql<()> {
    let sql = "UPDATE batch_items SET state = ?1, reason = ?2, in_doubt = in_doubt AND ?1 = 'failed'
               WHERE batch_id = ?3 AND account_id = ?4";
    run(db, sql, (state, reason, batch, id))?;
    accounts::set_pending(db, id, None)
}

pub(crate) fn get(db: &Connection, id: BatchId) -> Sql<Option<Batch>> {
    let counts: Vec<(ItemState, u32)> =
        all(db, "SELECT state, count(*) FROM batch_items WHERE batch_id = ? GROUP BY state", [id], |row| {
            Ok((row.get(0)?, row.get(1)?))
        })?;
    let count =
        |wanted| counts.iter().find(|(state, _)| *state == wanted).map_or(0, |(_, count)| u64::from(*count));
    let read = |row: &rusqlite::Row| {
        let total = counts.iter().map(|(_, count)| u64::from(*count)).sum();
        Ok(Batch {
            id,
            action: row.get(0)?,
            bulk: row.get(1)?,
            state: row.get(2)?,
            undoes: row.get(3)?,
            at: row.get(4)?,
            problem: row.get::<_, Option<String>>(5)?.and_then(|text| serde_json::from_str(&text).ok()),
            total,
            done: count(ItemState::Done),
            skipped: count(ItemState::Skipped),
            failed: count(ItemState::Failed),
            waiting: count(ItemState::Waiting),
            reversible: value::<u32>(
                db,
                &format!("SELECT count(*) FROM batch_items WHERE {REVERSIBLE}"),
                [id],
            )?
            .into(),
            only: if total == 1 { items(db, id, None, 0, 1)?.rows.pop() } else { None },
            time_left: 0,
            wait: None,
        })
    };
    let sql = "SELECT action, bulk, state, undoes, at, problem FROM batches WHERE id = ?";
    db.prepare_cached(sql)?.query_row([id], read).optional()
}

pub(crate) fn items(
    db: &Connection,
    batch: BatchId,
    state: Option<ItemState>,
    offset: usize,
    limit: usize,
) -> Sql<Page<BatchItem>> {
    let wanted = "i.batch_id = ?1 AND i.state = coalesce(?2, i.state)";
    let total =
        value::<i64>(db, &format!("SELECT count(*) FROM batch_items i WHERE {wanted}"), (batch, state))?
            as usize;
    let offset = clamp_offset(offset, limit, total);
    let sql = format!(
        "SELECT a.id, a.login, a.name, a.organization, i.ghost, i.state, i.reason
         FROM batch_items i JOIN accounts a ON a.id = i.account_id WHERE {wanted} ORDER BY i.rowid LIMIT ?3 OFFSET ?4"
    );
    let rows = all(db, &sql, (batch, state, limit.min(total) as i64, offset as i64), |row| {
        Ok(BatchItem {
            id: row.get(0)?,
            login: row.get(1)?,
            name: row.get(2)?,
            organization: row.get(3)?,
            ghost: row.get(4)?,
            state: row.get(5)?,
            reason: row.get(6)?,
            signals: Vec::new(),
        })
    })?;
    Ok(Page { rows, offset, total })
}

pub(crate) fn waiting_ghosts(db: &Connection, batch: BatchId) -> Sql<u32> {
    value(db, "SELECT count(*) FROM batch_items WHERE batch_id = ? AND state = 'waiting' AND ghost", [batch])
}

/// Skips the waiting accounts that have been put on `list` since the batch was drawn up.
pub(crate) fn skip_listed(db: &Connection, batch: BatchId, list: ListName, reason: &str) -> Sql<()> {
    let sql = "UPDATE batch_items SET state = 'skipped', reason = ? WHERE batch_id = ? AND state = 'waiting'
               AND NOT in_doubt AND (SELECT lists & ? FROM accounts WHERE id = account_id)";
    run(db, sql, (reason, batch, super::lists::bit(list)))?;
    Ok(())
}

pub(crate) fn reversible(db: &Connection, batch: BatchId) -> Sql<Vec<Pick>> {
    let sql = format!("SELECT account_id FROM batch_items WHERE {REVERSIBLE} ORDER BY rowid");
    all(db, &sql, [batch], |row| Ok((row.get(0)?, None)))
}

pub(crate) fn unfinished(db: &Connection, batch: BatchId) -> Sql<Vec<Pick>> {
    let sql = "SELECT account_id, list FROM batch_items WHERE batch_id = ? AND state IN ('failed', 'waiting') ORDER BY rowid";
    all(db, sql, [batch], |row| Ok((row.get(0)?, row.get(1)?)))
}

/// Newest first.
pub(crate) fn in_states(db: &Connection, states: &[BatchState], limit: usize) -> Sql<Vec<BatchId>> {
    let sql =
        "SELECT id FROM batches WHERE state IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT ?";
    all(db, sql, (to_json(&states)?, i64::try_from(limit).unwrap_or(-1)), |row| row.get(0))
}

/// The latest batch that the user started, not counting undos.
pub(crate) fn latest(db: &Connection) -> Sql<Option<BatchId>> {
    value(db, "SELECT max(id) FROM batches WHERE state != 'draft' AND undoes IS NULL", [])
}

/// When each write of the last hour was sent, oldest first.
pub(crate) fn recent_writes(db: &Connection, now: Millis) -> Sql<Vec<Millis>> {
    all(db, "SELECT min(at, ?1) FROM writes WHERE at > ?1 - ?2 ORDER BY at", (now, HOUR), |row| row.get(0))
}

pub(crate) fn note_write(db: &Connection, now: Millis) -> Sql<()> {
    // A time in the future is left from before the clock was set back.
    run(db, "UPDATE writes SET at = ?1 WHERE at > ?1", [now])?;
    run(db, "DELETE FROM writes WHERE at <= ?", [now - HOUR])?;
    run(db, "INSERT INTO writes VALUES (?)", [now]).map(drop)
}

/// Moves the latest write's time to when its reply came, which is when GitHub surely had it.
pub(crate) fn finish_write(db: &Connection, now: Millis) -> Sql<()> {
    run(db, "UPDATE writes SET at = ? WHERE rowid = (SELECT max(rowid) FROM writes)", [now]).map(drop)
}
