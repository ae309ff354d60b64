//! The loop that a long-running shell keeps going: it follows the accounts as other processes sign
//! them in and out, runs the open one's schedule, and sleeps in between.

use std::future::pending;
use std::time::Duration;

use tokio::sync::{broadcast, watch};
use tokio::time::sleep;

use super::Engine;
use super::schedule::Schedule;
use crate::model::events::Event;
use crate::system::clock::{MINUTE, Millis, SECOND};
use crate::system::threads::locked;

/// While someone is looking, another process's changes show this soon.
const LONGEST_WATCHED_SLEEP: Millis = 3 * SECOND;
/// Timers stop while the computer sleeps, so a longer one would delay catching up after it wakes.
const LONGEST_SLEEP: Millis = MINUTE;

impl Engine {
    /// Does what is due without being asked: syncs, Gist writes, getting back online and looking
    /// for a newer release. Runs until dropped.
    pub async fn keep_fresh(&self) {
        let always = watch::Sender::new(true);
        self.keep_fresh_when(always.subscribe()).await;
    }

    /// As [`Self::keep_fresh`], but while `watched` is false it sleeps until something is due, and
    /// takes up to a minute to notice what another process changed.
    pub async fn keep_fresh_when(&self, watched: watch::Receiver<bool>) {
        tokio::join!(self.follow_schedule(watched), self.keep_checking_for_releases());
    }

    /// Closes the open account if another process has signed it out or replaced its database.
    pub async fn close_if_signed_out(&self) {
        let Some(keys) = self.usable_keys() else { return };
        let Some(network) = locked(&self.0.open).clone() else { return };
        if !keys.contains(&network.key()) || network.store().was_replaced() {
            self.close().await;
        }
    }

    async fn follow_schedule(&self, mut watched: watch::Receiver<bool>) {
        let mut events = self.subscribe();
        if self.config().token.is_some() && self.network().is_err() {
            // A failure is the shell's to show, when it calls `connect` itself.
            let _ = self.connect().await;
        }
        let mut accounts = Vec::new();
        let mut schedule = None;
        loop {
            self.close_if_signed_out().await;
            self.announce_new_accounts(&mut accounts);
            schedule = self.schedule_of_open_account(schedule);
            let next_due = schedule.as_mut().and_then(run_due_work);
            let is_watched = *watched.borrow_and_update();
            if !is_watched && let Ok(network) = self.network() {
                network.store().shrink_cache();
            }
            let length = sleep_length(next_due, self.config().clock.now(), is_watched);
            tokio::select! {
                () = sleep(length) => {}
                // A sign-in or a new interval takes effect at once.
                () = next_change(&mut events) => {}
                () = task_ended(&mut schedule) => {}
                Ok(()) = watched.changed() => {}
            }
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
    fn announce_new_accounts(&self, known: &mut Vec<String>) {
        if let Some(keys) = self.usable_keys()
            && keys != *known
        {
            *known = keys;
            self.0.events.send(Event::Changed);
        }
    }

    fn usable_keys(&self) -> Option<Vec<String>> {
        let device = self.device().ok()?;
        Some(self.usable(&device).map(|account| account.key()).collect())
    }
}

fn run_due_work(schedule: &mut Schedule) -> Option<Millis> {
    schedule.run_due_work().unwrap_or_else(|error| {
        tracing::debug!(%error, "background work was skipped");
        None
    })
}

fn sleep_length(next_due: Option<Millis>, now: Millis, is_watched: bool) -> Duration {
    let longest = if is_watched { LONGEST_WATCHED_SLEEP } else { LONGEST_SLEEP };
    let length = next_due.map_or(longest, |due| (due - now).clamp(0, longest));
    Duration::from_millis(length.unsigned_abs())
}

async fn next_change(events: &mut broadcast::Receiver<Event>) {
    // Events that were missed may have held a change.
    while events.recv().await.is_ok_and(|event| !matches!(event, Event::Changed)) {}
}

async fn task_ended(schedule: &mut Option<Schedule>) {
    match schedule {
        Some(schedule) => schedule.task_ended().await,
        None => pending().await,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_nobody_watching_it_sleeps_until_work_is_due_but_still_notices_a_system_sleep() {
        let seconds = |due, is_watched| sleep_length(due, MINUTE, is_watched).as_secs();
        let dues = [None, Some(90 * MINUTE), Some(MINUTE + 20 * SECOND), Some(0)];
        assert_eq!(dues.map(|due| seconds(due, false)), [60, 60, 20, 0]);
        assert_eq!(dues.map(|due| seconds(due, true)), [3, 3, 3, 0]);
    }
}
