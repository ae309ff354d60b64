//! Turns staged sightings into the stored lists and their history.

use rusqlite::Connection;

use super::accounts::{SEARCH_COLUMNS, load_in_bulk};
use super::staging::{self, Membership, Scope};
use super::stories::{self, Events};
use super::{Sql, all, batch_writes, ghosts, meta, run};
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::model::difference::{Difference, SideChange};
use crate::model::history::{HistoryEvent, Recorded};
use crate::model::sync_state::SyncState;
use crate::system::clock::Millis;

/// Commits a sync's sightings.
pub(crate) fn sync(db: &Connection, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    for side in Side::BOTH.map(Side::name) {
        let sql = format!(
            "UPDATE staged SET {side} = NULL
             WHERE scope = 0 AND id IN (SELECT id FROM changed_during_sync WHERE side = '{side}')"
        );
        db.execute(&sql, [])?;
    }
    commit(db, Scope::Sync, now, recorded)?;
    stories::forget_compared(db)?;
    staging::clear(db)
}

/// Stores a description, with the history of a rename, and leaves the lists alone.
pub(crate) fn description(
    db: &Connection,
    account: &Account,
    now: Millis,
    recorded: &mut Recorded,
) -> Sql<()> {
    staging::describe(db, Scope::Lookup, account)?;
    lookup(db, now, recorded)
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
    lookup(db, now, &mut Recorded::default())
}

pub(crate) fn gone(db: &Connection, id: AccountId, now: Millis) -> Sql<()> {
    staging::gone(db, Scope::Lookup, id)?;
    lookup(db, now, &mut Recorded::default())
}

fn lookup(db: &Connection, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    let mut state: SyncState = meta::get(db)?;
    for side in Side::BOTH {
        // The totals move along, so that the next quick sync finds them explained.
        state.totals[side] += staging::growth(db, Scope::Lookup, side)?;
        overrule_sync(db, side)?;
    }
    meta::set(db, &state)?;
    overrule_older_logins(db)?;
    commit(db, Scope::Lookup, now, recorded)?;
    db.execute_batch("DELETE FROM staged WHERE scope = 1")
}

/// Keeps a running or stopped sync's older sightings from undoing what the lookup found.
fn overrule_sync(db: &Connection, side: Side) -> Sql<()> {
    let side = side.name();
    let sql = format!(
        "SELECT s.id FROM staged s LEFT JOIN accounts a USING (id)
         WHERE s.scope = 1 AND s.{side} != (a.{side}_since IS NOT NULL)"
    );
    for id in all::<AccountId>(db, &sql, [], |row| row.get(0))? {
        run(db, "INSERT OR IGNORE INTO changed_during_sync VALUES (?, ?)", (side, id))?;
        run(db, "DELETE FROM walked WHERE side = ? AND id = ?", (side, id))?;
    }
    Ok(())
}

fn overrule_older_logins(db: &Connection) -> Sql<()> {
    let sql = "SELECT s.id, s.login FROM staged s JOIN accounts a USING (id) WHERE s.scope = 1 AND s.login != a.login";
    for (id, login) in all::<(AccountId, String)>(db, sql, [], |row| Ok((row.get(0)?, row.get(1)?)))? {
        run(db, "UPDATE walked SET login = ? WHERE id = ?", (&login, id))?;
        run(
            db,
            "UPDATE staged SET login = ? WHERE scope = 0 AND id = ? AND login IS NOT NULL",
            (&login, id),
        )?;
    }
    Ok(())
}

/// What the staged sightings mean, worked out before they replace the stored rows.
#[derive(Default)]
struct Consequences {
    events: Vec<HistoryEvent>,
    /// Taken for gone, and yet with a follow that is new to us.
    maybe_back: Vec<AccountId>,
    old_arrivals: Vec<AccountId>,
}

fn commit(db: &Connection, scope: Scope, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    let state: SyncState = meta::get(db)?;
    let consequences = consequences(db, scope, &state, now)?;
    if scope == Scope::Sync && state.last_sync.is_none() {
        load_in_bulk(db, || apply(db, scope, now))?;
    } else {
        apply(db, scope, now)?;
    }
    for event in consequences.events {
        stories::record(db, event, recorded)?;
    }
    batch_writes::compare_with_staged(db, scope)?;
    update_ghost_checks(db, scope, now, recorded)?;
    for id in consequences.maybe_back {
        ghosts::check_again(db, id)?;
    }
    for id in consequences.old_arrivals {
        run(db, "UPDATE accounts SET never_seen_alive = 1 WHERE id = ? AND suspicion", [id])?;
    }
    Ok(())
}

fn update_ghost_checks(db: &Connection, scope: Scope, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    let sql = "SELECT id, gone, alive FROM staged WHERE scope = ? AND (gone OR alive OR check_profile)";
    let read = |row: &rusqlite::Row| Ok((row.get(0)?, row.get(1)?, row.get(2)?));
    for (id, is_gone, is_alive) in all(db, sql, [scope as i64], read)? {
        match (is_gone, is_alive) {
            (true, _) => ghosts::leave_open(db, id)?,
            (_, true) => ghosts::set_verdict(db, id, false, now, recorded)?,
            _ => ghosts::check_again(db, id)?,
        }
    }
    Ok(())
}

fn consequences(db: &Connection, scope: Scope, state: &SyncState, now: Millis) -> Sql<Consequences> {
    // A first sync has no lists to compare with, but the user can act on those that are ready early.
    let has_lists = state.last_sync.is_some();
    let has_following = has_lists || (scope == Scope::Lookup && state.following_is_ready);
    let mut consequences = Consequences::default();
    for difference in differences(db, scope, has_following)? {
        let events = Events::load(db, difference.id)?;
        let story = events.story();
        let login =
            difference.login.as_deref().or(difference.stored_login.as_deref()).or(events.last_login());
        let Some(login) = login else { continue };
        let is_followed = difference.sides.following.stored_since.is_some();
        let stored_counts =
            Sides { followers: has_lists || (has_following && is_followed), following: has_following };
        consequences.events.extend(difference.events(&story, state, stored_counts, login, now));

        let has_new_follow = Side::BOTH.into_iter().any(|side| difference.sides[side].is_new_to_us());
        if has_new_follow && (difference.stored_is_ghost || story.is_gone == Some(true)) {
            consequences.maybe_back.push(difference.id);
        }
        if Side::BOTH.into_iter().any(|side| difference.has_old_arrival(side, state)) {
            consequences.old_arrivals.push(difference.id);
        }
    }
    Ok(consequences)
}

/// The staged accounts whose story is ahead and, if `with_stored`, those that differ from their row.
fn differences(db: &Connection, scope: Scope, with_stored: bool) -> Sql<Vec<Difference>> {
    let sql = "
        SELECT s.id, s.login, a.login, s.gone, a.ghost IS 1, s.overlooked, t.account_id IS NOT NULL,
            a.followers_since, a.followers_dated IS 1, s.followers, s.followers_since, s.followers_hidden IS 1,
            a.following_since, a.following_dated IS 1, s.following, s.following_since, s.following_hidden IS 1
        FROM staged s LEFT JOIN accounts a USING (id) LEFT JOIN stories_ahead t ON t.account_id = s.id
        WHERE s.scope = ?1 AND (t.account_id IS NOT NULL OR ?2 AND (s.login != a.login
            OR s.followers != (a.followers_since IS NOT NULL) OR s.following != (a.following_since IS NOT NULL)
            OR (a.ghost AND (s.followers_since > a.followers_since OR s.following_since > a.following_since))))";
    all(db, sql, (scope as i64, with_stored), |row| {
        let side = |first: usize| -> Sql<SideChange> {
            Ok(SideChange {
                stored_since: row.get(first)?,
                stored_is_dated: row.get(first + 1)?,
                is_present: row.get(first + 2)?,
                since: row.get(first + 3)?,
                is_hidden_from_rest: row.get(first + 4)?,
            })
        };
        let id = row.get(0)?;
        let sides = Sides { followers: side(7)?, following: side(12)? };
        Ok(Difference {
            id,
            login: row.get(1)?,
            stored_login: row.get(2)?,
            is_gone: row.get(3)?,
            stored_is_ghost: row.get(4)?,
            was_overlooked: row.get(5)?,
            story_is_ahead: row.get(6)?,
            is_being_removed: sides.followers.is_present == Some(false)
                && batch_writes::is_being_removed(db, id)?,
            sides,
        })
    })
}

fn apply(db: &Connection, scope: Scope, now: Millis) -> Sql<()> {
    const FIELDS: &str = "node_id, login, organization, name, bio, follower_count, following_count,
        followers_since, followers_dated, followers_hidden, following_since, following_dated, following_hidden";
    let sides = Side::BOTH.map(Side::name).map(|side| {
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
    let sides = sides.join(", ");
    let new = new.join(", ");
    let sql = format!(
        "INSERT INTO accounts (id, {FIELDS}, search, sort_name)
         SELECT id, {FIELDS}, {SEARCH_COLUMNS} FROM (
             SELECT s.id, coalesce(s.node_id, a.node_id) AS node_id, coalesce(s.login, a.login) AS login,
                 coalesce(s.organization, a.organization) AS organization,
                 iif(s.detailed, s.name, a.name) AS name, iif(s.detailed, s.bio, a.bio) AS bio,
                 coalesce(s.follower_count, a.follower_count) AS follower_count,
                 coalesce(s.following_count, a.following_count) AS following_count, {sides}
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
