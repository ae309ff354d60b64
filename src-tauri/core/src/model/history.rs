//! History: confirmed changes, and the rules that make two devices show each one once.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::{AccountId, Sides};
use crate::system::clock::Millis;
use crate::system::names::named_enum;
use crate::system::text::{counted, grouped};

named_enum! {
    #[non_exhaustive]
    pub enum HistoryKind {
        FollowedYou = "followed-you",
        UnfollowedYou = "unfollowed-you",
        AccountGone = "account-gone",
        Renamed = "renamed",
        YouFollowed = "you-followed",
        YouUnfollowed = "you-unfollowed",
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
    /// Which lists lost an account that is gone.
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

    /// The same on every device when the follow has a date. [`repeats`] catches the rest.
    pub fn key(&self) -> String {
        format!("{}:{}:{}", self.kind.name(), self.id, self.since.unwrap_or(self.at))
    }
}

/// For one account's events, oldest first: which only say again what the one before them said.
/// Nobody can unfollow twice without following in between, so that is one unfollow, seen twice.
pub(crate) fn repeats<'a>(events: impl Iterator<Item = &'a HistoryEvent>) -> Vec<bool> {
    use HistoryKind::*;
    let mut latest = HashMap::new();
    let is_repeat = |event: &'a HistoryEvent| {
        let (subject, news) = match event.kind {
            FollowedYou | UnfollowedYou | AccountGone => (FollowedYou, event.kind.name()),
            YouFollowed | YouUnfollowed => (YouFollowed, event.kind.name()),
            Renamed => (Renamed, event.login.as_str()),
        };
        let before = latest.insert(subject, news);
        // A device that missed an unfollow finds the account deleted, but it had left already.
        let had_left =
            before == Some(UnfollowedYou.name()) && event.was_in.is_some_and(|lists| !lists.following);
        before == Some(news) || had_left
    };
    events.map(is_repeat).collect()
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HistoryEntry {
    pub at: Millis,
    pub kind: HistoryKind,
    pub id: AccountId,
    /// As it was at the time.
    pub login: String,
    pub name: Option<String>,
    pub organization: bool,
    pub previous_login: Option<String>,
    /// The date of the follow that began or ended, where GitHub gave one.
    pub since: Option<Millis>,
}

/// How many events of each kind there were.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Changes {
    pub followed_you: u64,
    pub unfollowed_you: u64,
    pub gone: u64,
    pub renamed: u64,
    pub you_followed: u64,
    pub you_unfollowed: u64,
}

impl Changes {
    pub(crate) fn add(&mut self, kind: HistoryKind, count: u64) {
        *match kind {
            HistoryKind::FollowedYou => &mut self.followed_you,
            HistoryKind::UnfollowedYou => &mut self.unfollowed_you,
            HistoryKind::AccountGone => &mut self.gone,
            HistoryKind::Renamed => &mut self.renamed,
            HistoryKind::YouFollowed => &mut self.you_followed,
            HistoryKind::YouUnfollowed => &mut self.you_unfollowed,
        } += count;
    }

    /// What other people did, as in "3 new followers, 1 unfollow".
    pub fn news(&self) -> Option<String> {
        let parts = [
            (self.followed_you, counted(self.followed_you, "new follower")),
            (self.unfollowed_you, counted(self.unfollowed_you, "unfollow")),
            (self.gone, format!("{} gone", counted(self.gone, "account"))),
            (self.renamed, format!("{} renamed", grouped(self.renamed))),
        ];
        let parts: Vec<String> =
            parts.into_iter().filter(|(count, _)| *count > 0).map(|(_, text)| text).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::HistoryKind::*;
    use super::*;

    #[test]
    fn only_a_second_sighting_of_the_same_change_is_a_repeat() {
        let events = [
            (FollowedYou, "a"),
            (YouFollowed, "a"),
            (FollowedYou, "a"),
            (UnfollowedYou, "a"),
            (Renamed, "b"),
            (Renamed, "b"),
            (Renamed, "c"),
            (FollowedYou, "c"),
        ]
        .map(|(kind, login)| HistoryEvent::new(kind, 1, login, 0));
        assert_eq!(repeats(events.iter()), [false, false, true, false, false, true, false, false]);
    }
}
