//! The durable queue of batches and their items.

use rusqlite::{Connection, OptionalExtension, params};

use super::{Sql, accounts, all, batch_writes, run, to_json, value};
use crate::model::account::{Account, AccountId};
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState};
use crate::model::lists::{ListName, Page, clamp_offset};
use crate::system::clock::{DAY, Millis};
use crate::system::error::Error;

/// Items of batch `?1` that changed something, or may have, and that no undo has dealt with.
const REVERSIBLE: &str = "
    batch_id = ?1 AND (state = 'done' OR in_doubt) AND NOT ghost AND NOT superseded AND irreversible IS NOT 1
    AND account_id NOT IN (
        SELECT account_id FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id
        WHERE b.undoes = ?1 AND b.state != 'draft' AND i.state IN ('done', 'skipped'))";

#[derive(Debug, Clone, Copy)]
pub(crate) struct Draft {
    pub action: Action,
    pub bulk: bool,
    pub undoes: Option<BatchId>,
    pub retries: Option<BatchId>,
    /// The batch that ends when this one starts.
    pub replaces: Option<BatchId>,
}

impl Draft {
    pub fn new(action: Action, bulk: bool) -> Self {
        Self { action, bulk, undoes: None, retries: None, replaces: None }
    }
}

/// An account and the list it was picked from.
pub(crate) type Pick = (AccountId, Option<ListName>);

/// The account that is next in a batch.
#[derive(Debug, Clone)]
pub(crate) struct QueuedItem {
    pub account: Account,
    pub list: Option<ListName>,
    /// Whether the preview showed it as a ghost.
    pub ghost: bool,
    pub in_doubt: bool,
    pub written_at: Option<Millis>,
    /// Whether the user has been told that unfollowing it is, or may be, final.
    pub was_warned: bool,
    pub refused_before: bool,
}

pub(crate) fn create(db: &Connection, draft: Draft, now: Millis) -> Sql<BatchId> {
    run(db, "DELETE FROM batches WHERE state = 'draft' AND at < ?", [now - DAY])?;
    let sql = "INSERT INTO batches (action, bulk, state, undoes, retries, replaces, at) VALUES (?, ?, 'draft', ?, ?, ?, ?)";
    run(db, sql, (draft.action, draft.bulk, draft.undoes, draft.retries, draft.replaces, now))?;
    Ok(db.last_insert_rowid())
}

/// A retry's item starts from any write that was left in doubt.
pub(crate) fn add(
    db: &Connection,
    batch: BatchId,
    (id, list): Pick,
    ghost: bool,
    skip: Option<&str>,
) -> Sql<()> {
    let state = if skip.is_some() { ItemState::Skipped } else { ItemState::Waiting };
    let sql = "INSERT OR IGNORE INTO batch_items (batch_id, account_id, list, ghost, state, reason, in_doubt, written_at, write_number)
               SELECT ?1, ?2, ?3, ?4, ?5, ?6, old.in_doubt IS 1, old.written_at, old.write_number
               FROM batches b LEFT JOIN batch_items old ON old.batch_id = b.retries AND old.account_id = ?2
               WHERE b.id = ?1";
    run(db, sql, params![batch, id, list, ghost, state, skip])?;
    Ok(())
}

pub(crate) fn discard(db: &Connection, batch: BatchId) -> Sql<()> {
    run(db, "DELETE FROM batches WHERE id = ? AND state = 'draft'", [batch])?;
    Ok(())
}

/// Marks a batch as running, and ends the one it replaces.
pub(crate) fn begin(db: &Connection, batch: BatchId, now: Millis) -> Sql<()> {
    let sql = "UPDATE batches SET state = 'cancelled'
               WHERE (SELECT replaces FROM batches WHERE id = ?1) IN (id, retries) AND id != ?1
                   AND state NOT IN ('finished', 'draft')";
    run(db, sql, [batch])?;
    let sql =
        "UPDATE batches SET at = iif(state = 'draft', ?, at), state = 'running', problem = NULL WHERE id = ?";
    run(db, sql, (now, batch))?;
    Ok(())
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
    match next(db, batch)? {
        Some(item) => accounts::set_pending(db, item.account.id, None),
        None => Ok(()),
    }
}

pub(crate) fn next(db: &Connection, batch: BatchId) -> Sql<Option<QueuedItem>> {
    Ok(waiting(db, batch, 1)?.pop())
}

/// In the order in which they will be taken.
pub(crate) fn waiting(db: &Connection, batch: BatchId, limit: usize) -> Sql<Vec<QueuedItem>> {
    let sql = "SELECT a.id, a.node_id, a.login, a.organization, i.list, i.ghost, i.in_doubt, i.written_at,
                   i.irreversible IS NOT 0, i.refused_before
               FROM batch_items i JOIN accounts a ON a.id = i.account_id
               WHERE i.batch_id = ? AND i.state = 'waiting' ORDER BY i.refused_before, i.rowid LIMIT ?";
    all(db, sql, (batch, i64::try_from(limit).unwrap_or(-1)), |row| {
        Ok(QueuedItem {
            account: accounts::account(row)?,
            list: row.get(4)?,
            ghost: row.get(5)?,
            in_doubt: row.get(6)?,
            written_at: row.get(7)?,
            was_warned: row.get(8)?,
            refused_before: row.get(9)?,
        })
    })
}

/// `None` says that GitHub could not be asked, and that the preview says so.
pub(crate) fn set_irreversible(
    db: &Connection,
    batch: BatchId,
    id: AccountId,
    irreversible: Option<bool>,
) -> Sql<()> {
    let sql = "UPDATE batch_items SET irreversible = ? WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (irreversible, batch, id))?;
    Ok(())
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
    batch_writes::copy_to_retried_batch(db, batch, id)?;
    accounts::set_pending(db, id, None)
}

/// Gives a failed item one more try, after all the others.
pub(crate) fn send_to_the_end(db: &Connection, batch: BatchId, id: AccountId) -> Sql<()> {
    let sql = "UPDATE batch_items SET state = 'waiting', reason = NULL, refused_before = 1 WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (batch, id))?;
    Ok(())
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
        let action: Action = row.get(0)?;
        let retries: Option<BatchId> = row.get(6)?;
        let sql = format!("SELECT count(*) FROM batch_items WHERE {REVERSIBLE}");
        let changed: u32 = value(db, &sql, [retries.unwrap_or(id)])?;
        Ok(Batch {
            id,
            action,
            retries,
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
            reversible: if action.opposite().is_some() { changed.into() } else { 0 },
            only: if total == 1 { items(db, id, None, 0, 1)?.rows.pop() } else { None },
            time_left: 0,
            wait: None,
        })
    };
    let sql = "SELECT action, bulk, state, undoes, at, problem, retries FROM batches WHERE id = ?";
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
        "SELECT a.id, a.login, a.name, a.organization, i.ghost, i.state, i.reason, i.irreversible IS 1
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
            irreversible: row.get(7)?,
            signals: Vec::new(),
        })
    })?;
    Ok(Page { rows, offset, total })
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

/// The started batches, newest first. A retry that has ended shows in the batch that it retried.
pub(crate) fn recent(db: &Connection, limit: usize) -> Sql<Vec<BatchId>> {
    let sql = "SELECT id FROM batches WHERE state != 'draft' AND (retries IS NULL OR state NOT IN ('finished', 'cancelled'))
               ORDER BY id DESC LIMIT ?";
    all(db, sql, [i64::try_from(limit).unwrap_or(-1)], |row| row.get(0))
}

/// The batch that most recently changed something, or may have. If that is an undo, the batch it undid.
pub(crate) fn latest_to_change_something(db: &Connection) -> Sql<Option<BatchId>> {
    let sql = "SELECT coalesce(b.undoes, b.id) FROM batch_items i JOIN batches b ON b.id = i.batch_id
               WHERE i.write_number IS NOT NULL AND b.retries IS NULL AND (i.state = 'done' OR i.in_doubt OR i.superseded)
               ORDER BY i.write_number DESC LIMIT 1";
    value(db, sql, []).optional()
}
