//! The writes to someone's follows. Success here proves nothing: callers read the result back.

use graphql_client::GraphQLQuery;
use reqwest::Method;

use super::classify;
use super::client::GitHub;
use super::operations::{
    FollowOrganization, FollowUser, UnfollowOrganization, UnfollowUser, follow_organization, follow_user,
    unfollow_organization, unfollow_user,
};
use super::request::{Request, encode};
use crate::model::account::Account;
use crate::system::error::Result;

impl GitHub {
    pub async fn set_following(&self, account: &Account, follow: bool) -> Result<()> {
        let id = account.node_id.clone();
        match (account.organization, follow) {
            (false, true) => self.mutate::<FollowUser>(follow_user::Variables { id }).await,
            (false, false) => self.mutate::<UnfollowUser>(unfollow_user::Variables { id }).await,
            (true, true) => self.mutate::<FollowOrganization>(follow_organization::Variables { id }).await,
            (true, false) => {
                self.mutate::<UnfollowOrganization>(unfollow_organization::Variables { id }).await
            }
        }
    }

    /// The only write that goes by login, and the only one seen to remove a ghost.
    pub async fn unfollow_login(&self, login: &str) -> Result<()> {
        let url = self.host().rest(&["user", "following", login]);
        self.send(
            |_| Request { needs_fresh_check: true, ..Request::rest(Method::DELETE, url.clone()) },
            |_| Ok(()),
        )
        .await
    }

    async fn mutate<Q: GraphQLQuery>(&self, variables: Q::Variables) -> Result<()> {
        let body = encode(&Q::build_query(variables));
        let read = |reply: &_| {
            let answer = classify::graphql::<Q::ResponseData>(reply, self.clock().now())?;
            answer.errors.first().map_or(Ok(()), |error| Err(error.failure()))
        };
        self.send(|_| Request { write: true, needs_fresh_check: true, ..self.graphql(body.clone()) }, read)
            .await
    }
}
