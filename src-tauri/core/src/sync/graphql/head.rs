//! Who came: reading GraphQL's lists from the newest follow back to a known date.

use std::collections::HashSet;

use crate::github::lists::{Page, Position};
use crate::model::account::{Edge, Side, Sides};
use crate::model::sync_state::{NewestFollow, last_date_if_descending};
use crate::store::staging::{self, Membership, Scope};
use crate::sync::SyncRun;
use crate::system::clock::Millis;
use crate::system::error::Result;

/// Most syncs find few newcomers, and a small page comes back sooner.
const FIRST_PAGE: usize = 30;

#[derive(Debug)]
pub(crate) struct Head {
    /// False for a list whose order or cursors failed, or with a newcomer nobody could read.
    pub complete: Sides<bool>,
    pub newest: Sides<NewestFollow>,
    pub totals: Sides<i64>,
    /// Whether anyone is newer than the newest follow known before.
    pub has_arrivals: Sides<bool>,
}

impl Head {
    /// Reads the head again, and says of each list whether it has stood still since.
    pub async fn read_again(&mut self, run: &mut SyncRun<'_>) -> Result<Sides<bool>> {
        let again = read(run, &self.newest).await?;
        let stood_still = |side| {
            again.complete[side] && !again.has_arrivals[side] && again.totals[side] == self.totals[side]
        };
        let still =
            Sides { followers: stood_still(Side::Followers), following: stood_still(Side::Following) };
        self.newest = again.newest;
        Ok(still)
    }
}

/// Stages every follow made since `known`. Stopping at the first known account instead
/// would miss newcomers behind someone who followed again.
pub(crate) async fn read(run: &mut SyncRun<'_>, known: &Sides<NewestFollow>) -> Result<Head> {
    let mut head = Head {
        complete: Sides::BOTH,
        newest: known.clone(),
        totals: run.totals,
        has_arrivals: Sides::NEITHER,
    };
    let mut from: Sides<Position> = Sides::default();
    let mut oldest_date = Sides { followers: Millis::MAX, following: Millis::MAX };
    let mut cursors = HashSet::new();
    while Side::BOTH.into_iter().any(|side| from[side] != Position::Nowhere) {
        let is_first_page = from == Sides::default();
        let pages = run.pages(&from, if is_first_page { FIRST_PAGE } else { usize::MAX }).await?;
        if is_first_page {
            head.totals = run.totals;
        }
        for side in Side::BOTH {
            if from[side] == Position::Nowhere {
                continue;
            }
            let Some(page) = &pages[side] else {
                (head.complete[side], from[side]) = (false, Position::Nowhere);
                continue;
            };
            stage(run, side, &page.edges)?;
            head.newest[side].include(&page.edges, is_first_page);
            let arrivals = page.edges.iter().take_while(|edge| !known[side].is_passed_by(edge)).count();
            head.has_arrivals[side] |= arrivals > 0;
            let next =
                next_position(page, arrivals, &mut oldest_date[side]).filter(|position| match position {
                    Position::After(cursor) => cursors.insert((side.name(), cursor.clone())),
                    _ => true,
                });
            head.complete[side] = next.is_some();
            from[side] = next.unwrap_or(Position::Nowhere);
        }
    }
    Ok(head)
}

/// `None` if the page does not show that every newcomer so far has been read.
fn next_position(page: &Page, arrivals: usize, oldest_date: &mut Millis) -> Option<Position> {
    *oldest_date = last_date_if_descending(&page.edges, *oldest_date)?;
    if page.edges[..arrivals].iter().any(|edge| edge.account.is_none()) {
        return None;
    }
    if arrivals < page.edges.len() || !page.has_next {
        return Some(Position::Nowhere);
    }
    page.end_cursor.clone().map(Position::After)
}

fn stage(run: &SyncRun<'_>, side: Side, edges: &[Edge]) -> Result<()> {
    run.store.write(|db| {
        for Edge { account, since, .. } in edges {
            let Some(account) = account else { continue };
            staging::describe(db, Scope::Sync, account)?;
            let membership = Membership::Present { since: *since, hidden: None };
            staging::set_membership(db, Scope::Sync, account.id, side, membership)?;
        }
        Ok(())
    })
}
