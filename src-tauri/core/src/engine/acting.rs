//! Following and unfollowing: previews, and the controls of a batch.

use super::Network;
use crate::actions::plan;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState, Preview, Targets};
use crate::model::lists::{ListName, Page};
use crate::store::accounts;
use crate::store::batches::{self, Draft, Pick};
use crate::system::error::{Error, ErrorKind, Result};

const OPEN: [BatchState; 3] = [BatchState::Running, BatchState::Paused, BatchState::Interrupted];

impl Network {
    /// One click on one row, which changes at once. [`Self::batch_ended`] gives the result.
    pub fn act(&self, action: Action, id: AccountId, list: Option<ListName>) -> Result<BatchId> {
        if self.store().read(|db| accounts::flags(db, id))?.ghost {
            return Err(Error::new(
                ErrorKind::Usage,
                "Removing a ghost cannot be undone.",
                "Preview it first.",
            ));
        }
        let batch =
            self.create_draft(Draft { action, bulk: false, undoes: None, replaces: None }, &[(id, list)])?;
        self.start_batch(batch).map(|()| batch)
    }

    /// Draws a batch up without starting it. Follow with [`Self::start_batch`] or, for a new
    /// batch that is not wanted, [`Self::cancel_batch`].
    pub async fn preview(&self, targets: Targets) -> Result<Preview> {
        let mut unresolved = Vec::new();
        let id = match targets {
            Targets::Picked { action, ids, list } => {
                let picks: Vec<Pick> = ids.into_iter().map(|id| (id, list)).collect();
                self.create_draft(Draft { action, bulk: true, undoes: None, replaces: None }, &picks)?
            }
            Targets::Named { action, logins, list } => {
                let mut picks = Vec::new();
                if let Some(list) = list {
                    self.require_lists(list)?;
                    picks = self.read_lists(|lists| plan::applicable(lists, list, action))?;
                }
                let named;
                (named, unresolved) = self.resolve(self.entries(&logins)?).await?;
                picks.extend(named.iter().map(|account| (account.id, None)));
                self.create_draft(
                    Draft { action, bulk: list.is_some() || logins.len() > 1, undoes: None, replaces: None },
                    &picks,
                )?
            }
            Targets::Undo { batch } => {
                let Batch { action, bulk, .. } = self.stopped_batch(batch)?;
                let draft =
                    Draft { action: action.opposite(), bulk, undoes: Some(batch), replaces: Some(batch) };
                self.create_draft(draft, &self.store().read(|db| batches::reversible(db, batch))?)?
            }
            Targets::Retry { batch } => {
                let Batch { action, bulk, undoes, .. } = self.stopped_batch(batch)?;
                let draft = Draft { action, bulk, undoes, replaces: Some(batch) };
                self.create_draft(draft, &self.store().read(|db| batches::unfinished(db, batch))?)?
            }
            Targets::Resume { batch } => self.stopped_batch(batch)?.id,
        };
        let mut warnings = Vec::new();
        let batch = self.batch(id)?;
        if batch.bulk && batch.action == Action::Unfollow && batch.waiting > 0 {
            warnings.extend(self.read_other_devices_keeps().await?);
            self.store().write(|db| plan::skip_newly_kept(db, id))?;
        }
        let batch = self.batch(id)?;
        warnings.extend(self.store().read(|db| plan::warnings(db, &batch))?);
        Ok(Preview { batch, warnings, unresolved })
    }

    /// Starts a previewed batch, or resumes one, in the background.
    pub fn start_batch(&self, id: BatchId) -> Result<()> {
        // Only this run's own knowledge counts: the token may have been given the scope since.
        if self.github().token_info().lacks("user:follow") && self.batch(id)?.waiting > 0 {
            return Err(Error::missing_scope("user:follow"));
        }
        self.0.queue.start(id)
    }

    /// Waits for a batch that this process started to finish or stop.
    pub async fn batch_ended(&self, id: BatchId) -> Result<Batch> {
        self.0.queue.ended(id).await
    }

    pub fn pause_batch(&self, id: BatchId) -> Result<()> {
        self.0.queue.stop(id, BatchState::Paused)
    }

    pub fn cancel_batch(&self, id: BatchId) -> Result<()> {
        self.0.queue.stop(id, BatchState::Cancelled)
    }

    pub fn batch(&self, id: BatchId) -> Result<Batch> {
        self.0.queue.get(id)
    }

    pub fn batch_items(
        &self,
        id: BatchId,
        state: Option<ItemState>,
        offset: usize,
        limit: usize,
    ) -> Result<Page<BatchItem>> {
        self.store().read(|db| batches::items(db, id, state, offset, limit))
    }

    /// The latest batches that were started, newest first.
    pub fn batches(&self, limit: usize) -> Result<Vec<Batch>> {
        self.batches_in(&[&OPEN[..], &[BatchState::Cancelled, BatchState::Finished]].concat(), limit)
    }

    /// Those running, paused or interrupted, newest first.
    pub fn open_batches(&self) -> Result<Vec<Batch>> {
        self.batches_in(&OPEN, 50)
    }

    /// The batch that "undo" means. An undo is not itself undone, so repeating one does nothing.
    pub fn latest_batch(&self) -> Result<Option<Batch>> {
        self.store().read(batches::latest)?.map(|id| self.batch(id)).transpose()
    }

    fn batches_in(&self, states: &[BatchState], limit: usize) -> Result<Vec<Batch>> {
        self.store()
            .read(|db| batches::in_states(db, states, limit))?
            .into_iter()
            .map(|id| self.batch(id))
            .collect()
    }

    fn stopped_batch(&self, id: BatchId) -> Result<Batch> {
        Some(self.batch(id)?).filter(|batch| batch.state != BatchState::Running).ok_or_else(|| {
            Error::new(ErrorKind::Refused, "That batch is still running.", "Wait for it, or cancel it first.")
        })
    }

    fn create_draft(&self, draft: Draft, picks: &[Pick]) -> Result<BatchId> {
        let lists = self.lists()?;
        self.store().write(|db| plan::create_draft(&lists(db), draft, picks, self.0.account.id, self.now()))
    }

    /// Returns a warning if keeps made elsewhere may be missing.
    async fn read_other_devices_keeps(&self) -> Result<Option<String>> {
        if !self.settings()?.gist {
            return Ok(None);
        }
        let (job, _gist) = (self.github().for_brief_job(), self.0.gist.lock().await);
        let mut session = self.gist_session(&job);
        let cause = match session.read().await {
            Ok(()) if !session.skipped_records => return Ok(None),
            Ok(()) => "Some of its files were skipped.".to_owned(),
            Err(error) if error.kind == ErrorKind::MissingScope && self.status()?.gist.bytes == 0 => {
                return Ok(None);
            }
            Err(error) => error.cause,
        };
        Ok(Some(format!(
            "Your Gist could not be read, so accounts kept on other devices may not be spared. {cause}"
        )))
    }
}
