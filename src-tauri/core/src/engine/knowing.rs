//! Who someone is to the user: notes, and what is known of stars.

use std::ops::Range;

use super::Network;
use super::resolving::Purpose;
use crate::model::account::AccountId;
use crate::model::lists::ListName;
use crate::model::note;
use crate::model::stars::{Stars, StarsState};
use crate::store::{history, meta, notes};
use crate::system::clock::{HOUR, Millis};
use crate::system::error::{Error, ErrorKind, Result};

impl Network {
    /// Replaces the note on an account that is stored or in the history. Blank text removes it, and
    /// text of more than [`MAX_NOTE_LENGTH`](crate::MAX_NOTE_LENGTH) characters is refused.
    pub fn set_note(&self, id: AccountId, text: &str) -> Result<()> {
        let text = note::clean(text)?;
        self.person(id)?;
        self.store().write(|db| notes::set(db, id, text, self.now()))?;
        self.changed();
        Ok(())
    }

    /// Stores a note that is still being typed. It shows on this device at once, and is not shared before
    /// [`Self::finish_note_drafts`]. `replacing` is the text that the user began with.
    pub fn save_note_draft(&self, id: AccountId, text: &str, replacing: &str) -> Result<()> {
        let (text, replacing) = (note::clean(text)?, note::as_stored(replacing));
        self.person(id)?;
        self.store()
            .write(|db| notes::save_draft(db, id, text.as_deref(), replacing.as_deref(), self.now()))?;
        self.changed();
        Ok(())
    }

    /// Makes every draft a note, since no field is open any more.
    pub fn finish_note_drafts(&self) -> Result<()> {
        self.finish_drafts_unless_typed_in(0..0)
    }

    /// For drafts whose window ended without notice.
    pub(super) fn finish_abandoned_note_drafts(&self) -> Result<()> {
        self.finish_drafts_unless_typed_in(self.now() - HOUR..self.now() + HOUR)
    }

    fn finish_drafts_unless_typed_in(&self, recently: Range<Millis>) -> Result<()> {
        for id in self.store().read(|db| notes::drafts(db, recently.clone()))? {
            self.store().write(|db| notes::finish_draft(db, id, self.now()))?;
            self.changed();
        }
        Ok(())
    }

    /// As [`Self::set_note`], and returns the note that it replaced. Works offline for a login that a
    /// list shows or that has a note.
    pub async fn set_note_by_login(&self, login: &str, text: &str) -> Result<Option<String>> {
        let purpose = if note::clean(text)?.is_some() {
            Purpose::AddToList
        } else {
            Purpose::RemoveFrom(ListName::Noted)
        };
        let id = self.account_to_note(login, purpose).await?;
        let replaced = self.person(id)?.row.note;
        self.set_note(id, text)?;
        Ok(replaced)
    }

    /// How much is known of the stars that the `starred` signal comes from.
    pub fn stars(&self) -> Result<Stars> {
        Ok(self.store().read(meta::get::<StarsState>)?.stars())
    }

    async fn account_to_note(&self, login: &str, purpose: Purpose) -> Result<AccountId> {
        let resolved = self.resolve_for(purpose, self.entries(&[login.to_owned()])?).await?;
        if let Some(account) = resolved.accounts.first() {
            return Ok(account.id);
        }
        let Some(login) = resolved.not_found.first() else {
            return Err(Error::odd_reply("GitHub could not look that login up."));
        };
        // Someone who has left GitHub is still in the history.
        self.store().read(|db| history::last_known_as(db, login))?.ok_or_else(|| {
            Error::new(
                ErrorKind::NotFound,
                format!("Nobody on GitHub is called {login}."),
                "Check the spelling.",
            )
        })
    }
}
