//! The lists, how to ask for part of one, and what a row says.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::{AccountId, Side};
use crate::model::profile::LastPush;
use crate::model::selection::SpareReason;
use crate::model::settings::Settings;
use crate::model::signals::{Signal, SignalFilter, inactive_before};
use crate::model::unjudged::Fact;
use crate::system::clock::{DAY, Millis};
use crate::system::named_enum::named_enum;

named_enum! {
    /// The lists, in the order of their bits in the `lists` column, where the rule for each is written.
    #[non_exhaustive]
    pub enum ListName {
        /// Everyone who follows you, except ghosts.
        Followers = "followers",
        /// Everyone you follow, with organizations and without ghosts.
        Following = "following",
        /// People you follow who follow you.
        Mutuals = "mutuals",
        /// People you follow who do not follow you, and whom you have not kept.
        NotFollowingBack = "not-following-back",
        /// Followers whom you have neither followed nor dismissed.
        Fans = "fans",
        /// Deleted or suspended accounts that GitHub still lists.
        Ghosts = "ghosts",
        /// Organizations that you follow.
        Organizations = "organizations",
        /// Accounts that no bulk unfollow can reach.
        Kept = "kept",
        /// Accounts that no bulk follow can reach.
        Dismissed = "dismissed",
        /// Accounts that you have blocked on GitHub.
        Blocked = "blocked",
        /// Everyone you have a note about, whether or not they are in another list or still on GitHub.
        Noted = "noted",
    }
}

/// Which follow a list is sorted by, filtered by and shown with.
#[derive(Debug, Clone, Copy)]
pub(crate) enum DatedBy {
    Theirs,
    Yours,
    /// Yours, or theirs where you have none.
    YoursOrTheirs,
}

impl DatedBy {
    /// For one account. `store/filter.rs` has the same rule in SQL, and the test
    /// `a_rows_date_is_the_one_that_its_list_is_sorted_and_filtered_by` holds the two together.
    pub fn side(self, you_follow: bool) -> Side {
        match self {
            Self::Yours => Side::Following,
            Self::YoursOrTheirs if you_follow => Side::Following,
            Self::Theirs | Self::YoursOrTheirs => Side::Followers,
        }
    }
}

impl ListName {
    pub(crate) fn can_hold_organizations(self) -> bool {
        use ListName::*;
        match self {
            Mutuals | NotFollowingBack | Fans => false,
            Followers | Following | Ghosts | Organizations | Kept | Dismissed | Blocked | Noted => true,
        }
    }

    pub(crate) fn dated_by(self) -> DatedBy {
        use ListName::*;
        match self {
            Followers | Mutuals | Fans | Dismissed => DatedBy::Theirs,
            Following | NotFollowingBack | Organizations => DatedBy::Yours,
            Ghosts | Kept | Blocked | Noted => DatedBy::YoursOrTheirs,
        }
    }

    /// Whom "Select all" leaves out. Someone with several of these reasons counts under the first.
    pub(crate) fn spared_by_select_all(self) -> &'static [SpareReason] {
        use ListName::*;
        match self {
            Fans => &[SpareReason::FollowBait],
            NotFollowingBack => &[SpareReason::Recent, SpareReason::Noted, SpareReason::Starred],
            Followers | Following | Mutuals | Ghosts | Organizations | Kept | Dismissed | Blocked | Noted => {
                &[]
            }
        }
    }
}

named_enum! {
    /// The order of a list.
    #[non_exhaustive]
    pub enum Sort {
        /// The latest follow first, and those of unknown age last.
        Newest = "newest",
        /// The reverse of `Newest`.
        Oldest = "oldest",
        /// By name, or by login where there is none, ignoring case and accents.
        Name = "name",
        /// Those with the most followers first.
        Followers = "followers",
        /// Those who unfollowed you last come first. The rest follow as in `Newest`.
        Left = "left",
        /// Those who have not pushed for longest come first. Those with no known push follow as in `Newest`.
        Pushed = "pushed",
    }
}

/// Asks for part of a list. An account must pass every filter.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ListQuery {
    /// The list to read.
    pub list: ListName,
    /// Words that must all be in the login, name, bio or note.
    pub search: String,
    /// The same as one more in `with`.
    pub signal: Option<SignalFilter>,
    /// The order of the answer.
    pub sort: Sort,
    /// Signals that an account must all have.
    #[serde(default)]
    #[ts(as = "Option<_>", optional)]
    pub with: Vec<SignalFilter>,
    /// Signals of which it must have none.
    #[serde(default)]
    #[ts(as = "Option<_>", optional)]
    pub without: Vec<SignalFilter>,
    /// The follow that the list is about is known to be at least this many days old.
    #[ts(optional = nullable)]
    pub older_than: Option<u32>,
    /// That follow is known to be less than this many days old.
    #[ts(optional = nullable)]
    pub newer_than: Option<u32>,
    /// They are known to have at least this many followers.
    #[ts(optional = nullable)]
    pub min_followers: Option<u32>,
    /// They are known to have at most this many.
    #[ts(optional = nullable)]
    pub max_followers: Option<u32>,
    /// Only these accounts.
    #[ts(optional = nullable)]
    pub among: Option<Vec<AccountId>>,
}

impl ListQuery {
    /// Everyone in a list, newest first.
    pub fn whole(list: ListName) -> Self {
        Self {
            list,
            search: String::new(),
            signal: None,
            sort: Sort::Newest,
            with: Vec::new(),
            without: Vec::new(),
            older_than: None,
            newer_than: None,
            min_followers: None,
            max_followers: None,
            among: None,
        }
    }

    /// Asks for the accounts that pass every other filter, and whose last push has not been looked
    /// up. A filter on activity cannot speak for them.
    pub fn with_unknown_activity(&self) -> Self {
        let is_other =
            |signal: &SignalFilter| ![SignalFilter::Inactive, SignalFilter::ActivityUnknown].contains(signal);
        let mut query = self.clone();
        query.signal = query.signal.filter(is_other);
        query.with.retain(is_other);
        query.without.retain(is_other);
        query.with.push(SignalFilter::ActivityUnknown);
        query
    }

    /// Whether follow dates decide who is among the first `limit` accounts that it finds.
    pub(crate) fn goes_by_date(&self, limit: Option<usize>) -> bool {
        let is_sorted_by_date = match self.sort {
            Sort::Newest | Sort::Oldest | Sort::Left | Sort::Pushed => true,
            Sort::Name | Sort::Followers => false,
        };
        self.facts().contains(&Fact::FollowDate) || (limit.is_some() && is_sorted_by_date)
    }

    /// Whether the present time decides whom it finds.
    pub(crate) fn goes_by_age(&self) -> bool {
        self.older_than.or(self.newer_than).is_some() || self.filters_by(SignalFilter::Inactive)
    }

    /// Whether the present time decides whom "Select all" takes.
    pub(crate) fn selects_by_age(&self) -> bool {
        self.goes_by_age() || self.list.spared_by_select_all().contains(&SpareReason::Recent)
    }

    pub(crate) fn asks_for(&self, signal: SignalFilter) -> bool {
        self.signal == Some(signal) || self.with.contains(&signal)
    }

    /// Whether it asks for those with the signal, or for those without it.
    pub fn filters_by(&self, signal: SignalFilter) -> bool {
        self.asks_for(signal) || self.without.contains(&signal)
    }
}

/// The moments that the time and the settings set for lists.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cutoffs {
    now: Millis,
    /// A last push before this counts as inactive.
    pub inactive_before: Millis,
    /// A follow of yours after this is within the grace period.
    pub recent_after: Millis,
}

impl Cutoffs {
    pub fn at(now: Millis, settings: &Settings) -> Self {
        let recent_after = match settings.grace_days {
            0 => Millis::MAX,
            days => now - Millis::from(days) * DAY,
        };
        Self { now, inactive_before: inactive_before(now, settings.inactive_months), recent_after }
    }

    pub fn days_ago(self, days: u32) -> Millis {
        // GitHub's clock may be ahead of ours, but no follow is less than 0 days old.
        if days == 0 { Millis::MAX } else { self.now - Millis::from(days) * DAY }
    }
}

/// One account, as a list shows it.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Row {
    /// GitHub's number for the account, which survives a rename.
    pub id: AccountId,
    /// As last seen.
    pub login: String,
    /// From their profile.
    pub name: Option<String>,
    /// From their profile.
    pub bio: Option<String>,
    /// How many follow them, if known.
    pub followers: Option<i64>,
    /// How many they follow, if known.
    pub following: Option<i64>,
    /// It is an organization, not a person.
    pub organization: bool,
    /// It was deleted or suspended, and GitHub still lists it.
    pub ghost: bool,
    /// It shows the signs of a ghost, and has not been checked yet.
    pub possible_ghost: bool,
    /// It is on your keep list.
    pub kept: bool,
    /// You chose not to follow back.
    pub dismissed: bool,
    /// You have blocked them.
    pub blocked: bool,
    /// They are in Fans, so following back or dismissing is still to be decided.
    pub fan: bool,
    /// They follow you.
    pub follows_you: bool,
    /// Already counts a follow or unfollow that is `pending`.
    pub you_follow: bool,
    /// The date of their follow, if there is one.
    pub follows_you_since: Option<Millis>,
    /// The date of your follow, if GitHub has confirmed one.
    pub you_follow_since: Option<Millis>,
    /// False where `follows_you_since` is only when the app first saw the follow.
    pub follows_you_dated: bool,
    /// False where `you_follow_since` is only when the app first saw the follow.
    pub you_follow_dated: bool,
    /// The follow that the list is sorted and filtered by, if it is known when that began. Only rows
    /// that were read for a list have it.
    pub list_date: Option<ListDate>,
    /// You followed them within the grace period.
    pub recent: bool,
    /// A follow or unfollow is shown already, and GitHub has not confirmed it yet.
    pub pending: bool,
    /// Waiting for its turn in a batch that is running or paused.
    pub queued: bool,
    /// Their latest push to a public repository of their own.
    pub last_push: LastPush,
    /// What is worth knowing about them.
    pub signals: Vec<Signal>,
    /// What you wrote about them.
    pub note: Option<String>,
    /// How many of their repositories you have starred. `None` until your stars have been read.
    pub starred: Option<i64>,
    /// When a sync found that they had unfollowed you, unless they have come back.
    pub unfollowed_you_at: Option<Millis>,
}

/// When the follow that a list is about began.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ListDate {
    /// The list is about their follow.
    FollowedYou {
        /// When it began.
        at: Millis,
    },
    /// The list is about your follow.
    YouFollowed {
        /// When it began.
        at: Millis,
    },
}

/// Part of a longer answer.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Page<T> {
    /// The part that was asked for.
    pub rows: Vec<T>,
    /// Where `rows` start: the last page, if the one asked for no longer exists.
    pub offset: usize,
    /// How many rows the whole answer has.
    pub total: usize,
}

pub(crate) fn clamp_offset(offset: usize, limit: usize, total: usize) -> usize {
    if offset < total { offset } else { total.saturating_sub(1) / limit.max(1) * limit }
}

/// How many accounts each list has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Counts {
    /// In Followers.
    pub followers: u64,
    /// In Following.
    pub following: u64,
    /// In Mutuals.
    pub mutuals: u64,
    /// In Not following back.
    pub not_following_back: u64,
    /// In Fans.
    pub fans: u64,
    /// In Ghosts.
    pub ghosts: u64,
    /// In Organizations.
    pub organizations: u64,
    /// In Kept.
    pub kept: u64,
    /// In Dismissed.
    pub dismissed: u64,
    /// In Blocked.
    pub blocked: u64,
    /// In Noted.
    pub noted: u64,
}

impl Counts {
    pub(crate) fn from_fn(count: impl Fn(ListName) -> u64) -> Self {
        Self {
            followers: count(ListName::Followers),
            following: count(ListName::Following),
            mutuals: count(ListName::Mutuals),
            not_following_back: count(ListName::NotFollowingBack),
            fans: count(ListName::Fans),
            ghosts: count(ListName::Ghosts),
            organizations: count(ListName::Organizations),
            kept: count(ListName::Kept),
            dismissed: count(ListName::Dismissed),
            blocked: count(ListName::Blocked),
            noted: count(ListName::Noted),
        }
    }

    /// With zero for each of `lists`.
    pub(crate) fn without(self, lists: &[ListName]) -> Self {
        Self::from_fn(|list| if lists.contains(&list) { 0 } else { self.of(list) })
    }

    /// The count of one list.
    pub fn of(&self, list: ListName) -> u64 {
        match list {
            ListName::Followers => self.followers,
            ListName::Following => self.following,
            ListName::Mutuals => self.mutuals,
            ListName::NotFollowingBack => self.not_following_back,
            ListName::Fans => self.fans,
            ListName::Ghosts => self.ghosts,
            ListName::Organizations => self.organizations,
            ListName::Kept => self.kept,
            ListName::Dismissed => self.dismissed,
            ListName::Blocked => self.blocked,
            ListName::Noted => self.noted,
        }
    }
}
