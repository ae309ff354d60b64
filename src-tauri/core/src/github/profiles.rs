//! The parts of a profile that a sync leaves out.

use serde::Deserialize;

use super::classify::Answer;
use super::client::GitHub;
use super::lookup::refuse_if_kind_of_request;
use super::operations::{self, Pushes, profile, pushes};
use crate::model::account::{Account, AccountId};
use crate::model::apis::RequestKind;
use crate::model::profile::{LastPush, Profile, Repository};
use crate::system::clock::parse_iso;
use crate::system::error::{Error, ErrorKind, Result};

#[derive(Deserialize)]
struct RestRepository {
    name: String,
    description: Option<String>,
    language: Option<String>,
    #[serde(default)]
    stargazers_count: i64,
    pushed_at: Option<String>,
    owner: Option<RestOwner>,
}

#[derive(Deserialize)]
struct RestOwner {
    id: AccountId,
}

impl GitHub {
    pub async fn profile(&self, account: &Account) -> Result<Profile> {
        if account.organization {
            return self.profile_by_rest(account.id).await;
        }
        self.with_fallback(
            RequestKind::Profile,
            self.profile_by_graphql(account),
            self.profile_by_rest(account.id),
        )
        .await
    }

    /// Each person's last push, in order.
    pub async fn last_pushes(&self, people: &[Account]) -> Result<Vec<LastPush>> {
        self.with_fallback(RequestKind::Pushes, self.pushes_by_graphql(people), self.pushes_by_rest(people))
            .await
    }

    async fn profile_by_graphql(&self, account: &Account) -> Result<Profile> {
        if !account.has_node_id() {
            return self.profile_by_rest(account.id).await;
        }
        let variables = profile::Variables { id: account.node_id.clone() };
        let answer = self.query::<operations::Profile>(variables).await?;
        refuse_if_kind_of_request(&answer.errors)?;
        let user = match answer.data.node {
            Some(profile::ProfileNode::User(user)) => user,
            None if answer.errors.iter().any(|error| error.is("NOT_FOUND")) => return Err(no_longer_there()),
            _ => return self.profile_by_rest(account.id).await,
        };
        let repositories = (user.repositories.nodes.into_iter().flatten().flatten())
            .map(|repository| Repository {
                name: repository.name,
                description: repository.description,
                language: repository.primary_language.map(|language| language.name),
                stars: repository.stargazer_count,
                pushed_at: repository.pushed_at.as_deref().and_then(parse_iso),
            })
            .collect();
        Ok(Profile {
            company: user.company,
            location: user.location,
            joined_at: parse_iso(&user.created_at),
            repository_count: user.repositories.total_count,
            repositories,
            fetched_at: self.clock().now(),
        })
    }

    async fn profile_by_rest(&self, id: AccountId) -> Result<Profile> {
        self.require_spare_budget()?;
        let profile = self.rest_profile_by_id(id).await?.ok_or_else(no_longer_there)?;
        let repositories = match profile.public_repos {
            0 => None,
            _ => self.recent_repositories(id, &profile.login).await?,
        };
        Ok(Profile {
            company: profile.company,
            location: profile.location,
            joined_at: profile.created_at.as_deref().and_then(parse_iso),
            repository_count: profile.public_repos,
            repositories: repositories.unwrap_or_default(),
            fetched_at: self.clock().now(),
        })
    }

    async fn pushes_by_graphql(&self, people: &[Account]) -> Result<Vec<LastPush>> {
        let last_push = |node| {
            let Some(pushes::PushesNodes::User(user)) = node else { return None };
            let Some(newest) = user.repositories.nodes?.into_iter().next() else {
                return Some(LastPush::Never);
            };
            match newest?.pushed_at {
                Some(at) => Some(LastPush::At { at: parse_iso(&at)? }),
                None => Some(LastPush::Never),
            }
        };
        let read = |answer: Answer<pushes::ResponseData>| {
            answer.data.nodes.into_iter().map(|node| last_push(node).unwrap_or(LastPush::Unknown)).collect()
        };
        self.query_nodes::<Pushes, _>(&Vec::from_iter(people), |ids| pushes::Variables { ids }, read).await
    }

    async fn pushes_by_rest(&self, people: &[Account]) -> Result<Vec<LastPush>> {
        if !self.credentials().has_token() {
            return Err(Error::needs_sign_in("Checking activity"));
        }
        self.require_spare_budget()?;
        let mut pushes = Vec::new();
        for person in people {
            pushes.push(match self.recent_repositories(person.id, &person.login).await? {
                Some(repositories) => match repositories.first().and_then(|newest| newest.pushed_at) {
                    Some(at) => LastPush::At { at },
                    None => LastPush::Never,
                },
                None => LastPush::Unknown,
            });
        }
        Ok(pushes)
    }

    /// `None` if they are withheld, or the login has become someone else's.
    async fn recent_repositories(&self, id: AccountId, login: &str) -> Result<Option<Vec<Repository>>> {
        let mut url = self.host().rest(&["users", login, "repos"]);
        url.set_query(Some("type=owner&sort=pushed&per_page=3"));
        let listed: Vec<RestRepository> = match self.get_public(url).await {
            Err(error) if error.is_declined() => return Ok(None),
            listed => listed?,
        };
        if listed.iter().filter_map(|repository| repository.owner.as_ref()).any(|owner| owner.id != id) {
            return Ok(None);
        }
        let convert = |repository: RestRepository| Repository {
            name: repository.name,
            description: repository.description,
            language: repository.language,
            stars: repository.stargazers_count,
            pushed_at: repository.pushed_at.as_deref().and_then(parse_iso),
        };
        Ok(Some(listed.into_iter().map(convert).collect()))
    }

    fn require_spare_budget(&self) -> Result<()> {
        if self.has_budget_to_spare() {
            Ok(())
        } else if self.credentials().has_token() {
            let cause = "The rest of this hour's requests are kept for syncing.";
            Err(Error::new(ErrorKind::RateLimited, cause, "Try again later."))
        } else {
            Err(Error::needs_sign_in("Seeing more profiles this hour"))
        }
    }
}

fn no_longer_there() -> Error {
    Error::new(
        ErrorKind::NotFound,
        "This account is no longer on GitHub.",
        "What you see is what was stored.",
    )
}
