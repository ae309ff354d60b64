//! Who came: reading GraphQL's lists from the newest follow back to a known date.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Run;
use crate::account::{Side, Sides};
use crate::clock::Millis;
use crate::error::Result;
use crate::github::lists::Edge;
use crate::store::staging::{self, Scope, Tie};

/// Most syncs find few newcomers, and a small page comes back sooner.
const FIRST_PAGE: usize = 30;

#[derive(Debug)]
pub(super) struct Head {
    /// False for a list whose order or cursors failed, or with a newcomer nobody could read.
    pub complete: Sides<bool>,
    pub newest: Sides<Newest>,
}

/// The newest follow seen in a list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Newest {
    pub at: Millis,
    /// Only ever compared, so that many follows in one second need not be read again.
    cursor: Option<String>,
}

impl Newest {
    /// Of follows in the same second, the one listed first is the newest.
    pub(super) fn take_in(&mut self, edges: &[Edge], is_first_page: bool) {
        for (index, edge) in edges.iter().enumerate() {
            if let Some(at) =
                edge.since.filter(|at| *at > self.at || (*at == self.at && is_first_page && index == 0))
            {
                *self = Self { at, cursor: edge.cursor.clone() };
            }
        }
    }

    fn is_passed_by(&self, edge: &Edge) -> bool {
        edge.since.is_some_and(|since| since < self.at || edge.cursor == self.cursor)
    }
}

/// The last date, if every edge has one and none is later than the one before it or than `from`.
pub(crate) fn descend(edges: &[Edge], from: Millis) -> Option<Millis> {
    edges.iter().try_fold(from, |later, edge| edge.since.filter(|since| *since <= later))
}

/// Stages every follow made since `known`. Stopping at the first known account instead
/// would miss newcomers behind someone who followed again.
pub(super) async fn read(run: &mut Run<'_>, known: &Sides<Newest>) -> Result<Head> {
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
            head.newest[side].take_in(&page.edges, from.is_none());
            let new = page.edges.iter().take_while(|edge| !known[side].is_passed_by(edge)).count();
            let unreadable = page.edges[..new].iter().any(|edge| edge.account.is_none());
            let advances =
                page.end_cursor.clone().is_some_and(|cursor| visited.insert((side.name(), cursor)));
            match descend(&page.edges, reached[side]) {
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

fn stage(run: &Run<'_>, side: Side, edges: &[Edge]) -> Result<()> {
    run.store.write(|db| {
        for (since, account) in edges.iter().filter_map(|edge| Some((edge.since, edge.account.as_ref()?))) {
            staging::describe(db, Scope::Sync, account)?;
            staging::tie(db, Scope::Sync, account.id, side, Tie::Present { since, hidden: None })?;
        }
        Ok(())
    })
}
