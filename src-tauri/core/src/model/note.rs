//! A note on an account: what may be in one, and its form in the journal.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::model::account::AccountId;
use crate::model::journal::{Edit, ListedAccount};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::text::grouped;

/// The most characters that a note can have, counted in Unicode code points.
pub const MAX_NOTE_LENGTH: usize = 500;

/// The value of a `note:ID` edit. That of a removed note is `null`.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Note {
    pub text: String,
    /// For a device that has never seen the account. `None` if only history knows of it.
    #[serde(flatten)]
    pub account: Option<ListedAccount>,
}

impl Note {
    pub const KEY_START: &str = "note:";

    pub fn key(id: AccountId) -> String {
        format!("{}{id}", Self::KEY_START)
    }

    /// The account whose note is under this key of the journal, if it is a note's key.
    pub fn account_of_key(key: &str) -> Option<AccountId> {
        key.strip_prefix(Self::KEY_START)?.parse().ok().filter(|id| Self::key(*id) == key)
    }

    /// Migration 006 has the same rule in SQL, and the test
    /// `the_upgrade_and_the_gist_take_the_same_edits_for_notes` holds the two together.
    pub fn in_edit(value: &Value) -> Option<Self> {
        Self::deserialize(value).ok().filter(|note| !note.text.is_empty())
    }

    /// `None` if the edit removes the note.
    pub fn text_in(edit: &Edit) -> Option<String> {
        Self::in_edit(&edit.value).map(|note| note.text)
    }
}

/// What the user typed, as it is stored. `None` if it is blank.
pub(crate) fn as_stored(typed: &str) -> Option<String> {
    Some(typed.trim().replace("\r\n", "\n")).filter(|text| !text.is_empty())
}

/// As [`as_stored`], and refuses a text that is too long.
pub(crate) fn clean(typed: &str) -> Result<Option<String>> {
    let text = as_stored(typed);
    let length = text.as_ref().map_or(0, |text| text.chars().count());
    if length > MAX_NOTE_LENGTH {
        return Err(Error::new(
            ErrorKind::Usage,
            format!(
                "A note can have {MAX_NOTE_LENGTH} characters, and this one has {}.",
                grouped(length as u64)
            ),
            "Nothing was changed. Shorten it and try again.",
        ));
    }
    Ok(text)
}
