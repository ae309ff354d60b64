//! History: confirmed changes, as they are stored and as they are shown.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::{AccountId, Side, Sides};
use crate::model::signals::{Signal, SignalFilter};
use crate::system::clock::{Millis, is_plausible};
use crate::system::named_enum::named_enum;
use crate::system::text::{counted, grouped};

named_enum! {
    /// What happened between the user and one account.
    #[non_exhaustive]
    pub enum HistoryKind {
        /// They began to follow the user.
        FollowedYou = "followed-you",
        /// They stopped following the user.
        UnfollowedYou = "unfollowed-you",
        /// The account was deleted, or became a ghost.
        AccountGone = "account-gone",
        /// The account took another login.
        Renamed = "renamed",
        /// The user began to follow them.
        YouFollowed = "you-followed",
        /// The user stopped following them.
        YouUnfollowed = "you-unfollowed",
        /// A ghost was reinstated.
        AccountBack = "account-back",
        /// The user removed them as a follower.
        YouRemoved = "you-removed",
        /// The user blocked them.
        YouBlocked = "you-blocked",
        /// The user lifted a block.
        YouUnblocked = "you-unblocked",
    }
}

impl HistoryKind {
    /// Anyone with the Gist's address can read it, so these stay on the device.
    pub(crate) const PRIVATE: [Self; 2] = [Self::YouBlocked, Self::YouUnblocked];

    /// The words that follow the account's name, such as "unfollowed you". `None` stands for a follower who
    /// has left for a reason that is still being checked.
    pub fn describe(kind: Option<Self>) -> &'static str {
        match kind {
            None => "no longer follows you",
            Some(Self::FollowedYou) => "followed you",
            Some(Self::UnfollowedYou) => "unfollowed you",
            Some(Self::AccountGone) => "is gone from GitHub",
            Some(Self::AccountBack) => "is back on GitHub",
            Some(Self::Renamed) => "was renamed",
            Some(Self::YouFollowed) => "was followed by you",
            Some(Self::YouUnfollowed) => "was unfollowed by you",
            Some(Self::YouRemoved) => "was removed by you",
            Some(Self::YouBlocked) => "was blocked by you",
            Some(Self::YouUnblocked) => "was unblocked by you",
        }
    }

    /// The first version of the Gist's files that has this kind.
    pub(crate) fn gist_version(self) -> u64 {
        use HistoryKind::*;
        match self {
            FollowedYou | UnfollowedYou | AccountGone | Renamed | YouFollowed | YouUnfollowed => 1,
            AccountBack | YouRemoved | YouBlocked | YouUnblocked => 2,
        }
    }

    pub(crate) fn starts(self) -> Option<Side> {
        match self {
            Self::FollowedYou => Some(Side::Followers),
            Self::YouFollowed => Some(Side::Following),
            Self::UnfollowedYou | Self::YouUnfollowed | Self::YouRemoved => None,
            Self::AccountGone | Self::AccountBack | Self::Renamed | Self::YouBlocked | Self::YouUnblocked => {
                None
            }
        }
    }

    pub(crate) fn ends(self) -> Option<Side> {
        match self {
            Self::UnfollowedYou | Self::YouRemoved => Some(Side::Followers),
            Self::YouUnfollowed => Some(Side::Following),
            Self::FollowedYou | Self::YouFollowed => None,
            Self::AccountGone | Self::AccountBack | Self::Renamed | Self::YouBlocked | Self::YouUnblocked => {
                None
            }
        }
    }
}

/// An event as it is stored and shared. Of two with the same key the lesser, so the earlier, wins.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct HistoryEvent {
    pub at: Millis,
    pub kind: HistoryKind,
    pub id: AccountId,
    pub login: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_login: Option<String>,
    /// GitHub's date for the follow that began or ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub since: Option<Millis>,
    /// When you followed back someone who then left.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub followed_back_at: Option<Millis>,
    /// Which lists lost an account that is gone, or regained one that is back. On the end of a follow it
    /// is set only for a ghost, which was counted in neither list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub was_in: Option<Sides<bool>>,
}

impl HistoryEvent {
    pub fn new(kind: HistoryKind, id: AccountId, login: &str, at: Millis) -> Self {
        Self {
            at,
            kind,
            id,
            login: login.to_owned(),
            previous_login: None,
            since: None,
            followed_back_at: None,
            was_in: None,
        }
    }

    /// Which lists lost an account that is gone. A record that does not say is of a follower.
    pub fn lists_when_gone(&self) -> Sides<bool> {
        self.was_in.unwrap_or(Sides { followers: true, following: false })
    }

    pub fn has_plausible_times(&self) -> bool {
        [Some(self.at), self.since, self.followed_back_at].into_iter().flatten().all(is_plausible)
    }

    /// The same on every device for the start or end of a dated follow.
    pub fn key(&self) -> String {
        let names_a_follow = self.kind.starts().or(self.kind.ends()).is_some();
        let time = self.since.filter(|_| names_a_follow).unwrap_or(self.at);
        format!("{}:{}:{time}", self.kind.name(), self.id)
    }
}

/// The events that one piece of work has added to the history.
#[derive(Debug, Clone, Default)]
pub(crate) struct Recorded {
    pub changes: Changes,
    pub keys: Vec<String>,
}

/// Which events of the history to list. An event must pass every filter, and the default has none.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HistoryFilter {
    /// Any of these. None means every kind.
    pub kinds: Vec<HistoryKind>,
    /// Words that must all be in the login, an earlier login, the name or the bio.
    pub search: String,
    /// The event is less than this many days old.
    pub newer_than: Option<u32>,
    /// Only this many of the newest that pass the other filters.
    pub limit: Option<usize>,
    /// Signals that the account must all have today.
    pub with: Vec<SignalFilter>,
    /// Signals of which it must have none.
    pub without: Vec<SignalFilter>,
}

/// An event as it is shown.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HistoryEntry {
    /// When it happened, or where GitHub gives no date, when a sync found it.
    pub at: Millis,
    /// What happened.
    pub kind: HistoryKind,
    /// The other account.
    pub id: AccountId,
    /// As it was at the time.
    pub login: String,
    /// The name on its profile today.
    pub name: Option<String>,
    /// Whether it is an organization and not a person.
    pub organization: bool,
    /// For a rename, the login that it had before.
    pub previous_login: Option<String>,
    /// The date of the follow that began or ended, where GitHub gave one.
    pub since: Option<Millis>,
    /// How many follow the account, as last seen.
    pub followers: Option<i64>,
    /// What is worth knowing about the account today.
    pub signals: Vec<Signal>,
}

/// How many events of each kind there were.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Changes {
    /// New followers.
    pub followed_you: u64,
    /// Followers who left.
    pub unfollowed_you: u64,
    /// Accounts that were deleted or became ghosts.
    pub gone: u64,
    /// Accounts that took another login.
    pub renamed: u64,
    /// Follows by the user.
    pub you_followed: u64,
    /// Unfollows by the user.
    pub you_unfollowed: u64,
    /// Ghosts that were reinstated.
    pub back: u64,
    /// Followers whom the user removed.
    pub you_removed: u64,
    /// Blocks by the user.
    pub you_blocked: u64,
    /// Blocks that the user lifted.
    pub you_unblocked: u64,
}

impl Changes {
    pub(crate) fn add(&mut self, kind: HistoryKind, count: u64) {
        let total = match kind {
            HistoryKind::FollowedYou => &mut self.followed_you,
            HistoryKind::UnfollowedYou => &mut self.unfollowed_you,
            HistoryKind::AccountGone => &mut self.gone,
            HistoryKind::Renamed => &mut self.renamed,
            HistoryKind::YouFollowed => &mut self.you_followed,
            HistoryKind::YouUnfollowed => &mut self.you_unfollowed,
            HistoryKind::AccountBack => &mut self.back,
            HistoryKind::YouRemoved => &mut self.you_removed,
            HistoryKind::YouBlocked => &mut self.you_blocked,
            HistoryKind::YouUnblocked => &mut self.you_unblocked,
        };
        *total += count;
    }

    /// What other people did, as in "3 new followers, 1 unfollow".
    pub fn news(&self) -> Option<String> {
        let parts = [
            (self.followed_you, counted(self.followed_you, "new follower")),
            (self.unfollowed_you, counted(self.unfollowed_you, "unfollow")),
            (self.gone, format!("{} gone", counted(self.gone, "account"))),
            (self.back, format!("{} back", counted(self.back, "account"))),
            (self.renamed, format!("{} renamed", grouped(self.renamed))),
        ];
        let parts: Vec<String> =
            parts.into_iter().filter(|(count, _)| *count > 0).map(|(_, text)| text).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}
