//! Previews: turning targets into a draft batch, and finding out what to warn of. A preview changes no
//! batch that has started.

use std::time::Duration;

use super::Network;
use super::resolving::{Purpose, Resolved};
use crate::actions::review::Review;
use crate::actions::warnings::{Caveats, undo_warnings};
use crate::actions::{blocked_list, decide, plan};
use crate::model::batch::{Batch, BatchId, BatchState, Preview, Targets};
use crate::model::lists::ListQuery;
use crate::model::signals::SignalFilter;
use crate::model::unjudged::Fact;
use crate::store::batches::{self, Draft, Pick};
use crate::system::error::{Error, ErrorKind, Result};

impl Network {
    /// Drafts a batch without starting it. Follow with [`Self::start_batch`] or, if it is not wanted,
    /// [`Self::close_preview`].
    pub async fn preview(&self, targets: Targets) -> Result<Preview> {
        let draft = self.draft_for(&targets)?;
        self.require_sign_in_to(draft.action)?;
        if draft.action.uses_blocks() {
            Box::pin(blocked_list::require_support(&self.github().failing_fast(), self.store())).await?;
        }
        let targets = match targets {
            Targets::Named { action, logins, list: Some(list) } => {
                Targets::Filtered { action, logins, query: ListQuery::whole(list), limit: None }
            }
            targets => targets,
        };
        let caveats = Box::pin(self.prepare_to_choose(draft, &targets)).await?;
        let has_been_agreed_to = matches!(targets, Targets::Resume { .. } | Targets::Retry { .. });
        let mut review = Review::new(draft, self.0.account.id);
        let (id, names) = Box::pin(self.choose_accounts(&mut review, targets)).await?;
        // Confirming would skip everyone for good, only because GitHub could not be asked about sponsors.
        let would_skip_all = has_been_agreed_to && draft.bulk && draft.action.blocks();
        if let Some(error) = review.failure.take_if(|error| would_skip_all && !error.is_declined()) {
            return Err(error);
        }
        let preview = self.open_preview(id, review, caveats)?;
        Ok(Preview { unresolved: names.not_found, unreadable: names.unreadable, ..preview })
    }

    /// Brings up to date whatever the accounts will be chosen by, and refuses if that is missing.
    async fn prepare_to_choose(&self, draft: Draft, targets: &Targets) -> Result<Caveats> {
        let mut caveats = Caveats::default();
        if let Targets::Filtered { query, limit, .. } = targets {
            self.require_lists(query.list)?;
            if query.goes_by_date(*limit) {
                self.require_dates("These accounts are chosen by the age of their follow")?;
            }
            if query.goes_by_age() {
                self.check_the_clock(Duration::MAX).await;
            }
            if query.facts().contains(&Fact::Stars) {
                caveats.about_filters.extend(self.read_newest_stars(Duration::MAX).await?);
                self.require_stars_for(query)?;
            }
        }
        if draft.bulk {
            let risk = match decide::spared_list(draft) {
                Some(spared) => &format!("accounts {} on other devices may not be spared", spared.name()),
                None => "what you did on other devices may be missing here",
            };
            caveats.about_acting.extend(self.read_other_devices_edits(risk, Duration::MAX).await?);
        }
        if let Targets::Filtered { query, .. } = targets {
            for unjudged in self.unjudged(query)? {
                if unjudged.fact == Fact::Activity && !query.asks_for(SignalFilter::Inactive) {
                    caveats.unchecked.extend(self.all_ids(&query.with_unknown_activity())?);
                } else {
                    caveats.about_filters.push(unjudged.text);
                }
            }
        }
        if let Targets::Undo { .. } = targets {
            caveats.about_acting.extend(self.store().read(|db| undo_warnings(db, draft))?);
        }
        Ok(caveats)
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

    /// Stores a new batch as a draft, and reviews its accounts. Also returns what became of the logins
    /// among the targets.
    async fn choose_accounts(&self, review: &mut Review, targets: Targets) -> Result<(BatchId, Resolved)> {
        let Draft { action, undoes, retries, .. } = review.draft;
        let mut from_list = None;
        let (mut picks, logins) = match targets {
            Targets::Named { logins, .. } => (Vec::new(), logins),
            Targets::Filtered { logins, query, limit, .. } => {
                from_list = Some((query, limit.unwrap_or(usize::MAX)));
                (Vec::new(), logins)
            }
            Targets::Picked { ids, list, .. } => (ids.into_iter().map(|id| (id, list)).collect(), Vec::new()),
            Targets::One { id, list, .. } => (vec![(id, list)], Vec::new()),
            Targets::Undo { batch } => {
                (self.store().read(|db| batches::reversible(db, undoes.unwrap_or(batch)))?, Vec::new())
            }
            Targets::Retry { batch } => {
                (self.store().read(|db| batches::unfinished(db, retries.unwrap_or(batch)))?, Vec::new())
            }
            Targets::Resume { batch } => {
                let waiting = self.store().read(|db| batches::waiting(db, batch, usize::MAX))?;
                review.add(&self.github().failing_fast(), self.store(), waiting).await?;
                return Ok((batch, Resolved::default()));
            }
        };
        let names = self.resolve_for(Purpose::Act(action), self.entries(&logins)?).await?;
        picks.extend(names.accounts.iter().map(|account| (account.id, None)));
        let batch = self.store().write(|db| batches::create(db, review.draft, self.now()))?;
        if let Some((query, limit)) = from_list {
            self.add_from_list(batch, review, &query, limit).await?;
        }
        self.add_to_draft(batch, review, &picks).await?;
        Ok((batch, names))
    }

    /// Adds accounts until `limit` of them would be acted on, whatever the others are skipped for.
    async fn add_from_list(
        &self,
        batch: BatchId,
        review: &mut Review,
        query: &ListQuery,
        limit: usize,
    ) -> Result<()> {
        let mut candidates = self.all_ids(query)?.into_iter();
        let mut wanted = limit;
        let action = review.draft.action;
        // Once GitHub will not say who is a sponsor, every further account would be skipped too.
        while wanted > 0 && candidates.len() > 0 && !(action.blocks() && review.failure.is_some()) {
            let ids = self.store().read(|db| plan::next_applicable(db, &mut candidates, action, wanted))?;
            let picks = Vec::from_iter(ids.into_iter().map(|id| (id, Some(query.list))));
            wanted -= self.add_to_draft(batch, review, &picks).await?;
        }
        Ok(())
    }

    /// Returns how many of `picks` the batch would act on.
    async fn add_to_draft(&self, batch: BatchId, review: &mut Review, picks: &[Pick]) -> Result<usize> {
        let items = self.store().write(|db| plan::add(db, batch, review.draft.action, picks))?;
        review.add(&self.github().failing_fast(), self.store(), items).await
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
}
