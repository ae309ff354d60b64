//! One open account: its database, its GitHub client, and the work running on them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rusqlite::Connection;
use serde_json::Value;

use super::browsing::Fetches;
use super::editing::OpenPreviews;
use super::recovering::Recovery;
use super::results::Results;
use super::syncing::Syncing;
use crate::actions::Queue;
use crate::backup::recover;
use crate::engine::config::Config;
use crate::engine::doctor::{self, Finding};
use crate::gist::{self, GistStatus};
use crate::github::auth::Credentials;
use crate::github::avatars::Avatars;
use crate::github::fallback::SavedRefusals;
use crate::github::{GitHub, SavedContact};
use crate::model::events::{Event, Events};
use crate::model::host::Host;
use crate::model::journal::setting_key;
use crate::model::lists::Cutoffs;
use crate::model::settings::{SettingKey, Settings};
use crate::model::stars::StarsState;
use crate::model::token::TokenInfo;
use crate::store::blocks::BlockSupport;
use crate::store::device::{Device, KnownAccount};
use crate::store::lists::Lists;
use crate::store::{Sql, Store, contact, journal, meta};
use crate::system::clock::Millis;
use crate::system::error::{Error, Result};
use crate::system::process_lock::ProcessLock;

/// One account's lists, history and actions. It is cheap to clone.
///
/// A method that is not `async` never waits for GitHub: it answers from the local database, though
/// it may start requests that go on in the background and are reported as [`Event`]s.
#[derive(Clone)]
pub struct Network(pub(super) Arc<Inner>);

pub(super) struct Inner {
    pub account: KnownAccount,
    pub data_dir: PathBuf,
    pub store: Arc<Store>,
    pub github: GitHub,
    pub events: Events,
    pub queue: Arc<Queue>,
    pub avatars: Avatars,
    pub syncing: Mutex<Syncing>,
    pub fetches: Fetches,
    pub previews: OpenPreviews,
    pub results: Results,
    /// Held for each read or write of the Gist.
    pub gist: tokio::sync::Mutex<()>,
}

impl Network {
    pub(super) fn open(
        config: &Config,
        account: KnownAccount,
        host: Host,
        credentials: Credentials,
        events: Events,
    ) -> Result<Self> {
        let folder = account.folder(&config.data_dir);
        let store = Arc::new(Store::open(&folder, recover::refill)?);
        config.lock_timeout.map_or(Ok(()), |timeout| store.wait_no_longer_than(timeout))?;
        let (refusals, contact) = (saved_refusals(&store), saved_contact(&store));
        let github =
            GitHub::new(host, config.clock.clone(), credentials, Some(account.id), refusals, contact);
        let lock = ProcessLock::new(folder.join("work.lock"), config.lock_timeout);
        let queue = Queue::new(store.clone(), github.clone(), events.clone(), lock);
        // If this finds damage that costs the lists, the account must still open.
        queue.notice_crashes().or_else(|_| queue.notice_crashes())?;
        Ok(Self(Arc::new(Inner {
            avatars: Avatars::new(&folder, &account.avatar_url),
            data_dir: config.data_dir.clone(),
            syncing: Mutex::default(),
            fetches: Fetches::default(),
            previews: OpenPreviews::default(),
            results: Results::default(),
            gist: tokio::sync::Mutex::default(),
            account,
            store,
            github,
            events,
            queue,
        })))
    }

    /// This account's shared settings, together with this device's own.
    pub fn settings(&self) -> Result<Settings> {
        let device = Device::load(&self.0.data_dir)?;
        let shared = SettingKey::ALL.iter().filter(|key| key.is_shared());
        let edits: Vec<_> = self.store().read(|db| {
            shared.clone().map(|key| Ok((*key, journal::edit(db, &setting_key(*key))?))).collect()
        })?;
        Ok(Settings::from_stored(|key| match edits.iter().find(|(shared, _)| *shared == key) {
            Some((_, edit)) => edit.as_ref().map(|edit| edit.value.clone()),
            None => device.setting(&self.key(), key),
        }))
    }

    /// Asks GitHub whether the token works, which also learns its scopes.
    pub async fn check_connection(&self) -> Result<()> {
        let checked = self.github().failing_fast().viewer().await;
        self.save_token_info(self.github().token_info())?;
        if checked.is_ok() {
            self.forget_problems(Recovery::Answer);
        }
        self.changed();
        checked?;
        Ok(())
    }

    /// Makes every read that the app makes, in about twenty requests, and no write.
    pub async fn doctor(&self) -> Result<Vec<Finding>> {
        doctor::examine(&self.github().failing_fast(), self.store()).await
    }

    pub(super) fn share_setting(&self, key: SettingKey, value: Value) -> Result<()> {
        self.store().write(|db| journal::set(db, &setting_key(key), value, self.now()))
    }

    /// Whether the account is only looked at by its username, with no token.
    pub fn is_look_only(&self) -> bool {
        !self.github().credentials().has_token()
    }

    /// `what` starts the sentence that says so.
    pub(super) fn require_sign_in(&self, what: &str) -> Result<()> {
        if self.is_look_only() { Err(Error::needs_sign_in(what)) } else { Ok(()) }
    }

    pub(super) fn uses_gist(&self) -> Result<bool> {
        Ok(self.settings()?.gist && !self.is_look_only())
    }

    pub(super) fn is_gist_owed(&self) -> Result<bool> {
        let shares_notes = self.settings()?.share_notes;
        Ok(self.uses_gist()? && self.store().read(|db| journal::is_owed(db, shares_notes))?)
    }

    pub(super) fn gist_status(&self) -> Result<GistStatus> {
        let not_allowed = match self.require_sign_in("Sharing through your Gist") {
            Err(error) => Some(error),
            Ok(()) => self.token_info()?.lacks("gist").then(|| Error::missing_scope("gist")),
        };
        let settings = self.settings()?;
        self.store().read(|db| gist::status(db, &settings, not_allowed.clone()))
    }

    /// Forgets what the previous token was refused.
    pub(super) fn start_with_new_token(&self, client: &GitHub) -> Result<()> {
        self.github().forget_refusals();
        self.github().learn_from_viewer_request(client);
        self.store().write(|db| {
            meta::set(db, &BlockSupport::default())?;
            meta::update(db, |stars: &mut StarsState| stars.pause = 0)?;
            meta::set(db, &client.token_info())
        })
    }

    pub(super) async fn stop(&self) {
        tokio::join!(self.stop_sync(), self.0.queue.interrupt_all());
    }

    /// What GitHub last said about the token, in this run or an earlier one.
    pub(super) fn token_info(&self) -> Result<TokenInfo> {
        Ok(self.github().token_info().or(self.store().read(meta::get)?))
    }

    /// That the token is about to expire, and what to do about it.
    pub(super) fn token_warning(&self) -> Result<Option<String>> {
        let notice = self.token_info()?.expiry_notice(self.github_time()).filter(|_| !self.is_look_only());
        Ok(notice.map(|notice| format!("{notice} {}", self.github().credentials().how_to_replace())))
    }

    pub(super) fn save_token_info(&self, token_info: TokenInfo) -> Result<()> {
        if token_info == TokenInfo::default() {
            return Ok(());
        }
        self.store().write(|db| meta::set(db, &token_info.clone().or(meta::get(db)?)))?;
        self.github().set_token_info(token_info);
        Ok(())
    }

    pub(super) fn read_lists<T>(&self, mut work: impl FnMut(&Lists) -> Sql<T>) -> Result<T> {
        let lists = self.lists()?;
        self.store().read(|db| work(&lists(db)))
    }

    pub(super) fn lists(&self) -> Result<impl Fn(&Connection) -> Lists<'_> + use<>> {
        fn reader(cutoffs: Cutoffs, host: String) -> impl Fn(&Connection) -> Lists<'_> {
            move |db| Lists { db, cutoffs, host: host.clone() }
        }
        Ok(reader(Cutoffs::at(self.github_time(), &self.settings()?), self.0.account.host.clone()))
    }

    /// Identifies the account, as the `key` of its [`AccountSummary`](crate::AccountSummary) does.
    pub fn key(&self) -> String {
        self.0.account.key()
    }

    /// Names the account for the user, as in "octocat on github.com".
    pub fn owner_name(&self) -> String {
        format!("{} on {}", self.0.account.login, self.0.account.host)
    }

    pub(super) fn github(&self) -> &GitHub {
        &self.0.github
    }

    pub(super) fn store(&self) -> &Store {
        &self.0.store
    }

    /// By this device's clock, which is good only for comparing with other times by that clock.
    pub(super) fn now(&self) -> Millis {
        self.github().clock().now()
    }

    /// By GitHub's clock, as far as that is known without asking. The age of anything that GitHub has
    /// dated goes by this.
    pub(super) fn github_time(&self) -> Millis {
        self.github().contact().github_time(self.now())
    }

    pub(super) fn changed(&self) {
        self.0.events.send(Event::Changed);
    }
}

fn saved_refusals(store: &Arc<Store>) -> SavedRefusals {
    // Without them, each refused kind of request is only tried once more.
    let closed = store.read(meta::get).unwrap_or_default();
    let store = store.clone();
    SavedRefusals::new(closed, move |closed| {
        if let Err(error) = store.write(|db| meta::set(db, closed)) {
            tracing::warn!(%error, "GitHub's refusals were not stored");
        }
    })
}

fn saved_contact(store: &Arc<Store>) -> SavedContact {
    // Without it, this device's clock counts as right until GitHub next answers.
    let latest = store.read(meta::get).unwrap_or_default();
    let store = store.clone();
    SavedContact::new(latest, move |latest| {
        if let Err(error) = store.write(|db| contact::store(db, latest)) {
            tracing::warn!(%error, "GitHub's time was not stored");
        }
    })
}
