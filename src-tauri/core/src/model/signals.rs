//! Signals: plain facts about an account that may matter before following it. Never a score.

use serde::Serialize;
use ts_rs::TS;

use crate::model::history::{HistoryEvent, HistoryKind};
use crate::model::profile::LastPush;
use crate::system::clock::{DAY, Millis};
use crate::system::names::named_enum;

const SOON: Millis = 14 * DAY;
pub(crate) const REPEATED_UNFOLLOWS: i64 = 2;
pub(crate) const THOUSANDS: i64 = 2000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Signal {
    /// Gone `within` this long of your following back. They may have left sooner.
    LeftSoon {
        within: Millis,
    },
    Repeats {
        unfollows: i64,
    },
    FollowsThousands {
        following: i64,
    },
    /// No push to a public repository of their own `since` then, or ever.
    Inactive {
        since: Option<Millis>,
    },
}

impl Signal {
    /// The filter that finds it, whose name is also the signal's.
    pub fn filter(self) -> SignalFilter {
        match self {
            Self::LeftSoon { .. } => SignalFilter::LeftSoon,
            Self::Repeats { .. } => SignalFilter::Repeats,
            Self::FollowsThousands { .. } => SignalFilter::FollowsThousands,
            Self::Inactive { .. } => SignalFilter::Inactive,
        }
    }
}

named_enum! {
    #[non_exhaustive]
    pub enum SignalFilter {
        LeftSoon = "left-soon",
        Repeats = "repeats",
        FollowsThousands = "follows-thousands",
        Inactive = "inactive",
        ActivityUnknown = "activity-unknown",
    }
}

/// What an account's history says about it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct UnfollowPattern {
    pub unfollows: i64,
    pub left_within: Option<Millis>,
}

impl UnfollowPattern {
    pub fn of<'a>(events: impl Iterator<Item = &'a HistoryEvent>) -> Self {
        events.filter(|event| event.kind == HistoryKind::UnfollowedYou).fold(
            Self::default(),
            |so_far, left| {
                let within =
                    left.followed_back_at.map(|back| left.at - back).filter(|gap| (0..=SOON).contains(gap));
                Self { unfollows: so_far.unfollows + 1, left_within: within.or(so_far.left_within) }
            },
        )
    }
}

/// The time before which a last push counts as inactive.
pub(crate) fn inactive_before(now: Millis, months: u32) -> Millis {
    now - Millis::from(months) * 365 * DAY / 12
}

pub(crate) fn signals(
    pattern: UnfollowPattern,
    following: Option<i64>,
    push: LastPush,
    cutoff: Millis,
) -> Vec<Signal> {
    let inactive = match push {
        LastPush::Never => Some(Signal::Inactive { since: None }),
        LastPush::At { at } if at < cutoff => Some(Signal::Inactive { since: Some(at) }),
        _ => None,
    };
    let found = [
        pattern.left_within.map(|within| Signal::LeftSoon { within }),
        (pattern.unfollows >= REPEATED_UNFOLLOWS).then_some(Signal::Repeats { unfollows: pattern.unfollows }),
        following.filter(|count| *count >= THOUSANDS).map(|following| Signal::FollowsThousands { following }),
        inactive,
    ];
    found.into_iter().flatten().collect()
}
