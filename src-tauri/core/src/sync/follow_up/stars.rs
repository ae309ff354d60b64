//! Reading the user's stars: all of them as the last step of a sync, which that never fails, and the
//! newest before they decide who is spared.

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
    /// returned unless the last attempt failed in the same way.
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
        let is_news = before.problem.as_ref().is_none_or(|earlier| earlier.cause != problem.cause);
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
