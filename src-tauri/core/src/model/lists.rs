//! The lists, how to ask for part of one, and what a row says.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::profile::LastPush;
use crate::model::signals::{Signal, SignalFilter};
use crate::system::clock::Millis;
use crate::system::names::named_enum;

named_enum! {
    /// In the order of their bits in the `lists` column, where the rule for each is written.
    #[non_exhaustive]
    pub enum ListName {
        Followers = "followers",
        Following = "following",
        Mutuals = "mutuals",
        NotFollowingBack = "not-following-back",
        Fans = "fans",
        Ghosts = "ghosts",
        Organizations = "organizations",
        Kept = "kept",
    }
}

named_enum! {
    #[non_exhaustive]
    pub enum Sort {
        Newest = "newest",
        Oldest = "oldest",
        Name = "name",
        Followers = "followers",
    }
}

#[derive(Debug, Clone, Deserialize, TS)]
#[non_exhaustive]
pub struct ListQuery {
    pub list: ListName,
    /// Words that must all be in the login, name or bio.
    pub search: String,
    pub signal: Option<SignalFilter>,
    pub sort: Sort,
}

impl ListQuery {
    pub fn whole(list: ListName) -> Self {
        Self { list, search: String::new(), signal: None, sort: Sort::Newest }
    }
}

#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Row {
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
    pub bio: Option<String>,
    pub followers: Option<i64>,
    pub following: Option<i64>,
    pub organization: bool,
    pub ghost: bool,
    pub kept: bool,
    pub follows_you: bool,
    /// Already counts a follow or unfollow that is `pending`.
    pub you_follow: bool,
    pub follows_you_since: Option<Millis>,
    pub you_follow_since: Option<Millis>,
    /// False where the date is only when the app first saw the follow.
    pub follows_you_dated: bool,
    pub you_follow_dated: bool,
    pub pending: bool,
    /// Waiting for its turn in a batch that is running or paused.
    pub queued: bool,
    pub last_push: LastPush,
    pub signals: Vec<Signal>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Page<T> {
    pub rows: Vec<T>,
    /// Where `rows` start: the last page, if the one asked for no longer exists.
    pub offset: usize,
    pub total: usize,
}

pub(crate) fn clamp_offset(offset: usize, limit: usize, total: usize) -> usize {
    if offset < total { offset } else { total.saturating_sub(1) / limit.max(1) * limit }
}

/// What "Select all" picks.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Selection {
    pub ids: Vec<AccountId>,
    /// Fans who left soon after a follow back, or who follow and unfollow repeatedly.
    pub left_out: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Counts {
    pub followers: u64,
    pub following: u64,
    pub mutuals: u64,
    pub not_following_back: u64,
    pub fans: u64,
    pub ghosts: u64,
    pub organizations: u64,
    pub kept: u64,
}

impl Counts {
    pub fn of(&self, list: ListName) -> u64 {
        match list {
            ListName::Followers => self.followers,
            ListName::Following => self.following,
            ListName::Mutuals => self.mutuals,
            ListName::NotFollowingBack => self.not_following_back,
            ListName::Fans => self.fans,
            ListName::Ghosts => self.ghosts,
            ListName::Organizations => self.organizations,
            ListName::Kept => self.kept,
        }
    }
}
