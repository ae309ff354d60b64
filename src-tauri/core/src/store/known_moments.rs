//! The moments at which the lists were known, by GitHub's clock. A report's period starts at one of them.

use rusqlite::Connection;
use serde_json::Value;

use super::journal::{self, Source};
use super::{Sql, list_changes, meta, run, value};
use crate::model::contact::Contact;
use crate::model::journal::{Edit, Journal, sync_key};
use crate::model::list_changes::OwnSyncs;
use crate::model::sync_state::SyncState;
use crate::system::clock::Millis;

impl meta::Document for Option<OwnSyncs> {
    const KEY: &str = "own-syncs";
}

pub(crate) fn own_syncs(db: &Connection) -> Sql<Option<OwnSyncs>> {
    meta::get(db)
}

/// Notes that a sync here has just stored the lists.
pub(crate) fn add_own(db: &Connection, now: Millis) -> Sql<()> {
    let own = own_syncs(db)?.unwrap_or(OwnSyncs { first: now, last: now });
    set_own(db, OwnSyncs { last: now.max(own.last), ..own })
}

/// Moves that moment to the end of the sync, so that it also covers the ghosts which were found afterwards.
/// Returns the moment.
pub(crate) fn end_own(db: &Connection, now: Millis) -> Sql<Millis> {
    let OwnSyncs { first, last } = own_syncs(db)?.unwrap_or(OwnSyncs { first: now, last: now });
    let now = now.max(last);
    run(db, "DELETE FROM known_moments WHERE at = ?", [last])?;
    // GitHub's clock can be a few seconds ahead of our idea of it.
    list_changes::count_no_later_than(db, now)?;
    set_own(db, OwnSyncs { first: if first == last { now } else { first }, last: now })?;
    Ok(now)
}

/// Takes lists that this device did not read, such as a snapshot's, for its own as of `at`. Nothing from
/// before then is news.
pub(crate) fn begin_own_at(db: &Connection, at: Millis) -> Sql<()> {
    set_own(db, OwnSyncs { first: at, last: at })
}

/// For a database that was synced by a release which did not keep these moments.
pub(super) fn begin_own_at_last_sync(db: &Connection) -> Sql<()> {
    let state = meta::get::<SyncState>(db)?.shifted(meta::get::<Contact>(db)?.clock_error);
    let Some(last) = state.last_sync.filter(|_| matches!(own_syncs(db), Ok(None))) else { return Ok(()) };
    let (first, last_count) = (first(db)?.unwrap_or(last), latest_until(db, Millis::MAX)?.unwrap_or(last));
    set_own(db, OwnSyncs { first: first.min(last), last: last.max(last_count) })
}

fn set_own(db: &Connection, own: OwnSyncs) -> Sql<()> {
    run(db, "INSERT OR IGNORE INTO known_moments (at) VALUES (?)", [own.last])?;
    meta::set(db, &Some(own))
}

/// Puts one of this device's moments into the journal, for other devices and for backups.
pub(crate) fn share(db: &Connection, at: Millis) -> Sql<()> {
    let edits = [(sync_key(at), Edit { at, value: Value::Bool(true) })].into();
    journal::merge_in(db, &Journal { edits, ..Journal::default() }, Source::OutsideTheGist)
}

/// Adds a moment that was recorded elsewhere. If this device has synced since, it has already dated the
/// departures by its own syncs, so that the count at that moment could not be told.
pub(crate) fn add(db: &Connection, at: Millis) -> Sql<()> {
    if !own_syncs(db)?.is_some_and(|own| own.covers(at)) {
        run(db, "INSERT OR IGNORE INTO known_moments (at) VALUES (?)", [at])?;
    }
    Ok(())
}

pub(super) fn first(db: &Connection) -> Sql<Option<Millis>> {
    value(db, "SELECT min(at) FROM known_moments", [])
}

pub(super) fn latest_until(db: &Connection, at: Millis) -> Sql<Option<Millis>> {
    value(db, "SELECT max(at) FROM known_moments WHERE at <= ?", [at])
}
