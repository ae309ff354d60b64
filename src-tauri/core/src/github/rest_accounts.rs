//! Organisations, which only REST will describe without the read:org scope.

use reqwest::Method;
use serde::Deserialize;

use super::classify;
use super::client::GitHub;
use super::lookup::{Found, Relationship};
use super::request::Request;
use crate::model::account::{Account, AccountId, Details, Side, Sides};
use crate::model::profile::Profile;
use crate::system::clock::parse_iso;
use crate::system::error::{ErrorKind, Result};

#[derive(Debug, Clone, Deserialize)]
pub(super) struct RestProfile {
    id: AccountId,
    node_id: String,
    login: String,
    #[serde(rename = "type")]
    kind: String,
    name: Option<String>,
    bio: Option<String>,
    location: Option<String>,
    created_at: Option<String>,
    #[serde(default)]
    public_repos: i64,
}

impl RestProfile {
    pub fn into_account(self) -> Account {
        let details = Some(Details { name: self.name, bio: self.bio, ..Details::default() });
        let organization = self.kind == "Organization";
        Account { id: self.id, node_id: self.node_id, login: self.login, organization, details }
    }
}

impl GitHub {
    /// `None` for a 404.
    pub(super) async fn rest_profile(&self, path: &[&str]) -> Result<Option<RestProfile>> {
        match self.send(|_| Request::rest(Method::GET, self.host().rest(path)), classify::json).await {
            Err(error) if error.kind == ErrorKind::NotFound => Ok(None),
            profile => profile.map(Some),
        }
    }

    pub(super) async fn look_up_organization(&self, id: AccountId) -> Result<Found> {
        let Some(profile) = self.rest_profile(&["user", &id.to_string()]).await? else {
            return Ok(Found::Gone);
        };
        let mut number = 1;
        let following = loop {
            let page = match self.rest_page(Side::Following, number).await {
                Err(error) if error.kind == ErrorKind::Refused => return Ok(Found::Unknown),
                page => page?,
            };
            let is_on_page = page.accounts.iter().any(|account| account.id == id);
            if is_on_page || !page.has_next || page.accounts.is_empty() {
                break is_on_page;
            }
            number += 1;
        };
        let listed = Sides { followers: false, following };
        Ok(Found::Account(Relationship { account: profile.into_account(), listed }))
    }

    pub(super) async fn organization_profile(&self, id: AccountId) -> Result<Option<Profile>> {
        let profile = self.rest_profile(&["user", &id.to_string()]).await?;
        Ok(profile.map(|profile| Profile {
            company: None,
            location: profile.location,
            joined_at: profile.created_at.as_deref().and_then(parse_iso),
            repository_count: profile.public_repos,
            repositories: Vec::new(),
            fetched_at: self.clock().now(),
        }))
    }
}
