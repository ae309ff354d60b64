//! `device.json`: the accounts known on this device, and the settings that stay on it.
//!
//! It also has which of the accounts are look-only, any account's own choice about the Gist, and
//! the client ID of the user's OAuth app. For a token from the environment it has 8
//! bytes of a hash, by which that token's account is found offline.

use std::collections::BTreeMap;
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::model::account::AccountId;
use crate::model::host::Host;
use crate::model::settings::{SettingKey, Settings};
use crate::system::error::{Error, Result};
use crate::system::files::{self, FileLock};
use crate::system::typed;

const VERSION: u64 = 1;
const FILE_NAME: &str = "device.json";
/// These are on by default, and must never turn on because the user's choice could not be read.
const SHARING: [SettingKey; 2] = [SettingKey::Gist, SettingKey::ShareNotes];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Device {
    version: u64,
    /// The most recently used comes first.
    pub accounts: Vec<KnownAccount>,
    pub settings: Map<String, Value>,
    /// The user's own OAuth app for each host. Its secret is in the keyring.
    pub client_ids: BTreeMap<String, String>,
    /// This file has taken a damaged one's place, and the user has not been told yet.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub was_damaged: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct KnownAccount {
    pub host: String,
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
    /// The account's own avatar, from which the address of any other is derived.
    pub avatar_url: String,
    /// False for an account known only through `FOLLOW_SYNC_TOKEN`, or signed out.
    pub signed_in: bool,
    /// Added by its username, with no token.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub look_only: bool,
    /// Whether it uses a Gist, if the user chose otherwise for it than the device's `gist` setting says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gist: Option<bool>,
    /// Of the latest tokens given in `FOLLOW_SYNC_TOKEN`, to find their data without a request.
    pub fingerprints: Vec<String>,
}

impl KnownAccount {
    pub fn new(host: &Host, id: AccountId, login: String, name: Option<String>, avatar_url: String) -> Self {
        let host = host.name().to_owned();
        Self {
            host,
            id,
            login,
            name,
            avatar_url,
            signed_in: false,
            look_only: false,
            gist: None,
            fingerprints: Vec::new(),
        }
    }

    /// Names the account in the keyring and to the page.
    pub fn key(&self) -> String {
        format!("{}/{}", self.host, self.id)
    }

    pub fn folder(&self, data_dir: &Path) -> PathBuf {
        // Escaped so that no two hosts share a folder and none names a path.
        let host: String = url::form_urlencoded::byte_serialize(self.host.as_bytes()).collect();
        data_dir.join("accounts").join(format!("{}-{}", host.replace('*', "%2A"), self.id))
    }
}

impl Device {
    /// A damaged file is set aside, and one that shares nothing takes its place. Signing in again finds
    /// each account's data where it was.
    pub fn load(data_dir: &Path) -> Result<Self> {
        if let Some(device) = Self::read(data_dir)? {
            return Ok(device);
        }
        Self::update(data_dir, |_| {})?;
        Ok(Self::read(data_dir)?.unwrap_or_else(Self::after_damage))
    }

    /// `None` if the file is damaged, or is missing from a folder that has been used.
    fn read(data_dir: &Path) -> Result<Option<Self>> {
        let path = data_dir.join(FILE_NAME);
        // Asked first, since another process may write the file and then an account in between.
        let has_accounts =
            || std::fs::read_dir(data_dir.join("accounts")).is_ok_and(|mut all| all.next().is_some());
        if !has_accounts() && !path.exists() && !files::with_suffix(&path, ".damaged-1").exists() {
            return Ok(Some(Self::default()));
        }
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == NotFound => return Ok(None),
            read => read.map_err(|error| Error::file("read", &path, error))?,
        };
        let json: Value = serde_json::from_str(&typed::decode(&bytes)).unwrap_or_default();
        if json["version"].as_u64() > Some(VERSION) {
            return Err(Error::newer_version(&path));
        }
        let Some(mut device) = Self::deserialize(json).ok().filter(|device| device.version == VERSION) else {
            return Ok(None);
        };
        for key in SHARING {
            device.settings.entry(key.name()).and_modify(|value| *value = Value::Bool(*value == true));
        }
        Ok(Some(device))
    }

    fn after_damage() -> Self {
        let settings = SHARING.iter().map(|key| (key.name().to_owned(), Value::Bool(false))).collect();
        Self { settings, was_damaged: true, ..Self::default() }
    }

    /// Reads, changes and writes the file under a lock, so that two processes lose no edit.
    pub fn update(data_dir: &Path, change: impl FnOnce(&mut Self)) -> Result<()> {
        let _lock = FileLock::wait(&data_dir.join("device.lock"))?;
        let path = data_dir.join(FILE_NAME);
        let mut device = match Self::read(data_dir)? {
            Some(device) => device,
            None => files::set_aside(&path).map(|()| Self::after_damage())?,
        };
        let before = serde_json::to_value(&device).ok();
        change(&mut device);
        device.version = VERSION;
        // Every command comes through here, and some must work on a full disk.
        if serde_json::to_value(&device).ok() == before {
            return Ok(());
        }
        files::replace_file(&path, |file| {
            serde_json::to_writer_pretty(file, &device)
                .map_err(|error| Error::failed_write("write", &path, error))
        })
    }

    pub fn account_mut(&mut self, key: &str) -> Option<&mut KnownAccount> {
        self.accounts.iter_mut().find(|account| account.key() == key)
    }

    /// A setting that is not shared, as it is stored for the account with this key.
    pub fn setting(&self, account: &str, key: SettingKey) -> Option<Value> {
        let known = self.accounts.iter().find(|known| known.key() == account);
        let own = known.and_then(|known| known.gist).filter(|_| key == SettingKey::Gist);
        own.map(Value::Bool).or_else(|| self.settings.get(key.name()).cloned())
    }

    /// Changes it for the account alone if that has a value of its own, and else for the device.
    pub fn set_setting(&mut self, account: Option<&str>, key: SettingKey, value: Value) {
        match account.and_then(|account| self.account_mut(account)) {
            Some(known) if key == SettingKey::Gist && known.gist.is_some() => known.gist = value.as_bool(),
            _ => _ = self.settings.insert(key.name().to_owned(), value),
        }
    }

    /// Turns a setting off, for this account alone where the setting allows that.
    pub fn turn_off_for(&mut self, account: &str, key: SettingKey) {
        match self.account_mut(account) {
            Some(known) if key == SettingKey::Gist => known.gist = Some(false),
            _ => self.set_setting(None, key, Value::Bool(false)),
        }
    }

    /// Puts an account that has just been added or signed in first. It keeps what was known of it, and
    /// its choice about the Gist changes nothing for any other.
    pub fn add(&mut self, mut account: KnownAccount) {
        let by_default = Settings::from_stored(|key| self.settings.get(key.name()).cloned()).gist;
        let known = self.account_mut(&account.key()).cloned();
        let earlier_choice = known.as_ref().and_then(|known| known.gist);
        let is_own = |choice: &bool| earlier_choice.is_some() || *choice != by_default;
        account.gist = account.gist.filter(is_own).or(earlier_choice);
        if let Some(known) = known {
            account.signed_in |= known.signed_in;
            account.fingerprints = known.fingerprints;
        }
        account.look_only = !account.signed_in;
        self.put_first(account);
    }

    pub fn put_first(&mut self, account: KnownAccount) {
        self.accounts.retain(|other| other.key() != account.key());
        self.accounts.insert(0, account);
    }
}
