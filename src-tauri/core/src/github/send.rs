//! The one place that sends API requests: one at a time, with retries and rate-limit waits.
//!
//! - A 5xx, a dropped connection, 20 seconds of silence or a body that is not JSON gets six attempts with
//!   backoff, or three if the host never answered.
//! - GitHub sometimes gives a 401 for no reason, so the request is tried twice more over 3 seconds, during
//!   sign-in and without a token too. Only then is the token refreshed or called revoked. The rate headers of
//!   a 401 are ignored.
//! - A 404 that names a scope means a missing scope only if that is `user` or a part of it. An ordinary 404
//!   names `repo`.
//! - When the hourly budget is spent, the request waits for the reset, by GitHub's clock. After a secondary
//!   limit, or "submitted too quickly", it waits for `retry-after`, or else for a minute that doubles each
//!   time.
//! - A reply over 16 MB is an error.

use std::sync::atomic::Ordering::Relaxed;

use graphql_client::GraphQLQuery;
use reqwest::{Method, RequestBuilder};

use super::classify::{self, Answer, Failure};
use super::client::GitHub;
use super::http::{self, Reply, TransportError};
use super::limits::{EXPIRY_HEADER, Resource};
use super::request::{Request, Route, encode};
use crate::model::contact::Contact;
use crate::system::clock::{MINUTE, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::WaitReason;
use crate::system::secret::Secret;
use crate::system::text::counted;
use crate::system::threads::locked;

/// GitHub now and then answers 401 to a good token, above all just after issuing it. The same token
/// is tried again after each of these pauses, before it is refreshed or called revoked.
pub(super) const PAUSES_AFTER_401: [Millis; 2] = [SECOND, 2 * SECOND];
const ATTEMPTS: u32 = 6;
/// For a host that has not answered at all, so that being offline is known soon.
const FEW_ATTEMPTS: u32 = 3;
/// Rate-limit replies in a row before giving up; with backoff, several hours.
const MAX_WAITS: u32 = 20;
/// The longest wait that is made where nobody can be told about it.
const SHORT_WAIT: Millis = 65 * SECOND;
/// A `Date` header is to the second and may be cached, so a clock this close to it counts as right.
const CLOCK_TOLERANCE: Millis = 3 * SECOND;

/// A request that went out, and the token that it carried.
struct Sent {
    token: Option<Secret>,
    reply: Result<Reply, TransportError>,
}

impl GitHub {
    /// The pause after the `failures`th failure in a row, or `error` if that was the last try.
    pub async fn back_off(&self, failures: u32, error: Error) -> Result<()> {
        let never_reached = error.is_unreachable() && !self.usage.reached_host.load(Relaxed);
        let attempts = if never_reached { FEW_ATTEMPTS } else { ATTEMPTS };
        if failures >= attempts {
            return Err(error);
        }
        tracing::warn!(failures, cause = error.cause, "trying again");
        self.job().wait(WaitReason::Retry, (200 << failures) + fastrand::i64(0..100)).await
    }

    pub(super) async fn query<Q: GraphQLQuery>(
        &self,
        variables: Q::Variables,
    ) -> Result<Answer<Q::ResponseData>> {
        let body = encode(&Q::build_query(variables));
        self.send(|_| self.graphql(body.clone()), |reply| classify::graphql(reply, self.clock().now())).await
    }

    /// A query whose variables are made for a page size. Returns the size that was answered.
    pub(super) async fn paged_query<Q: GraphQLQuery>(
        &self,
        variables: impl Fn(usize) -> Q::Variables,
    ) -> Result<(Answer<Q::ResponseData>, usize)> {
        let mut asked = 0;
        let build = |size| {
            asked = size;
            Request { paged: true, ..self.graphql(encode(&Q::build_query(variables(size)))) }
        };
        let answer = self.send(build, |reply| classify::graphql(reply, self.clock().now())).await?;
        Ok((answer, asked))
    }

    pub(super) fn graphql(&self, body: Vec<u8>) -> Request {
        let post = Request::rest(Method::POST, self.host().graphql());
        Request { body: Some(body), resource: Resource::Graphql, route: Route::Graphql, write: false, ..post }
    }

    /// Sends what `build` makes until `read` accepts the reply or the attempts run out.
    pub(super) async fn send<T>(
        &self,
        build: impl FnMut(usize) -> Request,
        read: impl Fn(&Reply) -> Result<T, Failure>,
    ) -> Result<T> {
        let result = self.send_with_retries(build, read).await;
        let error = result.as_ref().err();
        if error.is_none_or(|error| !matches!(error.kind, ErrorKind::Cancelled | ErrorKind::MissingScope)) {
            *locked(&self.shared.obstacle) = error.filter(|error| error.stops_all_requests()).cloned();
        }
        result
    }

    /// Waits for the second between two writes, so that a check made next is followed by its write.
    pub(super) async fn wait_until_a_write_may_go(&self) -> Result<()> {
        let gap = locked(&self.shared.limits).write_gap(self.clock().now());
        self.job().pause(gap).await
    }

    async fn send_with_retries<T>(
        &self,
        mut build: impl FnMut(usize) -> Request,
        read: impl Fn(&Reply) -> Result<T, Failure>,
    ) -> Result<T> {
        let mut failures = 0;
        let mut waits = 0;
        let mut has_renewed_token = false;
        let mut pauses_after_401 = PAUSES_AFTER_401.iter();
        loop {
            let request = build(locked(&self.usage.page_size).get());
            let Request { resource, route, write, paged, is_optional, .. } = request;
            let sent = self.send_when_allowed(request).await?;
            let was_silent =
                matches!(sent.reply, Err(TransportError::TimedOut | TransportError::ConnectTimedOut));
            let shrink_page = || paged && locked(&self.usage.page_size).halve();
            let error = match self.judge(sent.reply, route, &read) {
                Ok(value) => {
                    if paged {
                        locked(&self.usage.page_size).succeeded();
                    }
                    return Ok(value);
                }
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Unauthorized) => {
                    if let Some(pause) = pauses_after_401.next() {
                        self.job().wait(WaitReason::Retry, *pause).await?;
                        continue;
                    }
                    let Some(token) = sent.token else { return Err(self.closed_to_visitors(resource)) };
                    if has_renewed_token
                        || self.credentials().renew(self.host(), self.clock(), &token).await?.is_none()
                    {
                        return Err(self.credentials().rejected());
                    }
                    has_renewed_token = true;
                    // It was the old token's, and a token that never expires sends nothing to replace it.
                    locked(&self.shared.limits).token_info.expires_at = None;
                    pauses_after_401 = PAUSES_AFTER_401.iter();
                    continue;
                }
                Err(limit @ (Failure::Exhausted(_) | Failure::TooFast(_))) => {
                    locked(&self.shared.limits).note_limit(resource, &limit, waits, self.clock().now());
                    waits += 1;
                    if waits == MAX_WAITS {
                        return Err(self.rate_limited(MINUTE));
                    }
                    continue;
                }
                Err(Failure::TooHeavy) if shrink_page() => continue,
                Err(Failure::TooHeavy) => {
                    Error::odd_reply("GitHub ran out of resources, even for a small request.")
                }
                Err(Failure::TimedOut(error)) => {
                    shrink_page();
                    error
                }
                Err(Failure::Passing(error)) => error,
            };
            if write && !error.is_unreachable() {
                return Err(error);
            }
            if is_optional && (was_silent || failures > 0) {
                return Err(error);
            }
            failures += 1;
            self.back_off(failures, error).await?;
        }
    }

    fn judge<T>(
        &self,
        reply: Result<Reply, TransportError>,
        route: Route,
        read: impl Fn(&Reply) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let reply = reply.map_err(|error| match error {
            TransportError::TimedOut => Failure::TimedOut(error.explain(self.host())),
            TransportError::TooLarge => Failure::Final(error.explain(self.host())),
            _ => Failure::Passing(error.explain(self.host())),
        })?;
        classify::status(&reply, route, self.clock().now())?;
        read(&reply)
    }

    /// Limits are waited out without holding up other jobs' requests.
    async fn send_when_allowed(&self, request: Request) -> Result<Sent> {
        loop {
            let only_request = self.job().unless_cancelled(self.shared.one_at_a_time.lock()).await?;
            let hold = locked(&self.shared.limits).hold(request.resource, self.clock().now());
            let Some((reason, length)) = hold else { return self.send_now(request).await };
            drop(only_request);
            let is_minor_budget = matches!(request.resource, Resource::GistUpdate | Resource::WithoutToken);
            let is_too_long = request.is_optional || (!self.job().waits_out_limits() && length > SHORT_WAIT);
            if is_too_long || (is_minor_budget && reason == WaitReason::RateLimit) {
                return Err(self.rate_limited(length));
            }
            self.job().wait(reason, length).await?;
            if request.needs_fresh_check {
                return Err(self.rate_limited(MINUTE));
            }
        }
    }

    async fn send_now(&self, request: Request) -> Result<Sent> {
        let Request { resource, write, .. } = request;
        if write {
            self.wait_until_a_write_may_go().await?;
        }
        let token = match resource {
            Resource::WithoutToken => None,
            _ => self.credentials().token(self.host(), self.clock()).await?,
        };
        if token.is_none() && (write || resource == Resource::Graphql) {
            return Err(Error::needs_sign_in("That"));
        }
        let builder = self.with_headers(request, token.as_ref())?;
        self.job().stop_if_cancelled()?;
        self.usage.requests.fetch_add(1, Relaxed);
        let sent_at = self.clock().now();
        let mut reply = if write && resource != Resource::GistUpdate {
            // Once it is on its way it is seen through, so that its result is known.
            http::exchange(builder).await
        } else {
            self.job().unless_cancelled(http::exchange(builder)).await?
        };
        if write {
            locked(&self.shared.limits).last_write = self.clock().now();
        }
        if let Ok(reply) = &mut reply {
            self.drop_misleading_headers(reply, token.as_ref()).await;
            self.learn_from(reply, resource, sent_at);
        }
        Ok(Sent { token, reply })
    }

    fn with_headers(&self, request: Request, token: Option<&Secret>) -> Result<RequestBuilder> {
        let mut builder = (self.http()?.request(request.method.clone(), request.url))
            .header("accept", "application/vnd.github+json")
            .header("x-github-api-version", "2022-11-28")
            .header("x-github-next-global-id", "1");
        if let Some(token) = token {
            builder = builder.bearer_auth(token.expose());
        }
        if let Some(etag) = request.etag {
            builder = builder.header("if-none-match", etag);
        }
        Ok(match request.body {
            Some(body) => builder.header("content-type", "application/json").body(body),
            None if request.method == Method::PUT => builder.header("content-length", "0"),
            None => builder,
        })
    }

    async fn drop_misleading_headers(&self, reply: &mut Reply, token: Option<&Secret>) {
        if token.is_some_and(Secret::is_from_github_app) {
            // The header is there and empty, which of any other token means that it has no scope.
            reply.headers.remove("x-oauth-scopes");
        }
        if self.credentials().is_renewable().await {
            reply.headers.remove(EXPIRY_HEADER);
        }
    }

    fn learn_from(&self, reply: &Reply, resource: Resource, sent_at: Millis) {
        let now = self.clock().now();
        self.usage.reached_host.store(true, Relaxed);
        locked(&self.shared.limits).observe(resource, reply, now);
        if let Some(date) = reply.date() {
            let is_right = (sent_at - CLOCK_TOLERANCE..=now + CLOCK_TOLERANCE).contains(&date);
            let clock_error = if is_right { 0 } else { date + SECOND / 2 - now };
            self.note_contact(Contact { at: now + clock_error, clock_error });
        }
    }

    fn closed_to_visitors(&self, resource: Resource) -> Error {
        let kind =
            if resource == Resource::WithoutToken { ErrorKind::Refused } else { ErrorKind::SignInNeeded };
        Error::new(
            kind,
            format!("{} shows nothing without a token.", self.host().name()),
            "Sign in to continue.",
        )
    }

    fn rate_limited(&self, length: Millis) -> Error {
        let wait = counted(length.unsigned_abs().div_ceil(60_000), "minute");
        let (cause, next) = if self.credentials().has_token() {
            ("GitHub's rate limit has been reached.", format!("Try again in {wait}."))
        } else {
            (
                "GitHub's rate limit for requests without a token has been reached. Everyone on this network shares it.",
                format!("Sign in, which gives you a limit of your own, or try again in {wait}."),
            )
        };
        Error::new(ErrorKind::RateLimited, cause, next)
    }
}
