//! Merging a backup into a database that is in use.

use rusqlite::Connection;

use super::{Backup, gap};
use crate::gist::snapshot::{self, Unpacked};
use crate::model::note::Note;
use crate::model::restore::RestoreReport;
use crate::model::sync_state::SyncState;
use crate::store::journal::{self, Source};
use crate::store::{Sql, departures, history_lines, known_backups, list_changes, meta, notes};

/// It replaces nothing newer, and changes nothing the second time.
pub(crate) fn merge(db: &Connection, backup: &Backup) -> Sql<RestoreReport> {
    let contents = &backup.contents;
    let mut records = contents.journal.clone();
    let ours = journal::with_keys_of(db, &records)?;
    // Whatever differs from a backup that this database knows has changed since. The dates cannot say so if
    // the backup was made on a wrong clock, before GitHub had corrected them.
    let is_known = known_backups::has(db, backup.checksum())?;
    records.edits.retain(|key, _| !is_known || !ours.edits.contains_key(key));

    let (last_old_event, last_old_change) = (history_lines::mark(db)?, list_changes::last_arrival(db)?);
    journal::merge_in(db, &records, Source::OutsideTheGist)?;
    history_lines::mark_seen_after(db, last_old_event)?;
    let merged = journal::with_keys_of(db, &contents.journal)?;
    let mut report = RestoreReport::comparing(&contents.journal, &ours, &merged);
    report.written_at = contents.written_at;
    report.added.events = history_lines::count_after(db, last_old_event)?;

    for (id, after) in &contents.unshared_notes {
        let key = Note::key(*id);
        if merged.edits.get(&key) != ours.edits.get(&key) {
            journal::mark_unshared(db, *id, *after)?;
        }
    }
    if !is_known {
        contents.replaced_notes.iter().try_for_each(|note| notes::keep_replaced(db, note))?;
    }
    if let Some(packed) = contents.snapshot() {
        if meta::get::<SyncState>(db)?.last_sync.is_none() {
            report.lists = snapshot::unpack(db, &packed)? == Unpacked::Restored;
        } else {
            report.fills_gap = gap::fill(db, &packed)?;
        }
        if report.lists || report.fills_gap {
            contents.departures.iter().try_for_each(|departure| departures::put(db, departure))?;
        }
    }
    list_changes::mark_no_news_after(db, last_old_change)?;
    known_backups::add(db, backup.checksum())?;
    Ok(report)
}
