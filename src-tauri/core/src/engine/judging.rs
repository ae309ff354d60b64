//! The one answer to whom a filter cannot judge, for lists, previews and both shells.

use super::Network;
use crate::model::lists::ListQuery;
use crate::model::stars::StarsState;
use crate::model::unjudged::{Fact, Unjudged};
use crate::store::meta;
use crate::system::error::Result;
use crate::system::text::counted;

impl Network {
    /// Those whom a query's filters cannot judge, with one entry for each fact that is missing.
    pub fn unjudged(&self, query: &ListQuery) -> Result<Vec<Unjudged>> {
        query.facts().into_iter().filter_map(|fact| self.unjudged_by(query, fact).transpose()).collect()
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

    fn unjudged_by(&self, query: &ListQuery, fact: Fact) -> Result<Option<Unjudged>> {
        let (before, after) = match fact {
            Fact::FollowDate => ("Left out", "whose follow has no date, so that its age is unknown"),
            Fact::FollowerCount => ("Left out", "whose number of followers is unknown"),
            Fact::FollowingCount => ("Left out", "because it is unknown how many people they follow"),
            Fact::Activity => ("The activity of", "is unknown, which does not count as inactive"),
            Fact::Stars => {
                return Ok(self.stars()?.warning().map(|text| Unjudged { fact, count: None, text }));
            }
        };
        let count = self.read_lists(|lists| lists.count_unjudged(query, fact))?;
        let text = format!("{before} {} {after}.", counted(count as u64, "account"));
        Ok((count > 0).then_some(Unjudged { fact, count: Some(count), text }))
    }
}
