//! What is kept on this device: `device.json`, and each account's SQLite database. This file has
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
pub(crate) mod departures;
pub(crate) mod device;
mod filter;
pub(crate) mod ghosts;
pub(crate) mod gist_files;
pub(crate) mod history;
pub(crate) mod history_lines;
pub(crate) mod journal;
pub(crate) mod lists;
pub(crate) mod meta;
mod notes;
pub(crate) mod profiles;
pub(crate) mod rest_pages;
#[cfg(test)]
mod schema;
pub(crate) mod snapshot;
pub(crate) mod staging;
pub(crate) mod stars;
pub(crate) mod stories;
pub(crate) mod walked;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rusqlite::{Connection, Params, TransactionBehavior};

use self::connection::{check, connect, connect_read_only, is_damage, open_writer};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::files;
use crate::system::threads::{locked, run_slow};

pub(crate) type Sql<T> = rusqlite::Result<T>;

const FILE_NAME: &str = "network.db";

/// SQLite's page cache, in its own unit of negative kilobytes.
const USUAL_CACHE: i64 = -4_000;
/// Holds the accounts of 150,000 connections, so that a search as you type reads them only once.
const CACHE_FOR_SCANS: i64 = -48_000;

pub(crate) struct Store {
    path: PathBuf,
    /// Of the file that the connections have open.
    identity: Mutex<Option<u64>>,
    writer: Mutex<Connection>,
    /// Separate, so that the window reads on while a sync commits.
    reader: Mutex<Connection>,
    set_aside: Mutex<Option<PathBuf>>,
    /// The disk was too full to open the database for writing. Each write tries that again.
    is_read_only: Mutex<bool>,
}

impl Store {
    pub fn open(folder: &Path) -> Result<Self> {
        files::create_private_dir(folder)?;
        let path = folder.join(FILE_NAME);
        let closed = || Connection::open_in_memory().map(Mutex::new);
        let store = Self {
            path,
            identity: Mutex::default(),
            writer: closed()?,
            reader: closed()?,
            set_aside: Mutex::default(),
            is_read_only: Mutex::default(),
        };
        let opened = store.open_connections(&mut locked(&store.is_read_only));
        if !*locked(&store.is_read_only) {
            opened?;
        }
        *locked(&store.identity) = files::identity(&store.path).ok();
        Ok(store)
    }

    /// If the database cannot be opened for writing, this fails, and opens it for reading if it can.
    fn open_connections(&self, is_read_only: &mut bool) -> Result<()> {
        let mut reader = locked(&self.reader);
        // Within a process, all connections to a file have the access of the first.
        *reader = Connection::open_in_memory()?;
        match open_writer(&self.path, false) {
            Ok((writer, set_aside)) => {
                *reader = connect(&self.path)?;
                *locked(&self.writer) = writer;
                *locked(&self.set_aside) = set_aside;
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

    /// Fails if the database in `folder` could not be deleted now.
    pub fn require_unused(folder: &Path) -> Result<()> {
        files::require_unused(&folder.join(FILE_NAME))
    }

    /// Whether another process has deleted the database or set it aside.
    pub fn was_replaced(&self) -> bool {
        let opened = locked(&self.identity);
        match files::identity(&self.path) {
            Ok(identity) => opened.is_some_and(|opened| opened != identity),
            Err(error) => error.kind() == std::io::ErrorKind::NotFound,
        }
    }

    /// Runs `work` on one consistent view of the data.
    pub fn read<T>(&self, work: impl FnOnce(&Connection) -> Sql<T>) -> Result<T> {
        self.recover_if_damaged(run_slow(|| work(&*locked(&self.reader).transaction()?)))
    }

    /// As `read`, for work that would keep other readers waiting.
    pub fn read_on_own_connection<T>(&self, work: impl FnOnce(&Connection) -> Sql<T>) -> Result<T> {
        if *locked(&self.is_read_only) {
            return self.read(work);
        }
        self.recover_if_damaged(run_slow(|| work(&*connect(&self.path)?.transaction()?)))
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
            run_slow(|| self.open_connections(is_read_only))?;
        }
        self.recover_if_damaged(run_slow(|| work(&mut locked(&self.writer))))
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

    /// Reads every page, and starts afresh if one is damaged.
    pub fn verify(&self) -> Result<()> {
        match run_slow(|| connect(&self.path).and_then(|db| check(&db))) {
            Err(error) if is_damage(&error) => self.recover(),
            checked => Ok(checked?),
        }
    }

    /// Where a damaged database was moved, if that has not been reported yet.
    pub fn set_aside(&self) -> Option<PathBuf> {
        locked(&self.set_aside).clone()
    }

    /// Where a damaged database was moved since this was last asked.
    pub fn take_set_aside(&self) -> Option<PathBuf> {
        locked(&self.set_aside).take()
    }

    /// Lets go of the files, so that they can be moved or removed. Later calls find no tables.
    pub fn close(&self) -> Result<()> {
        *locked(&self.is_read_only) = false;
        *locked(&self.writer) = Connection::open_in_memory()?;
        *locked(&self.reader) = Connection::open_in_memory()?;
        Ok(())
    }

    fn recover_if_damaged<T>(&self, result: Sql<T>) -> Result<T> {
        match result {
            Err(error) if is_damage(&error) => {
                self.recover()?;
                Err(Error::new(
                    ErrorKind::Data,
                    format!("The database at {} was damaged and has been set aside.", self.path.display()),
                    "Sync to rebuild it from your Gist and GitHub.",
                ))
            }
            result => Ok(result?),
        }
    }

    fn recover(&self) -> Result<()> {
        let mut identity = locked(&self.identity);
        self.close()?;
        let reopened = open_writer(&self.path, true);
        // Even after a failure, so that the next use finds the damage and tries again.
        *locked(&self.reader) = connect(&self.path)?;
        *identity = files::identity(&self.path).ok();
        match reopened {
            Ok((writer, set_aside)) => {
                *locked(&self.writer) = writer;
                *locked(&self.set_aside) = set_aside;
                Ok(())
            }
            Err(error) => {
                *locked(&self.writer) = connect(&self.path)?;
                Err(error)
            }
        }
    }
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
