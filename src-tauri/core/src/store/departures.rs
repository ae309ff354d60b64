//! People who have left a list for a reason that is not known yet, and so are not in History yet.

use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::{Sql, all, ghosts, run, stories, to_json, value};
use crate::model::account::{AccountId, Side};
use crate::model::difference::Departure;
use crate::model::history::{HistoryEvent, Recorded};
use crate::system::clock::{Millis, is_plausible};

/// A departure as it is stored, and as a backup has it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PendingDeparture {
    id: AccountId,
    /// Whether it is from the followers, and not from those whom the user follows.
    was_follower: bool,
    found_at: Millis,
    if_alive: Option<HistoryEvent>,
    if_gone: Option<HistoryEvent>,
}

impl PendingDeparture {
    pub fn has_plausible_times(&self) -> bool {
        is_plausible(self.found_at)
            && self.if_alive.iter().chain(&self.if_gone).all(HistoryEvent::has_plausible_times)
    }
}

pub(crate) fn add(db: &Connection, id: AccountId, departure: &Departure, now: Millis) -> Sql<()> {
    let Departure { side, if_alive, if_gone } = departure.clone();
    let was_follower = side == Side::Followers;
    put(db, &PendingDeparture { id, was_follower, found_at: now, if_alive: Some(if_alive), if_gone })
}

pub(crate) fn put(db: &Connection, departure: &PendingDeparture) -> Sql<()> {
    let PendingDeparture { id, was_follower, found_at, if_alive, if_gone } = departure;
    let side = if *was_follower { Side::Followers } else { Side::Following };
    let json = |event: &Option<HistoryEvent>| event.as_ref().map(to_json).transpose();
    let sql =
        "REPLACE INTO departures (account_id, side, found_at, if_alive, if_gone) VALUES (?, ?, ?, ?, ?)";
    run(db, sql, (id, side.name(), found_at, json(if_alive)?, json(if_gone)?))?;
    stories::retell(db, *id)
}

pub(crate) fn pending(db: &Connection) -> Sql<Vec<PendingDeparture>> {
    all(db, "SELECT * FROM departures", [], |row| {
        let event = |column| {
            Sql::Ok(row.get::<_, Option<String>>(column)?.and_then(|it| serde_json::from_str(&it).ok()))
        };
        Ok(PendingDeparture {
            id: row.get("account_id")?,
            was_follower: row.get::<_, String>("side")? == Side::Followers.name(),
            found_at: row.get("found_at")?,
            if_alive: event("if_alive")?,
            if_gone: event("if_gone")?,
        })
    })
}

/// When a sync found the account missing from the list, if the reason is still unknown.
pub(crate) fn found_at(db: &Connection, id: AccountId, side: Side) -> Sql<Option<Millis>> {
    value(db, "SELECT found_at FROM departures WHERE account_id = ? AND side = ?", (id, side.name()))
        .optional()
}

/// The account is in the list again, so nobody can tell any more whether its follow ever ended.
/// It may still turn out to be a ghost.
pub(super) fn note_return(db: &Connection, id: AccountId, side: Side) -> Sql<()> {
    run(db, "UPDATE departures SET if_alive = NULL WHERE account_id = ? AND side = ?", (id, side.name()))?;
    stories::retell(db, id)
}

/// The accounts to ask about. Lost followers come first, since they are the news, and then the oldest.
pub(crate) fn accounts(db: &Connection) -> Sql<Vec<AccountId>> {
    let sql = "SELECT account_id FROM departures GROUP BY account_id
               ORDER BY max(side = ?) DESC, min(found_at), account_id";
    all(db, sql, [Side::Followers.name()], |row| row.get("account_id"))
}

pub(crate) fn count(db: &Connection) -> Sql<u32> {
    value(db, "SELECT count(DISTINCT account_id) FROM departures", [])
}

pub(crate) fn record_as_alive(db: &Connection, id: AccountId, recorded: &mut Recorded) -> Sql<()> {
    let endings = events(db, id, "if_alive", "true")?;
    if let Some(first) = endings.first() {
        // A ghost came back before it left.
        ghosts::set_verdict(db, id, ghosts::Verdict::Alive, first.at, recorded)?;
    }
    endings.into_iter().try_for_each(|event| stories::record_late(db, event, recorded))?;
    remove(db, id)
}

pub(crate) fn record_as_gone(db: &Connection, id: AccountId, recorded: &mut Recorded) -> Sql<()> {
    // An account goes once, however many lists it leaves.
    if let Some(first) = events(db, id, "if_gone", "true")?.into_iter().next() {
        stories::record_late(db, first, recorded)?;
    }
    remove(db, id)
}

/// Only once their events are recorded, which take their place in reports and so are not news again.
fn remove(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "DELETE FROM departures WHERE account_id = ?", [id])?;
    stories::retell(db, id)
}

/// The account's departures as unfollows, which is how they count until their reason is known. A ghost's
/// are left out, since it had left the counts already.
pub(super) fn as_events(db: &Connection, id: AccountId) -> Sql<Vec<HistoryEvent>> {
    events(db, id, "if_alive", "if_gone IS NOT NULL")
}

/// The events in one column of those of the account's departures that meet `condition`, oldest first.
fn events(db: &Connection, id: AccountId, column: &str, condition: &str) -> Sql<Vec<HistoryEvent>> {
    let sql = format!(
        "SELECT {column} FROM departures WHERE account_id = ? AND {column} IS NOT NULL AND {condition} ORDER BY found_at"
    );
    let events: Vec<String> = all(db, &sql, [id], |row| row.get(column))?;
    Ok(events.iter().filter_map(|event| serde_json::from_str(event).ok()).collect())
}
