//! The one answer to whom a filter cannot judge, for lists, previews and both shells.

use std::collections::BTreeSet;

use super::Network;
use crate::model::history_lines::HistoryQuery;
use crate::model::lists::ListQuery;
use crate::model::stars::StarsState;
use crate::model::unjudged::{Fact, Unjudged, facts_behind};
use crate::store::lists::Lists;
use crate::store::{Sql, history_lines, meta};
use crate::system::error::Result;
use crate::system::text::counted;

impl Network {
    /// Those whom a query's filters cannot judge, with one entry for each fact that is missing.
    pub fn unjudged(&self, query: &ListQuery) -> Result<Vec<Unjudged>> {
        self.describe_unjudged(query.facts(), |lists, fact| lists.count_unjudged(query, fact))
    }

    /// The same for the accounts in History.
    pub fn unjudged_in_history(&self, query: &HistoryQuery) -> Result<Vec<Unjudged>> {
        let facts = facts_behind(query.with.iter().chain(&query.without));
        self.describe_unjudged(facts, |lists, fact| history_lines::count_unjudged(lists, query, fact))
    }

    /// How many accounts a query's bounds on age leave out because their follow has no date.
    pub fn count_of_unknown_age(&self, query: &ListQuery) -> Result<usize> {
        self.read_lists(|lists| lists.count_unjudged(query, Fact::FollowDate))
    }

    /// How many accounts a query's bounds on followers leave out because their count is unknown.
    pub fn count_of_unknown_audience(&self, query: &ListQuery) -> Result<usize> {
        self.read_lists(|lists| lists.count_unjudged(query, Fact::FollowerCount))
    }

    /// Refuses to choose accounts by stars that have never been read, since all would pass for unstarred.
    pub(super) fn require_stars_for(&self, query: &ListQuery) -> Result<()> {
        let refusal = self.store().read(meta::get::<StarsState>)?.refusal();
        refusal.filter(|_| query.facts().contains(&Fact::Stars)).map_or(Ok(()), Err)
    }

    fn describe_unjudged(
        &self,
        facts: BTreeSet<Fact>,
        count: impl Fn(&Lists, Fact) -> Sql<usize>,
    ) -> Result<Vec<Unjudged>> {
        facts.into_iter().filter_map(|fact| self.unjudged_by(fact, &count).transpose()).collect()
    }

    fn unjudged_by(
        &self,
        fact: Fact,
        count: impl Fn(&Lists, Fact) -> Sql<usize>,
    ) -> Result<Option<Unjudged>> {
        let (before, after) = match fact {
            Fact::FollowDate => ("Left out", "whose follow has no date, so that its age is unknown"),
            Fact::FollowerCount => ("Left out", "whose number of followers is unknown"),
            Fact::FollowingCount => ("Left out", "because it is unknown how many people they follow"),
            Fact::Activity => ("The activity of", "is unknown, which does not count as inactive"),
            Fact::Stars => {
                return Ok(self.stars()?.warning().map(|text| Unjudged { fact, count: None, text }));
            }
        };
        let count = self.read_lists(|lists| count(lists, fact))?;
        let text = format!("{before} {} {after}.", counted(count as u64, "account"));
        Ok((count > 0).then_some(Unjudged { fact, count: Some(count), text }))
    }
}
