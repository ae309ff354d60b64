//! Starts the open account's work when it is due: syncs, Gist writes and connection checks.
//!
//! The schedule goes by the wall clock, so it catches up after the computer has slept, and a stored time that
//! lies in the future counts as due. After a failure it waits 1 minute, and doubles that up to 32. While the
//! device is offline it sends only a small test request, at growing intervals. With no window it sleeps until
//! work is due, and at most a minute.

use std::sync::Arc;

use tokio::task::JoinHandle;

use super::Network;
use crate::gist::GistCondition;
use crate::model::report::SyncMode;
use crate::model::settings::Settings;
use crate::model::sync_state::SyncState;
use crate::store::meta;
use crate::sync::freshness::{self, Policy};
use crate::system::clock::{MINUTE, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::threads::locked;

/// Edits that come within this time of the first go to the Gist together.
const SAVE_DELAY: Millis = 5 * SECOND;

pub(super) struct Schedule {
    network: Network,
    /// What the shell was last told about.
    announced: Option<Observation>,
    /// One at a time.
    task: Option<JoinHandle<()>>,
    /// Whether a sync or a connection check has started, from which the token's scopes are learnt.
    has_asked_github: bool,
    /// Since GitHub last answered. Each doubles the pause before the next.
    connection_checks: u32,
    next_connection_check: Millis,
    save_owed_since: Option<Millis>,
    next_save: Millis,
    last_run: Millis,
}

/// What can change without an event being sent.
#[derive(Clone, PartialEq)]
struct Observation {
    database_version: Option<i64>,
    obstacle: Option<Error>,
    settings: Settings,
}

impl Network {
    pub(super) fn sync_policy(&self, settings: &Settings) -> Policy {
        Policy { stale_minutes: settings.stale_minutes, look_only: self.is_look_only() }
    }

    /// When the next sync starts by itself, allowing for the pause after a failure or a cancel.
    pub(super) fn next_sync(&self, state: &SyncState, settings: &Settings, now: Millis) -> Option<Millis> {
        let stale_at = freshness::next_sync(state, self.sync_policy(settings), now);
        let syncing = locked(&self.0.syncing);
        let due = if syncing.to_repeat.is_some() { now } else { stale_at? };
        Some(due.max(syncing.not_before))
    }
}

impl Schedule {
    pub fn new(network: Network) -> Self {
        Self {
            last_run: network.now(),
            network,
            announced: None,
            task: None,
            has_asked_github: false,
            connection_checks: 0,
            next_connection_check: 0,
            save_owed_since: None,
            next_save: 0,
        }
    }

    pub fn is_for(&self, network: &Network) -> bool {
        Arc::ptr_eq(&self.network.0, &network.0)
    }

    /// Returns when to call again. With `None`, only an event or the end of a task can make work due.
    pub fn run_due_work(&mut self) -> Result<Option<Millis>> {
        let now = self.network.now();
        self.end_pauses_if_clock_went_back(now);
        let Observation { obstacle, settings, .. } = self.announce_changes()?;
        if self.is_busy() {
            return Ok(None);
        }
        let may_pass = |error: &Error| {
            error.is_unreachable() || error.kind == ErrorKind::SignInNeeded || error.is(Refusal::Suspended)
        };
        match obstacle {
            Some(error) if may_pass(&error) => Ok(self.check_connection_if_due(now)),
            // Trying a locked keyring again would put up its prompt, so that is left to the user.
            Some(_) => Ok(None),
            None => self.sync_or_save_if_due(&settings, now),
        }
    }

    /// Never ends if no task is running.
    pub async fn task_ended(&mut self) {
        match &mut self.task {
            Some(task) => _ = task.await,
            None => std::future::pending().await,
        }
        self.task = None;
    }

    /// A pause that was timed by a wrong clock could otherwise last for years.
    fn end_pauses_if_clock_went_back(&mut self, now: Millis) {
        if now < self.last_run - MINUTE {
            locked(&self.network.0.syncing).not_before = 0;
            self.next_connection_check = 0;
            self.next_save = 0;
            self.save_owed_since = None;
        }
        self.last_run = now;
    }

    fn announce_changes(&mut self) -> Result<Observation> {
        let network = &self.network;
        let known_version = self.announced.as_ref().and_then(|announced| announced.database_version);
        let observation = Observation {
            database_version: network.store().outside_changes().or(known_version),
            obstacle: network.github().obstacle(),
            settings: network.settings()?,
        };
        let found_crashed_batch = network.0.queue.notice_crashes()?;
        if found_crashed_batch || self.announced.as_ref() != Some(&observation) {
            network.changed();
        }
        self.announced = Some(observation.clone());
        Ok(observation)
    }

    fn is_busy(&self) -> bool {
        let is_syncing = locked(&self.network.0.syncing).progress().is_some();
        is_syncing || self.task.is_some()
    }

    fn sync_or_save_if_due(&mut self, settings: &Settings, now: Millis) -> Result<Option<Millis>> {
        let state: SyncState = self.network.store().read(meta::get)?;
        let next_sync = self.network.next_sync(&state, settings, now);
        if next_sync.is_some_and(|at| at <= now) {
            self.has_asked_github = true;
            self.connection_checks = 1;
            let mode = locked(&self.network.0.syncing).to_repeat.unwrap_or(SyncMode::Auto);
            self.start(|network| async move { network.sync(mode).await });
            return Ok(None);
        }
        // Without a token there are no scopes to learn, and few requests to spend.
        if !self.has_asked_github && !self.network.is_look_only() {
            return Ok(self.check_connection_if_due(now));
        }
        self.connection_checks = 1;
        let next_save = if state.last_sync.is_some() { self.save_if_due(now)? } else { None };
        Ok([next_sync, next_save].into_iter().flatten().min())
    }

    fn check_connection_if_due(&mut self, now: Millis) -> Option<Millis> {
        if now < self.next_connection_check {
            return Some(self.next_connection_check);
        }
        self.next_connection_check = now + ((10 * SECOND) << self.connection_checks.min(6));
        self.connection_checks += 1;
        self.has_asked_github = true;
        self.start(|network| async move { network.check_connection().await });
        None
    }

    fn save_if_due(&mut self, now: Millis) -> Result<Option<Millis>> {
        if !self.network.is_gist_owed()? {
            self.save_owed_since = None;
            return Ok(None);
        }
        let owed_since = *self.save_owed_since.get_or_insert(now);
        let due = self.next_save.max(owed_since + SAVE_DELAY);
        if now < due {
            return Ok(Some(due));
        }
        self.next_save = now + self.pause_after_save()?;
        self.save_owed_since = None;
        self.start(|network| async move { network.save_to_gist().await });
        Ok(None)
    }

    fn pause_after_save(&self) -> Result<Millis> {
        Ok(match self.network.gist_status()?.condition {
            // One a minute stays well within GitHub's 100 updates an hour.
            GistCondition::WriteOwed | GistCondition::NotMade => MINUTE,
            _ => 15 * MINUTE,
        })
    }

    /// The outcome is not needed here: it reaches the shell through the status.
    fn start<Work: Future + Send + 'static>(&mut self, work: impl FnOnce(Network) -> Work) {
        let work = work(self.network.clone());
        self.task = Some(tokio::spawn(async move {
            work.await;
        }));
    }
}
