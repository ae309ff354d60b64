//! Look-only accounts: a username, with no token, no keyring and no Gist.

use super::Engine;
use crate::github::GitHub;
use crate::github::auth::Credentials;
use crate::github::viewer::Identity;
use crate::model::host::Host;
use crate::model::look_only::{self, LookPlan};
use crate::store::device::KnownAccount;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::typed;

impl Engine {
    /// What looking at this user's network would take. It makes one request, and changes nothing.
    pub async fn look_up_username(&self, host: &Host, username: &str) -> Result<LookPlan> {
        Ok(self.plan_look_only(host, username).await?.1)
    }

    /// Makes this user the active account. It is stored under its id, so signing in later keeps
    /// everything. An account that is signed in already stays so.
    pub async fn add_look_only(&self, host: &Host, username: &str) -> Result<LookPlan> {
        self.refuse_with_token_in_environment()?;
        let (identity, plan) = self.plan_look_only(host, username).await?;
        let account =
            KnownAccount::new(host, identity.id, identity.login, identity.name, identity.avatar_url);
        self.update_device(|device| device.add(KnownAccount { gist: self.1.gist, ..account }))?;
        self.reopen().await;
        Ok(plan)
    }

    async fn plan_look_only(&self, host: &Host, username: &str) -> Result<(Identity, LookPlan)> {
        let login = typed::username(username, host.name()).ok_or_else(|| {
            Error::new(ErrorKind::Usage, "That is not a GitHub username.", "Give a name such as octocat.")
        })?;
        let clock = &self.config().clock;
        let github = GitHub::before_sign_in(host.clone(), clock.clone(), Credentials::none());
        let viewer = github.public_viewer(&login).await?;
        let requests = look_only::requests_per_sync(viewer.totals);
        let plan = LookPlan {
            login: viewer.identity.login.clone(),
            name: viewer.identity.name.clone(),
            followers: viewer.totals.followers,
            following: viewer.totals.following,
            requests,
            wait: look_only::wait_for_budget(requests, github.token_info().budgets.rest, clock.now()),
        };
        Ok((viewer.identity, plan))
    }
}
