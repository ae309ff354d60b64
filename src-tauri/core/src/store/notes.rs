//! Notes. The journal has the last word on each, and the `notes` table copies it so that lists can show and
//! search them. Two things never enter the journal: a note that is still being typed, and a text that
//! lost to another device's.

use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::{Sql, accounts, all, journal, run, value};
use crate::model::account::AccountId;
use crate::model::journal::ListedAccount;
use crate::model::note::Note;
use crate::system::clock::Millis;

/// The SQL for the ids of the Noted list. A text that lost to a removal must be found too.
pub(super) const NOTED_IDS: &str = "SELECT account_id FROM notes UNION SELECT account_id FROM replaced_notes";

/// The text that lost where two devices edited one note.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ReplacedNote {
    pub id: AccountId,
    pub text: String,
}

/// The note as the user sees it, which may be a draft.
pub(super) fn get(db: &Connection, id: AccountId) -> Sql<Option<String>> {
    value(db, "SELECT note FROM notes WHERE account_id = ?", [id]).optional()
}

pub(super) fn show(db: &Connection, id: AccountId, text: Option<&str>) -> Sql<()> {
    match text {
        Some(text) => {
            run(db, "REPLACE INTO notes (account_id, note, search) VALUES (?1, ?2, fold(?2))", (id, text))?
        }
        None => run(db, "DELETE FROM notes WHERE account_id = ?", [id])?,
    };
    Ok(())
}

/// Saves or removes a note for the user, who has thereby dealt with any text that it replaced earlier.
/// `local` is the time by this device's clock.
pub(crate) fn set(db: &Connection, id: AccountId, text: Option<String>, local: Millis) -> Sql<()> {
    run(db, "DELETE FROM replaced_notes WHERE account_id = ?", [id])?;
    put_in_journal(db, id, text, local)
}

/// Removing a note that the journal does not have records nothing, or it would erase one that another
/// device has just written.
fn put_in_journal(db: &Connection, id: AccountId, text: Option<String>, local: Millis) -> Sql<()> {
    run(db, "DELETE FROM note_drafts WHERE account_id = ?", [id])?;
    if text.is_none() && in_journal(db, id)?.is_none() {
        return show(db, id, None);
    }
    let stored = accounts::by_ids(db, &[id])?.pop().filter(|account| account.has_node_id());
    let note = text.map(|text| Note { text, account: stored.as_ref().map(ListedAccount::of) });
    journal::set(db, &Note::key(id), serde_json::json!(note), local)?;
    accounts::store_noted_from_history(db)
}

fn in_journal(db: &Connection, id: AccountId) -> Sql<Option<String>> {
    Ok(journal::edit(db, &Note::key(id))?.and_then(|edit| Note::text_in(&edit)))
}

/// Stores what is in a note's field. `replacing` counts only for the first draft after the field opened.
pub(crate) fn save_draft(
    db: &Connection,
    id: AccountId,
    text: Option<&str>,
    replacing: Option<&str>,
    local: Millis,
) -> Sql<()> {
    let sql = "INSERT INTO note_drafts (account_id, text, replacing, typed_at) VALUES (?, ?, ?, ?)
               ON CONFLICT DO UPDATE SET text = excluded.text, typed_at = excluded.typed_at";
    run(db, sql, (id, text, replacing, local))?;
    show(db, id, text)?;
    accounts::store_noted_from_history(db)
}

/// The accounts with a draft that was not typed in within `recently`.
pub(crate) fn drafts(db: &Connection, recently: std::ops::Range<Millis>) -> Sql<Vec<AccountId>> {
    let sql = "SELECT account_id FROM note_drafts WHERE NOT (typed_at >= ? AND typed_at < ?)";
    all(db, sql, (recently.start, recently.end), |row| row.get("account_id"))
}

/// Makes the account's draft its note. A text that arrived from elsewhere while the field was open has not
/// been seen, so it is kept beside the note.
pub(crate) fn finish_draft(db: &Connection, id: AccountId, local: Millis) -> Sql<()> {
    let sql = "DELETE FROM note_drafts WHERE account_id = ? RETURNING text, replacing";
    let draft: Option<(Option<String>, Option<String>)> =
        all(db, sql, [id], |row| Ok((row.get("text")?, row.get("replacing")?)))?.pop();
    let Some((text, replacing)) = draft else { return Ok(()) };
    let current = in_journal(db, id)?;
    if text == replacing {
        return show(db, id, current.as_deref());
    }
    if current == replacing {
        return set(db, id, text, local);
    }
    if let Some(unseen) = current.filter(|current| Some(current) != text.as_ref()) {
        keep_replaced(db, &ReplacedNote { id, text: unseen })?;
    }
    put_in_journal(db, id, text, local)
}

/// Keeps a text that lost, until the user next saves or removes that note.
pub(crate) fn keep_replaced(db: &Connection, ReplacedNote { id, text }: &ReplacedNote) -> Sql<()> {
    run(db, "INSERT OR IGNORE INTO replaced_notes (account_id, text) VALUES (?, ?)", (id, text))?;
    accounts::store_noted_from_history(db)
}

/// The texts that lost, for one account or for all, oldest first.
pub(crate) fn replaced(db: &Connection, only: Option<AccountId>) -> Sql<Vec<ReplacedNote>> {
    let sql = "SELECT account_id, text FROM replaced_notes WHERE account_id = coalesce(?, account_id) ORDER BY rowid";
    all(db, sql, [only], replaced_note)
}

pub(super) fn replaced_note(row: &rusqlite::Row) -> Sql<ReplacedNote> {
    Ok(ReplacedNote { id: row.get("account_id")?, text: row.get("text")? })
}

/// The logins of those with a replaced text that the user has not been told of.
pub(crate) fn untold_replacements(db: &Connection) -> Sql<Vec<String>> {
    let sql = "SELECT login FROM accounts WHERE id IN (SELECT account_id FROM replaced_notes WHERE NOT told)";
    all(db, sql, [], |row| row.get("login"))
}

pub(crate) fn mark_replacements_told(db: &Connection) -> Sql<()> {
    db.execute_batch("UPDATE replaced_notes SET told = 1")
}
