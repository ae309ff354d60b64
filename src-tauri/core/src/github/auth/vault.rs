//! The operating system's keyring. No secret is ever written anywhere else.
//!
//! The entries are a stored format, at version 1. The service's name is `follow-sync`. The entry `HOST/ID` is JSON with a `token` and, if that expires, a
//! `renewal`. The entry `HOST/oauth-app/CLIENT_ID` is the secret of the user's own OAuth app.

use serde::{Deserialize, Serialize};

use super::{Grant, OauthApp, Renewal};
use crate::system::clock::Millis;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::secret::Secret;

const SERVICE: &str = "follow-sync";

/// One keyring entry. It stays well under the 1,280 characters that Windows allows.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stored {
    token: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    renewal: Option<StoredRenewal>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct StoredRenewal {
    refresh_token: String,
    expires_at: Millis,
    client_id: String,
    client_secret: Option<String>,
}

/// An entry that cannot be understood counts as none: signing in replaces it.
pub(crate) async fn load_grant(account: &str) -> Result<Option<Grant>> {
    Ok(read(account).await?.and_then(|text| decode(&text)))
}

pub(crate) async fn store_grant(account: &str, grant: &Grant) -> Result<()> {
    write(account, encode(grant)).await
}

pub(crate) async fn remove_grant(account: &str) -> Result<()> {
    with_entry(account, |entry| entry.delete_credential()).await?;
    Ok(())
}

pub(crate) async fn load_client_secret(host: &str, client_id: &str) -> Result<Option<String>> {
    read(&format!("{host}/oauth-app/{client_id}")).await
}

pub(crate) async fn store_client_secret(host: &str, client_id: &str, secret: &Secret) -> Result<()> {
    write(&format!("{host}/oauth-app/{client_id}"), secret.expose().to_owned()).await
}

/// Whether the keyring answers, without changing it.
pub(crate) async fn probe() -> Result<()> {
    read("probe").await?;
    Ok(())
}

fn encode(grant: &Grant) -> String {
    let renewal = grant.renewal.as_ref().map(|renewal| StoredRenewal {
        refresh_token: renewal.refresh_token.expose().to_owned(),
        expires_at: renewal.expires_at,
        client_id: renewal.app.id.clone(),
        client_secret: renewal.app.secret.as_ref().map(|secret| secret.expose().to_owned()),
    });
    serde_json::to_string(&Stored { token: grant.token.expose().to_owned(), renewal }).unwrap_or_default()
}

fn decode(text: &str) -> Option<Grant> {
    let stored: Stored = serde_json::from_str(text).ok()?;
    let renewal = stored.renewal.and_then(|stored| {
        Some(Renewal {
            refresh_token: Secret::parse(&stored.refresh_token).ok()?,
            expires_at: stored.expires_at,
            app: OauthApp::new(&stored.client_id, stored.client_secret.as_deref()).ok()?,
        })
    });
    Some(Grant { token: Secret::parse(&stored.token).ok()?, renewal })
}

async fn read(name: &str) -> Result<Option<String>> {
    with_entry(name, |entry| entry.get_password()).await
}

async fn write(name: &str, text: String) -> Result<()> {
    with_entry(name, move |entry| entry.set_password(&text)).await?;
    Ok(())
}

/// Keyring calls block, for as long as an unlock prompt stays open. `None` is "no such entry".
async fn with_entry<T: Send + 'static>(
    name: &str,
    call: impl Fn(keyring::Entry) -> keyring::Result<T> + Send + 'static,
) -> Result<Option<T>> {
    let name = name.to_owned();
    let system = std::env::consts::OS;
    match tokio::task::spawn_blocking(move || call_entry(&name, call)).await {
        Ok(Ok(value)) => Ok(Some(value)),
        Ok(Err(keyring::Error::NoEntry | keyring::Error::BadEncoding(_))) => Ok(None),
        Ok(Err(error)) => Err(explain(&error, system)),
        Err(error) => Err(unavailable(&error, system)),
    }
}

fn explain(error: &keyring::Error, system: &str) -> Error {
    match error {
        keyring::Error::NoStorageAccess(_) => {
            Error::new(ErrorKind::KeyringLocked, "Your keyring is locked.", "Unlock it and try again.")
        }
        // Every Mac has a Keychain. Denying its prompt, cancelling it and a lock all look alike.
        keyring::Error::PlatformFailure(why) if system == "macos" => Error::new(
            ErrorKind::KeyringLocked,
            format!("The Keychain refused access ({why})."),
            "Try again, unlock it if it asks, and choose Always Allow.",
        ),
        _ => unavailable(error, system),
    }
}

fn unavailable(why: &dyn std::fmt::Display, system: &str) -> Error {
    let remedy = match system {
        "macos" => "Check your login keychain in Keychain Access",
        "windows" => "Check that the Credential Manager service is running",
        _ => "Start one, such as GNOME Keyring or KWallet",
    };
    Error::new(
        ErrorKind::NoKeyring,
        format!("There is no working keyring to keep the token in ({why})."),
        format!("{remedy}, or set FOLLOW_SYNC_TOKEN."),
    )
}

fn call_entry<T>(name: &str, call: impl Fn(keyring::Entry) -> keyring::Result<T>) -> keyring::Result<T> {
    let result = keyring::Entry::new(SERVICE, name).and_then(&call);
    // `keyring` connects once and for all, but a Secret Service can start late, or start again.
    #[cfg(target_os = "linux")]
    if matches!(result, Err(keyring::Error::NoDefaultStore | keyring::Error::PlatformFailure(_))) {
        use keyring_core::api::CredentialStoreApi;
        let inner = zbus_secret_service_keyring_store::Store::new()?.build(SERVICE, name, None)?;
        return call(keyring::Entry { inner });
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_denied_keychain_counts_as_locked_and_each_system_gets_its_own_advice() {
        let failure = keyring::Error::PlatformFailure("User canceled the operation".into());
        for (system, kind, advice) in [
            ("macos", ErrorKind::KeyringLocked, "Always Allow"),
            ("windows", ErrorKind::NoKeyring, "Credential Manager"),
            ("linux", ErrorKind::NoKeyring, "GNOME Keyring"),
        ] {
            let error = explain(&failure, system);
            assert_eq!(error.kind, kind, "{system}: {error}");
            assert!(error.next.contains(advice), "{system}: {error}");
        }
    }

    #[test]
    fn entries_of_the_first_release_still_open() {
        for entry in [
            r#"{"token":"gho_one"}"#,
            r#"{"token":"gho_one","renewal":{"refreshToken":"ghr_two","expiresAt":5,"clientId":"id","clientSecret":null}}"#,
        ] {
            assert_eq!(encode(&decode(entry).unwrap()), entry);
        }
    }
}
