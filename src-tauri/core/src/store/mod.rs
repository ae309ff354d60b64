//! What is kept on this device: `device.json`, and each account's database and daily backups. This file has
//! the open database, `connection` opens it, and the others hold its SQL, by subject.
//! Nothing here talks to GitHub.
//!
//! `schema.sql`, beside this file, shows the tables as they are after every migration.

pub(crate) mod accounts;
pub(crate) mod amendments;
pub(crate) mod baseline;
pub(crate) mod batch_writes;
pub(crate) mod batches;
pub(crate) mod blocks;
mod columns;
pub(crate) mod commit;
mod connection;
pub(crate) mod contact;
pub(crate) mod daily_backups;
mod damage;
pub(crate) mod departures;
pub(crate) mod device;
mod filter;
pub(crate) mod ghosts;
pub(crate) mod gist_files;
pub(crate) mod history;
pub(crate) mod history_lines;
pub(crate) mod journal;
pub(crate) mod known_backups;
pub(crate) mod known_moments;
pub(crate) mod list_changes;
pub(crate) mod lists;
pub(crate) mod meta;
pub(crate) mod notes;
pub(crate) mod period_report;
pub(crate) mod profiles;
pub(crate) mod rest_pages;
pub(crate) mod salvage;
#[cfg(test)]
mod schema;
pub(crate) mod snapshot;
pub(crate) mod staging;
pub(crate) mod stars;
pub(crate) mod stories;
mod ties;
pub(crate) mod walked;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use rusqlite::{Connection, Params, TransactionBehavior};
use tokio::sync::watch;

use self::connection::{connect, connect_read_only, is_damaged, open_writer};
use self::salvage::Salvage;
use crate::model::sync_state::SyncState;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::files;
use crate::system::threads::{locked, run_slow};

pub(crate) type Sql<T> = rusqlite::Result<T>;

const FILE_NAME: &str = "network.db";

/// SQLite's page cache, in its own unit of negative kilobytes.
const USUAL_CACHE: i64 = -4_000;
/// Holds the accounts of 150,000 connections, so that a search as you type reads them only once.
const CACHE_FOR_SCANS: i64 = -48_000;

const ORDINARY_WRITE: Duration = Duration::from_secs(2);
/// Longer than another process can take to commit the largest sync.
const LONGEST_WRITE: Duration = Duration::from_secs(120);

/// Fills the empty database that is about to take a damaged one's place.
pub(crate) type Refill = fn(&Connection, &Rebuilding) -> Sql<()>;

/// What a [`Refill`] has to work with.
pub(crate) struct Rebuilding<'a> {
    /// The account's.
    pub folder: &'a Path,
    pub salvage: &'a Salvage,
    /// Where the damaged file will be, unless it is empty.
    pub set_aside_as: Option<&'a Path>,
}

/// An account's open database. Work that meets damage has the database rebuilt. A read is then made again,
/// and a write fails, since the rows that it was about may be gone.
pub(crate) struct Store {
    path: PathBuf,
    /// Of the file that the connections have open.
    identity: Mutex<Option<u64>>,
    writer: Mutex<Connection>,
    /// Separate, so that the window reads on while a sync commits.
    reader: Mutex<Connection>,
    refill: Refill,
    rebuilt: watch::Sender<()>,
    /// The disk was too full to open the database for writing. Each write tries that again.
    is_read_only: Mutex<bool>,
    is_closed: AtomicBool,
}

impl Store {
    pub fn open(folder: &Path, refill: Refill) -> Result<Self> {
        files::create_private_dir(folder)?;
        let closed = || Connection::open_in_memory().map(Mutex::new);
        let store = Self {
            path: folder.join(FILE_NAME),
            identity: Mutex::default(),
            writer: closed()?,
            reader: closed()?,
            refill,
            rebuilt: watch::Sender::new(()),
            is_read_only: Mutex::default(),
            is_closed: AtomicBool::new(false),
        };
        let opened = store.open_connections(false, &mut locked(&store.is_read_only));
        if !*locked(&store.is_read_only) {
            opened?;
        }
        Ok(store)
    }

    /// If the database cannot be opened for writing, this fails, and opens it for reading if it can.
    fn open_connections(&self, thoroughly: bool, is_read_only: &mut bool) -> Result<()> {
        let (mut writer, mut reader) = (locked(&self.writer), locked(&self.reader));
        // Within a process, all connections to a file have the access of the first.
        (*writer, *reader) = (Connection::open_in_memory()?, Connection::open_in_memory()?);
        let opened = open_writer(&self.path, thoroughly, self.refill);
        *locked(&self.identity) = files::identity(&self.path).ok();
        match opened {
            Ok(opened) => {
                (*writer, *reader) = (opened, connect(&self.path)?);
                *is_read_only = false;
                Ok(())
            }
            Err(error) => {
                if let Some(opened) = connect_read_only(&self.path) {
                    *reader = opened;
                    *is_read_only = true;
                }
                Err(error)
            }
        }
    }

    /// Shortens the wait for a process that is in the middle of a write, and may be suspended there. An
    /// ordinary write is always waited for.
    pub fn wait_no_longer_than(&self, timeout: Duration) -> Result<()> {
        Ok(locked(&self.writer).busy_timeout(timeout.clamp(ORDINARY_WRITE, LONGEST_WRITE))?)
    }

    /// Fails if the database in `folder` could not be deleted now.
    pub fn require_unused(folder: &Path) -> Result<()> {
        files::require_unused(&folder.join(FILE_NAME))
    }

    /// Whether another process has deleted the database or set it aside.
    pub fn was_replaced(&self) -> bool {
        let opened = *locked(&self.identity);
        match files::identity(&self.path) {
            Ok(identity) => opened.is_some_and(|opened| opened != identity),
            Err(error) => error.kind() == std::io::ErrorKind::NotFound,
        }
    }

    /// Runs `work` on one consistent view of the data.
    pub fn read<T>(&self, mut work: impl FnMut(&Connection) -> Sql<T>) -> Result<T> {
        self.again_after_damage(|| work(&*locked(&self.reader).transaction()?))
    }

    /// As `read`, for work that would keep other readers waiting.
    pub fn read_on_own_connection<T>(&self, mut work: impl FnMut(&Connection) -> Sql<T>) -> Result<T> {
        if *locked(&self.is_read_only) || self.is_closed.load(SeqCst) {
            return self.read(work);
        }
        self.again_after_damage(|| work(&*connect(&self.path)?.transaction()?))
    }

    /// Runs `work` in one transaction.
    pub fn write<T>(&self, work: impl FnOnce(&Connection) -> Sql<T>) -> Result<T> {
        self.with_writer(|writer| commit_after(writer, work))
    }

    /// As `write`, and returns only once the disk has it. After a power cut, any other write may turn
    /// out not to have been made.
    pub fn write_durably<T>(&self, work: impl FnOnce(&Connection) -> Sql<T>) -> Result<T> {
        self.with_writer(|writer| {
            writer.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
            let result = commit_after(writer, work);
            writer.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA fullfsync = OFF")?;
            result
        })
    }

    /// Runs `work` in a transaction that is then rolled back, to show what it would do.
    pub fn try_out<T>(&self, work: impl FnOnce(&Connection) -> Sql<T>) -> Result<T> {
        self.with_writer(|writer| work(&*writer.transaction_with_behavior(TransactionBehavior::Immediate)?))
    }

    fn with_writer<T>(&self, work: impl FnOnce(&mut Connection) -> Sql<T>) -> Result<T> {
        if let is_read_only @ true = &mut *locked(&self.is_read_only) {
            run_slow(|| self.open_connections(false, is_read_only))?;
        }
        self.unless_damaged(|| work(&mut locked(&self.writer)))?.ok_or_else(interrupted_by_damage)
    }

    /// A number that moves when another process commits. `None` while this one is writing.
    pub fn outside_changes(&self) -> Option<i64> {
        self.writer.try_lock().ok()?.pragma_query_value(None, "data_version", |row| row.get(0)).ok()
    }

    /// Gives back the memory that searching and filtering have filled.
    pub fn shrink_cache(&self) {
        if let Ok(reader) = self.reader.try_lock()
            && let Err(error) = reader.pragma_update(None, "cache_size", USUAL_CACHE)
        {
            tracing::warn!(%error, "the cache was not shrunk");
        }
    }

    /// Reads the whole database, and rebuilds it if it is damaged. Returns whether it did, or found that
    /// another process had.
    pub fn rebuild_if_damaged(&self) -> Result<bool> {
        run_slow(|| {
            let is_damaged = || match connect(&self.path).and_then(|db| is_damaged(&db)) {
                Err(error) if damage::may_be_damage(&error) => Ok(true),
                checked => checked,
            };
            // A folder that has gone was removed on purpose, and nothing must bring it back.
            let has_folder = self.path.parent().is_some_and(Path::exists);
            if self.is_closed.load(SeqCst) || !has_folder || !(self.was_replaced() || is_damaged()?) {
                return Ok(false);
            }
            self.open_connections(true, &mut locked(&self.is_read_only))?;
            self.rebuilt.send_replace(());
            Ok(true)
        })
    }

    /// Changes whenever a rebuilt database has taken this one's place.
    pub fn rebuilds(&self) -> watch::Receiver<()> {
        self.rebuilt.subscribe()
    }

    /// Lets go of the files, so that they can be moved or removed. Later calls find no tables.
    pub fn close(&self) -> Result<()> {
        self.is_closed.store(true, SeqCst);
        *locked(&self.is_read_only) = false;
        *locked(&self.writer) = Connection::open_in_memory()?;
        *locked(&self.reader) = Connection::open_in_memory()?;
        Ok(())
    }

    fn again_after_damage<T>(&self, mut read: impl FnMut() -> Sql<T>) -> Result<T> {
        if let Some(result) = self.unless_damaged(&mut read)? {
            return Ok(result);
        }
        // The caller may have made sure that there were lists, and would take none for empty ones.
        if meta::get::<SyncState>(&locked(&self.reader))?.has_no_lists() {
            return Err(interrupted_by_damage());
        }
        Ok(run_slow(read)?)
    }

    /// `None` if `work` met damage, and the database has been rebuilt.
    fn unless_damaged<T>(&self, work: impl FnOnce() -> Sql<T>) -> Result<Option<T>> {
        let rebuilds = self.rebuilds();
        // Another thread may have met the same damage a moment earlier.
        let is_rebuilt =
            || Result::<_>::Ok(self.rebuild_if_damaged()? || rebuilds.has_changed().unwrap_or(false));
        match run_slow(work) {
            Err(error) if damage::may_be_damage(&error) && is_rebuilt()? => Ok(None),
            result => Ok(Some(result?)),
        }
    }
}

pub(crate) fn interrupted_by_damage() -> Error {
    Error::new(ErrorKind::Data, "The database was damaged, and has just been rebuilt.", "Try again.")
}

fn commit_after<T>(writer: &mut Connection, work: impl FnOnce(&Connection) -> Sql<T>) -> Sql<T> {
    let transaction = writer.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let result = work(&transaction)?;
    transaction.commit().map(|()| result)
}

fn all<T>(
    db: &Connection,
    sql: &str,
    params: impl Params,
    read: impl FnMut(&rusqlite::Row) -> Sql<T>,
) -> Sql<Vec<T>> {
    db.prepare_cached(sql)?.query_map(params, read)?.collect()
}

fn value<T: rusqlite::types::FromSql>(db: &Connection, sql: &str, params: impl Params) -> Sql<T> {
    db.prepare_cached(sql)?.query_row(params, |row| row.get(0))
}

fn run(db: &Connection, sql: &str, params: impl Params) -> Sql<usize> {
    db.prepare_cached(sql)?.execute(params)
}

/// A value for a JSON column, or for `json_each(?)`.
fn to_json(value: &impl serde::Serialize) -> Sql<String> {
    serde_json::to_string(value).map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
}
