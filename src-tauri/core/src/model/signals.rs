//! Signals: plain facts about an account that may matter before following or unfollowing it. Never a score.
//!
//! `.github/CONTRIBUTING.md` has the recipe for adding one.

use serde::Serialize;
use ts_rs::TS;

use crate::model::history::HistoryKind;
use crate::model::list_changes::ShownEvent;
use crate::model::lists::Row;
use crate::model::profile::LastPush;
use crate::system::clock::{DAY, Millis};
use crate::system::named_enum::named_enum;
use crate::system::text::{counted, grouped};

/// Someone who unfollows within this long of your following back has "left soon".
const LEFT_SOON_WITHIN: Millis = 14 * DAY;
/// Someone who has unfollowed you this many times "repeats".
pub(crate) const REPEATED_UNFOLLOWS: i64 = 2;
/// Someone who follows this many accounts "follows thousands". The index `accounts_following_thousands`
/// has the same number.
pub(crate) const THOUSANDS: i64 = 2000;

named_enum! {
    /// What a list can be filtered by: each signal, and not knowing about one.
    #[non_exhaustive]
    pub enum SignalFilter {
        /// Finds [`Signal::LeftSoon`].
        LeftSoon = "left-soon",
        /// Finds [`Signal::Repeats`].
        Repeats = "repeats",
        /// Finds [`Signal::FollowsThousands`].
        FollowsThousands = "follows-thousands",
        /// Finds [`Signal::Inactive`].
        Inactive = "inactive",
        /// Finds the people whose last push has not been looked up.
        ActivityUnknown = "activity-unknown",
        /// Finds [`Signal::Starred`].
        Starred = "starred",
        /// Finds [`Signal::Noted`].
        Noted = "noted",
    }
}

/// A fact shown beside an account, with the figure behind it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Signal {
    /// They unfollowed soon after you followed them back.
    LeftSoon {
        /// How long after your follow a sync found them gone. They may have left sooner.
        within: Millis,
    },
    /// They have unfollowed you more than once.
    Repeats {
        /// How many times.
        unfollows: i64,
    },
    /// They follow thousands of accounts.
    FollowsThousands {
        /// How many.
        following: i64,
    },
    /// They have not pushed to a public repository of their own for a long time.
    Inactive {
        /// Their last push, or `None` if there never was one.
        since: Option<Millis>,
    },
    /// You have starred their work.
    Starred {
        /// How many of their repositories.
        repositories: i64,
    },
    /// You have written a note on them.
    Noted,
}

impl Signal {
    /// The filter that finds it, whose name is also the signal's.
    pub fn filter(self) -> SignalFilter {
        match self {
            Self::LeftSoon { .. } => SignalFilter::LeftSoon,
            Self::Repeats { .. } => SignalFilter::Repeats,
            Self::FollowsThousands { .. } => SignalFilter::FollowsThousands,
            Self::Inactive { .. } => SignalFilter::Inactive,
            Self::Starred { .. } => SignalFilter::Starred,
            Self::Noted => SignalFilter::Noted,
        }
    }

    /// The fact as a phrase, such as "unfollowed you 3 times". It is here, and not in the command
    /// line, because only in this crate can a match on signals be exhaustive.
    pub fn describe(self, show_time: impl FnOnce(Millis) -> String) -> String {
        match self {
            Self::LeftSoon { within } => {
                let days = counted((within / DAY + 1).unsigned_abs(), "day");
                format!("left within {days} of your follow back")
            }
            Self::Repeats { unfollows } => format!("unfollowed you {unfollows} times"),
            Self::FollowsThousands { following } => {
                format!("follows {}", counted(following.unsigned_abs(), "account"))
            }
            Self::Inactive { since: Some(since) } => format!("last pushed {}", show_time(since)),
            Self::Inactive { since: None } => "never pushed to a public repository of their own".to_owned(),
            Self::Starred { repositories } => {
                format!("you starred {} of their repositories", grouped(repositories.unsigned_abs()))
            }
            Self::Noted => "you wrote a note on them".to_owned(),
        }
    }
}

/// What an account's history says about it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct UnfollowPattern {
    pub unfollows: i64,
    pub left_within: Option<Millis>,
    /// When they last unfollowed, unless they have followed again since.
    pub left_at: Option<Millis>,
}

impl UnfollowPattern {
    pub fn of(story: &[ShownEvent]) -> Self {
        let mut pattern = Self::default();
        for &ShownEvent { at, event, .. } in story {
            if event.kind == HistoryKind::UnfollowedYou {
                let gap = event.followed_back_at.map(|back| event.at - back);
                pattern.left_within =
                    gap.filter(|gap| (0..=LEFT_SOON_WITHIN).contains(gap)).or(pattern.left_within);
                pattern.unfollows += 1;
                pattern.left_at = Some(at);
            } else if event.kind == HistoryKind::FollowedYou {
                pattern.left_at = None;
            }
        }
        pattern
    }
}

/// The time before which a last push counts as inactive.
pub(crate) fn inactive_before(now: Millis, months: u32) -> Millis {
    now - Millis::from(months) * 365 * DAY / 12
}

/// An account's signals. `store/filter.rs` has the same rules in SQL, and the test
/// `every_combination_of_filters_finds_what_the_rows_say` holds the two together.
pub(crate) fn signals(row: &Row, pattern: UnfollowPattern, inactive_before: Millis) -> Vec<Signal> {
    let UnfollowPattern { unfollows, left_within, left_at: _ } = pattern;
    let mut found = Vec::new();
    for filter in SignalFilter::ALL {
        let signal = match filter {
            SignalFilter::LeftSoon => left_within.map(|within| Signal::LeftSoon { within }),
            SignalFilter::Repeats => {
                (unfollows >= REPEATED_UNFOLLOWS).then_some(Signal::Repeats { unfollows })
            }
            SignalFilter::FollowsThousands => match row.following {
                Some(following @ THOUSANDS..) => Some(Signal::FollowsThousands { following }),
                Some(_) | None => None,
            },
            SignalFilter::Inactive => match row.last_push {
                LastPush::Never => Some(Signal::Inactive { since: None }),
                LastPush::At { at } => (at < inactive_before).then_some(Signal::Inactive { since: Some(at) }),
                LastPush::Unknown => None,
            },
            SignalFilter::ActivityUnknown => None,
            SignalFilter::Starred => {
                row.starred.filter(|count| *count > 0).map(|repositories| Signal::Starred { repositories })
            }
            SignalFilter::Noted => row.note.is_some().then_some(Signal::Noted),
        };
        if let Some(signal) = signal {
            found.push(signal);
        }
    }
    found
}
