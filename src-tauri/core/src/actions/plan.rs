//! Drafting a batch from local data: who is in it, and who is skipped.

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

/// The accounts that a query finds and the action applies to, until `limit` of them would be acted
/// on. Those to be skipped are among them, so that the preview can say why.
pub(crate) fn applicable(
    lists: &Lists,
    query: &ListQuery,
    draft: Draft,
    limit: usize,
    viewer: AccountId,
) -> Sql<Vec<Pick>> {
    let mut picks = Vec::new();
    let mut left = limit;
    for ids in lists.all_ids(query)?.chunks(ROWS_AT_ONCE) {
        for row in lists.rows(ids)? {
            if left == 0 {
                return Ok(picks);
            }
            if !is_as_wanted(&row, draft.action) && !is_out_of_reach(&row, draft.action) {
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
                    row.ghost && draft.action == Action::Unfollow,
                    skip(row, list.is_some(), draft, viewer),
                )?;
            }
        }
    }
    Ok(batch)
}

fn is_as_wanted(row: &Row, action: Action) -> bool {
    match action {
        Action::Follow => row.you_follow,
        Action::Unfollow => !row.you_follow,
        Action::RemoveFollower => !row.follows_you,
        Action::Block => row.blocked,
        Action::Unblock => !row.blocked,
    }
}

/// Nobody can follow or block a ghost.
fn is_out_of_reach(row: &Row, action: Action) -> bool {
    row.ghost && (action.follows() || action.blocks())
}

/// Stored data can be stale, so an account that was asked for by name is left for GitHub to judge.
fn skip(row: &Row, from_list: bool, draft: Draft, viewer: AccountId) -> Option<&'static str> {
    let is_spared = match draft.action.spares() {
        Some(ListName::Dismissed) => row.dismissed,
        Some(_) => row.kept,
        None => false,
    };
    if row.id == viewer {
        Some("this is you")
    } else if row.organization && draft.action.blocks() {
        Some(reason::ORGANIZATION)
    } else if from_list && is_out_of_reach(row, draft.action) {
        Some(reason::GONE)
    } else if from_list && draft.replaces.is_none() && is_as_wanted(row, draft.action) {
        Some(reason::already(draft.action))
    } else {
        (draft.bulk && is_spared).then_some(reason::spared(draft.action))
    }
}

/// Skips those who have been kept or dismissed since a bulk batch was drafted.
pub(crate) fn skip_newly_spared(db: &Connection, batch: &Batch) -> Sql<()> {
    match batch.action.spares() {
        Some(list) => batches::skip_listed(db, batch.id, list, reason::spared(batch.action)),
        None => Ok(()),
    }
}
