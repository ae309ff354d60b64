//! Running batches: taking turns, pausing, stopping, and noticing a crash.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::item::{ItemRunner, Outcome};
use super::pace;
use crate::github::GitHub;
use crate::model::batch::{Batch, BatchId, BatchState, ItemState};
use crate::model::events::{Event, Events};
use crate::store::{Store, accounts, batches};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::{Job, Wait, WaitReason};
use crate::system::process_lock::ProcessLock;
use crate::system::threads::locked;

/// How often one account's turn may start over after a rate-limit wait.
const MOST_RESTARTS: u32 = 20;
/// When this many accounts in a row cannot even be looked up, the fault is not theirs.
const MOST_UNANSWERED: u32 = 3;

pub(crate) struct Queue {
    store: Arc<Store>,
    github: GitHub,
    events: Events,
    lock: Arc<ProcessLock>,
    running: Mutex<HashMap<BatchId, Running>>,
    /// Held for one account's turn. It is fair, so a click goes next even during a long batch.
    turn: tokio::sync::Mutex<()>,
}

struct Running {
    stop: CancellationToken,
    /// The state to leave the batch in if `stop` ends it.
    stops_as: BatchState,
    wait: Option<Wait>,
    /// Dropped with this entry, which wakes whoever waits for the end.
    ended: watch::Sender<()>,
}

impl Queue {
    pub fn new(store: Arc<Store>, github: GitHub, events: Events, lock: Arc<ProcessLock>) -> Arc<Self> {
        Arc::new(Self {
            store,
            github,
            events,
            lock,
            running: Mutex::default(),
            turn: tokio::sync::Mutex::default(),
        })
    }

    pub fn get(&self, id: BatchId) -> Result<Batch> {
        let now = self.github.clock().now();
        let (batch, recent) =
            self.store.read(|db| Ok((batches::get(db, id)?, batches::recent_writes(db, now)?)))?;
        let batch = batch.ok_or_else(|| {
            Error::new(ErrorKind::Usage, "That batch no longer exists.", "Pick the accounts again.")
        })?;
        let wait = locked(&self.running).get(&id).and_then(|running| running.wait);
        Ok(Batch { wait, time_left: pace::estimate(&recent, batch.waiting, now), ..batch })
    }

    /// Starts or resumes a batch in the background.
    pub fn start(self: &Arc<Self>, id: BatchId) -> Result<()> {
        let batch = self.get(id)?;
        if !matches!(batch.state, BatchState::Draft | BatchState::Paused | BatchState::Interrupted) {
            return Err(Error::new(
                ErrorKind::Usage,
                "That batch has been started already.",
                "Look at its result in History.",
            ));
        }
        let stop = CancellationToken::new();
        let (stops_as, ended) = (BatchState::Interrupted, watch::Sender::new(()));
        match locked(&self.running).entry(id) {
            std::collections::hash_map::Entry::Occupied(_) => return Ok(()),
            vacant => vacant.or_insert(Running { stop: stop.clone(), stops_as, wait: None, ended }),
        };
        let begun = self.store.write(|db| {
            batches::begin(db, id, self.github.clock().now())?;
            batches::next(db, id)?.filter(|_| !batch.bulk).map_or(Ok(()), |turn| {
                accounts::set_pending(db, turn.account.id, Some(batch.action.follows()))
            })
        });
        begun.inspect_err(|_| drop(locked(&self.running).remove(&id)))?;
        self.announce(id, true);
        let queue = self.clone();
        tokio::spawn(async move { queue.run(batch, stop).await });
        Ok(())
    }

    /// Resolves when this process is no longer running the batch.
    pub async fn ended(&self, id: BatchId) -> Result<Batch> {
        let ended = locked(&self.running).get(&id).map(|running| running.ended.subscribe());
        if let Some(mut ended) = ended {
            let _ = ended.changed().await;
        }
        self.get(id)
    }

    /// Stops a batch before its next write, leaving it in `state`.
    pub fn stop(&self, id: BatchId, state: BatchState) -> Result<()> {
        if let Some(running) = locked(&self.running).get_mut(&id) {
            running.stops_as = state;
            running.stop.cancel();
            return Ok(());
        }
        // If another process is running it, that one sees the new state before its next turn.
        self.store.write(|db| match batches::state(db, id)? {
            BatchState::Draft => batches::discard(db, id),
            BatchState::Finished | BatchState::Cancelled => Ok(()),
            _ => batches::end(db, id, state, None),
        })?;
        self.announce(id, true);
        Ok(())
    }

    pub async fn interrupt_all(&self) {
        let ids: Vec<BatchId> = locked(&self.running).keys().copied().collect();
        for id in &ids {
            let _ = self.stop(*id, BatchState::Interrupted);
        }
        for id in ids {
            let _ = self.ended(id).await;
        }
    }

    /// Marks the batches that a dead process left running. Returns whether there were any.
    pub fn notice_crashes(&self) -> Result<bool> {
        let orphans = |db: &_| {
            let ids = batches::in_states(db, &[BatchState::Running], usize::MAX)?;
            Ok(ids.into_iter().filter(|id| !locked(&self.running).contains_key(id)).collect::<Vec<_>>())
        };
        if self.store.read(orphans)?.is_empty() || !self.lock.is_free()? {
            return Ok(false);
        }
        let interrupt = |db: &_, id| batches::end(db, id, BatchState::Interrupted, None);
        self.store.write(|db| orphans(db)?.into_iter().try_for_each(|id| interrupt(db, id))).map(|()| true)
    }

    async fn run(self: Arc<Self>, batch: Batch, stop: CancellationToken) {
        let (id, queue) = (batch.id, self.clone());
        let job = Job::patient(self.github.clock(), stop, move |wait| {
            if let Some(running) = locked(&queue.running).get_mut(&id) {
                running.wait = wait;
            }
            queue.announce(id, false);
        });
        let lock = self.lock.acquire(&job).await;
        let result = match &lock {
            Ok(_) => self.run_items(&batch, &self.github.for_job(job)).await,
            Err(error) => Err(error.clone()),
        };
        if let Err(error) = self.finish(&batch, result) {
            tracing::error!(%error, "could not record the end of a batch");
        }
        let entry = locked(&self.running).remove(&id);
        drop(lock);
        self.announce(id, true);
        drop(entry);
    }

    fn finish(&self, batch: &Batch, result: Result<BatchState>) -> Result<()> {
        let stops_as = locked(&self.running).get(&batch.id).map_or(BatchState::Interrupted, |it| it.stops_as);
        self.store.write(|db| match (result, batches::next(db, batch.id)?) {
            (_, None) => batches::end(db, batch.id, BatchState::Finished, None),
            (Ok(state), _) => batches::end(db, batch.id, state, None),
            (Err(error), _) if error.kind == ErrorKind::Cancelled => {
                batches::end(db, batch.id, stops_as, None)
            }
            (Err(error), _) if batch.bulk => {
                batches::end(db, batch.id, BatchState::Interrupted, Some(&error))
            }
            // A single click is not left waiting to be resumed: it fails, and its row rolls back.
            (Err(error), Some(turn)) => {
                batches::settle(db, batch.id, turn.account.id, ItemState::Failed, Some(&error.cause))?;
                batches::end(db, batch.id, BatchState::Finished, Some(&error))
            }
        })
    }

    async fn run_items(&self, batch: &Batch, github: &GitHub) -> Result<BatchState> {
        // While this batch waited for the lock, a third process could have taken it for a crash.
        self.store.write(|db| match batches::state(db, batch.id)? {
            BatchState::Interrupted => batches::begin(db, batch.id, github.clock().now()),
            _ => Ok(()),
        })?;
        let (mut failures, mut restarts, mut unanswered) = (0, 0, 0);
        loop {
            let my_turn = github.job().unless_cancelled(self.turn.lock()).await?;
            let now = github.clock().now();
            let (state, next, recent) = self.store.read(|db| {
                Ok((
                    batches::state(db, batch.id)?,
                    batches::next(db, batch.id)?,
                    batches::recent_writes(db, now)?,
                ))
            })?;
            let (BatchState::Running, Some(turn)) = (state, next) else { return Ok(state) };
            // A ghost can take two writes.
            let hourly = pace::hourly_wait(&recent, 1 + usize::from(turn.ghost), now);
            if hourly > 0 {
                drop(my_turn);
                github.job().wait(WaitReason::HourlyWrites, hourly).await?;
                continue;
            }
            // Before the lookup, so that the write follows closely on what it checked.
            github.job().pause(pace::gap(&recent, now)).await?;
            let runner = ItemRunner {
                github,
                store: &self.store,
                batch: batch.id,
                action: batch.action,
                bulk: batch.bulk,
                turn: &turn,
            };
            let taken = runner.take().await;
            if taken.is_ok() {
                unanswered = 0;
            }
            let (state, reason): Outcome = match taken {
                Ok(outcome) => outcome,
                Err(error) if error.blocks_requests() || error.kind == ErrorKind::Data => return Err(error),
                Err(error) if error.kind == ErrorKind::RateLimited && restarts < MOST_RESTARTS => {
                    restarts += 1;
                    continue;
                }
                // The write may have landed. The turn starts over, and its lookup tells.
                Err(error) if self.is_in_doubt(batch.id)? => {
                    failures += 1;
                    match github.back_off(failures, error).await {
                        Ok(()) => continue,
                        Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
                        Err(error) => (ItemState::Failed, Some(error.cause)),
                    }
                }
                Err(error) => {
                    unanswered += u32::from(error.kind == ErrorKind::Unavailable);
                    if unanswered == MOST_UNANSWERED {
                        return Err(error);
                    }
                    (ItemState::Failed, Some(error.cause))
                }
            };
            (failures, restarts) = (0, 0);
            tracing::info!(batch = batch.id, account = turn.account.id, state = state.name(), reason);
            self.store
                .write(|db| batches::settle(db, batch.id, turn.account.id, state, reason.as_deref()))?;
            self.announce(batch.id, true);
        }
    }

    fn is_in_doubt(&self, id: BatchId) -> Result<bool> {
        Ok(self.store.read(|db| batches::next(db, id))?.is_some_and(|turn| turn.in_doubt))
    }

    fn announce(&self, id: BatchId, data_changed: bool) {
        if let Ok(batch) = self.get(id) {
            self.events.send(Event::Batch { batch });
        }
        if data_changed {
            self.events.send(Event::Changed);
        }
    }
}
