//! Drafting a batch from local data: who is in it, and whom that data rules out.

use rusqlite::{Connection, OptionalExtension};

use super::decide::{self, Decision, Risks, decide};
use crate::model::account::AccountId;
use crate::model::batch::{Action, BatchId};
use crate::store::amendments::{self, Amendments};
use crate::store::batches::{self, Draft, Pick, QueuedItem};
use crate::store::{Sql, accounts};
use crate::system::clock::Millis;

/// Takes from `candidates` the next `count` accounts that the action applies to. Those to be spared are
/// among them, so that the preview can say why.
pub(crate) fn next_applicable(
    db: &Connection,
    candidates: &mut impl Iterator<Item = AccountId>,
    action: Action,
    count: usize,
) -> Sql<Vec<AccountId>> {
    let applies =
        |standing| !decide::is_as_wanted(action, standing) && !decide::is_out_of_reach(action, standing);
    let if_applicable = |id| accounts::standing(db, id).map(|it| applies(it).then_some(id)).transpose();
    candidates.filter_map(if_applicable).take(count).collect()
}

/// Returns the new items. A pick that is no stored account, or is in the batch already, is left out.
pub(crate) fn add(db: &Connection, batch: BatchId, action: Action, picks: &[Pick]) -> Sql<Vec<QueuedItem>> {
    let mut items = Vec::new();
    for &(id, list) in picks {
        if let Some(standing) = accounts::standing(db, id).optional()? {
            items.extend(batches::add(db, batch, (id, list), standing.ghost && action == Action::Unfollow)?);
        }
    }
    Ok(items)
}

/// Drafts a batch of one account, which gets no preview.
pub(crate) fn draft_click(
    db: &Connection,
    draft: Draft,
    pick: Pick,
    viewer: AccountId,
    now: Millis,
) -> Sql<BatchId> {
    let batch = batches::create(db, draft, now)?;
    let mut amendments = Amendments::default();
    for item in add(db, batch, draft.action, &[pick])? {
        amendments.skips.insert(item.account.id, reason_to_skip(db, draft, &item, viewer, Risks::default())?);
    }
    amendments::apply(db, batch, &amendments)?;
    Ok(batch)
}

/// Stored follows can be stale, so only an account that was picked from a list is judged by them.
/// One whose write is unsettled keeps its turn, which finds out what became of that.
pub(super) fn reason_to_skip(
    db: &Connection,
    draft: Draft,
    item: &QueuedItem,
    viewer: AccountId,
    risks: Risks,
) -> Sql<Option<&'static str>> {
    if item.account.id == viewer {
        return Ok(Some("this is you"));
    }
    let decision = decide(draft, item, accounts::standing(db, item.account.id)?, risks);
    let may_be_stale = item.list.is_none() && matches!(decision, Decision::AlreadySo | Decision::OutOfReach);
    Ok(decision.reason(draft.action).filter(|_| !may_be_stale && !item.write.progress.is_unsettled()))
}
