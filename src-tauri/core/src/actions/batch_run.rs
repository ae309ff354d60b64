//! Taking one batch's accounts in turn: the pace, trying again, and stopping when GitHub pushes back.

use super::item::{ItemRunner, Outcome};
use super::pace;
use crate::github::GitHub;
use crate::model::account::AccountId;
use crate::model::batch::{Batch, BatchState};
use crate::store::batches::{self, QueuedItem};
use crate::store::{Store, batch_writes};
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::job::WaitReason;

/// How often one account may start over after a rate-limit wait.
const MOST_RESTARTS: u32 = 20;
/// When this many accounts in a row get the same error, the fault is not theirs.
const MOST_IN_A_ROW: usize = 3;

pub(super) struct BatchRun<'a> {
    pub github: &'a GitHub,
    pub store: &'a Store,
    pub batch: &'a Batch,
    /// Held for one attempt at one account. It is fair, so a click goes next even during a long batch.
    pub one_at_a_time: &'a tokio::sync::Mutex<()>,
}

enum ItemResult {
    Decided(Outcome),
    /// GitHub answered with this error, and trying again would not help or has not.
    Error(Error),
    /// Another process has paused or cancelled the batch.
    BatchStopped,
}

/// The latest accounts to have failed with one and the same error.
#[derive(Default)]
struct Streak {
    cause: String,
    items: Vec<QueuedItem>,
}

impl BatchRun<'_> {
    /// Returns the state that the batch is in when nothing is left to do. `on_item` hears of each result.
    pub async fn run(&self, on_item: impl Fn()) -> Result<BatchState> {
        let mut streak = Streak::default();
        while let Some(item) = self.next_item()? {
            match self.deal_with(item.account.id).await? {
                ItemResult::BatchStopped => continue,
                ItemResult::Decided(outcome) => {
                    if !matches!(outcome, Outcome::Skipped(_)) {
                        streak = Streak::default();
                    }
                    self.settle(&item, &outcome)?;
                }
                ItemResult::Error(error) if !self.batch.bulk => return Err(error),
                ItemResult::Error(error) => {
                    self.settle(&item, &Outcome::Failed(error.cause.clone()))?;
                    if streak.add(item, &error) == MOST_IN_A_ROW {
                        return Err(self.stop_after(&streak, error)?);
                    }
                }
            }
            on_item();
        }
        self.store.read(|db| batches::state(db, self.batch.id))
    }

    fn next_item(&self) -> Result<Option<QueuedItem>> {
        self.store.read(|db| match batches::state(db, self.batch.id)? {
            BatchState::Running => batches::next(db, self.batch.id),
            _ => Ok(None),
        })
    }

    /// Tries one account until it is decided. An error stops the whole batch.
    async fn deal_with(&self, id: AccountId) -> Result<ItemResult> {
        let mut failures = 0;
        let mut restarts = 0;
        loop {
            let error = match self.attempt(id, failures + restarts > 0, true).await {
                Ok(Some(outcome)) => return Ok(ItemResult::Decided(outcome)),
                Ok(None) => return Ok(ItemResult::BatchStopped),
                Err(error) => error,
            };
            let Some(item) = self.next_item()? else { return Ok(ItemResult::BatchStopped) };
            if stops_the_batch(&error, &item) {
                return Err(error);
            }
            if error.kind == ErrorKind::RateLimited {
                restarts += 1;
                if restarts > MOST_RESTARTS {
                    return Err(error);
                }
                continue;
            }
            if !item.in_doubt {
                return Ok(ItemResult::Error(error));
            }
            // The write may have landed. The next attempt's lookup tells.
            failures += 1;
            match self.github.back_off(failures, error).await {
                Ok(()) => {}
                Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
                Err(error) => return Ok(self.look_once_more(id, error).await),
            }
        }
    }

    /// So that a write which is given up on is not left in doubt.
    async fn look_once_more(&self, id: AccountId, error: Error) -> ItemResult {
        match self.attempt(id, true, false).await {
            Ok(Some(Outcome::Done)) => ItemResult::Decided(Outcome::Done),
            _ => ItemResult::Error(error),
        }
    }

    /// `None` if the batch was stopped while this waited.
    async fn attempt(&self, id: AccountId, has_just_tried: bool, may_write: bool) -> Result<Option<Outcome>> {
        let job = self.github.job();
        loop {
            let only_attempt = job.unless_cancelled(self.one_at_a_time.lock()).await?;
            let Some(item) = self.next_item()?.filter(|item| item.account.id == id) else { return Ok(None) };
            let now = self.github.clock().now();
            let recent = self.store.read(|db| batch_writes::recent(db, now))?;
            let hourly_wait =
                pace::hourly_wait(&recent, pace::writes_for(self.batch.action, item.ghost), now);
            if hourly_wait > 0 {
                drop(only_attempt);
                job.wait(WaitReason::HourlyWrites, hourly_wait).await?;
                continue;
            }
            // Before the lookup, so that the write follows closely on what it checked.
            job.pause(pace::gap(&recent, now)).await?;
            let Self { github, store, batch, .. } = self;
            return ItemRunner { github, store, batch, item: &item, has_just_tried, may_write }
                .run()
                .await
                .map(Some);
        }
    }

    fn settle(&self, item: &QueuedItem, outcome: &Outcome) -> Result<()> {
        let (state, reason) = outcome.state_and_reason();
        tracing::info!(batch = self.batch.id, account = item.account.id, state = state.name(), reason);
        self.store.write(|db| batches::settle(db, self.batch.id, item.account.id, state, reason))
    }

    /// Gives the streak's accounts one more try at the end, and returns why the batch stops.
    fn stop_after(&self, streak: &Streak, error: Error) -> Result<Error> {
        self.store.write(|db| {
            let mut first_refusals = streak.items.iter().filter(|item| !item.refused_before);
            first_refusals.try_for_each(|item| batches::send_to_the_end(db, self.batch.id, item.account.id))
        })?;
        let cause = format!(
            "{} That was the answer for {MOST_IN_A_ROW} accounts in a row, so nothing more was sent.",
            error.cause
        );
        let next = if error.kind == ErrorKind::Unavailable {
            &error.next
        } else {
            "Wait a while before you resume."
        };
        Ok(Error::new(error.kind, cause, next))
    }
}

impl Streak {
    /// Returns how long the streak is now.
    fn add(&mut self, item: QueuedItem, error: &Error) -> usize {
        // An error may name the account, and is the same error all the same.
        let names_account = |word: &&str| {
            let word = word.trim_matches(|c: char| c.is_ascii_punctuation() && !"-_=".contains(c));
            word == item.account.login || word == item.account.node_id
        };
        let cause: String = error.cause.split(' ').filter(|word| !names_account(word)).collect();
        if cause != self.cause {
            *self = Self { cause, items: Vec::new() };
        }
        self.items.push(item);
        self.items.len()
    }
}

fn stops_the_batch(error: &Error, item: &QueuedItem) -> bool {
    // A token may be allowed to follow people and not organisations.
    let is_about_organizations = item.account.organization && error.is(Refusal::KindOfRequest);
    (error.blocks_requests() && !is_about_organizations) || error.kind == ErrorKind::Data
}
