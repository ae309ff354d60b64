//! A walk through both dated lists, stored page by page so that it survives a kill.
//!
//! Each request asks for 100 entries of each list, until GitHub says that there is no next page. A list that
//! does not move on to its next page is an error. A walk that was stopped carries on if it is started again
//! within 6 hours.
//!
//! If GitHub cannot describe an entry, its page is asked for again, and then for its ids and logins alone. An
//! entry that neither API can describe is counted as unreadable, and the sync warns of it.

use std::collections::HashSet;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::github::lists::{Page, Position};
use crate::model::account::{Side, Sides};
use crate::model::report::Tally;
use crate::model::sync_state::{NewestFollow, last_date_if_descending};
use crate::store::{Sql, meta, walked};
use crate::sync::SyncRun;
use crate::system::clock::{HOUR, Millis};
use crate::system::error::{Error, Result};

/// An unfinished walk older than this is started again.
const RESUMABLE_FOR: Millis = 6 * HOUR;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Walk {
    started_at: Millis,
    pub pages: u32,
    pub lists: Sides<ListWalk>,
    /// The following side has been committed ahead of the followers.
    pub following_is_committed: bool,
    /// Some pages are from an earlier run.
    #[serde(skip)]
    pub is_resumed: bool,
    #[serde(skip)]
    cursors: HashSet<(&'static str, String)>,
    /// When this run began to read, and how far the walk had got by then.
    #[serde(skip)]
    began: (Millis, u64),
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct ListWalk {
    cursor: Option<String>,
    pub finished: bool,
    pub read: u64,
    /// The highest that GitHub reported.
    pub total: i64,
    pub total_moved: bool,
    pub unreadable: u32,
    pub newest: NewestFollow,
    oldest: Option<Millis>,
    /// The dates were missing or did not descend, so the cursors may not be stable either.
    pub unordered: bool,
}

impl meta::Document for Walk {
    const KEY: &str = "walk";
}

pub(crate) fn forget(db: &Connection) -> Sql<()> {
    walked::clear(db)?;
    meta::set(db, &Walk::default())
}

impl Walk {
    pub fn resume_or_start(run: &SyncRun<'_>) -> Result<Self> {
        let now = run.github.clock().now();
        let stored: Self = run.store.read(meta::get)?;
        if stored.pages == 0 || !(0..RESUMABLE_FOR).contains(&(now - stored.started_at)) {
            return Self::start(run);
        }
        Ok(Self { is_resumed: true, began: (now, stored.longest(|list| list.read)), ..stored })
    }

    pub fn start(run: &SyncRun<'_>) -> Result<Self> {
        run.store.write(forget)?;
        let now = run.github.clock().now();
        Ok(Self { started_at: now, began: (now, 0), ..Self::default() })
    }

    /// Whether each list has been read to its end, or has had to be given up.
    pub fn is_finished(&self, run: &SyncRun<'_>) -> bool {
        Side::BOTH.into_iter().all(|side| self.lists[side].finished || run.has_failed(side))
    }

    pub fn newest(&self) -> Sides<NewestFollow> {
        Sides {
            followers: self.lists.followers.newest.clone(),
            following: self.lists.following.newest.clone(),
        }
    }

    /// Reads and stores the next page of each unfinished list.
    pub async fn step(&mut self, run: &mut SyncRun<'_>) -> Result<()> {
        let from =
            Sides { followers: self.lists.followers.position(), following: self.lists.following.position() };
        let pages = run.pages(&from, usize::MAX).await?;
        let read: Vec<(Side, &Page)> =
            Side::BOTH.into_iter().filter_map(|side| Some((side, pages[side].as_ref()?))).collect();
        for &(side, page) in &read {
            self.lists[side].advance(page);
            if self.is_stuck(side, page) {
                run.store.write(forget)?;
                let cause = format!("GitHub's {} list did not move on to its next page.", side.name());
                return Err(Error::odd_reply(cause));
            }
        }
        self.pages += 1;
        run.store.write(|db| {
            for &(side, page) in &read {
                walked::append(db, side, &page.edges)?;
            }
            meta::set(db, self)
        })?;
        self.announce(run);
        Ok(())
    }

    fn is_stuck(&mut self, side: Side, page: &Page) -> bool {
        let has_new_cursor =
            page.end_cursor.clone().is_some_and(|cursor| self.cursors.insert((side.name(), cursor)));
        // Cursors can also keep changing while the list goes in circles.
        let is_far_past_total = self.lists[side].read > 2 * page.total.unsigned_abs() + 10_000;
        page.has_next && (!has_new_cursor || is_far_past_total)
    }

    fn longest(&self, measure: impl Fn(&ListWalk) -> u64) -> u64 {
        measure(&self.lists.followers).max(measure(&self.lists.following))
    }

    fn announce(&self, run: &SyncRun<'_>) {
        let (began_at, read_before) = self.began;
        let read = self.longest(|list| list.read) - read_before;
        let left = self.longest(ListWalk::left);
        let elapsed = (run.github.clock().now() - began_at).max(0) as u64;
        let tally = |list: &ListWalk| Tally { done: list.read, total: list.read + list.left() };
        run.progress.update(|progress| {
            progress.lists =
                Sides { followers: tally(&self.lists.followers), following: tally(&self.lists.following) };
            progress.time_left = elapsed.saturating_mul(left).checked_div(read).map(|left| left as Millis);
        });
    }
}

impl ListWalk {
    pub fn left(&self) -> u64 {
        (self.total.max(0) as u64).saturating_sub(self.read)
    }

    fn position(&self) -> Position {
        match &self.cursor {
            _ if self.finished => Position::Nowhere,
            Some(cursor) => Position::After(cursor.clone()),
            None => Position::Head,
        }
    }

    fn advance(&mut self, page: &Page) {
        let is_first_page = self.read == 0;
        self.newest.include(&page.edges, is_first_page);
        self.finished = !page.has_next;
        self.cursor.clone_from(&page.end_cursor);
        self.read += page.edges.len().max(usize::from(page.has_next)) as u64;
        self.total_moved |= !is_first_page && page.total != self.total;
        self.total = self.total.max(page.total);
        self.unreadable += page.edges.iter().filter(|edge| edge.account.is_none()).count() as u32;
        self.oldest = last_date_if_descending(&page.edges, self.oldest.unwrap_or(Millis::MAX));
        self.unordered |= self.oldest.is_none();
    }
}
