//! Reading what can still be read from a damaged database. Nothing here fails because of that file: each
//! read gives the rows that it could reach, and says whether those are all.

use std::io::{Read, Write};
use std::path::Path;

use rusqlite::types::Value as SqlValue;
use rusqlite::{Connection, Row, params_from_iter};
use serde_json::json;
use tempfile::TempDir;

use super::departures::{self, PendingDeparture};
use super::journal::{self, UnsharedNotes};
use super::notes::{self, ReplacedNote};
use super::{Sql, accounts, all, batches, damage, run, stories, value};
use crate::model::account::AccountId;
use crate::model::journal::{EditedList, Journal, ListedAccount};
use crate::model::note::Note;
use crate::system::clock::{Millis, is_plausible};

/// The length of the header that starts every SQLite file.
const HEADER_BYTES: usize = 100;

/// A damaged database, opened for reading.
pub(crate) struct Salvage {
    pub db: Connection,
    /// Holds the copy that `db` has open, if the file's own header was unreadable.
    _copy: Option<TempDir>,
}

/// Some of a table's rows.
pub(crate) struct Found<T> {
    pub rows: T,
    /// Whether they are known to be all of them.
    pub is_whole: bool,
}

impl Salvage {
    /// `sound` is a database of this release, whose header stands in for a damaged one. If not even that
    /// helps, every read finds nothing.
    pub(super) fn open(damaged: &Path, sound: &Path) -> Sql<Self> {
        let with_sound_header = || {
            let folder = TempDir::new_in(damaged.parent()?).ok()?;
            let path = folder.path().join("copy");
            std::fs::copy(damaged, &path).ok()?;
            replace_header(&path, sound).ok()?;
            Some(Self { db: open_leniently(&path)?, _copy: Some(folder) })
        };
        match open_leniently(damaged).map(|db| Self { db, _copy: None }).or_else(with_sound_header) {
            Some(salvage) => Ok(salvage),
            None => Ok(Self { db: Connection::open_in_memory()?, _copy: None }),
        }
    }

    /// Whether SQLite finds the table and its indexes in order, and in agreement with each other.
    pub fn is_well_formed(&self, table: &str) -> bool {
        damage::is_well_formed(&self.db, table).unwrap_or(false)
    }

    /// Whether the table is defined as it is in `new`. If not, its values may come from the wrong columns.
    pub fn is_defined_as_in(&self, new: &Connection, table: &str) -> Sql<bool> {
        let own = damage::definitions(&self.db).unwrap_or_default().remove(table);
        Ok(own == damage::definitions(new)?.remove(table))
    }

    pub fn edits(&self) -> Found<Journal> {
        let read = |row: &Row| Ok(Some(journal::keyed_edit(row)?).filter(|(_, edit)| is_plausible(edit.at)));
        let Found { rows, is_whole } = self.scan("edits", "key", read);
        Found { rows: Journal { edits: rows.into_iter().collect(), ..Journal::default() }, is_whole }
    }

    pub fn events(&self) -> Found<Journal> {
        let read = |row: &Row| {
            let (key, event) = stories::keyed_event(row)?;
            let has_its_key = key.starts_with(&format!("{}:{}:", event.kind.name(), event.id));
            Ok((has_its_key && event.has_plausible_times()).then_some((key, event)))
        };
        let Found { rows, is_whole } = self.scan("events", "rowid", read);
        Found { rows: Journal { events: rows.into_iter().collect(), ..Journal::default() }, is_whole }
    }

    /// The keeps, dismissals and notes as the lists showed them, each under its key in the journal. These
    /// second copies have no dates.
    pub fn decisions_in_lists(&self) -> Vec<(String, serde_json::Value)> {
        let listed = self.scan("accounts", "id", |row| {
            let mut decisions = Vec::new();
            for (list, column) in [(EditedList::Kept, "kept"), (EditedList::Dismissed, "dismissed")] {
                if row.get(column)? {
                    let account = accounts::account(row)?;
                    decisions.push((list.key(account.id), journal::listed_value(&account)));
                }
            }
            Ok(Some(decisions))
        });
        let noted = self.scan("notes", "rowid", |row| {
            let id = row.get("account_id")?;
            Ok(Some((Note::key(id), json!(Note { text: row.get("note")?, account: self.account(id) }))))
        });
        listed.rows.into_iter().flatten().chain(noted.rows).collect()
    }

    pub fn unshared_notes(&self) -> UnsharedNotes {
        journal::unshared_notes(&self.db).unwrap_or_default()
    }

    pub fn replaced_notes(&self) -> Found<Vec<ReplacedNote>> {
        self.scan("replaced_notes", "rowid", |row| notes::replaced_note(row).map(Some))
    }

    pub fn departures(&self) -> Option<Vec<PendingDeparture>> {
        departures::pending(&self.db).ok().filter(|_| self.is_well_formed("departures"))
    }

    pub fn follower_counts(&self) -> Vec<(Millis, u64)> {
        let read = |row: &Row| Ok(Some((row.get("at")?, row.get::<_, u32>("followers")?.into())));
        self.scan("follower_counts", "at", read).rows
    }

    pub fn known_moments(&self) -> Vec<Millis> {
        self.scan("known_moments", "at", |row| Ok(Some(row.get("at")?).filter(|at| is_plausible(*at)))).rows
    }

    /// Copies the notes that were being typed into `new`.
    pub fn copy_drafts(&self, new: &Connection) -> Sql<()> {
        let read = |row: &Row| {
            Ok(Some((row.get("account_id")?, row.get("text")?, row.get("replacing")?, row.get("typed_at")?)))
        };
        let drafts: Vec<(AccountId, Option<String>, Option<String>, Millis)> =
            self.scan("note_drafts", "rowid", read).rows;
        drafts.into_iter().try_for_each(|(id, text, replacing, typed_at)| {
            notes::save_draft(new, id, text.as_deref(), replacing.as_deref(), typed_at)
        })
    }

    /// Copies the batches into `new`, with their writes in doubt and the unblocks that they owe. Returns
    /// whether all of them could be read.
    pub fn copy_batches(&self, new: &Connection) -> Sql<bool> {
        let mut is_whole = self.copy_table(new, "batches")? & self.copy_table(new, "batch_items")?;
        // Without these, the hour's limit on writes starts afresh.
        self.copy_table(new, "writes")?;
        let sql =
            "SELECT DISTINCT account_id FROM batch_items WHERE account_id NOT IN (SELECT id FROM accounts)";
        for id in all(new, sql, [], |row| row.get("account_id"))? {
            let from_history = stories::Events::load(new, id)?.last_login().map(ListedAccount::by_login);
            if let Some(account) = self.account(id).or(from_history) {
                journal::store_if_unknown(new, id, account)?;
            }
        }
        is_whole &=
            run(new, "DELETE FROM batch_items WHERE account_id NOT IN (SELECT id FROM accounts)", [])? == 0;
        for id in all(new, "SELECT id FROM batches", [], |row| row.get("id"))? {
            let has_items = batches::items(new, id, None, 0, usize::MAX).is_ok_and(|items| items.total > 0);
            if !has_items || batches::get(new, id).and(batches::waiting(new, id, usize::MAX)).is_err() {
                run(new, "DELETE FROM batches WHERE id = ?", [id])?;
                is_whole &= !has_items;
            }
        }
        let read =
            |row: &Row| Ok(Some((row.get::<_, String>("key")?, row.get::<_, Option<i64>>("batch_id")?)));
        for (key, batch) in self.scan("events", "rowid", read).rows {
            let sql = "UPDATE events SET batch_id = ?1 WHERE key = ?2 AND ?1 IN (SELECT id FROM batches)";
            run(new, sql, (batch, key))?;
        }
        Ok(is_whole)
    }

    fn account(&self, id: AccountId) -> Option<ListedAccount> {
        accounts::by_ids(&self.db, &[id]).ok()?.first().map(ListedAccount::of)
    }

    /// Returns whether every row was copied. One that breaks a rule of the new table is left out.
    fn copy_table(&self, new: &Connection, table: &str) -> Sql<bool> {
        let columns: Vec<String> =
            all(new, "SELECT name FROM pragma_table_info(?)", [table], |row| row.get("name"))?;
        let read =
            |row: &Row| columns.iter().map(|name| row.get(name.as_str())).collect::<Sql<_>>().map(Some);
        let Found::<Vec<Vec<SqlValue>>> { rows, is_whole } = self.scan(table, "rowid", read);
        let sql = format!(
            "INSERT INTO {table} ({}) VALUES ({})",
            columns.join(", "),
            vec!["?"; columns.len()].join(", ")
        );
        let refused = rows.iter().filter(|row| run(new, &sql, params_from_iter(*row)).is_err()).count();
        Ok(is_whole && refused == 0)
    }

    /// Reads a table from its start until damage stops that, and then from its end. `read` gives `None`
    /// for a row that makes no sense.
    fn scan<T>(&self, table: &str, order: &str, read: impl Fn(&Row) -> Sql<Option<T>>) -> Found<Vec<T>> {
        let mut all_make_sense = true;
        let mut read_until_damage = |direction: &str| {
            let mut found = Vec::new();
            let mut read_all = || -> Sql<()> {
                let sql = format!("SELECT * FROM {table} NOT INDEXED ORDER BY {order} {direction}");
                let mut statement = self.db.prepare(&sql)?;
                let mut rows = statement.query([])?;
                while let Some(row) = rows.next()? {
                    let row = read(row).ok().flatten();
                    all_make_sense &= row.is_some();
                    found.extend(row);
                }
                Ok(())
            };
            let has_reached_the_end = read_all().is_ok();
            (found, has_reached_the_end)
        };
        let (mut rows, has_reached_the_end) = read_until_damage("ASC");
        if !has_reached_the_end {
            rows.extend(read_until_damage("DESC").0.into_iter().rev());
        }
        let is_confirmed = || self.is_well_formed(table) || self.has_index_of_length(table, rows.len());
        Found { is_whole: all_make_sense && has_reached_the_end && is_confirmed(), rows }
    }

    /// A damaged page can hide rows without an error, so only a second count shows that none is missing.
    fn has_index_of_length(&self, table: &str, length: usize) -> bool {
        let sql = "SELECT name FROM pragma_index_list(?) WHERE origin = 'c' AND NOT partial";
        let indexes: Vec<String> = all(&self.db, sql, [table], |row| row.get("name")).unwrap_or_default();
        indexes.iter().any(|index| {
            let sql = format!("SELECT count(1) FROM {table} INDEXED BY \"{}\"", index.replace('"', ""));
            value::<i64>(&self.db, &sql, []).is_ok_and(|count| count == length as i64)
        })
    }
}

fn open_leniently(path: &Path) -> Option<Connection> {
    let db = Connection::open(path).ok()?;
    // The first makes SQLite put up with a file that was cut short, and with faults in its schema.
    db.execute_batch("PRAGMA writable_schema = ON; PRAGMA query_only = ON; PRAGMA cell_size_check = ON")
        .ok()?;
    db.prepare("SELECT * FROM edits").ok()?;
    Some(db)
}

fn replace_header(path: &Path, sound: &Path) -> std::io::Result<()> {
    let mut header = [0; HEADER_BYTES];
    std::fs::File::open(sound)?.read_exact(&mut header)?;
    // These bytes count the pages. With 0 there, SQLite goes by the length of the file.
    header[28..32].fill(0);
    let mut file = std::fs::File::options().write(true).open(path)?;
    file.write_all(&header)
}
