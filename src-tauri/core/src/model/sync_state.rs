//! What one sync leaves for the next.

use serde::{Deserialize, Serialize};

use crate::model::account::{AccountId, Edge, Sides};
use crate::model::lists::ListName;
use crate::system::clock::Millis;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct SyncState {
    pub last_sync: Option<Millis>,
    pub last_full: Option<Millis>,
    pub newest: Sides<NewestFollow>,
    /// GitHub's `totalCount`s, which should move as the lists do. They need not equal the lists' lengths.
    pub totals: Sides<i64>,
    /// A total moved in a way that a quick sync could not explain.
    pub full_due: bool,
    /// Entries that GitHub listed and could not describe.
    pub unreadable: u32,
    pub connections: u64,
    /// Goes up whenever the stored network changes.
    pub revision: u64,
    /// The last sync read a list by REST alone, which has no dates and no ghosts.
    #[serde(rename = "undated")]
    pub lacks_follow_dates: bool,
    /// That was because it had no token.
    pub without_token: bool,
    /// That was because GraphQL kept failing on the list, which it does not refuse.
    pub graphql_failed: bool,
    /// Where a first sync by REST may have missed someone, who is then no newcomer when found.
    pub unread_gaps: Sides<Vec<IdRange>>,
    pub early_lists: EarlyLists,
    /// The latest time that a quick sync was not enough.
    pub escalation: Option<Escalation>,
}

/// What a first sync that has not ended has committed so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum EarlyLists {
    #[default]
    None,
    /// Of a large network: the following side, ghosts included, ahead of the followers.
    Following,
    /// Of a small network: both sides as REST gives them, without dates, details or ghosts.
    WithoutDetails,
}

/// The ids between two others, without those two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct IdRange {
    pub after: AccountId,
    pub before: AccountId,
}

impl IdRange {
    pub fn holds(self, id: AccountId) -> bool {
        self.after < id && id < self.before
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Escalation {
    pub at: Millis,
    /// A sentence that names nobody.
    pub reason: String,
}

impl SyncState {
    /// Nothing has been committed yet, not even one side ahead of the other.
    pub fn has_no_lists(&self) -> bool {
        self.last_sync.is_none() && self.early_lists == EarlyLists::None
    }

    /// Whether the list can be shown as the truth.
    pub fn has(&self, list: ListName) -> bool {
        use ListName::*;
        let is_ready_early = match list {
            Following | NotFollowingBack | Mutuals | Organizations => self.early_lists != EarlyLists::None,
            Followers | Fans => self.early_lists == EarlyLists::WithoutDetails,
            Ghosts => false,
            // No sync fills these.
            Kept | Dismissed | Blocked | Noted => true,
        };
        self.last_sync.is_some() || is_ready_early
    }

    /// With the times of its syncs moved, as from one clock to another.
    pub fn shifted(mut self, by: Millis) -> Self {
        for at in [&mut self.last_sync, &mut self.last_full].into_iter().flatten() {
            *at = at.saturating_add(by);
        }
        self
    }

    /// Whether the last sync went by REST because GitHub refuses GraphQL to the token.
    pub fn graphql_is_refused(&self) -> bool {
        self.lacks_follow_dates && !self.without_token && !self.graphql_failed
    }
}

/// The newest follow seen in a list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct NewestFollow {
    pub at: Millis,
    /// Only ever compared, so that many follows in one second need not be read again.
    cursor: Option<String>,
}

impl NewestFollow {
    /// Of follows in the same second, the one listed first is the newest.
    pub fn include(&mut self, edges: &[Edge], is_first_page: bool) {
        for (index, edge) in edges.iter().enumerate() {
            if let Some(at) =
                edge.since.filter(|at| *at > self.at || (*at == self.at && is_first_page && index == 0))
            {
                *self = Self { at, cursor: edge.cursor.clone() };
            }
        }
    }

    pub fn is_passed_by(&self, edge: &Edge) -> bool {
        edge.since.is_some_and(|since| since < self.at || edge.cursor == self.cursor)
    }
}

/// The last date, if every edge has one and none is later than the one before it or than `from`.
pub(crate) fn last_date_if_descending(edges: &[Edge], from: Millis) -> Option<Millis> {
    edges.iter().try_fold(from, |later, edge| edge.since.filter(|since| *since <= later))
}
