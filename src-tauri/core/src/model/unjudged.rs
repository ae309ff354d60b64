//! Whom a filter cannot judge, because the fact that it goes by is not known for them.

use std::collections::BTreeSet;

use serde::Serialize;
use ts_rs::TS;

use crate::model::lists::ListQuery;
use crate::model::signals::SignalFilter;
use crate::system::named_enum::named_enum;

named_enum! {
    /// Something that a filter goes by, and that may not be known for an account.
    #[non_exhaustive]
    pub enum Fact {
        /// When the follow began. A follow that may be on either side of a bound passes no filter on age.
        FollowDate = "follow-date",
        /// How many follow them. An account without it passes neither bound.
        FollowerCount = "follower-count",
        /// How many they follow. An account without it passes no filter on it, for or against.
        FollowingCount = "following-count",
        /// When they last pushed. An account without it does not count as inactive.
        Activity = "activity",
        /// Whether you starred their work. Only the stars that were read count.
        Stars = "stars",
    }
}

/// The accounts that a query cannot judge for want of one fact.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Unjudged {
    /// What is not known.
    pub fact: Fact,
    /// How many they are. Stars that were not read could be anyone's, so those have no count.
    pub count: Option<usize>,
    /// What to tell the user, in whole sentences.
    pub text: String,
}

impl SignalFilter {
    pub(crate) fn fact(self) -> Option<Fact> {
        match self {
            Self::FollowsThousands => Some(Fact::FollowingCount),
            Self::Inactive | Self::ActivityUnknown => Some(Fact::Activity),
            Self::Starred => Some(Fact::Stars),
            // These come from this app's own records, which it has for everyone.
            Self::LeftSoon | Self::Repeats | Self::Noted => None,
        }
    }
}

/// The facts that filters on these signals go by, each once.
pub(crate) fn facts_behind<'a>(signals: impl Iterator<Item = &'a SignalFilter>) -> BTreeSet<Fact> {
    signals.filter_map(|signal| signal.fact()).collect()
}

impl ListQuery {
    /// The facts that its filters go by, each once.
    pub(crate) fn facts(&self) -> BTreeSet<Fact> {
        // Every field is named, so that a new filter does not compile until it is considered here.
        let Self {
            signal,
            with,
            without,
            older_than,
            newer_than,
            min_followers,
            max_followers,
            list: _,
            search: _,
            sort: _,
            among: _,
        } = self;
        let mut facts = facts_behind(signal.iter().chain(with).chain(without));
        facts.extend(older_than.or(*newer_than).map(|_| Fact::FollowDate));
        facts.extend(min_followers.or(*max_followers).map(|_| Fact::FollowerCount));
        facts
    }
}
