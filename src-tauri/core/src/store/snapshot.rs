//! The network as whole rows, out to a Gist snapshot and back in.

use rusqlite::{Connection, named_params};

use super::accounts::SEARCH_COLUMNS;
use super::columns::{NamedWrites, columns};
use super::{Sql, damage, run};
use crate::model::account::{Account, AccountId, AccountStatus, Details, Sides};
use crate::system::clock::Millis;

/// The columns that a snapshot carries as they are. A restore leaves every other column alone.
const FIELDS: &str = "id, node_id, login, organization, name, bio, follower_count, following_count,
    followers_since, followers_dated, following_since, following_dated, status, never_seen_alive";

const MEMBERS_AT_ONCE: usize = 5000;

/// Values for `checked`. A check is due while that differs from `suspicion`, which is never negative.
const CHECK_DUE: i64 = -1;
const CHECKED_WITH_NO_SUSPICION: i64 = 0;

columns! {
    struct MemberColumns {
        id, node_id, login, organization, name, bio, follower_count, following_count, followers_since,
        followers_dated, following_since, following_dated, status,
        never_seen_alive, check_due,
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Member {
    pub account: Account,
    pub follows: Sides<Follow>,
    pub status: AccountStatus,
    pub never_seen_alive: bool,
    pub check_due: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Follow {
    pub since: Option<Millis>,
    pub dated: bool,
}

impl Member {
    pub fn without_details(mut self) -> Self {
        self.account.details = None;
        self
    }
}

impl Follow {
    /// GitHub's date for it, if there is one.
    pub fn date(self) -> Option<Millis> {
        self.since.filter(|_| self.dated)
    }
}

/// In ascending order of id, and without holding them all in memory.
pub(crate) fn for_each_member(db: &Connection, mut take: impl FnMut(Member) -> Sql<()>) -> Sql<()> {
    let mut after = AccountId::MIN;
    loop {
        let members = members_after(db, after, MEMBERS_AT_ONCE)?;
        let Some(last) = members.last() else { return Ok(()) };
        after = last.account.id;
        members.into_iter().try_for_each(&mut take)?;
    }
}

/// The next `count` members by id.
pub(crate) fn members_after(db: &Connection, after: AccountId, count: usize) -> Sql<Vec<Member>> {
    let mut statement = db.prepare_cached(&format!(
        "SELECT {FIELDS}, checked != suspicion AS check_due FROM accounts
         WHERE id > ? AND connected ORDER BY id LIMIT ?"
    ))?;
    let columns = MemberColumns::of(&statement)?;
    let members: Vec<Member> =
        statement.query_map((after, count as i64), |row| read_member(row, &columns))?.collect::<Sql<_>>()?;
    // A damaged table can give its rows out of order, and reading on from the last would then never end.
    let ids = std::iter::once(after).chain(members.iter().map(|member| member.account.id));
    if ids.is_sorted_by(|a, b| a < b) { Ok(members) } else { Err(damage::malformed()) }
}

fn read_member(row: &rusqlite::Row, column: &MemberColumns) -> Sql<Member> {
    let details = Details {
        name: row.get(column.name)?,
        bio: row.get(column.bio)?,
        followers: row.get(column.follower_count)?,
        following: row.get(column.following_count)?,
    };
    Ok(Member {
        account: Account {
            id: row.get(column.id)?,
            node_id: row.get(column.node_id)?,
            login: row.get(column.login)?,
            organization: row.get(column.organization)?,
            details: Some(details),
        },
        follows: Sides {
            followers: Follow {
                since: row.get(column.followers_since)?,
                dated: row.get(column.followers_dated)?,
            },
            following: Follow {
                since: row.get(column.following_since)?,
                dated: row.get(column.following_dated)?,
            },
        },
        status: row.get(column.status)?,
        never_seen_alive: row.get(column.never_seen_alive)?,
        check_due: row.get(column.check_due)?,
    })
}

/// `members` ascend by id. An account that is stored already keeps all that a snapshot does not
/// carry, such as being kept.
pub(crate) fn restore(db: &Connection, members: &[Member]) -> Sql<()> {
    let mut statement = NamedWrites::new(db.prepare_cached(&upsert_member())?);
    for Member { account, follows, status, never_seen_alive, check_due } in members {
        let Details { name, bio, followers, following } = account.details.clone().unwrap_or_default();
        statement.execute(named_params! {
            ":id": account.id,
            ":node_id": account.node_id,
            ":login": account.login,
            ":organization": account.organization,
            ":name": name,
            ":bio": bio,
            ":follower_count": followers,
            ":following_count": following,
            ":followers_since": follows.followers.since,
            ":followers_dated": follows.followers.dated,
            ":following_since": follows.following.since,
            ":following_dated": follows.following.dated,
            ":status": status,
            ":never_seen_alive": never_seen_alive,
            ":checked": if *check_due { CHECK_DUE } else { CHECKED_WITH_NO_SUSPICION },
        })?;
    }
    // `suspicion` is generated, so it can be read only now that the rows exist.
    let first = members.first().map(|member| member.account.id);
    let last = members.last().map(|member| member.account.id);
    let sql =
        "UPDATE accounts SET checked = suspicion WHERE id BETWEEN ? AND ? AND checked = ? AND suspicion";
    run(db, sql, (first, last, CHECKED_WITH_NO_SUSPICION))?;
    Ok(())
}

/// Takes one parameter for each of [`FIELDS`] and for `checked`, named after its column.
fn upsert_member() -> String {
    let given = Vec::from_iter(FIELDS.split(',').map(str::trim).chain(["checked"]));
    let values = Vec::from_iter(given.iter().map(|column| format!(":{column}")));
    let replaced = given.iter().filter(|column| **column != "id").chain(&["search", "sort_name"]);
    let updates = Vec::from_iter(replaced.map(|column| format!("{column} = excluded.{column}")));
    // Without a WHERE, SQLite would take the ON for the start of a join.
    format!(
        "INSERT INTO accounts ({}, search, sort_name)
         SELECT {}, {SEARCH_COLUMNS} FROM (SELECT :login AS login, :name AS name, :bio AS bio) WHERE true
         ON CONFLICT (id) DO UPDATE SET {}",
        given.join(", "),
        values.join(", "),
        updates.join(", ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{Store, value};

    fn member(login: &str, check_due: bool) -> Member {
        let details = Details {
            name: Some("Name".into()),
            bio: Some("Bio".into()),
            followers: Some(3),
            following: Some(4),
        };
        Member {
            account: Account {
                id: 7,
                node_id: "U_7".into(),
                login: login.into(),
                organization: false,
                details: Some(details),
            },
            follows: Sides {
                followers: Follow { since: Some(1000), dated: true },
                following: Follow { since: Some(2000), dated: false },
            },
            status: AccountStatus::Suspect,
            never_seen_alive: true,
            check_due,
        }
    }

    #[test]
    fn a_restore_replaces_what_a_snapshot_carries_and_keeps_every_other_column() {
        let folder = tempfile::tempdir().unwrap();
        let restore_twice = |db: &Connection| {
            restore(db, &[member("before", true)])?;
            assert_eq!(members_after(db, 0, 10)?, [member("before", true)]);
            db.execute_batch(
                "ALTER TABLE accounts ADD COLUMN added_later TEXT;
                 UPDATE accounts SET added_later = 'mine', kept = 1",
            )?;
            restore(db, &[member("after", false)])?;
            assert_eq!(members_after(db, 0, 10)?, [member("after", false)]);
            let sql = "SELECT concat_ws(' ', added_later, kept, search) FROM accounts";
            assert_eq!(value::<String>(db, sql, [])?, "mine 1 after\nname\nbio");
            Ok(())
        };
        Store::open(folder.path(), |_, _| Ok(())).unwrap().write(restore_twice).unwrap();
    }
}
