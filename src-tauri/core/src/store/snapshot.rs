//! The network as whole rows, out to a Gist snapshot and back in.

use rusqlite::{Connection, params};

use super::accounts::SEARCH_COLUMNS;
use super::{Sql, all, run};
use crate::model::account::{Account, AccountId, Details, Sides};
use crate::system::clock::Millis;

const FIELDS: &str = "id, node_id, login, organization, name, bio, follower_count, following_count,
    followers_since, followers_dated, followers_hidden, following_since, following_dated, following_hidden,
    ghost, never_seen_alive";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Member {
    pub account: Account,
    pub follows: Sides<Follow>,
    pub ghost: bool,
    pub never_seen_alive: bool,
    pub check_due: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Follow {
    pub since: Option<Millis>,
    pub dated: bool,
    pub hidden: bool,
}

/// The next `count` members by id.
pub(crate) fn members_after(db: &Connection, after: AccountId, count: usize) -> Sql<Vec<Member>> {
    let sql = format!(
        "SELECT {FIELDS}, checked != suspicion FROM accounts WHERE id > ? AND connected ORDER BY id LIMIT ?"
    );
    all(db, &sql, (after, count as i64), |row| {
        let follow =
            |at| Sql::Ok(Follow { since: row.get(at)?, dated: row.get(at + 1)?, hidden: row.get(at + 2)? });
        let details =
            Details { name: row.get(4)?, bio: row.get(5)?, followers: row.get(6)?, following: row.get(7)? };
        Ok(Member {
            account: Account { details: Some(details), ..super::accounts::account(row)? },
            follows: Sides { followers: follow(8)?, following: follow(11)? },
            ghost: row.get(14)?,
            never_seen_alive: row.get(15)?,
            check_due: row.get(16)?,
        })
    })
}

/// `members` ascend by id.
pub(crate) fn restore(db: &Connection, members: &[Member]) -> Sql<()> {
    let sql = format!(
        "REPLACE INTO accounts ({FIELDS}, checked, kept, dismissed, blocked, search, sort_name)
         SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, -?17,
             kept IS 1, dismissed IS 1, blocked IS 1, {SEARCH_COLUMNS}
         FROM (SELECT ?3 AS login, ?5 AS name, ?6 AS bio)
             LEFT JOIN (SELECT kept, dismissed, blocked FROM accounts WHERE id = ?1)"
    );
    for Member { account, follows, ghost, never_seen_alive, check_due } in members {
        let Details { name, bio, followers, following } = account.details.clone().unwrap_or_default();
        let Account { id, node_id, login, organization, .. } = account;
        let Sides { followers: theirs, following: yours } = follows;
        #[rustfmt::skip]
        let values = params![
            id, node_id, login, organization, name, bio, followers, following,
            theirs.since, theirs.dated, theirs.hidden, yours.since, yours.dated, yours.hidden,
            ghost, never_seen_alive, check_due
        ];
        run(db, &sql, values)?;
    }
    let first = members.first().map(|member| member.account.id);
    let last = members.last().map(|member| member.account.id);
    let sql =
        "UPDATE accounts SET checked = suspicion WHERE id BETWEEN ? AND ? AND checked = 0 AND suspicion";
    run(db, sql, (first, last))?;
    Ok(())
}
