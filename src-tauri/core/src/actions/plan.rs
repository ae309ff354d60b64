//! Drawing up a batch from local data: who is in it, who is skipped, and what to warn of.

use std::collections::HashMap;

use rusqlite::Connection;

use super::reason;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchId};
use crate::model::lists::{ListName, ListQuery, Row};
use crate::store::Sql;
use crate::store::batches::{self, Draft, Pick};
use crate::store::lists::{Lists, ROWS_AT_ONCE};
use crate::system::clock::Millis;
use crate::system::text::counted;

/// GitHub's rules forbid following in volume; above this, the preview says so.
const MANY_FOLLOWS: u64 = 50;

/// The accounts that a query finds and the action applies to, until `limit` of them would be acted
/// on. Those to be skipped are among them, so that the preview can say why.
pub(crate) fn applicable(
    lists: &Lists,
    query: &ListQuery,
    draft: Draft,
    limit: usize,
    viewer: AccountId,
) -> Sql<Vec<Pick>> {
    let follows = draft.action.follows();
    let mut picks = Vec::new();
    let mut left = limit;
    for ids in lists.all_ids(query)?.chunks(ROWS_AT_ONCE) {
        for row in lists.rows(ids)? {
            if left == 0 {
                return Ok(picks);
            }
            if row.you_follow != follows && !(row.ghost && follows) {
                picks.push((row.id, Some(query.list)));
                left -= usize::from(skip(&row, true, draft, viewer).is_none());
            }
        }
    }
    Ok(picks)
}

pub(crate) fn create_draft(
    lists: &Lists,
    draft: Draft,
    picks: &[Pick],
    viewer: AccountId,
    now: Millis,
) -> Sql<BatchId> {
    let batch = batches::create(lists.db, draft, now)?;
    for picks in picks.chunks(ROWS_AT_ONCE) {
        let rows = lists.rows(&Vec::from_iter(picks.iter().map(|(id, _)| *id)))?;
        let rows: HashMap<AccountId, Row> = rows.into_iter().map(|row| (row.id, row)).collect();
        for &(id, list) in picks {
            if let Some(row) = rows.get(&id) {
                batches::add(
                    lists.db,
                    batch,
                    (id, list),
                    row.ghost,
                    skip(row, list.is_some(), draft, viewer),
                )?;
            }
        }
    }
    Ok(batch)
}

/// Stored data can be stale, so an account that was asked for by name is left for GitHub to judge.
fn skip(row: &Row, from_list: bool, draft: Draft, viewer: AccountId) -> Option<&'static str> {
    let follows = draft.action.follows();
    if row.id == viewer {
        Some("this is you")
    } else if follows && row.ghost {
        Some(reason::GONE)
    } else if from_list && draft.replaces.is_none() && row.you_follow == follows {
        Some(reason::already(draft.action))
    } else if follows && draft.bulk && row.dismissed {
        Some(reason::DISMISSED)
    } else {
        (!follows && draft.bulk && row.kept).then_some(reason::KEPT)
    }
}

/// Skips those who have been kept or dismissed since a bulk batch was drawn up.
pub(crate) fn skip_newly_spared(db: &Connection, batch: &Batch) -> Sql<()> {
    match batch.action {
        Action::Follow => batches::skip_listed(db, batch.id, ListName::Dismissed, reason::DISMISSED),
        Action::Unfollow => batches::skip_listed(db, batch.id, ListName::Kept, reason::KEPT),
    }
}

pub(crate) fn warnings(db: &Connection, batch: &Batch) -> Sql<Vec<String>> {
    let mut warnings = Vec::new();
    if batch.action.follows() && batch.waiting > MANY_FOLLOWS {
        warnings.push(
            "GitHub's rules forbid following many accounts in a short time, and it can restrict an account that does."
                .to_owned(),
        );
    }
    let ghosts = batches::waiting_ghosts(db, batch.id)?;
    if ghosts > 0 {
        let ghosts = counted(ghosts.into(), "ghost");
        warnings
            .push(format!("Removing {ghosts} is permanent and cannot be undone: nobody can follow a ghost."));
    }
    Ok(warnings)
}
