//! Starting, sharing and cancelling syncs, and using the Gist between them.

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};
use tokio_util::sync::CancellationToken;

use super::Network;
use super::recovering::Recovery;
use super::sync_steps::{DatabaseCheck, SyncSteps};
use crate::gist::GistSession;
use crate::github::GitHub;
use crate::model::events::Event;
use crate::model::report::{SyncKind, SyncMode, SyncProgress, SyncReport};
use crate::store::interrupted_by_damage;
use crate::sync::Progress;
use crate::system::clock::{HOUR, MINUTE, Millis};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::Job;
use crate::system::threads::locked;

type Outcome = Shared<BoxFuture<'static, Result<SyncReport>>>;

#[derive(Default)]
pub(super) struct Syncing {
    running: Option<Running>,
    /// Set if the last sync failed.
    pub failure: Option<Failure>,
    /// A sync that failed for a reason that is over, and is due again however fresh the lists are.
    pub to_repeat: Option<SyncMode>,
    failures: u32,
    /// No scheduled sync starts before this, after a failure or a cancel.
    pub not_before: Millis,
}

pub(super) struct Failure {
    pub problem: Error,
    pub mode: SyncMode,
}

struct Running {
    mode: SyncMode,
    outcome: Outcome,
    cancel: CancellationToken,
    progress: Progress,
}

impl Syncing {
    pub fn repeat_if_stopped_by(&mut self, is_over: impl FnOnce(&Error) -> bool) {
        if let Some(failure) = self.failure.take_if(|failure| is_over(&failure.problem)) {
            self.repeat(failure.mode);
        }
    }

    /// Makes a sync due at once. One that is owed already keeps its mode.
    pub fn repeat(&mut self, mode: SyncMode) {
        self.to_repeat.get_or_insert(mode);
        self.not_before = 0;
    }

    /// The sync that is running, or else the one that last failed. One that was cancelled is not wanted.
    pub fn unfinished(&self) -> Option<SyncMode> {
        match &self.running {
            Some(running) => (!running.cancel.is_cancelled()).then_some(running.mode),
            None => self.failure.as_ref().map(|failure| failure.mode),
        }
    }

    pub fn progress(&self) -> Option<SyncProgress> {
        self.running.as_ref().map(|running| running.progress.get())
    }
}

impl Network {
    /// Reads the Gist, syncs, checks ghosts and writes the Gist. A request made while a sync is
    /// running shares that run; one for a full sync runs again if the shared one was quick.
    pub async fn sync(&self, mode: SyncMode) -> Result<SyncReport> {
        loop {
            let report = self.join_or_start(mode).await?;
            if mode == SyncMode::Auto || report.kind != SyncKind::Quick {
                return Ok(report);
            }
        }
    }

    /// The stored lists stay as they are, and a full sync's pages are kept for next time.
    pub fn cancel_sync(&self) {
        if let Some(running) = &locked(&self.0.syncing).running {
            running.cancel.cancel();
        }
    }

    /// Reads the Gist and writes whatever it lacks, without a sync.
    pub async fn save_to_gist(&self) -> Result<()> {
        let github = self.github().failing_fast();
        let _lock = self.0.queue.take_lock(github.job()).await?;
        let _gist = self.0.gist.lock().await;
        // Asked only now, since the Gist may have been deleted during the wait.
        if !self.uses_gist()? {
            return Ok(());
        }
        let mut session = self.gist_session(&github);
        let saved = session.read().await.and(session.write(self.settings()?.share_notes).await);
        self.changed();
        saved
    }

    /// `then` runs before anything else, in any process, can write to the Gist. Returns whether there was one.
    pub(super) async fn delete_gist(&self, then: impl FnOnce() -> Result<()>) -> Result<bool> {
        self.require_sign_in("Deleting your Gist")?;
        let github = self.github().failing_fast();
        let _lock = self.0.queue.take_lock(github.job()).await?;
        let _gist = self.0.gist.lock().await;
        let was_there = self.gist_session(&github).delete().await?;
        then().map(|()| was_there)
    }

    pub(super) fn gist_session<'a>(&'a self, github: &'a GitHub) -> GistSession<'a> {
        GistSession::new(github, self.store(), self.0.account.id)
    }

    pub(super) async fn stop_sync(&self) {
        self.cancel_sync();
        let outcome = locked(&self.0.syncing).running.as_ref().map(|running| running.outcome.clone());
        if let Some(outcome) = outcome {
            let _ = outcome.await;
        }
    }

    fn join_or_start(&self, mode: SyncMode) -> Outcome {
        locked(&self.0.syncing).running.get_or_insert_with(|| self.start_sync(mode)).outcome.clone()
    }

    fn start_sync(&self, mode: SyncMode) -> Running {
        let cancel = CancellationToken::new();
        let progress = Progress::new(self.0.events.clone());
        let listener = progress.clone();
        let on_wait = move |wait| listener.update(|progress| progress.wait = wait);
        let github =
            self.github().for_job(Job::waiting_out_limits(self.github().clock(), cancel.clone(), on_wait));
        let task = tokio::spawn({
            let network = self.clone();
            let progress = progress.clone();
            async move { network.run_sync(&github, &progress, mode).await }
        });
        // A second task, so that the end is recorded even if the first one panics.
        let network = self.clone();
        let ended =
            tokio::spawn(
                async move { network.end_sync(mode, task.await.unwrap_or_else(|_| Err(panicked()))) },
            );
        let outcome = ended.map(|ended| ended.unwrap_or_else(|_| Err(panicked()))).boxed().shared();
        Running { mode, outcome, cancel, progress }
    }

    /// A sync whose database is rebuilt under it has lost what it had read, and so starts again, once.
    async fn run_sync(&self, github: &GitHub, progress: &Progress, mode: SyncMode) -> Result<SyncReport> {
        for check in [DatabaseCheck::IfDue, DatabaseCheck::JustRebuilt] {
            let mut rebuilds = self.store().rebuilds();
            let outcome = tokio::select! {
                biased;
                _ = rebuilds.changed() => continue,
                outcome = Box::pin(SyncSteps::new(self, github, progress).run(mode, check)) => outcome,
            };
            if !rebuilds.has_changed().unwrap_or(false) {
                return outcome;
            }
        }
        Err(interrupted_by_damage())
    }

    fn end_sync(&self, mode: SyncMode, outcome: Result<SyncReport>) -> Result<SyncReport> {
        if let Err(error) = self.save_token_info(self.github().token_info()) {
            tracing::warn!(%error, "the rate budget was not stored");
        }
        if outcome.is_ok()
            && let Err(error) = self.forget_batch_problems(Recovery::Answer)
        {
            tracing::warn!(%error, "a stopped batch still gives a reason that is over");
        }
        let now = self.now();
        let mut syncing = locked(&self.0.syncing);
        *syncing = match &outcome {
            Ok(_) => Syncing::default(),
            Err(error) if error.kind == ErrorKind::Cancelled => {
                Syncing { not_before: now + HOUR, ..Syncing::default() }
            }
            Err(error) => Syncing {
                running: None,
                failure: Some(Failure { problem: error.clone(), mode }),
                to_repeat: None,
                failures: syncing.failures + 1,
                not_before: now + (MINUTE << syncing.failures.min(5)),
            },
        };
        drop(syncing);
        let summary =
            outcome.as_ref().map(|report| (report.kind, report.changes, report.requests, &report.warnings));
        tracing::info!(?summary, "a sync ended");
        self.0.events.send(match outcome.clone() {
            Ok(report) => Event::Synced { report },
            Err(problem) => Event::SyncFailed { problem },
        });
        self.changed();
        outcome
    }
}

fn panicked() -> Error {
    Error::new(
        ErrorKind::Data,
        "The sync stopped unexpectedly.",
        "Try again, and report it if it happens again.",
    )
}
