//! The one reader of REST lists. It says who is missing or unexpected, and changes no list itself.
//!
//! REST lists ascend by id, so each page speaks for the ids from its first to its last. Someone who
//! is absent from that range has left the list. `gaps` has the rule for the ids between two pages.
//!
//! Each page is asked for with its ETag, so one that has not changed usually costs none of the hourly budget.
//! An ETag belongs to the token that got it, so every page costs a request again after a new sign-in or a
//! renewal. A page also holds the address of each avatar, and where GitHub signs those addresses they change
//! every 20 minutes, which changes the page too. Without a token every page costs a request.
//!
//! If more than half of a list is missing, and that is more than 100 accounts, three of them are looked up
//! first. That tells a wave of suspended bots from a bad reply.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use super::bisection::{Bisection, NotAscending, Page};
use crate::github::GitHub;
use crate::github::lookup::Found;
use crate::github::rest_lists::RestAnswer;
use crate::model::account::{Account, AccountId, RestPage, Side, Sides};
use crate::model::sync_state::IdRange;
use crate::store::{Store, rest_pages, staging};
use crate::sync::SyncRun;
use crate::sync::graphql::quick;
use crate::system::clock::Millis;
use crate::system::error::{Error, Result};

/// How many missing accounts are looked up to find out whether a short list can be believed.
const SAMPLE: usize = 3;
/// How many may leave a list during one read before its early end is taken for a bad reply.
const MAX_SHRINKAGE: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Suspects {
    /// Predicted, and not shown by REST, in ascending order. Empty unless `complete`.
    pub missing: Vec<AccountId>,
    /// Shown by REST, and not predicted.
    pub unexpected: Vec<Account>,
    /// Whether the comparison covered the whole list.
    pub complete: bool,
    /// GitHub's reason, if it withheld a page.
    withheld: Option<Error>,
}

/// What a reader does with the pages that earlier reads have stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PageCache {
    /// It neither uses nor stores any.
    Off,
    /// It asks for each page with its ETag, and stores the answer.
    Revalidate,
    /// As `Revalidate`, but a page that was stored after this time is used without asking.
    ReuseAfter(Millis),
}

impl PageCache {
    /// When a stored page must have been fetched, to be used without asking.
    pub fn reusable_times(self, now: Millis) -> Option<RangeInclusive<Millis>> {
        match self {
            Self::ReuseAfter(after) => Some(after + 1..=now),
            Self::Off | Self::Revalidate => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct PageRead {
    /// Both are `AccountId::MAX` for an empty page.
    pub first: AccountId,
    pub last: AccountId,
    pub has_next: bool,
    pub is_full: bool,
    pub fetched_at: Millis,
}

/// Fetches only the pages that the bisection asks for. `predicted` ascends.
pub(crate) async fn bisect(
    run: &SyncRun<'_>,
    side: Side,
    predicted: &[AccountId],
    probes: &[AccountId],
) -> Result<Suspects> {
    finish_bisection(
        Reader::new(run, side, predicted.to_vec(), PageCache::Off),
        Bisection::new(predicted, probes),
    )
    .await
}

/// As [`bisect`], for the list as this sync expects REST to show it. A bisection starts at the last page.
/// That is mostly as expected, and then the rest of the list is never read from the database.
pub(crate) async fn bisect_expected(run: &SyncRun<'_>, side: Side) -> Result<Suspects> {
    let (number, ids) = run.store.write(|db| staging::expected_last_page(db, side))?;
    let mut reader = Reader::new(run, side, ids, PageCache::Off);
    let Some(page) = reader.fetch(number).await? else { return Ok(reader.suspects) };
    if page.ids == reader.predicted && !page.has_next {
        return Ok(Suspects { complete: true, ..reader.suspects });
    }
    let predicted = run.expected_members(side)?.shown;
    reader.suspects.unexpected.retain(|account| predicted.binary_search(&account.id).is_err());
    reader.predicted.clone_from(&predicted);
    let mut bisection = Bisection::new(&predicted, &[]);
    match bisection.add(number, page) {
        Ok(()) => finish_bisection(reader, bisection).await,
        Err(NotAscending) => Ok(reader.suspects),
    }
}

async fn finish_bisection(mut reader: Reader<'_>, mut bisection: Bisection<'_>) -> Result<Suspects> {
    while let Some(number) = bisection.wanted() {
        let Some(page) = reader.fetch(number).await? else { return Ok(reader.suspects) };
        if bisection.add(number, page).is_err() {
            tracing::info!(side = reader.side.name(), number, "the REST list does not ascend");
            return Ok(reader.suspects);
        }
    }
    reader.conclude(bisection.missing()).await?;
    Ok(reader.suspects)
}

/// Fetches every page, so the order does not matter. `predicted` ascends.
pub(crate) async fn read_whole(run: &SyncRun<'_>, side: Side, predicted: &[AccountId]) -> Result<Suspects> {
    let is_small = predicted.len() as u64 <= quick::READ_WHOLE;
    let cache = if is_small { PageCache::Revalidate } else { PageCache::Off };
    let mut reader = Reader::new(run, side, predicted.to_vec(), cache);
    reader.fetch_all(|_| {}).await?;
    if reader.is_whole() {
        reader.conclude(predicted.to_vec()).await?;
    }
    Ok(reader.suspects)
}

pub(crate) struct Reader<'a> {
    pub(super) github: &'a GitHub,
    store: &'a Store,
    pub side: Side,
    /// In ascending order.
    pub predicted: Vec<AccountId>,
    cache: PageCache,
    pub suspects: Suspects,
    /// Everyone on any page that has been read, at any time.
    pub seen: HashSet<AccountId>,
    pub(super) pages: BTreeMap<u32, PageRead>,
    pub ascends: bool,
    pub has_reused_a_page: bool,
    /// The latest read of every page stopped before the list's end.
    was_cut_short: bool,
}

impl<'a> Reader<'a> {
    pub fn new(run: &SyncRun<'a>, side: Side, predicted: Vec<AccountId>, cache: PageCache) -> Self {
        Self {
            github: run.github,
            store: run.store,
            side,
            predicted,
            cache,
            suspects: Suspects::default(),
            seen: HashSet::new(),
            pages: BTreeMap::new(),
            ascends: true,
            has_reused_a_page: false,
            was_cut_short: false,
        }
    }

    /// Whether GitHub has served every page that was asked for, and the list came to an end.
    pub fn is_whole(&self) -> bool {
        !self.was_cut_short && self.suspects.withheld.is_none()
    }

    pub fn if_whole(self) -> Result<Self> {
        if self.is_whole() { Ok(self) } else { Err(self.failure()) }
    }

    /// Why the list cannot be used, for a sync that has no other way to read it.
    pub fn failure(&self) -> Error {
        let cut_short =
            || Error::odd_reply(format!("GitHub's {} list came back incomplete.", self.side.name()));
        self.suspects.withheld.clone().unwrap_or_else(cut_short)
    }

    /// Reads from the first page to the last. `on_page` hears how many accounts have been seen.
    /// Only the first such read reuses stored pages.
    pub async fn fetch_all(&mut self, on_page: impl Fn(usize)) -> Result<()> {
        let mut in_this_read = HashSet::new();
        let mut promised_pages = 0;
        for number in 1.. {
            let Some(mut page) = self.fetch(number).await? else { break };
            let ends_early = |page: &Page| {
                let length = (number as usize - 1) * RestPage::SIZE + page.ids.len();
                !page.has_next && length + MAX_SHRINKAGE + RestPage::SIZE <= promised_pages * RestPage::SIZE
            };
            if ends_early(&page) {
                self.stop_reusing_pages();
                let Some(again) = self.fetch(number).await? else { break };
                page = again;
            }
            if ends_early(&page) {
                // With their ETags, the next read would not be told how many pages there are.
                self.store.write(|db| rest_pages::forget_after(db, self.side, 0))?;
            }
            self.was_cut_short = page.has_next || ends_early(&page);
            promised_pages = page.last.unwrap_or(0) as usize;
            let before = in_this_read.len();
            in_this_read.extend(page.ids);
            on_page(self.seen.len());
            if !page.has_next || in_this_read.len() == before {
                break;
            }
        }
        self.stop_reusing_pages();
        Ok(())
    }

    fn stop_reusing_pages(&mut self) {
        if let PageCache::ReuseAfter(_) = self.cache {
            self.cache = PageCache::Revalidate;
        }
    }

    /// Those of `missing` whose absence rests on a page that is not full, or on the end of the list.
    pub fn not_vouched_for(&self, missing: &[AccountId]) -> Vec<AccountId> {
        let last_seen = self.seen.iter().max();
        // A short page may lack anyone between the pages on either side of it.
        let short_pages = self.pages.iter().filter(|(_, page)| page.has_next && !page.is_full);
        let ranges = Vec::from_iter(short_pages.map(|(number, _)| IdRange {
            after: self.pages.get(&(number - 1)).map_or(0, |page| page.last),
            before: self.pages.get(&(number + 1)).map_or(AccountId::MAX, |page| page.first),
        }));
        let is_by_a_short_page = |id: &AccountId| ranges.iter().any(|range| range.holds(*id));
        missing.iter().copied().filter(|id| Some(id) > last_seen || is_by_a_short_page(id)).collect()
    }

    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// Takes those of `candidates` that were not seen as missing, if the pages can be trusted. Those
    /// in a gap that the budget leaves unread stay in the list until a later sync.
    /// `candidates` ascend.
    pub async fn conclude(&mut self, mut candidates: Vec<AccountId>) -> Result<()> {
        candidates.retain(|id| !self.seen.contains(id));
        if self.ascends && !candidates.is_empty() {
            let unread = self.read_gaps(&candidates).await?;
            candidates.retain(|id| !unread.iter().any(|gap| gap.holds(*id)));
        } else if !candidates.is_empty() && self.page_count() > 1 {
            self.fetch_all(|_| {}).await?;
        }
        candidates.retain(|id| !self.seen.contains(id));
        // Losing most of a long list at once is either a bad reply or a wave of suspended bots.
        let is_most_of_the_list = candidates.len() > RestPage::SIZE.max(self.predicted.len() / 2);
        if self.is_whole() && !(is_most_of_the_list && self.sample_is_still_listed(&candidates).await?) {
            self.suspects.complete = true;
            self.suspects.missing = candidates;
        }
        Ok(())
    }

    /// Looks up a few of `missing`, and says whether REST should have shown any of them.
    pub async fn sample_is_still_listed(&self, missing: &[AccountId]) -> Result<bool> {
        let step = missing.len().div_ceil(SAMPLE).max(1);
        let sample: Vec<AccountId> = missing.iter().rev().copied().step_by(step).collect();
        for account in self.store.write(|db| staging::known(db, &sample))? {
            let should_be_shown = match self.github.look_up_one(&account, Sides::only(self.side)).await? {
                Found::Account(it) if it.is_in(self.side) => {
                    it.is_public || self.is_public(account.id).await?
                }
                Found::Account(_) | Found::Gone => false,
                Found::Unknown(_) => true,
            };
            if should_be_shown {
                return Ok(true);
            }
        }
        Ok(false)
    }

    async fn is_public(&self, id: AccountId) -> Result<bool> {
        match self.github.public_account(id).await {
            Err(error) if error.is_declined() => Ok(true),
            account => Ok(account?.is_some()),
        }
    }

    pub(super) async fn fetch_bounds(&mut self, number: u32) -> Result<Option<PageRead>> {
        Ok(self.fetch(number).await?.and(self.pages.get(&number).copied()))
    }

    /// `None` when GitHub withholds the page, as it might past some depth.
    async fn fetch(&mut self, number: u32) -> Result<Option<Page>> {
        let (page, fetched_at) = match self.stored_or_fetched(number).await? {
            (RestAnswer::Page(page), fetched_at) => (page, fetched_at),
            (RestAnswer::Withheld(reason), _) => {
                self.suspects.withheld = Some(reason);
                return Ok(None);
            }
        };
        self.store.write(|db| staging::notice_renames(db, &page.accounts))?;
        let ids = page.ids();
        self.ascends &= ids.is_sorted();
        let [first, last] = [ids.first(), ids.last()].map(|id| id.copied().unwrap_or(AccountId::MAX));
        let is_full = ids.len() >= RestPage::SIZE;
        self.pages.insert(number, PageRead { first, last, has_next: page.has_next, is_full, fetched_at });
        for account in page.accounts {
            if self.seen.insert(account.id) && self.predicted.binary_search(&account.id).is_err() {
                self.suspects.unexpected.push(account);
            }
        }
        Ok(Some(Page { ids, has_next: page.has_next, last: page.last }))
    }

    /// The page, and when GitHub gave it.
    async fn stored_or_fetched(&mut self, number: u32) -> Result<(RestAnswer, Millis)> {
        let Self { github, store, side, cache, .. } = *self;
        let now = || github.clock().now();
        if cache == PageCache::Off {
            return Ok((github.rest_page(side, number, None).await?, now()));
        }
        let stored = store.read(|db| rest_pages::get(db, side, number))?;
        if let Some((page, fetched_at)) = &stored
            && cache.reusable_times(now()).is_some_and(|times| times.contains(fetched_at))
        {
            self.has_reused_a_page = true;
            return Ok((RestAnswer::Page(page.clone()), *fetched_at));
        }
        let answer = github.rest_page(side, number, stored.as_ref().map(|(page, _)| page)).await?;
        if let RestAnswer::Page(page) = &answer {
            store.write(|db| rest_pages::put(db, side, number, page, now()))?;
        }
        Ok((answer, now()))
    }
}
