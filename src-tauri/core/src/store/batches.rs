//! The durable queue of batches and their items.
//!
//! A retry is a batch with its own queue. Its writes are recorded on the items of the batch that it
//! retries, and a result is given to both.

use rusqlite::{Connection, OptionalExtension, Params, params};

use super::batch_writes::{self, UNSETTLED};
use super::ghosts::IS_POSSIBLE_GHOST;
use super::{Sql, accounts, all, amendments, run, to_json, value};
use crate::model::account::{Account, AccountId};
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState};
use crate::model::lists::{ListName, Page, clamp_offset};
use crate::model::write::Write;
use crate::system::clock::{DAY, Millis};
use crate::system::error::Error;

/// Batch `?1` and its retries.
const WITH_RETRIES: &str = "(SELECT id FROM batches WHERE id = ?1 OR retries = ?1)";
/// Each item `i`, with its batch `b`, its account `a`, and the item `w` that records its write.
const ITEMS: &str =
    "batch_items i CROSS JOIN batches b ON b.id = i.batch_id CROSS JOIN accounts a ON a.id = i.account_id
    CROSS JOIN batch_items w ON w.batch_id = coalesce(b.retries, b.id) AND w.account_id = i.account_id";

/// Items of batch `?1` that changed something, or may have, and that no undo has dealt with.
fn is_reversible() -> String {
    format!(
        "batch_id = ?1 AND progress IN ('landed', 'in-doubt') AND NOT ghost AND irreversible IS NOT 1
         AND account_id NOT IN (
             SELECT account_id FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id
             WHERE b.undoes = ?1 AND b.state != 'draft' AND (i.state = 'done' OR {}))",
        amendments::is_skipped_for_good()
    )
}

/// A batch before it has any items.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Draft {
    pub action: Action,
    pub bulk: bool,
    pub undoes: Option<BatchId>,
    pub retries: Option<BatchId>,
}

impl Draft {
    pub fn new(action: Action, bulk: bool) -> Self {
        Self { action, bulk, undoes: None, retries: None }
    }

    pub fn of(batch: &Batch) -> Self {
        Self { action: batch.action, bulk: batch.bulk, undoes: batch.undoes, retries: batch.retries }
    }
}

/// An account and the list it was picked from.
pub(crate) type Pick = (AccountId, Option<ListName>);

/// An item, with all that its turn needs.
#[derive(Debug, Clone)]
pub(crate) struct QueuedItem {
    pub account: Account,
    pub list: Option<ListName>,
    /// Whether the preview showed it as a ghost.
    pub ghost: bool,
    /// Whether the user has been told that unfollowing it is, or may be, final.
    pub was_warned: bool,
    pub refused_before: bool,
    /// Whether it shows the signs of a ghost, and has not been checked.
    pub is_possible_ghost: bool,
    pub write: Write,
}

pub(crate) fn create(db: &Connection, draft: Draft, now: Millis) -> Sql<BatchId> {
    run(db, "DELETE FROM batches WHERE state = 'draft' AND at < ?", [now - DAY])?;
    let sql = "INSERT INTO batches (action, bulk, state, undoes, retries, replaces, at) VALUES (?, ?, 'draft', ?, ?, ?, ?)";
    let Draft { action, bulk, undoes, retries } = draft;
    run(db, sql, (action, bulk, undoes, retries, retries.or(undoes), now))?;
    Ok(db.last_insert_rowid())
}

/// Returns the new item, or `None` if the batch has that account already.
pub(crate) fn add(db: &Connection, batch: BatchId, (id, list): Pick, ghost: bool) -> Sql<Option<QueuedItem>> {
    let sql = "INSERT OR IGNORE INTO batch_items (batch_id, account_id, list, ghost, state) VALUES (?, ?, ?, ?, 'waiting')";
    if run(db, sql, (batch, id, list, ghost))? == 0 { Ok(None) } else { item(db, batch, id) }
}

pub(crate) fn discard(db: &Connection, batch: BatchId) -> Sql<()> {
    run(db, "DELETE FROM batches WHERE id = ? AND state = 'draft'", [batch])?;
    Ok(())
}

/// Marks a batch as running, and ends the one that it retries or undoes. A single follow or unfollow
/// shows on its row at once.
pub(crate) fn begin(db: &Connection, batch: BatchId, now: Millis) -> Sql<()> {
    let sql = "UPDATE batches SET state = 'cancelled'
               WHERE (SELECT replaces FROM batches WHERE id = ?1) IN (id, retries) AND id != ?1
                   AND state NOT IN ('finished', 'draft')";
    run(db, sql, [batch])?;
    amendments::pass_on_to_retried(db, batch)?;
    let sql =
        "UPDATE batches SET at = iif(state = 'draft', ?, at), state = 'running', problem = NULL WHERE id = ?";
    run(db, sql, (now, batch))?;
    update_pending(db, batch)
}

pub(crate) fn state(db: &Connection, batch: BatchId) -> Sql<BatchState> {
    value(db, "SELECT state FROM batches WHERE id = ?", [batch])
}

/// Whatever the batch showed ahead of GitHub's answer goes back to the truth.
pub(crate) fn end(db: &Connection, batch: BatchId, state: BatchState, problem: Option<&Error>) -> Sql<()> {
    let problem = problem.map(to_json).transpose()?;
    run(db, "UPDATE batches SET state = ?, problem = ? WHERE id = ?", (state, problem, batch))?;
    update_pending(db, batch)
}

fn update_pending(db: &Connection, batch: BatchId) -> Sql<()> {
    next(db, batch)?.map_or(Ok(()), |item| accounts::update_pending(db, item.account.id))
}

/// The batch stays stopped, and no longer gives a reason.
pub(crate) fn forget_problem(db: &Connection, batch: BatchId) -> Sql<()> {
    run(db, "UPDATE batches SET problem = NULL WHERE id = ? AND state = 'interrupted'", [batch])?;
    Ok(())
}

/// A stopped batch whose last write is then seen to have landed has nothing left to resume or report.
pub(super) fn finish_if_stopped_and_complete(db: &Connection, batch: BatchId) -> Sql<()> {
    let sql = format!(
        "UPDATE batches SET state = 'finished', problem = NULL
         WHERE id IN {WITH_RETRIES} AND state IN ('paused', 'interrupted', 'finished')
             AND NOT EXISTS (SELECT * FROM batch_items WHERE batch_id = batches.id AND state = 'waiting')"
    );
    run(db, &sql, [batch])?;
    Ok(())
}

pub(crate) fn next(db: &Connection, batch: BatchId) -> Sql<Option<QueuedItem>> {
    Ok(waiting(db, batch, 1)?.pop())
}

/// In the order in which they will be taken.
pub(crate) fn waiting(db: &Connection, batch: BatchId, limit: usize) -> Sql<Vec<QueuedItem>> {
    let which = "i.batch_id = ? AND i.state = 'waiting' ORDER BY i.refused_before, i.rowid LIMIT ?";
    queued(db, which, (batch, sql_limit(limit)))
}

pub(crate) fn item(db: &Connection, batch: BatchId, id: AccountId) -> Sql<Option<QueuedItem>> {
    Ok(queued(db, "i.batch_id = ? AND i.account_id = ?", (batch, id))?.pop())
}

fn queued(db: &Connection, which: &str, params: impl Params) -> Sql<Vec<QueuedItem>> {
    let sql = format!(
        "SELECT a.id, a.node_id, a.login, a.organization, i.list, i.ghost, i.irreversible IS NOT 0 AS was_warned,
             i.refused_before, {IS_POSSIBLE_GHOST} AS possible_ghost, {} FROM {ITEMS} WHERE {which}",
        batch_writes::COLUMNS
    );
    all(db, &sql, params, |row| {
        Ok(QueuedItem {
            account: accounts::account(row)?,
            list: row.get("list")?,
            ghost: row.get("ghost")?,
            was_warned: row.get("was_warned")?,
            refused_before: row.get("refused_before")?,
            is_possible_ghost: row.get("possible_ghost")?,
            write: batch_writes::write(row)?,
        })
    })
}

pub(crate) fn mark_irreversible(db: &Connection, write: &Write) -> Sql<()> {
    let sql = format!(
        "UPDATE batch_items SET irreversible = 1 WHERE batch_id IN {WITH_RETRIES} AND account_id = ?2"
    );
    run(db, &sql, (write.batch, write.account))?;
    Ok(())
}

/// Gives an item its result. Its write keeps whatever progress it has.
pub(crate) fn settle(db: &Connection, write: &Write, state: ItemState, reason: Option<&str>) -> Sql<()> {
    let sql = format!(
        "UPDATE batch_items SET state = ?3, reason = ?4 WHERE batch_id IN {WITH_RETRIES} AND account_id = ?2"
    );
    run(db, &sql, params![write.batch, write.account, state, reason])?;
    Ok(())
}

/// Gives a failed item one more try, after all the others.
pub(crate) fn send_to_the_end(db: &Connection, batch: BatchId, id: AccountId) -> Sql<()> {
    let sql = "UPDATE batch_items SET state = 'waiting', reason = NULL, refused_before = 1 WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (batch, id))?;
    Ok(())
}

pub(crate) fn get(db: &Connection, id: BatchId) -> Sql<Option<Batch>> {
    let count = |sql: &str, params: &[&dyn rusqlite::ToSql]| value::<u32>(db, sql, params).map(u64::from);
    let in_state = |state: ItemState| {
        count("SELECT count(*) FROM batch_items WHERE batch_id = ? AND state = ?", params![id, state])
    };
    let read = |row: &rusqlite::Row| {
        let action: Action = row.get("action")?;
        let retries: Option<BatchId> = row.get("retries")?;
        let original = retries.unwrap_or(id);
        let (done, skipped) = (in_state(ItemState::Done)?, in_state(ItemState::Skipped)?);
        let (failed, waiting) = (in_state(ItemState::Failed)?, in_state(ItemState::Waiting)?);
        let total = done + skipped + failed + waiting;
        let changed =
            count(&format!("SELECT count(*) FROM batch_items WHERE {}", is_reversible()), params![original])?;
        let in_doubt = format!(
            "SELECT count(*) FROM batch_items w CROSS JOIN batch_items i ON i.account_id = w.account_id
             WHERE w.batch_id = ? AND {UNSETTLED} AND i.batch_id = ? AND +i.state = 'waiting'"
        );
        Ok(Batch {
            id,
            action,
            retries,
            bulk: row.get("bulk")?,
            state: row.get("state")?,
            undoes: row.get("undoes")?,
            at: row.get("at")?,
            problem: row
                .get::<_, Option<String>>("problem")?
                .and_then(|text| serde_json::from_str(&text).ok()),
            total,
            done,
            skipped,
            failed,
            waiting,
            in_doubt: count(&in_doubt, params![original, id])?,
            reversible: if action.opposite().is_some() { changed } else { 0 },
            only: if total == 1 { items(db, id, None, 0, 1)?.rows.pop() } else { None },
            time_left: 0,
            wait: None,
        })
    };
    db.prepare_cached("SELECT * FROM batches WHERE id = ?")?.query_row([id], read).optional()
}

pub(crate) fn items(
    db: &Connection,
    batch: BatchId,
    state: Option<ItemState>,
    offset: usize,
    limit: usize,
) -> Sql<Page<BatchItem>> {
    let wanted = "FROM batch_items WHERE batch_id = ?1 AND state = coalesce(?2, state)";
    let total = value::<u32>(db, &format!("SELECT count(*) {wanted}"), (batch, state))? as usize;
    let offset = clamp_offset(offset, limit, total);
    let sql = format!(
        "SELECT a.id, a.login, a.name, a.organization, i.ghost, i.state, i.reason,
             i.irreversible IS 1 AS irreversible, {UNSETTLED} AS in_doubt
         FROM {ITEMS} WHERE i.rowid IN (SELECT rowid {wanted} ORDER BY rowid LIMIT ?3 OFFSET ?4) ORDER BY i.rowid"
    );
    let rows = all(db, &sql, (batch, state, sql_limit(limit), offset as i64), |row| {
        Ok(BatchItem {
            id: row.get("id")?,
            login: row.get("login")?,
            name: row.get("name")?,
            organization: row.get("organization")?,
            ghost: row.get("ghost")?,
            state: row.get("state")?,
            reason: row.get("reason")?,
            irreversible: row.get("irreversible")?,
            in_doubt: row.get("in_doubt")?,
            signals: Vec::new(),
            note: None,
            starred: None,
            mutual: false,
        })
    })?;
    Ok(Page { rows, offset, total })
}

pub(crate) fn reversible(db: &Connection, batch: BatchId) -> Sql<Vec<Pick>> {
    let sql = format!("SELECT account_id FROM batch_items WHERE {} ORDER BY rowid", is_reversible());
    all(db, &sql, [batch], |row| Ok((row.get("account_id")?, None)))
}

pub(crate) fn unfinished(db: &Connection, batch: BatchId) -> Sql<Vec<Pick>> {
    let sql = "SELECT account_id, list FROM batch_items WHERE batch_id = ? AND state IN ('failed', 'waiting') ORDER BY rowid";
    all(db, sql, [batch], |row| Ok((row.get("account_id")?, row.get("list")?)))
}

/// How many accounts still wait in a stopped batch or in its retries, and have had no write sent.
pub(crate) fn count_left_to_resume(db: &Connection, batch: BatchId) -> Sql<u32> {
    let sql = format!(
        "SELECT count(DISTINCT i.account_id) FROM {ITEMS}
         WHERE i.batch_id IN {WITH_RETRIES} AND i.state = 'waiting' AND b.state IN ('paused', 'interrupted')
             AND NOT {UNSETTLED}"
    );
    value(db, &sql, [batch])
}

/// Newest first.
pub(crate) fn in_states(db: &Connection, states: &[BatchState], limit: usize) -> Sql<Vec<BatchId>> {
    let sql =
        "SELECT id FROM batches WHERE state IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT ?";
    all(db, sql, (to_json(&states)?, sql_limit(limit)), |row| row.get("id"))
}

/// The started batches, newest first. A retry that has ended shows in the batch that it retried.
pub(crate) fn recent(db: &Connection, limit: usize) -> Sql<Vec<BatchId>> {
    let sql = "SELECT id FROM batches WHERE state != 'draft' AND (retries IS NULL OR state NOT IN ('finished', 'cancelled'))
               ORDER BY id DESC LIMIT ?";
    all(db, sql, [sql_limit(limit)], |row| row.get("id"))
}

/// The batch that most recently changed something, or may have. If that is an undo, the batch it undid.
pub(crate) fn latest_to_change_something(db: &Connection) -> Sql<Option<BatchId>> {
    let sql = "SELECT coalesce(b.undoes, b.id) FROM batch_items i JOIN batches b ON b.id = i.batch_id
               WHERE i.write_number IS NOT NULL AND i.progress != 'unsent' ORDER BY i.write_number DESC LIMIT 1";
    value(db, sql, []).optional()
}

fn sql_limit(limit: usize) -> i64 {
    i64::try_from(limit).unwrap_or(i64::MAX)
}
