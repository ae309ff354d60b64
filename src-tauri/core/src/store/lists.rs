//! The queries behind every list.

use std::collections::HashSet;

use rusqlite::types::{FromSql, FromSqlResult, Value, ValueRef};
use rusqlite::{Connection, OptionalExtension, params_from_iter};

use super::{Sql, all, run, value};
use crate::model::account::AccountId;
use crate::model::lists::{Counts, ListName, ListQuery, Page, Row, Selection, Sort, clamp_offset};
use crate::model::profile::LastPush;
use crate::model::signals::{REPEATED_UNFOLLOWS, SignalFilter, THOUSANDS, UnfollowPattern, signals};
use crate::system::clock::Millis;
use crate::system::text::fold;

/// More words than this narrow nothing further, and would only make the query slow.
const MOST_WORDS: usize = 12;
const LONGEST_WORD: usize = 300;

/// Reads lists. A last push before `inactive_before` counts as inactive.
pub(crate) struct Lists<'a> {
    pub db: &'a Connection,
    pub inactive_before: Millis,
}

impl Lists<'_> {
    pub fn page(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<Row>> {
        let Page { rows: ids, offset, total } = self.ids(query, offset, limit)?;
        let rows = ids.into_iter().filter_map(|id| self.row(id).transpose()).collect::<Sql<_>>()?;
        Ok(Page { rows, offset, total })
    }

    pub fn all_ids(&self, query: &ListQuery) -> Sql<Vec<AccountId>> {
        Ok(self.ids(query, 0, usize::MAX)?.rows)
    }

    /// In Fans, follow-bait is left out, unless it is what the filter asked for.
    pub fn select_all(&self, query: &ListQuery) -> Sql<Selection> {
        let mut ids = self.all_ids(query)?;
        let total = ids.len();
        if query.list == ListName::Fans
            && !matches!(query.signal, Some(SignalFilter::LeftSoon | SignalFilter::Repeats))
        {
            let sql = "SELECT account_id FROM patterns WHERE left_within IS NOT NULL OR unfollows >= ?";
            let bait: HashSet<AccountId> =
                all(self.db, sql, [REPEATED_UNFOLLOWS], |row| row.get(0))?.into_iter().collect();
            ids.retain(|id| !bait.contains(id));
        }
        Ok(Selection { left_out: total - ids.len(), ids })
    }

    pub fn row(&self, id: AccountId) -> Sql<Option<Row>> {
        let sql = "
            SELECT login, name, bio, follower_count, following_count, organization, ghost, kept, you_follow,
                followers_since, following_since, followers_dated, following_dated, pending IS NOT NULL,
                EXISTS (SELECT * FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id AND i.account_id = ?1
                        WHERE b.state IN ('running', 'paused') AND i.state = 'waiting'),
                pushed_at, coalesce(unfollows, 0), left_within
            FROM accounts LEFT JOIN patterns ON patterns.account_id = id LEFT JOIN pushes ON pushes.account_id = id
            WHERE id = ?1";
        let read = |row: &rusqlite::Row| {
            let (following, follows_you_since) = (row.get(4)?, row.get::<_, Option<Millis>>(9)?);
            let last_push = match row.get(15)? {
                None => LastPush::Unknown,
                Some(0) => LastPush::Never,
                Some(at) => LastPush::At { at },
            };
            let pattern = UnfollowPattern { unfollows: row.get(16)?, left_within: row.get(17)? };
            Ok(Row {
                id,
                login: row.get(0)?,
                name: row.get(1)?,
                bio: row.get(2)?,
                followers: row.get(3)?,
                following,
                organization: row.get(5)?,
                ghost: row.get(6)?,
                kept: row.get(7)?,
                follows_you: follows_you_since.is_some(),
                you_follow: row.get(8)?,
                follows_you_since,
                you_follow_since: row.get(10)?,
                follows_you_dated: row.get(11)?,
                you_follow_dated: row.get(12)?,
                pending: row.get(13)?,
                queued: row.get(14)?,
                last_push,
                signals: signals(pattern, following, last_push, self.inactive_before),
            })
        };
        self.db.prepare_cached(sql)?.query_row([id], read).optional()
    }

    fn ids(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<AccountId>> {
        let (filter, words) = self.filter(query);
        let (key, descending) = order(query);
        let in_list = format!("lists & {}", bit(query.list));
        if filter.is_empty() {
            let total = counts(self.db)?.of(query.list) as usize;
            let offset = clamp_offset(offset, limit, total);
            let way = if descending { "DESC" } else { "ASC" };
            let sql = format!(
                "SELECT id FROM accounts WHERE {in_list} ORDER BY {key} {way}, id {way} LIMIT ? OFFSET ?"
            );
            let rows = all(self.db, &sql, (limit.min(total) as i64, offset as i64), |row| row.get(0))?;
            return Ok(Page { rows, offset, total });
        }
        // No index helps a filter, so one scan of the table serves both the count and the page.
        let sql = format!("SELECT {key}, id FROM accounts NOT INDEXED WHERE {in_list} {filter}");
        match query.sort {
            Sort::Name => self.scan::<NameKey>(&sql, &words, descending, offset, limit),
            _ => self.scan::<Option<i64>>(&sql, &words, descending, offset, limit),
        }
    }

    fn scan<Key: FromSql + Ord>(
        &self,
        sql: &str,
        words: &[Value],
        descending: bool,
        offset: usize,
        limit: usize,
    ) -> Sql<Page<AccountId>> {
        let mut found: Vec<(Key, AccountId)> =
            all(self.db, sql, params_from_iter(words), |row| Ok((row.get(0)?, row.get(1)?)))?;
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

    /// More SQL conditions, and the values they take.
    fn filter(&self, query: &ListQuery) -> (String, Vec<Value>) {
        let search = fold(&query.search);
        let words = search
            .split_whitespace()
            .map(|word| word.trim_start_matches('@'))
            .filter(|word| !word.is_empty());
        let words: Vec<Value> = words.take(MOST_WORDS).map(|word| containing(word).into()).collect();
        let signal = query.signal.map(|signal| match signal {
            SignalFilter::LeftSoon => {
                "AND id IN (SELECT account_id FROM patterns WHERE left_within IS NOT NULL)".into()
            }
            SignalFilter::Repeats => {
                format!("AND id IN (SELECT account_id FROM patterns WHERE unfollows >= {REPEATED_UNFOLLOWS})")
            }
            SignalFilter::FollowsThousands => format!("AND following_count >= {THOUSANDS}"),
            SignalFilter::Inactive => {
                format!(
                    "AND id IN (SELECT account_id FROM pushes WHERE pushed_at < {})",
                    self.inactive_before
                )
            }
            SignalFilter::ActivityUnknown => {
                "AND NOT organization AND id NOT IN (SELECT account_id FROM pushes)".into()
            }
        });
        ("AND search GLOB ? ".repeat(words.len()) + &signal.unwrap_or_default(), words)
    }
}

/// The start of a name, which sorts as the name does without a string being made for each match.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NameKey([u64; 3]);

impl FromSql for NameKey {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let (name, mut start) = (value.as_bytes()?, [[0; 8]; 3]);
        let length = name.len().min(24);
        start.as_flattened_mut()[..length].copy_from_slice(&name[..length]);
        Ok(Self(start.map(u64::from_be_bytes)))
    }
}

/// A pattern for text that contains `word`. GLOB is faster than `instr`, most of all on a miss.
fn containing(word: &str) -> String {
    let literal = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.to_string() };
    format!("*{}*", word.chars().take(LONGEST_WORD).map(literal).collect::<String>())
}

fn bit(list: ListName) -> i64 {
    1 << list as i64
}

fn order(query: &ListQuery) -> (&'static str, bool) {
    let date = match query.list {
        ListName::Followers | ListName::Mutuals | ListName::Fans => "followers_since",
        ListName::Following | ListName::NotFollowingBack | ListName::Organizations => "following_since",
        ListName::Ghosts | ListName::Kept => "coalesce(following_since, followers_since)",
    };
    match query.sort {
        Sort::Newest => (date, true),
        Sort::Oldest => (date, false),
        Sort::Name => ("sort_name", false),
        Sort::Followers => ("follower_count", true),
    }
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
