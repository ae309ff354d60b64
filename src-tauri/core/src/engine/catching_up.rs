//! Reading the newest stars, the edits of other devices and GitHub's time, just before they decide who is
//! spared. Whatever cannot be read gives a warning that says how old the stored data is.

use std::time::Duration;

use super::Network;
use crate::gist;
use crate::model::lists::ListQuery;
use crate::model::selection::Selection;
use crate::model::signals::SignalFilter;
use crate::model::stars::StarsState;
use crate::store::meta;
use crate::sync::stars;
use crate::system::clock::{MINUTE, Millis};
use crate::system::error::{Error, Result};
use crate::system::text::duration;

/// How long "Select all" waits for each of its reads. It has no dialog to wait in, as a preview has.
const SELECTION_PATIENCE: Duration = Duration::from_secs(10);

impl Network {
    /// As [`Self::select_all`], after reading the newest stars and the Gist's keeps and notes, if the
    /// selection goes by them. Its `warnings` say what could not be read.
    pub async fn select_all_afresh(&self, query: &ListQuery) -> Result<Selection> {
        self.require_lists(query.list)?;
        let mut warnings = Vec::new();
        if query.selects_by_age() {
            Box::pin(self.check_the_clock(SELECTION_PATIENCE)).await;
        }
        if query.selects_by(SignalFilter::Noted) {
            let risk = "keeps and notes from other devices may spare nobody here";
            warnings.extend(Box::pin(self.read_other_devices_edits(risk, SELECTION_PATIENCE)).await?);
        }
        if query.selects_by(SignalFilter::Starred) {
            warnings.extend(Box::pin(self.read_newest_stars(SELECTION_PATIENCE)).await?);
        }
        let mut selection = self.select_all(query)?;
        selection.warnings.append(&mut warnings);
        Ok(selection)
    }

    /// Asks GitHub for the time, unless it has just answered. This device's clock may have been set ahead
    /// since, which would make every follow look older than it is. Without an answer, the last one has to do.
    pub(super) async fn check_the_clock(&self, patience: Duration) {
        let since_contact = self.github().server_time() - self.github().contact().at;
        if !(0..MINUTE).contains(&since_contact) && !self.is_look_only() {
            let ask = async { self.github().failing_fast().viewer().await.map(drop) };
            if let Err(error) = within(patience, ask).await {
                tracing::info!(%error, "the clock was not checked");
            }
        }
    }

    /// Returns a warning if stars that were read earlier have to do. Stars that were never read have
    /// their own, with the reason that this stores.
    pub(super) async fn read_newest_stars(&self, patience: Duration) -> Result<Option<String>> {
        // Nothing can be written without a token, and its few requests are needed for the lists.
        if self.is_look_only() {
            return Ok(None);
        }
        let read = within(patience, stars::read_newest(&self.github().failing_fast(), self.store())).await;
        let warning = match (read, self.store().read(meta::get::<StarsState>)?.read_at) {
            (Ok(()), _) => None,
            (Err(error), Some(read_at)) => Some(format!(
                "Your newest stars could not be read, so this goes by your stars as they were {} ago. {}",
                self.time_since(read_at),
                error.cause
            )),
            (Err(error), None) => {
                self.store().write(|db| meta::update(db, |it: &mut StarsState| it.problem = Some(error)))?;
                None
            }
        };
        self.changed();
        Ok(warning)
    }

    /// Reads the Gist for keeps, dismissals and notes made elsewhere. If some may be missing, returns a
    /// warning that has `risk` as what follows from that.
    pub(super) async fn read_other_devices_edits(
        &self,
        risk: &str,
        patience: Duration,
    ) -> Result<Option<String>> {
        let github = self.github().failing_fast();
        let mut session = self.gist_session(&github);
        let read = within(patience, async {
            let _gist = self.0.gist.lock().await;
            if self.uses_gist()? { session.read().await } else { Ok(()) }
        })
        .await;
        self.changed();
        let cause = match (read, self.store().read(gist::read_at)?) {
            (Ok(()), _) if session.skipped_records => "Some of its files were skipped.".to_owned(),
            (Ok(()), _) => return Ok(None),
            (Err(error), Some(at)) => {
                format!("It was last read {} ago. {}", self.time_since(at), error.cause)
            }
            (Err(error), None) => error.cause,
        };
        Ok(Some(format!("Your Gist could not be read, so {risk}. {cause}")))
    }

    fn time_since(&self, at: Millis) -> String {
        duration(self.now() - at)
    }
}

async fn within(patience: Duration, read: impl Future<Output = Result<()>>) -> Result<()> {
    let too_slow = |_| Err(Error::odd_reply("GitHub did not answer in time."));
    tokio::time::timeout(patience, read).await.unwrap_or_else(too_slow)
}
