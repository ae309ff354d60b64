//! The sync for when only REST answers, or there is no token: both lists, read whole. They have no
//! dates, details or ghosts, so whatever is stored of those stays as it is.

use super::confirm::Mismatch;
use super::rest::Reader;
use super::{SyncOutcome, SyncRun};
use crate::model::account::{AccountId, RestPage, Side, Sides};
use crate::model::look;
use crate::model::report::{SyncPhase, Tally};
use crate::model::roads::Need;
use crate::model::sync_state::SyncState;
use crate::store::{accounts, rest_pages, staging, stories};
use crate::system::clock::DAY;
use crate::system::error::{Error, Result};

/// Without a token, only a list this short is read a second time.
const CHEAP_TO_READ: usize = 10 * RestPage::SIZE;

pub(super) async fn sync(run: &mut SyncRun<'_>, state: &SyncState) -> Result<SyncOutcome> {
    run.progress.phase(SyncPhase::Reading);
    let viewer = run.github.rest_viewer().await?;
    run.viewer = Some((viewer.identity.login.clone(), viewer.identity.name.clone()));
    let tally = |total: i64| Tally { done: 0, total: total.max(0) as u64 };
    run.progress.update(|progress| {
        progress.lists =
            Sides { followers: tally(viewer.totals.followers), following: tally(viewer.totals.following) };
    });
    if !run.github.credentials().has_token() {
        viewer.require_public_lists()?;
        let budget = run.github.token_info().budgets.rest;
        let wait =
            look::wait_for_budget(look::pages_to_read(viewer.totals), budget, run.github.clock().now());
        run.progress.update(|progress| progress.budget_wait = (wait > 0).then_some(wait));
    }
    let mut outcome = SyncOutcome { undated: true, newest: state.newest.clone(), ..SyncOutcome::default() };
    for side in Side::BOTH {
        outcome.may_have_gaps |= !sync_list(run, state, side, viewer.totals[side]).await?;
        outcome.surplus[side] = Some(0);
        // Once dates can be had, a follow from before now is known not to be new.
        outcome.newest[side].at = run.github.server_time();
    }
    Ok(outcome)
}

/// Returns false if a first read may have missed someone.
async fn sync_list(run: &mut SyncRun<'_>, state: &SyncState, side: Side, total: i64) -> Result<bool> {
    let members = run.store.write(|db| staging::expected_members(db, side))?;
    let predicted: Vec<AccountId> = members.iter().filter(|(_, hidden)| !hidden).map(|(id, _)| *id).collect();
    let gaps =
        if state.may_have_gaps { run.store.read(|db| rest_pages::gaps(db, side))? } else { Vec::new() };

    let mut reader = Reader::new(run, side, &predicted);
    let is_whole = read(&mut reader, run, state, side, total).await?;
    if reader.seen.is_empty() && !predicted.is_empty() && run.github.is_closed(Need::OwnRestLists) {
        run.github.rest_viewer().await?.require_public_lists()?;
    }
    let mut suspects = reader.conclude(predicted.clone()).await?;
    if !suspects.complete {
        return Err(suspects.withheld.unwrap_or_else(|| cut_short(side)));
    }

    run.accept(side, &suspects.unexpected)?;
    run.store.write(|db| {
        let is_in_gap = |id: &AccountId| gaps.iter().any(|(before, after)| before < id && id < after);
        let mut overlooked = suspects.unexpected.iter().map(|account| account.id).filter(is_in_gap);
        overlooked.try_for_each(|id| staging::overlooked(db, id))
    })?;
    // REST cannot tell a ghost that is still listed from one that is not.
    let ghosts = run.store.read(accounts::ghost_ids)?;
    suspects.missing.retain(|id| !ghosts.contains(id));
    run.confirm_ids(side, &suspects.missing, Mismatch::NotListed).await?;
    let mut maybe_back = Vec::new();
    for account in suspects.unexpected {
        if ghosts.contains(&account.id) || run.store.read(|db| stories::is_gone(db, account.id))? {
            maybe_back.push(account);
        }
    }
    run.refresh(&maybe_back, Sides::NEITHER).await?;
    Ok(is_whole)
}

/// Returns false if this is a first read, and the list moved too often for it to be sure of everyone.
async fn read(
    reader: &mut Reader<'_>,
    run: &SyncRun<'_>,
    state: &SyncState,
    side: Side,
    total: i64,
) -> Result<bool> {
    let has_token = run.github.credentials().has_token();
    let is_first = state.last_sync.is_none();
    reader.stores_pages = true;
    // At 60 requests an hour, a first sync that was stopped must not start again from page 1.
    reader.reuses_pages_since = (is_first && !has_token).then(|| run.github.clock().now() - DAY);
    read_to_the_end(reader, run, side).await?;
    let seen = reader.seen.len();
    if !is_first || seen <= RestPage::SIZE || seen as i64 == total {
        return Ok(true);
    }
    if !has_token && seen > CHEAP_TO_READ {
        return Ok(false);
    }
    reader.reuses_pages_since = None;
    read_to_the_end(reader, run, side).await?;
    Ok(true)
}

async fn read_to_the_end(reader: &mut Reader<'_>, run: &SyncRun<'_>, side: Side) -> Result<()> {
    let announce = |seen: usize| {
        run.progress.update(|progress| {
            let tally = &mut progress.lists[side];
            tally.done = seen as u64;
            tally.total = tally.total.max(tally.done);
        })
    };
    if reader.fetch_all(announce).await? {
        return Ok(());
    }
    Err(reader.suspects.withheld.take().unwrap_or_else(|| cut_short(side)))
}

fn cut_short(side: Side) -> Error {
    Error::odd_reply(format!("GitHub's {} list came back incomplete.", side.name()))
}
