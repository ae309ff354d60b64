//! The one place that sends API requests: one at a time, with retries and rate-limit waits.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use graphql_client::GraphQLQuery;
use reqwest::{Client, Method};
use tokio_util::sync::CancellationToken;
use url::Url;

use super::classify::{self, Answer, Trouble};
use super::http::{self, Broken, Reply};
use super::limits::{Limits, Observed, Resource};
use super::page_size::PageSize;
use super::request::{Request, encode};
use crate::auth::Credentials;
use crate::clock::{Clock, MINUTE, Millis, SECOND};
use crate::error::{Error, ErrorKind, Result};
use crate::events::{Wait, WaitReason};
use crate::host::Host;
use crate::secret::Secret;
use crate::threads::locked;

const ATTEMPTS: u32 = 6;
/// For a host that has not answered at all, so that being offline is known soon.
const FEW_ATTEMPTS: u32 = 3;
/// Rate-limit replies in a row before giving up; with backoff, several hours.
const MOST_WAITS: u32 = 20;
/// The longest wait that is made where nobody can be told about it, or little is gained by it.
const SHORT_WAIT: Millis = 65 * SECOND;

/// A handle for one job. Clones share the job; [`GitHub::job`] starts another on the same line.
#[derive(Clone)]
pub(crate) struct GitHub {
    line: Arc<Line>,
    job: Arc<Job>,
}

/// What every job of one account shares.
struct Line {
    host: Host,
    clock: Clock,
    credentials: Credentials,
    /// Built on first use, since loading the system's certificates would slow start-up.
    http: OnceLock<Result<Client>>,
    /// Held for one exchange. It is fair, so a click gets in between two pages of a sync.
    turn: tokio::sync::Mutex<()>,
    limits: Mutex<Limits>,
    obstacle: Mutex<Option<Error>>,
}

type WaitListener = Box<dyn Fn(Option<Wait>) + Send + Sync>;

#[derive(Default)]
struct Job {
    cancel: CancellationToken,
    /// A job with nobody to tell about a long wait fails instead.
    on_wait: Option<WaitListener>,
    page_size: Mutex<PageSize>,
    requests: AtomicU32,
    reached_host: AtomicBool,
}

impl GitHub {
    pub fn new(host: Host, clock: Clock, credentials: Credentials) -> Self {
        let (http, turn, limits, obstacle) = Default::default();
        Self {
            line: Arc::new(Line { host, clock, credentials, http, turn, limits, obstacle }),
            job: Arc::default(),
        }
    }

    /// A patient job, which waits out rate limits and reports each wait and its end.
    pub fn job(
        &self,
        cancel: CancellationToken,
        on_wait: impl Fn(Option<Wait>) + Send + Sync + 'static,
    ) -> Self {
        let job = Job { cancel, on_wait: Some(Box::new(on_wait)), ..Job::default() };
        Self { line: self.line.clone(), job: Arc::new(job) }
    }

    /// A job for something a person is looking at, which fails rather than wait for long.
    pub fn errand(&self) -> Self {
        Self { line: self.line.clone(), job: Arc::default() }
    }

    pub fn host(&self) -> &Host {
        &self.line.host
    }

    pub fn clock(&self) -> &Clock {
        &self.line.clock
    }

    pub fn credentials(&self) -> &Credentials {
        &self.line.credentials
    }

    pub fn observed(&self) -> Observed {
        locked(&self.line.limits).observed.clone()
    }

    /// Starts from what another line has just learnt about the same token.
    pub fn adopt(&self, observed: Observed) {
        locked(&self.line.limits).observed = observed;
    }

    /// What stopped the latest request, if it is something that would stop any other.
    pub fn obstacle(&self) -> Option<Error> {
        locked(&self.line.obstacle).clone()
    }

    /// How many requests this job has sent.
    pub fn requests(&self) -> u32 {
        self.job.requests.load(Relaxed)
    }

    pub fn http(&self) -> Result<Client> {
        self.line.http.get_or_init(|| http::client(self.host())).clone()
    }

    /// Runs `work` unless or until the job is cancelled.
    pub async fn unless_cancelled<T>(&self, work: impl Future<Output = T>) -> Result<T> {
        tokio::select! {
            biased;
            () = self.job.cancel.cancelled() => Err(Error::cancelled()),
            result = work => Ok(result),
        }
    }

    pub async fn pause(&self, length: Millis) -> Result<()> {
        self.unless_cancelled(self.clock().sleep(length)).await
    }

    /// A pause that the user is told about.
    pub async fn wait(&self, reason: WaitReason, length: Millis) -> Result<()> {
        self.report(Some(Wait { reason, until: Some(self.clock().now() + length) }));
        let waited = self.pause(length).await;
        self.report(None);
        waited
    }

    pub fn report(&self, wait: Option<Wait>) {
        if let Some(listener) = &self.job.on_wait {
            listener(wait);
        }
    }

    /// The pause after the `failures`th failure in a row, or `error` if that was the last try.
    pub async fn back_off(&self, failures: u32, error: Error) -> Result<()> {
        let unreached = error.kind == ErrorKind::Offline && !self.job.reached_host.load(Relaxed);
        if failures >= if unreached { FEW_ATTEMPTS } else { ATTEMPTS } {
            return Err(error);
        }
        tracing::warn!(failures, cause = error.cause, "trying again");
        self.wait(WaitReason::Retry, (200 << failures) + fastrand::i64(0..100)).await
    }

    /// Sends a request that carries no token and takes no turn.
    pub(super) async fn anonymous(&self, method: Method, url: Url) -> Result<Reply> {
        let send = || async {
            self.job.requests.fetch_add(1, Relaxed);
            let sent = http::exchange(self.http()?.request(method.clone(), url.clone()));
            self.unless_cancelled(sent).await?.map_err(|broken| broken.explain(self.host()))
        };
        let reply = send().await?;
        let Some(length) = classify::retry_after(&reply).filter(|length| *length <= SHORT_WAIT) else {
            return Ok(reply);
        };
        self.wait(WaitReason::SlowDown, length).await?;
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
        read: impl Fn(&Reply) -> Result<T, Trouble>,
    ) -> Result<T> {
        let result = self.persevere(build, read).await;
        let error = result.as_ref().err();
        if error.is_none_or(|error| !matches!(error.kind, ErrorKind::Cancelled | ErrorKind::MissingScope)) {
            *locked(&self.line.obstacle) = error.filter(|error| error.blocks_requests()).cloned();
        }
        result
    }

    async fn persevere<T>(
        &self,
        mut build: impl FnMut(usize) -> Request,
        read: impl Fn(&Reply) -> Result<T, Trouble>,
    ) -> Result<T> {
        let (mut failures, mut waits, mut renewed) = (0, 0, false);
        loop {
            let request = build(locked(&self.job.page_size).get());
            let (resource, write, paged) = (request.resource, request.write, request.paged);
            let (token, sent) = self.take_turn(request).await?;
            let outcome = match sent {
                Ok(reply) => classify::status(&reply, self.clock().now()).and_then(|()| read(&reply)),
                Err(broken @ Broken::TimedOut) => Err(Trouble::TimedOut(broken.explain(self.host()))),
                Err(broken @ Broken::TooLarge) => Err(Trouble::Final(broken.explain(self.host()))),
                Err(broken) => Err(Trouble::Passing(broken.explain(self.host()))),
            };
            let shrink = || paged && locked(&self.job.page_size).halve();
            let error = match outcome {
                Ok(value) => {
                    if paged {
                        locked(&self.job.page_size).succeeded();
                    }
                    return Ok(value);
                }
                Err(Trouble::Final(error)) => return Err(error),
                Err(Trouble::Unauthorized) => {
                    if std::mem::replace(&mut renewed, true)
                        || self.credentials().renew(self, &token).await?.is_none()
                    {
                        return Err(token_rejected());
                    }
                    continue;
                }
                Err(limit @ (Trouble::Exhausted(_) | Trouble::TooFast(_))) => {
                    locked(&self.line.limits).hit(resource, &limit, waits, self.clock().now());
                    waits += 1;
                    if waits == MOST_WAITS {
                        return Err(rate_limited(MINUTE));
                    }
                    continue;
                }
                Err(Trouble::TooHeavy) if shrink() => continue,
                Err(Trouble::TooHeavy) => {
                    Error::odd_reply("GitHub ran out of resources, even for a small request.")
                }
                Err(Trouble::TimedOut(error)) => {
                    shrink();
                    error
                }
                Err(Trouble::Passing(error)) => error,
            };
            if write && error.kind != ErrorKind::Offline {
                return Err(error);
            }
            failures += 1;
            self.back_off(failures, error).await?;
        }
    }

    /// Waits until the request may go, and sends it. Limits are waited out without the turn.
    async fn take_turn(&self, request: Request) -> Result<(Secret, Result<Reply, Broken>)> {
        loop {
            let turn = self.unless_cancelled(self.line.turn.lock()).await?;
            let now = self.clock().now();
            let hold = locked(&self.line.limits).hold(request.resource, now);
            if let Some((reason, length)) = hold {
                drop(turn);
                let out_of_updates =
                    request.resource == Resource::GistUpdate && reason == WaitReason::RateLimit;
                if out_of_updates || (self.job.on_wait.is_none() && length > SHORT_WAIT) {
                    return Err(rate_limited(length));
                }
                self.wait(reason, length).await?;
                if request.perishable {
                    return Err(rate_limited(MINUTE));
                }
                continue;
            }
            if request.write {
                let gap = locked(&self.line.limits).write_gap(now);
                self.pause(gap).await?;
            }
            let token = self.credentials().token(self).await?;
            let sent = self.transmit(request, &token).await?;
            return Ok((token, sent));
        }
    }

    async fn transmit(&self, request: Request, token: &Secret) -> Result<Result<Reply, Broken>> {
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
        self.unless_cancelled(async {}).await?;
        self.job.requests.fetch_add(1, Relaxed);
        let sent = if request.write && request.resource != Resource::GistUpdate {
            // Once it is on its way it is seen through, so that its result is known.
            http::exchange(builder).await
        } else {
            self.unless_cancelled(http::exchange(builder)).await?
        };
        if request.write {
            locked(&self.line.limits).last_write = self.clock().now();
        }
        if let Ok(reply) = &sent {
            self.job.reached_host.store(true, Relaxed);
            locked(&self.line.limits).observe(request.resource, reply, self.clock().now());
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
        format!("Try again in {}.", crate::text::counted(length.unsigned_abs().div_ceil(60_000), "minute")),
    )
}
