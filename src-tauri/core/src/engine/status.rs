//! Everything that a shell shows around the lists, in one read.

use serde::Serialize;
use ts_rs::TS;

use super::{Engine, Network};
use crate::gist::{self, GistStatus};
use crate::github::auth::SCOPES;
use crate::model::account::{AccountId, Sides};
use crate::model::batch::Batch;
use crate::model::lists::Counts;
use crate::model::report::SyncProgress;
use crate::model::settings::Settings;
use crate::model::sync_state::SyncState;
use crate::model::token::Budgets;
use crate::store::device::KnownAccount;
use crate::store::{ghosts, history_lines, lists, meta};
use crate::sync::freshness;
use crate::system::clock::Millis;
use crate::system::error::{Error, Result};
use crate::system::threads::locked;

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Status {
    /// The signed-in accounts, the active one first.
    pub accounts: Vec<AccountSummary>,
    pub network: Option<NetworkStatus>,
    /// Why an account that should be open is not.
    pub problem: Option<Error>,
    pub settings: Settings,
    pub default_host: String,
    pub token_from_environment: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct AccountSummary {
    pub key: String,
    pub host: String,
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NetworkStatus {
    pub counts: Counts,
    /// GitHub's own totals, and the two known reasons why they differ from `counts`.
    pub reported: Sides<i64>,
    pub ghosts: Sides<i64>,
    pub unreadable: u32,
    pub last_sync: Option<Millis>,
    pub last_full_sync: Option<Millis>,
    /// `None` for a network too large to sync by itself.
    pub next_sync: Option<Millis>,
    /// Such a network has gone stale, so the user should be asked.
    pub sync_prompt: bool,
    pub sync: Option<SyncProgress>,
    pub sync_problem: Option<Error>,
    /// What keeps any request from working: no network, a rejected token, a locked keyring.
    pub obstacle: Option<Error>,
    pub missing_scopes: Vec<String>,
    pub budgets: Budgets,
    pub gist: GistStatus,
    /// Those running, paused or interrupted, newest first.
    pub batches: Vec<Batch>,
    /// How many changes by others History has not shown yet.
    pub new_history: u64,
}

impl From<&KnownAccount> for AccountSummary {
    fn from(account: &KnownAccount) -> Self {
        let KnownAccount { host, id, login, name, .. } = account.clone();
        Self { key: account.key(), host, id, login, name }
    }
}

impl Engine {
    pub fn status(&self) -> Result<Status> {
        let mut accounts: Vec<AccountSummary> = self.usable(&self.device()?).map(Into::into).collect();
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
        })
    }
}

impl Network {
    pub fn status(&self) -> Result<NetworkStatus> {
        let (settings, token_info, now) = (self.settings()?, self.token_info()?, self.now());
        let (state, counts, ghosts, gist) = self.store().read(|db| {
            let gist = gist::status(db, settings.gist, token_info.lacks("gist"))?;
            Ok((meta::get::<SyncState>(db)?, lists::counts(db)?, ghosts::count(db)?, gist))
        })?;
        let batches = self.open_batches()?;
        let new_history = self.store().read(history_lines::count_new)?;
        let next_sync = self.next_sync(&state, &settings, now);
        let syncing = locked(&self.0.syncing);
        Ok(NetworkStatus {
            counts,
            reported: state.totals,
            ghosts,
            unreadable: state.unreadable,
            last_sync: state.last_sync,
            last_full_sync: state.last_full,
            next_sync,
            sync_prompt: freshness::should_prompt(&state, settings.stale_minutes, now),
            sync: syncing.progress(),
            sync_problem: syncing.problem.clone(),
            obstacle: self.github().blocking_error(),
            missing_scopes: SCOPES
                .into_iter()
                .filter(|scope| token_info.lacks(scope))
                .map(str::to_owned)
                .collect(),
            budgets: token_info.budgets,
            gist,
            batches,
            new_history,
        })
    }
}
