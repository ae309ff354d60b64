//! Reading the user's stars, which is the last step of a sync and never fails it.

use crate::model::report::{SyncKind, SyncPhase};
use crate::model::stars::{MAX_STARS, READ_EVERY, StarList, StarsState};
use crate::store::{meta, stars};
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
        if !before.is_due(kind, started) || !self.github.can_spare_requests_for_stars() {
            return Ok(None);
        }
        self.progress.phase(SyncPhase::ReadingStars);
        let read = self.fetch_stars().await;
        let now = self.github.clock().now();
        let problem = match read {
            Ok(list) => return self.store.write(|db| stars::replace(db, &list, now)).map(|()| None),
            Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
            Err(error) => error,
        };
        // Without a token, having no stars looks like a refusal, and is nothing to warn of.
        let is_expected = problem.is_declined() && !self.github.credentials().has_token();
        let is_news = before.problem.as_ref().is_none_or(|earlier| earlier.cause != problem.cause);
        let warning = (is_news && !is_expected).then(|| format!("Your stars were not read. {problem}"));
        let pause = pause_after(&problem, now - started);
        let state = StarsState { problem: Some(problem), tried_at: now, pause, ..before };
        self.store.write(|db| meta::set(db, &state))?;
        Ok(warning)
    }

    /// One stray empty reply must not take every star away, so it is believed only when repeated.
    async fn fetch_stars(&self) -> Result<StarList> {
        let github = self.github.without_long_waits();
        let list = github.stars(MAX_STARS).await?;
        if list.stars.is_empty() && self.store.read(stars::any)? {
            github.stars(MAX_STARS).await
        } else {
            Ok(list)
        }
    }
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
