//! Comparing a list with what REST shows. The result is suspects, never changes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::bisection::{Bisection, Page};
use super::{SyncRun, quick};
use crate::github::lookup::Found;
use crate::github::rest_lists::RestAnswer;
use crate::model::account::{Account, AccountId, RestPage, Side, Sides};
use crate::store::{rest_pages, staging};
use crate::system::clock::Millis;
use crate::system::error::{Error, Result};

/// How many of a great many missing accounts are looked at before the list is believed.
const SAMPLE: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Suspects {
    /// Predicted, and not shown by REST. Empty unless `complete`.
    pub missing: Vec<AccountId>,
    /// Shown by REST, and not predicted.
    pub unexpected: Vec<Account>,
    /// Whether the comparison covered the whole list.
    pub complete: bool,
    /// GitHub's reason, if it withheld a page.
    pub withheld: Option<Error>,
}

/// Fetches only the pages that the bisection asks for. `predicted` ascends.
pub(super) async fn bisect(
    run: &SyncRun<'_>,
    side: Side,
    predicted: &[AccountId],
    probes: &[AccountId],
) -> Result<Suspects> {
    let mut reader = Reader::new(run, side, predicted);
    let mut bisection = Bisection::new(predicted, probes);
    while let Some(number) = bisection.wanted() {
        let Some(page) = reader.fetch(number).await? else { return Ok(reader.suspects) };
        if bisection.add(number, page).is_err() {
            tracing::info!(side = side.name(), number, "the REST list does not ascend");
            return Ok(reader.suspects);
        }
    }
    reader.conclude(bisection.missing()).await
}

/// Fetches every page, so the order does not matter.
pub(super) async fn read_whole(run: &SyncRun<'_>, side: Side, predicted: &[AccountId]) -> Result<Suspects> {
    let mut reader = Reader::new(run, side, predicted);
    reader.stores_pages = predicted.len() as u64 <= quick::READ_WHOLE;
    if !reader.fetch_all(|_| {}).await? {
        return Ok(reader.suspects);
    }
    reader.conclude(predicted.to_vec()).await
}

pub(super) struct Reader<'a> {
    run: &'a SyncRun<'a>,
    side: Side,
    predicted: &'a [AccountId],
    /// Whether pages are kept, to be asked for again with their ETags.
    pub stores_pages: bool,
    /// A page stored since this time is used without asking.
    pub reuses_pages_since: Option<Millis>,
    pub suspects: Suspects,
    pub seen: HashSet<AccountId>,
    /// For each page that has another after it, its last id.
    page_ends: BTreeMap<u32, AccountId>,
    page_starts: BTreeMap<u32, AccountId>,
    ascends: bool,
}

impl<'a> Reader<'a> {
    pub fn new(run: &'a SyncRun<'a>, side: Side, predicted: &'a [AccountId]) -> Self {
        Self {
            run,
            side,
            predicted,
            stores_pages: false,
            reuses_pages_since: None,
            suspects: Suspects::default(),
            seen: HashSet::new(),
            page_ends: BTreeMap::new(),
            page_starts: BTreeMap::new(),
            ascends: true,
        }
    }

    /// Returns whether the list's end was reached. `on_page` hears how many have been seen.
    pub async fn fetch_all(&mut self, on_page: impl Fn(usize)) -> Result<bool> {
        let mut in_this_read = HashSet::new();
        for number in 1.. {
            let Some(page) = self.fetch(number).await? else { break };
            let before = in_this_read.len();
            in_this_read.extend(page.ids);
            on_page(self.seen.len());
            if !page.has_next {
                return Ok(true);
            }
            if in_this_read.len() == before {
                break;
            }
        }
        Ok(false)
    }

    /// Takes those of `candidates` that were not seen as missing, if the pages can be trusted.
    pub async fn conclude(mut self, mut candidates: Vec<AccountId>) -> Result<Suspects> {
        candidates.retain(|id| !self.seen.contains(id));
        if !self.look_again_between_pages(&candidates).await? {
            return Ok(self.suspects);
        }
        candidates.retain(|id| !self.seen.contains(id));
        if self.is_plausible(&candidates).await? {
            self.suspects.complete = true;
            self.suspects.missing = candidates;
        }
        Ok(self.suspects)
    }

    /// A change between two requests shifts the pages, and hides whoever crosses from one to the
    /// next. Only absence from the middle of a page is certain. Returns false if a page is withheld.
    async fn look_again_between_pages(&mut self, missing: &[AccountId]) -> Result<bool> {
        self.reuses_pages_since = None;
        if !self.ascends && !missing.is_empty() && !self.page_ends.is_empty() {
            return self.fetch_all(|_| {}).await;
        }
        let mut numbers = BTreeSet::new();
        for (&number, &end) in &self.page_ends {
            let next_start = self.page_starts.get(&(number + 1));
            let first_after_page = missing.get(missing.partition_point(|id| *id <= end));
            if first_after_page.zip(next_start).is_some_and(|(id, start)| id < start) {
                numbers.extend([number, number + 1]);
            }
        }
        for number in numbers {
            if self.fetch(number).await?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Losing most of a long list at once is either a bad reply or a wave of suspended bots.
    async fn is_plausible(&self, missing: &[AccountId]) -> Result<bool> {
        if missing.len() <= RestPage::SIZE.max(self.predicted.len() / 2) {
            return Ok(true);
        }
        let sample: Vec<AccountId> =
            missing.iter().copied().step_by(missing.len().div_ceil(SAMPLE)).collect();
        let github = self.run.github;
        for account in self.run.store.write(|db| staging::known(db, &sample))? {
            let is_still_shown = match github.look_up_one(&account, Sides::only(self.side)).await? {
                Found::Account(it) if it.is_in(self.side) => {
                    it.is_public || self.is_public(account.id).await?
                }
                Found::Account(_) | Found::Gone => false,
                Found::Unknown(_) => true,
            };
            if is_still_shown {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn is_public(&self, id: AccountId) -> Result<bool> {
        match self.run.github.public_account(id).await {
            Err(error) if error.is_declined() => Ok(true),
            account => Ok(account?.is_some()),
        }
    }

    /// `None` when GitHub withholds the page, as it might past some depth.
    async fn fetch(&mut self, number: u32) -> Result<Option<Page>> {
        let page = match self.stored_or_fetched(number).await? {
            RestAnswer::Page(page) => page,
            RestAnswer::Withheld(reason) => {
                self.suspects.withheld = Some(reason);
                return Ok(None);
            }
        };
        self.run.store.write(|db| staging::notice_renames(db, &page.accounts))?;
        let ids = page.ids();
        self.ascends &= ids.is_sorted();
        self.page_starts.insert(number, ids.first().copied().unwrap_or(AccountId::MAX));
        if let Some(end) = ids.last().filter(|_| page.has_next) {
            self.page_ends.insert(number, *end);
        }
        for account in page.accounts {
            if self.seen.insert(account.id) && self.predicted.binary_search(&account.id).is_err() {
                self.suspects.unexpected.push(account);
            }
        }
        Ok(Some(Page { ids, has_next: page.has_next, last: page.last }))
    }

    async fn stored_or_fetched(&self, number: u32) -> Result<RestAnswer> {
        let SyncRun { github, store, .. } = self.run;
        if !self.stores_pages {
            return github.rest_page(self.side, number, None).await;
        }
        let stored = store.read(|db| rest_pages::get(db, self.side, number))?;
        let now = github.clock().now();
        if let Some(((page, fetched_at), since)) = stored.as_ref().zip(self.reuses_pages_since)
            && (since..=now).contains(fetched_at)
        {
            return Ok(RestAnswer::Page(page.clone()));
        }
        let answer = github.rest_page(self.side, number, stored.as_ref().map(|(page, _)| page)).await?;
        if let RestAnswer::Page(page) = &answer {
            store.write(|db| rest_pages::put(db, self.side, number, page, github.clock().now()))?;
        }
        Ok(answer)
    }
}
