//! Opening a database: its settings, its migrations, and what to do if it is damaged or the disk is full.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use rusqlite_migration::{M, Migrations};
use url::Url;

use super::{Sql, USUAL_CACHE, staging, stories};
use crate::system::error::{Error, Result};
use crate::system::files::{self, FileLock};
use crate::system::text::fold;

const MIGRATIONS: &[M] = &[
    M::up(include_str!("migrations/001-initial.sql")),
    M::up(include_str!("migrations/002-dismissed-and-blocked.sql")),
    M::up(include_str!("migrations/003-roads-history-and-undo.sql")),
    M::up(include_str!("migrations/004-one-state-for-a-write.sql")),
    M::up(include_str!("migrations/005-status-and-departures.sql")),
    M::up(include_str!("migrations/006-notes-and-stars.sql")),
    M::up(include_str!("migrations/007-events-once-shared.sql")),
    M::up(include_str!("migrations/008-accounts-to-check.sql")),
];

/// Opens and migrates the database, setting it aside first if it proves damaged.
pub(super) fn open_writer(path: &Path, thoroughly: bool) -> Result<(Connection, Option<PathBuf>)> {
    let _one_at_a_time = FileLock::wait(&files::with_suffix(path, ".lock"))?;
    let inspect = || {
        let db = connect(path)?;
        let version = version(&db)?;
        if thoroughly {
            check(&db)?;
        } else {
            db.prepare("SELECT * FROM sqlite_schema")?;
        }
        Ok((db, version))
    };
    let (mut db, set_aside) = match inspect() {
        Ok((_, version)) if version > MIGRATIONS.len() as i64 => return Err(Error::newer_version(path)),
        Ok((db, _)) => (db, None),
        Err(error) if is_damage(&error) => {
            if let Err(Error { kind, cause, next, .. }) = files::require_unused(path) {
                return Err(Error::new(kind, format!("The database is damaged. {cause}"), next));
            }
            let aside = files::set_aside(path)?;
            (connect(path)?, Some(aside))
        }
        Err(error) => return Err(Error::database("open", path, &error)),
    };
    // A search scans the whole accounts table, which larger pages make a third faster.
    db.execute_batch(
        "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 4000000",
    )?;
    Migrations::from_slice(MIGRATIONS).to_latest(&mut db).map_err(|error| match &error {
        rusqlite_migration::Error::RusqliteError { err, .. } => Error::database("upgrade", path, err),
        _ => Error::file("upgrade", path, error),
    })?;
    stories::apply_current_rules(&db)?;
    db.execute_batch(staging::TABLES)?;
    Ok((db, set_aside))
}

pub(super) fn connect(path: &Path) -> Sql<Connection> {
    configure(Connection::open(path)?)
}

/// Even a reader usually writes SQLite's index of the log, which a full disk has no room for. This
/// one keeps it in memory. `None` unless the database is there and needs no migration.
pub(super) fn connect_read_only(path: &Path) -> Option<Connection> {
    let mut address = Url::from_file_path(std::path::absolute(path).ok().filter(|it| it.is_file())?).ok()?;
    address.set_query(Some("readonly_shm=1"));
    // SQLite needs the index's file to exist, and an empty one takes no room.
    let _ = File::create_new(files::with_suffix(path, "-shm"));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let db = Connection::open_with_flags(address.as_str(), flags).and_then(configure).ok()?;
    (version(&db).ok()? == MIGRATIONS.len() as i64).then_some(db)
}

fn version(db: &Connection) -> Sql<i64> {
    db.pragma_query_value(None, "user_version", |row| row.get(0))
}

fn configure(db: Connection) -> Sql<Connection> {
    // Longer than another process can take to commit the largest sync.
    db.busy_timeout(Duration::from_secs(120))?;
    db.pragma_update(None, "foreign_keys", true)?;
    db.pragma_update(None, "cache_size", USUAL_CACHE)?;
    // Otherwise a statement whose plan could depend on its values is compiled again for each row,
    // which makes a restore twenty times as slow.
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    db.create_scalar_function("fold", 1, FunctionFlags::SQLITE_DETERMINISTIC, |call| {
        Ok(fold(call.get_raw(0).as_str().unwrap_or_default()))
    })?;
    db.set_prepared_statement_cache_capacity(64);
    Ok(db)
}

pub(super) fn check(db: &Connection) -> Sql<()> {
    match db.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))? {
        verdict if verdict == "ok" => Ok(()),
        verdict => Err(rusqlite::Error::SqliteFailure(
            rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT),
            Some(verdict),
        )),
    }
}

pub(super) fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
}
