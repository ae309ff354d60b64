//! The queries behind every list.

mod rows;
mod selection;

use rusqlite::types::{FromSql, FromSqlResult, ValueRef};
use rusqlite::{Connection, OptionalExtension, Params, params_from_iter};

use super::columns::columns;
use super::filter::{Direction, Filter, FollowDate, Order, Pass};
use super::notes::NOTED_IDS;
use super::{CACHE_FOR_SCANS, Sql, all, known_moments, run, value};
use crate::model::account::AccountId;
use crate::model::lists::{Counts, Cutoffs, ListName, ListQuery, Page, Row, Sort, clamp_offset};
use crate::model::unjudged::Fact;
use crate::system::clock::Millis;

/// How many rows of a long list to read at a time: about 10 MB, for one pass through the table.
pub(crate) const ROWS_AT_ONCE: usize = 20_000;

pub(crate) struct Lists<'a> {
    pub db: &'a Connection,
    pub cutoffs: Cutoffs,
    /// The name of the account's host, by which a search knows the address of a profile.
    pub host: String,
}

impl Lists<'_> {
    pub fn page(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<Row>> {
        let Page { rows: ids, offset, total } = self.ids(query, offset, limit)?;
        Ok(Page { rows: self.rows_in(Some(query.list), &ids)?, offset, total })
    }

    pub fn all_ids(&self, query: &ListQuery) -> Sql<Vec<AccountId>> {
        Ok(self.ids(query, 0, usize::MAX)?.rows)
    }

    /// How many accounts the query cannot judge for want of `fact`.
    pub fn count_unjudged(&self, query: &ListQuery, fact: Fact) -> Sql<usize> {
        Ok(self.filtered(query, &Filter::of_unjudged(self, query, fact)?, 0, 0)?.total)
    }

    /// How many accounts of a list lack the date, the count or the activity that it is sorted by. GitHub never dates the
    /// follow of an organization, so that is worth counting only in their own list.
    pub fn count_unsorted(&self, list: ListName, sort: Sort) -> Sql<usize> {
        use ListName::*;
        let is_undated = format!("{} IS NULL", FollowDate::Began.column(list));
        let is_person = format!("NOT {}", is_in(Organizations));
        let lacks_key = match (sort, list) {
            (Sort::Name | Sort::Left, _) => return Ok(0),
            (Sort::Pushed, _) => "NOT organization AND id NOT IN (SELECT account_id FROM pushes)".to_owned(),
            (Sort::Followers, _) => "follower_count IS NULL".to_owned(),
            (Sort::Newest | Sort::Oldest, Organizations) => is_undated,
            // Someone here may have no follow to date.
            (Sort::Newest | Sort::Oldest, Kept | Dismissed | Blocked | Noted) => {
                format!("{is_undated} AND {is_person} AND {} IS NOT NULL", FollowDate::Since.column(list))
            }
            (
                Sort::Newest | Sort::Oldest,
                Followers | Following | Mutuals | NotFollowingBack | Fans | Ghosts,
            ) => {
                format!("{is_undated} AND {is_person}")
            }
        };
        let sql = format!("SELECT count(*) FROM accounts WHERE {} AND {lacks_key}", is_in(list));
        Ok(value::<u32>(self.db, &sql, [])? as usize)
    }

    pub fn ids(&self, query: &ListQuery, offset: usize, limit: usize) -> Sql<Page<AccountId>> {
        let filter = Filter::of(self, query)?;
        let Order { first_by: None, key, direction } = Order::of(query) else {
            return self.filtered(query, &filter, offset, limit);
        };
        if !filter.is_empty() {
            return self.filtered(query, &filter, offset, limit);
        }
        let total = counts(self.db)?.of(query.list) as usize;
        let offset = clamp_offset(offset, limit, total);
        let way = match direction {
            Direction::Ascending => "ASC",
            Direction::Descending => "DESC",
        };
        let sql = format!(
            "SELECT id FROM accounts WHERE {} ORDER BY {key} {way}, id {way} LIMIT ? OFFSET ?",
            is_in(query.list)
        );
        let rows = one_column(self.db, &sql, "id", (limit.min(total) as i64, offset as i64))?;
        Ok(Page { rows, offset, total })
    }

    fn filtered(
        &self,
        query: &ListQuery,
        filter: &Filter,
        offset: usize,
        limit: usize,
    ) -> Sql<Page<AccountId>> {
        let Order { first_by, key, direction } = Order::of(query);
        if query.sort == Sort::Name {
            return Ok(page_of(self.scan::<NameKey>(query.list, &key, filter)?, direction, offset, limit));
        }
        let found = self.scan::<Option<i64>>(query.list, &key, filter)?;
        let Some(sql) = first_by else { return Ok(page_of(found, direction, offset, limit)) };
        // Both ascend by id, so one pass joins them, where SQLite would look each account up.
        columns! { struct Columns { account_id, sort_key } }
        let mut statement = self.db.prepare_cached(sql)?;
        let column = Columns::of(&statement)?;
        let keys =
            statement.query_map([], |row| Ok((row.get(column.account_id)?, row.get(column.sort_key)?)))?;
        let mut keys = keys.collect::<Sql<Vec<(AccountId, i64)>>>()?.into_iter().peekable();
        let with_first_key = |(key, id)| {
            while keys.next_if(|(other, _)| *other < id).is_some() {}
            ((keys.next_if(|(other, _)| *other == id).map(|(_, first)| first), key), id)
        };
        Ok(page_of(found.into_iter().map(with_first_key).collect(), direction, offset, limit))
    }

    /// The sort key and the id of each account that passes, in ascending order of id.
    fn find<Key: FromSql>(&self, list: ListName, key: &str, pass: Pass) -> Sql<Vec<(Key, AccountId)>> {
        columns! { struct Columns { sort_key, id } }
        let sql = format!(
            "SELECT {key} AS sort_key, id FROM accounts NOT INDEXED WHERE {} {} ORDER BY id",
            is_in(list),
            pass.conditions
        );
        let mut statement = self.db.prepare_cached(&sql)?;
        let column = Columns::of(&statement)?;
        let read = |row: &rusqlite::Row| Ok((row.get(column.sort_key)?, row.get(column.id)?));
        statement.query_map(params_from_iter(pass.parameters), read)?.collect()
    }

    /// No index helps a filter, so one scan of the table serves both the count and the page.
    fn scan<Key: FromSql>(&self, list: ListName, key: &str, filter: &Filter) -> Sql<Vec<(Key, AccountId)>> {
        self.db.pragma_update(None, "cache_size", CACHE_FOR_SCANS)?;
        let mut found = self.find::<Key>(list, key, filter.by_profile())?;
        if let Some(pass) = filter.with_notes() {
            let mut noted = self.find(list, key, pass)?;
            noted.retain(|(_, id)| found.binary_search_by_key(id, |(_, id)| *id).is_err());
            if !noted.is_empty() {
                found.append(&mut noted);
                found.sort_by_key(|(_, id)| *id);
            }
        }
        filter.narrow(&mut found);
        Ok(found)
    }
}

/// Only the page itself is sorted.
fn page_of<Key: Ord>(
    mut found: Vec<(Key, AccountId)>,
    direction: Direction,
    offset: usize,
    limit: usize,
) -> Page<AccountId> {
    let total = found.len();
    let offset = clamp_offset(offset, limit, total);
    let compare = |a: &(Key, AccountId), b: &(Key, AccountId)| match direction {
        Direction::Ascending => a.cmp(b),
        Direction::Descending => b.cmp(a),
    };
    if offset > 0 {
        found.select_nth_unstable_by(offset, compare);
    }
    let mut page = &mut found[offset..];
    if limit < page.len() {
        page = page.select_nth_unstable_by(limit, compare).0;
    }
    page.sort_unstable_by(compare);
    Page { rows: page.iter().map(|(_, id)| *id).collect(), offset, total }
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

/// Every value of one column, whose name is looked up once.
pub(super) fn one_column<T: FromSql>(
    db: &Connection,
    sql: &str,
    name: &str,
    params: impl Params,
) -> Sql<Vec<T>> {
    let mut statement = db.prepare_cached(sql)?;
    let column = statement.column_index(name)?;
    statement.query_map(params, |row| row.get(column))?.collect()
}

/// The list's bit in the `lists` column. Noted has none, since notes have tables of their own.
pub(super) fn bit(list: ListName) -> Option<i64> {
    (list != ListName::Noted).then_some(1 << list as i64)
}

/// The SQL condition that an account is in a list.
pub(super) fn is_in(list: ListName) -> String {
    match bit(list) {
        Some(bit) => format!("lists & {bit}"),
        None => format!("id IN ({NOTED_IDS})"),
    }
}

pub(crate) fn counts(db: &Connection) -> Sql<Counts> {
    let sql = "SELECT lists, accounts FROM account_counts";
    let groups: Vec<(i64, u32)> = all(db, sql, [], |row| Ok((row.get("lists")?, row.get("accounts")?)))?;
    let noted: u32 =
        value(db, &format!("SELECT count(*) FROM accounts WHERE {}", is_in(ListName::Noted)), [])?;
    Ok(Counts::from_fn(|list| match bit(list) {
        Some(bit) => {
            groups.iter().filter(|(lists, _)| lists & bit != 0).map(|(_, count)| u64::from(*count)).sum()
        }
        None => noted.into(),
    }))
}

/// Earlier releases draw their chart from these, so snapshots go on carrying them.
pub(crate) fn follower_counts(db: &Connection) -> Sql<Vec<(Millis, u64)>> {
    let read = |row: &rusqlite::Row| Ok((row.get("at")?, row.get::<_, u32>("followers")?.into()));
    all(db, "SELECT at, followers FROM follower_counts ORDER BY at", [], read)
}

/// Adds points that were recorded elsewhere.
pub(crate) fn add_follower_counts(db: &Connection, counts: &[(Millis, u64)]) -> Sql<()> {
    let sql = "INSERT OR IGNORE INTO follower_counts (at, followers) VALUES (?, ?)";
    counts.iter().try_for_each(|(at, followers)| {
        run(db, sql, (at, *followers as i64))?;
        known_moments::add(db, *at)
    })
}

/// Adds a point, unless the count is the same as the last one.
pub(crate) fn note_follower_count(db: &Connection, at: Millis, followers: u64) -> Sql<()> {
    let last: Option<i64> =
        value(db, "SELECT followers FROM follower_counts ORDER BY at DESC LIMIT 1", []).optional()?;
    if last != Some(followers as i64) {
        run(db, "REPLACE INTO follower_counts (at, followers) VALUES (?, ?)", (at, followers as i64))?;
    }
    Ok(())
}
