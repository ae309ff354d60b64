//! Asking why someone left a list, where the sync that noticed could not tell. One request settles it:
//! an account that still answers has unfollowed or been unfollowed, and one that does not is gone.
//!
//! The event is dated by the sync that found the account missing. Someone who is back in the list before
//! being asked about gets no event. A ghost that leaves the followers is asked about in the same way: if it
//! answers, it came back and unfollowed, and otherwise GitHub has cleared it away, which is no event.

use crate::github::GitHub;
use crate::model::look_only;
use crate::model::sync_state::SyncState;
use crate::store::{departures, meta};
use crate::sync::SyncRun;
use crate::system::error::{ErrorKind, Result};

/// Without a token, this many requests at most are held back so that another sync fits in the hour.
const MAX_HELD_BACK: i64 = 15;

/// Asks as many as the budget allows without waiting, and stores each answer as it comes.
pub(crate) async fn explain(run: &mut SyncRun<'_>) -> Result<()> {
    let github = run.github.without_long_waits();
    let state: SyncState = run.store.read(meta::get)?;
    for id in run.store.read(departures::accounts)? {
        if !has_budget(&github, &state) {
            break;
        }
        let is_alive = match github.public_account(id).await {
            Ok(account) => account.is_some(),
            Err(error) if error.kind == ErrorKind::RateLimited => break,
            Err(error) if error.is_declined() => continue,
            Err(error) => return Err(error),
        };
        run.store.write(|db| {
            if is_alive {
                departures::record_as_alive(db, id, &mut run.recorded)
            } else {
                departures::record_as_gone(db, id, &mut run.recorded)
            }
        })?;
    }
    Ok(())
}

fn has_budget(github: &GitHub, state: &SyncState) -> bool {
    if github.credentials().has_token() {
        return github.has_budget_to_spare();
    }
    let next_sync = look_only::requests_per_sync(state.totals);
    github.can_afford(1 + if next_sync <= MAX_HELD_BACK { next_sync } else { 0 })
}
