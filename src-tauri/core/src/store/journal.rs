//! The local copy of the journal, and which Gist file holds each of its records.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::types::FromSqlError;
use rusqlite::{Connection, Params};
use serde::Deserialize;
use serde_json::Value;

use super::accounts::{self, SEARCH_COLUMNS};
use super::notes::{self, ReplacedNote};
use super::{Sql, all, contact, known_moments, run, stories, to_json, value};
use crate::model::account::{Account, AccountId};
use crate::model::history::HistoryKind;
use crate::model::journal::{Edit, EditedList, Journal, ListedAccount, moment_of_sync_key};
use crate::model::note::Note;
use crate::system::clock::Millis;

pub(crate) fn edit(db: &Connection, key: &str) -> Sql<Option<Edit>> {
    Ok(select(db, "key = ?", [key])?.edits.remove(key))
}

/// Records the user's edit even if it equals the stored value, which another device may have
/// changed since it was last read. `local` is the time by this device's clock.
pub(crate) fn set(db: &Connection, key: &str, value: Value, local: Millis) -> Sql<()> {
    let seen = edit(db, key)?;
    // A run of edits on this device counts as one, which replaces what the first of them did.
    let sql = "SELECT coalesce(unchecked_after, at) AS checked, coalesce(unshared_after, at) AS shared
               FROM edits WHERE key = ?";
    let replaced = all(db, sql, [key], |row| Ok((row.get("checked")?, row.get("shared")?)))?.pop();
    let (checked, shared): (Millis, Millis) = replaced.unwrap_or_default();
    save_edit(db, key, &Edit::after(seen.as_ref(), contact::date_for_an_edit(db, local)?, value), None)?;
    run(
        db,
        "UPDATE edits SET unchecked_after = ?, unshared_after = ? WHERE key = ?",
        (checked, shared, key),
    )?;
    Ok(())
}

/// Returns whether the list changed on this device.
pub(crate) fn set_listed(
    db: &Connection,
    list: EditedList,
    account: &Account,
    listed: bool,
    local: Millis,
) -> Sql<bool> {
    let key = list.key(account.id);
    let was_listed = edit(db, &key)?.is_some_and(|edit| !edit.value.is_null());
    set(db, &key, if listed { listed_value(account) } else { Value::Null }, local)?;
    Ok(was_listed != listed)
}

pub(crate) fn listed_value(account: &Account) -> Value {
    serde_json::json!(ListedAccount::of(account))
}

/// Where records come from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Source<'a> {
    /// A Gist file that this device wrote, so that nothing in it is new to the user.
    OwnFile(&'a str),
    /// Another device's Gist file.
    OtherFile(&'a str),
    /// A backup, a damaged database or the web app.
    OutsideTheGist,
}

/// The one way in for records. It never replaces a later edit, and doing it twice changes nothing.
pub(crate) fn merge_in(db: &Connection, theirs: &Journal, source: Source) -> Sql<()> {
    let file = match source {
        Source::OwnFile(name) | Source::OtherFile(name) => Some(name),
        Source::OutsideTheGist => None,
    };
    let ours = with_keys_of(db, theirs)?;
    let merged = ours.clone().merge(theirs.clone());
    // A record that some file holds already stays that file's, or two devices could each drop
    // their copy, trusting the other's.
    let claim = |table: &str, key: &str| {
        run(db, &format!("UPDATE {table} SET gist_file = ? WHERE key = ? AND gist_file IS NULL"), (file, key))
    };
    for (key, their_edit) in &theirs.edits {
        let our_edit = ours.edits.get(key);
        if our_edit == Some(their_edit) {
            claim("edits", key)?;
            run(db, "UPDATE edits SET unshared_after = NULL WHERE key = ? AND gist_file IS NOT NULL", [key])?;
            continue;
        }
        if let Some(our_edit) = our_edit.filter(|_| !matches!(source, Source::OwnFile(_))) {
            keep_losing_note(db, key, our_edit, their_edit)?;
        }
        if our_edit.is_none_or(|our_edit| their_edit.beats(our_edit)) {
            save_edit(db, key, their_edit, file)?;
        } else {
            let sql = "UPDATE edits SET unshared_after = max(unshared_after, ?) WHERE key = ?";
            run(db, sql, (their_edit.at, key))?;
        }
    }
    let mut accounts = BTreeSet::new();
    for (key, event) in &merged.events {
        if ours.events.get(key) != Some(event) {
            stories::save(db, key, event, file)?;
            accounts.insert(event.id);
        } else if theirs.events.get(key) == Some(event) {
            claim("events", key)?;
        }
    }
    accounts.into_iter().try_for_each(|id| stories::note_merged(db, id))?;
    accounts::store_noted_from_history(db)
}

/// Keeps the text that loses, if a note that this device has not shared meets one that the user cannot have
/// seen when writing it.
fn keep_losing_note(db: &Connection, key: &str, ours: &Edit, theirs: &Edit) -> Sql<()> {
    let Some(id) = Note::account_of_key(key) else { return Ok(()) };
    let seen_until: Option<Millis> = value(db, "SELECT unshared_after FROM edits WHERE key = ?", [key])?;
    if seen_until.is_none_or(|seen_until| theirs.at <= seen_until) {
        return Ok(());
    }
    let (winner, loser) = if theirs.beats(ours) { (theirs, ours) } else { (ours, theirs) };
    match Note::text_in(loser).filter(|text| Some(text) != Note::text_in(winner).as_ref()) {
        Some(text) => notes::keep_replaced(db, &ReplacedNote { id, text }),
        None => Ok(()),
    }
}

/// The stored records that have a key of `other`.
pub(crate) fn with_keys_of(db: &Connection, other: &Journal) -> Sql<Journal> {
    let keys: Vec<&String> = other.edits.keys().chain(other.events.keys()).collect();
    select(db, "key IN (SELECT value FROM json_each(?))", [to_json(&keys)?])
}

/// Every record, the private ones too.
pub(crate) fn whole(db: &Connection) -> Sql<Journal> {
    select(db, "true", [])
}

/// For each note that this device has not shared, the date of the latest edit that it is known to replace.
pub(crate) type UnsharedNotes = BTreeMap<AccountId, Millis>;

pub(crate) fn unshared_notes(db: &Connection) -> Sql<UnsharedNotes> {
    let sql = "SELECT key, unshared_after FROM edits WHERE unshared_after IS NOT NULL";
    let edits: Vec<(String, Millis)> =
        all(db, sql, [], |row| Ok((row.get("key")?, row.get("unshared_after")?)))?;
    Ok(edits.into_iter().filter_map(|(key, after)| Some((Note::account_of_key(&key)?, after))).collect())
}

/// Marks a note that has just come from outside the Gist as one that no Gist has had.
pub(crate) fn mark_unshared(db: &Connection, id: AccountId, after: Millis) -> Sql<()> {
    run(db, "UPDATE edits SET unshared_after = ? WHERE key = ?", (after, Note::key(id)))?;
    Ok(())
}

/// The records that no file holds, with those that `files` hold, less those that must not be shared.
pub(crate) fn owed_or_in(db: &Connection, files: &[String], shares_notes: bool) -> Sql<Journal> {
    let condition = "gist_file IS NULL OR gist_file IN (SELECT value FROM json_each(?))";
    let mut records = select(db, condition, [to_json(&files)?])?;
    records.events.retain(|_, event| !HistoryKind::PRIVATE.contains(&event.kind));
    records.edits.retain(|key, _| shares_notes || !key.starts_with(Note::KEY_START));
    Ok(records)
}

pub(crate) fn is_owed(db: &Connection, shares_notes: bool) -> Sql<bool> {
    let sql = "SELECT EXISTS (SELECT * FROM edits WHERE gist_file IS NULL AND (? OR key NOT GLOB ? || '*'))
               OR EXISTS (SELECT * FROM events WHERE gist_file IS NULL AND kind NOT IN (SELECT value FROM json_each(?)))";
    value(db, sql, (shares_notes, Note::KEY_START, to_json(&HistoryKind::PRIVATE)?))
}

/// The records that no file holds, the private ones too.
pub(crate) fn outside_the_gist(db: &Connection) -> Sql<Journal> {
    select(db, "gist_file IS NULL", [])
}

pub(crate) fn files_with_notes(db: &Connection) -> Sql<Vec<String>> {
    let sql = "SELECT DISTINCT gist_file FROM edits WHERE key GLOB ? || '*' AND gist_file IS NOT NULL";
    all(db, sql, [Note::KEY_START], |row| row.get("gist_file"))
}

/// Makes a file's records owed again, because it is gone or cannot be read.
pub(super) fn mark_owed(db: &Connection, file: &str) -> Sql<()> {
    run(db, "UPDATE edits SET gist_file = NULL WHERE gist_file = ?", [file])?;
    run(db, "UPDATE events SET gist_file = NULL, was_shared = 1 WHERE gist_file = ?", [file])?;
    Ok(())
}

fn select(db: &Connection, condition: &str, params: impl Params + Clone) -> Sql<Journal> {
    let edits =
        all(db, &format!("SELECT key, at, value FROM edits WHERE {condition}"), params.clone(), keyed_edit)?;
    let sql = format!("SELECT {} FROM events WHERE {condition}", stories::COLUMNS);
    let events = all(db, &sql, params, stories::keyed_event)?;
    Ok(Journal { edits: edits.into_iter().collect(), events: events.into_iter().collect() })
}

/// A value that is not JSON is damage, and must not pass for a removal.
pub(super) fn keyed_edit(row: &rusqlite::Row) -> Sql<(String, Edit)> {
    let value = serde_json::from_str(row.get_ref("value")?.as_str()?)
        .map_err(|error| FromSqlError::Other(error.into()))?;
    Ok((row.get("key")?, Edit { at: row.get("at")?, value }))
}

fn save_edit(db: &Connection, key: &str, edit: &Edit, file: Option<&str>) -> Sql<()> {
    run(
        db,
        "REPLACE INTO edits (key, at, value, gist_file) VALUES (?, ?, ?, ?)",
        (key, edit.at, edit.value.to_string(), file),
    )?;
    if let Some((list, id)) = EditedList::of_key(key) {
        apply_to_list(db, list, id, &edit.value)?;
    } else if let Some(id) = Note::account_of_key(key) {
        apply_note(db, id, &edit.value)?;
    } else if let Some(at) = moment_of_sync_key(key) {
        known_moments::add(db, at)?;
    }
    Ok(())
}

fn apply_note(db: &Connection, id: AccountId, value: &Value) -> Sql<()> {
    let Some(Note { text, account }) = Note::in_edit(value) else { return notes::show(db, id, None) };
    if let Some(account) = account {
        store_if_unknown(db, id, account)?;
    }
    notes::show(db, id, Some(&text))
}

pub(super) fn store_if_unknown(db: &Connection, id: AccountId, account: ListedAccount) -> Sql<()> {
    let sql = format!(
        "INSERT OR IGNORE INTO accounts (id, node_id, login, organization, search, sort_name)
         SELECT ?1, ?2, login, ?4, {SEARCH_COLUMNS} FROM (SELECT ?3 AS login, NULL AS name, NULL AS bio)"
    );
    run(db, &sql, (id, account.node_id, account.login, account.organization))?;
    Ok(())
}

fn apply_to_list(db: &Connection, list: EditedList, id: AccountId, value: &Value) -> Sql<()> {
    if let Ok(account) = ListedAccount::deserialize(value) {
        store_if_unknown(db, id, account)?;
    }
    let sql = match list {
        EditedList::Kept => "UPDATE accounts SET kept = ? WHERE id = ?",
        EditedList::Dismissed => "UPDATE accounts SET dismissed = ? WHERE id = ?",
    };
    run(db, sql, (!value.is_null(), id))?;
    Ok(())
}
