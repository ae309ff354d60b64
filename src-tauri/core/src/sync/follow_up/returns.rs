//! Asking whether accounts that were taken for suspended or deleted are back. REST's lists show a
//! return only if the follow has lasted, so these accounts are looked up by id.
//!
//! A known ghost is expected to be absent from REST, so it stays in its list until its profile answers again.
//! Each sync asks about every ghost that has reappeared in REST's pages. While more than half of the budget
//! is left, it also asks about 100 other ghosts, chosen at random, and a full sync asks about them all.
//!
//! REST cannot tell a suspension from a deletion, so someone who is suspended while syncs go by REST leaves
//! the lists as gone. They may be reinstated and then unfollow, which no list would show. So each sync by
//! REST also asks about the 10 who went most recently, if that was within 30 days and more than half of the
//! budget is left. A full sync that the user starts asks about them all, and so does the next sync that can
//! use GraphQL. If one answers, History says that they came back and that the follow ended.
//!
//! A reinstated ghost that this device never knew of looks like a new follow. `retract_false_follows` in
//! `store/stories.rs` takes that event back once the follow's date is known.

use std::collections::HashSet;

use crate::github::lookup::Found;
use crate::model::account::{AccountId, Sides};
use crate::model::apis::RequestKind;
use crate::model::report::SyncMode;
use crate::store::{staging, stories};
use crate::sync::SyncRun;
use crate::system::clock::{DAY, Millis};
use crate::system::error::Result;

/// How many known ghosts one sync asks about, unless the user has asked for a full sync.
const GHOSTS_PER_SYNC: usize = 100;
/// By REST, a lookup asks for the profile and for each of the two lists.
const REQUESTS_PER_LOOKUP: i64 = 3;
/// Most accounts that are gone never return, so an ordinary sync asks only about the latest few,
/// and only for a while.
const FORMER_MEMBERS_PER_SYNC: usize = 10;
const ASK_ABOUT_FORMER_MEMBERS_FOR: Millis = 30 * DAY;

/// Members of a list that the app takes for suspended or deleted.
#[derive(Default)]
pub(crate) struct BelievedGone {
    /// REST shows them again.
    pub reappeared: HashSet<AccountId>,
    /// Ghosts that REST treats as it did before.
    pub unchanged: HashSet<AccountId>,
}

/// How many of those who left the lists as gone to ask about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FormerMembers {
    Latest,
    All,
}

/// An account that answers is alive again, and its lookup says which lists it is still in. Ghosts
/// that show no sign of that are asked about in random order, so that each has its turn.
pub(crate) async fn ask_about_members(run: &mut SyncRun<'_>, believed_gone: BelievedGone) -> Result<()> {
    let reappeared = Vec::from_iter(believed_gone.reappeared.iter().copied());
    for account in run.store.write(|db| staging::known(db, &reappeared))? {
        if run.github.can_afford(REQUESTS_PER_LOOKUP) {
            run.refresh(&[account], Sides::BOTH).await?;
        }
    }
    let mut ghosts = Vec::from_iter(believed_gone.unchanged.difference(&believed_gone.reappeared).copied());
    fastrand::shuffle(&mut ghosts);
    if run.mode == SyncMode::Auto {
        ghosts.truncate(GHOSTS_PER_SYNC);
    }
    refresh_with_spare_budget(run, &ghosts).await.map(drop)
}

/// REST cannot tell a suspension from a deletion, so both take an account out of the lists. One that
/// is reinstated, and whose follow ends before a sync has seen it again, would stay gone for good.
pub(crate) async fn ask_about_former_members(run: &mut SyncRun<'_>, which: FormerMembers) -> Result<()> {
    let (since, limit) = match which {
        FormerMembers::Latest => {
            (run.github.server_time() - ASK_ABOUT_FORMER_MEMBERS_FOR, FORMER_MEMBERS_PER_SYNC)
        }
        FormerMembers::All => (Millis::MIN, usize::MAX),
    };
    let ids = run.store.write(|db| stories::left_as_gone(db, since, limit))?;
    for found in refresh_with_spare_budget(run, &ids).await? {
        // GraphQL finds a ghost too, so only its profile page can show that it is back.
        if let Found::Account(it) = found
            && !it.is_public
        {
            run.store.write(|db| staging::check_profile(db, it.account.id))?;
        }
    }
    Ok(())
}

async fn refresh_with_spare_budget(run: &mut SyncRun<'_>, ids: &[AccountId]) -> Result<Vec<Found>> {
    // GraphQL takes a hundred in one request. REST takes one, and the budget is checked before each.
    let at_once = if run.github.is_refused(RequestKind::Lookup) { 1 } else { GHOSTS_PER_SYNC };
    let mut found = Vec::new();
    for accounts in run.store.write(|db| staging::known(db, ids))?.chunks(at_once) {
        if run.github.has_budget_to_spare() {
            found.extend(run.refresh(accounts, Sides::BOTH).await?);
        }
    }
    Ok(found)
}
