//! The progress of each write, the events that it explains, and the times that set the pace.

use rusqlite::{Connection, OptionalExtension, named_params};

use super::staging::Scope;
use super::{Sql, accounts, all, batches, run, to_json, value};
use crate::model::account::AccountId;
use crate::model::batch::{Action, BatchId, ItemState};
use crate::model::history::HistoryKind;
use crate::model::write::{Progress, Write};
use crate::system::clock::{HOUR, Millis, SECOND};

/// A follow's date is rounded down to the second, so one dated later than this after a write in
/// doubt was sent may be one that the user made afterwards.
pub(crate) const TIME_TO_LAND: Millis = SECOND / 2;
/// The same for a write that was seen to land, allowing for the error in our idea of GitHub's clock.
const CLOCK_ERROR: Millis = 5 * SECOND;

/// What [`write`] reads, from the item `w` and its batch `b`. Conditions below are on these two.
pub(super) const COLUMNS: &str = "w.batch_id, w.account_id, b.action, w.progress, w.written_at";
const WRITES: &str = "batch_items w CROSS JOIN batches b ON b.id = w.batch_id";
/// Worded as the index `batch_items_unsettled` is, so that SQLite uses that.
pub(super) const UNSETTLED: &str = "w.progress IN ('in-doubt', 'unblock-owed')";
/// Its batch, or a retry of that, is running.
const RUNNING: &str = "w.batch_id IN (SELECT coalesce(retries, id) FROM batches WHERE state = 'running')";
/// The writes that a read of the blocked accounts can move on.
const ABOUT_BLOCKS: &str = "w.write_number IS NOT NULL AND b.action NOT IN ('follow', 'unfollow')
    AND (w.progress IN ('in-doubt', 'unblock-owed') OR w.progress = 'landed' AND b.action = 'block')";

pub(super) fn write(row: &rusqlite::Row) -> Sql<Write> {
    Ok(Write {
        batch: row.get("batch_id")?,
        account: row.get("account_id")?,
        action: row.get("action")?,
        progress: row.get("progress")?,
        at: row.get::<_, Option<Millis>>("written_at")?.unwrap_or_default(),
    })
}

fn select(db: &Connection, condition: &str, params: impl rusqlite::Params) -> Sql<Vec<Write>> {
    all(db, &format!("SELECT {COLUMNS} FROM {WRITES} WHERE {condition}"), params, write)
}

pub(crate) fn get(db: &Connection, batch: BatchId, id: AccountId) -> Sql<Option<Write>> {
    Ok(select(db, "w.batch_id = ? AND w.account_id = ?", (batch, id))?.pop())
}

/// The account's blocks that still stand, and its unsettled blocks, unblocks and removals.
pub(crate) fn about_block_of(db: &Connection, id: AccountId) -> Sql<Vec<Write>> {
    select(db, &format!("w.account_id = ? AND {ABOUT_BLOCKS}"), [id])
}

/// The same for every account, apart from the writes that a running batch is seeing to.
pub(crate) fn about_blocks(db: &Connection) -> Sql<Vec<Write>> {
    select(db, &format!("{ABOUT_BLOCKS} AND NOT {RUNNING}"), [])
}

/// The removals that owe an unblock, or may.
pub(crate) fn unsettled_removals(db: &Connection) -> Sql<Vec<Write>> {
    select(db, &format!("{UNSETTLED} AND b.action = 'remove-follower'"), [])
}

/// Notes a write before it is sent. `now` is by this device's clock.
pub(crate) fn begin(db: &Connection, write: &Write, now: Millis) -> Sql<()> {
    let sql = "UPDATE batch_items SET write_number =
                   (SELECT coalesce(max(write_number), 0) + 1 FROM batch_items WHERE write_number IS NOT NULL)
               WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (write.batch, write.account))?;
    save(db, write)?;
    count_toward_pace(db, now)
}

/// A write that has landed is done, whoever saw it land.
pub(crate) fn save(db: &Connection, write: &Write) -> Sql<()> {
    let sql = "UPDATE batch_items SET progress = ?, written_at = ? WHERE batch_id = ? AND account_id = ?";
    run(db, sql, (write.progress, write.at, write.batch, write.account))?;
    if write.progress == Progress::Landed {
        batches::settle(db, write, ItemState::Done, None)?;
        accounts::update_pending(db, write.account)?;
        batches::finish_if_stopped_and_complete(db, write.batch)?;
    }
    Ok(())
}

/// Lets what has just been seen on GitHub overrule the record of earlier writes. Where an account is
/// not as a write left it, or its follow is newer than that write, it is no longer that batch's to undo.
pub(super) fn compare_with_staged(db: &Connection, scope: Scope) -> Sql<()> {
    let sql = format!(
        "UPDATE batch_items AS w SET progress = 'superseded'
         WHERE w.write_number IS NOT NULL AND w.progress IN ('landed', 'in-doubt')
             AND w.account_id IN (SELECT id FROM staged WHERE scope = :scope) AND NOT {RUNNING}
             AND EXISTS (
                 SELECT * FROM batches b, staged s
                 WHERE b.id = w.batch_id AND s.scope = :scope AND s.id = w.account_id AND CASE b.action
                     WHEN 'follow' THEN NOT s.following
                         OR s.following_since > w.written_at + iif(w.progress = 'landed', :landed, :in_doubt)
                     WHEN 'unfollow' THEN s.following
                     WHEN 'block' THEN s.followers AND w.progress = 'landed'
                 END)"
    );
    run(db, &sql, named_params! { ":scope": scope, ":in_doubt": TIME_TO_LAND, ":landed": CLOCK_ERROR })?;
    Ok(())
}

/// A block ends a follow. So one in doubt did not land if the account still followed at `asked_at`,
/// once the block had had its time.
pub(crate) fn note_still_following(db: &Connection, id: AccountId, asked_at: Millis) -> Sql<()> {
    for write in select(db, &format!("w.account_id = ? AND {ABOUT_BLOCKS} AND NOT {RUNNING}"), [id])? {
        if write.is_block_in_doubt() && write.can_go_by(false, asked_at) {
            save(db, &Write { progress: Progress::Unsent, ..write })?;
        }
    }
    Ok(())
}

/// Where another device has seen a write reversed, the account is no longer that batch's to undo.
pub(super) fn compare_with_history(db: &Connection, id: AccountId) -> Sql<()> {
    let sql = "
        UPDATE batch_items AS w SET progress = 'superseded'
        WHERE w.account_id = ? AND w.write_number IS NOT NULL AND w.progress = 'landed' AND EXISTS (
            SELECT * FROM events ours JOIN events later USING (account_id)
            WHERE account_id = w.account_id AND +ours.batch_id = w.batch_id AND later.at > ours.at AND NOT later.repeat
                AND ((SELECT action FROM batches WHERE id = w.batch_id), ours.kind, later.kind) IN (VALUES
                    ('follow', 'you-followed', 'you-unfollowed'),
                    ('unfollow', 'you-unfollowed', 'you-followed'),
                    ('block', 'you-blocked', 'you-unblocked')))";
    run(db, sql, [id])?;
    Ok(())
}

/// The batch whose write would explain such an event.
pub(super) fn cause_of(db: &Connection, id: AccountId, kind: HistoryKind) -> Sql<Option<BatchId>> {
    use HistoryKind::*;
    let actions: &[Action] = match kind {
        YouFollowed => &[Action::Follow],
        YouUnfollowed => &[Action::Unfollow, Action::RemoveFollower, Action::Block],
        YouRemoved => &[Action::RemoveFollower, Action::Block],
        YouBlocked => &[Action::Block],
        YouUnblocked => &[Action::Unblock],
        FollowedYou | UnfollowedYou | AccountGone | AccountBack | Renamed => return Ok(None),
    };
    // What a block did to the user's own follow is read only after the write has landed.
    let sql = format!(
        "SELECT b.id FROM {WRITES}
         WHERE w.account_id = ? AND w.write_number IS NOT NULL AND b.action IN (SELECT value FROM json_each(?))
             AND ({UNSETTLED} OR w.progress = 'landed'
                 AND (b.action = 'block' OR b.action = 'remove-follower' AND {RUNNING}))
         ORDER BY w.write_number DESC LIMIT 1"
    );
    value(db, &sql, (id, to_json(&actions)?)).optional()
}

/// Whether a block of ours has been seen, or is on its way now. One that was left in doubt explains
/// nothing until it is seen.
pub(super) fn is_being_removed(db: &Connection, id: AccountId) -> Sql<bool> {
    let condition = format!(
        "w.account_id = ? AND {ABOUT_BLOCKS} AND b.action != 'unblock' AND (w.progress != 'in-doubt' OR {RUNNING})"
    );
    Ok(!select(db, &condition, [id])?.is_empty())
}

/// When each write of the last hour was sent, oldest first.
pub(crate) fn recent(db: &Connection, now: Millis) -> Sql<Vec<Millis>> {
    let sql = "SELECT min(at, ?1) AS sent_at FROM writes WHERE at > ?1 - ?2 ORDER BY at";
    all(db, sql, (now, HOUR), |row| row.get("sent_at"))
}

pub(crate) fn count_toward_pace(db: &Connection, now: Millis) -> Sql<()> {
    // A time in the future is left from before the clock was set back.
    run(db, "UPDATE writes SET at = ?1 WHERE at > ?1", [now])?;
    run(db, "DELETE FROM writes WHERE at <= ?", [now - HOUR])?;
    run(db, "INSERT INTO writes (at) VALUES (?)", [now])?;
    Ok(())
}

/// Counts the latest write from when its reply came, which is when GitHub surely had it.
pub(crate) fn note_reply(db: &Connection, now: Millis) -> Sql<()> {
    run(db, "UPDATE writes SET at = ? WHERE rowid = (SELECT max(rowid) FROM writes)", [now])?;
    Ok(())
}
