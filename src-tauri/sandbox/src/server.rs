//! The HTTP server, and the handle that tests and the demo hold.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use serde::Serialize;
use tokio::net::TcpListener;
use tokio::task::{JoinHandle, JoinSet};

use crate::faults::{Fault, FaultKind};
use crate::invent::DAY;
use crate::reply::Call;
use crate::routes::State;
use crate::world::{Change, World};

#[derive(Clone)]
pub struct Options {
    /// Milliseconds since 1970. Sharing a test's clock lets rate limits reset without a real wait.
    pub now: Arc<dyn Fn() -> i64 + Send + Sync>,
    /// Whether `/_control/…` lets a client change the world.
    pub controllable: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { now: Arc::new(|| jiff::Timestamp::now().as_millisecond()), controllable: false }
    }
}

/// One request, as it was served.
#[derive(Debug, Clone, Serialize)]
pub struct Served {
    /// The method, the path and the GraphQL operation.
    pub line: String,
    pub at: i64,
    pub status: u16,
    /// Bytes in the request's body, and in the reply's.
    pub sent: usize,
    pub received: usize,
    pub had_token: bool,
    /// The account that a follow, an unfollow, a block or an unblock was for.
    pub wrote: Option<i64>,
}

/// Serves until dropped.
pub struct Sandbox {
    shared: Arc<Shared>,
    server: JoinHandle<()>,
}

struct Shared {
    origin: String,
    options: Options,
    state: Mutex<State>,
}

impl Sandbox {
    pub async fn start(world: World, options: Options) -> io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let shared = Arc::new(Shared {
            origin: format!("http://{}", listener.local_addr()?),
            options,
            state: Mutex::default(),
        });
        shared.state().world = world;
        Ok(Self { server: tokio::spawn(accept(listener, shared.clone())), shared })
    }

    pub fn origin(&self) -> &str {
        &self.shared.origin
    }

    pub fn world<T>(&self, with: impl FnOnce(&mut World) -> T) -> T {
        with(&mut self.shared.state().world)
    }

    /// Returns the account that it concerned.
    pub fn change(&self, change: Change) -> i64 {
        let now = self.shared.now();
        self.world(|world| world.change(&change, now))
    }

    pub fn fault(&self, fault: Fault) {
        self.shared.state().faults.push(fault);
    }

    pub fn clear_faults(&self) {
        self.shared.state().faults.clear();
    }

    /// The requests since this was last called, avatars aside.
    pub fn take_log(&self) -> Vec<Served> {
        std::mem::take(&mut self.shared.state().log)
    }

    /// Closes the port and every connection, as if the network had gone.
    pub fn stop(&self) {
        self.server.abort();
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        self.stop();
    }
}

async fn accept(listener: TcpListener, shared: Arc<Shared>) {
    let mut connections = JoinSet::new();
    while let Ok((stream, _)) = listener.accept().await {
        while connections.try_join_next().is_some() {}
        _ = stream.set_nodelay(true);
        let shared = shared.clone();
        let service = hyper::service::service_fn(move |request| shared.clone().answer(request));
        connections.spawn(
            hyper::server::conn::http1::Builder::new().serve_connection(TokioIo::new(stream), service),
        );
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn now(&self) -> i64 {
        (self.options.now)() + self.state().world.quirks.days_ahead * DAY
    }

    /// An error closes the connection without a reply.
    async fn answer(self: Arc<Self>, request: Request<Incoming>) -> io::Result<Response<Full<Bytes>>> {
        let call = self.read(request).await?;
        let (reply, fault) = match call.path.strip_prefix("/_control/").filter(|_| self.options.controllable)
        {
            Some(command) => (self.state().control(&call, command), FaultKind::None),
            None => self.state().serve(&call),
        };
        let latency = if call.path.starts_with("/api/") { self.state().world.quirks.latency_ms } else { 0 };
        match fault {
            FaultKind::Drop | FaultKind::DropReply => return Err(io::ErrorKind::ConnectionAborted.into()),
            FaultKind::Hang | FaultKind::HangReply => std::future::pending().await,
            _ if latency > 0 => tokio::time::sleep(Duration::from_millis(latency)).await,
            _ => {}
        }
        let date =
            jiff::Timestamp::from_millisecond(call.now).unwrap_or_default().strftime("%a, %d %b %Y %T GMT");
        let mut response = Response::builder().status(reply.status).header("date", date.to_string());
        for (name, value) in reply.headers {
            response = response.header(name, value);
        }
        response.body(reply.body.into()).map_err(io::Error::other)
    }

    async fn read(&self, request: Request<Incoming>) -> io::Result<Call> {
        let (head, body) = request.into_parts();
        let body = body.collect().await.map_err(io::Error::other)?.to_bytes();
        let header = |name: &str| Some(head.headers.get(name)?.to_str().ok()?.to_owned());
        let is_form = header("content-type").is_some_and(|kind| kind.contains("urlencoded"));
        let fields = if is_form { &body } else { head.uri.query().unwrap_or_default().as_bytes() };
        Ok(Call {
            method: head.method.to_string(),
            path: head.uri.path().to_owned(),
            fields: url::form_urlencoded::parse(fields).into_owned().collect(),
            json: serde_json::from_slice(&body).unwrap_or_default(),
            token: header("authorization").map(|value| value.trim_start_matches("Bearer ").to_owned()),
            etag: header("if-none-match"),
            bytes: body.len(),
            origin: self.origin.clone(),
            now: self.now(),
        })
    }
}
