//! Opening a database: its settings, its migrations, and what to do if it is damaged or the disk is full.

use std::fs::File;
use std::path::Path;

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, OpenFlags};
use rusqlite_migration::{M, Migrations};
use url::Url;

use super::salvage::Salvage;
use super::{
    LONGEST_WRITE, Rebuilding, Refill, Sql, USUAL_CACHE, commit_after, daily_backups, damage, staging,
    stories, value,
};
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
    M::up(include_str!("migrations/009-what-only-the-user-can-supply.sql")),
    M::up(include_str!("migrations/010-periods.sql")),
];

/// No release will ever have this version, so a header that says so is damaged.
const IMPOSSIBLE_VERSION: i64 = 1 << 24;

/// Opens and migrates the database. If it proves damaged, a rebuilt one takes its place first.
pub(super) fn open_writer(path: &Path, thoroughly: bool, refill: Refill) -> Result<Connection> {
    let _one_at_a_time = FileLock::wait(&files::with_suffix(path, ".lock"))?;
    if let Some(db) = open_unless_damaged(path, thoroughly)? {
        return Ok(db);
    }
    if let Err(Error { kind, cause, next, .. }) = files::require_unused(path) {
        return Err(Error::new(kind, format!("The database is damaged. {cause}"), next));
    }
    rebuild(path, refill)?;
    open_unless_damaged(path, false)?.ok_or_else(|| Error::database("open", path, &damage::malformed()))
}

fn open_unless_damaged(path: &Path, thoroughly: bool) -> Result<Option<Connection>> {
    let inspect = || {
        let db = connect(path)?;
        let has_tables: bool = value(&db, "SELECT EXISTS (SELECT * FROM sqlite_schema)", [])?;
        Ok((version(&db)?, has_tables, db))
    };
    let has_backups = || path.parent().is_some_and(|folder| !daily_backups::list(folder).is_empty());
    let mut db = match inspect() {
        Ok((..0 | IMPOSSIBLE_VERSION.., _, _)) => return Ok(None),
        // It looks new, and yet there has been a database here.
        Ok((0, has_tables, _)) if has_tables || has_backups() => return Ok(None),
        Ok((version, _, _)) if version > MIGRATIONS.len() as i64 => return Err(Error::newer_version(path)),
        Ok((_, _, db)) => db,
        Err(error) if damage::may_be_damage(&error) => return Ok(None),
        Err(error) => return Err(Error::database("open", path, &error)),
    };
    match prepare(&mut db) {
        Ok(()) if thoroughly && is_damaged(&db)? => Ok(None),
        Ok(()) => Ok(Some(db)),
        // Any other failure of a migration may be a bug, for which no database must be given up.
        Err(error) if damage::is_malformed(&error) => Ok(None),
        Err(error) if version(&db)? < MIGRATIONS.len() as i64 => {
            Err(Error::database("upgrade", path, &error))
        }
        Err(error) if damage::may_be_damage(&error) && is_damaged(&db)? => Ok(None),
        Err(error) => Err(Error::database("open", path, &error)),
    }
}

/// Brings a database up to date, and readies the connection for writing.
fn prepare(db: &mut Connection) -> Sql<()> {
    // A search scans the whole accounts table, which larger pages make a third faster.
    db.execute_batch(
        "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 4000000",
    )?;
    Migrations::from_slice(MIGRATIONS).to_latest(db).map_err(|error| match error {
        rusqlite_migration::Error::RusqliteError { err, .. } => err,
        other => rusqlite::Error::ToSqlConversionFailure(other.into()),
    })?;
    stories::apply_current_rules(db)?;
    db.execute_batch(staging::TABLES)
}

/// Reads the whole database.
pub(super) fn is_damaged(db: &Connection) -> Sql<bool> {
    let mut model = configure(Connection::open_in_memory()?)?;
    prepare(&mut model)?;
    damage::is_damaged(db, &model)
}

/// The new database is complete before the old one is moved, so a full disk or a kill loses nothing.
fn rebuild(path: &Path, refill: Refill) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    let drafts =
        tempfile::TempDir::new_in(folder).map_err(|error| Error::failed_write("write in", folder, error))?;
    let draft = drafts.path().join("rebuilt.db");
    let is_empty = std::fs::metadata(path).is_ok_and(|file| file.len() == 0);
    let aside = (!is_empty).then(|| files::name_to_set_aside(path));
    let fill = || {
        // Closing it moves the header from the log into the file, where the salvage may need it.
        prepare(&mut connect(&draft)?)?;
        let salvage = Salvage::open(path, &draft)?;
        let mut db = connect(&draft)?;
        prepare(&mut db)?;
        commit_after(&mut db, |db| {
            refill(db, &Rebuilding { folder, salvage: &salvage, set_aside_as: aside.as_deref() })
        })?;
        // Closing does this too, but would keep quiet about a full disk.
        db.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")
    };
    fill().map_err(|error| Error::database("rebuild the damaged database", path, &error))?;
    if aside.is_some() {
        files::set_aside(path)?;
    }
    files::rename_patiently(&draft, path).map_err(|error| Error::failed_write("replace", path, error))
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
    db.busy_timeout(LONGEST_WRITE)?;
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
