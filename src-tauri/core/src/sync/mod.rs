//! Bringing the stored lists up to date: by a quick sync where its evidence holds, by a full one
//! otherwise, and by REST alone where GraphQL cannot serve a list.
//!
//! Three rules hold throughout. An account is known by its numeric id, because a login can change and be
//! taken by someone else. A list is stored whole or not at all, so a failed or partial reply never becomes an
//! unfollow. History says that someone unfollowed only after GitHub has confirmed that their account still
//! exists.
//!
//! GitHub's two APIs give the lists in different ways. GraphQL gives the newest follow first, with its date,
//! and includes ghosts. REST gives pages of 100 in ascending order of id, opens at any page, includes the
//! organizations that the user follows, and leaves ghosts out. A quick sync uses the first to learn who came,
//! and the second to learn who left.
//!
//! The user can act during a sync. Their write goes out between two pages, and the commit does not overwrite
//! it with what the sync saw earlier.

mod confirm;
mod follow_up;
pub(crate) mod freshness;
mod graphql;
mod progress;
mod rest;

use std::collections::HashSet;

use rusqlite::Connection;

pub(crate) use follow_up::stars;
pub(crate) use progress::Progress;

use self::follow_up::returns::{self, FormerMembers};
use self::follow_up::{departures, ghosts, journal};
use self::graphql::{full, quick, walk};
use self::rest::{first_answer, whole_lists};
use crate::github::GitHub;
use crate::model::account::{AccountId, Side, Sides};
use crate::model::apis::RequestKind;
use crate::model::history::Recorded;
use crate::model::report::{SyncKind, SyncMode, SyncPhase};
use crate::model::sync_state::{EarlyLists, Escalation, IdRange, NewestFollow, SyncState};
use crate::store::{self, Sql, Store, accounts, meta, staging};
use crate::system::error::{Error, Result};

/// A bound on what one sync spends on organisations' names.
const MAX_DESCRIBED: usize = 200;

/// One sync in progress.
pub(crate) struct SyncRun<'a> {
    github: &'a GitHub,
    store: &'a Store,
    progress: &'a Progress,
    mode: SyncMode,
    ghost_batch_size: usize,
    pub recorded: Recorded,
    /// The viewer's login and name, as GitHub last gave them.
    pub viewer: Option<(String, Option<String>)>,
    /// Why the dated lists could not be had, if they could not.
    pub dated_lists_refusal: Option<Error>,
    /// For each list that GraphQL keeps failing on while it answers other queries, the last failure.
    pub failed_lists: Sides<Option<Error>>,
    /// The totals in the latest reply.
    totals: Sides<i64>,
    /// Those whom this sync found missing from REST.
    found_hidden: HashSet<AccountId>,
    found_new_organization: bool,
    page_access: ghosts::PageAccess,
    escalation: Option<String>,
}

/// Lists that have been read, and are not stored yet.
#[must_use]
pub(crate) struct StagedLists {
    pub kind: SyncKind,
    outcome: SyncOutcome,
}

/// What a finished sync knows besides its sightings.
#[derive(Default)]
struct SyncOutcome {
    newest: Sides<NewestFollow>,
    /// By how much GitHub's total exceeds the people in the list, where that was measured on a list
    /// that stood still. Any other list keeps the difference that it had.
    surplus: Sides<Option<i64>>,
    unreadable: u32,
    full_due: bool,
    lacks_follow_dates: bool,
    unread_gaps: Sides<Vec<IdRange>>,
}

/// A list as it would be if the sync ended now. Both parts ascend.
#[derive(Default)]
struct ExpectedMembers {
    /// Those whom REST should show.
    shown: Vec<AccountId>,
    /// Those whom it is known to hide.
    hidden: Vec<AccountId>,
}

impl<'a> SyncRun<'a> {
    pub fn new(
        github: &'a GitHub,
        store: &'a Store,
        progress: &'a Progress,
        mode: SyncMode,
        ghost_batch_size: u32,
    ) -> Self {
        Self {
            github,
            store,
            progress,
            mode,
            ghost_batch_size: ghost_batch_size as usize,
            recorded: Recorded::default(),
            viewer: None,
            dated_lists_refusal: None,
            failed_lists: Sides::default(),
            totals: Sides::default(),
            found_hidden: HashSet::new(),
            found_new_organization: false,
            page_access: ghosts::PageAccess::Open { timeouts: 0 },
            escalation: None,
        }
    }

    /// Reads both lists, and stages what it finds. A failure loses that, but not what was stored on the
    /// way: a first sync's early lists, the pages that a later sync can carry on from, and the verdicts
    /// of ghost checks.
    pub async fn read_lists(&mut self) -> Result<StagedLists> {
        let state = self.start_afresh()?;
        let (kind, outcome) = match (self.sync_with_graphql(&state).await, self.dated_lists_refusal.clone()) {
            (Err(_), Some(refusal)) => self.sync_by_rest(&refusal).await?,
            (synced, _) => synced?,
        };
        journal::settle_disagreements(self).await?;
        // With GraphQL a suspended account stays in its list, so only a sync by REST loses sight of one.
        if state.lacks_follow_dates || outcome.lacks_follow_dates {
            let is_routine = outcome.lacks_follow_dates && self.mode == SyncMode::Auto;
            let which = if is_routine { FormerMembers::Latest } else { FormerMembers::All };
            Box::pin(returns::ask_about_former_members(self, which)).await?;
        }
        Ok(StagedLists { kind, outcome })
    }

    /// Asks why people left, where the lists did not say. Returns how many are still to be asked about.
    pub async fn explain_departures(&mut self) -> Result<u32> {
        departures::explain(self).await?;
        self.store.read(store::departures::count)
    }

    /// Returns a warning if some suspects stay undecided.
    pub async fn check_ghosts(&mut self) -> Result<Option<String>> {
        if self.dated_lists_refusal.is_some() {
            return Ok(None);
        }
        let due = self.store.read(store::ghosts::due)?;
        ghosts::check(self, &due).await
    }

    /// The lists give only an organisation's login.
    pub async fn describe_organizations(&mut self, kind: SyncKind) -> Result<()> {
        let is_due = kind != SyncKind::Quick || self.found_new_organization;
        if !is_due || !self.github.credentials().has_token() {
            return Ok(());
        }
        for id in self.store.read(|db| accounts::undescribed_organizations(db, MAX_DESCRIBED))? {
            let account = match self.github.public_account(id).await {
                Err(error) if error.is_declined() => None,
                account => account?,
            };
            if let Some(account) = account {
                let now = self.github.server_time();
                self.store.write(|db| store::commit::description(db, &account, now, &mut self.recorded))?;
            }
        }
        Ok(())
    }

    fn start_afresh(&self) -> Result<SyncState> {
        self.store.write(|db| {
            staging::clear(db)?;
            meta::get(db)
        })
    }

    async fn sync_with_graphql(&mut self, state: &SyncState) -> Result<(SyncKind, SyncOutcome)> {
        if self.mode == SyncMode::Auto && !freshness::needs_full(state, self.github.clock().now()) {
            match Box::pin(quick::sync(self, state)).await? {
                quick::Verdict::Synced(outcome) => return Ok((SyncKind::Quick, *outcome)),
                quick::Verdict::NeedsFullSync(reason) => self.escalate(reason),
            }
        }
        if state.has_no_lists() {
            Box::pin(first_answer::give(self)).await?;
        }
        let kind = if state.last_sync.is_none() { SyncKind::First } else { SyncKind::Full };
        Ok((kind, Box::pin(full::sync(self)).await?))
    }

    async fn sync_by_rest(&mut self, refusal: &Error) -> Result<(SyncKind, SyncOutcome)> {
        let state = self.start_afresh()?;
        let mut outcome = SyncOutcome::default();
        let synced = Box::pin(whole_lists::sync(self, &Side::BOTH, &mut outcome)).await;
        synced.map_err(|error| self.github.after_failed_fallback(RequestKind::DatedLists, refusal, error))?;
        let kind = match (state.last_sync, self.mode) {
            (None, _) => SyncKind::First,
            (_, SyncMode::Full) => SyncKind::Full,
            (_, SyncMode::Auto) => SyncKind::Quick,
        };
        Ok((kind, outcome))
    }

    fn expected_members(&self, side: Side) -> Result<ExpectedMembers> {
        let mut members = ExpectedMembers::default();
        for (id, status) in self.store.write(|db| staging::expected_members(db, side))? {
            if status.is_hidden_from_rest() { &mut members.hidden } else { &mut members.shown }.push(id);
        }
        Ok(members)
    }

    fn escalate(&mut self, reason: &str) {
        tracing::info!(reason, "a quick sync was not enough");
        self.escalation = Some(reason.to_owned());
    }

    /// Commits what [`Self::read_lists`] found, in one transaction.
    pub fn store_lists(&mut self, StagedLists { kind, outcome }: StagedLists) -> Result<()> {
        self.github.job().stop_if_cancelled()?;
        self.progress.phase(SyncPhase::Saving);
        let now = self.github.clock().now();
        let server_time = self.github.server_time();
        self.store.write(|db| {
            let before: SyncState = meta::get(db)?;
            let mut totals = Sides::default();
            for side in Side::BOTH {
                totals[side] = next_total(db, &before, side, outcome.surplus[side])?;
            }
            store::commit::sync(db, server_time, &mut self.recorded)?;
            store::known_moments::add_own(db, server_time)?;
            walk::forget(db)?;
            match kind {
                SyncKind::First => store::ghosts::note_first_sight(db)?,
                SyncKind::Full => store::ghosts::recheck(db, before.last_full, server_time)?,
                SyncKind::Quick => {}
            }
            let counts = store::lists::counts(db)?;
            let escalation = self.escalation.take().map(|reason| Escalation { at: now, reason });
            let state = SyncState {
                last_sync: Some(now),
                last_full: if kind == SyncKind::Quick { before.last_full } else { Some(now) },
                newest: outcome.newest,
                totals,
                full_due: outcome.full_due,
                unreadable: outcome.unreadable,
                connections: counts.followers + counts.following,
                revision: meta::get::<SyncState>(db)?.revision,
                lacks_follow_dates: outcome.lacks_follow_dates,
                without_token: !self.github.credentials().has_token(),
                graphql_failed: outcome.lacks_follow_dates && self.dated_lists_refusal.is_none(),
                unread_gaps: outcome.unread_gaps,
                early_lists: EarlyLists::None,
                escalation: escalation.or(before.escalation),
            };
            meta::set(db, &state)
        })
    }
}

/// The total that the next quick sync starts from. It accounts for exactly the people stored, so
/// that a change which this sync missed shows then as a total that has moved.
fn next_total(db: &Connection, state: &SyncState, side: Side, measured_surplus: Option<i64>) -> Sql<i64> {
    let surplus = match measured_surplus {
        Some(surplus) => surplus,
        None => known_surplus(db, state, side)?,
    };
    Ok(staging::expected_people(db, side)? + surplus)
}

fn known_surplus(db: &Connection, state: &SyncState, side: Side) -> Sql<i64> {
    let has_total =
        state.last_sync.is_some() || (state.early_lists == EarlyLists::Following && side == Side::Following);
    Ok(if has_total { state.totals[side] - accounts::count_people(db, side)? } else { 0 })
}
