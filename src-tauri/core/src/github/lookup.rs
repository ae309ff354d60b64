//! How accounts stand with the viewer, asked by id so that a rename cannot mislead.

use graphql_client::GraphQLQuery;
use serde_json::json;

use super::classify::{Answer, Failure, FieldError, quoted};
use super::client::GitHub;
use super::fallback::Attempt;
use super::operations::{BareLookup, Lookup, account, bare_lookup, details, lookup};
use crate::model::account::{Account, Side, Sides};
use crate::model::apis::RequestKind;
use crate::system::error::{Error, Refusal, Result};

#[derive(Debug, Clone)]
pub(crate) struct Relationship {
    pub account: Account,
    /// Whether it is in each of the viewer's lists. A side that was not asked for may be missing.
    pub listed: Sides<Option<bool>>,
    /// False where an unfollow would be final. REST does not say.
    pub can_follow: Option<bool>,
    /// True if anyone can see the account, so that it is no ghost. GraphQL does not say.
    pub is_public: bool,
}

impl Relationship {
    pub fn is_in(&self, side: Side) -> bool {
        self.listed[side] == Some(true)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Found {
    Account(Relationship),
    /// GitHub said that no such account exists. It may say so of a ghost that it still lists.
    Gone,
    /// Any other failure, from which nothing follows. With GitHub's reason.
    Unknown(String),
}

impl Found {
    pub fn is_account(&self) -> bool {
        matches!(self, Self::Account(_))
    }
}

#[derive(Debug, Default)]
pub(crate) struct LookedUp {
    /// In the order asked for.
    pub found: Vec<Found>,
    /// The dated lists' totals at the time of the last request.
    pub totals: Option<Sides<i64>>,
}

/// As many accounts as one query takes.
const GROUP: usize = 100;

/// GraphQL's answer for one node. `None` is a node that it leaves to REST.
type Node = Option<Found>;

macro_rules! read_nodes {
    ($answer:expr, $totals:expr, $kinds:path, |$user:ident| $details:expr, $can_follow:expr) => {{
        use $kinds as Kind;
        let Answer { data, errors } = $answer;
        let viewer = data.viewer;
        $totals =
            Some(Sides { followers: viewer.followers.total_count, following: viewer.following.total_count });
        let read = |(index, node)| match node {
            Some(Kind::User($user)) => {
                let listed = Sides {
                    followers: Some($user.relation.is_following_viewer),
                    following: Some($user.relation.viewer_is_following),
                };
                let can_follow = $can_follow;
                let account = account!($user.identity, $details)?;
                Some(Found::Account(Relationship { account, listed, can_follow, is_public: false }))
            }
            Some(_) => None,
            None => explain_null(&errors, index),
        };
        data.nodes.into_iter().enumerate().map(read).collect::<Vec<Node>>()
    }};
}

/// Only a `NOT_FOUND` for the node itself, not for a field inside it, says that it is gone.
fn explain_null(errors: &[FieldError], index: usize) -> Node {
    let path = [json!("nodes"), json!(index)];
    let error = errors.iter().find(|error| error.path.as_ref().is_some_and(|at| at.starts_with(&path)));
    match error {
        Some(error) if error.is("NOT_FOUND") && error.is_at(&path) => Some(Found::Gone),
        Some(error) if error.is("FORBIDDEN") => None,
        Some(error) => Some(Found::Unknown(quoted(&error.message))),
        None => Some(Found::Unknown("GitHub gave no reason.".to_owned())),
    }
}

impl GitHub {
    /// `wanted` are the sides that the caller needs to know.
    pub async fn look_up(&self, accounts: &[Account], wanted: Sides<bool>) -> Result<LookedUp> {
        let is_for_graphql = |account: &&Account| !account.organization && account.has_node_id();
        let people: Vec<&Account> = accounts.iter().filter(is_for_graphql).collect();
        let mut looked_up = LookedUp::default();
        let mut nodes = Vec::new().into_iter();
        let mut refusal = None;
        if !people.is_empty() {
            match self
                .unless_refused(RequestKind::Lookup, self.look_up_in_groups(&people, &mut looked_up.totals))
                .await?
            {
                Attempt::Answered(answered) => nodes = answered.into_iter(),
                Attempt::Refused(reason) => refusal = Some(reason),
            }
        }
        for account in accounts {
            let node = if is_for_graphql(&account) { nodes.next().flatten() } else { None };
            let found = match node {
                Some(found) => Ok(found),
                None => Box::pin(self.look_up_by_rest(account.id, wanted)).await,
            };
            looked_up.found.push(match (found, &refusal) {
                (Err(error), Some(reason)) => {
                    return Err(self.after_failed_fallback(RequestKind::Lookup, reason, error));
                }
                (Err(error), None) if error.is_declined() => Found::Unknown(error.cause),
                (found, _) => found?,
            });
        }
        Ok(looked_up)
    }

    pub async fn look_up_one(&self, account: &Account, wanted: Sides<bool>) -> Result<Found> {
        let mut looked_up = self.look_up(std::slice::from_ref(account), wanted).await?;
        looked_up.found.pop().ok_or_else(wrong_number_of_nodes)
    }

    /// Asks about `accounts` by node id, as many at a time as GitHub will take.
    pub(super) async fn query_nodes<Q: GraphQLQuery, T>(
        &self,
        accounts: &[&Account],
        variables: fn(Vec<String>) -> Q::Variables,
        mut read: impl FnMut(Answer<Q::ResponseData>) -> Vec<T>,
    ) -> Result<Vec<T>> {
        let mut answers = Vec::with_capacity(accounts.len());
        while answers.len() < accounts.len() {
            let left = &accounts[answers.len()..];
            let node_ids = |size| left.iter().take(size).map(|account| account.node_id.clone()).collect();
            let (answer, size) = self.paged_query::<Q>(|size| variables(node_ids(size))).await?;
            refuse_if_kind_of_request(&answer.errors)?;
            let nodes = read(answer);
            if nodes.len() != size.min(left.len()) {
                return Err(wrong_number_of_nodes());
            }
            answers.extend(nodes);
        }
        Ok(answers)
    }

    /// One bad account can fail every reply that holds it. Its group is then left to REST.
    async fn look_up_in_groups(
        &self,
        people: &[&Account],
        totals: &mut Option<Sides<i64>>,
    ) -> Result<Vec<Node>> {
        let mut nodes = Vec::with_capacity(people.len());
        for group in people.chunks(GROUP) {
            match self.look_up_nodes(group, totals).await {
                Err(error) if self.fails_on_its_own(&error).await => nodes.extend(group.iter().map(|_| None)),
                answered => nodes.extend(answered?),
            }
        }
        Ok(nodes)
    }

    /// Those that fail are asked for again without the fields that can fail.
    async fn look_up_nodes(&self, people: &[&Account], totals: &mut Option<Sides<i64>>) -> Result<Vec<Node>> {
        let read_detailed = |answer: Answer<lookup::ResponseData>| {
            read_nodes!(
                answer,
                *totals,
                lookup::LookupNodes,
                |user| details!(user.details),
                Some(user.viewer_can_follow)
            )
        };
        let mut nodes =
            self.query_nodes::<Lookup, _>(people, |ids| lookup::Variables { ids }, read_detailed).await?;

        let failed: Vec<usize> =
            (0..nodes.len()).filter(|index| matches!(nodes[*index], Some(Found::Unknown(_)))).collect();
        let again: Vec<&Account> = failed.iter().map(|index| people[*index]).collect();
        let read_bare = |answer: Answer<bare_lookup::ResponseData>| {
            read_nodes!(answer, *totals, bare_lookup::BareLookupNodes, |user| None, None)
        };
        let bare = self
            .query_nodes::<BareLookup, _>(&again, |ids| bare_lookup::Variables { ids }, read_bare)
            .await?;
        for (index, node) in failed.into_iter().zip(bare) {
            nodes[index] = node;
        }
        Ok(nodes)
    }
}

/// A token without a permission can also be told so beside a reply that is all nulls.
pub(super) fn refuse_if_kind_of_request(errors: &[FieldError]) -> Result<()> {
    for error in errors {
        if let Failure::Final(error) = error.failure()
            && error.is(Refusal::KindOfRequest)
        {
            return Err(error);
        }
    }
    Ok(())
}

fn wrong_number_of_nodes() -> Error {
    Error::odd_reply("GitHub answered for the wrong number of accounts.")
}
