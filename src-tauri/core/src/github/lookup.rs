//! Looking accounts up: the viewer, by node id and by login.

use serde_json::json;

use super::classify::FieldError;
use super::client::GitHub;
use super::node_id;
use super::operations::{
    BareLookup, Logins, Lookup, Viewer, account, bare_lookup, details, logins, lookup, viewer,
};
use crate::model::account::{Account, AccountId, Sides};
use crate::system::error::{Error, Result};

/// An account with its ties to the viewer.
#[derive(Debug, Clone)]
pub(crate) struct Relationship {
    pub account: Account,
    /// Whether it is in each of the viewer's lists.
    pub listed: Sides<bool>,
}

#[derive(Debug, Clone)]
pub(crate) enum Found {
    Account(Relationship),
    /// GitHub said that no such account exists.
    Gone,
    /// Any other failure, from which nothing follows.
    Unknown,
}

#[derive(Debug, Default)]
pub(crate) struct LookedUp {
    /// In the order asked for.
    pub found: Vec<Found>,
    /// The viewer's totals at the time of the last request.
    pub totals: Option<Sides<i64>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Identity {
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
    pub avatar_url: String,
}

macro_rules! standing {
    ($node:expr, $kinds:path, |$user:ident| $details:expr) => {{
        use $kinds as Kind;
        match $node {
            Kind::User($user) => {
                let (followers, following) =
                    ($user.relation.is_following_viewer, $user.relation.viewer_is_following);
                let details = $details;
                account!($user.identity, details)
                    .map(|account| Relationship { account, listed: Sides { followers, following } })
            }
            _ => None,
        }
    }};
}

macro_rules! look_up_with {
    ($github:expr, $query:ident, $module:ident, $kinds:path, $ids:expr, |$user:ident| $details:expr) => {{
        let (mut looked_up, mut left) = (LookedUp::default(), $ids);
        while !left.is_empty() {
            let variables =
                |size: usize| $module::Variables { ids: left.iter().take(size).cloned().collect() };
            let (answer, size) = $github.paged_query::<$query>(variables).await?;
            let (asked, viewer) = (size.min(left.len()), answer.data.viewer);
            if answer.data.nodes.len() != asked {
                return Err(Error::odd_reply("GitHub answered for the wrong number of accounts."));
            }
            looked_up.found.extend(answer.data.nodes.into_iter().enumerate().map(|(index, node)| {
                let standing = node.and_then(|node| standing!(node, $kinds, |$user| $details));
                standing.map_or_else(|| absence(&answer.errors, index), Found::Account)
            }));
            looked_up.totals = Some(Sides {
                followers: viewer.followers.total_count,
                following: viewer.following.total_count,
            });
            left = &left[asked..];
        }
        looked_up
    }};
}

/// Only a `NOT_FOUND` for the node itself, not for a field inside it, says that it is gone.
fn absence(errors: &[FieldError], index: usize) -> Found {
    let path = [json!("nodes"), json!(index)];
    let gone = errors.iter().any(|error| error.is("NOT_FOUND") && error.path.as_deref() == Some(&path));
    if gone { Found::Gone } else { Found::Unknown }
}

impl GitHub {
    pub async fn viewer(&self) -> Result<Identity> {
        let viewer = self.query::<Viewer>(viewer::Variables).await?.data.viewer;
        let id =
            viewer.database_id.ok_or_else(|| Error::odd_reply("GitHub did not say whose token this is."))?;
        Ok(Identity { id, login: viewer.login, name: viewer.name, avatar_url: viewer.avatar_url })
    }

    /// Those that fail are asked for again without the fields that can fail.
    pub async fn look_up(&self, node_ids: &[String]) -> Result<LookedUp> {
        let mut all =
            look_up_with!(self, Lookup, lookup, lookup::LookupNodes, node_ids, |user| details!(user.details));
        let failed: Vec<usize> =
            (0..node_ids.len()).filter(|at| matches!(all.found[*at], Found::Unknown)).collect();
        let again: Vec<String> = failed.iter().map(|at| node_ids[*at].clone()).collect();
        let bare =
            look_up_with!(self, BareLookup, bare_lookup, bare_lookup::BareLookupNodes, &again[..], |user| {
                None
            });
        for (at, found) in failed.into_iter().zip(bare.found) {
            all.found[at] = found;
        }
        for (node_id, found) in node_ids.iter().zip(&mut all.found) {
            let is_organization = node_id.starts_with("O_") || node_id.starts_with("MDEy");
            if let Some(id) = node_id::decode(node_id).filter(|_| is_organization) {
                *found = self.look_up_organization(id).await?;
            }
        }
        Ok(all)
    }

    pub async fn look_up_one(&self, node_id: &str) -> Result<Found> {
        Ok(self.look_up(&[node_id.to_owned()]).await?.found.pop().unwrap_or(Found::Unknown))
    }

    /// Whoever holds each login now, in the order asked for.
    pub async fn look_up_logins(&self, names: &[String]) -> Result<Vec<Option<Account>>> {
        let mut found = Vec::new();
        for chunk in names.chunks(10) {
            let [a, b, c, d, e, f, g, h, i, j] = std::array::from_fn(|at| chunk[at % chunk.len()].clone());
            let answer = self.query::<Logins>(logins::Variables { a, b, c, d, e, f, g, h, i, j }).await?;
            let some_failed = answer.errors.iter().any(|error| !error.is("NOT_FOUND"));
            let logins::ResponseData { a, b, c, d, e, f, g, h, i, j } = answer.data;
            for (login, owner) in chunk.iter().zip([a, b, c, d, e, f, g, h, i, j]) {
                found.push(match owner {
                    Some(logins::Owner::User(user)) => account!(user.identity, details!(user.details)),
                    None if !some_failed => None,
                    _ => self.rest_profile(&["users", login]).await?.map(|profile| profile.into_account()),
                });
            }
        }
        Ok(found)
    }
}
