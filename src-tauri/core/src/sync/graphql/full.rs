//! The full sync: a walk through both dated lists, then a check of each against REST.
//!
//! After the walk, the newest follows are read again, and every stored account that the walk did not list is
//! looked up. The comparison with REST then adds the organizations that the user follows, and shows who may
//! be a ghost. If REST refuses a list, the result of the walk stands.

use std::collections::HashSet;

use super::early;
use super::head::{self, Head};
use super::quick::{Pages, Quick};
use super::walk::Walk;
use crate::model::account::{AccountId, Side, Sides};
use crate::model::report::SyncPhase;
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::store::{meta, staging, walked};
use crate::sync::confirm::{AT_ONCE, Mismatch};
use crate::sync::rest::{self, Suspects, whole_lists};
use crate::sync::{SyncOutcome, SyncRun, known_surplus};
use crate::system::error::{Refusal, Result};

/// What checking one list against REST established.
#[derive(Default)]
pub(crate) struct Reconciled {
    /// Entries of the walk that still have no account.
    pub unreadable: u32,
    /// As in [`SyncOutcome::surplus`], if the list stood still throughout the walk.
    pub surplus: Option<i64>,
    rest_was_complete: bool,
}

pub(crate) async fn sync(run: &mut SyncRun<'_>) -> Result<SyncOutcome> {
    let walk = walk_to_the_end(run).await?;
    run.progress.phase(SyncPhase::Comparing);
    let mut head = stage_walk(run, &walk, &Side::BOTH).await?;

    let mut lists = Sides::<Reconciled>::default();
    let mut left_to_rest = Vec::new();
    for side in Side::BOTH {
        if side == Side::Following && walk.following_is_committed {
            let mut quick = Quick::new(run, head);
            quick.check_following(Pages::Fewest).await?;
            head = quick.head;
            lists.following.unreadable = run.store.read(meta::get::<SyncState>)?.unreadable;
        } else if run.has_failed(side) {
            left_to_rest.push(side);
        } else {
            lists[side] = reconcile(run, &walk, &head, side).await?;
        }
    }

    let unreadable = lists.followers.unreadable + lists.following.unreadable;
    let surplus = measure(run, &mut head, lists).await?;
    let mut outcome = SyncOutcome { newest: head.newest, surplus, unreadable, ..SyncOutcome::default() };
    if !left_to_rest.is_empty() {
        Box::pin(whole_lists::sync(run, &left_to_rest, &mut outcome)).await?;
    }
    Ok(outcome)
}

async fn walk_to_the_end(run: &mut SyncRun<'_>) -> Result<Walk> {
    run.progress.phase(SyncPhase::Reading);
    let mut walk = Walk::resume_or_start(run)?;
    let state = run.start_afresh()?;
    let awaits_an_answer = state.last_sync.is_none() && state.early_lists != EarlyLists::WithoutDetails;
    let mut may_answer_early = awaits_an_answer;
    while !walk.is_finished(run) {
        if may_answer_early && walk.lists.following.finished {
            may_answer_early = false;
            Box::pin(early::answer(run, &mut walk)).await?;
        }
        match walk.step(run).await {
            Err(error) if walk.is_resumed && error.is(Refusal::StaleCursor) => {
                walk = Walk::start(run)?;
                may_answer_early = awaits_an_answer;
            }
            stepped => stepped?,
        }
    }
    Ok(walk)
}

/// Stages the walk's pages, and what has changed at the head of the lists since they were read.
pub(crate) async fn stage_walk(run: &mut SyncRun<'_>, walk: &Walk, sides: &[Side]) -> Result<Head> {
    run.store.write(|db| sides.iter().try_for_each(|side| walked::stage(db, *side)))?;
    if walk.is_resumed {
        // An old page can hold a login that has since been seen to change.
        for ids in run.store.write(staging::renamed)?.chunks(AT_ONCE) {
            let accounts = run.store.write(|db| staging::known(db, ids))?;
            run.refresh(&accounts, Sides::NEITHER).await?;
        }
    }
    if walk.is_resumed || walk.pages > 1 {
        // Whoever followed during the walk could hide, from the bisection, someone who left during it.
        return head::read(run, &walk.newest()).await;
    }
    Ok(Head {
        complete: Sides::BOTH,
        newest: walk.newest(),
        totals: run.totals,
        has_arrivals: Sides::NEITHER,
    })
}

/// Confirms the losses, and checks the list against REST.
pub(crate) async fn reconcile(
    run: &mut SyncRun<'_>,
    walk: &Walk,
    head: &Head,
    side: Side,
) -> Result<Reconciled> {
    let list = &walk.lists[side];
    let still_total = total_if_still(walk, head, side);
    let can_bisect =
        side == Side::Followers && head.complete[side] && !list.unordered && list.unreadable == 0;

    let still_listed = confirm_losses(run, side, total_if_still(walk, head, side.other())).await?;
    let predicted = predict_rest(run, side)?;
    let suspects = compare_with_rest(run, side, &predicted, can_bisect).await?;
    let only_in_rest = suspects.unexpected.iter().filter(|account| !account.organization).count();
    let rest_was_complete = suspects.complete;
    let total = still_total.map_or_else(|| expected_total(run, side), Ok)?;
    run.confirm_suspects(side, suspects, Mismatch::OnlyWalked { total }).await?;
    if rest_was_complete {
        confirm_lost_organizations(run, side).await?;
    }

    let unreadable = list.unreadable.saturating_sub((still_listed + only_in_rest) as u32);
    let surplus = still_total.map(|total| total - list.read as i64 + i64::from(unreadable));
    Ok(Reconciled { unreadable, surplus, rest_was_complete })
}

/// The list's total, if the list stood still throughout the walk.
fn total_if_still(walk: &Walk, head: &Head, side: Side) -> Option<i64> {
    let list = &walk.lists[side];
    let has_moved = list.total_moved || head.has_arrivals[side] || head.totals[side] != list.total;
    (!walk.is_resumed && !has_moved).then_some(list.total)
}

/// Looks up the stored people whom the walk did not list. Returns how many are there all the same.
async fn confirm_losses(run: &mut SyncRun<'_>, side: Side, other_total: Option<i64>) -> Result<usize> {
    let people_before = run.store.write(|db| staging::expected_people(db, side))?;
    let not_walked = run.store.write(|db| staging::unseen(db, side, false))?;
    run.confirm_ids(side, &not_walked, Mismatch::NotWalked { other_total }).await?;
    let lost = people_before - run.store.write(|db| staging::expected_people(db, side))?;
    let undecided = run.store.write(|db| staging::unseen(db, side, false))?.len();
    Ok(not_walked.len().saturating_sub(undecided + lost.max(0) as usize))
}

/// Everyone whom this sync has seen in the list. Known ghosts are predicted too: with only absences
/// to find, nothing can cancel out. A loss that could not be confirmed is left for REST to show.
fn predict_rest(run: &SyncRun<'_>, side: Side) -> Result<Vec<AccountId>> {
    run.store.write(|db| {
        let mut unseen: HashSet<AccountId> = staging::unseen(db, side, false)?.into_iter().collect();
        unseen.extend(staging::unseen(db, side, true)?);
        let members = staging::expected_members(db, side)?.into_iter();
        Ok(members.map(|(id, _)| id).filter(|id| !unseen.contains(id)).collect())
    })
}

async fn compare_with_rest(
    run: &SyncRun<'_>,
    side: Side,
    predicted: &[AccountId],
    can_bisect: bool,
) -> Result<Suspects> {
    let mut suspects = Suspects::default();
    if can_bisect {
        suspects = rest::bisect(run, side, predicted, &[]).await?;
    }
    if !suspects.complete {
        suspects = rest::read_whole(run, side, predicted).await?;
    }
    if suspects.complete {
        run.store.write(|db| staging::unhide_all(db, side))?;
    }
    Ok(suspects)
}

async fn confirm_lost_organizations(run: &mut SyncRun<'_>, side: Side) -> Result<()> {
    let not_in_rest = run.store.write(|db| staging::unseen(db, side, true))?;
    run.confirm_ids(side, &not_in_rest, Mismatch::NotListed).await
}

fn expected_total(run: &SyncRun<'_>, side: Side) -> Result<i64> {
    run.store.write(|db| Ok(staging::expected_people(db, side)? + known_surplus(db, &meta::get(db)?, side)?))
}

/// A list that moved during the walk can still be measured, if it stood still for the check after it.
async fn measure(
    run: &mut SyncRun<'_>,
    head: &mut Head,
    lists: Sides<Reconciled>,
) -> Result<Sides<Option<i64>>> {
    let mut surplus = Sides { followers: lists.followers.surplus, following: lists.following.surplus };
    let is_measurable = |side: &Side| {
        lists[*side].surplus.is_none() && lists[*side].rest_was_complete && head.complete[*side]
    };
    let sides: Vec<Side> = Side::BOTH.into_iter().filter(is_measurable).collect();
    if sides.is_empty() {
        return Ok(surplus);
    }
    let stood_still = head.read_again(run).await?;
    for side in sides.into_iter().filter(|side| stood_still[*side]) {
        let people = run.store.write(|db| staging::expected_people(db, side))?;
        surplus[side] = Some(head.totals[side] - people);
    }
    Ok(surplus)
}
