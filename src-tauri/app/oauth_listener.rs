//! The port on loopback that GitHub sends the browser back to.

use std::convert::Infallible;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::OnceLock;
use std::time::Duration;

use follow_sync_core::{Error, ErrorKind, Result};
use hyper::body::Incoming;
use hyper::header::{CACHE_CONTROL, CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

/// Browsers open spare connections and may never use them.
const IDLE_TIMEOUT: Duration = Duration::from_secs(30);
const RETURN_PAGE: &str = "<!doctype html><html lang=en><head><meta charset=utf-8><meta name=color-scheme content='light dark'>\
    <title>Follow Sync</title></head><body style='font:16px system-ui;text-align:center;margin-top:30vh'>\
    <h1>Back to Follow Sync</h1><p>You can close this tab.</p></body></html>";

/// Closes its port when dropped.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
}

impl Listener {
    pub async fn start() -> Result<Self> {
        let failed = |error| {
            let cause = format!("Could not listen for the browser: {error}.");
            Error::new(ErrorKind::Unavailable, cause, "Use a token instead.")
        };
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(failed)?;
        let address = socket.local_addr().map_err(failed)?;
        Ok(Self { socket, address })
    }

    pub fn port(&self) -> u16 {
        self.address.port()
    }

    /// The address of the first request for `/callback`.
    pub async fn returned(self, limit: Duration) -> Result<String> {
        match timeout(limit, self.serve()).await {
            Ok(query) => Ok(format!("http://{}/callback?{query}", self.address)),
            Err(_) => Err(Error::new(
                ErrorKind::SignInNeeded,
                "The browser did not come back in time.",
                "Try again.",
            )),
        }
    }

    async fn serve(&self) -> String {
        let mut connections = JoinSet::new();
        loop {
            tokio::select! {
                accepted = self.socket.accept() => match accepted {
                    Ok((stream, _)) => _ = connections.spawn(answer(stream)),
                    // Out of file descriptors, until some connection ends.
                    Err(_) => sleep(Duration::from_millis(100)).await,
                },
                Some(ended) = connections.join_next() => {
                    if let Ok(Some(query)) = ended {
                        return query;
                    }
                }
            }
        }
    }
}

/// Serves one request. Returns its query if it was the callback, once the browser has its page.
async fn answer(stream: TcpStream) -> Option<String> {
    let callback = OnceLock::new();
    let service = service_fn(|request: Request<Incoming>| {
        let is_callback = request.method() == Method::GET && request.uri().path() == "/callback";
        let response = match request.uri().query() {
            Some(query) if is_callback => {
                let _ = callback.set(query.to_owned());
                page(StatusCode::OK, RETURN_PAGE)
            }
            _ => page(StatusCode::NOT_FOUND, "Not found"),
        };
        async { Ok::<_, Infallible>(response) }
    });
    let connection = http1::Builder::new().keep_alive(false).serve_connection(TokioIo::new(stream), service);
    let _ = timeout(IDLE_TIMEOUT, connection).await;
    callback.into_inner()
}

fn page(status: StatusCode, html: &str) -> Response<String> {
    let mut response = Response::new(html.to_owned());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8"));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

#[cfg(test)]
mod tests {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    use super::*;

    async fn send(address: SocketAddr, request: &str) -> String {
        let mut stream = TcpStream::connect(address).await.unwrap();
        stream.write_all(format!("{request} HTTP/1.1\r\nHost: {address}\r\n\r\n").as_bytes()).await.unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).await.unwrap();
        reply
    }

    #[tokio::test]
    async fn the_callback_needs_no_script_and_gets_past_idle_connections_and_other_requests() {
        let listener = Listener::start().await.unwrap();
        let address = listener.address;
        let returned = tokio::spawn(listener.returned(IDLE_TIMEOUT));
        let _idle = TcpStream::connect(address).await.unwrap();
        assert!(send(address, "GET /favicon.ico").await.starts_with("HTTP/1.1 404"));
        assert!(send(address, "GET /callback").await.starts_with("HTTP/1.1 404"));
        let page = send(address, "GET /callback?code=1&state=2").await;
        assert!(page.contains("You can close this tab") && !page.contains("<script"));
        assert_eq!(returned.await.unwrap().unwrap(), format!("http://{address}/callback?code=1&state=2"));
    }

    #[tokio::test]
    async fn a_browser_that_never_returns_times_out() {
        let listener = Listener::start().await.unwrap();
        assert_eq!(listener.returned(Duration::ZERO).await.unwrap_err().kind, ErrorKind::SignInNeeded);
    }
}
