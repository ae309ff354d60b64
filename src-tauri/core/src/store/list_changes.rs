//! The stored gains and losses of the two lists, which are kept in step with each account's story.

use rusqlite::Connection;

use super::{Sql, all, ghosts, known_moments, meta, run, value};
use crate::model::account::{AccountId, Side};
use crate::model::contact::Contact;
use crate::model::list_changes::{Arrival, ListChange, NO_NEWS, ShownEvent, carry_over, changes_in};
use crate::system::clock::Millis;

/// `story` includes the departures whose reason is still being checked.
pub(super) fn update(db: &Connection, id: AccountId, story: &[ShownEvent]) -> Sql<()> {
    let is_ghost = ghosts::is_ghost(db, id)?;
    for side in Side::BOTH {
        let list = (id, side == Side::Followers);
        let (mut changes, stored) = (changes_in(story, side, is_ghost), stored(db, list)?);
        if changes.is_empty() && stored.is_empty() {
            continue;
        }
        carry_over(&mut changes, stored.clone(), known_moments::own_syncs(db)?, next_arrival(db)?);
        if changes != stored {
            replace(db, list, &changes)?;
        }
    }
    Ok(())
}

fn stored(db: &Connection, list: (AccountId, bool)) -> Sql<Vec<ListChange>> {
    let sql = "SELECT * FROM list_changes WHERE account_id = ? AND in_followers = ? ORDER BY number";
    all(db, sql, list, |row| {
        Ok(ListChange {
            is_gain: row.get("is_gain")?,
            at: row.get("at")?,
            began: row.get("began")?,
            arrival: row.get("arrival")?,
            event_key: row.get("event_key")?,
        })
    })
}

fn replace(db: &Connection, (id, in_followers): (AccountId, bool), changes: &[ListChange]) -> Sql<()> {
    run(db, "DELETE FROM list_changes WHERE account_id = ? AND in_followers = ?", (id, in_followers))?;
    let sql =
        "INSERT INTO list_changes (account_id, in_followers, number, is_gain, at, began, arrival, event_key)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
    for (number, ListChange { is_gain, at, began, arrival, event_key }) in (0..).zip(changes) {
        run(db, sql, (id, in_followers, number, is_gain, at, began, arrival, event_key))?;
    }
    Ok(())
}

pub(crate) fn last_arrival(db: &Connection) -> Sql<Arrival> {
    Ok(value::<Option<Arrival>>(db, "SELECT max(arrival) FROM list_changes", [])?.unwrap_or(NO_NEWS))
}

/// It is at least GitHub's time in microseconds, so that a bookmark stays good when the database is rebuilt.
fn next_arrival(db: &Connection) -> Sql<Arrival> {
    Ok(last_arrival(db)?.saturating_add(1).max(meta::get::<Contact>(db)?.at.saturating_mul(1000)))
}

/// For changes that were brought back, and so are no news.
pub(crate) fn mark_no_news_after(db: &Connection, arrival: Arrival) -> Sql<()> {
    run(db, "UPDATE list_changes SET arrival = ? WHERE arrival > ?", (NO_NEWS, arrival))?;
    Ok(())
}

pub(super) fn count_no_later_than(db: &Connection, at: Millis) -> Sql<()> {
    run(db, "UPDATE list_changes SET at = ?1 WHERE at > ?1", [at])?;
    Ok(())
}
