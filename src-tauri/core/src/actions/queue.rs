//! Starting batches, pausing and stopping them, and noticing a crash.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex};

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::batch_run::BatchRun;
use super::{block, pace};
use crate::github::GitHub;
use crate::model::batch::{Batch, BatchId, BatchState, ItemState};
use crate::model::events::{Event, Events};
use crate::store::{Store, accounts, batch_writes, batches};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::{Job, Wait};
use crate::system::process_lock::ProcessLock;
use crate::system::threads::locked;

pub(crate) struct Queue {
    store: Arc<Store>,
    github: GitHub,
    events: Events,
    lock: Arc<ProcessLock>,
    running: Mutex<HashMap<BatchId, Running>>,
    /// Shared by every batch of this process.
    one_at_a_time: tokio::sync::Mutex<()>,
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
            one_at_a_time: tokio::sync::Mutex::default(),
        })
    }

    pub fn get(&self, id: BatchId) -> Result<Batch> {
        let now = self.github.clock().now();
        let (batch, recent) =
            self.store.read(|db| Ok((batches::get(db, id)?, batch_writes::recent(db, now)?)))?;
        let batch = batch.ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                format!("There is no batch {id}."),
                "Pick the accounts again, or another batch.",
            )
        })?;
        let wait = locked(&self.running).get(&id).and_then(|running| running.wait);
        let writes = batch.waiting * pace::writes_for(batch.action, false) as u64;
        Ok(Batch { wait, time_left: pace::estimate(&recent, writes, now), ..batch })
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
        let running = Running {
            stop: stop.clone(),
            stops_as: BatchState::Interrupted,
            wait: None,
            ended: watch::Sender::new(()),
        };
        match locked(&self.running).entry(id) {
            Entry::Occupied(_) => return Ok(()),
            Entry::Vacant(entry) => entry.insert(running),
        };
        if let Err(error) = self.mark_running(&batch) {
            locked(&self.running).remove(&id);
            return Err(error);
        }
        self.announce(id, true);
        let queue = self.clone();
        tokio::spawn(async move { queue.run(batch, stop).await });
        Ok(())
    }

    /// Lifts the blocks that a removal left behind.
    pub async fn finish_owed_unblocks(&self) -> Result<()> {
        let github = self.github.for_brief_job();
        let _lock = self.lock.acquire(github.job()).await?;
        let _only_attempt = self.one_at_a_time.lock().await;
        let finished = block::finish_owed_unblocks(&github, &self.store).await;
        self.events.send(Event::Changed);
        finished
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
        self.store.write(|db| {
            orphans(db)?.into_iter().try_for_each(|id| batches::end(db, id, BatchState::Interrupted, None))
        })?;
        Ok(true)
    }

    /// A single follow or unfollow shows on its row at once.
    fn mark_running(&self, batch: &Batch) -> Result<()> {
        self.store.write(|db| {
            batches::begin(db, batch.id, self.github.clock().now())?;
            match batches::next(db, batch.id)?.filter(|_| !batch.bulk && !batch.action.uses_blocks()) {
                Some(item) => accounts::set_pending(db, item.account.id, Some(batch.action.follows())),
                None => Ok(()),
            }
        })
    }

    async fn run(self: Arc<Self>, batch: Batch, stop: CancellationToken) {
        let id = batch.id;
        let queue = self.clone();
        let job = Job::patient(self.github.clock(), stop, move |wait| queue.note_wait(id, wait));
        let lock = self.lock.acquire(&job).await;
        let result = match &lock {
            Ok(_) => self.run_items(&batch, &self.github.for_job(job)).await,
            Err(error) => Err(error.clone()),
        };
        if batch.action.uses_blocks()
            && lock.is_ok()
            && let Err(error) = self.finish_owed_unblocks().await
        {
            tracing::warn!(%error, "an unblock is still owed");
        }
        if let Err(error) = self.finish(&batch, result) {
            tracing::error!(%error, "could not record the end of a batch");
        }
        let entry = locked(&self.running).remove(&id);
        drop(lock);
        self.announce(id, true);
        drop(entry);
    }

    async fn run_items(&self, batch: &Batch, github: &GitHub) -> Result<BatchState> {
        // While this batch waited for the lock, a third process could have taken it for a crash.
        self.store.write(|db| match batches::state(db, batch.id)? {
            BatchState::Interrupted => batches::begin(db, batch.id, github.clock().now()),
            _ => Ok(()),
        })?;
        let run = BatchRun { github, store: &self.store, batch, one_at_a_time: &self.one_at_a_time };
        run.run(|| self.announce(batch.id, true)).await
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
                batches::settle(db, batch.id, item.account.id, ItemState::Failed, Some(&error.cause))?;
                batches::end(db, batch.id, BatchState::Finished, Some(&error))
            }
        })
    }

    fn note_wait(&self, id: BatchId, wait: Option<Wait>) {
        if let Some(running) = locked(&self.running).get_mut(&id) {
            running.wait = wait;
        }
        self.announce(id, false);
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
