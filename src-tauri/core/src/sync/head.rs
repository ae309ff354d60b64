//! Who came: reading GraphQL's lists from the newest follow back to a known date.

use std::collections::HashSet;

use super::SyncRun;
use crate::model::account::Edge;
use crate::model::account::{Side, Sides};
use crate::model::sync_state::{NewestFollow, last_date_if_descending};
use crate::store::staging::{self, Membership, Scope};
use crate::system::clock::Millis;
use crate::system::error::Result;

/// Most syncs find few newcomers, and a small page comes back sooner.
const FIRST_PAGE: usize = 30;

#[derive(Debug)]
pub(super) struct Head {
    /// False for a list whose order or cursors failed, or with a newcomer nobody could read.
    pub complete: Sides<bool>,
    pub newest: Sides<NewestFollow>,
}

/// Stages every follow made since `known`. Stopping at the first known account instead
/// would miss newcomers behind someone who followed again.
pub(super) async fn read(run: &mut SyncRun<'_>, known: &Sides<NewestFollow>) -> Result<Head> {
    let mut head = Head { complete: Sides { followers: true, following: true }, newest: known.clone() };
    let mut cursors: Sides<Option<Option<String>>> = Sides { followers: Some(None), following: Some(None) };
    let mut reached = Sides { followers: Millis::MAX, following: Millis::MAX };
    let (mut most, mut visited) = (FIRST_PAGE, HashSet::new());
    while cursors.followers.is_some() || cursors.following.is_some() {
        let from = |side: Side| cursors[side].as_ref().map(Option::as_deref);
        let pages = run
            .pages(Sides { followers: from(Side::Followers), following: from(Side::Following) }, most)
            .await?;
        most = usize::MAX;
        for side in Side::BOTH {
            let (page, Some(from)) = (&pages.lists[side], cursors[side].take()) else { continue };
            stage(run, side, &page.edges)?;
            head.newest[side].include(&page.edges, from.is_none());
            let new = page.edges.iter().take_while(|edge| !known[side].is_passed_by(edge)).count();
            let unreadable = page.edges[..new].iter().any(|edge| edge.account.is_none());
            let advances =
                page.end_cursor.clone().is_some_and(|cursor| visited.insert((side.name(), cursor)));
            match last_date_if_descending(&page.edges, reached[side]) {
                Some(_) if !unreadable && (new < page.edges.len() || !page.has_next) => {}
                Some(oldest) if !unreadable && advances => {
                    (reached[side], cursors[side]) = (oldest, Some(page.end_cursor.clone()));
                }
                _ => head.complete[side] = false,
            }
        }
    }
    Ok(head)
}

fn stage(run: &SyncRun<'_>, side: Side, edges: &[Edge]) -> Result<()> {
    run.store.write(|db| {
        for (since, account) in edges.iter().filter_map(|edge| Some((edge.since, edge.account.as_ref()?))) {
            staging::describe(db, Scope::Sync, account)?;
            staging::set_membership(
                db,
                Scope::Sync,
                account.id,
                side,
                Membership::Present { since, hidden: None },
            )?;
        }
        Ok(())
    })
}
