//! The full sync: a walk through both GraphQL lists that survives a kill, then a check against REST.

use std::collections::HashSet;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::confirm::Mismatch;
use super::{SyncOutcome, SyncPhase, SyncRun, Tally, head, rest};
use crate::github::lists::Page;
use crate::model::account::{AccountId, Side, Sides};
use crate::model::sync_state::{NewestFollow, last_date_if_descending};
use crate::store::{Sql, meta, staging};
use crate::system::clock::{HOUR, Millis};
use crate::system::error::{Error, ErrorKind, Result};

/// An unfinished walk older than this is started again.
const RESUMABLE_FOR: Millis = 6 * HOUR;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Walk {
    started_at: Millis,
    pages: u32,
    lists: Sides<ListWalk>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct ListWalk {
    cursor: Option<String>,
    finished: bool,
    read: u64,
    /// The highest that GitHub reported.
    total: i64,
    unreadable: u32,
    newest: NewestFollow,
    oldest: Option<Millis>,
    /// The dates were missing or did not descend, so the cursors may not be stable either.
    unordered: bool,
}

impl meta::Document for Walk {
    const KEY: &str = "walk";
}

pub(super) fn forget_walk(db: &Connection) -> Sql<()> {
    staging::clear_walked(db)?;
    meta::set(db, &Walk::default())
}

pub(super) async fn sync(run: &mut SyncRun<'_>) -> Result<SyncOutcome> {
    let now = run.github.clock().now();
    let mut walk: Walk = run.store.write(|db| staging::clear(db).and_then(|()| meta::get(db)))?;
    let mut resuming = walk.pages > 0 && (0..RESUMABLE_FOR).contains(&(now - walk.started_at));
    loop {
        if !resuming {
            run.store.write(forget_walk)?;
            walk = Walk { started_at: now, ..Walk::default() };
        }
        match walk.finish(run).await {
            // GitHub may no longer accept a stored cursor.
            Err(error) if resuming && error.kind == ErrorKind::Refused => resuming = false,
            walked => break walked?,
        }
    }

    run.progress.phase(SyncPhase::Comparing);
    run.store.write(staging::stage_walked)?;
    let mut newest = Sides {
        followers: walk.lists.followers.newest.clone(),
        following: walk.lists.following.newest.clone(),
    };
    let mut caught_up = true;
    if resuming || walk.pages > 1 {
        // Whoever followed during the walk could hide, from the survey, someone who left during it.
        let head = head::read(run, &newest).await?;
        (newest, caught_up) = (head.newest, head.complete.followers);
    }
    let mut unreadable = 0;
    for side in Side::BOTH {
        let list = &walk.lists[side];
        let can_bisect = side == Side::Followers && caught_up && !list.unordered && list.unreadable == 0;
        unreadable += list.unreadable.saturating_sub(reconcile(run, side, list, can_bisect).await?);
    }
    Ok(SyncOutcome { newest, totals: run.totals, unreadable, full_due: false })
}

/// Confirms the losses and checks the list against REST. Returns how many people that added.
async fn reconcile(run: &mut SyncRun<'_>, side: Side, list: &ListWalk, can_bisect: bool) -> Result<u32> {
    let lost = run.store.write(|db| staging::unseen(db, side))?;
    run.confirm_ids(side, &lost, Mismatch::NotWalked).await?;

    // Known ghosts are predicted too: with only absences to find, nothing can cancel out.
    let (expected_members, undecided) =
        run.store.write(|db| Ok((staging::expected_members(db, side)?, staging::unseen(db, side)?)))?;
    // A loss that could not be confirmed stays as it is stored, for a later sync to find again.
    let undecided: HashSet<AccountId> = undecided.into_iter().collect();
    let predicted: Vec<AccountId> =
        expected_members.into_iter().map(|(id, _)| id).filter(|id| !undecided.contains(id)).collect();
    let mut suspects = rest::Suspects::default();
    if can_bisect {
        suspects = rest::bisect(run, side, &predicted, &[]).await?;
    }
    if !suspects.complete {
        suspects = rest::read_whole(run, side, &predicted).await?;
    }
    if suspects.complete {
        run.store.write(|db| staging::unhide_all(db, side))?;
    }
    let people = suspects.unexpected.iter().filter(|account| !account.organization).count();
    let kept = lost.iter().filter(|id| predicted.binary_search(id).is_ok()).count();
    run.confirm_suspects(side, suspects, Mismatch::OnlyWalked { total: list.total }).await?;
    Ok((people + kept) as u32)
}

impl Walk {
    async fn finish(&mut self, run: &mut SyncRun<'_>) -> Result<()> {
        run.progress.phase(SyncPhase::Reading);
        let (began, mut cursors) =
            ((run.github.clock().now(), self.longest(|list| list.read)), HashSet::new());
        while !(self.lists.followers.finished && self.lists.following.finished) {
            let from = |side: Side| (!self.lists[side].finished).then(|| self.lists[side].cursor.as_deref());
            let from = Sides { followers: from(Side::Followers), following: from(Side::Following) };
            let pages = run.pages(from, usize::MAX).await?;
            let open: Vec<Side> = Side::BOTH.into_iter().filter(|side| !self.lists[*side].finished).collect();
            for &side in &open {
                let page = &pages.lists[side];
                self.lists[side].advance(page);
                let is_new = page
                    .end_cursor
                    .as_ref()
                    .is_some_and(|cursor| cursors.insert((side.name(), cursor.clone())));
                // The second test is for cursors that keep changing while the list goes in circles.
                if page.has_next
                    && (!is_new || self.lists[side].read > 2 * page.total.unsigned_abs() + 10_000)
                {
                    run.store.write(forget_walk)?;
                    return Err(Error::odd_reply(format!(
                        "GitHub's {} list did not move on to its next page.",
                        side.name()
                    )));
                }
            }
            self.pages += 1;
            run.store.write(|db| {
                open.iter()
                    .try_for_each(|side| staging::append_walked(db, *side, &pages.lists[*side].edges))?;
                meta::set(db, self)
            })?;
            self.announce(run, began);
        }
        Ok(())
    }

    fn longest(&self, measure: impl Fn(&ListWalk) -> u64) -> u64 {
        measure(&self.lists.followers).max(measure(&self.lists.following))
    }

    fn announce(&self, run: &SyncRun<'_>, (began_at, read_before): (Millis, u64)) {
        let tally =
            |list: &ListWalk| Tally { done: list.read, total: list.read.max(list.total.max(0) as u64) };
        let (read, left) = (
            self.longest(|list| list.read) - read_before,
            self.longest(|list| tally(list).total - list.read),
        );
        let elapsed = (run.github.clock().now() - began_at).max(0) as u64;
        run.progress.update(|progress| {
            progress.lists =
                Sides { followers: tally(&self.lists.followers), following: tally(&self.lists.following) };
            progress.time_left = elapsed.saturating_mul(left).checked_div(read).map(|left| left as Millis);
        });
    }
}

impl ListWalk {
    fn advance(&mut self, page: &Page) {
        self.newest.include(&page.edges, self.read == 0);
        self.finished = !page.has_next;
        self.cursor.clone_from(&page.end_cursor);
        self.read += page.edges.len().max(usize::from(page.has_next)) as u64;
        self.total = self.total.max(page.total);
        self.unreadable += page.edges.iter().filter(|edge| edge.account.is_none()).count() as u32;
        self.oldest = last_date_if_descending(&page.edges, self.oldest.unwrap_or(Millis::MAX));
        self.unordered |= self.oldest.is_none();
    }
}
