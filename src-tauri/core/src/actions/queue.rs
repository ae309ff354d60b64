//! Starting batches, pausing and stopping them, and noticing a crash.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use tokio::sync::{Notify, watch};
use tokio_util::sync::CancellationToken;

use super::batch_run::BatchRun;
use super::pace;
use super::turn::Turn;
use crate::github::GitHub;
use crate::model::account::AccountId;
use crate::model::batch::{Batch, BatchId, BatchState, ItemState};
use crate::model::events::{Event, Events};
use crate::store::amendments::{self, Amendments};
use crate::store::batches::{self, Draft};
use crate::store::{Store, batch_writes};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::{Job, Wait};
use crate::system::process_lock::{HeldLock, ProcessLock};
use crate::system::threads::locked;

pub(crate) struct Queue {
    store: Arc<Store>,
    github: GitHub,
    events: Events,
    lock: ProcessLock,
    running: Mutex<HashMap<BatchId, Running>>,
    /// The batches whose end the database could not record, and what stopped each.
    unrecorded: Mutex<HashMap<BatchId, Error>>,
    /// Shared by every batch of this process.
    one_at_a_time: tokio::sync::Mutex<()>,
    /// Ends a wait for another process that no batch is making.
    closing: Notify,
}

/// Wakes when a batch of this process has ended.
type Ended = watch::Receiver<()>;

struct Running {
    /// The account, if the batch is a single click.
    account: Option<AccountId>,
    stop: CancellationToken,
    /// The state to leave the batch in if `stop` ends it.
    stops_as: BatchState,
    wait: Option<Wait>,
    /// Dropped with this entry, which wakes whoever waits for the end.
    ended: watch::Sender<()>,
}

impl Queue {
    pub fn new(store: Arc<Store>, github: GitHub, events: Events, lock: ProcessLock) -> Arc<Self> {
        Arc::new(Self {
            store,
            github,
            events,
            lock,
            running: Mutex::default(),
            unrecorded: Mutex::default(),
            one_at_a_time: tokio::sync::Mutex::default(),
            closing: Notify::new(),
        })
    }

    pub fn get(&self, id: BatchId) -> Result<Batch> {
        self.with_progress(id, self.store.read(|db| batches::get(db, id))?)
    }

    /// Adds to a stored batch what only this process knows of it.
    pub fn with_progress(&self, id: BatchId, stored: Option<Batch>) -> Result<Batch> {
        let now = self.github.clock().now();
        let recent = self.store.read(|db| batch_writes::recent(db, now))?;
        let mut batch = stored.ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                format!("There is no batch {id}."),
                "Pick the accounts again, or another batch.",
            )
        })?;
        if let Some(problem) =
            locked(&self.unrecorded).get(&id).filter(|_| batch.state == BatchState::Running)
        {
            (batch.state, batch.problem) = (BatchState::Interrupted, Some(problem.clone()));
        }
        let wait = locked(&self.running).get(&id).and_then(|running| running.wait);
        let writes = batch.waiting * pace::writes_for(batch.action, false) as u64;
        Ok(Batch { wait, time_left: pace::estimate(&recent, writes, now), ..batch })
    }

    /// Starts or resumes a batch in the background, with the amendments of its preview.
    pub fn start(self: &Arc<Self>, id: BatchId, amendments: &Amendments) -> Result<()> {
        let batch = self.get(id)?;
        if !batch.state.can_start() {
            return Err(Error::new(
                ErrorKind::Usage,
                "That batch has been started already.",
                "Look at its result in History.",
            ));
        }
        let stop = CancellationToken::new();
        let running = Running {
            account: batch.only.as_ref().filter(|_| !batch.bulk).map(|item| item.id),
            stop: stop.clone(),
            stops_as: BatchState::Interrupted,
            wait: None,
            ended: watch::Sender::new(()),
        };
        let earlier_clicks = {
            let mut all = locked(&self.running);
            if all.contains_key(&id) {
                return Ok(());
            }
            let same_account =
                all.values().filter(|it| it.account.is_some() && it.account == running.account);
            let earlier_clicks = Vec::from_iter(same_account.map(|it| it.ended.subscribe()));
            all.insert(id, running);
            earlier_clicks
        };
        let begun = self.store.write(|db| {
            amendments::apply(db, id, amendments)?;
            batches::begin(db, id, self.github.clock().now())
        });
        if let Err(error) = begun {
            locked(&self.running).remove(&id);
            return Err(error);
        }
        locked(&self.unrecorded).remove(&id);
        self.announce(id);
        let queue = self.clone();
        tokio::spawn(async move { queue.run(batch, stop, earlier_clicks).await });
        Ok(())
    }

    /// Looks at each removal that was cut short, and lifts its block if that is there. Returns the
    /// login of each account that it unblocked or failed to. One failure does not stop the rest.
    pub async fn lift_owed_unblocks(&self) -> Result<Vec<(String, Result<()>)>> {
        let github = self.github.failing_fast();
        let _lock = tokio::select! {
            lock = self.take_lock(github.job()) => lock?,
            () = self.closing.notified() => return Err(Error::cancelled()),
        };
        let _only_turn = self.one_at_a_time.lock().await;
        let mut results = Vec::new();
        for write in self.store.read(batch_writes::unsettled_removals)? {
            let item = self.store.read(|db| batches::item(db, write.batch, write.account))?;
            let Some(item) = item.filter(|item| item.write.progress.is_unsettled()) else { continue };
            let mut turn = Turn::new(&github, &self.store, Draft::new(write.action, false), item);
            let result = Box::pin(turn.run()).await.map(drop);
            if turn.has_lifted_block || result.is_err() {
                results.push((turn.item.account.login, result));
            }
            self.announce(write.batch);
        }
        Ok(results)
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
        // If another process is running it, that one sees the new state before its next account.
        self.store.write(|db| match batches::state(db, id)? {
            BatchState::Draft => batches::discard(db, id),
            BatchState::Finished | BatchState::Cancelled => Ok(()),
            BatchState::Running | BatchState::Paused | BatchState::Interrupted => {
                batches::end(db, id, state, None)
            }
        })?;
        self.announce(id);
        Ok(())
    }

    /// Stops every batch before its next write. Waits for those, and for any block that is being lifted.
    pub async fn interrupt_all(&self) {
        self.closing.notify_waiters();
        let ids: Vec<BatchId> = locked(&self.running).keys().copied().collect();
        for id in &ids {
            let _ = self.stop(*id, BatchState::Interrupted);
        }
        for id in ids {
            let _ = self.ended(id).await;
        }
        drop(self.one_at_a_time.lock().await);
    }

    /// Takes the right to sync or write. A process that had to be waited for may have been killed.
    pub async fn take_lock(&self, job: &Job) -> Result<Arc<HeldLock>> {
        if let Some(lock) = self.lock.attempt()? {
            return Ok(lock);
        }
        self.events.send(Event::WaitingForProcess { process: self.lock.holder() });
        let lock = self.lock.acquire(job).await?;
        self.mark_orphans_if(|| Ok(true))?;
        Ok(lock)
    }

    /// Marks the batches that a dead process left running. Returns whether there were any.
    pub fn notice_crashes(&self) -> Result<bool> {
        self.mark_orphans_if(|| self.lock.is_free())
    }

    fn mark_orphans_if(&self, is_nobody_else_working: impl FnOnce() -> Result<bool>) -> Result<bool> {
        let orphans = |db: &_| {
            let mut ids = batches::in_states(db, &[BatchState::Running], usize::MAX)?;
            ids.retain(|id| !locked(&self.running).contains_key(id));
            Ok(ids)
        };
        let found = self.store.read(orphans)?;
        if found.is_empty() || !is_nobody_else_working()? {
            return Ok(false);
        }
        let marked = self.store.write(|db| {
            orphans(db)?.into_iter().try_for_each(|id| batches::end(db, id, BatchState::Interrupted, None))
        });
        // The account must still open on a full disk, so that an owed unblock can be lifted.
        let mut unrecorded = locked(&self.unrecorded);
        match marked {
            Ok(()) => unrecorded.clear(),
            Err(error) => unrecorded.extend(found.into_iter().map(|id| (id, error.clone()))),
        }
        Ok(true)
    }

    async fn run(self: Arc<Self>, batch: Batch, stop: CancellationToken, earlier_clicks: Vec<Ended>) {
        let id = batch.id;
        let queue = self.clone();
        let job = Job::waiting_out_limits(self.github.clock(), stop, move |wait| queue.note_wait(id, wait));
        let lock = self.take_lock(&job).await;
        let result = match &lock {
            Ok(_) => self.run_items(&batch, &self.github.for_job(job), earlier_clicks).await,
            Err(error) => Err(error.clone()),
        };
        if let Err(error) = self.finish(&batch, result.clone()) {
            tracing::error!(%error, "could not record the end of a batch");
            let cause = result.err().filter(|cause| cause.kind == ErrorKind::Data);
            locked(&self.unrecorded).insert(id, cause.unwrap_or(error));
        }
        let entry = locked(&self.running).remove(&id);
        drop(lock);
        self.announce(id);
        drop(entry);
    }

    async fn run_items(
        &self,
        batch: &Batch,
        github: &GitHub,
        earlier_clicks: Vec<Ended>,
    ) -> Result<BatchState> {
        // Batches that wait for the lock or for the hour wake in any order. For one account, the last
        // click must be the last write.
        for mut earlier in earlier_clicks {
            let _ = github.job().unless_cancelled(earlier.changed()).await?;
        }
        // While this batch waited for the lock, a third process could have taken it for a crash.
        self.store.write(|db| {
            let was_taken_for_a_crash = batches::state(db, batch.id)? == BatchState::Interrupted;
            if was_taken_for_a_crash { batches::begin(db, batch.id, github.clock().now()) } else { Ok(()) }
        })?;
        let run = BatchRun { github, store: &self.store, batch, one_at_a_time: &self.one_at_a_time };
        run.run(|| self.announce(batch.id)).await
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
            (Err(error), Some(item)) => {
                batches::end(db, batch.id, BatchState::Finished, Some(&error))?;
                batches::settle(db, &item.write, ItemState::Failed, Some(&error.cause))
            }
        })
    }

    fn note_wait(&self, id: BatchId, wait: Option<Wait>) {
        if let Some(running) = locked(&self.running).get_mut(&id) {
            running.wait = wait;
        }
        self.send_batch(id);
    }

    /// Tells of a batch that has moved on, and so has changed the stored data.
    fn announce(&self, id: BatchId) {
        self.send_batch(id);
        self.events.send(Event::Changed);
    }

    fn send_batch(&self, id: BatchId) {
        if let Ok(batch) = self.get(id) {
            self.events.send(Event::Batch { batch });
        }
    }
}
