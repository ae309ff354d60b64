//! A batch of writes, its items and its preview. A single click is a batch of one.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::lists::{ListName, ListQuery};
use crate::model::signals::Signal;
use crate::system::clock::Millis;
use crate::system::error::Error;
use crate::system::job::Wait;
use crate::system::names::named_enum;

pub type BatchId = i64;

named_enum! {
    pub enum Action {
        Follow = "follow",
        Unfollow = "unfollow",
        /// Blocks and then unblocks, which is the only way that GitHub has.
        RemoveFollower = "remove-follower",
        Block = "block",
        Unblock = "unblock",
    }
}

impl Action {
    pub(crate) fn follows(self) -> bool {
        self == Self::Follow
    }

    /// As in "3 accounts to remove".
    pub fn verb(self) -> &'static str {
        if self == Self::RemoveFollower { "remove" } else { self.name() }
    }

    /// Whether it goes through GitHub's blocks, which need the `user` scope.
    pub fn uses_blocks(self) -> bool {
        !matches!(self, Self::Follow | Self::Unfollow)
    }

    pub(crate) fn blocks(self) -> bool {
        matches!(self, Self::RemoveFollower | Self::Block)
    }

    /// The list whose accounts are out of a bulk run's reach.
    pub(crate) fn spares(self) -> Option<ListName> {
        match self {
            Self::Follow => Some(ListName::Dismissed),
            Self::Unfollow | Self::RemoveFollower | Self::Block => Some(ListName::Kept),
            Self::Unblock => None,
        }
    }

    /// What undoes it, if anything does.
    pub(crate) fn opposite(self) -> Option<Self> {
        match self {
            Self::Follow => Some(Self::Unfollow),
            Self::Unfollow => Some(Self::Follow),
            Self::Block => Some(Self::Unblock),
            Self::RemoveFollower | Self::Unblock => None,
        }
    }
}

named_enum! {
    /// Whether this host and token allow blocking, which removing a follower needs too.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Blocking {
        /// GitHub has not been asked yet.
        #[default]
        Unknown = "unknown",
        Available = "available",
        NeedsScope = "needs-scope",
        /// The host has no such routes, as on Enterprise Server.
        Unavailable = "unavailable",
    }
}

named_enum! {
    #[non_exhaustive]
    pub enum BatchState {
        /// Previewed, and not agreed to.
        Draft = "draft",
        Running = "running",
        Paused = "paused",
        /// Stopped by a crash, a quit or a `problem`. It waits for the user.
        Interrupted = "interrupted",
        Cancelled = "cancelled",
        Finished = "finished",
    }
}

named_enum! {
    #[non_exhaustive]
    pub enum ItemState {
        /// Not attempted, or not yet.
        Waiting = "waiting",
        Done = "done",
        Skipped = "skipped",
        Failed = "failed",
    }
}

/// Whom a batch is for.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Targets {
    /// Rows picked in the window.
    Picked { action: Action, ids: Vec<AccountId>, list: Option<ListName> },
    /// Logins, and the accounts of a list to which the action applies.
    Named { action: Action, logins: Vec<String>, list: Option<ListName> },
    /// Logins, and the first `limit` accounts that a query finds and the action would change.
    Filtered { action: Action, logins: Vec<String>, query: ListQuery, limit: Option<usize> },
    /// One account, which is no bulk action and so may be a kept one.
    One { action: Action, id: AccountId, list: Option<ListName> },
    /// What a batch really changed.
    Undo { batch: BatchId },
    /// What a batch failed at or did not attempt.
    Retry { batch: BatchId },
    /// The rest of a paused or interrupted batch, which keeps its identity.
    Resume { batch: BatchId },
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Batch {
    pub id: BatchId,
    pub action: Action,
    /// Kept accounts are out of a bulk unfollow's reach, and dismissed ones out of a bulk follow's.
    pub bulk: bool,
    pub state: BatchState,
    pub undoes: Option<BatchId>,
    /// The batch whose items this one tries again. That one gets its results, and its undo.
    pub retries: Option<BatchId>,
    pub at: Millis,
    /// What stopped it early.
    pub problem: Option<Error>,
    pub total: u64,
    pub done: u64,
    pub skipped: u64,
    pub failed: u64,
    pub waiting: u64,
    /// How many accounts an undo would cover.
    pub reversible: u64,
    /// The account, for a batch of one.
    pub only: Option<BatchItem>,
    pub time_left: Millis,
    pub wait: Option<Wait>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct BatchItem {
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
    pub organization: bool,
    pub ghost: bool,
    /// GitHub says that they cannot be followed, so unfollowing them is final.
    pub irreversible: bool,
    pub state: ItemState,
    pub reason: Option<String>,
    /// Filled in where a batch's items are listed.
    pub signals: Vec<Signal>,
}

/// What would happen. Starting `batch` acts on exactly these accounts.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Preview {
    pub batch: Batch,
    pub warnings: Vec<String>,
    /// Logins that nobody holds.
    pub unresolved: Vec<String>,
    /// Logins that GitHub could not look up, which are left out.
    pub unreadable: Vec<String>,
}
