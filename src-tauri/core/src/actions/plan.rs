//! Drawing up a batch from local data: who is in it, who is skipped, and what to warn of.

use rusqlite::Connection;

use super::reason;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchId};
use crate::model::lists::{ListName, ListQuery, Row};
use crate::store::Sql;
use crate::store::batches::{self, Draft, Pick};
use crate::store::lists::Lists;
use crate::system::clock::Millis;
use crate::system::text::counted;

/// GitHub's rules forbid following in volume; above this, the preview says so.
const MANY_FOLLOWS: u64 = 50;

/// The members of a list for whom the action would change something.
pub(crate) fn applicable(lists: &Lists, list: ListName, action: Action) -> Sql<Vec<Pick>> {
    let mut picks = Vec::new();
    for id in lists.all_ids(&ListQuery::whole(list))? {
        if lists
            .row(id)?
            .is_some_and(|row| row.you_follow != action.follows() && !(row.ghost && action.follows()))
        {
            picks.push((id, Some(list)));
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
    for &(id, list) in picks {
        if let Some(row) = lists.row(id)? {
            batches::add(lists.db, batch, (id, list), row.ghost, skip(&row, list.is_some(), draft, viewer))?;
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
    } else {
        (!follows && draft.bulk && row.kept).then_some(reason::KEPT)
    }
}

pub(crate) fn skip_newly_kept(db: &Connection, batch: BatchId) -> Sql<()> {
    batches::skip_kept(db, batch, reason::KEPT)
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
