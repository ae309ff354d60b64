//! "Select all": everyone whom a query finds, less those whom its list spares.

use std::collections::HashSet;

use super::{Lists, one_column};
use crate::model::account::AccountId;
use crate::model::lists::{ListName, ListQuery};
use crate::model::selection::{Mark, Selection, SpareReason, Spared};
use crate::model::stars::{Stars, StarsState};
use crate::store::{Sql, meta};

impl Lists<'_> {
    pub fn select_all(&self, query: &ListQuery) -> Sql<Selection> {
        let mut reasons = query.list.spared_by_select_all().to_vec();
        reasons.retain(|reason| !reason.is_waived_by(query));
        let mut ids = self.all_ids(query)?;
        let total = ids.len();
        let mut spared = Vec::new();
        for &reason in &reasons {
            let marked = self.marked(query.list, reason.mark())?;
            let left_out = Vec::from_iter(ids.extract_if(.., |id| marked.contains(id)));
            if !left_out.is_empty() {
                spared.push(Spared { reason, ids: left_out });
            }
        }
        let mut undated = 0;
        if reasons.contains(&SpareReason::Recent) {
            let perhaps_recent = self.followed_recently("following_began IS NULL")?;
            undated = ids.iter().filter(|id| perhaps_recent.contains(id)).count();
        }
        let mut stars = None;
        if reasons.contains(&SpareReason::Starred) {
            stars = Some(meta::get::<StarsState>(self.db)?.stars());
        }
        let warnings = Vec::from_iter(stars.as_ref().and_then(Stars::warning));
        Ok(Selection { left_out: total - ids.len(), undated, spared, stars, warnings, ids })
    }

    fn marked(&self, list: ListName, mark: Mark) -> Sql<HashSet<AccountId>> {
        match mark {
            Mark::RecentFollow => self.followed_recently("following_began IS NOT NULL"),
            Mark::AnyOf(signals) => {
                let mut marked = HashSet::new();
                for signal in signals {
                    marked
                        .extend(self.all_ids(&ListQuery { with: vec![*signal], ..ListQuery::whole(list) })?);
                }
                Ok(marked)
            }
        }
    }

    fn followed_recently(&self, condition: &str) -> Sql<HashSet<AccountId>> {
        let sql = format!("SELECT id FROM accounts WHERE following_since > ? AND {condition}");
        Ok(one_column(self.db, &sql, "id", [self.cutoffs.recent_after])?.into_iter().collect())
    }
}
