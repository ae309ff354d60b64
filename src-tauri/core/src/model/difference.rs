//! Which events follow from seeing an account other than it was known to be. Pure.

use crate::model::account::{AccountId, Side, Sides};
use crate::model::history::{HistoryEvent, HistoryKind};
use crate::model::story::{FollowState, Story};
use crate::model::sync_state::SyncState;
use crate::system::clock::{DAY, Millis, SECOND};

/// One side of an account, as this device has stored it and as it has just been seen.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SideChange {
    pub stored_since: Option<Millis>,
    pub stored_is_dated: bool,
    /// `None` if nothing was learnt.
    pub is_present: Option<bool>,
    pub since: Option<Millis>,
    pub is_hidden_from_rest: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Difference {
    pub id: AccountId,
    /// As just seen, if it was.
    pub login: Option<String>,
    pub stored_login: Option<String>,
    pub is_gone: bool,
    pub stored_is_ghost: bool,
    pub was_overlooked: bool,
    /// Other devices have added to its story since this device last compared that with GitHub.
    pub story_is_ahead: bool,
    /// The user is having this follower removed.
    pub is_being_removed: bool,
    pub sides: Sides<SideChange>,
}

impl SideChange {
    pub fn is_new_to_us(&self) -> bool {
        self.is_present == Some(true) && (self.stored_since.is_none() || self.since > self.stored_since)
    }

    fn stored_date(&self) -> Option<Millis> {
        self.stored_since.filter(|_| self.stored_is_dated)
    }
}

impl Difference {
    /// Whether a follow that is new to this device is not new: GitHub has put it back, or it is a
    /// ghost's that REST alone could not show.
    pub fn has_old_arrival(&self, side: Side, state: &SyncState) -> bool {
        let change = self.sides[side];
        let margin = if state.undated && change.is_hidden_from_rest { 0 } else { DAY };
        let is_old = change.since.is_some_and(|since| since <= state.newest[side].at - margin);
        change.stored_since.is_none() && change.is_present == Some(true) && (is_old || self.was_overlooked)
    }

    /// The events to offer to the story, which takes only those that it does not have.
    /// `stored_counts` says of each side whether the stored list is one to compare with.
    pub fn events(
        &self,
        story: &Story,
        state: &SyncState,
        stored_counts: Sides<bool>,
        login: &str,
        now: Millis,
    ) -> Vec<HistoryEvent> {
        let known = Known { difference: self, story, stored_counts };
        let event = |kind| HistoryEvent::new(kind, self.id, login, now);
        let was_in =
            Sides { followers: known.was_in(Side::Followers), following: known.was_in(Side::Following) };
        let was_in =
            Sides { followers: was_in.followers == Some(true), following: was_in.following == Some(true) };
        if self.is_gone {
            // A ghost's end was news when it became one.
            let is_news = !known.was_ghost() && was_in != Sides::NEITHER;
            let since = known.date(Side::Followers).or(known.date(Side::Following));
            let gone = HistoryEvent { was_in: Some(was_in), since, ..event(HistoryKind::AccountGone) };
            return Vec::from_iter(is_news.then_some(gone));
        }
        let mut events = Vec::new();
        if let Some(previous) =
            known.login().filter(|previous| self.login.as_ref().is_some_and(|login| login != previous))
            && was_in != Sides::NEITHER
        {
            events.push(HistoryEvent {
                previous_login: Some(previous.to_owned()),
                ..event(HistoryKind::Renamed)
            });
        }
        for side in Side::BOTH {
            let change = self.sides[side];
            if change.is_present == Some(true) && known.is_new_follow(side, state) {
                let kind =
                    if side == Side::Followers { HistoryKind::FollowedYou } else { HistoryKind::YouFollowed };
                events.push(HistoryEvent {
                    at: change.since.unwrap_or(now),
                    since: change.since,
                    ..event(kind)
                });
            } else if change.is_present == Some(false)
                && let Some(kind) = known.ending(side)
            {
                let followed_back_at =
                    known.followed_back_at().filter(|_| kind == HistoryKind::UnfollowedYou);
                events.push(HistoryEvent { since: known.date(side), followed_back_at, ..event(kind) });
            }
        }
        events
    }
}

/// What was known of the account before: its story where that is ahead, and else the stored row.
struct Known<'a> {
    difference: &'a Difference,
    story: &'a Story,
    stored_counts: Sides<bool>,
}

impl Known<'_> {
    fn story_if_ahead(&self) -> Option<&Story> {
        Some(self.story).filter(|_| self.difference.story_is_ahead)
    }

    fn stored_in(&self, side: Side) -> Option<bool> {
        self.stored_counts[side].then_some(self.difference.sides[side].stored_since.is_some())
    }

    fn was_in(&self, side: Side) -> Option<bool> {
        let told = self.story_if_ahead().and_then(|story| story.follows[side].is_open());
        told.or(self.stored_in(side))
    }

    fn was_ghost(&self) -> bool {
        self.story_if_ahead().and_then(|story| story.is_gone).unwrap_or(self.difference.stored_is_ghost)
    }

    fn login(&self) -> Option<&str> {
        let told = self.story_if_ahead().and_then(|story| story.login.as_deref());
        told.or(self.difference.stored_login.as_deref())
    }

    fn is_new_follow(&self, side: Side, state: &SyncState) -> bool {
        if self.difference.has_old_arrival(side, state) {
            return false;
        }
        match self.story_if_ahead().map(|story| story.follows[side]) {
            Some(FollowState::Ended(_)) => true,
            // Unless this device has seen the account missing since, it is the follow that the story has.
            Some(FollowState::Open(start)) if state.last_sync < Some(start.at + SECOND) => false,
            _ => self.stored_in(side) == Some(false),
        }
    }

    /// The kind of event for finding the account missing from a list, if that is one.
    fn ending(&self, side: Side) -> Option<HistoryKind> {
        let is_told_open = self
            .story_if_ahead()
            .is_some_and(|story| story.follows[side].is_open() == Some(true) && story.is_gone != Some(true));
        if !is_told_open && self.stored_in(side) != Some(true) {
            return None;
        }
        match side {
            Side::Following => Some(HistoryKind::YouUnfollowed),
            Side::Followers if self.difference.is_being_removed => Some(HistoryKind::YouRemoved),
            // GitHub may be clearing a ghost away, which is nobody's unfollow.
            Side::Followers if self.was_ghost() => None,
            Side::Followers => Some(HistoryKind::UnfollowedYou),
        }
    }

    /// GitHub's date for the follow that was open. A stored date may be that of an earlier follow.
    fn date(&self, side: Side) -> Option<Millis> {
        let stored = self.difference.sides[side].stored_date();
        let stored = stored.filter(|since| self.story.ended_at[side] < Some(since + SECOND));
        match self.story.follows[side] {
            FollowState::Open(start) => start.since.max(stored),
            _ => stored,
        }
    }

    fn began_at(&self, side: Side) -> Option<Millis> {
        match self.story_if_ahead().map(|story| story.follows[side]) {
            Some(FollowState::Open(start)) => Some(start.at),
            Some(FollowState::Ended(_)) => None,
            _ => self.difference.sides[side].stored_since,
        }
    }

    fn followed_back_at(&self) -> Option<Millis> {
        let their_follow = self.began_at(Side::Followers)?;
        self.began_at(Side::Following).filter(|ours| *ours > their_follow)
    }
}
