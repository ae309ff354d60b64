//! Bringing the stored lists up to date: by a quick sync where its evidence holds, and by a full
//! one otherwise. docs/sync.md has the reasoning.

mod bisection;
mod confirm;
pub(crate) mod freshness;
mod full;
mod ghosts;
mod head;
mod progress;
mod quick;
mod rest;

pub(crate) use progress::Progress;

use crate::github::GitHub;
use crate::github::lists::{Pages, Positions};
use crate::model::account::{AccountId, Sides};
use crate::model::history::Changes;
use crate::model::report::{SyncKind, SyncMode, SyncPhase, Tally};
use crate::model::sync_state::{NewestFollow, SyncState};
use crate::store::{self, Store, meta, staging};
use crate::system::error::{Error, ErrorKind, Result};

/// One sync in progress.
pub(crate) struct SyncRun<'a> {
    pub github: &'a GitHub,
    pub store: &'a Store,
    pub progress: &'a Progress,
    pub viewer_id: AccountId,
    pub changes: Changes,
    /// The viewer's login and name, as GitHub last gave them.
    pub viewer: Option<(String, Option<String>)>,
    /// The totals in the latest reply.
    totals: Sides<i64>,
}

/// What a finished sync knows besides its sightings.
struct SyncOutcome {
    newest: Sides<NewestFollow>,
    totals: Sides<i64>,
    unreadable: u32,
    full_due: bool,
}

impl<'a> SyncRun<'a> {
    pub fn new(github: &'a GitHub, store: &'a Store, progress: &'a Progress, viewer_id: AccountId) -> Self {
        Self {
            github,
            store,
            progress,
            viewer_id,
            changes: Changes::default(),
            viewer: None,
            totals: Sides::default(),
        }
    }

    /// Syncs both lists and commits them in one transaction, or changes nothing.
    pub async fn lists(&mut self, mode: SyncMode) -> Result<SyncKind> {
        let state: SyncState = self.store.write(|db| staging::clear(db).and_then(|()| meta::get(db)))?;
        let try_quick = mode == SyncMode::Auto && !freshness::needs_full(&state, self.github.clock().now());
        let quick = if try_quick { quick::sync(self, &state).await? } else { None };
        let (kind, findings) = match quick {
            Some(findings) => (SyncKind::Quick, findings),
            None if state.last_sync.is_none() => (SyncKind::First, full::sync(self).await?),
            None => (SyncKind::Full, full::sync(self).await?),
        };
        self.github.job().stop_if_cancelled()?;
        self.progress.phase(SyncPhase::Saving);
        self.commit(kind, findings).map(|()| kind)
    }

    pub async fn ghosts(&mut self, kind: SyncKind, batch_size: u32) -> Result<Option<String>> {
        ghosts::check(self, kind != SyncKind::Quick, batch_size as usize).await
    }

    fn commit(&mut self, kind: SyncKind, findings: SyncOutcome) -> Result<()> {
        let now = self.github.clock().now();
        self.store.write(|db| {
            store::commit::sync(db, now, &mut self.changes)?;
            full::forget_walk(db)?;
            if kind != SyncKind::Quick {
                store::ghosts::recheck_all(db, kind == SyncKind::First)?;
            }
            let counts = store::lists::counts(db)?;
            meta::update(db, |state: &mut SyncState| {
                let SyncOutcome { newest, totals, unreadable, full_due } = findings;
                let last_full = if kind == SyncKind::Quick { state.last_full } else { Some(now) };
                let (last_sync, connections) = (Some(now), counts.followers + counts.following);
                *state = SyncState {
                    last_sync,
                    last_full,
                    newest,
                    totals,
                    unreadable,
                    full_due,
                    connections,
                    ..*state
                };
            })
        })
    }

    async fn pages(&mut self, from: Positions<'_>, most: usize) -> Result<Pages> {
        let pages = self.github.list_pages(from, most).await?;
        if pages.viewer_id.is_some_and(|id| id != self.viewer_id) {
            return Err(Error::new(
                ErrorKind::SignInNeeded,
                format!("The stored token belongs to another account, {}.", pages.login),
                "Sign in again.",
            ));
        }
        self.viewer = Some((pages.login.clone(), pages.name.clone()));
        self.totals =
            Sides { followers: pages.lists.followers.total, following: pages.lists.following.total };
        Ok(pages)
    }
}
