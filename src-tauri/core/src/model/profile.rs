//! What the detail pane shows about one account.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::history::HistoryEntry;
use crate::model::lists::Row;
use crate::system::clock::Millis;

/// Everything stored about an account.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Person {
    /// What a list would show.
    pub row: Row,
    /// The details that have been fetched, if any.
    pub profile: Option<Profile>,
    /// Whether fetching the profile would be worth a request.
    pub needs_refresh: bool,
    /// Its events, newest first.
    pub history: Vec<HistoryEntry>,
    /// The names of the few of their repositories that you starred most recently, newest first.
    pub starred_repositories: Vec<String>,
    /// The texts that lost where the note was edited both here and elsewhere, oldest first. They are kept
    /// until the note is next saved or removed.
    pub replaced_notes: Vec<String>,
}

/// The part of a profile that is fetched only when someone looks at the account.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Profile {
    /// As they wrote it.
    pub company: Option<String>,
    /// As they wrote it.
    pub location: Option<String>,
    /// When the account was made.
    pub joined_at: Option<Millis>,
    /// How many public repositories it owns.
    pub repository_count: i64,
    /// The most recently pushed come first.
    pub repositories: Vec<Repository>,
    /// When this was read from GitHub.
    pub fetched_at: Millis,
}

/// A public repository, as a profile shows it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Repository {
    /// Without its owner.
    pub name: String,
    /// As its owner wrote it.
    pub description: Option<String>,
    /// Its main language, according to GitHub.
    pub language: Option<String>,
    /// How many people have starred it.
    pub stars: i64,
    /// When it was last pushed to.
    pub pushed_at: Option<Millis>,
}

/// The latest push to a public repository that the account owns.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "state", rename_all = "kebab-case")]
pub enum LastPush {
    /// It has not been looked up.
    #[default]
    Unknown,
    /// There is no such push.
    Never,
    /// There is one.
    At {
        /// When it was made.
        at: Millis,
    },
}
