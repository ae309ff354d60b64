//! Previews: turning targets into a draft batch, and finding out what to warn of.

use super::Network;
use super::resolving::Resolved;
use crate::actions::{block, plan, preview};
use crate::model::batch::{Action, Batch, BatchId, BatchState, Preview, Targets};
use crate::model::lists::ListQuery;
use crate::store::batches::{self, Draft, Pick};
use crate::system::error::{Error, ErrorKind, Result};

impl Network {
    /// Drafts a batch without starting it. Follow with [`Self::start_batch`] or, for a new
    /// batch that is not wanted, [`Self::cancel_batch`].
    pub async fn preview(&self, targets: Targets) -> Result<Preview> {
        let action = self.action_of(&targets)?;
        let github = self.github().for_brief_job();
        self.require_sign_in_to(action)?;
        if action.uses_blocks() {
            block::require_blocking(&github, self.store()).await?;
        }
        let (id, names) = Box::pin(self.draft(action, targets)).await?;
        let mut warnings = Vec::from_iter(Box::pin(self.spare_as_other_devices_ask(&self.batch(id)?)).await?);
        warnings.extend(Box::pin(preview::warnings(&github, self.store(), &self.batch(id)?)).await?);
        Ok(Preview {
            batch: self.batch(id)?,
            warnings,
            unresolved: names.not_found,
            unreadable: names.unreadable,
        })
    }

    pub(super) fn create_draft(&self, draft: Draft, picks: &[Pick]) -> Result<BatchId> {
        let lists = self.lists()?;
        self.store().write(|db| plan::create_draft(&lists(db), draft, picks, self.0.account.id, self.now()))
    }

    fn action_of(&self, targets: &Targets) -> Result<Action> {
        match *targets {
            Targets::Picked { action, .. }
            | Targets::Named { action, .. }
            | Targets::Filtered { action, .. }
            | Targets::One { action, .. } => Ok(action),
            Targets::Retry { batch } | Targets::Resume { batch } => Ok(self.stopped_batch(batch)?.action),
            Targets::Undo { batch } => self.stopped_batch(batch)?.action.opposite().ok_or_else(|| {
                Error::new(
                    ErrorKind::Usage,
                    "A removal or an unblock cannot be undone.",
                    "Nothing was changed.",
                )
            }),
        }
    }

    /// Also returns what became of the logins among the targets.
    async fn draft(&self, action: Action, targets: Targets) -> Result<(BatchId, Resolved)> {
        let id = match targets {
            Targets::Named { logins, list, .. } => {
                return self.draft_named(action, &logins, list.map(ListQuery::whole), None).await;
            }
            Targets::Filtered { logins, query, limit, .. } => {
                return self.draft_named(action, &logins, Some(query), limit).await;
            }
            Targets::Picked { ids, list, .. } => {
                let picks: Vec<Pick> = ids.into_iter().map(|id| (id, list)).collect();
                self.create_draft(Draft::new(action, true), &picks)?
            }
            Targets::One { id, list, .. } => self.create_draft(Draft::new(action, false), &[(id, list)])?,
            Targets::Undo { batch } => {
                let undone = self.original_batch(batch)?;
                let draft = Draft {
                    undoes: Some(undone.id),
                    replaces: Some(undone.id),
                    ..Draft::new(action, undone.bulk)
                };
                self.create_draft(draft, &self.store().read(|db| batches::reversible(db, undone.id))?)?
            }
            Targets::Retry { batch } => {
                let Batch { id, bulk, undoes, .. } = self.original_batch(batch)?;
                let draft = Draft { action, bulk, undoes, retries: Some(id), replaces: Some(id) };
                self.create_draft(draft, &self.store().read(|db| batches::unfinished(db, id))?)?
            }
            Targets::Resume { batch } => batch,
        };
        Ok((id, Resolved::default()))
    }

    async fn draft_named(
        &self,
        action: Action,
        logins: &[String],
        query: Option<ListQuery>,
        limit: Option<usize>,
    ) -> Result<(BatchId, Resolved)> {
        let draft = Draft::new(action, query.is_some() || logins.len() > 1);
        let mut picks = Vec::new();
        if let Some(query) = query {
            self.require_lists(query.list)?;
            let limit = limit.unwrap_or(usize::MAX);
            picks =
                self.read_lists(|lists| plan::applicable(lists, &query, draft, limit, self.0.account.id))?;
        }
        let names = self.resolve(self.entries(logins)?).await?;
        picks.extend(names.accounts.iter().map(|account| (account.id, None)));
        Ok((self.create_draft(draft, &picks)?, names))
    }

    fn stopped_batch(&self, id: BatchId) -> Result<Batch> {
        Some(self.batch(id)?).filter(|batch| batch.state != BatchState::Running).ok_or_else(|| {
            Error::new(ErrorKind::Refused, "That batch is still running.", "Wait for it, or cancel it first.")
        })
    }

    /// A retry stands for the batch that it retries.
    fn original_batch(&self, id: BatchId) -> Result<Batch> {
        self.stopped_batch(self.batch(id)?.retries.unwrap_or(id))
    }

    /// Reads the Gist for keeps and dismissals made elsewhere. Returns a warning if some may be missing.
    async fn spare_as_other_devices_ask(&self, batch: &Batch) -> Result<Option<String>> {
        let Some(list) = batch.action.spares().filter(|_| batch.bulk && batch.waiting > 0) else {
            return Ok(None);
        };
        let cause = self.read_other_devices_edits().await?;
        self.store().write(|db| plan::skip_newly_spared(db, batch))?;
        let spared = list.name();
        Ok(cause.map(|cause| {
            format!("Your Gist could not be read, so accounts {spared} on other devices may not be spared. {cause}")
        }))
    }

    /// Returns why not all of them could be read, if so.
    async fn read_other_devices_edits(&self) -> Result<Option<String>> {
        let _gist = self.0.gist.lock().await;
        if !self.uses_gist()? {
            return Ok(None);
        }
        let github = self.github().for_brief_job();
        let mut session = self.gist_session(&github);
        Ok(match session.read().await {
            Ok(()) => session.skipped_records.then(|| "Some of its files were skipped.".to_owned()),
            Err(error) => Some(error.cause),
        })
    }
}
