//! The number of followers through a period, as a line with bars for the gains and losses.
//!
//! The line passes only through counts that were known. An arrival has its own date while a departure has
//! that of the sync which found it, so a count between two syncs could show a peak that never was.

use serde::Serialize;
use ts_rs::TS;

use crate::system::clock::{DAY, HOUR, Millis};

const MAX_BARS: i64 = 62;
const BAR_LENGTHS: [Millis; 6] = [HOUR, DAY, 7 * DAY, 30 * DAY, 91 * DAY, 365 * DAY];

/// Followers through a period. It is empty if the period is a single moment.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Chart {
    /// Oldest first. It reaches back before the first sync, if it was asked to and follow dates are known.
    pub line: Vec<ChartPoint>,
    /// Oldest first. Together they span the line.
    pub bars: Vec<ChartBar>,
}

/// The number of followers at one moment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ChartPoint {
    /// The moment.
    pub at: Millis,
    /// The number.
    pub followers: u64,
    /// True for a count that a sync knew. Before the first sync, a point is that sync's count less those
    /// of today's followers who followed in between, and so misses everyone who had left by then.
    pub recorded: bool,
}

/// The followers gained and lost after one moment, up to and with another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ChartBar {
    /// Its start.
    pub from: Millis,
    /// Its end.
    pub to: Millis,
    /// How many came.
    pub gained: u64,
    /// How many left.
    pub lost: u64,
}

/// Empty bars from `from` to `to`, which meet at midnight, or on the hour, in the given time zone.
pub(crate) fn empty_bars(from: Millis, to: Millis, zone: &jiff::tz::TimeZone) -> Vec<ChartBar> {
    let fits = |length: &Millis| (to - from) / length < MAX_BARS - 1;
    let length = BAR_LENGTHS.into_iter().find(fits).unwrap_or((to - from) / MAX_BARS + 1);
    let offset = |at| jiff::Timestamp::from_millisecond(at).map_or(0, |at| zone.to_offset(at).seconds());
    let unit = length.min(DAY);
    let last_edge = to + unit - (to + Millis::from(offset(to)) * 1000).rem_euclid(unit);
    let (mut bars, mut end) = (Vec::new(), to);
    for steps in 1.. {
        if end <= from {
            break;
        }
        let edge = last_edge - steps * length;
        // Summer time moves midnight, and leaves the hours where they are.
        let shift = if unit == DAY { Millis::from(offset(to) - offset(edge)) * 1000 } else { 0 };
        let start = (edge + shift).clamp(from, end);
        bars.extend((start < end).then_some(ChartBar { from: start, to: end, gained: 0, lost: 0 }));
        end = start;
    }
    bars.reverse();
    bars
}

/// What a chart is drawn from.
pub(crate) struct Counted<'a> {
    /// Moments at which the lists were known, from the period's start to its end. They ascend.
    pub moments: &'a [Millis],
    /// The count at the first of them.
    pub before: u64,
    /// When today's followers began to follow, for as much of the chart as lies before the period. They ascend.
    pub earlier_follows: &'a [Millis],
}

/// `changes` gives the time of each, and whether it is a gain. One that was shared late can be dated
/// before the period, and counts at its start.
pub(crate) fn chart(
    mut bars: Vec<ChartBar>,
    counted: Counted,
    changes: impl Iterator<Item = (Millis, bool)>,
) -> Chart {
    let Counted { moments, before, earlier_follows } = counted;
    let (Some(&from), Some(last_bar)) = (moments.first(), bars.len().checked_sub(1)) else {
        return Chart::default();
    };
    let mut net = vec![0; moments.len()];
    for (at, is_gain) in changes {
        let at = at.max(from + 1);
        let index = bars.partition_point(|bar| bar.to < at).min(last_bar);
        *if is_gain { &mut bars[index].gained } else { &mut bars[index].lost } += 1;
        net[moments.partition_point(|moment| *moment < at).min(moments.len() - 1)] +=
            if is_gain { 1 } else { -1 };
    }
    let inferred = bars.iter().map(|bar| bar.from).take_while(|at| *at < from).map(|at| {
        let later = earlier_follows.len() - earlier_follows.partition_point(|began| *began <= at);
        ChartPoint { at, followers: before.saturating_sub(later as u64), recorded: false }
    });
    let mut followers = before;
    let recorded = moments.iter().zip(net).map(|(&at, net)| {
        followers = followers.saturating_add_signed(net);
        ChartPoint { at, followers, recorded: true }
    });
    Chart { line: inferred.chain(recorded).collect(), bars }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    #[test]
    fn the_line_has_no_peak_between_two_syncs_and_no_step_at_the_first() {
        let counted = Counted { moments: &[2 * DAY, 5 * DAY], before: 30, earlier_follows: &[DAY + 1] };
        let changes = [(3 * DAY, true), (4 * DAY, true), (5 * DAY, false)];
        let Chart { line, bars } =
            chart(empty_bars(0, 5 * DAY, &TimeZone::UTC), counted, changes.into_iter());
        let line = Vec::from_iter(line.iter().map(|point| (point.at / DAY, point.followers, point.recorded)));
        assert_eq!(line, [(0, 29, false), (1, 29, false), (2, 30, true), (5, 31, true)]);
        assert_eq!(
            Vec::from_iter(bars.iter().map(|bar| (bar.gained, bar.lost))),
            [(0, 0), (0, 0), (1, 0), (1, 0), (0, 1)]
        );
    }

    #[test]
    fn days_meet_at_local_midnight_on_both_sides_of_a_change_to_summer_time() {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let from = "2026-03-25T09:00:00Z".parse::<jiff::Timestamp>().unwrap().as_millisecond();
        let bars = empty_bars(from, from + 7 * DAY, &zone);
        assert_eq!((bars.len(), bars[0].from, bars[7].to), (8, from, from + 7 * DAY));
        for pair in bars.windows(2) {
            assert_eq!(pair[0].to, pair[1].from);
            let edge = zone.to_datetime(jiff::Timestamp::from_millisecond(pair[0].to).unwrap());
            assert_eq!(edge.time(), jiff::civil::Time::midnight());
        }
    }
}
