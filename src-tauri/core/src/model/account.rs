//! An account as GitHub describes it, and the two sides of a network.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::system::clock::Millis;
use crate::system::named_enum::named_enum;

/// GitHub's numeric id: the only thing about an account that never changes.
pub type AccountId = i64;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Account {
    pub id: AccountId,
    /// Empty for an account that is known only from history.
    pub node_id: String,
    pub login: String,
    pub organization: bool,
    /// `None` when the source gave only an id and a login.
    pub details: Option<Details>,
}

impl Account {
    /// One that is known only from history has none, so only REST can be asked about it.
    pub fn has_node_id(&self) -> bool {
        !self.node_id.is_empty()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Details {
    pub name: Option<String>,
    pub bio: Option<String>,
    pub followers: Option<i64>,
    pub following: Option<i64>,
}

named_enum! {
    /// Whether an account is taken to exist. A ghost is suspended or deleted, and still in a list.
    pub(crate) enum AccountStatus {
        /// REST shows it, or nothing says otherwise.
        Alive = "alive",
        /// GraphQL lists it and REST leaves it out, but no profile check has found it gone.
        Suspect = "suspect",
        /// Its profile is gone, and REST is expected to leave it out.
        Ghost = "ghost",
        /// Its profile is gone, and REST shows it all the same. Without this status, every quick sync
        /// would find it unexpectedly in REST's pages, and check it again.
        ListedGhost = "listed-ghost",
    }
}

impl AccountStatus {
    pub fn of(is_ghost: bool, is_hidden_from_rest: bool) -> Self {
        match (is_ghost, is_hidden_from_rest) {
            (false, false) => Self::Alive,
            (false, true) => Self::Suspect,
            (true, true) => Self::Ghost,
            (true, false) => Self::ListedGhost,
        }
    }

    pub fn is_ghost(self) -> bool {
        matches!(self, Self::Ghost | Self::ListedGhost)
    }

    pub fn is_hidden_from_rest(self) -> bool {
        matches!(self, Self::Suspect | Self::Ghost)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Followers,
    Following,
}

impl Side {
    pub fn other(self) -> Self {
        match self {
            Self::Followers => Self::Following,
            Self::Following => Self::Followers,
        }
    }

    pub const BOTH: [Side; 2] = [Side::Followers, Side::Following];

    pub fn name(self) -> &'static str {
        match self {
            Side::Followers => "followers",
            Side::Following => "following",
        }
    }
}

/// One value for followers and one for following.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
pub struct Sides<T> {
    /// For those who follow you.
    pub followers: T,
    /// For those whom you follow.
    pub following: T,
}

impl Sides<bool> {
    pub(crate) const BOTH: Self = Self { followers: true, following: true };
    pub(crate) const NEITHER: Self = Self { followers: false, following: false };

    pub(crate) fn only(side: Side) -> Self {
        Self { followers: side == Side::Followers, following: side == Side::Following }
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Followers => &self.followers,
            Side::Following => &self.following,
        }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Followers => &mut self.followers,
            Side::Following => &mut self.following,
        }
    }
}

/// One entry of a dated list.
#[derive(Debug, Default)]
pub(crate) struct Edge {
    pub cursor: Option<String>,
    pub since: Option<Millis>,
    /// `None` for an entry that GitHub could not describe.
    pub account: Option<Account>,
    /// Whether they follow back. Only the following list says so.
    pub follows_viewer: Option<bool>,
}

/// One page of a REST list, which has ids and logins only.
#[derive(Debug, Clone, Default)]
pub(crate) struct RestPage {
    pub accounts: Vec<Account>,
    pub has_next: bool,
    /// The number of the last page, if the reply gave it.
    pub last: Option<u32>,
    pub etag: Option<String>,
}

impl RestPage {
    pub const SIZE: usize = 100;

    pub fn ids(&self) -> Vec<AccountId> {
        self.accounts.iter().map(|account| account.id).collect()
    }
}
