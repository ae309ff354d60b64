//! Turns staged sightings into the stored lists and their history.

use rusqlite::Connection;

use super::accounts::{SEARCH_COLUMNS, load_in_bulk};
use super::staging::{self, Membership, Scope};
use super::{Sql, all, history, meta, run};
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::model::history::{Changes, HistoryEvent, HistoryKind};
use crate::model::sync_state::SyncState;
use crate::system::clock::{DAY, Millis};

/// Commits a sync's sightings. The first sync has nothing to compare with and writes no history.
pub(crate) fn sync(db: &Connection, now: Millis, changes: &mut Changes) -> Sql<()> {
    for side in Side::BOTH.map(Side::name) {
        let sql = format!(
            "UPDATE staged SET {side} = NULL WHERE scope = 0 AND id IN (SELECT id FROM changed_during_sync WHERE side = '{side}')"
        );
        db.execute(&sql, [])?;
    }
    let state: SyncState = meta::get(db)?;
    if state.last_sync.is_some() {
        let events = differences(db, Scope::Sync, &state, now)?;
        apply(db, Scope::Sync, now)?;
        history::record(db, events, changes)?;
    } else {
        load_in_bulk(db, || apply(db, Scope::Sync, now))?;
    }
    staging::clear(db)
}

/// Stores a description, with the history of a rename, and leaves the lists alone.
pub(crate) fn description(db: &Connection, account: &Account, now: Millis, changes: &mut Changes) -> Sql<()> {
    staging::describe(db, Scope::Lookup, account)?;
    lookup(db, now, changes)
}

/// Stores what a lookup or a write showed about one account, at once and over any running sync.
pub(crate) fn relationship(
    db: &Connection,
    account: &Account,
    listed: Sides<Option<bool>>,
    now: Millis,
) -> Sql<()> {
    staging::describe(db, Scope::Lookup, account)?;
    for side in Side::BOTH {
        if let Some(present) = listed[side] {
            staging::set_membership(db, Scope::Lookup, account.id, side, Membership::undated(present, None))?;
        }
    }
    lookup(db, now, &mut Changes::default())
}

pub(crate) fn gone(db: &Connection, id: AccountId, now: Millis) -> Sql<()> {
    staging::gone(db, Scope::Lookup, id)?;
    lookup(db, now, &mut Changes::default())
}

fn lookup(db: &Connection, now: Millis, changes: &mut Changes) -> Sql<()> {
    let mut state: SyncState = meta::get(db)?;
    for side in Side::BOTH {
        // The totals move along, so that the next quick sync finds them explained.
        state.totals[side] += staging::growth(db, Scope::Lookup, side)?;
        let side = side.name();
        let sql = format!(
            "SELECT s.id FROM staged s LEFT JOIN accounts a USING (id)
             WHERE s.scope = 1 AND s.{side} != (a.{side}_since IS NOT NULL)"
        );
        for id in all::<AccountId>(db, &sql, [], |row| row.get(0))? {
            run(db, "INSERT OR IGNORE INTO changed_during_sync VALUES (?, ?)", (side, id))?;
            run(db, "DELETE FROM walked WHERE side = ? AND id = ?", (side, id))?;
        }
    }
    meta::set(db, &state)?;
    let events =
        if state.last_sync.is_some() { differences(db, Scope::Lookup, &state, now)? } else { Vec::new() };
    apply(db, Scope::Lookup, now)?;
    history::record(db, events, changes)?;
    run(db, "DELETE FROM staged WHERE scope = 1", []).map(drop)
}

fn apply(db: &Connection, scope: Scope, now: Millis) -> Sql<()> {
    const FIELDS: &str = "node_id, login, organization, name, bio, follower_count, following_count,
        followers_since, followers_dated, followers_hidden, following_since, following_dated, following_hidden";
    let ties = Side::BOTH.map(Side::name).map(|side| {
        format!(
            "CASE s.{side} WHEN 0 THEN NULL WHEN 1 THEN coalesce(s.{side}_since, a.{side}_since, ?2)
                 ELSE a.{side}_since END AS {side}_since,
             CASE s.{side} WHEN 0 THEN 0 WHEN 1 THEN s.{side}_since IS NOT NULL OR a.{side}_dated IS 1
                 ELSE a.{side}_dated IS 1 END AS {side}_dated,
             CASE s.{side} WHEN 0 THEN 0 WHEN 1 THEN coalesce(s.{side}_hidden, a.{side}_hidden, 0)
                 ELSE a.{side}_hidden IS 1 END AS {side}_hidden"
        )
    });
    let new: Vec<String> = FIELDS.split(',').map(|field| format!("excluded.{}", field.trim())).collect();
    let (ties, new) = (ties.join(", "), new.join(", "));
    let sql = format!(
        "INSERT INTO accounts (id, {FIELDS}, search, sort_name)
         SELECT id, {FIELDS}, {SEARCH_COLUMNS} FROM (
             SELECT s.id, coalesce(s.node_id, a.node_id) AS node_id, coalesce(s.login, a.login) AS login,
                 coalesce(s.organization, a.organization) AS organization,
                 iif(s.detailed, s.name, a.name) AS name, iif(s.detailed, s.bio, a.bio) AS bio,
                 coalesce(s.follower_count, a.follower_count) AS follower_count,
                 coalesce(s.following_count, a.following_count) AS following_count, {ties}
             FROM staged s LEFT JOIN accounts a USING (id) WHERE s.scope = ?1
         ) WHERE node_id IS NOT NULL
         ON CONFLICT DO UPDATE SET ({FIELDS}, search, sort_name) = ({new}, excluded.search, excluded.sort_name)
         WHERE ({FIELDS}) IS NOT ({new})"
    );
    if run(db, &sql, (scope as i64, now))? > 0 {
        meta::update(db, |state: &mut SyncState| state.revision += 1)?;
    }
    Ok(())
}

/// One side of an account, as stored and as seen.
struct Shift {
    was_since: Option<Millis>,
    was_dated: bool,
    is_present: Option<bool>,
    since: Option<Millis>,
}

impl Shift {
    fn old_date(&self) -> Option<Millis> {
        self.was_since.filter(|_| self.was_dated)
    }
}

struct Difference {
    id: AccountId,
    login: String,
    old_login: Option<String>,
    gone: bool,
    was_ghost: bool,
    sides: Sides<Shift>,
}

fn differences(db: &Connection, scope: Scope, state: &SyncState, now: Millis) -> Sql<Vec<HistoryEvent>> {
    let sql = "
        SELECT s.id, coalesce(s.login, a.login), a.login, s.gone, a.ghost IS 1,
            a.followers_since, a.followers_dated IS 1, s.followers, s.followers_since,
            a.following_since, a.following_dated IS 1, s.following, s.following_since
        FROM staged s LEFT JOIN accounts a USING (id)
        WHERE s.scope = ? AND coalesce(s.login, a.login) IS NOT NULL AND ((s.login != a.login AND a.connected)
            OR s.followers != (a.followers_since IS NOT NULL) OR s.following != (a.following_since IS NOT NULL))";
    let found = all(db, sql, [scope as i64], |row| {
        let shift = |at: usize| -> Sql<Shift> {
            let (was_since, was_dated) = (row.get(at)?, row.get(at + 1)?);
            Ok(Shift { was_since, was_dated, is_present: row.get(at + 2)?, since: row.get(at + 3)? })
        };
        let sides = Sides { followers: shift(5)?, following: shift(9)? };
        let (id, login, old_login) = (row.get(0)?, row.get(1)?, row.get(2)?);
        Ok(Difference { id, login, old_login, gone: row.get(3)?, was_ghost: row.get(4)?, sides }
            .events(state, now))
    })?;
    Ok(found.into_iter().flatten().collect())
}

impl Difference {
    fn events(self, state: &SyncState, now: Millis) -> Vec<HistoryEvent> {
        use HistoryKind::*;
        let event =
            |kind, at, since| HistoryEvent { since, ..HistoryEvent::new(kind, self.id, &self.login, at) };
        let Sides { followers: theirs, following: ours } = &self.sides;
        if self.gone {
            // A ghost's end was news when it became one.
            let since = theirs.old_date().or(ours.old_date());
            let was_in =
                Some(Sides { followers: theirs.was_since.is_some(), following: ours.was_since.is_some() });
            return Vec::from_iter(
                (!self.was_ghost).then(|| HistoryEvent { was_in, ..event(AccountGone, now, since) }),
            );
        }
        let mut events = Vec::new();
        let was_connected = theirs.was_since.or(ours.was_since).is_some();
        if was_connected && self.old_login.as_ref() != Some(&self.login) {
            events.push(HistoryEvent { previous_login: self.old_login.clone(), ..event(Renamed, now, None) });
        }
        for (side, began, ended) in
            [(Side::Followers, FollowedYou, UnfollowedYou), (Side::Following, YouFollowed, YouUnfollowed)]
        {
            let shift = &self.sides[side];
            // A follow from well before the last sync is an account that GitHub has put back.
            let is_old = shift.since.is_some_and(|since| since < state.newest[side].at - DAY);
            match (shift.was_since, shift.is_present) {
                (None, Some(true)) if !is_old => {
                    events.push(event(began, shift.since.unwrap_or(now), shift.since))
                }
                (Some(their_follow), Some(false)) if side == Side::Followers && !self.was_ghost => {
                    let followed_back_at = ours.was_since.filter(|back| *back > their_follow);
                    events.push(HistoryEvent { followed_back_at, ..event(ended, now, shift.old_date()) });
                }
                (Some(_), Some(false)) if side == Side::Following => {
                    events.push(event(ended, now, shift.old_date()))
                }
                _ => {}
            }
        }
        events
    }
}
