//! Turns staged sightings into the stored lists and their history.

use rusqlite::Connection;

use super::accounts::{SEARCH_COLUMNS, load_in_bulk};
use super::ghosts::Verdict;
use super::staging::{self, LOOKUP, Membership, STATUS, SYNC, Scope};
use super::stories::{self, Events};
use super::{Sql, all, batch_writes, blocks, departures, ghosts, meta, run};
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::model::difference::{Departure, Difference, SideChange};
use crate::model::history::{HistoryEvent, Recorded};
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::system::clock::Millis;

/// Commits a sync's sightings.
pub(crate) fn sync(db: &Connection, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    staging::require_begun(db)?;
    for side in Side::BOTH.map(Side::name) {
        let sql = format!(
            "UPDATE staged SET {side} = NULL
             WHERE scope = {SYNC} AND id IN (SELECT id FROM changed_during_sync WHERE side = '{side}')"
        );
        db.execute(&sql, [])?;
    }
    // Nobody can begin to follow while blocked, so this holds even for a token that cannot read blocks.
    let sql = format!(
        "UPDATE accounts SET blocked = 0 WHERE id = ?1 AND NOT follows_you
             AND (SELECT followers FROM staged WHERE scope = {SYNC} AND id = ?1)"
    );
    blocks::ids(db)?.into_iter().try_for_each(|id| run(db, &sql, [id]).map(drop))?;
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
            staging::set_membership(
                db,
                Scope::Lookup,
                account.id,
                side,
                Membership::without_date(present, None),
            )?;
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
    db.execute_batch(&format!("DELETE FROM staged WHERE scope = {LOOKUP}"))
}

/// Keeps a running or stopped sync's older sightings from undoing what the lookup found.
fn overrule_sync(db: &Connection, side: Side) -> Sql<()> {
    let side = side.name();
    let sql = format!(
        "SELECT s.id FROM staged s LEFT JOIN accounts a USING (id)
         WHERE s.scope = {LOOKUP} AND s.{side} != (a.{side}_since IS NOT NULL)"
    );
    for id in all::<AccountId>(db, &sql, [], |row| row.get(0))? {
        run(db, "INSERT OR IGNORE INTO changed_during_sync (side, id) VALUES (?, ?)", (side, id))?;
        run(db, "DELETE FROM walked WHERE side = ? AND id = ?", (side, id))?;
    }
    Ok(())
}

fn overrule_older_logins(db: &Connection) -> Sql<()> {
    let sql = &format!(
        "SELECT s.id, s.login FROM staged s JOIN accounts a USING (id) WHERE s.scope = {LOOKUP} AND s.login != a.login"
    );
    for (id, login) in all::<(AccountId, String)>(db, sql, [], |row| Ok((row.get("id")?, row.get("login")?)))?
    {
        run(db, "UPDATE walked SET login = ? WHERE id = ?", (&login, id))?;
        run(
            db,
            &format!("UPDATE staged SET login = ? WHERE scope = {SYNC} AND id = ? AND login IS NOT NULL"),
            (&login, id),
        )?;
    }
    Ok(())
}

/// What the staged sightings mean, worked out before they replace the stored rows.
#[derive(Default)]
struct Consequences {
    events: Vec<HistoryEvent>,
    departures: Vec<(AccountId, Departure)>,
    /// Those who are back in a list before their departure from it was explained.
    returns: Vec<(AccountId, Side)>,
    /// Taken for gone, and yet with a follow that has begun or ended.
    maybe_back: Vec<AccountId>,
    old_arrivals: Vec<AccountId>,
}

fn commit(db: &Connection, scope: Scope, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    let state: SyncState = meta::get(db)?;
    if scope == Scope::Sync && state.lacks_follow_dates {
        stories::retract_false_follows(db)?;
    }
    let consequences = consequences(db, scope, &state, now)?;
    if scope == Scope::Sync && state.last_sync.is_none() {
        load_in_bulk(db, || apply(db, scope, now))?;
    } else {
        apply(db, scope, now)?;
    }
    for event in consequences.events {
        stories::record(db, event, recorded)?;
    }
    for (id, side) in consequences.returns {
        departures::note_return(db, id, side)?;
    }
    for (id, departure) in consequences.departures {
        departures::add(db, id, &departure, now)?;
    }
    batch_writes::compare_with_staged(db, scope)?;
    update_ghost_checks(db, scope, now, recorded)?;
    for id in consequences.maybe_back {
        ghosts::check_again(db, id)?;
    }
    for id in consequences.old_arrivals {
        ghosts::note_old_arrival(db, scope, id)?;
    }
    Ok(())
}

fn update_ghost_checks(db: &Connection, scope: Scope, now: Millis, recorded: &mut Recorded) -> Sql<()> {
    let sql = "SELECT id, gone, alive FROM staged WHERE scope = ? AND (gone OR alive OR check_profile)";
    let read = |row: &rusqlite::Row| Ok((row.get("id")?, row.get("gone")?, row.get("alive")?));
    for (id, is_gone, is_alive) in all(db, sql, [scope], read)? {
        match (is_gone, is_alive) {
            (true, _) => ghosts::leave_open(db, id)?,
            (_, true) => ghosts::set_verdict(db, id, Verdict::Alive, now, recorded)?,
            _ => ghosts::check_again(db, id)?,
        }
    }
    Ok(())
}

fn consequences(db: &Connection, scope: Scope, state: &SyncState, now: Millis) -> Sql<Consequences> {
    // A first sync has no lists to compare with, but the user can act on those that are ready early.
    let early_lists = if scope == Scope::Lookup { state.early_lists } else { EarlyLists::None };
    let has_lists = state.last_sync.is_some() || early_lists == EarlyLists::WithoutDetails;
    let has_following = has_lists || early_lists == EarlyLists::Following;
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
        let news = difference.news(&story, state, stored_counts, login, now);
        consequences.events.extend(news.events);
        consequences.departures.extend(news.departures.into_iter().map(|it| (difference.id, it)));
        let returns = Side::BOTH.into_iter().filter(|side| difference.sides[*side].undoes_departure());
        consequences.returns.extend(returns.map(|side| (difference.id, side)));

        let has_new_follow = Side::BOTH.into_iter().any(|side| difference.sides[side].is_new_to_us());
        let has_left =
            !difference.is_gone && Side::BOTH.into_iter().any(|side| difference.sides[side].has_ended());
        if (has_new_follow && story.is_gone == Some(true))
            || (difference.stored_is_ghost && (has_new_follow || has_left))
        {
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
        SELECT s.id, s.login, a.login AS stored_login, s.gone, s.reason_unknown, a.ghost IS 1 AS stored_is_ghost,
            a.never_seen_alive IS 1 AS never_seen_alive, a.blocked IS 1 AS blocked, t.account_id IS NOT NULL AS story_is_ahead,
            coalesce(s.hidden_from_rest, a.hidden_from_rest, 0) AS hidden_from_rest,
            s.followers, s.followers_since, a.followers_since AS followers_stored, a.followers_dated IS 1 AS followers_dated,
            s.following, s.following_since, a.following_since AS following_stored, a.following_dated IS 1 AS following_dated
        FROM staged s LEFT JOIN accounts a USING (id) LEFT JOIN stories_ahead t ON t.account_id = s.id
        WHERE s.scope = ?1 AND (t.account_id IS NOT NULL OR ?2 AND (s.login != a.login
            OR s.followers != (a.followers_since IS NOT NULL) OR s.following != (a.following_since IS NOT NULL)
            OR (a.ghost AND (s.followers_since > a.followers_since OR s.following_since > a.following_since))))";
    all(db, sql, (scope, with_stored), |row| {
        let id = row.get("id")?;
        let side = |side: Side| -> Sql<SideChange> {
            let column = |suffix| format!("{}_{suffix}", side.name());
            Ok(SideChange {
                stored_since: row.get(&*column("stored"))?,
                stored_is_dated: row.get(&*column("dated"))?,
                is_present: row.get(side.name())?,
                since: row.get(&*column("since"))?,
                // What a write or its lookup finds is the user's own doing, and always news.
                unexplained_departure: departures::found_at(db, id, side)?.filter(|_| scope == Scope::Sync),
            })
        };
        let sides = Sides { followers: side(Side::Followers)?, following: side(Side::Following)? };
        Ok(Difference {
            id,
            login: row.get("login")?,
            stored_login: row.get("stored_login")?,
            is_gone: row.get("gone")?,
            stored_is_ghost: row.get("stored_is_ghost")?,
            was_never_seen_alive: row.get("never_seen_alive")?,
            is_hidden_from_rest: row.get("hidden_from_rest")?,
            reason_is_unknown: row.get("reason_unknown")?,
            story_is_ahead: row.get("story_is_ahead")?,
            is_being_removed: sides.followers.is_present == Some(false)
                && batch_writes::is_being_removed(db, id)?,
            is_blocked: row.get("blocked")?,
            sides,
        })
    })
}

fn apply(db: &Connection, scope: Scope, now: Millis) -> Sql<()> {
    const FIELDS: &str = "node_id, login, organization, name, bio, follower_count, following_count,
        followers_since, followers_dated, following_since, following_dated, status";
    let sides = Side::BOTH.map(Side::name).map(|side| {
        format!(
            "CASE s.{side} WHEN 0 THEN NULL WHEN 1 THEN coalesce(s.{side}_since, a.{side}_since, ?2)
                 ELSE a.{side}_since END AS {side}_since,
             CASE s.{side} WHEN 0 THEN 0 WHEN 1 THEN s.{side}_since IS NOT NULL OR a.{side}_dated IS 1
                 ELSE a.{side}_dated IS 1 END AS {side}_dated"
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
                 coalesce(s.following_count, a.following_count) AS following_count, {sides},
                 {STATUS} AS status
             FROM staged s LEFT JOIN accounts a USING (id) WHERE s.scope = ?1
         ) WHERE node_id IS NOT NULL
         ON CONFLICT DO UPDATE SET ({FIELDS}, search, sort_name) = ({new}, excluded.search, excluded.sort_name)
         WHERE ({FIELDS}) IS NOT ({new})"
    );
    if run(db, &sql, (scope, now))? > 0 {
        meta::update(db, |state: &mut SyncState| state.revision += 1)?;
    }
    Ok(())
}
