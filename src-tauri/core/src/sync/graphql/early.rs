//! The early answer of a large first sync. Who does not follow back needs only the following list,
//! so that side is completed and committed while the followers are still being read.
//!
//! Each entry of that list says whether the person follows back. So if more than 2,000 followers are left to
//! read when it ends, it is checked for organizations and ghosts and then stored. Only 10 of the accounts
//! that merely show zero counts get their profile check at this point, and the rest get it when the sync
//! ends.

use super::full;
use super::walk::Walk;
use crate::model::account::{Side, Sides};
use crate::model::report::SyncPhase;
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::store::{self, commit, meta, staging, walked};
use crate::sync::confirm::AT_ONCE;
use crate::sync::follow_up::ghosts;
use crate::sync::{SyncRun, next_total};
use crate::system::error::Result;

/// With fewer followers than this to go, the whole answer is only seconds away.
const WORTH_IT_ABOVE: u64 = 2000;
/// Of those who only show 0 and 0, and are nearly always private, this many are checked first.
const UNLIKELY_GHOSTS: usize = 10;

pub(crate) async fn answer(run: &mut SyncRun<'_>, walk: &mut Walk) -> Result<()> {
    if !walk.following_is_committed {
        if walk.lists.followers.left() <= WORTH_IT_ABOVE {
            return Ok(());
        }
        run.progress.phase(SyncPhase::Comparing);
        if commit_following(run, walk).await? == EarlyCommit::FollowBackUnknown {
            run.start_afresh()?;
            run.progress.phase(SyncPhase::Reading);
            return Ok(());
        }
    }
    check_ghosts(run).await?;
    run.store
        .write(|db| meta::update(db, |state: &mut SyncState| state.early_lists = EarlyLists::Following))?;
    run.progress.lists_changed();
    run.progress.phase(SyncPhase::Reading);
    Ok(())
}

#[derive(PartialEq, Eq)]
enum EarlyCommit {
    Done,
    /// GitHub would not say of someone whether they follow back, so nothing was committed.
    FollowBackUnknown,
}

async fn commit_following(run: &mut SyncRun<'_>, walk: &mut Walk) -> Result<EarlyCommit> {
    run.store.write(|db| {
        walked::stage(db, Side::Following)?;
        walked::stage_follow_backs(db)
    })?;
    let head = full::stage_walk(run, walk, &[]).await?;
    let reconciled = full::reconcile(run, walk, &head, Side::Following).await?;
    for ids in run.store.write(staging::followed_with_unknown_answer)?.chunks(AT_ONCE) {
        let accounts = run.store.write(|db| staging::known(db, ids))?;
        run.refresh(&accounts, Sides::BOTH).await?;
    }
    if !run.store.write(staging::followed_with_unknown_answer)?.is_empty() {
        return Ok(EarlyCommit::FollowBackUnknown);
    }

    walk.following_is_committed = true;
    walk.lists.following.newest = head.newest.following;
    let now = run.github.server_time();
    run.store.write(|db| {
        let total = next_total(db, &meta::get(db)?, Side::Following, reconciled.surplus)?;
        commit::sync(db, now, &mut run.recorded)?;
        store::ghosts::note_first_sight(db)?;
        walked::clear_side(db, Side::Following)?;
        meta::update(db, |state: &mut SyncState| {
            state.totals.following = total;
            state.unreadable = reconciled.unreadable;
        })?;
        meta::set(db, walk)
    })?;
    Ok(EarlyCommit::Done)
}

async fn check_ghosts(run: &mut SyncRun<'_>) -> Result<()> {
    let mut due = run.store.read(store::ghosts::due)?;
    let likely = due.iter().filter(|suspect| suspect.is_likely).count();
    due.truncate(likely + UNLIKELY_GHOSTS);
    // Whoever stays undecided is checked, or warned of, at the end of the sync.
    ghosts::check(run, &due).await?;
    Ok(())
}
