//! Everything that a shell shows around the lists, in one read.

use serde::Serialize;
use ts_rs::TS;

use super::{Engine, Network};
use crate::gist::GistStatus;
use crate::github::auth::SCOPES;
use crate::model::account::{AccountId, Sides};
use crate::model::batch::{Batch, Blocking};
use crate::model::lists::{Counts, ListName};
use crate::model::note::MAX_NOTE_LENGTH;
use crate::model::notice::Notice;
use crate::model::report::SyncProgress;
use crate::model::settings::Settings;
use crate::model::stars::Stars;
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::model::token::Budgets;
use crate::store::device::KnownAccount;
use crate::store::{blocks, daily_backups, departures, ghosts, history_lines, lists, meta};
use crate::sync::freshness;
use crate::system::clock::Millis;
use crate::system::error::{Error, Result};
use crate::system::threads::locked;

/// Everything that a shell shows outside the lists themselves.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Status {
    /// The signed-in accounts, the active one first.
    pub accounts: Vec<AccountSummary>,
    /// The active account's state, if one is open.
    pub network: Option<NetworkStatus>,
    /// Why an account that should be open is not.
    pub problem: Option<Error>,
    /// The settings in force.
    pub settings: Settings,
    /// The host that a sign-in goes to unless another is named.
    pub default_host: String,
    /// The token comes from `FOLLOW_SYNC_TOKEN`, so signing in and out is not offered.
    pub token_from_environment: bool,
    /// The most characters that a note can have.
    pub note_limit: usize,
    /// What the user has yet to be told about their own data.
    pub notices: Vec<Notice>,
}

/// One of the user's own accounts on this device.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AccountSummary {
    /// Identifies it when switching accounts or signing out.
    pub key: String,
    /// The name of its host, such as `github.com`.
    pub host: String,
    /// GitHub's number for it.
    pub id: AccountId,
    /// As last seen.
    pub login: String,
    /// From its profile.
    pub name: Option<String>,
    /// Added by its username, with no token.
    pub look_only: bool,
}

/// The state of the active account's lists, syncs and batches.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NetworkStatus {
    /// Zero for a list that is still loading.
    pub counts: Counts,
    /// The lists that the first sync has not completed yet.
    pub loading: Vec<ListName>,
    /// There is no token, so only what is public can be read.
    pub look_only: bool,
    /// GitHub refuses GraphQL to this token, so there are no new ghosts, bios or follow dates.
    pub rest_only: bool,
    /// The first sync has shown the lists, and has yet to add their dates, details and ghosts.
    pub awaits_details: bool,
    /// How many accounts have left the lists and are not in History yet, since the reason is unknown.
    pub departures_being_checked: u32,
    /// Whether this host and token allow blocking.
    pub blocking: Blocking,
    /// The logins of followers whose removal was cut short, and who may still be blocked.
    pub unblocks_owed: Vec<String>,
    /// GitHub's own totals, and the two known reasons why they differ from `counts`.
    pub reported: Sides<i64>,
    /// How many ghosts GitHub's totals include.
    pub ghosts: Sides<i64>,
    /// How many entries GitHub lists and cannot describe.
    pub unreadable: u32,
    /// When the last sync of any kind finished.
    pub last_sync: Option<Millis>,
    /// When the last sync that read everyone finished.
    pub last_full_sync: Option<Millis>,
    /// `None` for a network too large to sync by itself.
    pub next_sync: Option<Millis>,
    /// Such a network has gone stale, so the user should be asked.
    pub sync_prompt: bool,
    /// The progress of the sync that this process is running.
    pub sync: Option<SyncProgress>,
    /// Why the last sync failed, if it did.
    pub sync_problem: Option<Error>,
    /// What keeps any request from working: no network, a rejected token, a locked keyring.
    pub obstacle: Option<Error>,
    /// The scopes that the app needs and the token lacks.
    pub missing_scopes: Vec<String>,
    /// When the token expires, if it does and the app cannot refresh it.
    pub token_expires_at: Option<Millis>,
    /// What to tell the user about that, from a week before.
    pub token_warning: Option<String>,
    /// What is left of GitHub's hourly limits.
    pub budgets: Budgets,
    /// The state of the user's Gist.
    pub gist: GistStatus,
    /// Those running, paused or interrupted, newest first.
    pub batches: Vec<Batch>,
    /// The bulk batches that have ended while this process ran, newest first, until each is dismissed
    /// with [`Network::dismiss_result`].
    pub results: Vec<Batch>,
    /// How many accounts in the lists show the signs of a ghost, and have not been checked yet.
    pub possible_ghosts: u32,
    /// How many changes by others History has not shown yet.
    pub new_history: u64,
    /// How much is known of your stars.
    pub stars: Stars,
    /// When the newest daily backup was saved.
    pub last_backup: Option<Millis>,
    /// What to add to this device's clock to get GitHub's, by which follows, pushes and history are dated.
    pub clock_error: Millis,
}

impl From<&KnownAccount> for AccountSummary {
    fn from(account: &KnownAccount) -> Self {
        let KnownAccount { host, id, login, name, look_only, .. } = account.clone();
        Self { key: account.key(), host, id, login, name, look_only }
    }
}

impl Engine {
    /// The accounts, the settings and the active account's state, from local data alone.
    pub fn status(&self) -> Result<Status> {
        let mut accounts: Vec<AccountSummary> = self.usable(&self.device()?).map(Into::into).collect();
        for account in &mut accounts {
            account.look_only &= self.config().token.is_none();
        }
        let network = (!accounts.is_empty()).then(|| {
            let network = self.network()?;
            // Another process may have reordered them since this one was opened.
            accounts.sort_by_key(|account| account.key != network.key());
            network.status()
        });
        Ok(Status {
            accounts,
            problem: network.as_ref().and_then(|opened| opened.as_ref().err().cloned()),
            network: network.and_then(Result::ok),
            settings: self.settings()?,
            default_host: self.config().host.name().to_owned(),
            token_from_environment: self.config().token.is_some(),
            note_limit: MAX_NOTE_LENGTH,
            notices: self.notices().unwrap_or_default(),
        })
    }
}

impl Network {
    /// This account's state, from local data alone.
    pub fn status(&self) -> Result<NetworkStatus> {
        let settings = self.settings()?;
        let token_info = self.token_info()?;
        let now = self.now();
        let (state, counts, ghosts) = self
            .store()
            .read(|db| Ok((meta::get::<SyncState>(db)?, lists::counts(db)?, ghosts::count(db)?)))?;
        let loading: Vec<ListName> = ListName::ALL.iter().copied().filter(|list| !state.has(*list)).collect();
        let look_only = self.is_look_only();
        let unblocks_owed = self.store().read(blocks::owed_unblocks)?;
        let blocking = self.block_support()?;
        let gist = self.gist_status()?;
        let batches = self.open_batches()?;
        let results = self.results_besides(&batches);
        let possible_ghosts = self.store().read(ghosts::count_possible)?;
        let new_history = self.store().read(history_lines::count_new)?;
        let departures_being_checked = self.store().read(departures::count)?;
        let next_sync = self.next_sync(&state, &settings, now);
        let token_warning = self.token_warning()?;
        let stars = self.stars()?;
        let syncing = locked(&self.0.syncing);
        Ok(NetworkStatus {
            counts: counts.without(&loading),
            loading,
            look_only,
            rest_only: state.graphql_is_refused() && !look_only,
            awaits_details: state.early_lists == EarlyLists::WithoutDetails,
            departures_being_checked,
            blocking,
            unblocks_owed,
            reported: state.totals,
            ghosts: if state.has(ListName::Ghosts) { ghosts } else { Sides::default() },
            unreadable: state.unreadable,
            last_sync: state.last_sync,
            last_full_sync: state.last_full,
            next_sync,
            sync_prompt: freshness::should_prompt(&state, self.sync_policy(&settings), now),
            sync: syncing.progress(),
            sync_problem: syncing.failure.as_ref().map(|failure| failure.problem.clone()),
            obstacle: self.github().obstacle(),
            missing_scopes: SCOPES
                .into_iter()
                .filter(|scope| !look_only && token_info.lacks(scope))
                .map(str::to_owned)
                .collect(),
            token_expires_at: token_info.expires_at.filter(|_| !look_only),
            token_warning,
            budgets: token_info.budgets,
            gist,
            batches,
            results,
            possible_ghosts,
            new_history,
            stars,
            last_backup: daily_backups::last_saved(&self.folder()),
            clock_error: self.github_time() - self.now(),
        })
    }
}
