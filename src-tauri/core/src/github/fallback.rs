//! Falling back from one API to the other. Most kinds of request go by GraphQL until GitHub refuses
//! that kind to this token. They then go by REST for a day, before GraphQL is tried again.
//!
//! A refusal of a kind of request is one for a missing scope or permission, or for an unknown field. A new
//! sign-in or `doctor` also has the first way tried again. A rate limit, an outage or a refusal about one
//! account is never remembered. If both ways are refused, the error gives both of GitHub's reasons and any
//! scope that it named. If GraphQL keeps failing on one list or one group of accounts while it answers other
//! queries, REST is asked about those for that sync only.
//!
//! | What is needed | The first way | The second way |
//! |---|---|---|
//! | Whose token it is | GraphQL `viewer` | `/user` |
//! | A list with dates, details and ghosts | GraphQL | REST alone, without those |
//! | A list by id | `/user/followers` | `/users/LOGIN/followers`, and failing that GraphQL alone |
//! | Whether a person follows or is followed | GraphQL `nodes`, 100 at a time | `/user/ID`, then `/users/A/following/B` |
//! | Whether an organization is followed | `/user/ID`, then `/user/following/LOGIN` | The page of the list where its id belongs |
//! | Who holds a login | GraphQL | `/users/LOGIN` |
//! | A profile, or a last push | GraphQL | `/user/ID`, `/users/LOGIN/repos` |
//! | A follow or an unfollow | The mutation, by node id | `PUT` or `DELETE /user/following/LOGIN`, with the id's current login |
//! | Whether someone is blocked | `/user/blocks/LOGIN` | The whole of `/user/blocks` |
//! | The user's stars | `/user/starred` | `/users/LOGIN/starred` |
//!
//! Two answers of "no" are checked the second way even without a refusal. The route for a follow can be wrong
//! about an organization, and the route for a block also says no for an account that is flagged as spam. A
//! refusal of the stars is not remembered, so every read tries the first way.
//!
//! Searching GitHub, whether an unfollow is final, and sponsorships exist only in GraphQL. If that is
//! refused, the user is told that they could not be asked about.

use std::sync::Mutex;

use super::client::GitHub;
use crate::model::apis::{RefusedRequests, RequestKind};
use crate::model::contact::Contact;
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::threads::locked;

type Save = Box<dyn Fn(&RefusedRequests) + Send + Sync>;

/// What GitHub has refused, and how to save that for the next run.
#[derive(Default)]
pub(crate) struct SavedRefusals {
    refused: Mutex<RefusedRequests>,
    save: Option<Save>,
}

impl SavedRefusals {
    pub fn new(refused: RefusedRequests, save: impl Fn(&RefusedRequests) + Send + Sync + 'static) -> Self {
        Self { refused: Mutex::new(refused), save: Some(Box::new(save)) }
    }

    fn update(&self, change: impl FnOnce(&mut RefusedRequests)) {
        let mut refused = locked(&self.refused);
        let before = refused.clone();
        change(&mut refused);
        if let Some(save) = self.save.as_ref().filter(|_| *refused != before) {
            save(&refused);
        }
    }
}

/// What came of a request that GitHub may refuse.
pub(crate) enum Attempt<T> {
    Answered(T),
    /// With the reason that GitHub gave, now or within the last day.
    Refused(Error),
}

impl<T> Attempt<T> {
    /// For a request that has no fallback.
    pub fn or_error(self) -> Result<T> {
        match self {
            Self::Answered(answer) => Ok(answer),
            Self::Refused(reason) => Err(reason),
        }
    }
}

impl GitHub {
    /// Whether this kind of request was refused when it was last tried.
    pub fn is_refused(&self, kind: RequestKind) -> bool {
        !self.credentials().has_token() || locked(&self.shared.refusals.refused).has(kind)
    }

    /// Lets every kind of request be tried again when it is next needed.
    pub fn forget_refusals(&self) {
        self.shared.refusals.update(|refused| *refused = RefusedRequests::default());
    }

    /// Takes over what another client learnt by asking whose token this is. If GraphQL refused that
    /// before and answers now, whatever caused the refusals has gone.
    pub fn learn_from_viewer_request(&self, other: &GitHub) {
        self.set_token_info(other.token_info());
        if other.contact() != Contact::default() {
            self.note_contact(other.contact());
        }
        let theirs = locked(&other.shared.refusals.refused).clone();
        if !theirs.has(RequestKind::Viewer) && self.is_refused(RequestKind::Viewer) {
            self.forget_refusals();
        }
        self.shared.refusals.update(|refused| refused.include(theirs));
    }

    /// Runs `request` unless GitHub has lately refused its kind.
    pub(super) async fn unless_refused<T>(
        &self,
        kind: RequestKind,
        request: impl Future<Output = Result<T>>,
    ) -> Result<Attempt<T>> {
        let Some(token) = self
            .credentials()
            .token(self.host(), self.clock())
            .await
            .map_err(|error| self.note_obstacle(error))?
        else {
            return Ok(Attempt::Refused(Error::needs_sign_in("That")));
        };
        let token = token.fingerprint();
        let known = locked(&self.shared.refusals.refused).reason(kind, &token, self.clock().now());
        if let Some(reason) = known {
            return Ok(Attempt::Refused(reason));
        }
        match Box::pin(request).await {
            Ok(answer) => {
                self.shared.refusals.update(|refused| refused.remove(kind));
                Ok(Attempt::Answered(answer))
            }
            Err(reason) if reason.is(Refusal::KindOfRequest) => {
                tracing::warn!(?kind, cause = reason.cause, "GitHub refused a kind of request");
                let now = self.clock().now();
                self.shared.refusals.update(|refused| refused.add(kind, &token, reason.clone(), now));
                Ok(Attempt::Refused(reason))
            }
            Err(error) => Err(error),
        }
    }

    pub(super) async fn with_fallback<T>(
        &self,
        kind: RequestKind,
        first: impl Future<Output = Result<T>>,
        second: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        match self.unless_refused(kind, first).await? {
            Attempt::Answered(answer) => Ok(answer),
            Attempt::Refused(reason) => {
                Box::pin(second).await.map_err(|error| self.after_failed_fallback(kind, &reason, error))
            }
        }
    }

    /// With both APIs refused, the error gives both reasons, and both are tried next time.
    pub fn after_failed_fallback(&self, kind: RequestKind, first_reason: &Error, error: Error) -> Error {
        if !error.is(Refusal::KindOfRequest) || !self.credentials().has_token() {
            return error;
        }
        self.shared.refusals.update(|refused| refused.remove(kind));
        if first_reason.cause == error.cause {
            return error;
        }
        let leading = if first_reason.kind == ErrorKind::MissingScope { first_reason } else { &error };
        leading
            .clone()
            .with_cause(format!("{} By REST: {}", first_reason.cause, error.cause))
            .because(Refusal::KindOfRequest)
    }

    /// A token that cannot be had stops every request, as a refused one does.
    fn note_obstacle(&self, error: Error) -> Error {
        if error.stops_all_requests() {
            *locked(&self.shared.obstacle) = Some(error.clone());
        }
        error
    }
}
