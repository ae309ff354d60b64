//! What an engine is started with, and the environment variables that set it.

use std::path::PathBuf;
use std::time::Duration;

use super::ReleaseSource;
use crate::github::auth::OauthApp;
use crate::model::host::Host;
use crate::system::clock::Clock;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::secret::Secret;
use crate::system::typed;

const DEFAULT_HOST: &str = "github.com";

/// What an [`Engine`](crate::Engine) is started with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Config {
    /// The folder for `device.json`, the log and each account's database.
    pub data_dir: PathBuf,
    /// Where to sign in unless told otherwise.
    pub host: Host,
    /// Whether `host` was asked for, so that accounts on other hosts are not opened at start.
    pub host_is_chosen: bool,
    /// Used in place of the keyring, and never stored.
    pub token: Option<Secret>,
    /// The OAuth app on `host`.
    pub oauth_app: Option<OauthApp>,
    /// The source of the time, which tests and the demo can move.
    pub clock: Clock,
    /// Where to look for a newer version. With none, nothing is asked.
    pub releases: Option<ReleaseSource>,
    /// How long work waits for another process that is syncing or writing. With none, it never gives up.
    pub lock_timeout: Option<Duration>,
}

impl Config {
    /// A configuration that takes nothing from the environment, and keeps its token in the keyring.
    pub fn new(data_dir: PathBuf, host: Host) -> Self {
        Self {
            data_dir,
            host,
            host_is_chosen: true,
            token: None,
            oauth_app: None,
            clock: Clock::default(),
            releases: None,
            lock_timeout: None,
        }
    }

    /// The configuration that the `FOLLOW_SYNC_*` variables and the system's defaults give.
    pub fn from_env() -> Result<Self> {
        let chosen = variable("FOLLOW_SYNC_HOST");
        let host = Host::parse(chosen.as_deref().unwrap_or(DEFAULT_HOST))?;
        let oauth_app = variable("FOLLOW_SYNC_CLIENT_ID")
            .map(|id| OauthApp::new(&id, variable("FOLLOW_SYNC_CLIENT_SECRET").as_deref()))
            .transpose()?;
        Ok(Self {
            host_is_chosen: chosen.is_some(),
            token: variable("FOLLOW_SYNC_TOKEN").as_deref().map(token_from_environment).transpose()?,
            oauth_app,
            releases: ReleaseSource::built_in(),
            ..Self::new(Self::default_data_dir()?, host)
        })
    }

    /// Whether `FOLLOW_SYNC_TOKEN` is set, and so takes the place of any sign-in.
    pub fn has_token_in_env() -> bool {
        variable("FOLLOW_SYNC_TOKEN").is_some()
    }

    /// `FOLLOW_SYNC_DATA_DIR`, or the platform's folder for local application data.
    pub fn default_data_dir() -> Result<PathBuf> {
        let usual = || Some(directories::BaseDirs::new()?.data_local_dir().join("follow-sync"));
        std::env::var_os("FOLLOW_SYNC_DATA_DIR")
            .filter(|dir| !dir.is_empty())
            .map_or_else(usual, |dir| typed::expand_home(dir.as_ref(), std::env::home_dir()))
            .ok_or_else(|| {
                Error::new(
                    ErrorKind::Data,
                    "This user has no home folder.",
                    "Set FOLLOW_SYNC_DATA_DIR to a folder.",
                )
            })
    }

    /// The OAuth app given for `host`, at run time or at build time. Each is tied to one host so
    /// that its secret goes to no other.
    pub(crate) fn oauth_app_for(&self, host: &Host) -> Option<OauthApp> {
        let baked = || {
            let id = option_env!("FOLLOW_SYNC_CLIENT_ID").filter(|_| host.name() == DEFAULT_HOST)?;
            OauthApp::new(id, option_env!("FOLLOW_SYNC_CLIENT_SECRET")).ok()
        };
        self.oauth_app.clone().filter(|_| *host == self.host).or_else(baked)
    }
}

fn token_from_environment(text: &str) -> Result<Secret> {
    Secret::parse(text).map_err(|error| {
        let next = "Set it to the whole token, or unset it to use a sign-in.";
        Error::new(error.kind, "FOLLOW_SYNC_TOKEN does not hold a GitHub token.", next)
    })
}

/// A shell that fills a variable from a UTF-16 file drops the zeros, and leaves a mark that is not text.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?;
    let text = value.to_string_lossy().trim_start_matches(char::REPLACEMENT_CHARACTER).to_owned();
    Some(text).filter(|text| !text.trim().is_empty())
}
