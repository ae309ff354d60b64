//! The one stream of news from the engine to a shell.

use serde::Serialize;
use tokio::sync::broadcast;
use ts_rs::TS;

use crate::model::batch::Batch;
use crate::model::report::{SyncProgress, SyncReport};
use crate::system::error::Error;

#[derive(Debug, Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[ts(rename = "EngineEvent")]
#[non_exhaustive]
pub enum Event {
    /// Stored data or the status changed: read again whatever is on show.
    Changed,
    SyncProgress {
        progress: SyncProgress,
    },
    Synced {
        report: SyncReport,
    },
    SyncFailed {
        problem: Error,
    },
    /// A batch moved on, began to wait, or ended.
    Batch {
        batch: Batch,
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
