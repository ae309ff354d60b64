//! Comparing a list with what REST shows. The result is suspects, never changes.

use std::collections::HashSet;

use super::SyncRun;
use super::bisection::{Bisection, Page};
use crate::github::lists::{REST_PAGE_SIZE, RestPage};
use crate::model::account::{Account, AccountId, Side};
use crate::store::staging;
use crate::system::error::{ErrorKind, Result};

#[derive(Debug, Default)]
pub(super) struct Suspects {
    /// Predicted, and not shown by REST. Empty unless `complete`.
    pub missing: Vec<AccountId>,
    /// Shown by REST, and not predicted.
    pub unexpected: Vec<Account>,
    /// Whether the comparison covered the whole list.
    pub complete: bool,
}

impl Suspects {
    fn conclude(mut self, missing: Vec<AccountId>, predicted: usize) -> Self {
        // Losing most of a long list at once is a bad reply far more often than it is the truth.
        self.complete = missing.len() <= REST_PAGE_SIZE.max(predicted / 2);
        if self.complete {
            self.missing = missing;
        }
        self
    }
}

/// Fetches only the pages that the survey asks for. `predicted` ascends.
pub(super) async fn bisect(
    run: &SyncRun<'_>,
    side: Side,
    predicted: &[AccountId],
    probes: &[AccountId],
) -> Result<Suspects> {
    let (mut survey, mut suspects) = (Bisection::new(predicted, probes), Suspects::default());
    while let Some(number) = survey.wanted() {
        let Some(page) = fetch(run, side, number, predicted, &mut suspects).await? else {
            return Ok(suspects);
        };
        if survey.add(number, page).is_err() {
            tracing::info!(side = side.name(), number, "the REST list does not ascend");
            return Ok(suspects);
        }
    }
    Ok(suspects.conclude(survey.missing(), predicted.len()))
}

/// Fetches every page, so the order does not matter.
pub(super) async fn read_whole(run: &SyncRun<'_>, side: Side, predicted: &[AccountId]) -> Result<Suspects> {
    let (mut seen, mut suspects) = (HashSet::new(), Suspects::default());
    for number in 1.. {
        let Some(page) = fetch(run, side, number, predicted, &mut suspects).await? else {
            return Ok(suspects);
        };
        let before = seen.len();
        seen.extend(page.ids);
        if !page.has_next {
            break;
        }
        if seen.len() == before {
            return Ok(suspects);
        }
    }
    let missing = predicted.iter().copied().filter(|id| !seen.contains(id)).collect();
    Ok(suspects.conclude(missing, predicted.len()))
}

/// `None` when GitHub refuses to serve the page, as it might past some depth.
async fn fetch(
    run: &SyncRun<'_>,
    side: Side,
    number: u32,
    predicted: &[AccountId],
    suspects: &mut Suspects,
) -> Result<Option<Page>> {
    let RestPage { accounts, has_next, last } = match run.github.rest_page(side, number).await {
        Err(error) if matches!(error.kind, ErrorKind::Refused | ErrorKind::NotFound) => {
            tracing::warn!(side = side.name(), number, cause = error.cause, "a REST page was refused");
            return Ok(None);
        }
        page => page?,
    };
    run.store.write(|db| staging::notice_renames(db, &accounts))?;
    let ids = accounts.iter().map(|account| account.id).collect();
    suspects
        .unexpected
        .extend(accounts.into_iter().filter(|account| predicted.binary_search(&account.id).is_err()));
    Ok(Some(Page { ids, has_next, last }))
}
