//! What a sync tells the shells: its progress while it runs, and its report at the end.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::Sides;
use crate::model::history::{Changes, HistoryEntry};
use crate::model::notice::Notice;
use crate::system::clock::Millis;
use crate::system::job::Wait;

/// Which kind of sync to ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SyncMode {
    /// Quick, unless a full sync is due or the evidence fails.
    Auto,
    /// Reads everyone, whatever the totals say.
    Full,
}

/// Which kind of sync was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SyncKind {
    /// The account's first, which reads everyone and starts its history.
    First,
    /// A later one that read everyone.
    Full,
    /// One that read only what had changed.
    Quick,
}

/// What a sync is doing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SyncPhase {
    /// Waiting for its turn, and checking the database.
    #[default]
    Starting,
    /// Taking in what other devices have written.
    ReadingGist,
    /// A full sync's walk through both lists.
    Reading,
    /// Finding out who came and who left.
    Comparing,
    /// Committing the lists.
    Saving,
    /// Checking the profile pages of possible ghosts.
    Ghosts,
    /// Writing this device's changes to the Gist.
    WritingGist,
    /// Reading which repositories you have starred.
    ReadingStars,
}

/// Progress through a number of accounts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Tally {
    /// How many have been handled.
    pub done: u64,
    /// How many there are.
    pub total: u64,
}

/// How far a running sync is.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SyncProgress {
    /// What it is doing.
    pub phase: SyncPhase,
    /// How much of each list it has read.
    pub lists: Sides<Tally>,
    /// How many possible ghosts it has checked.
    pub ghosts: Tally,
    /// For this phase, where it can be estimated.
    pub time_left: Option<Millis>,
    /// Why it has stopped for now, if it has.
    pub wait: Option<Wait>,
    /// For a sync without a token: how long, from its start, the hourly budget will hold it up.
    pub budget_wait: Option<Millis>,
}

/// What a finished sync found, and what it cost.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct SyncReport {
    /// The kind that it turned out to be.
    pub kind: SyncKind,
    /// Whether the lists came from the Gist before GitHub was asked what changed.
    pub restored: bool,
    /// How many events of each kind it added.
    pub changes: Changes,
    /// What this sync added to the history, newest first.
    pub events: Vec<HistoryEntry>,
    /// What it brought over from the web app's Gist, if anything.
    pub imported: Option<WebAppImport>,
    /// How many requests it sent.
    pub requests: u32,
    /// Trouble that did not stop the sync.
    pub warnings: Vec<String>,
    /// Those of the warnings that say that the Gist could not be read or written.
    #[serde(rename = "gistFailures")]
    pub gist_failures: Vec<String>,
    /// The one among the warnings that counts departures whose reason is still to be asked.
    #[serde(rename = "departuresWarning")]
    pub departures_warning: Option<String>,
    /// What has happened to the user's own data. Each is also among the warnings, of this sync and of
    /// every later one, until it is dismissed.
    pub notices: Vec<Notice>,
    /// Whether it made a new Gist.
    #[serde(rename = "madeGist")]
    pub made_gist: bool,
    /// Those of the warnings that ask nothing of the user, because the sync got past the trouble by another
    /// way or later syncs will see to it.
    #[serde(rename = "routineWarnings")]
    pub routine_warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) notification: Option<String>,
}

impl SyncReport {
    /// How many changes of each kind other people made. A device's first sync has none.
    pub fn news(&self) -> Option<String> {
        self.changes.news().filter(|_| self.kind != SyncKind::First && !self.restored)
    }

    /// Who matters most among those who have come or left since this device's previous sync, as in "ada
    /// unfollowed you, and 3 more changes". `None` if there is nobody but those who follow thousands.
    pub fn notification(&self) -> Option<String> {
        self.notification.clone()
    }
}

/// What came over from the web app's Gist.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default)]
#[non_exhaustive]
pub struct WebAppImport {
    /// How many settings were taken over.
    pub settings: u64,
    /// How many accounts were added to the keep list.
    pub kept: u64,
    /// How many of those were fans, and so were also dismissed.
    pub dismissed: u64,
    /// How many followers the web app knew.
    pub followers: u64,
    /// When the web app last synced.
    pub at: Millis,
}
