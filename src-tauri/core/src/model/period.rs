//! Who came and left in a period, in the order of who matters.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::chart::Chart;
use crate::model::history::HistoryKind;
use crate::model::list_changes::Arrival;
use crate::model::lists::Row;
use crate::system::clock::Millis;
use crate::system::named_enum::named_enum;

/// The stretch of time that a report is asked for.
///
/// A departure is known only to lie between two syncs. So a report starts at a moment when the lists were
/// known: the latest sync at or before the time asked for, on any device, or else the first sync.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Period {
    /// At least the last so many days.
    Days {
        /// How many.
        days: u32,
    },
    /// Everything since the first sync.
    All,
    /// Whatever has reached this device since an earlier report, however it is dated.
    Since {
        /// That report's.
        bookmark: Bookmark,
    },
}

/// Marks how much a report has told.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Bookmark {
    /// The latest change that had reached this device.
    pub(crate) arrival: Arrival,
    /// Where that report ended, and the next begins.
    pub(crate) at: Millis,
}

/// How many people a report describes, of those gained and of those lost. Its counts cover everyone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, TS)]
#[non_exhaustive]
pub struct ReportLimits {
    /// For those gained.
    pub gained: PeopleLimits,
    /// For those lost.
    pub lost: PeopleLimits,
}

/// How many to describe of each part of [`People`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, TS)]
#[non_exhaustive]
pub struct PeopleLimits {
    /// Of those who are not folded.
    pub named: usize,
    /// Of those who are.
    pub folded: usize,
}

impl ReportLimits {
    /// The same limits for gains and for losses. `usize::MAX` describes everyone.
    pub fn new(named: usize, folded: usize) -> Self {
        let limits = PeopleLimits { named, folded };
        Self { gained: limits, lost: limits }
    }
}

/// What happened in a period.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PeriodReport {
    /// When the period really starts.
    pub from: Millis,
    /// When it ends: the last sync, or a change that has been made since.
    pub to: Millis,
    /// Whether nothing is known of the time before `from`.
    pub starts_at_first_sync: bool,
    /// How Followers changed.
    pub followers: Movement,
    /// How Following changed.
    pub following: Movement,
    /// The followers gained. Someone who came twice is here twice.
    pub gained: People,
    /// The followers lost.
    pub lost: People,
    /// The number of followers through the period.
    pub chart: Chart,
    /// What to ask with, to be told only what comes after this report.
    pub bookmark: Bookmark,
}

/// How a list changed. `before`, plus `gained`, less `lost`, is `after`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Movement {
    /// Its length at the start of the period.
    pub before: u64,
    /// New follows, and accounts that are back on GitHub.
    pub gained: u64,
    /// Follows that ended, whoever ended them, and accounts that are gone.
    pub lost: u64,
    /// Its length at the end.
    pub after: u64,
}

/// The followers who came, or those who left.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct People {
    /// Those with a [`Tie`] come first. Gains then go by their own number of followers, and losses by how
    /// long they had followed.
    pub named: Vec<FollowerChange>,
    /// Those who follow thousands and have no tie, in the same order.
    pub folded: Vec<FollowerChange>,
    /// How many `named` would have with no limit.
    pub named_count: u64,
    /// How many `folded` would have with no limit.
    pub folded_count: u64,
}

/// One follower who came or left.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FollowerChange {
    /// As in History.
    pub at: Millis,
    /// `None` for a departure whose reason is still being checked.
    pub kind: Option<HistoryKind>,
    /// As it was at the time.
    pub login: String,
    /// The account as it is today.
    pub row: Row,
    /// Why this person matters to the user, if they do.
    pub tie: Option<Tie>,
    /// For a loss, how long they had followed, if that is known.
    pub followed_for: Option<Millis>,
}

named_enum! {
    /// Something that the user has done about an account. Of several, the first is given.
    #[non_exhaustive]
    pub enum Tie {
        /// You follow them.
        Followed = "followed",
        /// They are on your keep list.
        Kept = "kept",
        /// You starred their work.
        Starred = "starred",
        /// You wrote a note on them.
        Noted = "noted",
    }
}

impl Tie {
    /// As a phrase, such as "you follow them".
    pub fn describe(self) -> &'static str {
        match self {
            Self::Followed => "you follow them",
            Self::Kept => "on your keep list",
            Self::Starred => "you starred their work",
            Self::Noted => "you wrote a note on them",
        }
    }
}

/// A change to Followers, with just what decides its place in a report.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub id: AccountId,
    /// Its place among the account's changes.
    pub number: u32,
    pub at: Millis,
    pub tie: Option<Tie>,
    /// For a gain their own number of followers, and for a loss how long they had followed.
    pub weight: i64,
}

/// The `limit` with the most weight, in that order. Between equals, the later change comes first.
pub(crate) fn heaviest(mut candidates: Vec<Candidate>, limit: usize) -> Vec<Candidate> {
    let order = |it: &Candidate| Reverse((it.weight, it.at, it.id));
    if limit < candidates.len() {
        candidates.select_nth_unstable_by_key(limit, order);
        candidates.truncate(limit);
    }
    candidates.sort_unstable_by_key(order);
    candidates
}
