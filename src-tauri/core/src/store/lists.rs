//! The queries behind every list.

use std::collections::{HashMap, HashSet};

use rusqlite::types::{FromSql, FromSqlResult, ValueRef};
use rusqlite::{Connection, OptionalExtension, params_from_iter};

use super::filter::{self, Filter};
use super::{CACHE_FOR_SCANS, Sql, all, run, to_json, value};
use crate::model::account::AccountId;
use crate::model::lists::{Counts, Cutoffs, ListName, ListQuery, Page, Row, Selection, Sort, clamp_offset};
use crate::model::profile::LastPush;
use crate::model::signals::{SignalFilter, UnfollowPattern, signals};
use crate::system::clock::Millis;

/// How many rows of a long list to read at a time: about 10 MB, for one pass through the table.
pub(crate) const ROWS_AT_ONCE: usize = 20_000;

/// What [`Lists::read_row`] reads.
const ROWS: &str = "
    SELECT id, login, name, bio, follower_count, following_count, organization, ghost, kept, dismissed, blocked,
        you_follow, followers_since, following_since, followers_dated, following_dated, following_began,
        pending IS NOT NULL,
        EXISTS (SELECT * FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id AND i.account_id = accounts.id
                WHERE b.state IN ('running', 'paused') AND i.state = 'waiting'),
        pushed_at, coalesce(unfollows, 0), left_within
    FROM accounts LEFT JOIN patterns ON patterns.account_id = id LEFT JOIN pushes ON pushes.account_id = id";

pub(crate) struct Lists<'a> {
    pub db: &'a Connection,
    pub cutoffs: Cutoffs,
}

impl Lists<'_> {
    pub fn page(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<Row>> {
        let Page { rows: ids, offset, total } = self.ids(query, offset, limit)?;
        Ok(Page { rows: self.rows(&ids)?, offset, total })
    }

    pub fn all_ids(&self, query: &ListQuery) -> Sql<Vec<AccountId>> {
        Ok(self.ids(query, 0, usize::MAX)?.rows)
    }

    /// Leaves out follow-bait in Fans, and recent follows in Not following back, unless the filter
    /// asked for them.
    pub fn select_all(&self, query: &ListQuery) -> Sql<Selection> {
        let mut ids = self.all_ids(query)?;
        let total = ids.len();
        let mut undated = 0;
        let bait = [SignalFilter::LeftSoon, SignalFilter::Repeats];
        if query.list == ListName::Fans && !bait.iter().any(|signal| query.asks_for(*signal)) {
            let mut without_bait = query.clone();
            without_bait.without.extend(bait);
            ids = self.all_ids(&without_bait)?;
        }
        if query.list == ListName::NotFollowingBack && query.older_than.or(query.newer_than).is_none() {
            let recent = self.followed_recently("following_began IS NOT NULL")?;
            ids.retain(|id| !recent.contains(id));
            let perhaps_recent = self.followed_recently("following_began IS NULL")?;
            undated = ids.iter().filter(|id| perhaps_recent.contains(id)).count();
        }
        Ok(Selection { left_out: total - ids.len(), undated, ids })
    }

    /// How many accounts `older_than` leaves out only because the age of their follow is unknown.
    pub fn count_of_unknown_age(&self, query: &ListQuery) -> Sql<usize> {
        let Some(days) = query.older_than else { return Ok(0) };
        let mut filter = Filter::of(self.db, &ListQuery { older_than: None, ..query.clone() }, self.cutoffs)?;
        filter.add(&format!("{} IS NULL", filter::date(query.list, "began")));
        filter.add(&format!("{} > {}", filter::date(query.list, "since"), self.cutoffs.days_ago(days)));
        Ok(self.filtered(query, &filter, 0, 0)?.total)
    }

    pub fn row(&self, id: AccountId) -> Sql<Option<Row>> {
        let mut statement = self.db.prepare_cached(&format!("{ROWS} WHERE id = ?"))?;
        statement.query_row([id], |row| self.read_row(row)).optional()
    }

    /// Those of `ids` that are stored, in the same order. They are read in the table's order, since
    /// jumping about in it costs a page from the disk for each row.
    pub fn rows(&self, ids: &[AccountId]) -> Sql<Vec<Row>> {
        let sql = format!("{ROWS} WHERE id IN (SELECT value FROM json_each(?))");
        let mut rows = all(self.db, &sql, [to_json(&ids)?], |row| self.read_row(row))?;
        let positions: HashMap<AccountId, usize> = ids.iter().copied().zip(0..).collect();
        rows.sort_by_cached_key(|row| positions.get(&row.id).copied());
        Ok(rows)
    }

    pub fn ids(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<AccountId>> {
        let filter = Filter::of(self.db, query, self.cutoffs)?;
        if !filter.is_empty() {
            return self.filtered(query, &filter, offset, limit);
        }
        let total = counts(self.db)?.of(query.list) as usize;
        let offset = clamp_offset(offset, limit, total);
        let (key, descending) = filter::order(query);
        let way = if descending { "DESC" } else { "ASC" };
        let sql = format!(
            "SELECT id FROM accounts WHERE lists & {} ORDER BY {key} {way}, id {way} LIMIT ? OFFSET ?",
            bit(query.list)
        );
        let rows = all(self.db, &sql, (limit.min(total) as i64, offset as i64), |row| row.get(0))?;
        Ok(Page { rows, offset, total })
    }

    fn followed_recently(&self, condition: &str) -> Sql<HashSet<AccountId>> {
        let sql = format!("SELECT id FROM accounts WHERE following_since > ? AND {condition}");
        Ok(all(self.db, &sql, [self.cutoffs.recent_after], |row| row.get(0))?.into_iter().collect())
    }

    fn read_row(&self, row: &rusqlite::Row) -> Sql<Row> {
        let following = row.get(5)?;
        let follows_you_since: Option<Millis> = row.get(12)?;
        let you_follow_began: Option<Millis> = row.get(16)?;
        let last_push = match row.get(19)? {
            None => LastPush::Unknown,
            Some(0) => LastPush::Never,
            Some(at) => LastPush::At { at },
        };
        let pattern = UnfollowPattern { unfollows: row.get(20)?, left_within: row.get(21)? };
        Ok(Row {
            id: row.get(0)?,
            login: row.get(1)?,
            name: row.get(2)?,
            bio: row.get(3)?,
            followers: row.get(4)?,
            following,
            organization: row.get(6)?,
            ghost: row.get(7)?,
            kept: row.get(8)?,
            dismissed: row.get(9)?,
            blocked: row.get(10)?,
            follows_you: follows_you_since.is_some(),
            you_follow: row.get(11)?,
            follows_you_since,
            you_follow_since: row.get(13)?,
            follows_you_dated: row.get(14)?,
            you_follow_dated: row.get(15)?,
            recent: you_follow_began.is_some_and(|began| began > self.cutoffs.recent_after),
            pending: row.get(17)?,
            queued: row.get(18)?,
            last_push,
            signals: signals(pattern, following, last_push, self.cutoffs.inactive_before),
        })
    }

    fn filtered(
        &self,
        query: &ListQuery,
        filter: &Filter,
        offset: usize,
        limit: usize,
    ) -> Sql<Page<AccountId>> {
        match query.sort {
            Sort::Name => self.scan::<NameKey>(query, filter, offset, limit),
            _ => self.scan::<Option<i64>>(query, filter, offset, limit),
        }
    }

    /// No index helps a filter, so one scan of the table serves both the count and the page.
    fn scan<Key: FromSql + Ord>(
        &self,
        query: &ListQuery,
        filter: &Filter,
        offset: usize,
        limit: usize,
    ) -> Sql<Page<AccountId>> {
        self.db.pragma_update(None, "cache_size", CACHE_FOR_SCANS)?;
        let (key, descending) = filter::order(query);
        let sql = format!(
            "SELECT {key}, id FROM accounts NOT INDEXED WHERE lists & {} {} ORDER BY id",
            bit(query.list),
            filter.conditions
        );
        let mut found: Vec<(Key, AccountId)> =
            all(self.db, &sql, params_from_iter(&filter.patterns), |row| Ok((row.get(0)?, row.get(1)?)))?;
        filter.narrow(&mut found);
        let total = found.len();
        let offset = clamp_offset(offset, limit, total);
        let compare =
            |a: &(Key, AccountId), b: &(Key, AccountId)| if descending { b.cmp(a) } else { a.cmp(b) };
        // Only the page itself is sorted.
        if offset > 0 {
            found.select_nth_unstable_by(offset, compare);
        }
        let mut page = &mut found[offset..];
        if limit < page.len() {
            page = page.select_nth_unstable_by(limit, compare).0;
        }
        page.sort_unstable_by(compare);
        Ok(Page { rows: page.iter().map(|(_, id)| *id).collect(), offset, total })
    }
}

/// The start of a name, which sorts as the name does without a string being made for each match.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NameKey([u64; 3]);

impl FromSql for NameKey {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let name = value.as_bytes()?;
        let mut start = [[0; 8]; 3];
        let length = name.len().min(24);
        start.as_flattened_mut()[..length].copy_from_slice(&name[..length]);
        Ok(Self(start.map(u64::from_be_bytes)))
    }
}

pub(super) fn bit(list: ListName) -> i64 {
    1 << list as i64
}

pub(crate) fn counts(db: &Connection) -> Sql<Counts> {
    let groups: Vec<(i64, u32)> =
        all(db, "SELECT lists, count(*) FROM accounts GROUP BY lists", [], |row| {
            Ok((row.get(0)?, row.get(1)?))
        })?;
    let count = |list| {
        groups.iter().filter(|(lists, _)| lists & bit(list) != 0).map(|(_, count)| u64::from(*count)).sum()
    };
    Ok(Counts {
        followers: count(ListName::Followers),
        following: count(ListName::Following),
        mutuals: count(ListName::Mutuals),
        not_following_back: count(ListName::NotFollowingBack),
        fans: count(ListName::Fans),
        ghosts: count(ListName::Ghosts),
        organizations: count(ListName::Organizations),
        kept: count(ListName::Kept),
        dismissed: count(ListName::Dismissed),
        blocked: count(ListName::Blocked),
    })
}

/// When each of today's followers began to follow, oldest first.
pub(crate) fn follow_dates(db: &Connection) -> Sql<Vec<Millis>> {
    let sql =
        "SELECT followers_since FROM accounts WHERE lists & 1 AND followers_since IS NOT NULL ORDER BY 1";
    all(db, sql, [], |row| row.get(0))
}

pub(crate) fn follower_counts(db: &Connection) -> Sql<Vec<(Millis, u64)>> {
    let read = |row: &rusqlite::Row| Ok((row.get(0)?, row.get::<_, u32>(1)?.into()));
    all(db, "SELECT at, followers FROM follower_counts ORDER BY at", [], read)
}

/// Adds a point to the chart, unless the count is the same as the last one.
pub(crate) fn note_follower_count(db: &Connection, at: Millis, followers: u64) -> Sql<()> {
    let last: Option<i64> =
        value(db, "SELECT followers FROM follower_counts ORDER BY at DESC LIMIT 1", []).optional()?;
    if last != Some(followers as i64) {
        run(db, "REPLACE INTO follower_counts VALUES (?, ?)", (at, followers as i64))?;
    }
    Ok(())
}
