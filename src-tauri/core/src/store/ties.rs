//! Who matters to the user, and whose comings and goings are folded away.

use std::collections::HashMap;

use rusqlite::Connection;

use super::Sql;
use super::lists::{bit, is_in, one_column};
use crate::model::account::AccountId;
use crate::model::lists::ListName;
use crate::model::period::Tie;
use crate::model::signals::THOUSANDS;

/// Its hash is quicker than the standard one, which matters at a lookup for each of 100,000 changes.
pub(super) type ByAccount<T> = HashMap<AccountId, T, foldhash::fast::RandomState>;

/// The SQL for the `id` of everyone with this tie.
fn select(tie: Tie) -> String {
    match tie {
        Tie::Followed => "SELECT id FROM accounts WHERE following_since IS NOT NULL".to_owned(),
        // The bound lets SQLite use the index on `lists`.
        Tie::Kept => format!(
            "SELECT id FROM accounts WHERE lists >= {} AND {}",
            bit(ListName::Kept).unwrap_or(0),
            is_in(ListName::Kept)
        ),
        Tie::Starred => "SELECT account_id AS id FROM stars".to_owned(),
        Tie::Noted => "SELECT account_id AS id FROM notes".to_owned(),
    }
}

/// Accounts that follow thousands. Those of them with no tie are folded.
fn mass_followers() -> String {
    format!("accounts INDEXED BY accounts_following_thousands WHERE following_count >= {THOUSANDS}")
}

/// The SQL condition that the account with this id is folded.
pub(super) fn is_folded(id: &str) -> String {
    let untied = String::from_iter(Tie::ALL.iter().map(|tie| format!(" AND id NOT IN ({})", select(*tie))));
    format!("EXISTS (SELECT * FROM {} AND id = {id}{untied})", mass_followers())
}

/// How an account stands out from the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Tied(Tie),
    Folded,
}

/// The same rule as [`is_folded`], for everyone at once, which is quicker for a long period.
pub(super) fn standings(db: &Connection) -> Sql<ByAccount<Standing>> {
    let mut standings = ByAccount::default();
    let mass = (Standing::Folded, format!("SELECT id FROM {}", mass_followers()));
    // Each replaces those before it.
    for (standing, sql) in
        [mass].into_iter().chain(Tie::ALL.iter().rev().map(|tie| (Standing::Tied(*tie), select(*tie))))
    {
        standings.extend(one_column::<AccountId>(db, &sql, "id", [])?.into_iter().map(|id| (id, standing)));
    }
    Ok(standings)
}
