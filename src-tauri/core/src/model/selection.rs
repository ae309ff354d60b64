//! What "Select all" picks, and whom it spares.

use serde::Serialize;
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::lists::ListQuery;
use crate::model::signals::SignalFilter;
use crate::model::stars::Stars;
use crate::system::named_enum::named_enum;

/// What "Select all" picks.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Selection {
    /// In the list's order.
    pub ids: Vec<AccountId>,
    /// How many accounts `spared` has in all.
    pub left_out: usize,
    /// How many of `ids` may be within the grace period too, for all that is known: they have no
    /// date, and were there at a first sync within that period.
    pub undated: usize,
    /// Those who were left out, by reason. No group is empty, and nobody is in two.
    pub spared: Vec<Spared>,
    /// How much is known of your stars, if they were meant to spare anyone here.
    pub stars: Option<Stars>,
    /// What it could not check or bring up to date, in whole sentences.
    pub warnings: Vec<String>,
}

impl ListQuery {
    /// Whether a signal decides whom "Select all" picks, as a filter or as a reason to spare someone.
    pub(crate) fn selects_by(&self, signal: SignalFilter) -> bool {
        let is_marked_by_it =
            |reason: &SpareReason| matches!(reason.mark(), Mark::AnyOf(all) if all.contains(&signal));
        self.filters_by(signal) || self.list.spared_by_select_all().iter().any(is_marked_by_it)
    }
}

/// The accounts that "Select all" left out for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Spared {
    /// Why.
    pub reason: SpareReason,
    /// In the list's order.
    pub ids: Vec<AccountId>,
}

named_enum! {
    /// Why "Select all" leaves someone out.
    #[non_exhaustive]
    pub enum SpareReason {
        /// They left soon after a follow back, or they follow and unfollow repeatedly.
        FollowBait = "follow-bait",
        /// You followed them within the grace period.
        Recent = "recent",
        /// You wrote a note on them.
        Noted = "noted",
        /// You starred their work.
        Starred = "starred",
    }
}

/// What marks the accounts that a reason spares.
pub(crate) enum Mark {
    AnyOf(&'static [SignalFilter]),
    RecentFollow,
}

impl SpareReason {
    pub(crate) fn mark(self) -> Mark {
        match self {
            Self::FollowBait => Mark::AnyOf(&[SignalFilter::LeftSoon, SignalFilter::Repeats]),
            Self::Recent => Mark::RecentFollow,
            Self::Noted => Mark::AnyOf(&[SignalFilter::Noted]),
            Self::Starred => Mark::AnyOf(&[SignalFilter::Starred]),
        }
    }

    /// Those whom the filter asks for are not spared for being what it asks for.
    pub(crate) fn is_waived_by(self, query: &ListQuery) -> bool {
        match self.mark() {
            Mark::AnyOf(signals) => signals.iter().any(|signal| query.asks_for(*signal)),
            Mark::RecentFollow => query.older_than.or(query.newer_than).is_some(),
        }
    }
}
