//! What a long-running shell needs done without being asked: scheduled syncs, coalesced Gist
//! writes, getting back online, and noticing what another process changed.

use std::time::Duration;

use tokio::task::JoinHandle;

use super::{Engine, Network};
use crate::gist::{self, GistCondition};
use crate::model::events::Event;
use crate::model::report::SyncMode;
use crate::model::settings::Settings;
use crate::model::sync_state::SyncState;
use crate::store::{journal, meta};
use crate::sync::freshness;
use crate::system::clock::{MINUTE, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::threads::locked;

/// Each look costs well under a millisecond. Going by the wall clock on a short tick, rather than
/// by one long timer, is what makes a sync catch up after the computer has slept.
const TICK: Duration = Duration::from_secs(3);
/// Edits that come within this time of the first go to the Gist together.
const GATHER: Millis = 5 * SECOND;

/// What is remembered from one tick to the next, for one open account.
#[derive(Default)]
struct Rounds {
    /// What the shell was last told about.
    seen: Option<(Option<i64>, Option<Error>, Settings)>,
    errand: Option<JoinHandle<()>>,
    probes: u32,
    next_probe: Millis,
    owed_since: Option<Millis>,
    next_save: Millis,
}

impl Engine {
    /// Runs until dropped.
    pub async fn keep_fresh(&self) {
        let (mut events, mut open): (_, Option<(Network, Rounds)>) = (self.subscribe(), None);
        if self.config().token.is_some() && self.network().is_err() {
            // A failure is the shell's to show, when it calls `connect` itself.
            let _ = self.connect().await;
        }
        let mut accounts = Vec::new();
        loop {
            self.notice_accounts(&mut accounts).await;
            match self.network() {
                Ok(network) => {
                    let same = open.take().filter(|(other, _)| std::sync::Arc::ptr_eq(&other.0, &network.0));
                    let (network, rounds) = open.insert(same.unwrap_or((network, Rounds::default())));
                    if let Err(error) = rounds.tick(network) {
                        tracing::debug!(%error, "background work was skipped");
                    }
                }
                Err(_) => open = None,
            }
            // A sign-in or a new interval takes effect at once.
            let changed = async { while !matches!(events.recv().await, Ok(Event::Changed)) {} };
            let _ = tokio::time::timeout(TICK, changed).await;
        }
    }

    /// The command line can sign accounts in and out.
    async fn notice_accounts(&self, known: &mut Vec<String>) {
        let Ok(device) = self.device() else { return };
        let keys: Vec<String> = self.usable(&device).map(|account| account.key()).collect();
        if locked(&self.0.open).as_ref().is_some_and(|network| !keys.contains(&network.key())) {
            self.close().await;
        }
        if std::mem::replace(known, keys) != *known {
            self.0.events.send(Event::Changed);
        }
    }
}

impl Rounds {
    fn tick(&mut self, network: &Network) -> Result<()> {
        let (now, settings, obstacle) =
            (network.now(), network.settings()?, network.github().blocking_error());
        let version = network.store().outside_changes().or(self.seen.as_ref().and_then(|seen| seen.0));
        let seen = Some((version, obstacle.clone(), settings.clone()));
        if network.0.queue.notice_crashes()? | (std::mem::replace(&mut self.seen, seen) != self.seen) {
            network.changed();
        }
        let (busy, not_before) = {
            let syncing = locked(&network.0.syncing);
            (syncing.progress().is_some(), syncing.not_before)
        };
        if busy || self.errand.as_ref().is_some_and(|errand| !errand.is_finished()) {
            return Ok(());
        }

        let state: SyncState = network.store().read(meta::get)?;
        let sync_due = freshness::next_sync(&state, settings.stale_minutes, now)
            .is_some_and(|at| now >= at.max(not_before));
        let network = network.clone();
        match obstacle.map(|obstacle| obstacle.kind) {
            // Trying a locked keyring again would put up its prompt, so that is left to the user.
            Some(ErrorKind::Offline | ErrorKind::SignInNeeded) if now >= self.next_probe => {
                self.probe(network, now)
            }
            Some(_) => {}
            None if sync_due => {
                self.probes = 1;
                self.errand = Some(tokio::spawn(async move { drop(network.sync(SyncMode::Auto).await) }));
            }
            // Once at start, to learn whether actions can work.
            None if self.probes == 0 => self.probe(network, now),
            None => {
                self.probes = 1;
                if state.last_sync.is_some() {
                    self.save_if_owed(network, &settings, now)?;
                }
            }
        }
        Ok(())
    }

    fn probe(&mut self, network: Network, now: Millis) {
        self.next_probe = now + ((10 * SECOND) << self.probes.min(6));
        self.probes += 1;
        self.errand = Some(tokio::spawn(async move { drop(network.check_connection().await) }));
    }

    fn save_if_owed(&mut self, network: Network, settings: &Settings, now: Millis) -> Result<()> {
        let owed = settings.gist && network.store().read(journal::is_owed)?;
        self.owed_since = owed.then(|| self.owed_since.unwrap_or(now));
        if self.owed_since.is_none_or(|since| now < (since + GATHER).max(self.next_save)) {
            return Ok(());
        }
        let lacks_scope = network.token_info()?.lacks("gist");
        let pause = match network.store().read(|db| gist::status(db, true, lacks_scope))?.condition {
            // One a minute stays well within GitHub's 100 updates an hour.
            GistCondition::WriteOwed | GistCondition::NotMade => MINUTE,
            _ => 15 * MINUTE,
        };
        (self.owed_since, self.next_save) = (None, now + pause);
        self.errand = Some(tokio::spawn(async move { drop(network.save_to_gist().await) }));
        Ok(())
    }
}
