//! A batch of writes, its items and its preview. A single click is a batch of one.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::lists::{ListName, ListQuery};
use crate::model::signals::Signal;
use crate::system::clock::Millis;
use crate::system::error::{BLOCKING_SCOPE, Error};
use crate::system::job::Wait;
use crate::system::named_enum::named_enum;

/// A batch's number, which is unique on this device for the account.
pub type BatchId = i64;

named_enum! {
    /// What a batch does to each of its accounts.
    pub enum Action {
        /// Follows a person or an organization.
        Follow = "follow",
        /// Ends your follow of a person, an organization or a ghost.
        Unfollow = "unfollow",
        /// Blocks and then unblocks, which is the only way that GitHub has.
        RemoveFollower = "remove-follower",
        /// Blocks a person, which also ends their follow of you.
        Block = "block",
        /// Lifts a block. It restores nothing that the block took away.
        Unblock = "unblock",
    }
}

impl Action {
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

    /// The scope that a classic token needs for it.
    pub(crate) fn scope(self) -> &'static str {
        if self.uses_blocks() { BLOCKING_SCOPE } else { "user:follow" }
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
        /// The blocked accounts could be read.
        Available = "available",
        /// The token lacks the `user` scope.
        NeedsScope = "needs-scope",
        /// The host has no such routes, as on Enterprise Server.
        Unavailable = "unavailable",
    }
}

named_enum! {
    /// Where a batch is in its life.
    #[non_exhaustive]
    pub enum BatchState {
        /// Previewed, and not agreed to.
        Draft = "draft",
        /// Writing, or waiting for its turn to.
        Running = "running",
        /// Stopped by the user, who can resume it.
        Paused = "paused",
        /// Stopped by a crash, a quit or a `problem`. It waits for the user.
        Interrupted = "interrupted",
        /// Stopped for good, by the user or by its undo or retry.
        Cancelled = "cancelled",
        /// Every account has a result.
        Finished = "finished",
    }
}

impl BatchState {
    pub(crate) fn can_start(self) -> bool {
        matches!(self, Self::Draft | Self::Paused | Self::Interrupted)
    }
}

named_enum! {
    /// What has become of one account in a batch.
    #[non_exhaustive]
    pub enum ItemState {
        /// Not attempted yet, unless the item is `in_doubt`.
        Waiting = "waiting",
        /// GitHub was seen to have made the change.
        Done = "done",
        /// Left alone, for the reason that the item gives.
        Skipped = "skipped",
        /// Not changed, or not seen to be. A retry takes it again.
        Failed = "failed",
    }
}

named_enum! {
    /// The reasons for a skip that are the user's own choice. A later undo or retry still offers such an
    /// account. The database tells these skips by their text, so the texts must never change.
    pub(crate) enum OwnChoice {
        LeftOut = "you left them out",
        KeptInPreview = "you kept them",
        OnKeepList = "on your keep list",
    }
}

/// Whom a batch is for.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Targets {
    /// Rows picked in the window.
    Picked {
        /// What to do to them.
        action: Action,
        /// The accounts, in the order in which to take them.
        ids: Vec<AccountId>,
        /// The list that showed them. One that has left it by its turn is skipped.
        list: Option<ListName>,
    },
    /// Logins, and the accounts of a list to which the action applies.
    Named {
        /// What to do to them.
        action: Action,
        /// Each is a login, `@login` or the address of a profile.
        logins: Vec<String>,
        /// A list to take whole, besides the logins.
        list: Option<ListName>,
    },
    /// Logins, and the accounts that a query finds and the action would change.
    Filtered {
        /// What to do to them.
        action: Action,
        /// These are not filtered.
        logins: Vec<String>,
        /// The list, its filters and its order.
        query: ListQuery,
        /// The most accounts of the list to act on.
        limit: Option<usize>,
    },
    /// One account, which is no bulk action and so may be a kept one.
    One {
        /// What to do to it.
        action: Action,
        /// The account.
        id: AccountId,
        /// The list that showed it.
        list: Option<ListName>,
    },
    /// What a batch really changed.
    Undo {
        /// The batch to reverse.
        batch: BatchId,
    },
    /// What a batch failed at or did not attempt.
    Retry {
        /// The batch to try again.
        batch: BatchId,
    },
    /// The rest of a paused or interrupted batch, which keeps its identity.
    Resume {
        /// The batch to carry on with.
        batch: BatchId,
    },
}

/// One action on some accounts, and how far it has got.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Batch {
    /// Its number.
    pub id: BatchId,
    /// What it does to each account.
    pub action: Action,
    /// Kept accounts are out of a bulk unfollow's reach, and dismissed ones out of a bulk follow's.
    pub bulk: bool,
    /// Where it is in its life.
    pub state: BatchState,
    /// The batch that this one reverses.
    pub undoes: Option<BatchId>,
    /// The batch whose items this one tries again. That one gets its results, and its undo.
    pub retries: Option<BatchId>,
    /// When it was started, or drafted if it has not been.
    pub at: Millis,
    /// What stopped it early.
    pub problem: Option<Error>,
    /// How many accounts it has. The next four counts add up to this.
    pub total: u64,
    /// How many were changed.
    pub done: u64,
    /// How many were left alone, each with a reason.
    pub skipped: u64,
    /// How many could not be changed.
    pub failed: u64,
    /// How many have no result yet.
    pub waiting: u64,
    /// How many of those waiting have had a write sent, which has not been seen through.
    pub in_doubt: u64,
    /// How many accounts an undo would cover.
    pub reversible: u64,
    /// The account, for a batch of one.
    pub only: Option<BatchItem>,
    /// About how long the waiting accounts will take.
    pub time_left: Millis,
    /// Why it is held up, if it is running in this process.
    pub wait: Option<Wait>,
}

/// One account in a batch.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct BatchItem {
    /// GitHub's id for the account.
    pub id: AccountId,
    /// Its login as last seen.
    pub login: String,
    /// The name on its profile.
    pub name: Option<String>,
    /// Whether it is an organization.
    pub organization: bool,
    /// The preview showed it as a ghost, so unfollowing it is final.
    pub ghost: bool,
    /// GitHub says that they cannot be followed, so unfollowing them is final.
    pub irreversible: bool,
    /// A write was sent and has not been seen through, so GitHub may have made the change.
    pub in_doubt: bool,
    /// What has become of it.
    pub state: ItemState,
    /// Why it was skipped or failed.
    pub reason: Option<String>,
    /// Filled in where a batch's items are listed.
    pub signals: Vec<Signal>,
    /// As on its [`Row`](crate::Row), and filled in with `signals`.
    pub note: Option<String>,
    /// As on its [`Row`](crate::Row), and filled in with `signals`.
    pub starred: Option<i64>,
    /// Whether you follow each other. It is filled in with `signals`.
    pub mutual: bool,
}

/// What would happen. Starting `batch` acts on exactly these accounts.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Preview {
    /// The batch, as a draft unless it is being resumed. One to resume is shown as starting it would
    /// leave it, and does not change until then.
    pub batch: Batch,
    /// What to tell the user first. In one of several lines, the first introduces a list of the rest.
    pub warnings: Vec<String>,
    /// Logins that nobody holds.
    pub unresolved: Vec<String>,
    /// Logins that GitHub could not look up, which are left out.
    pub unreadable: Vec<String>,
}

named_enum! {
    /// What the user wants for one of the accounts in a preview.
    #[non_exhaustive]
    pub enum PreviewChoice {
        /// The batch acts on them, as it was drafted to.
        Include = "include",
        /// The batch skips them.
        LeaveOut = "leave-out",
        /// The batch skips them, and they go on the keep list.
        Keep = "keep",
    }
}
