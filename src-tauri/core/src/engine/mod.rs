//! The front door. [`Engine`] knows the accounts on this device; [`Network`] is the open one.
//! It joins the layers below into what a shell asks for, with the configuration, the schedule and
//! the doctor.

mod acting;
mod background;
mod backing_up;
mod blocks;
mod browsing;
mod catching_up;
pub(crate) mod config;
pub(crate) mod doctor;
mod editing;
mod exporting;
mod history;
mod importing;
mod judging;
mod keeping;
mod knowing;
mod leaving;
mod links;
mod look_only;
mod network;
mod notices;
mod previewing;
mod recovering;
mod releases;
mod reporting;
mod resolving;
mod results;
mod schedule;
mod signing_in;
mod status;
mod sync_steps;
mod syncing;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use serde_json::Value;
use tokio::sync::broadcast;

pub use importing::read_keep_list;
pub use links::Link;
pub use network::Network;
pub use releases::{Release, ReleaseSource};
pub use status::{AccountSummary, NetworkStatus, Status};

use crate::engine::config::Config;
use crate::github::auth::{Credentials, Grant};
use crate::model::events::{Event, Events};
use crate::model::host::Host;
use crate::model::settings::{SettingKey, Settings};
use crate::store::device::{Device, KnownAccount};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::files;
use crate::system::threads::locked;

/// The way in: it signs accounts in and out, and hands out the active one's [`Network`]. It is cheap to
/// clone.
#[derive(Clone)]
pub struct Engine(Arc<Inner>, SignInChoices);

/// What the user chose on the way in, for the sign-ins that are made through one handle.
#[derive(Clone, Copy, Default)]
struct SignInChoices {
    gist: Option<bool>,
}

struct Inner {
    config: Config,
    events: Events,
    open: Mutex<Option<Network>>,
    is_shut_down: AtomicBool,
    /// A sign-in that GitHub accepted and the keyring has not.
    unsaved: Mutex<Option<(KnownAccount, Grant)>>,
    /// Tokens that last until quit, by account key.
    until_quit: Mutex<HashMap<String, Grant>>,
}

impl Engine {
    /// Touches neither the network nor the keyring.
    pub fn new(config: Config) -> Result<Self> {
        files::create_private_dir(&config.data_dir)?;
        let inner = Inner {
            config,
            events: Events::new(),
            open: Mutex::default(),
            is_shut_down: AtomicBool::new(false),
            unsaved: Mutex::default(),
            until_quit: Mutex::default(),
        };
        Ok(Self(Arc::new(inner), SignInChoices::default()))
    }

    /// What the engine was started with.
    pub fn config(&self) -> &Config {
        &self.0.config
    }

    /// Every [`Event`] from now on. A receiver that lags should read everything on show again.
    pub fn subscribe(&self) -> broadcast::Receiver<Event> {
        self.0.events.subscribe()
    }

    /// The active account, opened from local data alone.
    pub fn network(&self) -> Result<Network> {
        let mut open = locked(&self.0.open);
        if let Some(network) = &*open {
            return Ok(network.clone());
        }
        if self.0.is_shut_down.load(Ordering::SeqCst) {
            return Err(Error::new(ErrorKind::Cancelled, "Follow Sync is closing this account.", ""));
        }
        let account =
            self.usable(&self.device()?).next().cloned().ok_or_else(|| match self.0.config.token {
                Some(_) => {
                    Error::new(ErrorKind::Data, "Nothing is stored for this token yet.", "Run a sync first.")
                }
                None => Error::signed_out(),
            })?;
        Ok(open.insert(self.open(account)?).clone())
    }

    /// As [`Self::network`], but a token from the environment is first asked whose it is.
    pub async fn connect(&self) -> Result<Network> {
        let Some(token) = self.0.config.token.clone() else { return self.network() };
        let (account, client) =
            self.identify(&self.0.config.host, Credentials::from_environment(token.clone())).await?;
        let key = account.key();
        let fingerprint = token.fingerprint();
        self.update_device(|device| {
            for known in &mut device.accounts {
                known.fingerprints.retain(|other| *other != fingerprint);
            }
            if device.account_mut(&key).is_none() {
                device.accounts.push(account);
            }
            if let Some(known) = device.account_mut(&key) {
                known.fingerprints.insert(0, fingerprint);
                known.fingerprints.truncate(8);
            }
        })?;
        if locked(&self.0.open).as_ref().is_none_or(|network| network.key() != key) {
            self.close().await;
        }
        let network = self.network()?;
        network.github().learn_from_viewer_request(&client);
        // On a full disk the account must still open, so that an owed unblock can be lifted.
        if let Err(error) = network.save_token_info(client.token_info()) {
            tracing::warn!(%error, "what GitHub said of the token was not stored");
        }
        network.changed();
        Ok(network)
    }

    /// The shared settings are at their defaults while nobody is signed in.
    pub fn settings(&self) -> Result<Settings> {
        match self.network() {
            Ok(network) => network.settings(),
            Err(_) => self
                .device()
                .map(|device| Settings::from_stored(|key| device.settings.get(key.name()).cloned())),
        }
    }

    /// Checks the value and stores it, for this device or for the active account, as the setting
    /// requires.
    pub fn set_setting(&self, key: SettingKey, value: Value) -> Result<()> {
        key.check(&value)?;
        if key.is_shared() {
            self.network()?.share_setting(key, value)?;
        } else {
            let open = locked(&self.0.open).as_ref().map(Network::key);
            self.update_device(|device| {
                let account = open.or_else(|| self.usable(device).next().map(KnownAccount::key));
                device.set_setting(account.as_deref(), key, value);
            })?;
        }
        self.0.events.send(Event::Changed);
        Ok(())
    }

    /// Stops the sync and any batch, before its next write, and closes the account.
    pub async fn close(&self) {
        let open = locked(&self.0.open).take();
        if let Some(network) = open {
            network.stop().await;
        }
    }

    /// As [`Self::close`], but for good. A call that is still under way cannot open the account again.
    pub async fn shut_down(&self) {
        self.0.is_shut_down.store(true, Ordering::SeqCst);
        self.close().await;
    }

    /// The accounts that this engine may open, the active one first.
    fn usable<'a>(&'a self, device: &'a Device) -> impl Iterator<Item = &'a KnownAccount> {
        let config = &self.0.config;
        let fingerprint = config.token.as_ref().map(|token| token.fingerprint());
        device.accounts.iter().filter(move |account| {
            let on_host = account.host == config.host.name();
            match &fingerprint {
                Some(fingerprint) => on_host && account.fingerprints.contains(fingerprint),
                None => (account.signed_in || account.look_only) && (on_host || !config.host_is_chosen),
            }
        })
    }

    fn open(&self, account: KnownAccount) -> Result<Network> {
        let config = &self.0.config;
        let host = if account.host == config.host.name() {
            config.host.clone()
        } else {
            Host::parse(&account.host)?
        };
        let held = locked(&self.0.until_quit).get(&account.key()).cloned();
        let refresh_lock = account.folder(&config.data_dir).join("token.lock");
        let credentials = match (&config.token, held) {
            (Some(token), _) => Credentials::from_environment(token.clone()),
            (None, Some(grant)) => Credentials::held(grant),
            (None, None) if account.look_only => Credentials::none(),
            (None, None) => Credentials::in_keyring(account.key(), refresh_lock),
        };
        Network::open(config, account, host, credentials, self.0.events.clone())
    }

    fn device(&self) -> Result<Device> {
        Device::load(&self.0.config.data_dir)
    }

    fn update_device(&self, change: impl FnOnce(&mut Device)) -> Result<()> {
        Device::update(&self.0.config.data_dir, change)
    }
}
