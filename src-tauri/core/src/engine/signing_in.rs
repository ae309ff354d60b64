//! Signing in and out, and switching between accounts.

use std::path::Path;

use super::{Engine, SignInChoices};
use crate::github::GitHub;
use crate::github::auth::{
    Access, BrowserSignIn, Credentials, DeviceCode, Grant, OauthApp, SignInOptions, github_cli, vault,
};
use crate::model::events::Event;
use crate::model::host::Host;
use crate::model::report::SyncProgress;
use crate::model::token::TokenInfo;
use crate::store::Store;
use crate::store::device::KnownAccount;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::Job;
use crate::system::secret::Secret;
use crate::system::threads::locked;

impl Engine {
    /// A host as typed, or the default one if nothing was.
    pub fn host(&self, typed: &str) -> Result<Host> {
        let default = &self.config().host;
        let host = if typed.trim().is_empty() || typed == default.name() {
            default.clone()
        } else {
            Host::parse(typed)?
        };
        if self.config().host_is_chosen && host != *default {
            let cause = format!("FOLLOW_SYNC_HOST limits this run to {}.", default.name());
            return Err(Error::new(ErrorKind::Usage, cause, "Unset it to use other hosts."));
        }
        Ok(host)
    }

    /// The same engine, for adding an account that will use a Gist or will not. Other accounts keep
    /// their setting. Without a Gist, neither a sign-in nor the form for a token asks for that scope.
    pub fn choosing_gist(&self, uses_gist: bool) -> Self {
        Self(self.0.clone(), SignInChoices { gist: Some(uses_gist) })
    }

    pub(super) fn scopes_for(&self, access: Access) -> Vec<&'static str> {
        access.scopes().into_iter().filter(|scope| *scope != "gist" || self.1.gist != Some(false)).collect()
    }

    /// Fails with `NoKeyring` or `KeyringLocked` if GitHub accepts the token and it cannot be
    /// stored, as does every other way in. [`Self::finish_sign_in`] goes on from there.
    pub async fn sign_in_with_token(&self, host: &Host, token: &str) -> Result<()> {
        self.sign_in(host, Secret::parse(token)?.into()).await
    }

    /// Signs in with the token that the GitHub CLI, `gh`, holds for this host.
    pub async fn sign_in_with_github_cli(&self, host: &Host) -> Result<()> {
        self.sign_in(host, github_cli::token(host).await?.into()).await
    }

    /// The ways of signing in that this host and this device offer.
    pub async fn sign_in_options(&self, host: &Host) -> Result<SignInOptions> {
        match self.oauth_app(host).await {
            Ok(OauthApp { secret: Some(_), .. }) => Ok(SignInOptions::Browser),
            Ok(_) => Ok(SignInOptions::DeviceCode),
            Err(error) if error.kind == ErrorKind::OauthAppNeeded => Ok(SignInOptions::NeedsSetUp),
            Err(error) => Err(error),
        }
    }

    /// Whether signing in through the browser needs no set-up. The keyring is not asked.
    pub fn has_oauth_app(&self, host: &Host) -> Result<bool> {
        Ok(self.config().oauth_app_for(host).is_some() || self.device()?.client_ids.contains_key(host.name()))
    }

    /// The client ID of the user's own OAuth app for a host, if that is the one that a sign-in would use.
    pub fn own_oauth_app(&self, host: &Host) -> Result<Option<String>> {
        Ok(self
            .device()?
            .client_ids
            .remove(host.name())
            .filter(|_| self.config().oauth_app_for(host).is_none()))
    }

    /// Remembers the user's own OAuth app for a host.
    pub async fn set_oauth_app(&self, host: &Host, app: OauthApp) -> Result<()> {
        if let Some(secret) = &app.secret {
            vault::store_client_secret(host.name(), &app.id, secret).await?;
        }
        self.update_device(|device| {
            device.client_ids.insert(host.name().to_owned(), app.id);
        })
    }

    /// `port` is where a listener on 127.0.0.1 awaits the browser.
    pub async fn begin_browser_sign_in(&self, host: &Host, port: u16) -> Result<BrowserSignIn> {
        self.begin_browser_sign_in_for(host, port, Access::Follows).await
    }

    /// Begins a sign-in in the browser that asks for the given access.
    pub async fn begin_browser_sign_in_for(
        &self,
        host: &Host,
        port: u16,
        access: Access,
    ) -> Result<BrowserSignIn> {
        Ok(BrowserSignIn::new(host.clone(), self.oauth_app(host).await?, port, &self.scopes_for(access)))
    }

    /// Finishes a sign-in in the browser, given the address that GitHub sent the browser back to.
    pub async fn complete_browser_sign_in(&self, attempt: BrowserSignIn, returned_url: &str) -> Result<()> {
        self.sign_in(&attempt.host, attempt.exchange(returned_url, &self.config().clock).await?).await
    }

    /// Asks GitHub for a code that the user types into a page on any device.
    pub async fn begin_device_sign_in(&self, host: &Host) -> Result<DeviceCode> {
        self.begin_device_sign_in_for(host, Access::Follows).await
    }

    /// As [`Self::begin_device_sign_in`], asking for the given access.
    pub async fn begin_device_sign_in_for(&self, host: &Host, access: Access) -> Result<DeviceCode> {
        let scopes = self.scopes_for(access);
        DeviceCode::request(host.clone(), self.oauth_app(host).await?, &scopes, &self.config().clock).await
    }

    /// Waits until the user has typed the code, refused, or let it expire.
    pub async fn complete_device_sign_in(&self, code: DeviceCode) -> Result<()> {
        self.sign_in(&code.host, code.poll(&self.config().clock).await?).await
    }

    /// Tries the keyring again, or, without `remember`, stays signed in until quit.
    pub async fn finish_sign_in(&self, remember: bool) -> Result<()> {
        let (account, grant) = locked(&self.0.unsaved).clone().ok_or_else(Error::signed_out)?;
        let key = account.key();
        if remember {
            vault::store_grant(&key, &grant).await?;
            locked(&self.0.until_quit).remove(&key);
        } else {
            locked(&self.0.until_quit).insert(key.clone(), grant);
        }
        *locked(&self.0.unsaved) = None;
        self.update_device(|device| device.add(KnownAccount { signed_in: true, ..account }))?;
        let open = locked(&self.0.open).clone().filter(|network| network.key() == key);
        let before = open.map(|network| network.before_sign_in());
        self.reopen().await;
        // If the account cannot be opened, the status says why.
        if let Ok(network) = self.network() {
            network.carry_on_after_sign_in(before);
        }
        Ok(())
    }

    /// `key` is that of an [`super::AccountSummary`].
    pub async fn switch_account(&self, key: &str) -> Result<()> {
        let account = self.usable(&self.device()?).find(|account| account.key() == key).cloned();
        let account = account.ok_or_else(Error::signed_out)?;
        self.update_device(|device| device.put_first(account))?;
        self.reopen().await;
        Ok(())
    }

    /// Removes the active account's token from this device, and its data too if asked. Before it removes
    /// data, it tries to send what the Gist is owed. [`Network::prepare_to_remove_data`](crate::Network::prepare_to_remove_data)
    /// says beforehand what would be lost.
    pub async fn sign_out(&self, remove_data: bool) -> Result<()> {
        if !remove_data {
            self.refuse_with_token_in_environment()?;
        }
        let account = self.usable(&self.device()?).next().cloned().ok_or_else(Error::signed_out)?;
        let key = account.key();
        let folder = account.folder(&self.config().data_dir);
        if remove_data {
            if let Err(error) = async { self.network()?.send_what_is_owed().await }.await {
                tracing::warn!(%error, "the Gist was not updated before the data was removed");
            }
            self.with_files_closed(|| Store::require_unused(&folder)).await?;
        }
        if account.signed_in {
            self.forget_token(&key).await?;
        }
        self.update_device(|device| {
            if remove_data {
                device.accounts.retain(|known| known.key() != key);
            } else if let Some(known) = device.account_mut(&key) {
                known.signed_in = false;
                known.look_only = false;
            }
        })?;
        let removed =
            if remove_data { self.with_files_closed(|| remove_folder(&folder)).await } else { Ok(()) };
        self.reopen().await;
        removed
    }

    async fn forget_token(&self, key: &str) -> Result<()> {
        let held_in_memory = locked(&self.0.until_quit).remove(key).is_some();
        match vault::remove_grant(key).await {
            Err(error) if error.kind == ErrorKind::KeyringLocked && !held_in_memory => return Err(error),
            // Refusing would trap someone who has no keyring, and so never had a token stored.
            Err(error) => tracing::warn!(%error, "no token was removed from the keyring"),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Closes the account and its database, and lets no shell open it again until `work` is done.
    async fn with_files_closed(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let running = locked(&self.0.open).clone();
        if let Some(network) = running {
            network.stop().await;
        }
        let mut open = locked(&self.0.open);
        if let Some(network) = open.take() {
            network.store().close()?;
        }
        work()
    }

    /// Asks GitHub whose a token is. Also returns the client that asked, for what it learnt.
    pub(super) async fn identify(
        &self,
        host: &Host,
        credentials: Credentials,
    ) -> Result<(KnownAccount, GitHub)> {
        let github = GitHub::before_sign_in(host.clone(), self.config().clock.clone(), credentials);
        let events = self.0.events.clone();
        // A token from the environment is on its way to a sync or a batch, and as patient as they are.
        let on_wait = move |wait| {
            let progress = SyncProgress { wait, ..SyncProgress::default() };
            events.send(Event::SyncProgress { progress });
        };
        let github = match self.config().token {
            Some(_) => github.for_job(Job::waiting_out_limits(github.clock(), Default::default(), on_wait)),
            None => github,
        };
        let viewer = github.viewer().await?;
        Ok((KnownAccount::new(host, viewer.id, viewer.login, viewer.name, viewer.avatar_url), github))
    }

    async fn sign_in(&self, host: &Host, grant: Grant) -> Result<()> {
        self.refuse_with_token_in_environment()?;
        // Without its renewal: a refresh here would kill the pair that is about to be stored.
        let (account, client) = self.identify(host, Credentials::held(grant.token.clone().into())).await?;
        if grant.renewal.is_some() {
            client.set_token_info(TokenInfo { expires_at: None, ..client.token_info() });
        }
        *locked(&self.0.unsaved) = Some((KnownAccount { gist: self.1.gist, ..account }, grant));
        self.finish_sign_in(true).await?;
        self.network()?.start_with_new_token(&client)
    }

    async fn oauth_app(&self, host: &Host) -> Result<OauthApp> {
        self.refuse_with_token_in_environment()?;
        if let Some(app) = self.config().oauth_app_for(host) {
            return Ok(app);
        }
        let id = self.device()?.client_ids.remove(host.name()).ok_or_else(|| {
            Error::new(
                ErrorKind::OauthAppNeeded,
                format!("No OAuth app is set up for {}.", host.name()),
                "Set one up in the window or in FOLLOW_SYNC_CLIENT_ID, or sign in with a token.",
            )
        })?;
        match vault::load_client_secret(host.name(), &id).await {
            Err(error) if error.kind == ErrorKind::NoKeyring => OauthApp::new(&id, None),
            secret => OauthApp::new(&id, secret?.as_deref()),
        }
    }

    pub(super) fn refuse_with_token_in_environment(&self) -> Result<()> {
        let refusal = || {
            Error::new(
                ErrorKind::Usage,
                "FOLLOW_SYNC_TOKEN is set, and is used in place of any sign-in.",
                "Unset it first.",
            )
        };
        if self.config().token.is_some() { Err(refusal()) } else { Ok(()) }
    }

    pub(super) async fn reopen(&self) {
        self.close().await;
        self.0.events.send(Event::Changed);
    }
}

fn remove_folder(folder: &Path) -> Result<()> {
    match std::fs::remove_dir_all(folder) {
        Err(error) if folder.exists() => Err(Error::new(
            ErrorKind::Data,
            format!("You are signed out, but {} could not be removed: {error}.", folder.display()),
            "Delete that folder yourself.",
        )),
        _ => Ok(()),
    }
}
