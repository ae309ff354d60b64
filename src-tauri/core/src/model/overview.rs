//! A summary of the week with evenly spaced counts of followers. `period.rs` has the fuller report.

use serde::Serialize;
use ts_rs::TS;

use crate::model::account::Sides;
use crate::model::chart::ChartPoint;
use crate::model::history::{Changes, HistoryEntry};
use crate::model::period::Period;
use crate::system::clock::{DAY, Millis};
use crate::system::named_enum::named_enum;

const MAX_POINTS: i64 = 120;

named_enum! {
    /// How far back the chart of followers reaches.
    #[non_exhaustive]
    pub enum ChartRange {
        /// 30 days.
        Month = "month",
        /// 365 days.
        Year = "year",
        /// To the oldest follow or recorded count.
        All = "all",
    }
}

/// What changed this week, and followers over time.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Overview {
    /// What happened in the last seven days, from the sync before them.
    pub week: Changes,
    /// When the records begin, if that is within the week.
    pub began: Option<Millis>,
    /// The net change in each list over that week.
    pub growth: Sides<i64>,
    /// The number of followers over time, oldest first.
    pub chart: Vec<ChartPoint>,
    /// The latest events, newest first.
    pub recent: Vec<HistoryEntry>,
}

impl ChartRange {
    pub(crate) fn period(self) -> Period {
        match self {
            Self::Month => Period::Days { days: 30 },
            Self::Year => Period::Days { days: 365 },
            Self::All => Period::All,
        }
    }

    /// Points at even steps up to `now`, each with the latest count that `line` has by then.
    pub(crate) fn even_points(self, now: Millis, line: &[ChartPoint]) -> Vec<ChartPoint> {
        let Some(first) = line.first() else { return Vec::new() };
        let span = match self.period() {
            Period::Days { days } => Millis::from(days) * DAY,
            _ => (now - first.at).max(30 * DAY),
        };
        let steps = (span / DAY).min(MAX_POINTS);
        let point = |step| {
            let at = now - span + span * step / steps;
            let latest = line[..line.partition_point(|point| point.at <= at)].last();
            ChartPoint { at, ..latest.copied().unwrap_or(ChartPoint { recorded: false, ..*first }) }
        };
        (0..=steps).map(point).collect()
    }
}
