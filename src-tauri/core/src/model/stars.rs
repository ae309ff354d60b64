//! The repositories that the user has starred: how much is known of them, and when to read them again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::model::report::SyncKind;
use crate::system::clock::{DAY, Millis};
use crate::system::error::{Error, ErrorKind};
use crate::system::text::counted;

/// Only the newest this many stars are read, which is 30 pages.
pub(crate) const MAX_STARS: usize = 3000;
/// How many of one owner's repositories are kept by name.
const MAX_NAMES: usize = 5;
/// How often a quick sync reads the stars.
pub(crate) const READ_EVERY: Millis = 7 * DAY;

/// How much is known of your stars.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "state", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stars {
    /// Nothing, so nobody has the `starred` signal.
    Unread {
        /// Why not, in whole sentences.
        reason: String,
    },
    /// They were all read.
    Read {
        /// When.
        at: Millis,
    },
    /// Only the newest were read, so someone without the signal may have an older star.
    Limited {
        /// When.
        at: Millis,
        /// How many were read.
        limit: usize,
    },
}

impl Stars {
    /// What to tell someone who relies on the `starred` signal, unless it is complete.
    pub fn warning(&self) -> Option<String> {
        match self {
            Self::Unread { reason } => Some(format!("Nobody is known to be starred. {reason}")),
            Self::Read { .. } => None,
            Self::Limited { limit, .. } => Some(format!(
                "Only your newest {} could be read, so someone whose work you starred earlier does not count as starred.",
                counted(*limit as u64, "star")
            )),
        }
    }
}

/// One starred repository.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Star {
    pub owner: AccountId,
    pub name: String,
}

/// What one read found.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StarList {
    /// Newest first, with none twice.
    pub stars: Vec<Star>,
    /// GitHub has older ones, which were not read.
    pub has_more: bool,
}

/// What you starred of one account's work.
#[derive(Debug, Default)]
pub(crate) struct StarredWork<'a> {
    pub repositories: i64,
    /// Of the most recently starred.
    pub names: Vec<&'a str>,
}

impl StarList {
    /// This list with the stars that have been added since, given the first page as it is now. `None`
    /// if additions alone do not explain that page, so that the whole list must be read.
    pub fn with_newest(self, first_page: Self) -> Option<Self> {
        let is_new = |star: &&Star| self.stars.first() != Some(*star);
        let (new, older) = first_page.stars.split_at(first_page.stars.iter().take_while(is_new).count());
        let is_explained = match first_page.has_more {
            true => !older.is_empty() && self.stars.starts_with(older),
            false => self.stars == older && !self.has_more,
        };
        is_explained.then(|| Self { stars: [new, &self.stars].concat(), has_more: self.has_more })
    }

    pub fn by_owner(&self) -> BTreeMap<AccountId, StarredWork<'_>> {
        let mut owners: BTreeMap<_, StarredWork> = BTreeMap::new();
        for Star { owner, name } in &self.stars {
            let work = owners.entry(*owner).or_default();
            work.repositories += 1;
            if work.names.len() < MAX_NAMES {
                work.names.push(name);
            }
        }
        owners
    }
}

/// What one attempt to read the stars leaves for the next.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct StarsState {
    /// When the stored stars were last brought up to date.
    pub read_at: Option<Millis>,
    /// How many that read took in, if there were more.
    pub limit: Option<usize>,
    /// Why the latest attempt failed, if it did.
    pub problem: Option<Error>,
    /// When that attempt was, and for how long after it a quick sync makes no other.
    pub tried_at: Millis,
    pub pause: Millis,
}

impl StarsState {
    pub fn is_due(&self, kind: SyncKind, now: Millis) -> bool {
        kind != SyncKind::Quick || !(0..self.pause).contains(&(now - self.tried_at))
    }

    pub fn stars(&self) -> Stars {
        match (self.read_at, self.limit) {
            (Some(at), None) => Stars::Read { at },
            (Some(at), Some(limit)) => Stars::Limited { at, limit },
            (None, _) => Stars::Unread { reason: self.why_unread() },
        }
    }

    /// What a row's `starred` is for an account that has none of the stored stars.
    pub fn starred_without_a_star(&self) -> Option<i64> {
        self.read_at.map(|_| 0)
    }

    /// Why nobody can be chosen by stars, if they are unread.
    pub fn refusal(&self) -> Option<Error> {
        self.read_at.is_none().then(|| {
            let cause =
                format!("Nobody can be chosen by whether you starred their work. {}", self.why_unread());
            Error::new(ErrorKind::Data, cause, "Run a full sync to read them, or leave that filter out.")
        })
    }

    fn why_unread(&self) -> String {
        match &self.problem {
            Some(problem) => format!("Your stars could not be read. {}", problem.cause),
            None => "Your stars have not been read yet.".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quick_sync_reads_stars_after_a_week_or_if_the_clock_was_set_back() {
        let state = StarsState { tried_at: DAY, pause: READ_EVERY, ..StarsState::default() };
        let is_due = |now| state.is_due(SyncKind::Quick, now);
        assert_eq!([DAY - 1, DAY, 8 * DAY - 1, 8 * DAY].map(is_due), [true, false, false, true]);
    }
}
