//! What is known of each write that a batch has sent: when it went, whether it is in doubt, and
//! whether something later has taken its place.

use rusqlite::{Connection, OptionalExtension};

use super::staging::Scope;
use super::{Sql, all, run, to_json, value};
use crate::model::account::AccountId;
use crate::model::batch::{Action, BatchId};
use crate::model::history::HistoryKind;
use crate::system::clock::{HOUR, Millis, SECOND};

/// A follow's date is rounded down to the second, so one dated later than this after a write in
/// doubt was sent may be one that the user made afterwards.
pub(crate) const TIME_TO_LAND: Millis = SECOND / 2;
/// The same for a write that was seen to land, allowing for the error in our idea of GitHub's clock.
const CLOCK_ERROR: Millis = 5 * SECOND;

/// The write that an undo is about to reverse.
pub(crate) struct Original {
    pub in_doubt: bool,
    pub superseded: bool,
    pub written_at: Option<Millis>,
}

/// Notes a write before it is sent. `now` is by this device's clock and `server_time` by GitHub's.
pub(crate) fn begin(
    db: &Connection,
    batch: BatchId,
    id: AccountId,
    now: Millis,
    server_time: Millis,
) -> Sql<()> {
    let sql = "UPDATE batch_items SET in_doubt = 1, superseded = 0, written_at = ?, write_number =
                   (SELECT coalesce(max(write_number), 0) + 1 FROM batch_items WHERE write_number IS NOT NULL)
               WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (server_time, batch, id))?;
    copy_to_retried_batch(db, batch, id)?;
    count_toward_pace(db, now)
}

/// Moves the write's time to when its reply came, which is when GitHub surely had it.
pub(crate) fn finish(
    db: &Connection,
    batch: BatchId,
    id: AccountId,
    now: Millis,
    server_time: Millis,
) -> Sql<()> {
    run(
        db,
        "UPDATE batch_items SET written_at = ? WHERE batch_id = ? AND account_id = ?",
        (server_time, batch, id),
    )?;
    run(db, "UPDATE writes SET at = ? WHERE rowid = (SELECT max(rowid) FROM writes)", [now])?;
    copy_to_retried_batch(db, batch, id)
}

/// The write did not land.
pub(crate) fn clear_doubt(db: &Connection, batch: BatchId, id: AccountId) -> Sql<()> {
    run(db, "UPDATE batch_items SET in_doubt = 0 WHERE batch_id = ? AND account_id = ?", (batch, id))?;
    copy_to_retried_batch(db, batch, id)
}

pub(crate) fn supersede(db: &Connection, batch: BatchId, id: AccountId) -> Sql<()> {
    run(db, "UPDATE batch_items SET superseded = 1 WHERE batch_id = ? AND account_id = ?", (batch, id))?;
    Ok(())
}

pub(super) fn copy_to_retried_batch(db: &Connection, batch: BatchId, id: AccountId) -> Sql<()> {
    const FIELDS: &str = "in_doubt, superseded, irreversible, written_at, write_number";
    let sql = format!(
        "UPDATE batch_items AS old SET (state, reason, {FIELDS}) = (
             SELECT iif(state = 'waiting', old.state, state), iif(state = 'waiting', old.reason, reason), {FIELDS}
             FROM batch_items WHERE batch_id = ?1 AND account_id = ?2)
         WHERE batch_id = (SELECT retries FROM batches WHERE id = ?1) AND account_id = ?2"
    );
    run(db, &sql, (batch, id))?;
    Ok(())
}

pub(crate) fn original(db: &Connection, undone: BatchId, id: AccountId) -> Sql<Option<Original>> {
    let sql =
        "SELECT in_doubt, superseded, written_at FROM batch_items WHERE batch_id = ? AND account_id = ?";
    let read = |row: &rusqlite::Row| {
        Ok(Original { in_doubt: row.get(0)?, superseded: row.get(1)?, written_at: row.get(2)? })
    };
    db.prepare_cached(sql)?.query_row((undone, id), read).optional()
}

/// Lets what has just been seen on GitHub overrule the record of earlier writes. Where a follow is
/// not as a write left it, or is newer than that write, it is no longer that batch's to undo.
pub(super) fn compare_with_staged(db: &Connection, scope: Scope) -> Sql<()> {
    let sql = "
        UPDATE batch_items AS i SET in_doubt = 0, superseded = 1
        WHERE i.write_number IS NOT NULL AND NOT i.superseded AND (i.state = 'done' OR i.in_doubt)
            AND i.account_id IN (SELECT id FROM staged WHERE scope = ?1)
            AND EXISTS (
                SELECT * FROM batches b, staged s
                WHERE b.id = i.batch_id AND b.state != 'running' AND s.scope = ?1 AND s.id = i.account_id
                    AND CASE b.action
                        WHEN 'follow' THEN NOT s.following OR s.following_since > i.written_at + iif(i.in_doubt, ?2, ?3)
                        WHEN 'unfollow' THEN s.following
                        ELSE i.in_doubt AND s.followers AND b.action != 'unblock'
                    END)";
    run(db, sql, (scope as i64, TIME_TO_LAND, CLOCK_ERROR))?;
    Ok(())
}

/// The batch with a write in doubt that would explain such an event.
pub(super) fn cause_of(db: &Connection, id: AccountId, kind: HistoryKind) -> Sql<Option<BatchId>> {
    let actions: &[Action] = match kind {
        HistoryKind::YouFollowed => &[Action::Follow],
        HistoryKind::YouUnfollowed => &[Action::Unfollow, Action::RemoveFollower, Action::Block],
        HistoryKind::YouRemoved => &[Action::RemoveFollower, Action::Block],
        HistoryKind::YouBlocked => &[Action::Block],
        HistoryKind::YouUnblocked => &[Action::Unblock],
        _ => return Ok(None),
    };
    let sql = "SELECT coalesce(b.retries, b.id) FROM batch_items i JOIN batches b ON b.id = i.batch_id
               WHERE i.account_id = ? AND i.write_number IS NOT NULL AND i.in_doubt
                   AND b.action IN (SELECT value FROM json_each(?))
               ORDER BY i.write_number DESC LIMIT 1";
    value(db, sql, (id, to_json(&actions)?)).optional()
}

pub(super) fn is_being_removed(db: &Connection, id: AccountId) -> Sql<bool> {
    Ok(cause_of(db, id, HistoryKind::YouRemoved)?.is_some())
}

/// When each write of the last hour was sent, oldest first.
pub(crate) fn recent(db: &Connection, now: Millis) -> Sql<Vec<Millis>> {
    all(db, "SELECT min(at, ?1) FROM writes WHERE at > ?1 - ?2 ORDER BY at", (now, HOUR), |row| row.get(0))
}

pub(crate) fn count_toward_pace(db: &Connection, now: Millis) -> Sql<()> {
    // A time in the future is left from before the clock was set back.
    run(db, "UPDATE writes SET at = ?1 WHERE at > ?1", [now])?;
    run(db, "DELETE FROM writes WHERE at <= ?", [now - HOUR])?;
    run(db, "INSERT INTO writes VALUES (?)", [now])?;
    Ok(())
}
