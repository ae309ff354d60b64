//! The parts of a profile that a sync leaves out.

use super::client::GitHub;
use super::operations::{self, Pushes, profile, pushes};
use crate::model::account::Account;
use crate::model::profile::{LastPush, Profile, Repository};
use crate::system::clock::parse_iso;
use crate::system::error::{Error, ErrorKind, Result};

impl GitHub {
    pub async fn profile(&self, account: &Account) -> Result<Profile> {
        if account.organization {
            return self.organization_profile(account.id).await?.ok_or_else(no_longer_there);
        }
        let variables = profile::Variables { id: account.node_id.clone() };
        let answer = self.query::<operations::Profile>(variables).await?;
        let (company, location, created_at, recent) = match answer.data.node {
            Some(profile::ProfileNode::User(it)) => (it.company, it.location, it.created_at, it.repositories),
            _ if answer.errors.iter().any(|error| error.is("NOT_FOUND")) => {
                return Err(no_longer_there());
            }
            _ => return Err(Error::odd_reply("GitHub could not load this profile.")),
        };
        let repositories = (recent.nodes.into_iter().flatten().flatten())
            .map(|repository| Repository {
                name: repository.name,
                description: repository.description,
                language: repository.primary_language.map(|language| language.name),
                stars: repository.stargazer_count,
                pushed_at: repository.pushed_at.as_deref().and_then(parse_iso),
            })
            .collect();
        Ok(Profile {
            company,
            location,
            joined_at: parse_iso(&created_at),
            repository_count: recent.total_count,
            repositories,
            fetched_at: self.clock().now(),
        })
    }

    /// The last push of as many of the first accounts as one request can take, in order.
    pub async fn last_pushes(&self, node_ids: &[String]) -> Result<Vec<LastPush>> {
        let variables = |size| pushes::Variables { ids: node_ids.iter().take(size).cloned().collect() };
        let (answer, size) = self.paged_query::<Pushes>(variables).await?;
        if answer.data.nodes.len() != size.min(node_ids.len()) {
            return Err(Error::odd_reply("GitHub answered for the wrong number of accounts."));
        }
        let last_push = |node| {
            let Some(pushes::PushesNodes::User(user)) = node else { return None };
            let Some(newest) = user.repositories.nodes?.into_iter().next() else {
                return Some(LastPush::Never);
            };
            newest?.pushed_at.map_or(Some(LastPush::Never), |at| parse_iso(&at).map(|at| LastPush::At { at }))
        };
        Ok(answer.data.nodes.into_iter().map(|node| last_push(node).unwrap_or(LastPush::Unknown)).collect())
    }
}

fn no_longer_there() -> Error {
    Error::new(
        ErrorKind::NotFound,
        "This account is no longer on GitHub.",
        "What you see is what was stored.",
    )
}
