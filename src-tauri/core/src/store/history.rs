//! The history table.

use rusqlite::{Connection, params};

use super::{Sql, all, run, to_json, value};
use crate::model::account::{AccountId, Sides};
use crate::model::history::{Changes, HistoryEntry, HistoryEvent, HistoryKind, repeats};
use crate::model::lists::{Page, clamp_offset};
use crate::model::signals::UnfollowPattern;
use crate::system::clock::Millis;

pub(super) const COLUMNS: &str =
    "key, at, kind, account_id, login, previous_login, since, followed_back_at, was_follower, was_following";

/// What [`entry`] reads, from `events e` and `accounts a`.
pub(super) const ENTRY_COLUMNS: &str =
    "e.at, e.kind, e.account_id, e.login, a.name, a.organization IS 1, e.previous_login, e.since";
const SHOWN: &str = "FROM events e LEFT JOIN accounts a ON a.id = e.account_id WHERE NOT e.repeat";
const NEWEST_FIRST: &str = "ORDER BY e.at DESC, e.key DESC";

/// Adds what this device has just seen, leaving out what the history already ends with.
pub(crate) fn record(db: &Connection, seen: Vec<HistoryEvent>, changes: &mut Changes) -> Sql<()> {
    for mut event in seen {
        let earlier = of_account(db, event.id)?;
        if repeats(earlier.iter().map(|(_, event)| event).chain([&event])).last() == Some(&true) {
            continue;
        }
        // Follow dates are to the second and clocks differ, but the order of events must hold.
        event.at = earlier.last().map_or(event.at, |(_, last)| event.at.max(last.at + 1));
        let mut key = event.key();
        if earlier.iter().any(|(other, _)| *other == key) {
            key = format!("{key}:{}", earlier.len());
        }
        save(db, &key, &event, None)?;
        review(db, event.id)?;
        changes.add(event.kind, 1);
    }
    Ok(())
}

/// Call [`review`] for the account afterwards.
pub(super) fn save(db: &Connection, key: &str, event: &HistoryEvent, gist_file: Option<&str>) -> Sql<()> {
    let HistoryEvent { at, kind, id, login, previous_login, since, followed_back_at, was_in } = event;
    let (follower, following) = was_in.map(|it| (it.followers, it.following)).unzip();
    // An update keeps what is local to the row: its batch, and whether it has been seen.
    let values = "(?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)";
    let sql = format!(
        "INSERT INTO events ({COLUMNS}, gist_file) VALUES {values}
         ON CONFLICT DO UPDATE SET ({COLUMNS}, gist_file) = {values}"
    );
    run(
        db,
        &sql,
        params![
            key,
            at,
            kind,
            id,
            login,
            previous_login,
            since,
            followed_back_at,
            follower,
            following,
            gist_file
        ],
    )
    .map(drop)
}

/// Works out again which of an account's events are repeats, and what they add up to.
pub(super) fn review(db: &Connection, id: AccountId) -> Sql<()> {
    let events = of_account(db, id)?;
    let repeats = repeats(events.iter().map(|(_, event)| event));
    for ((key, _), repeat) in events.iter().zip(&repeats) {
        run(db, "UPDATE events SET repeat = ?1 WHERE key = ?2 AND repeat != ?1", (repeat, key))?;
    }
    let pattern = UnfollowPattern::of(
        events.iter().zip(repeats).filter(|(_, repeat)| !repeat).map(|((_, event), _)| event),
    );
    if pattern != UnfollowPattern::default() {
        run(db, "REPLACE INTO patterns VALUES (?, ?, ?)", (id, pattern.unfollows, pattern.left_within))?;
    }
    Ok(())
}

/// Reads a row of [`COLUMNS`].
pub(super) fn keyed_event(row: &rusqlite::Row) -> Sql<(String, HistoryEvent)> {
    let event = HistoryEvent {
        at: row.get(1)?,
        kind: row.get(2)?,
        id: row.get(3)?,
        login: row.get(4)?,
        previous_login: row.get(5)?,
        since: row.get(6)?,
        followed_back_at: row.get(7)?,
        was_in: Option::zip(row.get(8)?, row.get(9)?)
            .map(|(followers, following)| Sides { followers, following }),
    };
    Ok((row.get(0)?, event))
}

fn of_account(db: &Connection, id: AccountId) -> Sql<Vec<(String, HistoryEvent)>> {
    all(db, &format!("SELECT {COLUMNS} FROM events WHERE account_id = ? ORDER BY at, key"), [id], keyed_event)
}

/// Newest first. No kinds means every kind.
pub(crate) fn page(
    db: &Connection,
    kinds: &[HistoryKind],
    offset: usize,
    limit: usize,
) -> Sql<Page<HistoryEntry>> {
    let kinds = to_json(&if kinds.is_empty() { HistoryKind::ALL } else { kinds })?;
    let wanted = "kind IN (SELECT value FROM json_each(?))";
    let total =
        value::<i64>(db, &format!("SELECT count(*) FROM events WHERE NOT repeat AND {wanted}"), [&kinds])?
            as usize;
    let offset = clamp_offset(offset, limit, total);
    let sql = format!("SELECT {ENTRY_COLUMNS} {SHOWN} AND {wanted} {NEWEST_FIRST} LIMIT ? OFFSET ?");
    let rows = all(db, &sql, (&kinds, limit.min(total) as i64, offset as i64), entry)?;
    Ok(Page { rows, offset, total })
}

pub(crate) fn with_account(db: &Connection, id: AccountId) -> Sql<Vec<HistoryEntry>> {
    all(db, &format!("SELECT {ENTRY_COLUMNS} {SHOWN} AND e.account_id = ? {NEWEST_FIRST}"), [id], entry)
}

/// The account that most recently went by `login` in any event.
pub(crate) fn last_known_as(db: &Connection, login: &str) -> Sql<Option<AccountId>> {
    let sql = "SELECT account_id FROM events WHERE lower(?) IN (lower(login), lower(previous_login))
               ORDER BY at DESC LIMIT 1";
    Ok(all(db, sql, [login], |row| row.get(0))?.pop())
}

pub(crate) fn changes_since(db: &Connection, since: Millis) -> Sql<Changes> {
    let mut changes = Changes::default();
    let sql = "SELECT kind, count(*) FROM events WHERE at >= ? AND NOT repeat GROUP BY kind";
    for (kind, count) in all(db, sql, [since], |row| Ok((row.get(0)?, row.get::<_, u32>(1)?)))? {
        changes.add(kind, count.into());
    }
    Ok(changes)
}

/// A ghost left the lists when it became one, so removing it changes nothing here.
pub(crate) fn growth_since(db: &Connection, since: Millis) -> Sql<Sides<i64>> {
    let sql = "
        SELECT coalesce(sum((kind = 'followed-you') - (kind = 'unfollowed-you') - (was_follower IS 1)), 0),
               coalesce(sum((kind = 'you-followed') - (kind = 'you-unfollowed' AND a.ghost IS NOT 1) - (was_following IS 1)), 0)
        FROM events LEFT JOIN accounts a ON a.id = account_id WHERE at >= ? AND NOT repeat";
    db.prepare_cached(sql)?
        .query_row([since], |row| Ok(Sides { followers: row.get(0)?, following: row.get(1)? }))
}

pub(super) fn entry(row: &rusqlite::Row) -> Sql<HistoryEntry> {
    Ok(HistoryEntry {
        at: row.get(0)?,
        kind: row.get(1)?,
        id: row.get(2)?,
        login: row.get(3)?,
        name: row.get(4)?,
        organization: row.get(5)?,
        previous_login: row.get(6)?,
        since: row.get(7)?,
    })
}
