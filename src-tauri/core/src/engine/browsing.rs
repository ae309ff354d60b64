//! Reading: lists, history, and one person.

use std::collections::HashMap;
use std::sync::Mutex;

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};

use super::Network;
use crate::model::account::AccountId;
use crate::model::history::{HistoryEntry, HistoryKind};
use crate::model::history_lines::{
    HistoryLine, HistoryLineId, HistoryLineIds, HistoryMark, HistoryPage, HistoryQuery,
};
use crate::model::lists::{ListName, ListQuery, Page, Row, Sort};
use crate::model::profile::{LastPush, Person};
use crate::model::selection::Selection;
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::store::{accounts, ghosts, history, history_lines, meta, notes, profiles, stars};
use crate::system::clock::{DAY, Millis};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::threads::locked;
use crate::system::typed;

const PROFILE_FRESH: Millis = DAY;
const PUSH_FRESH: Millis = 7 * DAY;
/// Each costs GitHub a sorted look at their repositories, so fewer go in a request than usual.
const PUSHES_AT_ONCE: usize = 50;

/// Requests in flight that a second caller would only repeat.
#[derive(Default)]
pub(super) struct Fetches {
    profiles: Mutex<HashMap<AccountId, Shared<BoxFuture<'static, Result<()>>>>>,
    pushes: tokio::sync::Mutex<()>,
}

impl Network {
    /// Part of a list. Fails before the first sync, so that no data never looks like an empty list.
    pub fn page(&self, query: &ListQuery, offset: usize, limit: usize) -> Result<Page<Row>> {
        self.require_lists(query.list)?;
        self.read_lists(|lists| lists.page(query, offset, limit))
    }

    /// Everyone whom a query finds, less those whom its list spares from a bulk action. It goes by
    /// what is stored, where [`Self::select_all_afresh`] asks GitHub first.
    pub fn select_all(&self, query: &ListQuery) -> Result<Selection> {
        self.require_lists(query.list)?;
        self.require_stars_for(query)?;
        if query.list == ListName::NotFollowingBack && self.settings()?.grace_days > 0 {
            self.require_dates("Select all leaves out the people whom you followed recently")?;
        }
        self.read_lists(|lists| lists.select_all(query))
    }

    /// Everyone whom a query finds, in its order.
    pub fn all_ids(&self, query: &ListQuery) -> Result<Vec<AccountId>> {
        self.require_lists(query.list)?;
        self.read_lists(|lists| lists.all_ids(query))
    }

    /// The accounts from one to another in a query's order, with both. Just `to`, if `from` is not
    /// in the list any more.
    pub fn ids_between(&self, query: &ListQuery, from: AccountId, to: AccountId) -> Result<Vec<AccountId>> {
        let ids = self.all_ids(query)?;
        let position = |wanted| ids.iter().position(|id| *id == wanted);
        let Some(end) = position(to) else { return Ok(Vec::new()) };
        let start = position(from).unwrap_or(end);
        Ok(ids[start.min(end)..=start.max(end)].to_vec())
    }

    /// How many accounts of a list lack the follow date, the follower count or the activity that `sort` goes
    /// by, and so are in no such order.
    pub fn count_unsorted(&self, list: ListName, sort: Sort) -> Result<usize> {
        self.read_lists(|lists| lists.count_unsorted(list, sort))
    }

    /// The ghosts that you follow, and so can remove. Only GitHub can remove one that follows you.
    pub fn followed_ghosts(&self) -> Result<Vec<AccountId>> {
        self.store().read(ghosts::followed)
    }

    /// Newest first. No kinds means every kind.
    pub fn history(&self, kinds: &[HistoryKind], offset: usize, limit: usize) -> Result<Page<HistoryEntry>> {
        self.read_lists(|lists| history::page(lists, kinds, offset, limit))
    }

    /// Newest first. Each bulk action of the user's is one line, unless the query searches or opens one.
    pub fn history_lines(&self, query: &HistoryQuery, offset: usize, limit: usize) -> Result<HistoryPage> {
        self.read_lists(|lists| history_lines::page(lists, query, offset, limit))
    }

    /// The id of every line that [`Self::history_lines`] has for this query, in its order.
    pub fn history_line_ids(&self, query: &HistoryQuery) -> Result<HistoryLineIds> {
        self.read_lists(|lists| history_lines::ids(lists, query))
    }

    /// Those of `ids` that are still lines of this query's answer, as they are now, newest first.
    pub fn history_lines_among(
        &self,
        query: &HistoryQuery,
        ids: &[HistoryLineId],
    ) -> Result<Vec<HistoryLine>> {
        self.read_lists(|lists| history_lines::among(lists, query, ids))
    }

    /// What was stored when the page with this mark was read is no longer new.
    pub fn mark_history_seen(&self, mark: HistoryMark) -> Result<()> {
        if self.store().write(|db| history_lines::mark_seen(db, mark))? {
            self.changed();
        }
        Ok(())
    }

    /// What is stored, however old. [`Self::refresh_person`] brings it up to date.
    pub fn person(&self, id: AccountId) -> Result<Person> {
        let (row, profile, history) = self.read_lists(|lists| {
            Ok((lists.row(id)?, profiles::get(lists.db, id)?, history::with_account(lists, id)?))
        })?;
        let is_stale = profile
            .as_ref()
            .is_none_or(|profile| !(0..PROFILE_FRESH).contains(&(self.now() - profile.fetched_at)));
        let needs_refresh = is_stale && row.as_ref().is_some_and(|row| !row.ghost);
        let row = match (row, history.first()) {
            (Some(row), _) => row,
            // Someone who came and left before this device's time is known only from history.
            (None, Some(entry)) => self.read_lists(|lists| lists.row_of_unstored(id, &entry.login))?,
            (None, None) => {
                return Err(Error::new(
                    ErrorKind::NotFound,
                    "That account is not stored.",
                    "Sync and try again.",
                ));
            }
        };
        let starred_repositories = self.store().read(|db| stars::names(db, id))?;
        let replaced = self.store().read(|db| notes::replaced(db, Some(id)))?;
        let replaced_notes = replaced.into_iter().map(|note| note.text).collect();
        Ok(Person { row, profile, needs_refresh, history, starred_repositories, replaced_notes })
    }

    /// Like [`Self::person`], after fetching the profile if it is missing or a day old.
    pub async fn refresh_person(&self, id: AccountId) -> Result<Person> {
        let start = || {
            let network = self.clone();
            let fetch = async move {
                let fetched = network.fetch_profile(id).await;
                locked(&network.0.fetches.profiles).remove(&id);
                fetched
            };
            fetch.boxed().shared()
        };
        if self.person(id)?.needs_refresh {
            let fetch = locked(&self.0.fetches.profiles).entry(id).or_insert_with(start).clone();
            fetch.await?;
        }
        self.person(id)
    }

    /// Fetches the last push of those among `ids` for whom it is unknown or a week old.
    /// Returns how many were learnt.
    pub async fn check_activity(&self, ids: &[AccountId]) -> Result<usize> {
        self.require_sign_in("Checking activity")?;
        let github = self.github().failing_fast();
        let mut learnt = 0;
        for ids in ids.chunks(PUSHES_AT_ONCE) {
            // Whoever waited here finds the other caller's answers stored, and asks for nothing.
            let _one_at_a_time = self.0.fetches.pushes.lock().await;
            let due =
                self.store().read(|db| profiles::pushes_due(db, ids, self.now() - PUSH_FRESH, self.now()))?;
            if due.is_empty() {
                continue;
            }
            let pushes = github.last_pushes(&due).await?;
            self.store().write(|db| {
                due.iter()
                    .zip(&pushes)
                    .try_for_each(|(it, push)| profiles::put_push(db, it.id, *push, self.now()))
            })?;
            learnt += pushes.iter().filter(|push| **push != LastPush::Unknown).count();
        }
        Ok(learnt)
    }

    /// Searches all of GitHub's users. The results are stored, so that they can be acted on by id.
    pub async fn search_github(&self, text: &str) -> Result<Vec<AccountId>> {
        self.require_sign_in("Searching GitHub")?;
        if crate::system::secret::looks_like_token(text) {
            return Err(Error::new(
                ErrorKind::Usage,
                "That looks like a token, so it was not sent.",
                "Search for a name.",
            ));
        }
        let text = typed::search(text, &self.0.account.host);
        let found = self.github().failing_fast().search_accounts(text.trim_start_matches('@')).await?;
        let others: Vec<_> = found.into_iter().filter(|it| it.id != self.0.account.id).collect();
        for account in &others {
            self.store_description(account)?;
        }
        Ok(others.iter().map(|account| account.id).collect())
    }

    /// Those of `ids` that are stored, in the same order.
    pub fn rows(&self, ids: &[AccountId]) -> Result<Vec<Row>> {
        self.read_lists(|lists| lists.rows(ids))
    }

    /// As [`Self::rows`], each with its date in `list`, whether or not it is still in that list.
    pub fn rows_for(&self, list: ListName, ids: &[AccountId]) -> Result<Vec<Row>> {
        self.read_lists(|lists| lists.rows_in(Some(list), ids))
    }

    /// An account's picture. `None` if avatars are turned off, or it cannot be had.
    pub async fn avatar(&self, id: AccountId) -> Option<Vec<u8>> {
        self.settings().ok().filter(|settings| settings.show_avatars)?;
        self.0.avatars.get(self.github(), id).await
    }

    /// Refuses while a first sync is still reading the follow dates. `why` starts the sentence that says so.
    pub(super) fn require_dates(&self, why: &str) -> Result<()> {
        if self.store().read(meta::get::<SyncState>)?.early_lists != EarlyLists::WithoutDetails {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Data,
            format!("{why}, and follow dates are still on their way."),
            "Try again once the first sync has ended, or pick accounts one by one.",
        ))
    }

    pub(super) fn require_lists(&self, list: ListName) -> Result<()> {
        let state: SyncState = self.store().read(meta::get)?;
        if !state.has(list) {
            let cause = match state.early_lists {
                EarlyLists::WithoutDetails => {
                    "This list is not complete yet: the first sync has not looked for ghosts."
                }
                EarlyLists::Following => {
                    "This list is not complete yet: the first sync has not read all your followers."
                }
                EarlyLists::None => "No sync has finished yet, so there are no lists.",
            };
            return Err(Error::new(ErrorKind::Data, cause, "Run a sync first."));
        }
        Ok(())
    }

    async fn fetch_profile(&self, id: AccountId) -> Result<()> {
        let Some(account) = self.store().read(|db| accounts::by_ids(db, &[id]))?.pop() else { return Ok(()) };
        let profile = self.github().failing_fast().profile(&account).await?;
        let push = profile
            .repositories
            .first()
            .and_then(|it| it.pushed_at)
            .map_or(LastPush::Never, |at| LastPush::At { at });
        let is_known =
            !account.organization && (profile.repository_count == 0 || !profile.repositories.is_empty());
        self.store().write(|db| {
            profiles::put_push(db, id, if is_known { push } else { LastPush::Unknown }, self.now())?;
            profiles::put(db, id, &profile)
        })
    }
}
