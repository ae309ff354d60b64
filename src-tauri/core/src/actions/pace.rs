//! GitHub's limits on writing: a second apart, and 500 an hour.

use crate::model::batch::Action;
use crate::system::clock::{HOUR, Millis, SECOND};

const PER_HOUR: usize = 500;
/// The second between writes, plus a lookup and a read-back.
const TYPICAL_TURN: Millis = 1500;

/// A removal takes two writes, and a ghost can.
pub(super) fn writes_for(action: Action, ghost: bool) -> usize {
    1 + usize::from(ghost || action == Action::RemoveFollower)
}

/// How long until `writes` more may go. `recent` is the last hour's writes, oldest first.
pub(super) fn hourly_wait(recent: &[Millis], writes: usize, now: Millis) -> Millis {
    (recent.len() + writes).checked_sub(PER_HOUR + 1).map_or(0, |oldest| recent[oldest] + HOUR - now)
}

pub(super) fn gap(recent: &[Millis], now: Millis) -> Millis {
    recent.last().map_or(0, |last| last + SECOND - now)
}

/// How long `count` more writes will take.
pub(super) fn estimate(recent: &[Millis], count: u64, now: Millis) -> Millis {
    // Each write comes a turn after the one before it, and an hour after the one 500 before it.
    let hours = count.saturating_sub(1) / PER_HOUR as u64;
    let simulated = count.saturating_sub(1) % PER_HOUR as u64;
    let mut at = now;
    for step in (0..=simulated as usize).take(count as usize) {
        let allowed = (recent.len() + step).checked_sub(PER_HOUR).map_or(now, |oldest| recent[oldest] + HOUR);
        at = at.max(allowed) + TYPICAL_TURN;
    }
    at - now + hours as Millis * HOUR
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_501st_write_waits_for_the_first_to_turn_an_hour_old() {
        let recent: Vec<Millis> = (0..500).map(|n| n * SECOND).collect();
        assert_eq!(hourly_wait(&recent[..499], 1, 500 * SECOND), 0);
        assert_eq!(hourly_wait(&recent, 1, 500 * SECOND), HOUR - 500 * SECOND);
        assert_eq!(hourly_wait(&recent, 2, 500 * SECOND), HOUR - 499 * SECOND);
    }

    #[test]
    fn the_estimate_counts_the_hourly_limit() {
        assert_eq!([0, 10, 500].map(|count| estimate(&[], count, 0)), [0, 15_000, 750_000]);
        assert_eq!(estimate(&[], 1001, 0), 2 * HOUR + TYPICAL_TURN);
        assert_eq!(estimate(&[0; 500], 1, 0), HOUR + TYPICAL_TURN);
    }
}
