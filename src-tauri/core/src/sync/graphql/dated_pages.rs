//! Asking GraphQL for the next page of each list, and giving up a list that it keeps failing on.

use crate::github::fallback::Attempt;
use crate::github::lists::{Page, Position};
use crate::model::account::{Side, Sides};
use crate::sync::SyncRun;
use crate::system::error::Result;

impl SyncRun<'_> {
    /// Whether this sync has given up reading the list by GraphQL.
    pub(crate) fn has_failed(&self, side: Side) -> bool {
        self.failed_lists[side].is_some()
    }

    /// The next page of each list, of at most `most` entries. There is none for a list that was not
    /// asked for, or that has been given up.
    pub(crate) async fn pages(&mut self, from: &Sides<Position>, most: usize) -> Result<Sides<Option<Page>>> {
        let is_wanted = |side: &Side| from[*side] != Position::Nowhere && !self.has_failed(*side);
        let wanted: Vec<Side> = Side::BOTH.into_iter().filter(is_wanted).collect();
        let mut pages = Sides::default();
        if wanted.len() > 1 {
            match self.read_into(&mut pages, &wanted, from, most).await {
                // Asking for each list alone shows which of them holds the bad entry.
                Err(error) if self.github.fails_on_its_own(&error).await => {}
                read => return read.map(|()| pages),
            }
        }
        for side in wanted {
            match self.read_into(&mut pages, &[side], from, most).await {
                Err(error) if self.github.fails_on_its_own(&error).await => {
                    tracing::warn!(side = side.name(), "GraphQL keeps failing on a list");
                    self.failed_lists[side] = Some(error);
                }
                read => read?,
            }
        }
        Ok(pages)
    }

    async fn read_into(
        &mut self,
        pages: &mut Sides<Option<Page>>,
        sides: &[Side],
        from: &Sides<Position>,
        most: usize,
    ) -> Result<()> {
        let position = |side| if sides.contains(&side) { from[side].clone() } else { Position::Nowhere };
        let from = Sides { followers: position(Side::Followers), following: position(Side::Following) };
        let answer = match self.github.list_pages(&from, most).await? {
            Attempt::Answered(answer) => answer,
            Attempt::Refused(reason) => return Err(self.dated_lists_refusal.insert(reason).clone()),
        };
        let Sides { followers, following } = answer.lists;
        self.viewer = Some((answer.login, answer.name));
        self.totals = Sides { followers: followers.total, following: following.total };
        for (side, page) in [(Side::Followers, followers), (Side::Following, following)] {
            if sides.contains(&side) {
                pages[side] = Some(page);
            }
        }
        Ok(())
    }
}
