//! Getting a token, keeping it in the keyring, and keeping it fresh.

mod credentials;
pub(crate) mod github_cli;
pub(crate) mod oauth;
pub(crate) mod vault;

use serde::Serialize;
use ts_rs::TS;

pub(crate) use credentials::{Credentials, Grant, Renewal};
pub use oauth::{BrowserSignIn, DeviceCode, OauthApp};

/// Following and unfollowing, and the Gist. Reading the lists needs no scope.
pub(crate) const SCOPES: [&str; 2] = ["user:follow", "gist"];

/// How "Sign in with GitHub" can work on a host.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SignInOptions {
    /// Through the browser and back.
    Browser,
    /// By typing a code, since the OAuth app has no secret.
    DeviceCode,
    /// Not until an OAuth app is registered.
    NeedsSetUp,
}
