//! Telling whether a database is damaged.

use std::collections::HashMap;

use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode, Row};

use super::{Sql, all, journal, snapshot, value};

/// Each gives a row if two copies of one fact differ. That shows a changed byte which leaves the file well
/// formed, so that SQLite's own check cannot see it.
const CONTRADICTIONS: [&str; 5] = [
    "SELECT * FROM meta WHERE NOT json_valid(value)",
    "SELECT * FROM notes LEFT JOIN edits ON key = 'note:' || account_id
     WHERE note IS NOT value ->> 'text' AND account_id NOT IN (SELECT account_id FROM note_drafts)",
    "SELECT * FROM accounts WHERE (kept OR dismissed) AND (
         kept AND NOT EXISTS (SELECT * FROM edits WHERE key = 'keep:' || id AND value != 'null')
         OR dismissed AND NOT EXISTS (SELECT * FROM edits WHERE key = 'dismiss:' || id AND value != 'null'))",
    "SELECT * FROM edits CROSS JOIN accounts ON id = substr(key, instr(key, ':') + 1)
     WHERE value != 'null' AND (key = 'keep:' || id AND NOT kept OR key = 'dismiss:' || id AND NOT dismissed)",
    "SELECT * FROM (
         SELECT * FROM account_counts UNION ALL
         SELECT lists, follows_you, following_since IS NOT NULL, organization, hidden_from_rest, -1 FROM accounts)
     GROUP BY lists, in_followers, in_following, organization, hidden_from_rest HAVING sum(accounts) != 0",
];

/// Whether the error could come from damage, and so is a reason to check. A full disk or a lock is not.
pub(super) fn may_be_damage(error: &rusqlite::Error) -> bool {
    use rusqlite::Error::*;
    match error {
        // SQLite's general code is that of a table or a column that is not there.
        SqliteFailure(failure, _) | SqlInputError { error: failure, .. } => {
            is_malformed(error) || failure.code == ErrorCode::Unknown
        }
        FromSqlConversionFailure(..)
        | IntegralValueOutOfRange(..)
        | Utf8Error(..)
        | InvalidColumnType(..) => true,
        _ => false,
    }
}

/// Whether SQLite itself says that the file is damaged.
pub(super) fn is_malformed(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
}

/// The error for damage that SQLite has not noticed itself.
pub(super) fn malformed() -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT), None)
}

/// Reads the whole database. `model` is an empty one with the same schema.
pub(super) fn is_damaged(db: &Connection, model: &Connection) -> Sql<bool> {
    match db.unchecked_transaction().and_then(|db| is_sound(&db, model)) {
        Err(error) if may_be_damage(&error) => Ok(true),
        checked => checked.map(|is_sound| !is_sound),
    }
}

fn is_sound(db: &Connection, model: &Connection) -> Sql<bool> {
    let (present, expected) = (definitions(db)?, definitions(model)?);
    if !expected.iter().all(|(name, sql)| present.get(name) == Some(sql)) || !is_well_formed(db, "1")? {
        return Ok(false);
    }
    for contradiction in CONTRADICTIONS {
        if value(db, &format!("SELECT EXISTS ({contradiction})"), [])? {
            return Ok(false);
        }
    }
    // A value of the wrong type, or text that is not UTF-8, shows only when it is read.
    snapshot::for_each_member(db, |_| Ok(()))?;
    let sql = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'accounts'";
    all(model, sql, [], |row| row.get("name"))?
        .iter()
        .try_for_each(|table: &String| read_every_value(db, table))?;
    Ok(journal::whole(db)?.has_plausible_times())
}

/// SQLite's own check, of one table with its indexes or, given a number, of everything up to that many faults.
pub(super) fn is_well_formed(db: &Connection, table_or_number: &str) -> Sql<bool> {
    Ok(value::<String>(db, &format!("PRAGMA integrity_check({table_or_number})"), [])? == "ok")
}

/// The SQL of each table, index and trigger, by name. Versions of SQLite differ in the spaces and quotes that
/// they write into an altered table's, so those are left out.
pub(super) fn definitions(db: &Connection) -> Sql<HashMap<String, String>> {
    let read = |row: &Row| {
        let sql = row.get::<_, String>("sql")?.replace(|c: char| c.is_ascii_whitespace() || c == '"', "");
        Ok((row.get("name")?, sql))
    };
    Ok(all(db, "SELECT name, sql FROM sqlite_schema WHERE sql IS NOT NULL", [], read)?.into_iter().collect())
}

/// The app stores only numbers and text.
fn read_every_value(db: &Connection, table: &str) -> Sql<()> {
    let read = |row: &Row| {
        (0..row.as_ref().column_count()).try_for_each(|index| match row.get(index)? {
            Value::Blob(_) => Err(malformed()),
            _ => Ok(()),
        })
    };
    db.prepare(&format!("SELECT * FROM {table}"))?.query_map([], read)?.collect()
}
