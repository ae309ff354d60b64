//! What one sync leaves for the next.

use serde::{Deserialize, Serialize};

use crate::model::account::{Edge, Sides};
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
    /// The last sync had only REST's lists, which have no dates and no ghosts.
    pub undated: bool,
    /// It had no token either.
    pub without_token: bool,
    /// That sync was the first, and its lists moved as they were read, so that someone between two
    /// pages may have been missed.
    pub may_have_gaps: bool,
    /// The first sync has committed the following side, ghosts included, ahead of the followers.
    pub following_is_ready: bool,
    /// The latest time that a quick sync was not enough.
    pub escalation: Option<Escalation>,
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
        self.last_sync.is_none() && !self.following_is_ready
    }

    /// Whether the list can be shown as the truth.
    pub fn has(&self, list: ListName) -> bool {
        use ListName::*;
        let is_of_following_side = matches!(list, Following | NotFollowingBack | Mutuals | Organizations);
        self.last_sync.is_some() || list.is_decided() || (self.following_is_ready && is_of_following_side)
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
