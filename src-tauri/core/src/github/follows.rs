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
use super::rest_accounts::RestProfile;
use crate::model::account::{Account, AccountId};
use crate::model::apis::RequestKind;
use crate::system::error::{Refusal, Result};

impl GitHub {
    pub async fn set_following(&self, account: &Account, follow: bool) -> Result<()> {
        let kind =
            if account.organization { RequestKind::FollowOrganization } else { RequestKind::FollowUser };
        let by_rest = || self.set_following_by_rest(account.id, follow);
        if !account.has_node_id() {
            return by_rest().await;
        }
        match self.with_fallback(kind, self.set_following_by_node_id(account, follow), by_rest()).await {
            Err(error) if error.is(Refusal::OrganizationPolicy) && !self.is_refused(kind) => by_rest().await,
            written => written,
        }
    }

    /// The only write that has been seen to remove a ghost, which has no profile to look up by id.
    pub async fn unfollow_login(&self, login: &str) -> Result<()> {
        self.write_by_login(Method::DELETE, "following", login).await
    }

    /// The account's login, asked for once a write may go, so that it has no time to change hands.
    /// Like the write itself, it fails after a rate-limit wait, since the decision is then out of date.
    pub async fn login_to_write_to(&self, id: AccountId) -> Result<String> {
        self.wait_until_a_write_may_go().await?;
        let url = self.host().rest(&["user", &id.to_string()]);
        let request = || Request { needs_fresh_check: true, ..Request::rest(Method::GET, url.clone()) };
        Ok(self.send_public::<RestProfile>(request).await?.login)
    }

    pub(super) async fn write_by_login(&self, method: Method, collection: &str, login: &str) -> Result<()> {
        let url = self.host().rest(&["user", collection, login]);
        self.send(|_| Request::write_by_login(method.clone(), url.clone()), |_| Ok(())).await
    }

    async fn set_following_by_rest(&self, id: AccountId, follow: bool) -> Result<()> {
        let login = self.login_to_write_to(id).await?;
        self.write_by_login(if follow { Method::PUT } else { Method::DELETE }, "following", &login).await
    }

    async fn set_following_by_node_id(&self, account: &Account, follow: bool) -> Result<()> {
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
