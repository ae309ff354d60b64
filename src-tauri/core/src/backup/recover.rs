//! Filling the database that takes a damaged one's place: from the newest daily backup, and then from whatever
//! the old file still gives. The next sync adds the Gist.

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::Backup;
use super::format::Contents;
use crate::gist::snapshot::{self, Unpacked};
use crate::model::contact::Contact;
use crate::model::journal::{Edit, Journal};
use crate::model::list_changes::NO_NEWS;
use crate::model::note::Note;
use crate::store::journal::{self, Source, UnsharedNotes};
use crate::store::salvage::Salvage;
use crate::store::{
    Rebuilding, Sql, daily_backups, departures, history_lines, known_moments, list_changes, lists, meta,
    notes,
};
use crate::system::clock::{is_plausible, iso_day};

/// What happened and what may be missing, until the user has been told.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct DamageNotice(pub Option<String>);

impl meta::Document for DamageNotice {
    const KEY: &str = "damage";
}

pub(crate) fn refill(db: &Connection, rebuilding: &Rebuilding) -> Sql<()> {
    let old = rebuilding.salvage;
    // A backup that is damaged too is passed over for the one before it.
    let backup = daily_backups::list(rebuilding.folder).iter().find_map(|path| Backup::open(path).ok());
    let backup = backup.as_ref().map(|backup| &backup.contents);

    meta::set(db, &meta::get::<Contact>(&old.db).unwrap_or_default())?;
    refill_lists(db, backup, old)?;
    let has_all_records = refill_journal(db, backup, old)?;
    let has_all_batches = old.copy_batches(db)?;
    old.copy_drafts(db)?;
    history_lines::mark_seen_after(db, 0)?;
    list_changes::mark_no_news_after(db, NO_NEWS)?;
    if old.is_well_formed("known_moments") {
        old.known_moments().into_iter().try_for_each(|at| known_moments::add(db, at))?;
    }
    // Nor is what the Gist brings back from before the old file's last sync.
    let old_syncs =
        known_moments::own_syncs(&old.db).unwrap_or_default().filter(|own| is_plausible(own.last));
    if let Some(own) = old_syncs {
        known_moments::begin_own_at(db, own.last)?;
    }

    let day = backup.map(|backup| iso_day(backup.written_at));
    let mut sentences = Vec::from_iter(meta::get::<DamageNotice>(&old.db).unwrap_or_default().0);
    sentences.push(match (has_all_records, day) {
        (true, _) => "The database was damaged, and has been rebuilt with all your keeps, notes and history.".to_owned(),
        (false, Some(day)) => format!(
            "The database was damaged, and has been rebuilt from the backup of {day} and what could still be read. \
             Keeps, notes and history from after that backup may be missing, unless your Gist has them."
        ),
        (false, None) => "The database was damaged, and has been rebuilt from what could still be read. There was no \
                          daily backup, so keeps, notes and history may be missing, unless your Gist has them."
            .to_owned(),
    });
    if !has_all_batches {
        sentences
            .push("If you were removing followers, check on GitHub that none is still blocked.".to_owned());
    }
    sentences
        .extend(rebuilding.set_aside_as.map(|path| format!("The damaged file is at {}.", path.display())));
    meta::set(db, &DamageNotice(Some(sentences.join(" "))))
}

/// The old file's lists are the newer ones. Unless they are known to be sound, though, the backup's are
/// better, since a garbled row would put a change that never happened into the history.
fn refill_lists(db: &Connection, backup: Option<&Contents>, old: &Salvage) -> Sql<()> {
    let from_backup = backup.and_then(Contents::snapshot);
    let prefers_old =
        old.is_defined_as_in(db, "accounts")? && (from_backup.is_none() || old.is_well_formed("accounts"));
    let from_old = prefers_old.then(|| snapshot::pack(&old.db).ok()).flatten().map(|(packed, _)| packed);
    for packed in from_old.iter().chain(&from_backup) {
        if snapshot::unpack(db, packed)? == Unpacked::Restored {
            break;
        }
    }
    if old.is_well_formed("follower_counts") {
        lists::add_follower_counts(db, &old.follower_counts())?;
    }
    let pending = old.departures().or_else(|| backup.map(|backup| backup.departures.clone()));
    pending.iter().flatten().try_for_each(|departure| departures::put(db, departure))
}

/// Returns whether the old file gave every record that it had.
fn refill_journal(db: &Connection, backup: Option<&Contents>, old: &Salvage) -> Sql<bool> {
    let mut records = backup.map(|backup| backup.journal.clone()).unwrap_or_default();
    let (edits, events) = (old.edits(), old.events());
    // What the backup says of a note counts only if the old file has nothing to say of it.
    let mut unshared: UnsharedNotes = backup.map(|backup| backup.unshared_notes.clone()).unwrap_or_default();
    unshared.retain(|id, _| !edits.rows.edits.contains_key(&Note::key(*id)));
    unshared.extend(old.unshared_notes());
    if !edits.is_whole {
        let backed_up_at = backup.map_or(0, |backup| backup.written_at);
        for (key, value) in old.decisions_in_lists() {
            let backed_up = records.edits.get(&key);
            if !edits.rows.edits.contains_key(&key)
                && !backed_up.is_some_and(|edit| edit.has_effect_of(&value))
            {
                unshared
                    .extend(Note::account_of_key(&key).map(|id| (id, backed_up.map_or(0, |edit| edit.at))));
                records.edits.insert(key, Edit::after(backed_up, backed_up_at, value));
            }
        }
    }
    add_later_records(&mut records, edits.rows.merge(events.rows));
    journal::merge_in(db, &records, Source::OutsideTheGist)?;
    unshared.into_iter().try_for_each(|(id, after)| journal::mark_unshared(db, id, after))?;

    let replaced = old.replaced_notes();
    let backed_up = backup.filter(|_| !replaced.is_whole).map_or(&[][..], |backup| &backup.replaced_notes);
    backed_up.iter().chain(&replaced.rows).try_for_each(|note| notes::keep_replaced(db, note))?;
    Ok(edits.is_whole && events.is_whole)
}

/// Where both have one record and differ about it, the old file's copy is the damaged one.
fn add_later_records(backed_up: &mut Journal, salvaged: Journal) {
    for (key, edit) in salvaged.edits {
        if backed_up.edits.get(&key).is_none_or(|earlier| edit.at > earlier.at) {
            backed_up.edits.insert(key, edit);
        }
    }
    for (key, event) in salvaged.events {
        backed_up.events.entry(key).or_insert(event);
    }
}
