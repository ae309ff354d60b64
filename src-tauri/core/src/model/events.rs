//! The one stream of news from the engine to a shell.

use serde::Serialize;
use tokio::sync::broadcast;
use ts_rs::TS;

use crate::model::batch::Batch;
use crate::model::report::{SyncProgress, SyncReport};
use crate::system::error::Error;

/// News from the engine, for a shell to show.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[ts(rename = "EngineEvent")]
#[non_exhaustive]
pub enum Event {
    /// Stored data or the status changed: read again whatever is on show.
    Changed,
    /// A sync has moved on, or has begun to wait.
    SyncProgress {
        /// How far it is.
        progress: SyncProgress,
    },
    /// A sync has finished.
    Synced {
        /// What it found.
        report: SyncReport,
    },
    /// A sync has stopped before its end.
    SyncFailed {
        /// Why.
        problem: Error,
    },
    /// A batch moved on, began to wait, or ended.
    Batch {
        /// As it is now.
        batch: Batch,
    },
    /// Some work has begun to wait for another process that is syncing or writing for this account.
    WaitingForProcess {
        /// Its id, unless it is of a release that does not tell.
        process: Option<u32>,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Events(broadcast::Sender<Event>);

impl Events {
    pub fn new() -> Self {
        Self(broadcast::channel(1024).0)
    }

    pub fn send(&self, event: Event) {
        // It fails only when nobody is listening.
        let _ = self.0.send(event);
    }

    pub fn subscribe(&self) -> broadcast::Receiver<Event> {
        self.0.subscribe()
    }
}
