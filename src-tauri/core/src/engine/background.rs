//! The loop that a long-running shell keeps going: it follows the accounts as other processes sign
//! them in and out, and runs the open one's schedule.

use std::time::Duration;

use tokio::sync::broadcast::Receiver;

use super::Engine;
use super::schedule::Schedule;
use crate::model::events::Event;
use crate::system::threads::locked;

/// Each look costs well under a millisecond. Going by the wall clock on a short tick, rather than
/// by one long timer, is what makes a sync catch up after the computer has slept.
const TICK: Duration = Duration::from_secs(3);

impl Engine {
    /// Runs until dropped.
    pub async fn keep_fresh(&self) {
        let mut events = self.subscribe();
        if self.config().token.is_some() && self.network().is_err() {
            // A failure is the shell's to show, when it calls `connect` itself.
            let _ = self.connect().await;
        }
        let mut accounts = Vec::new();
        let mut schedule = None;
        loop {
            self.notice_accounts(&mut accounts).await;
            schedule = self.schedule_of_open_account(schedule);
            if let Some(schedule) = &mut schedule
                && let Err(error) = schedule.run_due_work()
            {
                tracing::debug!(%error, "background work was skipped");
            }
            // A sign-in or a new interval takes effect at once.
            let _ = tokio::time::timeout(TICK, next_change(&mut events)).await;
        }
    }

    fn schedule_of_open_account(&self, previous: Option<Schedule>) -> Option<Schedule> {
        let network = self.network().ok()?;
        match previous {
            Some(schedule) if schedule.is_for(&network) => Some(schedule),
            _ => Some(Schedule::new(network)),
        }
    }

    /// The command line can sign accounts in and out.
    async fn notice_accounts(&self, known: &mut Vec<String>) {
        let Ok(device) = self.device() else { return };
        let keys: Vec<String> = self.usable(&device).map(|account| account.key()).collect();
        if locked(&self.0.open).as_ref().is_some_and(|network| !keys.contains(&network.key())) {
            self.close().await;
        }
        if *known != keys {
            *known = keys;
            self.0.events.send(Event::Changed);
        }
    }
}

async fn next_change(events: &mut Receiver<Event>) {
    while !matches!(events.recv().await, Ok(Event::Changed)) {}
}
