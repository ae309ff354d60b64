//! The previews that are open: what each shows, leaving accounts out of one, keeping them, and putting
//! them back.

use std::collections::HashMap;
use std::sync::Mutex;

use rusqlite::{Connection, OptionalExtension};

use super::Network;
use crate::actions::review::Review;
use crate::actions::warnings::Caveats;
use crate::model::account::AccountId;
use crate::model::batch::{BatchId, BatchState, OwnChoice, Preview, PreviewChoice};
use crate::store::amendments::{self, Amendments};
use crate::store::{Sql, batches};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::threads::locked;

/// The previews that this process has made, until each is started or closed.
#[derive(Default)]
pub(super) struct OpenPreviews(Mutex<HashMap<BatchId, OpenPreview>>);

struct OpenPreview {
    review: Review,
    caveats: Caveats,
    /// Only those whom a bulk preview would have acted on, so that no edit brings in someone it spared.
    choices: HashMap<AccountId, PreviewChoice>,
}

impl OpenPreviews {
    /// Returns what the preview would change in its batch.
    pub fn close(&self, batch: BatchId) -> Amendments {
        locked(&self.0).remove(&batch).map(|open| open.review.amendments).unwrap_or_default()
    }
}

impl Network {
    /// Leaves accounts out of a bulk preview that this process made, keeps them, or puts them back.
    /// Returns the batch and the warnings as they now stand, and asks GitHub nothing.
    ///
    /// A keep holds even if the batch is cancelled. Another choice for that account takes it back.
    pub fn edit_preview(
        &self,
        id: BatchId,
        accounts: &[AccountId],
        choice: PreviewChoice,
    ) -> Result<Preview> {
        let mut previews = locked(&self.0.previews.0);
        // Another process may have taken it up.
        let is_open = |open: &&mut OpenPreview| {
            open.review.draft.bulk && self.batch(id).is_ok_and(|it| it.state.can_start())
        };
        let open = previews.get_mut(&id).filter(is_open).ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                "That preview can no longer be edited.",
                "Preview the accounts again.",
            )
        })?;
        if !accounts.iter().all(|account| open.choices.contains_key(account)) {
            let cause = "That account is not in this preview, is skipped, or has been written to already.";
            return Err(Error::new(ErrorKind::Usage, cause, "Nothing was changed."));
        }
        let keeps = choice == PreviewChoice::Keep;
        let is_changing = |account: &AccountId| (open.choices[account] == PreviewChoice::Keep) != keeps;
        let changing = Vec::from_iter(accounts.iter().copied().filter(is_changing));
        if !changing.is_empty() {
            self.set_kept(&changing, keeps)?;
        }
        let reason = match choice {
            PreviewChoice::Include => None,
            PreviewChoice::LeaveOut => Some(OwnChoice::LeftOut.name()),
            PreviewChoice::Keep => Some(OwnChoice::KeptInPreview.name()),
        };
        open.choices.extend(accounts.iter().map(|account| (*account, choice)));
        open.review.amendments.skips.extend(accounts.iter().map(|account| (*account, reason)));
        self.show(id, open)
    }

    /// Ends a preview that is not wanted. A draft is discarded, and a batch that was to be resumed stays
    /// as it was before the preview.
    pub fn close_preview(&self, id: BatchId) -> Result<()> {
        self.0.previews.close(id);
        self.store().write(|db| batches::discard(db, id))
    }

    pub(super) fn open_preview(&self, id: BatchId, review: Review, caveats: Caveats) -> Result<Preview> {
        let mut open = OpenPreview { review, caveats, choices: HashMap::new() };
        let preview = self.show(id, &mut open)?;
        locked(&self.0.previews.0).insert(id, open);
        Ok(preview)
    }

    /// Reads a batch as its open preview shows it, or as it is if it has none.
    pub(super) fn read_as_previewed<T>(
        &self,
        id: BatchId,
        mut read: impl FnMut(&Connection) -> Sql<T>,
    ) -> Result<T> {
        let state = self.store().read(|db| batches::state(db, id).optional())?;
        match (locked(&self.0.previews.0).get(&id), state) {
            (Some(open), Some(BatchState::Paused | BatchState::Interrupted)) => self
                .store()
                .try_out(|db| amendments::apply(db, id, &open.review.amendments).and_then(|()| read(db))),
            _ => self.store().read(read),
        }
    }

    /// Amends a draft, and only tries the amendments out on a batch that has started.
    fn show(&self, id: BatchId, open: &mut OpenPreview) -> Result<Preview> {
        let amend = |db: &Connection| {
            amendments::apply(db, id, &open.review.amendments)?;
            Ok((batches::get(db, id)?, batches::waiting(db, id, usize::MAX)?))
        };
        let is_draft = self.batch(id)?.state == BatchState::Draft;
        let (batch, waiting) =
            if is_draft { self.store().write(amend) } else { self.store().try_out(amend) }?;
        // An account whose write has been sent cannot be left out: its turn must see that write through.
        for item in waiting.iter().filter(|item| !item.write.progress.is_unsettled()) {
            open.choices.entry(item.account.id).or_insert(PreviewChoice::Include);
        }
        Ok(Preview {
            batch: self.0.queue.with_progress(id, batch)?,
            warnings: open.review.warnings(&open.caveats, &waiting),
            unresolved: Vec::new(),
            unreadable: Vec::new(),
        })
    }
}
