//! Which accounts need a profile check, and the verdicts.

use rusqlite::{Connection, OptionalExtension};

use super::accounts::{self, COLUMNS};
use super::staging::Scope;
use super::{Sql, all, meta, run, stories, value};
use crate::model::account::{Account, AccountId, AccountStatus, Sides};
use crate::model::history::Recorded;
use crate::model::sync_state::SyncState;
use crate::system::clock::{DAY, Millis};

/// An account that only shows 0 and 0 is nearly always a private profile.
const TRUST_ALIVE_FOR: Millis = 30 * DAY;
/// No account has this `suspicion`, so a check is due whatever it shows.
pub(super) const CHECK_AGAIN: i64 = -1;

/// The SQL condition that an account shows the signs of a ghost, and has not been checked since.
pub(super) const IS_POSSIBLE_GHOST: &str = "(checked != suspicion AND suspicion AND connected
    AND status IN ('alive', 'suspect') AND NOT organization)";

/// What asking for an account's profile showed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Alive,
    /// The profile answers, and yet this very sync found that REST leaves the account out.
    AliveButHidden,
    Ghost,
}

#[derive(Debug, Clone)]
pub(crate) struct Suspect {
    pub account: Account,
    /// There is more against it than showing 0 and 0.
    pub is_likely: bool,
}

/// Whoever is suspect when first seen may have been a ghost for years, so that is no news.
pub(crate) fn note_first_sight(db: &Connection) -> Sql<()> {
    run(db, "UPDATE accounts SET never_seen_alive = 1 WHERE checked != suspicion AND NOT organization", [])?;
    Ok(())
}

/// The same for an old follow that the lists have only now been given. If REST could not be asked
/// whether it shows the account, that it did not show it earlier is reason enough for a check.
pub(super) fn note_old_arrival(db: &Connection, scope: Scope, id: AccountId) -> Sql<()> {
    let sql = "UPDATE accounts SET checked = ?1, never_seen_alive = 1 WHERE id = ?2 AND EXISTS (
                   SELECT * FROM staged WHERE scope = ?3 AND id = ?2 AND hidden_from_rest IS NULL)";
    run(db, sql, (CHECK_AGAIN, id, scope))?;
    run(db, "UPDATE accounts SET never_seen_alive = 1 WHERE id = ? AND suspicion", [id])?;
    Ok(())
}

/// After a full sync, every verdict is asked for again, but for a recent one of a private profile.
pub(crate) fn recheck(db: &Connection, previous_full_sync: Option<Millis>, now: Millis) -> Sql<()> {
    // A verdict from a snapshot has no time of its own.
    let sql =
        "UPDATE accounts SET checked_at = ? WHERE suspicion AND checked = suspicion AND checked_at IS NULL";
    run(db, sql, [previous_full_sync])?;
    let sql = "UPDATE accounts SET checked = ?1 WHERE connected AND NOT organization
               AND (status != ?2 OR (suspicion AND (checked_at BETWEEN ?3 AND ?4) IS NOT 1))";
    run(db, sql, (CHECK_AGAIN, AccountStatus::Alive, now - TRUST_ALIVE_FOR, now))?;
    Ok(())
}

pub(crate) fn check_again(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "UPDATE accounts SET checked = ? WHERE id = ?", (CHECK_AGAIN, id))?;
    Ok(())
}

/// The likeliest ghosts first, and those never checked before those checked already. A ghost that
/// has just left the lists is among them, since it may have left because it is back.
pub(crate) fn due(db: &Connection) -> Sql<Vec<Suspect>> {
    let sql = format!(
        "SELECT {COLUMNS}, ghost OR suspicion != 1 AS likely FROM accounts
         WHERE checked != suspicion AND (connected OR ghost OR checked = {CHECK_AGAIN}) AND NOT organization
         ORDER BY likely DESC, ghost AND checked = {CHECK_AGAIN}, checked_at, id"
    );
    all(db, &sql, [], |row| Ok(Suspect { account: accounts::account(row)?, is_likely: row.get("likely")? }))
}

/// Closes a check that can never give an answer, until the next full sync.
pub(crate) fn leave_open(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "UPDATE accounts SET checked = suspicion, checked_at = 0 WHERE id = ?", [id])?;
    Ok(())
}

pub(crate) fn set_verdict(
    db: &Connection,
    id: AccountId,
    verdict: Verdict,
    now: Millis,
    recorded: &mut Recorded,
) -> Sql<()> {
    let Some(before) = value(db, "SELECT status FROM accounts WHERE id = ?", [id]).optional()? else {
        return Ok(());
    };
    let status = match (verdict, before) {
        (Verdict::Alive, _) => AccountStatus::Alive,
        (Verdict::AliveButHidden, _) => AccountStatus::Suspect,
        (Verdict::Ghost, AccountStatus::ListedGhost) => AccountStatus::ListedGhost,
        // Whatever REST showed before, it is now expected not to, so that a return will be noticed.
        (Verdict::Ghost, AccountStatus::Alive | AccountStatus::Suspect | AccountStatus::Ghost) => {
            AccountStatus::Ghost
        }
    };
    stories::note_verdict(db, id, status.is_ghost(), now, recorded)?;
    if status != before {
        run(db, "UPDATE accounts SET status = ? WHERE id = ?", (status, id))?;
        meta::update(db, |state: &mut SyncState| state.revision += 1)?;
        stories::retell(db, id)?;
    }
    let sql = "UPDATE accounts SET checked = suspicion, checked_at = ?, never_seen_alive = 0 WHERE id = ?";
    run(db, sql, (now, id))?;
    Ok(())
}

pub(super) fn is_ghost(db: &Connection, id: AccountId) -> Sql<bool> {
    Ok(value(db, "SELECT ghost FROM accounts WHERE id = ?", [id]).optional()?.unwrap_or(false))
}

/// Any one ghost, and whether REST leaves it out.
pub(crate) fn any(db: &Connection) -> Sql<Option<(Account, bool)>> {
    let sql = format!("SELECT {COLUMNS}, hidden_from_rest FROM accounts WHERE ghost AND connected LIMIT 1");
    Ok(all(db, &sql, [], |row| Ok((accounts::account(row)?, row.get("hidden_from_rest")?)))?.pop())
}

pub(crate) fn count_possible(db: &Connection) -> Sql<u32> {
    value(
        db,
        &format!("SELECT count(*) FROM accounts INDEXED BY accounts_to_check WHERE {IS_POSSIBLE_GHOST}"),
        [],
    )
}

pub(crate) fn followed(db: &Connection) -> Sql<Vec<AccountId>> {
    all(db, "SELECT id FROM accounts INDEXED BY accounts_ghosts WHERE ghost AND you_follow", [], |row| {
        row.get("id")
    })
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
