//! Syncing a list by REST alone: without a token, with GraphQL refused, or while GraphQL keeps failing
//! on that list. REST has no dates, details or ghosts, so whatever is stored of those stays as it is.
//!
//! Every page is read and compared with everyone who is stored, and a new follow is dated by when it was
//! seen. The next sync that can use GraphQL is a full one, and fills in the rest without adding events.
//!
//! A sync without a token that outruns the hour's budget waits, and keeps its pages for a day in case it is
//! stopped. The sync that finishes it reads those lists afresh if the budget allows, and otherwise stores
//! them as they were when the pages were read.
//!
//! Without a token, a list that is shorter than the profile says may have left someone out. So three of those
//! who are missing from its end, or from a page that was not full, are looked up first. If any is still in
//! the list, the sync fails and changes nothing. Otherwise each missing account is asked about, while the
//! budget lasts, before it is taken off the list. The sync also fails if a list ends, on two tries, well
//! before the last page that GitHub had announced, or if the profile has turned private, which shows two
//! empty lists.

use rusqlite::OptionalExtension;

use super::gaps;
use super::reader::{PageCache, Reader};
use crate::model::account::{AccountId, AccountStatus, RestPage, Side, Sides};
use crate::model::apis::RequestKind;
use crate::model::look_only;
use crate::model::report::{SyncPhase, Tally};
use crate::model::sync_state::{IdRange, SyncState};
use crate::store::staging::{self, Membership, Scope};
use crate::store::{accounts, meta, rest_pages, stories};
use crate::sync::confirm::Mismatch;
use crate::sync::follow_up::returns::{self, BelievedGone};
use crate::sync::{SyncOutcome, SyncRun};
use crate::system::clock::DAY;
use crate::system::error::Result;

/// Requests that are left for reading between pages when a list is read afresh.
const KEPT_FOR_GAPS: i64 = 6;
/// One for the profile, and one for the follow.
const REQUESTS_PER_LOOKUP: i64 = 2;

/// Stages the lists on `sides`, and adds what is learnt about them to `outcome`.
pub(crate) async fn sync(run: &mut SyncRun<'_>, sides: &[Side], outcome: &mut SyncOutcome) -> Result<()> {
    let state: SyncState = run.store.read(meta::get)?;
    let totals = read_totals(run).await?;
    let cache = choose_cache(run, &state, totals);
    announce_wait_for_budget(run, totals, cache)?;
    let mut readers = Vec::new();
    for &side in sides {
        readers.push(read_list(run, side, cache).await?.if_whole()?);
    }
    replace_stale_lists(run, &mut readers).await?;
    if state.last_sync.is_none() {
        outcome.unread_gaps = read_gaps_of_first_sync(run, &mut readers, totals).await?;
    }
    let mut believed_gone = BelievedGone::default();
    for reader in &mut readers {
        compare(run, reader, totals[reader.side], &mut believed_gone).await?;
        outcome.surplus[reader.side] = Some(0);
        // Once dates can be had, a follow from before now is known not to be new.
        outcome.newest[reader.side] = state.newest[reader.side].clone();
        outcome.newest[reader.side].at = run.github.server_time();
    }
    outcome.lacks_follow_dates = true;
    returns::ask_about_members(run, believed_gone).await
}

/// Reads the viewer's profile, which has the length of each list.
pub(crate) async fn read_totals(run: &mut SyncRun<'_>) -> Result<Sides<i64>> {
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
    }
    Ok(viewer.totals)
}

/// A read that does not fit in the hour's budget must not start from page 1 each time it is stopped.
/// Any other read is better off with fresh pages.
fn choose_cache(run: &SyncRun<'_>, state: &SyncState, totals: Sides<i64>) -> PageCache {
    // A list that ends on a full page takes one more request.
    let requests = look_only::pages_to_read(totals) + Side::BOTH.len() as i64;
    if run.github.credentials().has_token() || run.github.can_afford(requests) {
        return PageCache::Revalidate;
    }
    PageCache::ReuseAfter((run.github.clock().now() - DAY).max(state.last_sync.unwrap_or(0)))
}

/// Says how long the budget will hold up the pages that a stopped sync has not already read.
fn announce_wait_for_budget(run: &SyncRun<'_>, totals: Sides<i64>, cache: PageCache) -> Result<()> {
    let now = run.github.clock().now();
    // Pages are reused in exactly those reads that do not fit in the budget.
    let Some(times) = cache.reusable_times(now) else { return Ok(()) };
    let unread = look_only::pages_to_read(totals)
        - run.store.read(|db| rest_pages::count_fetched(db, times.clone()))?;
    let wait = look_only::wait_for_budget(unread, run.github.token_info().budgets.rest, now);
    run.progress.update(|progress| progress.budget_wait = (wait > 0).then_some(wait));
    Ok(())
}

/// Pages from a stopped sync may be out of date. Now that both lists are whole, those with such pages
/// are read afresh as far as the budget allows, the shorter first.
async fn replace_stale_lists<'a>(run: &SyncRun<'a>, readers: &mut [Reader<'a>]) -> Result<()> {
    readers.sort_by_key(Reader::page_count);
    for reader in readers.iter_mut().filter(|reader| reader.has_reused_a_page) {
        if run.github.can_afford(reader.page_count() as i64 + KEPT_FOR_GAPS) {
            *reader = read_list(run, reader.side, PageCache::Revalidate).await?.if_whole()?;
        }
    }
    Ok(())
}

/// Reads every page once, and compares them with every member that is stored or staged.
pub(crate) async fn read_list<'a>(run: &SyncRun<'a>, side: Side, cache: PageCache) -> Result<Reader<'a>> {
    let members = run.store.write(|db| staging::expected_members(db, side))?;
    let mut reader = Reader::new(run, side, members.into_iter().map(|(id, _)| id).collect(), cache);
    let announce = |seen: usize| {
        run.progress.update(|progress| {
            let tally = &mut progress.lists[side];
            tally.done = seen as u64;
            tally.total = tally.total.max(tally.done);
        })
    };
    reader.fetch_all(announce).await?;
    Ok(reader)
}

/// A first read has no stored list that would show whom it missed between two pages, so it is made
/// again. Where that would leave too little budget for the next sync, only the gaps that matter are
/// read: those after a pause, and those that could hide someone from the other list, who would then
/// wrongly count as a fan or as not following back. Returns the ids that the read cannot speak for.
async fn read_gaps_of_first_sync(
    run: &SyncRun<'_>,
    readers: &mut [Reader<'_>],
    totals: Sides<i64>,
) -> Result<Sides<Vec<IdRange>>> {
    let reads_everything = run.github.can_afford(2 * look_only::requests_per_sync(totals));
    let in_other_list = gaps::only_in_other_list(readers);
    let mut unread = Sides::<Vec<IdRange>>::default();
    let shortfall = |reader: &Reader| totals[reader.side] - reader.seen.len() as i64;
    // The budget goes first to a list that may well have missed someone.
    readers.sort_by_key(|reader| shortfall(reader) == 0);
    for reader in readers {
        let reads_it_again = match reader.page_count() {
            1 => shortfall(reader) > 0 && reader.can_read_a_gap(),
            _ => reads_everything || !reader.ascends,
        };
        if reads_it_again {
            reader.fetch_all(|_| {}).await?;
        } else {
            unread[reader.side] = reader.read_gaps(&in_other_list[reader.side]).await?;
        }
        // A total can be a little off. A list that is whole pages short may have ended at an empty one.
        if shortfall(reader) >= RestPage::SIZE as i64 && reader.seen.len().is_multiple_of(RestPage::SIZE) {
            let after = reader.seen.iter().copied().max().unwrap_or(0);
            unread[reader.side].push(IdRange { after, before: AccountId::MAX });
        }
    }
    Ok(unread)
}

/// Stages who came to the list and who left it.
async fn compare(
    run: &mut SyncRun<'_>,
    reader: &mut Reader<'_>,
    total: i64,
    believed_gone: &mut BelievedGone,
) -> Result<()> {
    let side = reader.side;
    if reader.seen.is_empty()
        && !reader.predicted.is_empty()
        && run.github.is_refused(RequestKind::OwnRestLists)
    {
        run.github.rest_viewer().await?.require_public_lists()?;
    }
    let members = run.store.write(|db| staging::expected_members(db, side))?;
    // A ghost is expected to be absent, so REST cannot say whether it is still in the list.
    let living = members.iter().filter(|(_, status)| !status.is_ghost()).map(|(id, _)| *id);
    reader.conclude(living.collect()).await?;
    if !reader.suspects.complete {
        return Err(reader.failure());
    }

    run.accept(side, &reader.suspects.unexpected)?;
    run.store.write(|db| {
        for &(id, status) in &members {
            let has_reappeared = status.is_hidden_from_rest() && reader.seen.contains(&id);
            if has_reappeared {
                staging::set_membership(
                    db,
                    Scope::Sync,
                    id,
                    side,
                    Membership::without_date(true, Some(false)),
                )?;
            }
            match status {
                AccountStatus::Ghost if has_reappeared => _ = believed_gone.reappeared.insert(id),
                AccountStatus::Ghost | AccountStatus::ListedGhost => _ = believed_gone.unchanged.insert(id),
                AccountStatus::Alive | AccountStatus::Suspect => {}
            }
        }
        // A ghost that had left both lists is no member, and may have no event that says it was gone.
        for newcomer in &reader.suspects.unexpected {
            if accounts::standing(db, newcomer.id).optional()?.is_some_and(|it| it.ghost) {
                believed_gone.reappeared.insert(newcomer.id);
            }
        }
        let gone = stories::gone_among(db, &reader.seen)?;
        believed_gone.reappeared.extend(gone.iter().filter(|id| !believed_gone.unchanged.contains(id)));
        Ok(())
    })?;
    if run.github.credentials().has_token() {
        confirm_departures(run, side, &reader.suspects.missing).await
    } else {
        stage_departures_without_token(run, reader, total).await
    }
}

/// With a token the lists lead to writes, so each departure is looked up before it is believed.
async fn confirm_departures(run: &mut SyncRun<'_>, side: Side, missing: &[AccountId]) -> Result<()> {
    let (mut walked, mut stored) = (Vec::new(), Vec::new());
    run.store.write(|db| {
        for &id in missing {
            if staging::is_present(db, id, side)? { walked.push(id) } else { stored.push(id) }
        }
        Ok(())
    })?;
    run.confirm_ids(side, &walked, Mismatch::OnlyWalked { total: run.totals[side] }).await?;
    run.confirm_ids(side, &stored, Mismatch::NotInRest).await
}

/// Without a token there is no budget to look everyone up first. They leave the list now, and
/// `departures` asks why afterwards. But a list that is shorter than the profile says may have left out
/// someone who is still in it, so then the follow itself is asked about, as far as the budget allows.
async fn stage_departures_without_token(
    run: &mut SyncRun<'_>,
    reader: &Reader<'_>,
    total: i64,
) -> Result<()> {
    let mut missing = reader.suspects.missing.iter().peekable();
    if (reader.seen.len() as i64) < total {
        if reader.sample_is_still_listed(&reader.not_vouched_for(&reader.suspects.missing)).await? {
            return Err(reader.failure());
        }
        while let Some(id) = missing.next_if(|_| run.github.can_afford(KEPT_FOR_GAPS + REQUESTS_PER_LOOKUP)) {
            run.confirm_ids(reader.side, &[*id], Mismatch::NotListed).await?;
        }
    }
    run.store.write(|db| missing.try_for_each(|id| staging::left_for_unknown_reason(db, *id, reader.side)))
}
