//! What a sync tells the shells: its progress while it runs, and its report at the end.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::Sides;
use crate::model::history::Changes;
use crate::system::clock::Millis;
use crate::system::job::Wait;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SyncMode {
    /// Quick, unless a full sync is due or the evidence fails.
    Auto,
    Full,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SyncKind {
    First,
    Full,
    Quick,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SyncPhase {
    #[default]
    Starting,
    ReadingGist,
    /// A full sync's walk through both lists.
    Reading,
    Comparing,
    Saving,
    Ghosts,
    WritingGist,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Tally {
    pub done: u64,
    pub total: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SyncProgress {
    pub phase: SyncPhase,
    pub lists: Sides<Tally>,
    pub ghosts: Tally,
    /// For this phase, where it can be estimated.
    pub time_left: Option<Millis>,
    pub wait: Option<Wait>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct SyncReport {
    pub kind: SyncKind,
    /// Whether the lists came from the Gist before GitHub was asked what changed.
    pub restored: bool,
    pub changes: Changes,
    pub imported: Option<WebAppImport>,
    pub requests: u32,
    /// Trouble that did not stop the sync.
    pub warnings: Vec<String>,
}

impl SyncReport {
    /// What is worth a notification. A device's first sync has none.
    pub fn news(&self) -> Option<String> {
        self.changes.news().filter(|_| self.kind != SyncKind::First && !self.restored)
    }
}

/// What came over from the web app's Gist.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[non_exhaustive]
pub struct WebAppImport {
    pub settings: u64,
    pub kept: u64,
    pub followers: u64,
    /// When the web app last synced.
    pub at: Millis,
}
