//! How an account's story has moved the counts of Followers and Following. Events cannot simply be added
//! up: a ghost leaves both lists in one event, and unfollowing it later changes neither.

use serde::{Deserialize, Serialize};

use crate::model::account::{Side, Sides};
use crate::model::history::{HistoryEvent, HistoryKind};
use crate::system::clock::Millis;

/// Orders changes by when they reached this device, which can be long after their dates.
pub(crate) type Arrival = i64;

/// The [`Arrival`] of a change that never was news here, such as one that a backup brought.
pub(crate) const NO_NEWS: Arrival = 0;

/// An account entering or leaving one of the two lists.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ListChange {
    pub is_gain: bool,
    /// Decides which periods it counts in. It is the event's time, unless [`carry_over`] has moved it.
    pub at: Millis,
    /// For a loss, when the follow began, if that is known.
    pub began: Option<Millis>,
    pub arrival: Arrival,
    /// `None` for a departure whose reason is still being checked, and for a newcomer who was a ghost.
    pub event_key: Option<String>,
}

/// An event that a story shows, at the time that the story gives it.
pub(crate) struct ShownEvent<'a> {
    pub key: Option<&'a str>,
    pub at: Millis,
    pub event: &'a HistoryEvent,
}

/// The stretch of time through which this device has had lists of its own, by GitHub's clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct OwnSyncs {
    pub first: Millis,
    pub last: Millis,
}

impl OwnSyncs {
    /// Whether a sync here has already counted the lists at or after this time.
    pub fn covers(self, at: Millis) -> bool {
        self.first < at && at <= self.last
    }
}

/// The changes to one list, in order. Gains and losses take turns. `story` is in order of time, and
/// `is_ghost` is the account's stored status.
pub(crate) fn changes_in(story: &[ShownEvent], side: Side, is_ghost: bool) -> Vec<ListChange> {
    let events = || story.iter().map(|shown| shown.event);
    let mut follows = followed_at_first(events(), side);
    // A ghost that the user has unfollowed is in no list, so another device knows it only by that event.
    let is_ghost =
        is_ghost || events().any(|it| it.kind.ends().is_some() && it.was_in == Some(Sides::NEITHER));
    let mut gone_at = was_gone_at_first(events(), is_ghost).then_some(Millis::MIN);
    let (mut began, mut changes) = (None, Vec::new());
    for &ShownEvent { key, at, event } in story {
        let was_listed = follows && gone_at.is_none();
        if event.kind.starts() == Some(side) {
            (follows, began) = (true, Some(at));
        }
        follows &= event.kind.ends() != Some(side);
        // Version 1 recorded no return, but an account that is gone makes no new follow.
        let proves_return = event.kind.starts().is_some() && event.since > gone_at;
        if event.kind == HistoryKind::AccountGone {
            gone_at = Some(at);
        } else if event.kind == HistoryKind::AccountBack || proves_return {
            gone_at = None;
        }
        let is_gain = follows && gone_at.is_none();
        if is_gain != was_listed {
            let began = event.since.or(began).filter(|_| !is_gain);
            changes.push(ListChange {
                is_gain,
                at,
                began,
                arrival: NO_NEWS,
                event_key: key.map(str::to_owned),
            });
        }
    }
    // A newcomer who was a ghost when first seen has no event that says so, and is in neither count.
    let tells_of_ghost =
        |it: &HistoryEvent| matches!(it.kind, HistoryKind::AccountGone | HistoryKind::AccountBack);
    let last_gain = changes.last().filter(|it| it.is_gain && is_ghost && !events().any(tells_of_ghost));
    changes.extend(last_gain.cloned().map(|gain| ListChange { is_gain: false, event_key: None, ..gain }));
    changes
}

/// The first event that speaks of a follow shows whether there was one before the story began.
fn followed_at_first<'a>(mut events: impl Iterator<Item = &'a HistoryEvent>, side: Side) -> bool {
    let tells = |event: &HistoryEvent| match event.kind {
        HistoryKind::AccountGone => event.lists_when_gone()[side].then_some(true),
        HistoryKind::AccountBack => event.was_in.unwrap_or(Sides::NEITHER)[side].then_some(true),
        kind if kind.starts() == Some(side) => Some(false),
        kind => (kind.ends() == Some(side)).then_some(true),
    };
    events.find_map(tells).unwrap_or(false)
}

/// A ghost from before the first sync has no event that says so, unless it has come back.
fn was_gone_at_first<'a>(events: impl Iterator<Item = &'a HistoryEvent>, is_ghost: bool) -> bool {
    let mut was_gone = is_ghost;
    for event in events {
        match event.kind {
            HistoryKind::AccountGone => return false,
            HistoryKind::AccountBack => return true,
            HistoryKind::FollowedYou | HistoryKind::UnfollowedYou | HistoryKind::YouFollowed => {
                was_gone = false
            }
            _ => {}
        }
    }
    was_gone
}

/// Fits an account's newly worked out changes to those that were stored for it.
///
/// A change that was stored already, under the same event or under one that has since been replaced, is
/// not news again. And the count at this device's last sync stays what that sync found. A follow can be
/// dated before a sync that did not see it, since GitHub's dates are rounded down to the second and
/// another device may share late. Such a change counts just after that sync.
pub(crate) fn carry_over(
    changes: &mut [ListChange],
    mut stored: Vec<ListChange>,
    own_syncs: Option<OwnSyncs>,
    arrival: Arrival,
) {
    let mut take = |change: &ListChange, needs_same_event: bool| {
        let is_same = |old: &ListChange| {
            old.is_gain == change.is_gain && (!needs_same_event || old.event_key == change.event_key)
        };
        stored.iter().position(is_same).map(|index| stored.remove(index))
    };
    let mut earlier = Vec::from_iter(changes.iter().map(|change| take(change, true)));
    for (change, old) in changes.iter().zip(&mut earlier).filter(|(_, old)| old.is_none()) {
        *old = take(change, false);
    }
    let Some(own_syncs) = own_syncs else { return };
    let mut late = Vec::new();
    for (change, old) in changes.iter_mut().zip(earlier) {
        let is_covered = own_syncs.covers(change.at);
        match old {
            Some(old) if is_covered => (change.arrival, change.at) = (old.arrival, old.at),
            Some(old) => change.arrival = old.arrival,
            None if change.at <= own_syncs.first => {}
            None => {
                change.arrival = arrival;
                late.extend(is_covered.then_some(change));
            }
        }
    }
    // Someone who came and left again between two syncs changes no count, and keeps their dates.
    if late.len() % 2 == 1
        && let Some(change) = late.pop()
    {
        change.at = own_syncs.last + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::history::HistoryKind::*;

    /// As in "-1 +3": whether each change is a gain, and the place of its event.
    fn moves(kinds: &[HistoryKind], side: Side, is_ghost: bool) -> String {
        let event = |(at, kind)| HistoryEvent {
            was_in: matches!(kind, AccountGone | AccountBack)
                .then_some(Sides { followers: true, following: true }),
            ..HistoryEvent::new(kind, 1, "a", at)
        };
        let events = Vec::from_iter((0..).zip(kinds.iter().copied()).map(event));
        let story = Vec::from_iter(events.iter().map(|event| ShownEvent { key: None, at: event.at, event }));
        let describe =
            |change: ListChange| format!("{}{}", if change.is_gain { '+' } else { '-' }, change.at);
        Vec::from_iter(changes_in(&story, side, is_ghost).into_iter().map(describe)).join(" ")
    }

    fn change(is_gain: bool, at: Millis, key: &str, arrival: Arrival) -> ListChange {
        ListChange { is_gain, at, began: None, arrival, event_key: Some(key.to_owned()) }
    }

    #[test]
    fn a_ghost_leaves_each_list_once() {
        let story = [AccountGone, YouUnfollowed, AccountBack];
        assert_eq!(moves(&story, Side::Followers, false), "-0 +2");
        assert_eq!(moves(&story, Side::Following, false), "-0");
        assert_eq!(moves(&[YouUnfollowed], Side::Following, true), "", "it was never counted");
        assert_eq!(moves(&[YouUnfollowed], Side::Following, false), "-0");
    }

    #[test]
    fn a_second_start_with_no_end_between_gains_nobody() {
        assert_eq!(moves(&[FollowedYou, FollowedYou, UnfollowedYou], Side::Followers, false), "+0 -2");
    }

    #[test]
    fn another_record_of_a_stored_change_keeps_its_arrival_and_its_time() {
        let mut changes = [change(false, 40, "theirs", NO_NEWS)];
        carry_over(
            &mut changes,
            vec![change(false, 50, "ours", 7)],
            Some(OwnSyncs { first: 0, last: 50 }),
            9,
        );
        assert_eq!(changes, [change(false, 50, "theirs", 7)]);
    }

    #[test]
    fn what_the_last_sync_did_not_see_counts_after_it() {
        let own_syncs = Some(OwnSyncs { first: 10, last: 50 });
        let mut changes =
            [(false, 5), (true, 20), (false, 30), (true, 49)].map(|(is_gain, at)| change(is_gain, at, "", 0));
        carry_over(&mut changes, Vec::new(), own_syncs, 9);
        assert_eq!(changes.map(|it| (it.at, it.arrival)), [(5, NO_NEWS), (20, 9), (30, 9), (51, 9)]);
    }
}
