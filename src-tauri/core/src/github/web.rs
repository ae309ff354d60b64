//! Requests outside the API. None of them carries the token.
//!
//! Profile pages, avatars and raw Gist files are fetched only from the origins that belong to the account's
//! own host.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use reqwest::RequestBuilder;
use url::Url;

use super::classify;
use super::client::GitHub;
use super::http::{self, Reply, TransportError};
use crate::system::clock::{MINUTE, Millis};
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::job::WaitReason;
use crate::system::text::is_login;

const MAX_REDIRECTS: usize = 3;
/// GitHub itself gives up on a request after this long.
const PROFILE_PAGE_TIMEOUT: Duration = Duration::from_secs(10);

type Exchanged = std::result::Result<Reply, TransportError>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProfilePage {
    Present,
    Missing,
    /// GitHub wants no page to be asked for, for this long.
    Throttled(Millis),
    /// A failure that may pass.
    NoAnswer,
    /// The request was met with silence.
    TimedOut,
    /// An answer that says nothing and will not change, such as a redirect to a sign-in page.
    Unclear,
}

impl GitHub {
    pub async fn profile_page(&self, login: &str) -> Result<ProfilePage> {
        if !is_login(login) {
            return Ok(ProfilePage::Unclear);
        }
        let request = self.http()?.head(self.host().web(&[login])).timeout(PROFILE_PAGE_TIMEOUT);
        let reply = match self.send_outside_api(request).await? {
            Ok(reply) => reply,
            Err(TransportError::TimedOut | TransportError::ConnectTimedOut) => {
                return Ok(ProfilePage::TimedOut);
            }
            Err(_) => return Ok(ProfilePage::NoAnswer),
        };
        Ok(match reply.status.as_u16() {
            200 => ProfilePage::Present,
            404 => ProfilePage::Missing,
            429 => ProfilePage::Throttled(classify::retry_after(&reply).unwrap_or(MINUTE)),
            300..400 => ProfilePage::Unclear,
            _ => ProfilePage::NoAnswer,
        })
    }

    /// Downloads a Gist's file, from this host's Gist origin and nowhere else.
    pub(super) async fn raw_file(&self, raw_url: &str) -> Result<Vec<u8>> {
        let mut failures = 0;
        loop {
            let error = match self.download(raw_url, |url| self.host().serves_gist(url)).await {
                // Ours are all JSON. A host in private mode answers with its login page.
                Ok(reply) if is_web_page(&reply) => {
                    return Err(not_served("A login page came in place of a file.".to_owned()));
                }
                Ok(reply) => return Ok(reply.body),
                Err(error) if error.kind == ErrorKind::Unavailable || error.is_unreachable() => error,
                Err(error) => return Err(error),
            };
            failures += 1;
            self.back_off(failures, error).await?;
        }
    }

    pub async fn avatar(&self, url: &str) -> Result<Vec<u8>> {
        Ok(self.download(url, |url| self.host().serves_avatar(url)).await?.body)
    }

    async fn download(&self, address: &str, allowed: impl Fn(&Url) -> bool) -> Result<Reply> {
        let mut next = Url::parse(address).ok();
        for _ in 0..=MAX_REDIRECTS {
            let Some(url) = next.filter(&allowed) else { break };
            let mut reply = self.get_outside_api(&url).await?;
            if let Some(length) = classify::retry_after(&reply).filter(|length| *length <= MINUTE) {
                self.job().wait(WaitReason::SlowDown, length).await?;
                reply = self.get_outside_api(&url).await?;
            }
            match reply.status.as_u16() {
                200 => return Ok(reply),
                300..400 => next = reply.header("location").and_then(|location| url.join(location).ok()),
                code @ (429 | 500..) => {
                    return Err(Error::odd_reply(format!("A download failed (HTTP {code}).")));
                }
                code => return Err(not_served(format!("GitHub would not serve a file (HTTP {code})."))),
            }
        }
        Err(not_served(format!("A file's address leads away from {}'s files.", self.host().name())))
    }

    async fn get_outside_api(&self, url: &Url) -> Result<Reply> {
        self.send_outside_api(self.http()?.get(url.clone()))
            .await?
            .map_err(|error| error.explain(self.host()))
    }

    /// It fails only if the job is cancelled.
    async fn send_outside_api(&self, request: RequestBuilder) -> Result<Exchanged> {
        self.usage.requests.fetch_add(1, Relaxed);
        self.job().unless_cancelled(http::exchange(request)).await
    }
}

fn is_web_page(reply: &Reply) -> bool {
    reply.header("content-type").is_some_and(|kind| kind.starts_with("text/html"))
        && reply.body.trim_ascii_start().starts_with(b"<")
}

fn not_served(cause: String) -> Error {
    Error::new(ErrorKind::Refused, cause, "It is asked for again next time.").because(Refusal::FileNotServed)
}
