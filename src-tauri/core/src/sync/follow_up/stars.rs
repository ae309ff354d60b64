//! Reading the user's stars: all of them as the last step of a sync, which that never fails, and the
//! newest before they decide who is spared.
//!
//! The newest 3,000 stars are read, 100 to a request, and each owner's id is kept with a count and five
//! names. That happens in a first or full sync, and otherwise once a week.
//!
//! - If the stars fill several pages, or their one page is empty or shorter than before, they are read again
//!   until two reads agree, because a star that is removed between two pages can hide another. Without a
//!   token, several pages are read only once.
//! - If a request fails, the list ends before its announced last page, or three reads all differ, the stored
//!   stars stay and the sync ends with a warning. A request gets two attempts, or one after silence, and
//!   never waits for a rate limit. The next sync tries again, unless the failed read took over 10 seconds, in
//!   which case the next try is a day later.
//! - If GitHub refuses both `/user/starred` and the public list, the next try is after a week, a new sign-in
//!   or a full sync. An empty public list counts as a refusal, because a private profile looks the same.
//! - Without a token, stars are read only while more than half of the hour's budget is left. If that runs out
//!   on the way, the ones that were read are used, and the user is told.

use crate::github::GitHub;
use crate::model::report::{SyncKind, SyncPhase};
use crate::model::stars::{READ_EVERY, StarsState};
use crate::store::{Store, meta, stars};
use crate::sync::SyncRun;
use crate::system::clock::{DAY, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Result};

/// A failure that took longer than this would hold up each sync that repeated it.
const SLOW_FAILURE: Millis = 10 * SECOND;

impl SyncRun<'_> {
    /// Reads the stars if that is due. After a failure those read earlier stay, and a warning is
    /// returned unless the last attempt failed with the same kind of error.
    pub async fn read_stars(&self, kind: SyncKind) -> Result<Option<String>> {
        let before: StarsState = self.store.read(meta::get)?;
        let started = self.github.clock().now();
        if !before.is_due(kind, started) || !self.github.can_spare_optional_requests() {
            return Ok(None);
        }
        self.progress.phase(SyncPhase::ReadingStars);
        let problem = match read_all(&self.github.without_long_waits(), self.store).await {
            Ok(()) => return Ok(None),
            Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
            Err(error) => error,
        };
        // Without a token, having no stars looks like a refusal, and is nothing to warn of.
        let is_expected = problem.is_declined() && !self.github.credentials().has_token();
        let is_news = before.problem.as_ref().is_none_or(|earlier| earlier.kind != problem.kind);
        let warning = (is_news && !is_expected).then(|| format!("Your stars were not read. {problem}"));
        let now = self.github.clock().now();
        self.store.write(|db| {
            meta::update(db, |state: &mut StarsState| {
                state.tried_at = now;
                state.pause = pause_after(&problem, now - started);
                state.problem = Some(problem);
            })
        })?;
        Ok(warning)
    }
}

/// Adds the stars that are new since the last read, in one request. If the first page shows any other
/// change, or nothing is stored to compare it with, this reads them all.
pub(crate) async fn read_newest(github: &GitHub, store: &Store) -> Result<()> {
    if let Some(stored) = store.read(stars::list)?
        && let Some(list) = stored.with_newest(github.newest_stars().await?)
    {
        return store.write(|db| stars::replace(db, list, github.clock().now()));
    }
    read_all(github, store).await
}

async fn read_all(github: &GitHub, store: &Store) -> Result<()> {
    let list = github.stars(store.read(stars::list)?.map(|list| list.stars.len())).await?;
    let now = github.clock().now();
    store.write(|db| {
        stars::replace(db, list, now)?;
        meta::update(db, |state: &mut StarsState| {
            state.tried_at = now;
            state.pause = READ_EVERY;
        })
    })
}

fn pause_after(problem: &Error, took: Millis) -> Millis {
    if problem.is_declined() {
        READ_EVERY
    } else if took > SLOW_FAILURE {
        DAY
    } else {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_quick_failure_is_tried_again_by_the_next_sync() {
        let outage = Error::odd_reply("No answer.");
        assert_eq!([SECOND, 30 * SECOND].map(|took| pause_after(&outage, took)), [0, DAY]);
    }
}
