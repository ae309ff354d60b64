//! What GitHub's replies say about the token's scopes and budgets, and so when a request may go.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::classify::{self, Trouble};
use super::http::Reply;
use crate::clock::{MINUTE, Millis, SECOND};
use crate::events::WaitReason;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Budget {
    pub limit: i64,
    pub remaining: i64,
    pub resets_at: Millis,
}

/// Both are absent on a server that has no rate limits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct Budgets {
    pub graphql: Option<Budget>,
    pub rest: Option<Budget>,
}

/// What the latest replies said about the token.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Observed {
    pub budgets: Budgets,
    /// Fine-grained tokens report none.
    pub scopes: Option<Vec<String>>,
}

impl Observed {
    /// Fills in the budgets that have not been seen since `earlier`.
    pub fn or(self, earlier: Self) -> Self {
        if self == Self::default() {
            return earlier;
        }
        let (now, then) = (self.budgets, earlier.budgets);
        Self {
            budgets: Budgets { graphql: now.graphql.or(then.graphql), rest: now.rest.or(then.rest) },
            ..self
        }
    }

    /// True only when the token is known to lack the scope and any scope that includes it.
    pub fn lacks(&self, scope: &str) -> bool {
        let parent = scope.split(':').next();
        self.scopes
            .as_ref()
            .is_some_and(|held| !held.iter().any(|s| s == scope || Some(s.as_str()) == parent))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Resource {
    Graphql,
    Rest,
    /// Has a small budget of its own, which is not worth waiting an hour for.
    GistUpdate,
}

#[derive(Default)]
pub(super) struct Limits {
    pub observed: Observed,
    pub last_write: Millis,
    spent_until: HashMap<Resource, Millis>,
    quiet_until: Millis,
}

impl Limits {
    /// Why and for how long a request must wait, if it must.
    pub fn hold(&self, resource: Resource, now: Millis) -> Option<(WaitReason, Millis)> {
        let spent = self.spent_until.get(&resource).map_or(0, |until| until - now);
        let holds = [(WaitReason::SlowDown, self.quiet_until - now), (WaitReason::RateLimit, spent)];
        holds.into_iter().filter(|(_, length)| *length > 0).max_by_key(|(_, length)| *length)
    }

    /// What is left of the second between two writes.
    pub fn write_gap(&self, now: Millis) -> Millis {
        (self.last_write + SECOND - now).min(SECOND)
    }

    pub fn hit(&mut self, resource: Resource, limit: &Trouble, waits_so_far: u32, now: Millis) {
        tracing::info!(?resource, ?limit, "rate limited");
        match *limit {
            // The floor grows in case a server keeps naming a reset time that has passed.
            Trouble::Exhausted(length) => {
                self.spent_until.insert(resource, now + length.max(Millis::from(waits_so_far) * SECOND));
            }
            Trouble::TooFast(Some(length)) => self.quiet_until = now + length,
            _ => self.quiet_until = now + (MINUTE << waits_so_far.min(4)),
        }
    }

    pub fn observe(&mut self, resource: Resource, reply: &Reply, now: Millis) {
        // Also on a server error, which is otherwise tried again on our own schedule.
        if let Some(length) = classify::retry_after(reply) {
            self.quiet_until = now + length;
        }
        if let Some(scopes) = reply.header("x-oauth-scopes") {
            let scopes = scopes.split(',').map(str::trim).filter(|scope| !scope.is_empty());
            self.observed.scopes = Some(scopes.map(str::to_owned).collect());
        }
        let (Some(limit), Some(remaining), Some(left)) = (
            reply.number("x-ratelimit-limit"),
            reply.number("x-ratelimit-remaining"),
            classify::until_reset(reply, now),
        ) else {
            return;
        };
        let budget = Some(Budget { limit, remaining, resets_at: now + left });
        match resource {
            Resource::Graphql => self.observed.budgets.graphql = budget,
            Resource::Rest => self.observed.budgets.rest = budget,
            Resource::GistUpdate => {}
        }
        if remaining == 0 {
            self.spent_until.insert(resource, now + left);
        }
    }
}
