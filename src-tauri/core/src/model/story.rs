//! One account's story: which of the events that all devices recorded of it are shown, and where
//! they leave it. A pure function of the events, so every device that has them tells the same one.
//!
//! Each side's follows, being gone or back, and the login are separate series. An event is hidden
//! when it only says what its series says already.
//!
//! - Each follow has one start and at most one end. Its date tells it from an earlier follow by the same
//!   person, and an event without a date belongs to the follow that was open at the time. Dates are to the
//!   second, so two follows by one person within a second can be taken for one.
//! - A second "unfollowed you" with no follow in between is hidden. So is a second "gone" with no return in
//!   between, and a rename to the login that the story has already.
//! - If the user removes a follower on one device and another device takes that for an unfollow, only the
//!   removal is shown.

use crate::model::account::{Side, Sides};
use crate::model::history::{HistoryEvent, HistoryKind};
use crate::system::clock::{MINUTE, Millis, SECOND};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FollowState {
    #[default]
    Unknown,
    /// No start was recorded, but the account was in the list when it went or came back.
    Listed {
        at: Millis,
    },
    Open(Sighting),
    Ended(Sighting),
}

/// When a follow was seen to start or end, and GitHub's date for it if that is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sighting {
    pub at: Millis,
    pub since: Option<Millis>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Story {
    /// For each event given, the time to show it at, or `None` if it is hidden.
    pub shown_at: Vec<Option<Millis>>,
    pub follows: Sides<FollowState>,
    /// When each side's latest follow to have ended did so.
    pub ended_at: Sides<Option<Millis>>,
    pub is_gone: Option<bool>,
    /// The login after the latest rename.
    pub login: Option<String>,
    gone_at: Millis,
    /// The event that ended the latest follow of the viewer.
    last_departure: Option<usize>,
}

impl FollowState {
    pub fn is_open(self) -> Option<bool> {
        match self {
            Self::Unknown => None,
            Self::Listed { .. } | Self::Open(_) => Some(true),
            Self::Ended(_) => Some(false),
        }
    }
}

impl Story {
    /// `events` are one account's, in order of time and then of key.
    pub fn of(events: &[HistoryEvent]) -> Self {
        let mut order: Vec<(Millis, usize)> =
            (0..events.len()).map(|index| (place(events, index), index)).collect();
        order.sort_unstable();
        let mut story = Self { shown_at: vec![None; events.len()], ..Self::default() };
        for (at, index) in order {
            if story.add(events, index, at) {
                story.shown_at[index] = Some(at);
            }
        }
        story
    }

    /// Returns whether the event is shown.
    fn add(&mut self, events: &[HistoryEvent], index: usize, at: Millis) -> bool {
        let event = &events[index];
        let sighting = Sighting { at, since: event.since };
        match event.kind {
            HistoryKind::FollowedYou => self.start(Side::Followers, sighting),
            HistoryKind::YouFollowed => self.start(Side::Following, sighting),
            HistoryKind::UnfollowedYou | HistoryKind::YouRemoved => self.depart(events, index, sighting),
            HistoryKind::YouUnfollowed => self.end(Side::Following, sighting),
            HistoryKind::AccountGone => self.mark_gone(event, at),
            HistoryKind::AccountBack => self.come_back(event, at),
            HistoryKind::Renamed => self.login.replace(event.login.clone()).as_ref() != Some(&event.login),
            HistoryKind::YouBlocked | HistoryKind::YouUnblocked => true,
        }
    }

    fn start(&mut self, side: Side, new: Sighting) -> bool {
        let is_new_follow = match (self.follows[side], new.since) {
            (FollowState::Unknown, _) => true,
            // Dates are to the second, so only within it can one date name two follows.
            (FollowState::Ended(end), Some(since)) if end.since == Some(since) => end.at <= since + SECOND,
            (FollowState::Ended(_), _) => true,
            (FollowState::Listed { at }, Some(since)) => since + SECOND > at,
            (FollowState::Open(Sighting { since: Some(open), .. }), Some(since)) => since > open,
            // An undated start may have been timed by a clock that was a little behind.
            (FollowState::Open(Sighting { since: None, at }), Some(since)) => since > at + MINUTE,
            (FollowState::Listed { .. } | FollowState::Open(_), None) => false,
        };
        if is_new_follow {
            self.follows[side] = FollowState::Open(new);
            // Version 1 recorded no return, but an account that is gone makes no new follow.
            if self.is_gone == Some(true) && new.since.is_some_and(|since| since > self.gone_at) {
                self.is_gone = None;
            }
        } else if let FollowState::Open(open) = &mut self.follows[side] {
            open.since = open.since.or(new.since);
        }
        is_new_follow
    }

    fn end(&mut self, side: Side, mut new: Sighting) -> bool {
        match self.follows[side] {
            FollowState::Ended(end) if !began_after(new.since, end) => return false,
            FollowState::Open(open) => new.since = new.since.max(open.since),
            _ => {}
        }
        self.follows[side] = FollowState::Ended(new);
        self.ended_at[side] = Some(new.at);
        true
    }

    /// A device that finds a removed follower missing takes it for an unfollow, so a removal replaces one.
    fn depart(&mut self, events: &[HistoryEvent], index: usize, sighting: Sighting) -> bool {
        let is_new = self.end(Side::Followers, sighting);
        let mistaken = self.last_departure.filter(|earlier| {
            events[index].kind == HistoryKind::YouRemoved
                && events[*earlier].kind == HistoryKind::UnfollowedYou
        });
        match (is_new, mistaken) {
            (true, _) => {}
            (false, Some(earlier)) => self.shown_at[earlier] = None,
            (false, None) => return false,
        }
        self.last_departure = Some(index);
        true
    }

    fn mark_gone(&mut self, event: &HistoryEvent, at: Millis) -> bool {
        let was_in = event.lists_when_gone();
        // A device that missed an unfollow finds the account deleted, but it had left already.
        let had_left = Side::BOTH.into_iter().filter(|side| was_in[*side]).all(
            |side| matches!(self.follows[side], FollowState::Ended(end) if !began_after(event.since, end)),
        );
        if self.is_gone == Some(true) || had_left {
            return false;
        }
        self.note_listed(was_in, at);
        self.is_gone = Some(true);
        self.gone_at = at;
        true
    }

    /// A device that never saw the ghost takes its return for a new follow, which this hides.
    fn come_back(&mut self, event: &HistoryEvent, at: Millis) -> bool {
        self.note_listed(event.was_in.unwrap_or(Sides::NEITHER), at);
        self.is_gone.replace(false) != Some(false)
    }

    fn note_listed(&mut self, lists: Sides<bool>, at: Millis) {
        for side in Side::BOTH {
            if lists[side] && self.follows[side] == FollowState::Unknown {
                self.follows[side] = FollowState::Listed { at };
            }
        }
    }
}

/// Whether a follow with this date began after `end` was seen, and so is another follow.
fn began_after(since: Option<Millis>, end: Sighting) -> bool {
    since.is_some_and(|since| match end.since {
        Some(ended) => since > ended && since + SECOND > end.at,
        None => since > end.at,
    })
}

/// When an event counts as having happened. The end of a dated follow lies between its own start
/// and the next, however late a device saw it and whatever that device's clock said.
fn place(events: &[HistoryEvent], index: usize) -> Millis {
    let event = &events[index];
    let (Some(side), Some(since)) = (event.kind.ends(), event.since) else { return event.at };
    // A second end under one date is from a device that did not know the next follow's date.
    let ends_same_follow = |other: &HistoryEvent| other.kind == event.kind && other.since == event.since;
    if events[..index].iter().any(ends_same_follow) {
        return event.at;
    }
    let later_starts =
        events.iter().filter(|other| other.kind.starts() == Some(side) && other.since > Some(since));
    let next_start = later_starts.map(|start| start.at).min().unwrap_or(Millis::MAX);
    event.at.max(since + 1).min(next_start - 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::history::HistoryKind::*;

    /// Each event is a kind, a time and a date, in seconds.
    fn told(events: &[(HistoryKind, i64, Option<i64>)]) -> Vec<(HistoryKind, i64)> {
        let event = |&(kind, at, since): &(HistoryKind, i64, Option<i64>)| HistoryEvent {
            since: since.map(|since| since * SECOND),
            was_in: (kind == AccountGone).then_some(Sides { followers: true, following: false }),
            ..HistoryEvent::new(kind, 1, "a", at * SECOND)
        };
        let events: Vec<HistoryEvent> = events.iter().map(event).collect();
        let shown = Story::of(&events).shown_at.into_iter().zip(&events);
        let mut shown: Vec<_> = shown.filter_map(|(at, event)| Some((at?, event.kind))).collect();
        shown.sort();
        shown.into_iter().map(|(at, kind)| (kind, at / SECOND)).collect()
    }

    #[test]
    fn only_a_second_sighting_of_the_same_change_is_hidden() {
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
        let hidden: Vec<bool> = Story::of(&events).shown_at.iter().map(Option::is_none).collect();
        assert_eq!(hidden, [false, false, true, false, false, true, false, false]);
    }

    #[test]
    fn the_doubles_of_version_1_are_shown_once() {
        let suspended = [
            (FollowedYou, 10, Some(10)),
            (AccountGone, 20, Some(10)),
            (FollowedYou, 21, Some(10)),
            (AccountGone, 30, Some(10)),
        ];
        assert_eq!(told(&suspended), [(FollowedYou, 10), (AccountGone, 20)]);
        let left = [(UnfollowedYou, 20, Some(10)), (AccountGone, 25, None), (UnfollowedYou, 30, Some(10))];
        assert_eq!(told(&left), [(UnfollowedYou, 20)]);
    }

    #[test]
    fn a_late_end_goes_before_the_next_follow() {
        let events =
            [(FollowedYou, 50, Some(50)), (UnfollowedYou, 60, Some(50)), (UnfollowedYou, 90, Some(10))];
        assert_eq!(told(&events), [(UnfollowedYou, 49), (FollowedYou, 50), (UnfollowedYou, 60)]);
    }

    #[test]
    fn an_undated_start_and_the_dated_one_are_one_follow() {
        let events = [
            (YouFollowed, 10, None),
            (YouFollowed, 12, Some(12)),
            (YouUnfollowed, 30, None),
            (YouUnfollowed, 40, Some(12)),
        ];
        assert_eq!(told(&events), [(YouFollowed, 10), (YouUnfollowed, 30)]);
    }

    #[test]
    fn going_and_coming_back_is_a_series_of_its_own() {
        let events = [
            (AccountGone, 1, None),
            (AccountBack, 2, None),
            (AccountBack, 3, None),
            (FollowedYou, 4, None),
            (AccountGone, 5, None),
        ];
        assert_eq!(told(&events), [(AccountGone, 1), (AccountBack, 2), (AccountGone, 5)]);
    }

    #[test]
    fn a_removal_is_no_unfollow_whichever_was_seen_first() {
        assert_eq!(told(&[(UnfollowedYou, 20, Some(10)), (YouRemoved, 30, Some(10))]), [(YouRemoved, 30)]);
        assert_eq!(told(&[(YouRemoved, 20, Some(10)), (UnfollowedYou, 30, Some(10))]), [(YouRemoved, 20)]);
    }
}
