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
    /// When a sync found the account missing from this list, if the reason is still unknown.
    pub unexplained_departure: Option<Millis>,
}

/// Someone has left a list, and which event that is depends on whether the account still exists.
#[derive(Debug, Clone)]
pub(crate) struct Departure {
    pub side: Side,
    pub if_alive: HistoryEvent,
    pub if_gone: Option<HistoryEvent>,
}

/// What a difference adds to the history, now or once more is known.
#[derive(Debug, Default)]
pub(crate) struct News {
    pub events: Vec<HistoryEvent>,
    pub departures: Vec<Departure>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Difference {
    pub id: AccountId,
    /// As just seen, if it was.
    pub login: Option<String>,
    pub stored_login: Option<String>,
    pub is_gone: bool,
    pub stored_is_ghost: bool,
    /// It has been suspect since it was first seen, so it may have been a ghost for years.
    pub was_never_seen_alive: bool,
    pub is_hidden_from_rest: bool,
    /// It is missing from a list, and nobody has asked whether it still exists.
    pub reason_is_unknown: bool,
    /// Other devices have added to its story since this device last compared that with GitHub.
    pub story_is_ahead: bool,
    /// The user is having this follower removed.
    pub is_being_removed: bool,
    /// The user blocks them, wherever that block was made.
    pub is_blocked: bool,
    pub sides: Sides<SideChange>,
}

impl SideChange {
    pub fn is_new_to_us(&self) -> bool {
        self.is_present == Some(true) && (self.stored_since.is_none() || self.since > self.stored_since)
    }

    pub fn has_ended(&self) -> bool {
        self.is_present == Some(false) && self.stored_since.is_some()
    }

    /// Whether the account is back before its departure was explained, with no date for a new follow.
    pub fn undoes_departure(&self) -> bool {
        let is_same_follow = |found_at| self.since.is_none_or(|since| since + SECOND <= found_at);
        self.is_present == Some(true) && self.unexplained_departure.is_some_and(is_same_follow)
    }

    fn stored_date(&self) -> Option<Millis> {
        self.stored_since.filter(|_| self.stored_is_dated)
    }
}

impl Difference {
    /// Whether a follow that is new to this device is not new: GitHub has put it back, it is a
    /// ghost's that REST alone could not show, or a first sync missed it between two pages.
    pub fn has_old_arrival(&self, side: Side, state: &SyncState) -> bool {
        let change = self.sides[side];
        let is_in_a_gap = state.unread_gaps[side].iter().any(|gap| gap.holds(self.id));
        let could_not_be_seen = is_in_a_gap || (state.lacks_follow_dates && self.is_hidden_from_rest);
        let margin = if could_not_be_seen { 0 } else { DAY };
        let is_old = change.since.map_or(is_in_a_gap, |since| since <= state.newest[side].at - margin);
        change.stored_since.is_none()
            && change.is_present == Some(true)
            && (is_old || change.undoes_departure())
    }

    /// The events to offer to the story, which takes only those that it does not have.
    /// `stored_counts` says of each side whether the stored list is one to compare with.
    pub fn news(
        &self,
        story: &Story,
        state: &SyncState,
        stored_counts: Sides<bool>,
        login: &str,
        now: Millis,
    ) -> News {
        let known = Known { difference: self, story, stored_counts };
        let event = |kind| HistoryEvent::new(kind, self.id, login, now);
        let was_in =
            Sides { followers: known.was_in(Side::Followers), following: known.was_in(Side::Following) };
        let was_in =
            Sides { followers: was_in.followers == Some(true), following: was_in.following == Some(true) };
        // A ghost's end was news when it became one.
        let was_ghost = known.was_ghost() || (self.was_never_seen_alive && self.is_hidden_from_rest);
        let if_gone = (!was_ghost && was_in != Sides::NEITHER).then(|| {
            let since = known.date(Side::Followers).or(known.date(Side::Following));
            HistoryEvent { was_in: Some(was_in), since, ..event(HistoryKind::AccountGone) }
        });
        if self.is_gone {
            return News { events: Vec::from_iter(if_gone), departures: Vec::new() };
        }
        let (mut events, mut departures) = (Vec::new(), Vec::new());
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
                let ending = HistoryEvent { since: known.date(side), followed_back_at, ..event(kind) };
                // A ghost has unfollowed only if it is back. Otherwise GitHub is clearing it away.
                if self.reason_is_unknown || (kind == HistoryKind::UnfollowedYou && known.was_ghost()) {
                    departures.push(Departure { side, if_alive: ending, if_gone: if_gone.clone() });
                } else {
                    events.push(ending);
                }
            }
        }
        News { events, departures }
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
        // A block has no date. If another device has seen them leave, it may be the user's answer to that.
        let was_blocked_out = self.difference.is_blocked && self.was_in(side) == Some(true);
        match side {
            Side::Following => Some(HistoryKind::YouUnfollowed),
            Side::Followers if self.difference.is_being_removed || was_blocked_out => {
                Some(HistoryKind::YouRemoved)
            }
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
