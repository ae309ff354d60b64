//! Requests outside the API. None of them carries the token.

use reqwest::Method;
use url::Url;

use super::client::GitHub;
use super::http::Reply;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::text::is_login;

const MOST_REDIRECTS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProfilePage {
    Present,
    Missing,
    /// A failure that may pass.
    NoAnswer,
    /// An answer that says nothing and will not change, such as a redirect to a sign-in page.
    Unclear,
}

impl GitHub {
    pub async fn profile_page(&self, login: &str) -> Result<ProfilePage> {
        if !is_login(login) {
            return Ok(ProfilePage::Unclear);
        }
        let status = match self.anonymous(Method::HEAD, self.host().web(&[login])).await {
            Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
            sent => sent.ok().map(|reply| reply.status.as_u16()),
        };
        Ok(match status {
            Some(200) => ProfilePage::Present,
            Some(404) => ProfilePage::Missing,
            Some(300..400) => ProfilePage::Unclear,
            _ => ProfilePage::NoAnswer,
        })
    }

    /// Downloads a Gist's file, from this host's Gist origin and nowhere else.
    pub async fn raw_file(&self, raw_url: &str) -> Result<Vec<u8>> {
        let mut failures = 0;
        loop {
            let error = match self.download(raw_url, |url| self.host().serves_gist(url)).await {
                Ok(reply) => return Ok(reply.body),
                Err(error) if matches!(error.kind, ErrorKind::Unavailable | ErrorKind::Offline) => error,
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
        let refused = |cause: String| Error::new(ErrorKind::Refused, cause, "It was skipped.");
        let mut next = Url::parse(address).ok();
        for _ in 0..=MOST_REDIRECTS {
            let Some(url) = next.filter(&allowed) else { break };
            let reply = self.anonymous(Method::GET, url.clone()).await?;
            match reply.status.as_u16() {
                200 => return Ok(reply),
                300..400 => next = reply.header("location").and_then(|location| url.join(location).ok()),
                code @ (429 | 500..) => {
                    return Err(Error::odd_reply(format!("A download failed (HTTP {code}).")));
                }
                code => return Err(refused(format!("GitHub would not serve a file (HTTP {code})."))),
            }
        }
        Err(refused(format!("A file's address is not on {}.", self.host().name())))
    }
}
