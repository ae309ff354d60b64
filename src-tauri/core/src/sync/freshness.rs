//! When the next sync is due, and when it must be a full one.

use super::SyncState;
use crate::system::clock::{DAY, HOUR, MINUTE, Millis};

/// Above this many connections nothing syncs unless the user asks or sets an interval.
const LARGE: u64 = 50_000;

/// `None` means never by itself.
pub(crate) fn interval(connections: u64, stale_minutes: Option<u32>) -> Option<Millis> {
    stale_minutes.map(|minutes| Millis::from(minutes) * MINUTE).or(match connections {
        0..=2000 => Some(15 * MINUTE),
        2001..=10_000 => Some(3 * HOUR),
        10_001..=LARGE => Some(12 * HOUR),
        _ => None,
    })
}

pub(crate) fn next_sync(state: &SyncState, stale_minutes: Option<u32>, now: Millis) -> Option<Millis> {
    let Some(last) = state.last_sync else { return Some(now) };
    let interval = interval(state.connections, stale_minutes)?;
    Some(if is_in_future(last, now) { now } else { last + interval })
}

/// Whether to ask the user, for a network that does not sync by itself.
pub(crate) fn should_prompt(state: &SyncState, stale_minutes: Option<u32>, now: Millis) -> bool {
    next_sync(state, stale_minutes, now).is_none()
        && state.last_sync.is_some_and(|last| age(last, now) >= 12 * HOUR)
}

pub(super) fn needs_full(state: &SyncState, now: Millis) -> bool {
    let Some(last) = state.last_full else { return true };
    let age = age(last, now);
    (state.full_due && age >= DAY) || (state.connections <= LARGE && age >= 7 * DAY)
}

/// A time well in the future came from a wrong clock, and says nothing about age.
fn is_in_future(stored: Millis, now: Millis) -> bool {
    stored > now + HOUR
}

fn age(stored: Millis, now: Millis) -> Millis {
    if is_in_future(stored, now) { Millis::MAX } else { now - stored }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn synced_at_zero(connections: u64) -> SyncState {
        SyncState { last_sync: Some(0), last_full: Some(0), connections, ..SyncState::default() }
    }

    #[test]
    fn each_tier_ends_where_the_next_begins() {
        let next = |connections| next_sync(&synced_at_zero(connections), None, 0).map(|at| at / MINUTE);
        let tiers = [0, 2000, 2001, 10_000, 10_001, 50_000, 50_001].map(next);
        assert_eq!(tiers, [Some(15), Some(15), Some(180), Some(180), Some(720), Some(720), None]);
    }

    #[test]
    fn a_large_network_prompts_unless_it_has_its_own_interval() {
        let large = synced_at_zero(50_001);
        assert_eq!([12 * HOUR - 1, 12 * HOUR].map(|now| should_prompt(&large, None, now)), [false, true]);
        assert!(!should_prompt(&large, Some(45), DAY));
        assert_eq!(next_sync(&large, Some(45), 0), Some(45 * MINUTE));
    }

    #[test]
    fn a_stored_time_in_the_future_counts_as_due() {
        assert_eq!(next_sync(&synced_at_zero(100), None, -DAY), Some(-DAY));
        assert!(needs_full(&synced_at_zero(100), -DAY));
        assert!(should_prompt(&synced_at_zero(50_001), None, -DAY));
    }

    #[test]
    fn a_full_sync_is_weekly_below_the_top_tier_and_at_most_daily_when_marked_due() {
        assert_eq!([7 * DAY - 1, 7 * DAY].map(|now| needs_full(&synced_at_zero(50_000), now)), [false, true]);
        assert!(!needs_full(&synced_at_zero(50_001), 90 * DAY));
        let due = SyncState { full_due: true, ..synced_at_zero(50_001) };
        assert_eq!([DAY - 1, DAY].map(|now| needs_full(&due, now)), [false, true]);
    }
}
