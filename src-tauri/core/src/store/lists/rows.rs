//! Reading whole rows.

use std::collections::HashMap;

use rusqlite::named_params;

use super::{Lists, is_in};
use crate::model::account::{AccountId, Side};
use crate::model::lists::{ListDate, ListName, Row};
use crate::model::profile::LastPush;
use crate::model::signals::{UnfollowPattern, signals};
use crate::model::stars::StarsState;
use crate::store::columns::columns;
use crate::store::ghosts::IS_POSSIBLE_GHOST;
use crate::store::{Sql, all, meta, notes, stars, to_json};
use crate::system::clock::Millis;

/// The `pushed_at` of an account that has never pushed.
const NEVER_PUSHED: Millis = 0;

columns! {
    struct RowColumns {
        id, login, name, bio, follower_count, following_count, organization, ghost, kept, dismissed,
        blocked, fan, you_follow, followers_since, following_since, followers_dated, following_dated,
        followers_began, following_began, is_pending, queued, pushed_at, unfollows, left_within, left_at,
        note, starred, possible_ghost,
    }
}

fn select_rows() -> String {
    format!(
        "SELECT id, login, name, bio, follower_count, following_count, organization, ghost, kept, dismissed,
            blocked, {} AS fan, you_follow, followers_since, following_since, followers_dated, following_dated,
            followers_began, following_began, pending IS NOT NULL AS is_pending,
            EXISTS (SELECT * FROM batches b CROSS JOIN batch_items i ON i.batch_id = b.id AND i.account_id = accounts.id
                    WHERE b.state IN ('running', 'paused') AND i.state = 'waiting') AS queued,
            pushed_at, coalesce(unfollows, 0) AS unfollows, left_within, left_at,
            note, coalesce(stars.repositories, :if_no_star) AS starred, {IS_POSSIBLE_GHOST} AS possible_ghost
        FROM accounts LEFT JOIN patterns ON patterns.account_id = id LEFT JOIN pushes ON pushes.account_id = id
            LEFT JOIN notes ON notes.account_id = id LEFT JOIN stars ON stars.account_id = id
        WHERE id IN (SELECT value FROM json_each(:ids))",
        is_in(ListName::Fans)
    )
}

impl Lists<'_> {
    pub fn row(&self, id: AccountId) -> Sql<Option<Row>> {
        Ok(self.rows(&[id])?.pop())
    }

    /// What is known of an account that has no row in `accounts`.
    pub fn row_of_unstored(&self, id: AccountId, login: &str) -> Sql<Row> {
        let if_no_star = meta::get::<StarsState>(self.db)?.starred_without_a_star();
        let sql = "SELECT unfollows, left_within, left_at FROM patterns WHERE account_id = ?";
        let read = |row: &rusqlite::Row| {
            Ok(UnfollowPattern {
                unfollows: row.get("unfollows")?,
                left_within: row.get("left_within")?,
                left_at: row.get("left_at")?,
            })
        };
        let pattern = all(self.db, sql, [id], read)?.pop().unwrap_or_default();
        let mut account = Row {
            id,
            unfollowed_you_at: pattern.left_at,
            login: login.to_owned(),
            note: notes::get(self.db, id)?,
            starred: stars::count(self.db, id)?.or(if_no_star),
            ..Row::default()
        };
        account.signals = signals(&account, pattern, self.cutoffs.inactive_before);
        Ok(account)
    }

    /// Those of `ids` that are stored, in the same order.
    pub fn rows(&self, ids: &[AccountId]) -> Sql<Vec<Row>> {
        self.rows_in(None, ids)
    }

    /// Those of `ids` that are stored, each once.
    pub fn rows_by_id(&self, ids: impl Iterator<Item = AccountId>) -> Sql<HashMap<AccountId, Row>> {
        Ok(self.rows(&Vec::from_iter(ids))?.into_iter().map(|row| (row.id, row)).collect())
    }

    /// The account's row from what [`Self::rows_by_id`] has read, or else what is known without one.
    pub fn row_among(&self, stored: &HashMap<AccountId, Row>, id: AccountId, login: &str) -> Sql<Row> {
        stored.get(&id).cloned().map_or_else(|| self.row_of_unstored(id, login), Ok)
    }

    /// With a list, each row has its date in that list. The rows are read in the table's order,
    /// since jumping about in it costs a page from the disk for each row.
    pub fn rows_in(&self, list: Option<ListName>, ids: &[AccountId]) -> Sql<Vec<Row>> {
        let mut statement = self.db.prepare_cached(&select_rows())?;
        let columns = RowColumns::of(&statement)?;
        let if_no_star = meta::get::<StarsState>(self.db)?.starred_without_a_star();
        let values = named_params! {":ids": to_json(&ids)?, ":if_no_star": if_no_star};
        let found = statement.query_map(values, |row| self.read_row(row, &columns, list))?;
        let mut rows = found.collect::<Sql<Vec<Row>>>()?;
        let positions: HashMap<AccountId, usize> = ids.iter().copied().zip(0..).collect();
        rows.sort_by_cached_key(|row| positions.get(&row.id).copied());
        Ok(rows)
    }

    fn read_row(&self, row: &rusqlite::Row, column: &RowColumns, list: Option<ListName>) -> Sql<Row> {
        let follows_you_since: Option<Millis> = row.get(column.followers_since)?;
        let you_follow_since: Option<Millis> = row.get(column.following_since)?;
        let you_follow_began: Option<Millis> = row.get(column.following_began)?;
        let list_date = match list.map(|list| list.dated_by().side(you_follow_since.is_some())) {
            Some(Side::Followers) => {
                row.get::<_, Option<Millis>>(column.followers_began)?.map(|at| ListDate::FollowedYou { at })
            }
            Some(Side::Following) => you_follow_began.map(|at| ListDate::YouFollowed { at }),
            None => None,
        };
        let last_push = match row.get(column.pushed_at)? {
            None => LastPush::Unknown,
            Some(NEVER_PUSHED) => LastPush::Never,
            Some(at) => LastPush::At { at },
        };
        let pattern = UnfollowPattern {
            unfollows: row.get(column.unfollows)?,
            left_within: row.get(column.left_within)?,
            left_at: row.get(column.left_at)?,
        };
        let mut account = Row {
            id: row.get(column.id)?,
            login: row.get(column.login)?,
            name: row.get(column.name)?,
            bio: row.get(column.bio)?,
            followers: row.get(column.follower_count)?,
            following: row.get(column.following_count)?,
            organization: row.get(column.organization)?,
            ghost: row.get(column.ghost)?,
            possible_ghost: row.get(column.possible_ghost)?,
            kept: row.get(column.kept)?,
            dismissed: row.get(column.dismissed)?,
            blocked: row.get(column.blocked)?,
            fan: row.get(column.fan)?,
            follows_you: follows_you_since.is_some(),
            you_follow: row.get(column.you_follow)?,
            follows_you_since,
            you_follow_since,
            follows_you_dated: row.get(column.followers_dated)?,
            you_follow_dated: row.get(column.following_dated)?,
            list_date,
            recent: you_follow_began.is_some_and(|began| began > self.cutoffs.recent_after),
            pending: row.get(column.is_pending)?,
            queued: row.get(column.queued)?,
            last_push,
            signals: Vec::new(),
            note: row.get(column.note)?,
            starred: row.get(column.starred)?,
            unfollowed_you_at: pattern.left_at.filter(|_| follows_you_since.is_none()),
        };
        account.signals = signals(&account, pattern, self.cutoffs.inactive_before);
        Ok(account)
    }
}
