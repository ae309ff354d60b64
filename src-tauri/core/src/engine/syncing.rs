//! A whole sync from end to end, and the Gist's part in it.

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};
use tokio_util::sync::CancellationToken;

use super::Network;
use crate::gist::{GistSession, web_app};
use crate::github::GitHub;
use crate::model::events::Event;
use crate::model::history_lines::HistoryMark;
use crate::model::report::{SyncKind, SyncMode, SyncPhase, SyncProgress, SyncReport};
use crate::model::sync_state::SyncState;
use crate::store::device::Device;
use crate::store::{history_lines, lists, meta};
use crate::sync::{Progress, SyncRun};
use crate::system::clock::{HOUR, MINUTE, Millis};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::Job;
use crate::system::text::counted;
use crate::system::threads::locked;

type Outcome = Shared<BoxFuture<'static, Result<SyncReport>>>;

#[derive(Default)]
pub(super) struct Syncing {
    running: Option<Running>,
    /// Why the last sync failed.
    pub problem: Option<Error>,
    failures: u32,
    /// No scheduled sync starts before this, after a failure or a cancel.
    pub not_before: Millis,
}

struct Running {
    outcome: Outcome,
    cancel: CancellationToken,
    progress: Progress,
}

impl Syncing {
    /// GitHub answers again, so a sync that failed for want of it need not wait any longer.
    pub fn forget_blocking_error(&mut self) {
        if self
            .problem
            .take_if(|problem| problem.blocks_requests() && problem.kind != ErrorKind::MissingScope)
            .is_some()
        {
            self.not_before = 0;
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
        if !self.settings()?.gist {
            return Ok(());
        }
        let github = self.github().for_brief_job();
        let (_lock, _gist) = (self.0.lock.acquire(github.job()).await?, self.0.gist.lock().await);
        let mut session = self.gist_session(&github);
        let saved = session.read().await.and(session.write().await);
        self.changed();
        saved
    }

    /// `then` runs before anything else can touch the Gist.
    pub(super) async fn delete_gist(&self, then: impl FnOnce() -> Result<()>) -> Result<()> {
        let (github, _gist) = (self.github().for_brief_job(), self.0.gist.lock().await);
        self.gist_session(&github).delete().await.and_then(|()| then())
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
        let start = || {
            let (network, cancel, progress) =
                (self.clone(), CancellationToken::new(), Progress::new(self.0.events.clone()));
            let listener = progress.clone();
            let on_wait = move |wait| listener.update(|progress| progress.wait = wait);
            let github = self.github().for_job(Job::patient(self.github().clock(), cancel.clone(), on_wait));
            let task = tokio::spawn({
                let (network, progress) = (network.clone(), progress.clone());
                async move { network.run_sync(&github, &progress, mode).await }
            });
            // A second task, so that the end is recorded even if the first one panics.
            let ended =
                tokio::spawn(async move { network.end_sync(task.await.unwrap_or_else(|_| Err(broke()))) });
            Running {
                outcome: ended.map(|ended| ended.unwrap_or_else(|_| Err(broke()))).boxed().shared(),
                cancel,
                progress,
            }
        };
        locked(&self.0.syncing).running.get_or_insert_with(start).outcome.clone()
    }

    fn end_sync(&self, outcome: Result<SyncReport>) -> Result<SyncReport> {
        if let Err(error) = self.remember(self.github().token_info()) {
            tracing::warn!(%error, "the rate budget was not stored");
        }
        let (now, mut syncing) = (self.now(), locked(&self.0.syncing));
        *syncing = match &outcome {
            Ok(_) => Syncing::default(),
            Err(error) if error.kind == ErrorKind::Cancelled => {
                Syncing { not_before: now + HOUR, ..Syncing::default() }
            }
            Err(error) => Syncing {
                running: None,
                problem: Some(error.clone()),
                failures: syncing.failures + 1,
                not_before: now + (MINUTE << syncing.failures.min(5)),
            },
        };
        drop(syncing);
        tracing::info!(?outcome, "a sync ended");
        self.0.events.send(match outcome.clone() {
            Ok(report) => Event::Synced { report },
            Err(problem) => Event::SyncFailed { problem },
        });
        self.changed();
        outcome
    }

    async fn run_sync(&self, github: &GitHub, progress: &Progress, mode: SyncMode) -> Result<SyncReport> {
        progress.phase(SyncPhase::Starting);
        let (store, _lock) = (self.store(), self.0.lock.acquire(github.job()).await?);
        store.verify()?;
        let mut warnings = Vec::from_iter(store.take_set_aside().map(|path| {
            format!("The database was damaged, and has been rebuilt. The old one is at {}.", path.display())
        }));
        let mut session = self.gist_session(github);
        if self.settings()?.gist {
            progress.phase(SyncPhase::ReadingGist);
            self.read_gist(github, &mut session, &mut warnings).await?;
            if session.restored {
                // The history that a new device starts with is no news.
                store.write(|db| history_lines::mark_seen(db, HistoryMark::MAX))?;
            }
            self.changed();
        }

        let mut run = SyncRun::new(github, store, progress, self.0.account.id);
        let kind = run.lists(mode).await?;
        self.changed();
        self.note_viewer(run.viewer.clone())?;
        let unreadable = store.read(meta::get::<SyncState>)?.unreadable;
        if unreadable > 0 && kind != SyncKind::Quick {
            let accounts = counted(unreadable.into(), "account");
            warnings.push(format!(
                "GitHub lists {accounts} that it could not describe. Unreadable ones are in no list."
            ));
        }

        // The lists are stored, so from here on trouble is only a warning.
        let undecided = run.ghosts(kind, self.settings()?.ghost_batch_size).await;
        let undecided = tolerate(undecided, "The ghost check did not finish", &mut warnings)?;
        warnings.extend(undecided.flatten());
        let imported = web_app::compare(github, store, &mut run.changes).await;
        let imported =
            tolerate(imported, "The web app's followers were not compared", &mut warnings)?.flatten();
        store.write(|db| lists::note_follower_count(db, self.now(), lists::counts(db)?.followers))?;
        self.changed();
        if self.settings()?.gist {
            progress.phase(SyncPhase::WritingGist);
            let _gist = github.job().unless_cancelled(self.0.gist.lock()).await?;
            tolerate(session.write().await, "Your Gist was not updated", &mut warnings)?;
        }
        warnings.append(&mut session.warnings);
        Ok(SyncReport {
            kind,
            restored: session.restored,
            changes: run.changes,
            imported,
            requests: github.requests(),
            warnings,
        })
    }

    async fn read_gist(
        &self,
        github: &GitHub,
        session: &mut GistSession<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let _gist = github.job().unless_cancelled(self.0.gist.lock()).await?;
        let read = session.read().await;
        // With no network or no token the sync itself would fail next, after more retries.
        if let (Err(_), Some(obstacle)) = (&read, github.blocking_error()) {
            return Err(obstacle);
        }
        tolerate(read, "Your Gist was not read", warnings)?;
        tolerate(web_app::import(github, self.store()).await, "The web app's Gist was not imported", warnings)
            .map(drop)
    }

    fn note_viewer(&self, viewer: Option<(String, Option<String>)>) -> Result<()> {
        let mut device = Device::load(&self.0.data_dir)?;
        let stored = device.account_mut(&self.key()).map(|known| (known.login.clone(), known.name.clone()));
        let Some(viewer) = viewer.filter(|viewer| stored.as_ref() != Some(viewer)) else { return Ok(()) };
        Device::update(&self.0.data_dir, |device| {
            if let Some(known) = device.account_mut(&self.key()) {
                (known.login, known.name) = viewer;
            }
        })
    }
}

/// Turns any failure but a cancel into a warning.
fn tolerate<T>(result: Result<T>, what: &str, warnings: &mut Vec<String>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind != ErrorKind::Cancelled => {
            warnings.push(format!("{what}. {error}"));
            Ok(None)
        }
        result => result.map(Some),
    }
}

fn broke() -> Error {
    Error::new(
        ErrorKind::Data,
        "The sync stopped unexpectedly.",
        "Try again, and report it if it happens again.",
    )
}
