//! Choosing between GraphQL and REST. A need goes by its first road until GitHub refuses that kind
//! of request, and then by its second for a day.

use std::sync::Mutex;

use super::client::GitHub;
use crate::model::roads::{ClosedRoads, Need};
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::threads::locked;

type Save = Box<dyn Fn(&ClosedRoads) + Send + Sync>;

/// The closed roads, and how to keep them for the next run.
#[derive(Default)]
pub(crate) struct Roads {
    closed: Mutex<ClosedRoads>,
    save: Option<Save>,
}

impl Roads {
    pub fn new(closed: ClosedRoads, save: impl Fn(&ClosedRoads) + Send + Sync + 'static) -> Self {
        Self { closed: Mutex::new(closed), save: Some(Box::new(save)) }
    }

    fn update(&self, change: impl FnOnce(&mut ClosedRoads)) {
        let mut closed = locked(&self.closed);
        let before = closed.clone();
        change(&mut closed);
        if let Some(save) = self.save.as_ref().filter(|_| *closed != before) {
            save(&closed);
        }
    }
}

/// What came of trying one road.
pub(crate) enum Attempt<T> {
    Answered(T),
    /// With the reason that GitHub gave, now or within the last day.
    Closed(Error),
}

impl<T> Attempt<T> {
    /// For a need that has no second road.
    pub fn or_error(self) -> Result<T> {
        match self {
            Self::Answered(answer) => Ok(answer),
            Self::Closed(reason) => Err(reason),
        }
    }
}

impl GitHub {
    /// Whether the need's first road was refused when it was last tried.
    pub fn is_closed(&self, need: Need) -> bool {
        !self.credentials().has_token() || locked(&self.shared.roads.closed).has(need)
    }

    /// Has every road tried again when it is next needed.
    pub fn reopen_roads(&self) {
        self.shared.roads.update(|closed| *closed = ClosedRoads::default());
    }

    /// Takes over what another client learnt by asking whose token this is. If GraphQL refused that
    /// before and answers now, whatever closed it has gone.
    pub fn learn_from_viewer_request(&self, other: &GitHub) {
        self.set_token_info(other.token_info());
        let theirs = locked(&other.shared.roads.closed).clone();
        if !theirs.has(Need::Viewer) && self.is_closed(Need::Viewer) {
            self.reopen_roads();
        }
        self.shared.roads.update(|closed| closed.include(theirs));
    }

    /// Runs `request` unless its road is closed.
    pub(super) async fn try_road<T>(
        &self,
        need: Need,
        request: impl Future<Output = Result<T>>,
    ) -> Result<Attempt<T>> {
        let Some(token) = self
            .credentials()
            .token(self.host(), self.clock())
            .await
            .map_err(|error| self.blocked_by(error))?
        else {
            return Ok(Attempt::Closed(Error::needs_sign_in("That")));
        };
        let token = token.fingerprint();
        let known = locked(&self.shared.roads.closed).reason(need, &token, self.clock().now());
        if let Some(reason) = known {
            return Ok(Attempt::Closed(reason));
        }
        match Box::pin(request).await {
            Ok(answer) => {
                self.shared.roads.update(|closed| closed.open(need));
                Ok(Attempt::Answered(answer))
            }
            Err(reason) if reason.is(Refusal::KindOfRequest) => {
                tracing::warn!(?need, cause = reason.cause, "GitHub refused a kind of request");
                let now = self.clock().now();
                self.shared.roads.update(|closed| closed.close(need, &token, reason.clone(), now));
                Ok(Attempt::Closed(reason))
            }
            Err(error) => Err(error),
        }
    }

    pub(super) async fn by_either_road<T>(
        &self,
        need: Need,
        first: impl Future<Output = Result<T>>,
        second: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        match self.try_road(need, first).await? {
            Attempt::Answered(answer) => Ok(answer),
            Attempt::Closed(reason) => {
                Box::pin(second).await.map_err(|error| self.after_second_road(need, &reason, error))
            }
        }
    }

    /// With both roads refused, the error gives both reasons, and both are tried next time.
    pub fn after_second_road(&self, need: Need, first_reason: &Error, error: Error) -> Error {
        if !error.is(Refusal::KindOfRequest) || !self.credentials().has_token() {
            return error;
        }
        self.shared.roads.update(|closed| closed.open(need));
        if first_reason.cause == error.cause {
            return error;
        }
        let leading = if first_reason.kind == ErrorKind::MissingScope { first_reason } else { &error };
        Error::new(leading.kind, format!("{} By REST: {}", first_reason.cause, error.cause), &leading.next)
            .because(Refusal::KindOfRequest)
    }

    /// A token that cannot be had stops every request, as a refused one does.
    fn blocked_by(&self, error: Error) -> Error {
        if error.blocks_requests() {
            *locked(&self.shared.blocking_error) = Some(error.clone());
        }
        error
    }
}
