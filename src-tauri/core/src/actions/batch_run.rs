//! Taking one batch's accounts in turn: the pace, trying again, and stopping when GitHub pushes back.
//!
//! A removal is one block at a time. While one of the batch's own unblocks is owed, that account has the
//! next turn, and the batch stops if the turn does not settle it. An account that is gone from GitHub may
//! be impossible to unblock, so it holds nobody up.
//!
//! The batch also stops, ready to be resumed, if the token is revoked, the user's account is suspended, or
//! three accounts in a row get the same kind of error. Those three go to the end of the batch, and fail if
//! they are refused again.

use rusqlite::Connection;

use super::pace;
use super::turn::{Outcome, Turn};
use crate::github::GitHub;
use crate::model::account::AccountId;
use crate::model::batch::{Batch, BatchState, ItemState};
use crate::store::batches::{self, Draft, QueuedItem};
use crate::store::{Sql, Store, accounts, batch_writes};
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::job::WaitReason;

/// How often one account may start over after a rate-limit wait.
const MAX_RESTARTS: u32 = 20;
/// Each block that gets no reply is watched for 15 s, so it is given up sooner than a follow.
const MAX_LOST_BLOCKS: u32 = 3;
/// When this many accounts in a row get the same kind of error, the fault is not theirs.
const MAX_IN_A_ROW: usize = 3;

pub(super) struct BatchRun<'a> {
    pub github: &'a GitHub,
    pub store: &'a Store,
    pub batch: &'a Batch,
    /// Held for one turn. It is fair, so a click goes next even during a long batch.
    pub one_at_a_time: &'a tokio::sync::Mutex<()>,
}

/// How often the account at the head of the queue has been tried in vain.
#[derive(Default)]
struct Tries {
    lost: u32,
    restarts: u32,
}

/// One account's turn, and what came of it. An error in `result` concerns that account, and need not end
/// the batch.
struct FinishedTurn {
    item: QueuedItem,
    result: Result<Outcome>,
}

impl BatchRun<'_> {
    /// Returns the state that the batch is in when nothing is left to do. `on_item` hears of each result.
    pub async fn run(&self, on_item: impl Fn()) -> Result<BatchState> {
        // The latest accounts to have failed with one kind of error.
        let mut streak: Vec<(QueuedItem, ErrorKind)> = Vec::new();
        let mut tries = Tries::default();
        // Those whose unblock is still owed, and who are gone.
        let mut gone = Vec::new();
        while let Some(FinishedTurn { item, result }) = self.take_turn(&tries, &gone).await? {
            let result = match result {
                Ok(Outcome::NotLanded) => continue,
                Ok(Outcome::Lost(error)) => match self.back_off(&mut tries, error).await {
                    Ok(()) => continue,
                    Err(error) => Err(error),
                },
                Err(error) if error.kind == ErrorKind::RateLimited && tries.restarts < MAX_RESTARTS => {
                    tries.restarts += 1;
                    continue;
                }
                Ok(Outcome::Skipped(why)) => Ok((ItemState::Skipped, Some(why.to_owned()))),
                Ok(Outcome::Done) => Ok((ItemState::Done, None)),
                Ok(Outcome::Failed(why)) => Ok((ItemState::Failed, Some(why))),
                Err(error) => Err(error),
            };
            match result {
                Ok((state, reason)) => {
                    if state != ItemState::Skipped {
                        streak.clear();
                    }
                    self.settle(&item, state, reason.as_deref())?;
                }
                Err(error) if !self.batch.bulk || stops_the_batch(&error, &item) => return Err(error),
                Err(error) if self.store.read(|db| self.owed_unblocks(db))?.contains(&item.account.id) => {
                    if !matches!(self.github.public_account(item.account.id).await, Ok(None)) {
                        return Err(still_owed(&error));
                    }
                    gone.push(item.account.id);
                    self.settle(&item, ItemState::Failed, Some(&error.cause))?;
                }
                Err(error) => {
                    self.settle(&item, ItemState::Failed, Some(&error.cause))?;
                    streak.retain(|(_, kind)| *kind == error.kind);
                    streak.push((item, error.kind));
                    if streak.len() == MAX_IN_A_ROW {
                        self.send_to_the_end(streak.iter().map(|(item, _)| item))?;
                        return Err(refused_in_a_row(&error));
                    }
                }
            }
            tries = Tries::default();
            on_item();
        }
        self.store.read(|db| batches::state(db, self.batch.id))
    }

    /// Gives the next account a turn once the pace allows. `None` if there is none, or if another
    /// process has paused or cancelled the batch.
    async fn take_turn(&self, tries: &Tries, gone: &[AccountId]) -> Result<Option<FinishedTurn>> {
        let job = self.github.job();
        loop {
            let only_turn = job.unless_cancelled(self.one_at_a_time.lock()).await?;
            let next = self.store.read(|db| {
                let is_running = batches::state(db, self.batch.id)? == BatchState::Running;
                let Some(next) = batches::next(db, self.batch.id)?.filter(|_| is_running) else {
                    return Ok(None);
                };
                match self.owed_unblocks(db)?.into_iter().find(|id| !gone.contains(id)) {
                    Some(owed) => batches::item(db, next.write.batch, owed),
                    None => Ok(Some(next)),
                }
            })?;
            let Some(item) = next else { return Ok(None) };
            // Reading back sends no new write, and an owed unblock must not wait for the hour to pass.
            if !item.write.progress.is_unsettled() {
                let now = self.github.clock().now();
                let recent = self.store.read(|db| batch_writes::recent(db, now))?;
                let hourly_wait =
                    pace::hourly_wait(&recent, pace::writes_for(self.batch.action, item.ghost), now);
                if hourly_wait > 0 {
                    drop(only_turn);
                    job.wait(WaitReason::HourlyWrites, hourly_wait).await?;
                    continue;
                }
                // Before the lookup, so that the write follows closely on what it checked.
                job.pause(pace::gap(&recent, now)).await?;
            }
            let mut turn = Turn::new(self.github, self.store, Draft::of(self.batch), item.clone());
            turn.has_just_sent = tries.restarts > 0;
            return Ok(Some(FinishedTurn { item, result: Box::pin(turn.run()).await }));
        }
    }

    /// The accounts that this batch, or the one that it retries, may have left blocked.
    fn owed_unblocks(&self, db: &Connection) -> Sql<Vec<AccountId>> {
        let mut writes = batch_writes::unsettled_removals(db)?;
        writes.retain(|write| write.batch == self.batch.retries.unwrap_or(self.batch.id));
        Ok(writes.iter().map(|write| write.account).collect())
    }

    /// Waits before a lost write is sent again, or returns `error` if that was the last try.
    async fn back_off(&self, tries: &mut Tries, error: Error) -> Result<()> {
        tries.lost += 1;
        if self.batch.action.uses_blocks() && tries.lost == MAX_LOST_BLOCKS {
            return Err(error);
        }
        self.github.back_off(tries.lost, error).await
    }

    fn settle(&self, item: &QueuedItem, state: ItemState, reason: Option<&str>) -> Result<()> {
        tracing::info!(batch = self.batch.id, account = item.account.id, state = state.name(), reason);
        self.store.write(|db| {
            batches::settle(db, &item.write, state, reason)?;
            accounts::update_pending(db, item.account.id)
        })
    }

    /// Gives each one more try after all the others, unless it has had that already.
    fn send_to_the_end<'i>(&self, items: impl Iterator<Item = &'i QueuedItem>) -> Result<()> {
        let mut first_refusals = items.filter(|item| !item.refused_before);
        self.store.write(|db| {
            first_refusals.try_for_each(|item| batches::send_to_the_end(db, self.batch.id, item.account.id))
        })
    }
}

fn still_owed(error: &Error) -> Error {
    let cause = format!("{} This batch blocks nobody else until that is settled.", error.cause);
    Error::new(
        error.kind,
        cause,
        "Resume it to try again. If that keeps failing, unblock them on GitHub first.",
    )
}

fn refused_in_a_row(error: &Error) -> Error {
    let cause = format!(
        "{} That was the answer for {MAX_IN_A_ROW} accounts in a row, so nothing more was sent.",
        error.cause
    );
    let next =
        if error.kind == ErrorKind::Unavailable { &error.next } else { "Wait a while before you resume." };
    Error::new(error.kind, cause, next)
}

fn stops_the_batch(error: &Error, item: &QueuedItem) -> bool {
    // A token may be allowed to follow people and not organisations.
    let is_about_organizations = item.account.organization && error.is(Refusal::KindOfRequest);
    (error.stops_all_requests() && !is_about_organizations)
        || matches!(error.kind, ErrorKind::Data | ErrorKind::RateLimited)
}
