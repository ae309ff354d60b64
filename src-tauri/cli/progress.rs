//! Shows the engine's events while a command runs.

use std::sync::LazyLock;
use std::time::Duration;

use follow_sync_core::clock::Millis;
use follow_sync_core::text::{duration, grouped};
use follow_sync_core::{Engine, Event, Network, Result, SyncPhase, SyncProgress, Tally, Wait, WaitReason};
use indicatif::{MultiProgress, ProgressBar};
use tokio::sync::broadcast::error::RecvError;

use crate::{terminal, termination};

const OTHER_PROCESS: &str = "Another Follow Sync is working on this account";
const SIGNING_IN_HELPS: &str = " Signing in avoids the wait.";

/// Two syncs that merely overlap are nothing to tell of in a quiet run.
const QUIET_WAIT: Duration = Duration::from_secs(60);

/// Holds the line of progress, so that a note can be printed above it.
static LINES: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Says so whenever `work` has to wait for another process.
pub async fn naming_other_processes<T>(engine: &Engine, is_quiet: bool, work: impl Future<Output = T>) -> T {
    let mut events = engine.subscribe();
    let tell = async {
        loop {
            let process = match events.recv().await {
                Ok(Event::WaitingForProcess { process }) => process,
                Err(RecvError::Closed) => return std::future::pending().await,
                _ => continue,
            };
            // A sync that has stopped waiting says so with its next progress.
            let has_gone_on = async {
                while !matches!(events.recv().await, Ok(Event::SyncProgress { progress }) if progress.wait.is_none())
                {
                }
            };
            if !is_quiet || tokio::time::timeout(QUIET_WAIT, has_gone_on).await.is_err() {
                let process = process.map(|id| format!(" (process {id})")).unwrap_or_default();
                LINES.suspend(|| {
                    terminal::note(format_args!("{OTHER_PROCESS}{process}; waiting for it to finish."))
                });
            }
        }
    };
    tokio::select! {
        biased;
        never = tell => never,
        result = work => result,
    }
}

/// [`Engine::connect`], which can have a rate limit to wait out.
pub async fn connect(engine: &Engine) -> Result<Network> {
    let mut events = engine.subscribe();
    let connecting = engine.connect();
    tokio::pin!(connecting);
    loop {
        tokio::select! {
            network = &mut connecting => return network,
            Ok(Event::SyncProgress { progress }) = events.recv() => {
                if let Some(wait) = &progress.wait {
                    terminal::note(waiting(engine, wait));
                }
            }
        }
    }
}

/// Shows the progress of `work`, which a request to end stops cleanly.
pub async fn watch<T>(engine: &Engine, work: impl Future<Output = T>) -> T {
    // Hidden when standard error is no terminal; waits are then reported as plain lines.
    let line = LINES.add(ProgressBar::new_spinner());
    let mut events = engine.subscribe();
    let mut ticks = tokio::time::interval(Duration::from_millis(200));
    let mut doing = String::new();
    let mut wait = None;
    let mut has_told_of_budget = false;
    let work = termination::stop_cleanly(engine, work);
    tokio::pin!(work);
    loop {
        let (now_doing, now_waiting) = tokio::select! {
            result = &mut work => {
                line.finish_and_clear();
                return result;
            }
            _ = ticks.tick() => {
                line.set_message(wait.as_ref().map_or_else(|| doing.clone(), |wait| waiting(engine, wait)));
                continue;
            }
            event = events.recv() => match event {
                Ok(Event::SyncProgress { progress }) => {
                    if let Some(wait) = progress.budget_wait.filter(|_| !has_told_of_budget) {
                        has_told_of_budget = true;
                        line.suspend(|| terminal::note(held_up(wait)));
                    }
                    (syncing(&progress), progress.wait)
                }
                Ok(Event::Batch { batch }) => {
                    let done = grouped(batch.total - batch.waiting);
                    let total = grouped(batch.total);
                    (format!("{done} of {total}, about {} left", duration(batch.time_left)), batch.wait)
                }
                _ => continue,
            },
        };
        let is_untold = |new: &Wait| Some(*new) != wait && new.reason != WaitReason::OtherProcess;
        if let Some(new) = now_waiting.filter(|new| line.is_hidden() && is_untold(new)) {
            terminal::note(waiting(engine, &new));
        }
        doing = now_doing;
        wait = now_waiting;
    }
}

fn held_up(wait: Millis) -> String {
    let wait = duration(wait);
    format!(
        "Without a token, GitHub's hourly limit will hold this sync up for about {wait}.{SIGNING_IN_HELPS}"
    )
}

fn syncing(progress: &SyncProgress) -> String {
    let tally = |tally: Tally| format!("{} of {}", grouped(tally.done), grouped(tally.total));
    let doing = match progress.phase {
        SyncPhase::ReadingGist => "Reading your Gist".to_owned(),
        SyncPhase::Reading => {
            format!(
                "Followers {}, following {}",
                tally(progress.lists.followers),
                tally(progress.lists.following)
            )
        }
        SyncPhase::Comparing => "Checking who came and left".to_owned(),
        SyncPhase::Ghosts => format!("Checking possible ghosts, {}", tally(progress.ghosts)),
        SyncPhase::WritingGist => "Updating your Gist".to_owned(),
        SyncPhase::ReadingStars => "Reading your stars".to_owned(),
        _ => "Syncing".to_owned(),
    };
    progress.time_left.map_or(doing.clone(), |left| format!("{doing}, about {} left", duration(left)))
}

fn waiting(engine: &Engine, wait: &Wait) -> String {
    let why = match wait.reason {
        WaitReason::RateLimit => "GitHub's hourly rate limit is used up",
        WaitReason::SlowDown => "GitHub asked for a pause (secondary rate limit)",
        WaitReason::HourlyWrites => "The limit of 500 changes an hour is reached",
        WaitReason::OtherProcess => OTHER_PROCESS,
        _ => "GitHub did not answer properly",
    };
    let left = wait.until.map(|until| duration(until - engine.config().clock.now()));
    let lacks_token = || engine.network().is_ok_and(|network| network.is_look_only());
    let advice = if wait.reason == WaitReason::RateLimit && lacks_token() { SIGNING_IN_HELPS } else { "" };
    format!("{why}; waiting {}.{advice}", left.as_deref().unwrap_or("for it to finish"))
}
