//! The pages that the app can open in a browser. The page names one; it never supplies an address.

use serde::Deserialize;
use ts_rs::TS;

use super::Engine;
use crate::github::auth::{Access, oauth};
use crate::system::error::{Error, ErrorKind, Result};

/// A page on GitHub. The window names one of these, and never an address.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "to", rename_all = "kebab-case")]
pub enum Link {
    /// An account's profile.
    Profile {
        /// The account's login.
        login: String,
    },
    /// One of an account's repositories.
    Repository {
        /// The owner's login.
        login: String,
        /// The repository's name, without its owner.
        name: String,
    },
    /// The active account's Gist.
    Gist,
    /// GitHub's form for a token, filled in.
    NewToken {
        /// The host to make the token on. Empty means the default one.
        host: String,
    },
    /// The same, with the scope that blocking needs.
    NewBlockingToken {
        /// The host to make the token on. Empty means the default one.
        host: String,
    },
    /// GitHub's form for registering an OAuth app, filled in.
    NewOauthApp {
        /// The host to register the app on. Empty means the default one.
        host: String,
    },
}

impl Engine {
    /// The link's address, with every name in it escaped.
    pub fn address(&self, link: &Link) -> Result<String> {
        let form = |host: &str, kind: &str, fields: &[(&str, &str)]| {
            let mut url = self.host(host)?.web(&["settings", kind, "new"]);
            url.query_pairs_mut().extend_pairs(fields);
            Ok(url.into())
        };
        let token_form = |host: &str, access| {
            form(
                host,
                "tokens",
                &[("description", "Follow Sync"), ("scopes", &self.scopes_for(access).join(","))],
            )
        };
        match link {
            Link::Profile { login } => Ok(self.network()?.github().host().web(&[login]).into()),
            Link::Repository { login, name } => {
                Ok(self.network()?.github().host().web(&[login, name]).into())
            }
            Link::Gist => self.network()?.status()?.gist.url.ok_or_else(|| {
                Error::new(ErrorKind::NotFound, "There is no Gist yet.", "The next sync makes one.")
            }),
            Link::NewToken { host } => token_form(host, Access::Follows),
            Link::NewBlockingToken { host } => token_form(host, Access::Blocks),
            Link::NewOauthApp { host } => {
                let fields = [
                    ("oauth_application[name]", "Follow Sync"),
                    ("oauth_application[url]", "http://127.0.0.1"),
                    ("oauth_application[callback_url]", oauth::CALLBACK),
                ];
                form(host, "applications", &fields)
            }
        }
    }
}
