//! What has been seen on GitHub and not yet committed. A sync gathers its sightings here, and a
//! single lookup passes through here too, so that both change the lists by the same rules.

use std::fmt;

use rusqlite::types::ToSqlOutput;
use rusqlite::{Connection, ToSql, named_params};

use super::accounts::{self, COLUMNS};
use super::{Sql, all, run, to_json, value};
use crate::model::account::{Account, AccountId, AccountStatus, RestPage, Side};
use crate::system::clock::Millis;

/// In `followers`, `following` and `hidden_from_rest`, NULL means that nothing was learnt.
pub(super) const TABLES: &str = "
    CREATE TEMP TABLE staged (
        scope INTEGER, id INTEGER, node_id TEXT, login TEXT, organization INTEGER,
        detailed INTEGER DEFAULT 0, name TEXT, bio TEXT, follower_count INTEGER, following_count INTEGER,
        -- `alive`: anyone can see the profile. `reason_unknown`: it left a list, and may be gone.
        gone INTEGER DEFAULT 0, alive INTEGER DEFAULT 0, reason_unknown INTEGER DEFAULT 0,
        check_profile INTEGER DEFAULT 0, hidden_from_rest INTEGER,
        followers INTEGER, followers_since INTEGER, following INTEGER, following_since INTEGER,
        PRIMARY KEY (scope, id)
    ) WITHOUT ROWID;
    -- Has a row once a sync has begun on this connection. One that began on a database which has been
    -- rebuilt since has lost its sightings, and must not commit.
    CREATE TEMP TABLE sync_begun (id INTEGER PRIMARY KEY);
    -- Follows that changed since the sync began, which its older sightings must not overwrite.
    CREATE TEMP TABLE changed_during_sync (side TEXT, id INTEGER, PRIMARY KEY (side, id)) WITHOUT ROWID;";

pub(super) const KEEP_BEST_DESCRIPTION: &str = "
    node_id = excluded.node_id, login = excluded.login, organization = excluded.organization,
    name = iif(excluded.detailed, excluded.name, name), bio = iif(excluded.detailed, excluded.bio, bio),
    follower_count = coalesce(excluded.follower_count, follower_count),
    following_count = coalesce(excluded.following_count, following_count),
    detailed = detailed OR excluded.detailed";

/// The [`AccountStatus`] of the stored account `a`, given what the staged row `s` says about REST.
/// It reads only the status, which the index of each list has.
pub(super) const STATUS: &str = "CASE s.hidden_from_rest
    WHEN 1 THEN iif(a.status IN ('ghost', 'listed-ghost'), 'ghost', 'suspect')
    WHEN 0 THEN iif(a.status IN ('ghost', 'listed-ghost'), 'listed-ghost', 'alive')
    ELSE coalesce(a.status, 'alive') END";

/// Whose sighting a staged row is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The running sync's, kept until it commits.
    Sync,
    /// A single lookup's or write's, staged and committed within one transaction.
    Lookup,
}

/// For use inside SQL, as in `scope = {SYNC}`.
pub(super) const SYNC: Scope = Scope::Sync;
pub(super) const LOOKUP: Scope = Scope::Lookup;

impl fmt::Display for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (*self as i64).fmt(formatter)
    }
}

impl ToSql for Scope {
    fn to_sql(&self) -> Sql<ToSqlOutput<'_>> {
        Ok((*self as i64).into())
    }
}

/// What was learnt about one follow.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Membership {
    Absent,
    /// `hidden` says whether the REST list leaves the account out.
    Present {
        since: Option<Millis>,
        hidden: Option<bool>,
    },
}

impl Membership {
    pub fn without_date(present: bool, hidden: Option<bool>) -> Self {
        if present { Self::Present { since: None, hidden } } else { Self::Absent }
    }
}

pub(crate) fn describe(db: &Connection, scope: Scope, account: &Account) -> Sql<()> {
    let details = account.details.clone().unwrap_or_default();
    let sql = format!(
        "INSERT INTO staged (scope, id, node_id, login, organization, detailed, name, bio, follower_count, following_count)
         VALUES (:scope, :id, :node_id, :login, :organization, :detailed, :name, :bio, :followers, :following)
         ON CONFLICT DO UPDATE SET {KEEP_BEST_DESCRIPTION}"
    );
    let values = named_params! {
        ":scope": scope, ":id": account.id, ":node_id": account.node_id, ":login": account.login,
        ":organization": account.organization, ":detailed": account.details.is_some(), ":name": details.name,
        ":bio": details.bio, ":followers": details.followers, ":following": details.following,
    };
    run(db, &sql, values)?;
    Ok(())
}

pub(crate) fn set_membership(
    db: &Connection,
    scope: Scope,
    id: AccountId,
    side: Side,
    membership: Membership,
) -> Sql<()> {
    let (present, since, hidden) = match membership {
        Membership::Absent => (false, None, None),
        Membership::Present { since, hidden } => (true, since, hidden),
    };
    let side = side.name();
    let sql = format!(
        "INSERT INTO staged (scope, id, {side}, {side}_since, hidden_from_rest) VALUES (:scope, :id, :present, :since, :hidden)
         ON CONFLICT DO UPDATE SET {side} = :present, {side}_since = coalesce(:since, {side}_since),
             hidden_from_rest = coalesce(:hidden, hidden_from_rest), gone = gone AND NOT :present"
    );
    let values =
        named_params! { ":scope": scope, ":id": id, ":present": present, ":since": since, ":hidden": hidden };
    run(db, &sql, values)?;
    Ok(())
}

pub(crate) fn gone(db: &Connection, scope: Scope, id: AccountId) -> Sql<()> {
    let sql = "INSERT INTO staged (scope, id, gone, followers, following) VALUES (?, ?, 1, 0, 0)
               ON CONFLICT DO UPDATE SET gone = 1, followers = 0, following = 0";
    run(db, sql, (scope, id))?;
    Ok(())
}

pub(crate) fn alive(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, &format!("UPDATE staged SET alive = 1 WHERE scope = {SYNC} AND id = ?"), [id])?;
    Ok(())
}

pub(crate) fn check_profile(db: &Connection, id: AccountId) -> Sql<()> {
    let sql = &format!(
        "INSERT INTO staged (scope, id, check_profile) VALUES ({SYNC}, ?, 1) ON CONFLICT DO UPDATE SET check_profile = 1"
    );
    run(db, sql, [id])?;
    Ok(())
}

/// Takes the account out of a list, without saying whether the follow ended or the account is gone.
pub(crate) fn left_for_unknown_reason(db: &Connection, id: AccountId, side: Side) -> Sql<()> {
    set_membership(db, Scope::Sync, id, side, Membership::Absent)?;
    run(db, &format!("UPDATE staged SET reason_unknown = 1 WHERE scope = {SYNC} AND id = ?"), [id])?;
    Ok(())
}

/// Stages the logins that differ from the stored ones.
pub(crate) fn notice_renames(db: &Connection, seen: &[Account]) -> Sql<()> {
    for account in seen {
        let sql = &format!(
            "SELECT coalesce((SELECT login FROM staged WHERE scope = {SYNC} AND id = ?1),
                                   (SELECT login FROM accounts WHERE id = ?1), ?2) != ?2"
        );
        if value(db, sql, (account.id, &account.login))? {
            describe(db, Scope::Sync, account)?;
        }
    }
    Ok(())
}

/// Forgets a sync's sightings, but not its walk.
pub(crate) fn clear(db: &Connection) -> Sql<()> {
    db.execute_batch(
        "DELETE FROM staged; DELETE FROM changed_during_sync; REPLACE INTO sync_begun VALUES (1)",
    )
}

/// Fails unless the sync's sightings were all staged on this connection.
pub(super) fn require_begun(db: &Connection) -> Sql<()> {
    value::<i64>(db, "SELECT id FROM sync_begun", []).map(drop)
}

/// Whether this sync has seen the account in the list.
pub(crate) fn is_present(db: &Connection, id: AccountId, side: Side) -> Sql<bool> {
    let side = side.name();
    value(
        db,
        &format!("SELECT EXISTS (SELECT * FROM staged WHERE scope = {SYNC} AND id = ? AND {side})"),
        [id],
    )
}

pub(crate) fn has_gone_accounts(db: &Connection) -> Sql<bool> {
    value(db, &format!("SELECT EXISTS (SELECT * FROM staged WHERE scope = {SYNC} AND gone)"), [])
}

/// Accounts whose staged login is not the stored one.
pub(crate) fn renamed(db: &Connection) -> Sql<Vec<AccountId>> {
    let sql = &format!(
        "SELECT id FROM staged s JOIN accounts a USING (id) WHERE s.scope = {SYNC} AND s.login != a.login"
    );
    all(db, sql, [], |row| row.get(0))
}

/// People staged as followed, of whom it is not known whether they follow back.
pub(crate) fn followed_with_unknown_answer(db: &Connection) -> Sql<Vec<AccountId>> {
    let sql = &format!(
        "SELECT id FROM staged WHERE scope = {SYNC} AND following AND followers IS NULL AND organization IS NOT 1"
    );
    all(db, sql, [], |row| row.get(0))
}

/// The stored people, or organisations, of a list about whom this sync has learnt nothing.
pub(crate) fn unseen(db: &Connection, side: Side, organizations: bool) -> Sql<Vec<AccountId>> {
    let side = side.name();
    let sql = format!(
        "SELECT a.id FROM accounts a NOT INDEXED LEFT JOIN staged s ON s.scope = {SYNC} AND s.id = a.id
         WHERE a.{side}_since IS NOT NULL AND s.{side} IS NULL AND a.organization = ?"
    );
    all(db, &sql, [organizations], |row| row.get(0))
}

/// The SQL for the `id` and `status` of everyone in the list as it would be if this sync ended now.
fn select_expected(side: Side) -> String {
    let side = side.name();
    format!(
        "SELECT a.id, {STATUS} AS status FROM accounts a INDEXED BY accounts_in_{side}
             LEFT JOIN staged s ON s.scope = {SYNC} AND s.id = a.id
         WHERE a.{side}_since IS NOT NULL AND s.{side} IS NULL
         UNION ALL
         SELECT s.id, {STATUS} FROM staged s LEFT JOIN accounts a USING (id)
         WHERE s.scope = {SYNC} AND s.{side}"
    )
}

/// The list as it would be if this sync ended now, in ascending order, with each one's status.
pub(crate) fn expected_members(db: &Connection, side: Side) -> Sql<Vec<(AccountId, AccountStatus)>> {
    let mut members = all(db, &select_expected(side), [], |row| Ok((row.get("id")?, row.get("status")?)))?;
    members.sort_unstable();
    Ok(members)
}

/// The number and the ids of the last page that REST should show of that list. Its cost does not grow with
/// the list.
pub(crate) fn expected_last_page(db: &Connection, side: Side) -> Sql<(u32, Vec<AccountId>)> {
    let name = side.name();
    let is_shown = "IN ('alive', 'listed-ghost')";
    let sql = format!(
        "SELECT (SELECT coalesce(sum(accounts), 0) FROM account_counts WHERE in_{name} AND NOT hidden_from_rest)
             + coalesce(sum((coalesce(s.{name}, a.{name}_since IS NOT NULL) AND {STATUS} {is_shown})
                 - (a.{name}_since IS NOT NULL AND NOT a.hidden_from_rest)), 0)
         FROM staged s LEFT JOIN accounts a USING (id) WHERE s.scope = {SYNC}"
    );
    let (length, size) = (value::<u32>(db, &sql, [])?, RestPage::SIZE as u32);
    let number = length.div_ceil(size).max(1);
    let sql = format!(
        "SELECT id FROM ({}) WHERE status {is_shown} ORDER BY id DESC LIMIT ?",
        select_expected(side)
    );
    let mut ids = all(db, &sql, [length - (number - 1) * size], |row| row.get("id"))?;
    ids.reverse();
    Ok((number, ids))
}

/// Marks the whole staged list as shown by REST, before the exceptions are staged. Anyone whom the
/// other list has found hidden stays so, since they may turn out to have left this one.
pub(crate) fn unhide_all(db: &Connection, side: Side) -> Sql<()> {
    let side = side.name();
    db.execute(&format!("UPDATE staged SET hidden_from_rest = coalesce(hidden_from_rest, 0) WHERE scope = {SYNC} AND {side}"), [])?;
    Ok(())
}

/// Staged or stored accounts, by id.
pub(crate) fn known(db: &Connection, ids: &[AccountId]) -> Sql<Vec<Account>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM (
             SELECT j.value AS id, coalesce(s.node_id, a.node_id) AS node_id, coalesce(s.login, a.login) AS login,
                    coalesce(s.organization, a.organization) AS organization
             FROM json_each(?) j LEFT JOIN staged s ON s.scope = {SYNC} AND s.id = j.value LEFT JOIN accounts a ON a.id = j.value
         ) WHERE node_id IS NOT NULL"
    );
    all(db, &sql, [to_json(&ids)?], accounts::account)
}

/// By how many people the staged sightings would grow a list. Organisations are not counted,
/// since GraphQL's lists leave them out.
pub(crate) fn growth(db: &Connection, scope: Scope, side: Side) -> Sql<i64> {
    let side = side.name();
    let sql = format!(
        "SELECT coalesce(sum(s.{side} - (a.{side}_since IS NOT NULL)), 0) FROM staged s LEFT JOIN accounts a USING (id)
         WHERE s.scope = ?1 AND NOT coalesce(s.organization, a.organization, 0)
           AND (?1 != {SYNC} OR s.id NOT IN (SELECT id FROM changed_during_sync WHERE side = '{side}'))"
    );
    value(db, &sql, [scope])
}

/// How many people a list would have if this sync ended now.
pub(crate) fn expected_people(db: &Connection, side: Side) -> Sql<i64> {
    Ok(accounts::count_people(db, side)? + growth(db, Scope::Sync, side)?)
}
