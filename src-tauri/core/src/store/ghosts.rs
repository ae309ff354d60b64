//! Which accounts need a profile check, and the verdicts.

use rusqlite::Connection;

use super::accounts::{self, COLUMNS};
use super::{Sql, all, history, meta, run, value};
use crate::model::account::{Account, AccountId, Sides};
use crate::model::history::{Changes, HistoryEvent, HistoryKind};
use crate::model::sync_state::SyncState;
use crate::system::clock::Millis;

const DUE: &str = "checked != suspicion AND connected AND NOT organization";

/// After a full sync, every suspect and every ghost is checked again.
pub(crate) fn recheck_all(db: &Connection, first_sync: bool) -> Sql<()> {
    let sql = "UPDATE accounts SET checked = -1, never_seen_alive = never_seen_alive OR ?
               WHERE (suspicion OR ghost) AND connected AND NOT organization";
    run(db, sql, [first_sync]).map(drop)
}

pub(crate) fn due(db: &Connection) -> Sql<Vec<Account>> {
    all(db, &format!("SELECT {COLUMNS} FROM accounts WHERE {DUE}"), [], accounts::account)
}

/// Closes a check that can never give an answer, until the next full sync.
pub(crate) fn leave_open(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "UPDATE accounts SET checked = suspicion WHERE id = ?", [id]).map(drop)
}

pub(crate) fn set_verdict(
    db: &Connection,
    id: AccountId,
    ghost: bool,
    now: Millis,
    changes: &mut Changes,
) -> Sql<()> {
    let sql = "SELECT login, never_seen_alive, followers_since IS NOT NULL, following_since IS NOT NULL,
                   iif(followers_dated, followers_since, iif(following_dated, following_since, NULL))
               FROM accounts WHERE id = ? AND ghost != ?";
    let turned = all(db, sql, (id, ghost), |row| {
        let (login, never_seen_alive): (String, bool) = (row.get(0)?, row.get(1)?);
        let (was_in, since) = (Some(Sides { followers: row.get(2)?, following: row.get(3)? }), row.get(4)?);
        let event =
            HistoryEvent { was_in, since, ..HistoryEvent::new(HistoryKind::AccountGone, id, &login, now) };
        Ok((ghost && !never_seen_alive).then_some(event))
    })?;
    run(
        db,
        "UPDATE accounts SET ghost = ?, checked = suspicion, never_seen_alive = 0 WHERE id = ?",
        (ghost, id),
    )?;
    for news in turned {
        meta::update(db, |state: &mut SyncState| state.revision += 1)?;
        history::record(db, Vec::from_iter(news), changes)?;
    }
    Ok(())
}

/// Any one ghost, and whether REST leaves it out.
pub(crate) fn any(db: &Connection) -> Sql<Option<(Account, bool)>> {
    let sql = format!(
        "SELECT {COLUMNS}, followers_hidden OR following_hidden FROM accounts WHERE ghost AND connected LIMIT 1"
    );
    Ok(all(db, &sql, [], |row| Ok((accounts::account(row)?, row.get(4)?)))?.pop())
}

/// How many ghosts each of GitHub's lists has.
pub(crate) fn count(db: &Connection) -> Sql<Sides<i64>> {
    let count = |side| {
        value(
            db,
            &format!("SELECT count({side}_since) FROM accounts INDEXED BY accounts_ghosts WHERE ghost"),
            [],
        )
    };
    Ok(Sides { followers: count("followers")?, following: count("following")? })
}
