//! The one place that sends API requests: one at a time, with retries and rate-limit waits.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use graphql_client::GraphQLQuery;
use reqwest::{Client, Method};
use url::Url;

use super::classify::{self, Answer, Failure};
use super::http::{self, Reply, TransportError};
use super::limits::{Limits, Resource};
use super::page_size::PageSize;
use super::request::{Request, encode};
use crate::github::auth::Credentials;
use crate::model::host::Host;
use crate::model::token::TokenInfo;
use crate::system::clock::{Clock, MINUTE, Millis, SECOND};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::job::{Job, WaitReason};
use crate::system::secret::Secret;
use crate::system::threads::locked;

const ATTEMPTS: u32 = 6;
/// For a host that has not answered at all, so that being offline is known soon.
const FEW_ATTEMPTS: u32 = 3;
/// Rate-limit replies in a row before giving up; with backoff, several hours.
const MOST_WAITS: u32 = 20;
/// The longest wait that is made where nobody can be told about it, or little is gained by it.
const SHORT_WAIT: Millis = 65 * SECOND;

/// One job's way to GitHub. Clones belong to the same job.
#[derive(Clone)]
pub(crate) struct GitHub {
    shared: Arc<Shared>,
    job: Job,
    usage: Arc<Usage>,
}

/// What every job of one account shares.
struct Shared {
    host: Host,
    clock: Clock,
    credentials: Credentials,
    /// Built on first use, since loading the system's certificates would slow start-up.
    http: OnceLock<Result<Client>>,
    /// Held for one exchange. It is fair, so a click gets in between two pages of a sync.
    one_at_a_time: tokio::sync::Mutex<()>,
    limits: Mutex<Limits>,
    blocking_error: Mutex<Option<Error>>,
}

/// What one job has asked of GitHub so far.
#[derive(Default)]
struct Usage {
    page_size: Mutex<PageSize>,
    requests: AtomicU32,
    reached_host: AtomicBool,
}

impl GitHub {
    pub fn new(host: Host, clock: Clock, credentials: Credentials) -> Self {
        let job = Job::brief(&clock);
        let shared = Shared {
            host,
            clock,
            credentials,
            http: OnceLock::new(),
            one_at_a_time: tokio::sync::Mutex::default(),
            limits: Mutex::default(),
            blocking_error: Mutex::default(),
        };
        Self { shared: Arc::new(shared), job, usage: Arc::default() }
    }

    /// The same account's way to GitHub, for another job.
    pub fn for_job(&self, job: Job) -> Self {
        Self { shared: self.shared.clone(), job, usage: Arc::default() }
    }

    /// For something that a person is looking at, which should fail rather than wait for long.
    pub fn for_brief_job(&self) -> Self {
        self.for_job(Job::brief(self.clock()))
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn host(&self) -> &Host {
        &self.shared.host
    }

    pub fn clock(&self) -> &Clock {
        &self.shared.clock
    }

    pub fn credentials(&self) -> &Credentials {
        &self.shared.credentials
    }

    pub fn token_info(&self) -> TokenInfo {
        locked(&self.shared.limits).token_info.clone()
    }

    /// Starts from what another client has just learnt about the same token.
    pub fn set_token_info(&self, token_info: TokenInfo) {
        locked(&self.shared.limits).token_info = token_info;
    }

    /// What stopped the latest request, if it is something that would stop any other.
    pub fn blocking_error(&self) -> Option<Error> {
        locked(&self.shared.blocking_error).clone()
    }

    /// How many requests this job has sent.
    pub fn requests(&self) -> u32 {
        self.usage.requests.load(Relaxed)
    }

    pub fn http(&self) -> Result<Client> {
        self.shared.http.get_or_init(|| http::client(self.host())).clone()
    }

    /// The pause after the `failures`th failure in a row, or `error` if that was the last try.
    pub async fn back_off(&self, failures: u32, error: Error) -> Result<()> {
        let unreached = error.kind == ErrorKind::Offline && !self.usage.reached_host.load(Relaxed);
        if failures >= if unreached { FEW_ATTEMPTS } else { ATTEMPTS } {
            return Err(error);
        }
        tracing::warn!(failures, cause = error.cause, "trying again");
        self.job.wait(WaitReason::Retry, (200 << failures) + fastrand::i64(0..100)).await
    }

    /// Sends a request that carries no token and takes no turn.
    pub(super) async fn anonymous(&self, method: Method, url: Url) -> Result<Reply> {
        let send = || async {
            self.usage.requests.fetch_add(1, Relaxed);
            let sent = http::exchange(self.http()?.request(method.clone(), url.clone()));
            self.job.unless_cancelled(sent).await?.map_err(|broken| broken.explain(self.host()))
        };
        let reply = send().await?;
        let Some(length) = classify::retry_after(&reply).filter(|length| *length <= SHORT_WAIT) else {
            return Ok(reply);
        };
        self.job.wait(WaitReason::SlowDown, length).await?;
        send().await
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
        Request { body: Some(body), resource: Resource::Graphql, write: false, ..post }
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
            *locked(&self.shared.blocking_error) = error.filter(|error| error.blocks_requests()).cloned();
        }
        result
    }

    async fn send_with_retries<T>(
        &self,
        mut build: impl FnMut(usize) -> Request,
        read: impl Fn(&Reply) -> Result<T, Failure>,
    ) -> Result<T> {
        let (mut failures, mut waits, mut renewed) = (0, 0, false);
        loop {
            let request = build(locked(&self.usage.page_size).get());
            let (resource, write, paged) = (request.resource, request.write, request.paged);
            let (token, sent) = self.send_when_allowed(request).await?;
            let outcome = match sent {
                Ok(reply) => classify::status(&reply, self.clock().now()).and_then(|()| read(&reply)),
                Err(broken @ TransportError::TimedOut) => Err(Failure::TimedOut(broken.explain(self.host()))),
                Err(broken @ TransportError::TooLarge) => Err(Failure::Final(broken.explain(self.host()))),
                Err(broken) => Err(Failure::Passing(broken.explain(self.host()))),
            };
            let shrink = || paged && locked(&self.usage.page_size).halve();
            let error = match outcome {
                Ok(value) => {
                    if paged {
                        locked(&self.usage.page_size).succeeded();
                    }
                    return Ok(value);
                }
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Unauthorized) => {
                    if std::mem::replace(&mut renewed, true)
                        || self.credentials().renew(self.host(), self.clock(), &token).await?.is_none()
                    {
                        return Err(token_rejected());
                    }
                    continue;
                }
                Err(limit @ (Failure::Exhausted(_) | Failure::TooFast(_))) => {
                    locked(&self.shared.limits).hit(resource, &limit, waits, self.clock().now());
                    waits += 1;
                    if waits == MOST_WAITS {
                        return Err(rate_limited(MINUTE));
                    }
                    continue;
                }
                Err(Failure::TooHeavy) if shrink() => continue,
                Err(Failure::TooHeavy) => {
                    Error::odd_reply("GitHub ran out of resources, even for a small request.")
                }
                Err(Failure::TimedOut(error)) => {
                    shrink();
                    error
                }
                Err(Failure::Passing(error)) => error,
            };
            if write && error.kind != ErrorKind::Offline {
                return Err(error);
            }
            failures += 1;
            self.back_off(failures, error).await?;
        }
    }

    /// Waits until the request may go, and sends it. Limits are waited out without the turn.
    async fn send_when_allowed(&self, request: Request) -> Result<(Secret, Result<Reply, TransportError>)> {
        loop {
            let turn = self.job.unless_cancelled(self.shared.one_at_a_time.lock()).await?;
            let now = self.clock().now();
            let hold = locked(&self.shared.limits).hold(request.resource, now);
            if let Some((reason, length)) = hold {
                drop(turn);
                let out_of_updates =
                    request.resource == Resource::GistUpdate && reason == WaitReason::RateLimit;
                if out_of_updates || (!self.job.is_patient() && length > SHORT_WAIT) {
                    return Err(rate_limited(length));
                }
                self.job.wait(reason, length).await?;
                if request.needs_fresh_check {
                    return Err(rate_limited(MINUTE));
                }
                continue;
            }
            if request.write {
                let gap = locked(&self.shared.limits).write_gap(now);
                self.job.pause(gap).await?;
            }
            let token = self.credentials().token(self.host(), self.clock()).await?;
            let sent = self.transmit(request, &token).await?;
            return Ok((token, sent));
        }
    }

    async fn transmit(&self, request: Request, token: &Secret) -> Result<Result<Reply, TransportError>> {
        let mut builder = (self.http()?.request(request.method, request.url))
            .bearer_auth(token.expose())
            .header("accept", "application/vnd.github+json")
            .header("x-github-api-version", "2022-11-28")
            .header("x-github-next-global-id", "1");
        if let Some(etag) = request.etag {
            builder = builder.header("if-none-match", etag);
        }
        if let Some(body) = request.body {
            builder = builder.header("content-type", "application/json").body(body);
        }
        self.job.stop_if_cancelled()?;
        self.usage.requests.fetch_add(1, Relaxed);
        let sent = if request.write && request.resource != Resource::GistUpdate {
            // Once it is on its way it is seen through, so that its result is known.
            http::exchange(builder).await
        } else {
            self.job.unless_cancelled(http::exchange(builder)).await?
        };
        if request.write {
            locked(&self.shared.limits).last_write = self.clock().now();
        }
        if let Ok(reply) = &sent {
            self.usage.reached_host.store(true, Relaxed);
            locked(&self.shared.limits).observe(request.resource, reply, self.clock().now());
        }
        Ok(sent)
    }
}

fn token_rejected() -> Error {
    Error::new(
        ErrorKind::SignInNeeded,
        "GitHub rejected the token: it is wrong, expired or revoked.",
        "Sign in again with a valid one.",
    )
}

fn rate_limited(length: Millis) -> Error {
    Error::new(
        ErrorKind::RateLimited,
        "GitHub's rate limit has been reached.",
        format!(
            "Try again in {}.",
            crate::system::text::counted(length.unsigned_abs().div_ceil(60_000), "minute")
        ),
    )
}
