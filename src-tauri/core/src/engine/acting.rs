//! Following and unfollowing: previews, and the controls of a batch.

use super::Network;
use crate::actions::plan;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchId, BatchItem, BatchState, ItemState, Preview, Targets};
use crate::model::lists::{ListName, ListQuery, Page};
use crate::store::accounts;
use crate::store::batches::{self, Draft, Pick};
use crate::store::lists::ROWS_AT_ONCE;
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
                let query = list.map(ListQuery::whole);
                self.draft_named(action, &logins, query, None, &mut unresolved).await?
            }
            Targets::Filtered { action, logins, query, limit } => {
                self.draft_named(action, &logins, Some(query), limit, &mut unresolved).await?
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
        if batch.bulk && batch.waiting > 0 {
            warnings.extend(self.read_other_devices_edits(batch.action).await?);
            self.store().write(|db| plan::skip_newly_spared(db, &batch))?;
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
        self.read_lists(|lists| {
            let mut page = batches::items(lists.db, id, state, offset, limit)?;
            for items in page.rows.chunks_mut(ROWS_AT_ONCE) {
                // Every item has a stored account, so the two line up.
                let rows = lists.rows(&Vec::from_iter(items.iter().map(|item| item.id)))?;
                for (item, row) in items.iter_mut().zip(rows) {
                    item.signals = row.signals;
                }
            }
            Ok(page)
        })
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

    /// The logins that lead to no account are added to `unresolved`.
    async fn draft_named(
        &self,
        action: Action,
        logins: &[String],
        query: Option<ListQuery>,
        limit: Option<usize>,
        unresolved: &mut Vec<String>,
    ) -> Result<BatchId> {
        let draft = Draft { action, bulk: query.is_some() || logins.len() > 1, undoes: None, replaces: None };
        let mut picks = Vec::new();
        if let Some(query) = query {
            self.require_lists(query.list)?;
            let limit = limit.unwrap_or(usize::MAX);
            picks =
                self.read_lists(|lists| plan::applicable(lists, &query, draft, limit, self.0.account.id))?;
        }
        let named = self.resolve(self.entries(logins)?).await?;
        picks.extend(named.accounts.iter().map(|account| (account.id, None)));
        unresolved.extend(named.not_found);
        unresolved.extend(named.unreadable);
        self.create_draft(draft, &picks)
    }

    /// Returns a warning if keeps or dismissals made elsewhere may be missing.
    async fn read_other_devices_edits(&self, action: Action) -> Result<Option<String>> {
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
        let spared = if action.follows() { "dismissed" } else { "kept" };
        Ok(Some(format!(
            "Your Gist could not be read, so accounts {spared} on other devices may not be spared. {cause}"
        )))
    }
}
