//! The Blocked list, and what seeing a block means for the writes about it. Neither leaves this device.

use std::collections::HashMap;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::batch_writes::{self, UNSETTLED};
use super::{Sql, accounts, all, commit, lists, meta, run, stories, value};
use crate::model::account::{Account, AccountId, Sides};
use crate::model::batch::{Action, Blocking};
use crate::model::history::{HistoryEvent, HistoryKind, Recorded};
use crate::model::lists::ListName;
use crate::model::write::{Progress, Write};
use crate::system::clock::Millis;

/// What GitHub last said when asked for the blocked accounts.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct BlockSupport {
    pub blocking: Blocking,
    pub asked_at: Millis,
}

impl meta::Document for BlockSupport {
    const KEY: &str = "blocking";
}

/// The accounts that are, or may be, blocked only in order to be removed.
fn owed_ids() -> String {
    format!(
        "SELECT w.account_id FROM batch_items w CROSS JOIN batches b ON b.id = w.batch_id
         WHERE {UNSETTLED} AND b.action = 'remove-follower'"
    )
}

/// The logins of those who are, or may be, blocked only in order to be removed.
pub(crate) fn owed_unblocks(db: &Connection) -> Sql<Vec<String>> {
    all(db, &format!("SELECT login FROM accounts WHERE id IN ({})", owed_ids()), [], |row| row.get("login"))
}

/// The accounts in the Blocked list.
pub(crate) fn ids(db: &Connection) -> Sql<Vec<AccountId>> {
    // The bit of Blocked is the highest, so the index finds its members as a range.
    let sql = "SELECT id FROM accounts INDEXED BY accounts_by_lists WHERE lists >= ? AND blocked";
    all(db, sql, [lists::bit(ListName::Blocked)], |row| row.get("id"))
}

/// Stores the accounts that GitHub's list has, so that they can be in the Blocked list.
pub(crate) fn describe(db: &Connection, listed: &[Account], now: Millis) -> Sql<()> {
    listed.iter().try_for_each(|account| commit::description(db, account, now, &mut Recorded::default()))
}

/// Moves on the writes that `answers` decide, which say who was blocked at `asked_at` and who was not.
pub(crate) fn settle_writes(
    db: &Connection,
    answers: &HashMap<AccountId, bool>,
    asked_at: Millis,
    now: Millis,
) -> Sql<()> {
    for write in batch_writes::about_blocks(db)? {
        if let Some(&blocked) = answers.get(&write.account).filter(|it| write.can_go_by(**it, asked_at)) {
            advance(db, &write, blocked, now)?;
        }
    }
    Ok(())
}

/// Puts accounts in the Blocked list or takes them out. One whose unblock is owed is not put in it.
pub(crate) fn update_list(db: &Connection, answers: &HashMap<AccountId, bool>) -> Sql<()> {
    let sql = format!(
        "UPDATE accounts SET blocked = ?1 AND id NOT IN ({}) WHERE id = ?2 AND (blocked OR ?1)",
        owed_ids()
    );
    answers.iter().try_for_each(|(id, blocked)| run(db, &sql, (blocked, id)).map(drop))
}

/// Stores whether one account is blocked, once any write in doubt has had its time to land.
pub(crate) fn set_blocked(db: &Connection, id: AccountId, blocked: bool, now: Millis) -> Sql<()> {
    for write in batch_writes::about_block_of(db, id)? {
        advance(db, &write, blocked, now)?;
    }
    update_list(db, &HashMap::from([(id, blocked)]))
}

/// The user asks for a block that a removal left behind, so its unblock is owed no longer.
pub(crate) fn keep_block(db: &Connection, id: AccountId, now: Millis) -> Sql<()> {
    for write in batch_writes::about_block_of(db, id)? {
        if write.progress == Progress::UnblockOwed {
            batch_writes::save(db, &Write { progress: Progress::Landed, ..write })?;
        }
    }
    set_blocked(db, id, true, now)
}

/// Moves a write on. The first sight of its block, or of its unblock, goes into the history.
fn advance(db: &Connection, write: &Write, blocked: bool, now: Millis) -> Sql<()> {
    let progress = write.given_block(blocked);
    if progress == write.progress {
        return Ok(());
    }
    let is_first_sight = write.progress == Progress::InDoubt && progress != Progress::Unsent;
    let account = if is_first_sight { accounts::by_ids(db, &[write.account])?.pop() } else { None };
    let record = |kind, account: &Account| {
        stories::record(
            db,
            HistoryEvent::new(kind, account.id, &account.login, now),
            &mut Recorded::default(),
        )
    };
    if let Some(account) = account.as_ref().filter(|_| write.action != Action::RemoveFollower) {
        record(if blocked { HistoryKind::YouBlocked } else { HistoryKind::YouUnblocked }, account)?;
    }
    batch_writes::save(db, &Write { progress, at: now, ..*write })?;
    if let Some(account) = account.filter(|_| blocked) {
        let sql = "SELECT follows_you OR EXISTS (
                       SELECT * FROM events WHERE account_id = ?1 AND kind = 'unfollowed-you' AND recorded_at >= ?2)
                   FROM accounts WHERE id = ?1";
        let was_follower = value(db, sql, (account.id, write.at))?;
        commit::relationship(db, &account, Sides { followers: Some(false), following: None }, now)?;
        // That records nothing while the followers still load, or if a sync took this for an unfollow.
        if was_follower {
            record(HistoryKind::YouRemoved, &account)?;
        }
    }
    Ok(())
}
