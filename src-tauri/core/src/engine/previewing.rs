//! Previews: turning targets into a draft batch, and finding out what to warn of.

use super::Network;
use super::resolving::{Purpose, Resolved};
use crate::actions::preview::{Findings, undo_warnings};
use crate::actions::{blocks, decide, plan};
use crate::model::batch::{Batch, BatchId, BatchState, Preview, Targets};
use crate::model::lists::ListQuery;
use crate::store::batches::{self, Draft, Pick};
use crate::system::error::{Error, ErrorKind, Result};

impl Network {
    /// Drafts a batch without starting it. Follow with [`Self::start_batch`] or, for a new
    /// batch that is not wanted, [`Self::cancel_batch`].
    pub async fn preview(&self, targets: Targets) -> Result<Preview> {
        let draft = self.draft_for(&targets)?;
        let github = self.github().failing_fast();
        self.require_sign_in_to(draft.action)?;
        if draft.action.uses_blocks() {
            Box::pin(blocks::require_support(&github, self.store())).await?;
        }
        if let Targets::Named { list: Some(list), .. }
        | Targets::Filtered { query: ListQuery { list, .. }, .. } = targets
        {
            self.require_lists(list)?;
        }
        if let Targets::Filtered { query, limit, .. } = &targets
            && query.goes_by_date(*limit)
        {
            self.require_dates("These accounts are chosen by the age of their follow")?;
        }
        let stars_warning = match &targets {
            Targets::Filtered { query, .. } => self.require_stars_for(query)?,
            _ => None,
        };
        // First, so that the accounts are chosen by what other devices have kept and dismissed.
        let gist_warning = Box::pin(self.read_other_devices_edits(draft)).await?;
        let undo_warnings = match targets {
            Targets::Undo { .. } => self.store().read(|db| undo_warnings(db, draft))?,
            _ => Vec::new(),
        };
        let (id, names) = Box::pin(self.choose_accounts(draft, targets)).await?;
        let batch = self.batch(id)?;
        let waiting = self.store().read(|db| batches::waiting(db, id, usize::MAX))?;
        let mut findings = Box::pin(Findings::ask(&github, self.store(), &batch, &waiting)).await?;
        findings.gist_warning = gist_warning;
        findings.stars_warning = stars_warning;
        findings.undo_warnings = undo_warnings;
        let warnings = findings.warnings(&batch, &waiting);
        self.allow_edits(&batch, findings)?;
        Ok(Preview {
            batch: self.batch(id)?,
            warnings,
            unresolved: names.not_found,
            unreadable: names.unreadable,
        })
    }

    pub(super) fn create_draft(&self, draft: Draft, picks: &[Pick]) -> Result<BatchId> {
        self.store().write(|db| plan::create_draft(db, draft, picks, self.0.account.id, self.now()))
    }

    fn draft_for(&self, targets: &Targets) -> Result<Draft> {
        Ok(match targets {
            Targets::One { action, .. } => Draft::new(*action, false),
            Targets::Picked { action, .. } | Targets::Filtered { action, .. } => Draft::new(*action, true),
            Targets::Named { action, logins, list } => {
                Draft::new(*action, list.is_some() || logins.len() > 1)
            }
            Targets::Resume { batch } => Draft::of(&self.stopped_batch(*batch)?),
            Targets::Retry { batch } => {
                let retried = self.original_batch(*batch)?;
                Draft { retries: Some(retried.id), ..Draft::of(&retried) }
            }
            Targets::Undo { batch } => {
                let undone = self.original_batch(*batch)?;
                let action = undone.action.opposite().ok_or_else(|| {
                    let cause = "A removal or an unblock cannot be undone.";
                    Error::new(ErrorKind::Usage, cause, "Nothing was changed.")
                })?;
                Draft { undoes: Some(undone.id), ..Draft::new(action, undone.bulk) }
            }
        })
    }

    /// Stores the batch. Also returns what became of the logins among the targets.
    async fn choose_accounts(&self, draft: Draft, targets: Targets) -> Result<(BatchId, Resolved)> {
        let from_list = |query: &ListQuery, limit: Option<usize>| {
            self.read_lists(|lists| plan::applicable(lists, query, draft, limit.unwrap_or(usize::MAX)))
        };
        let (mut picks, logins) = match targets {
            Targets::Named { logins, list: None, .. } => (Vec::new(), logins),
            Targets::Named { logins, list: Some(list), .. } => {
                (from_list(&ListQuery::whole(list), None)?, logins)
            }
            Targets::Filtered { logins, query, limit, .. } => (from_list(&query, limit)?, logins),
            Targets::Picked { ids, list, .. } => (ids.into_iter().map(|id| (id, list)).collect(), Vec::new()),
            Targets::One { id, list, .. } => (vec![(id, list)], Vec::new()),
            Targets::Undo { batch } => {
                (self.store().read(|db| batches::reversible(db, draft.undoes.unwrap_or(batch)))?, Vec::new())
            }
            Targets::Retry { batch } => {
                (self.store().read(|db| batches::unfinished(db, draft.retries.unwrap_or(batch)))?, Vec::new())
            }
            Targets::Resume { batch } => {
                self.store().write(|db| plan::review(db, batch, draft, self.0.account.id))?;
                return Ok((batch, Resolved::default()));
            }
        };
        let names = self.resolve_for(Purpose::Act(draft.action), self.entries(&logins)?).await?;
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
        self.stopped_batch(self.stopped_batch(id)?.retries.unwrap_or(id))
    }

    /// Before a bulk action, reads the Gist for keeps, dismissals and notes made elsewhere. Returns a
    /// warning if some may be missing.
    async fn read_other_devices_edits(&self, draft: Draft) -> Result<Option<String>> {
        if !draft.bulk {
            return Ok(None);
        }
        let _gist = self.0.gist.lock().await;
        if !self.uses_gist()? {
            return Ok(None);
        }
        let github = self.github().failing_fast();
        let mut session = self.gist_session(&github);
        let cause = match session.read().await {
            Ok(()) if session.skipped_records => "Some of its files were skipped.".to_owned(),
            Ok(()) => return Ok(None),
            Err(error) => error.cause,
        };
        let risk = match decide::spared_list(draft) {
            Some(spared) => format!("accounts {} on other devices may not be spared", spared.name()),
            None => "what you did on other devices may be missing here".to_owned(),
        };
        Ok(Some(format!("Your Gist could not be read, so {risk}. {cause}")))
    }
}
