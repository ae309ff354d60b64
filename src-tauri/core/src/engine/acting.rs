//! The controls of a batch, and the batches there have been.

use super::Network;
use crate::actions::plan;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState};
use crate::model::lists::{ListName, Page};
use crate::store::accounts;
use crate::store::batches::{self, Draft, Pick};
use crate::store::lists::ROWS_AT_ONCE;
use crate::system::error::{Error, ErrorKind, Result};

const OPEN: [BatchState; 3] = [BatchState::Running, BatchState::Paused, BatchState::Interrupted];

impl Network {
    /// One click on one row, which changes at once. [`Self::batch_ended`] gives the result. An
    /// unfollow that turns out to be final is skipped, with its item marked `irreversible`.
    pub fn act(&self, action: Action, id: AccountId, list: Option<ListName>) -> Result<BatchId> {
        self.require_sign_in_to(action)?;
        let needs_preview = |cause| Err(Error::new(ErrorKind::Usage, cause, "Preview it first."));
        if action.uses_blocks() {
            return needs_preview("What a block destroys cannot be undone.");
        }
        if action == Action::Unfollow && self.store().read(|db| accounts::standing(db, id))?.ghost {
            return needs_preview("Removing a ghost cannot be undone.");
        }
        self.start_at_once(Draft::new(action, false), (id, list))
    }

    /// Takes back a single follow or unfollow, with no preview. One that still waits is cancelled, so
    /// that GitHub never hears of it, and the answer is `None`. For one that was written, the answer is
    /// the batch that has been started to reverse it.
    pub async fn take_back(&self, id: BatchId) -> Result<Option<BatchId>> {
        let Batch {
            bulk: false, only: Some(item), action: action @ (Action::Follow | Action::Unfollow), ..
        } = self.batch(id)?
        else {
            let cause = "Only a single follow or unfollow can be taken back at once.";
            return Err(Error::new(ErrorKind::Usage, cause, "Preview its undo first."));
        };
        self.cancel_batch(id)?;
        let Batch { done, reversible, retries, .. } = self.batch_ended(id).await?;
        if done + reversible == 0 {
            return Ok(None);
        }
        let opposite = if action == Action::Follow { Action::Unfollow } else { Action::Follow };
        // After a later click on this account, the write is no longer this batch's to undo. The user
        // still asks for the opposite, which then goes as a click of its own.
        let undoes = (reversible > 0).then_some(retries.unwrap_or(id));
        self.start_at_once(Draft { undoes, ..Draft::new(opposite, false) }, (item.id, None)).map(Some)
    }

    fn start_at_once(&self, draft: Draft, pick: Pick) -> Result<BatchId> {
        let batch =
            self.store().write(|db| plan::draft_click(db, draft, pick, self.0.account.id, self.now()))?;
        self.start_batch(batch)?;
        Ok(batch)
    }

    /// Starts a previewed batch, or resumes one, in the background.
    pub fn start_batch(&self, id: BatchId) -> Result<()> {
        let batch = self.batch(id)?;
        self.require_sign_in_to(batch.action)?;
        // Only this run's own knowledge counts: the token may have been given the scope since.
        let scope = batch.action.scope();
        if self.github().token_info().lacks(scope) && batch.waiting > 0 {
            return Err(Error::missing_scope(scope));
        }
        self.0.queue.start(id, &self.0.previews.close(id))?;
        self.0.results.expect(&batch);
        Ok(())
    }

    /// Waits for a batch that this process started to finish or stop.
    pub async fn batch_ended(&self, id: BatchId) -> Result<Batch> {
        self.0.queue.ended(id).await
    }

    /// Stops a batch before its next write, ready to be resumed.
    pub fn pause_batch(&self, id: BatchId) -> Result<()> {
        self.0.queue.stop(id, BatchState::Paused)
    }

    /// Stops a batch for good before its next write, or discards one that was only previewed.
    pub fn cancel_batch(&self, id: BatchId) -> Result<()> {
        self.0.previews.close(id);
        self.0.queue.stop(id, BatchState::Cancelled)
    }

    /// A batch as it stands now.
    pub fn batch(&self, id: BatchId) -> Result<Batch> {
        self.0.queue.get(id)
    }

    /// A page of a batch's accounts, or of those in one state, in the order of the preview. While a
    /// preview of the batch is open, they are as it shows them.
    pub fn batch_items(
        &self,
        id: BatchId,
        state: Option<ItemState>,
        offset: usize,
        limit: usize,
    ) -> Result<Page<BatchItem>> {
        let mut page = self.read_as_previewed(id, |db| batches::items(db, id, state, offset, limit))?;
        self.read_lists(|lists| {
            for items in page.rows.chunks_mut(ROWS_AT_ONCE) {
                // Every item has a stored account, so the two line up.
                let rows = lists.rows(&Vec::from_iter(items.iter().map(|item| item.id)))?;
                for (item, row) in items.iter_mut().zip(rows) {
                    item.signals = row.signals;
                    item.note = row.note;
                    item.starred = row.starred;
                    item.mutual = row.follows_you && row.you_follow;
                }
            }
            Ok(())
        })?;
        Ok(page)
    }

    /// The latest batches that were started, newest first.
    pub fn batches(&self, limit: usize) -> Result<Vec<Batch>> {
        self.store().read(|db| batches::recent(db, limit))?.into_iter().map(|id| self.batch(id)).collect()
    }

    /// Those running, paused or interrupted, newest first.
    pub fn open_batches(&self) -> Result<Vec<Batch>> {
        let ids = self.store().read(|db| batches::in_states(db, &OPEN, usize::MAX))?;
        ids.into_iter().map(|id| self.batch(id)).collect()
    }

    /// The batch that "undo" means: the one that most recently changed something. An undo is not
    /// itself undone, so repeating one does nothing.
    pub fn latest_batch(&self) -> Result<Option<Batch>> {
        self.store().read(batches::latest_to_change_something)?.map(|id| self.batch(id)).transpose()
    }

    pub(super) fn require_sign_in_to(&self, action: Action) -> Result<()> {
        self.require_sign_in(match action {
            Action::Follow => "Following",
            Action::Unfollow => "Unfollowing",
            Action::RemoveFollower => "Removing a follower",
            Action::Block => "Blocking",
            Action::Unblock => "Unblocking",
        })
    }
}
