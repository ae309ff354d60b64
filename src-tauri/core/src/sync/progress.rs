//! The progress of the running sync, announced on every change.

use std::sync::{Arc, Mutex};

use crate::model::events::{Event, Events};
use crate::model::report::{SyncPhase, SyncProgress};
use crate::system::threads::locked;

#[derive(Debug, Clone)]
pub(crate) struct Progress {
    current: Arc<Mutex<SyncProgress>>,
    events: Events,
}

impl Progress {
    pub fn new(events: Events) -> Self {
        Self { current: Arc::default(), events }
    }

    pub fn get(&self) -> SyncProgress {
        locked(&self.current).clone()
    }

    pub fn update(&self, change: impl FnOnce(&mut SyncProgress)) {
        change(&mut locked(&self.current));
        self.events.send(Event::SyncProgress { progress: self.get() });
    }

    /// A list has become ready before the sync's end.
    pub fn lists_changed(&self) {
        self.events.send(Event::Changed);
    }

    pub fn phase(&self, phase: SyncPhase) {
        tracing::info!(?phase, "syncing");
        self.update(|progress| {
            progress.phase = phase;
            progress.time_left = None;
        });
    }
}
