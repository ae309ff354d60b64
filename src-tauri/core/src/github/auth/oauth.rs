//! OAuth: the browser flow with PKCE, the device flow, and refreshing.
//!
//! The exchanges are our own because GitHub reports their errors with status 200.

use oauth2::{CsrfToken, PkceCodeChallenge, PkceCodeVerifier};
use reqwest::StatusCode;
use serde::Deserialize;
use url::Url;

use super::{Grant, Renewal};
use crate::github::http;
use crate::github::send::PAUSES_AFTER_401;
use crate::model::host::Host;
use crate::system::clock::{Clock, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::secret::Secret;
use crate::system::text::printable;
use crate::system::typed;

/// Registered without a port, it lets GitHub return to any port on loopback.
pub(crate) const CALLBACK: &str = "http://127.0.0.1/callback";

/// An OAuth app that is registered on GitHub, through which the user signs in.
#[derive(Debug, Clone)]
pub struct OauthApp {
    pub(crate) id: String,
    pub(crate) secret: Option<Secret>,
}

impl OauthApp {
    /// A blank secret is none, which leaves the device flow.
    pub fn new(id: &str, secret: Option<&str>) -> Result<Self> {
        let invalid = |what| {
            Error::new(
                ErrorKind::Usage,
                format!("That is not a client {what}."),
                "Copy it again from the OAuth app's page.",
            )
        };
        let id = typed::unwrapped(id);
        if !(1..=100).contains(&id.len()) || !id.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(invalid("ID"));
        }
        let secret = secret.filter(|secret| !secret.trim().is_empty()).map(Secret::parse);
        Ok(Self { id, secret: secret.transpose().map_err(|_| invalid("secret"))? })
    }
}

/// A sign-in that is waiting for the browser to come back.
pub struct BrowserSignIn {
    pub(crate) host: Host,
    app: OauthApp,
    url: Url,
    redirect: String,
    state: CsrfToken,
    verifier: PkceCodeVerifier,
}

impl BrowserSignIn {
    pub(crate) fn new(host: Host, app: OauthApp, port: u16, scopes: &[&str]) -> Self {
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let state = CsrfToken::new_random();
        let redirect = format!("http://127.0.0.1:{port}/callback");
        let mut url = host.web(&["login", "oauth", "authorize"]);
        url.query_pairs_mut().extend_pairs([
            ("client_id", app.id.as_str()),
            ("redirect_uri", &redirect),
            ("scope", &scopes.join(" ")),
            ("state", state.secret()),
            ("code_challenge", challenge.as_str()),
            ("code_challenge_method", "S256"),
            ("prompt", "select_account"),
        ]);
        Self { host, app, url, redirect, state, verifier }
    }

    /// The page to open in the browser.
    pub fn url(&self) -> &str {
        self.url.as_str()
    }

    /// Fails unless `address` is GitHub's answer to this very sign-in. For an address that the user
    /// pasted, so that a wrong one does not end the sign-in.
    pub fn check_address(&self, address: &str) -> Result<()> {
        if self.is_answered_by(address) {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Usage,
            "That is not the address that this sign-in ended on.",
            format!(
                "Approve the app on GitHub, then copy the whole address. It starts with {}",
                self.redirect
            ),
        ))
    }

    /// The address that opens GitHub has the same `state`, but neither a code nor an error.
    fn is_answered_by(&self, address: &str) -> bool {
        let field = |name| query_field(address, name);
        field("state").as_ref() == Some(self.state.secret()) && field("code").or(field("error")).is_some()
    }

    /// `returned` is whatever address reached the listener, so nothing in it counts before `state`.
    pub(crate) async fn exchange(&self, returned: &str, clock: &Clock) -> Result<Grant> {
        if !self.is_answered_by(returned) {
            return Err(failed(
                "The browser came back with an answer to some other sign-in, so it was ignored.",
            ));
        }
        let field = |name| query_field(returned, name);
        let Some(code) = field("code") else { return Err(explain(&field("error").unwrap_or_default())) };
        let form = [
            ("code", code.as_str()),
            ("redirect_uri", &self.redirect),
            ("code_verifier", self.verifier.secret()),
        ];
        post(&self.host, &self.app, TOKEN_PATH, &form, clock).await?.grant(&self.app, clock)
    }
}

/// Only the query is read, since an address bar may leave `http://` out of what is copied.
fn query_field(address: &str, name: &str) -> Option<String> {
    let query = typed::unwrapped(address).split_once('?')?.1.split('#').next()?.to_owned();
    url::form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == name).map(|(_, value)| value.into())
}

/// A sign-in that is waiting for the user to type a code on GitHub.
pub struct DeviceCode {
    pub(crate) host: Host,
    app: OauthApp,
    device_code: String,
    user_code: String,
    interval: Millis,
    expires_at: Millis,
}

impl DeviceCode {
    pub(crate) async fn request(host: Host, app: OauthApp, scopes: &[&str], clock: &Clock) -> Result<Self> {
        let reply = post(&host, &app, DEVICE_PATH, &[("scope", &scopes.join(" "))], clock).await?;
        let (Some(device_code), Some(user_code)) = (reply.device_code, reply.user_code) else {
            return Err(explain(&reply.error));
        };
        let interval = Millis::from(reply.interval.unwrap_or(5).max(1)) * SECOND;
        let expires_at = clock.now() + Millis::from(reply.expires_in.unwrap_or(900)) * SECOND;
        Ok(Self { host, app, device_code, user_code: printable(&user_code), interval, expires_at })
    }

    /// The code that the user types into GitHub's page.
    pub fn user_code(&self) -> &str {
        &self.user_code
    }

    /// Where to type it.
    pub fn url(&self) -> String {
        self.host.web(&["login", "device"]).into()
    }

    pub(crate) async fn poll(&self, clock: &Clock) -> Result<Grant> {
        let form = [
            ("device_code", self.device_code.as_str()),
            ("grant_type", "urn:ietf:params:oauth:grant-type:device_code"),
        ];
        let mut interval = self.interval;
        while clock.now() < self.expires_at {
            clock.sleep(interval).await;
            // A failed poll is as good as a pending one: the code stays valid.
            let Ok(reply) = post(&self.host, &self.app, TOKEN_PATH, &form, clock).await else { continue };
            match reply.error.as_str() {
                "authorization_pending" => {}
                "slow_down" => interval += 5 * SECOND,
                _ => return reply.grant(&self.app, clock),
            }
        }
        Err(explain("expired_token"))
    }
}

pub(super) async fn refresh(host: &Host, clock: &Clock, renewal: &Renewal) -> Result<Grant> {
    let form = [("grant_type", "refresh_token"), ("refresh_token", renewal.refresh_token.expose())];
    post(host, &renewal.app, TOKEN_PATH, &form, clock).await?.grant(&renewal.app, clock)
}

const TOKEN_PATH: [&str; 3] = ["login", "oauth", "access_token"];
const DEVICE_PATH: [&str; 3] = ["login", "device", "code"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Reply {
    error: String,
    access_token: Option<String>,
    refresh_token: Option<String>,
    expires_in: Option<u32>,
    device_code: Option<String>,
    user_code: Option<String>,
    interval: Option<u32>,
}

impl Reply {
    fn grant(self, app: &OauthApp, clock: &Clock) -> Result<Grant> {
        let token = Secret::parse(&self.access_token.ok_or_else(|| explain(&self.error))?)?;
        let mut renewal = None;
        if let (Some(refresh_token), Some(seconds)) = (self.refresh_token, self.expires_in) {
            let expires_at = clock.now() + Millis::from(seconds) * SECOND;
            renewal =
                Some(Renewal { refresh_token: Secret::parse(&refresh_token)?, expires_at, app: app.clone() });
        }
        Ok(Grant { token, renewal })
    }
}

async fn post(
    host: &Host,
    app: &OauthApp,
    path: [&str; 3],
    fields: &[(&str, &str)],
    clock: &Clock,
) -> Result<Reply> {
    let mut form = [fields, &[("client_id", &app.id)]].concat();
    form.extend(
        app.secret.as_ref().filter(|_| path == TOKEN_PATH).map(|secret| ("client_secret", secret.expose())),
    );
    let mut pauses = PAUSES_AFTER_401.iter();
    let reply = loop {
        let request =
            http::client(host)?.post(host.web(&path)).header("accept", "application/json").form(&form);
        let reply = http::exchange(request).await.map_err(|broken| broken.explain(host))?;
        match pauses.next().filter(|_| reply.status == StatusCode::UNAUTHORIZED) {
            Some(pause) => clock.sleep(*pause).await,
            None => break reply,
        }
    };
    // A refusal that names no error says nothing about the sign-in, which may still be good.
    let is_answer =
        |it: &Reply| reply.status.is_success() || (reply.status.is_client_error() && !it.error.is_empty());
    serde_json::from_slice(&reply.body).ok().filter(is_answer).ok_or_else(|| {
        let cause = format!(
            "{} did not answer the sign-in as GitHub does (HTTP {}).",
            host.name(),
            reply.status.as_u16()
        );
        Error::new(ErrorKind::Unavailable, cause, "Check the host and your connection, then try again.")
    })
}

fn explain(code: &str) -> Error {
    let set_up = |cause, next| Error::new(ErrorKind::OauthAppNeeded, cause, next);
    match code {
        "access_denied" => failed("The request was denied on GitHub."),
        "expired_token" | "token_expired" | "bad_verification_code" => {
            failed("The sign-in expired before it was finished.")
        }
        "bad_refresh_token" => failed("Your sign-in has expired or was revoked."),
        "incorrect_client_credentials" | "Not Found" => set_up(
            "GitHub does not accept the OAuth app's client ID or secret.",
            "Copy both again from the app's page.",
        ),
        "device_flow_disabled" => set_up(
            "The OAuth app does not allow the device flow.",
            "Tick \"Enable Device Flow\" on the app's page.",
        ),
        "redirect_uri_mismatch" => set_up(
            "The OAuth app has a different callback URL.",
            "Set it to http://127.0.0.1/callback on the app's page.",
        ),
        other => failed(&format!("GitHub did not complete the sign-in ({:.60}).", printable(other))),
    }
}

fn failed(cause: &str) -> Error {
    Error::new(ErrorKind::SignInNeeded, cause, "Sign in again to continue.")
}
