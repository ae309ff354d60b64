//! The two APIs that can serve a need, and which of them GitHub has refused to a token.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::system::clock::{DAY, Millis};
use crate::system::error::Error;
use crate::system::names::named_enum;

named_enum! {
    #[non_exhaustive]
    pub enum Road {
        Graphql = "graphql",
        Rest = "rest",
    }
}

/// A kind of request that GitHub may refuse as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Need {
    Viewer,
    DatedLists,
    /// `/user/followers`, as opposed to the public `/users/LOGIN/followers`.
    OwnRestLists,
    PublicRestLists,
    Lookup,
    Logins,
    FollowUser,
    FollowOrganization,
    Profile,
    Pushes,
    Search,
    Followable,
    Sponsorships,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ClosedRoads {
    /// The fingerprint of the token that was refused.
    token: String,
    closed: BTreeMap<Need, Closure>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Closure {
    at: Millis,
    reason: Error,
}

impl ClosedRoads {
    /// What GitHub said, if it refused this need to this token within the last day.
    pub fn reason(&self, need: Need, token: &str, now: Millis) -> Option<Error> {
        let closure = self.closed.get(&need).filter(|_| self.token == token)?;
        (0..DAY).contains(&(now - closure.at)).then(|| closure.reason.clone())
    }

    pub fn has(&self, need: Need) -> bool {
        self.closed.contains_key(&need)
    }

    pub fn close(&mut self, need: Need, token: &str, reason: Error, now: Millis) {
        if self.token != token {
            *self = Self { token: token.to_owned(), ..Self::default() };
        }
        self.closed.insert(need, Closure { at: now, reason });
    }

    /// Adds the refusals in `newer`, which replace these if they are another token's.
    pub fn include(&mut self, newer: Self) {
        for (need, closure) in newer.closed {
            self.close(need, &newer.token, closure.reason, closure.at);
        }
    }

    pub fn open(&mut self, need: Need) {
        self.closed.remove(&need);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_holds_for_one_token_and_one_day_and_not_under_a_clock_set_back() {
        let mut roads = ClosedRoads::default();
        roads.close(Need::Lookup, "a", Error::cancelled(), DAY);
        let is_closed = |need, token, now| roads.reason(need, token, now).is_some();
        assert!(is_closed(Need::Lookup, "a", 2 * DAY - 1));
        assert!(!is_closed(Need::Lookup, "a", 2 * DAY) && !is_closed(Need::Lookup, "a", DAY - 1));
        assert!(!is_closed(Need::Lookup, "b", DAY) && !is_closed(Need::Search, "a", DAY));
    }
}
