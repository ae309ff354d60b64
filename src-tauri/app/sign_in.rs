//! "Sign in with GitHub": the loopback listener, the browser, and the wait between them.

use std::future::pending;
use std::pin::Pin;
use std::time::Duration;

use follow_sync_core::{Engine, Error, ErrorKind, Result, SignInOptions};
use serde::Serialize;
use tauri_plugin_oauth::OauthConfig;
use tokio::sync::{Mutex, Notify, mpsc};
use ts_rs::TS;

use crate::browser;

const BROWSER_TIMEOUT: Duration = Duration::from_secs(10 * 60);
const RETURN_PAGE: &str = "<!doctype html><html lang=en><head><meta charset=utf-8><meta name=color-scheme content='light dark'>\
    <title>Follow Sync</title></head><body style='font:16px system-ui;text-align:center;margin-top:30vh'>\
    <h1>Back to Follow Sync</h1><p>You can close this tab.</p></body></html>";

/// What the user has to do in the browser.
#[derive(Serialize, TS)]
pub struct SignInStep {
    /// Shown in case no browser opens.
    url: String,
    /// The code to type there, in the device flow.
    code: Option<String>,
}

type Attempt = Pin<Box<dyn Future<Output = Result<()>> + Send>>;

#[derive(Default)]
pub struct SignIn {
    attempt: Mutex<Option<Attempt>>,
    cancelled: Notify,
}

impl SignIn {
    /// `None` if an OAuth app has to be set up first.
    pub async fn begin(&self, engine: Engine, host: &str) -> Result<Option<SignInStep>> {
        self.cancel().await?;
        let host = engine.host(host)?;
        let (step, attempt): (_, Attempt) = match engine.sign_in_options(&host).await? {
            SignInOptions::NeedsSetUp => return Ok(None),
            SignInOptions::Browser => {
                let mut listener = Listener::start()?;
                let request = engine.begin_browser_sign_in(&host, listener.port).await?;
                let step = SignInStep { url: request.url().to_owned(), code: None };
                let attempt = async move {
                    let returned = listener.returned(BROWSER_TIMEOUT).await?;
                    engine.complete_browser_sign_in(request, &returned).await
                };
                (step, Box::pin(attempt))
            }
            SignInOptions::DeviceCode => {
                let code = engine.begin_device_sign_in(&host).await?;
                let step = SignInStep { url: code.url(), code: Some(code.user_code().to_owned()) };
                (step, Box::pin(async move { engine.complete_device_sign_in(code).await }))
            }
        };
        *self.attempt.lock().await = Some(attempt);
        if browser::open(&step.url).is_err() {
            tracing::warn!("no browser opened for the sign-in");
        }
        Ok(Some(step))
    }

    pub async fn finished(&self) -> Result<()> {
        let cancelled = self.cancelled.notified();
        let attempt = self.attempt.lock().await.take().unwrap_or_else(|| Box::pin(pending()));
        tokio::select! {
            result = attempt => result,
            () = cancelled => Err(Error::new(ErrorKind::Cancelled, "The sign-in was cancelled.", "")),
        }
    }

    pub async fn cancel(&self) -> Result<()> {
        self.attempt.lock().await.take();
        self.cancelled.notify_waiters();
        Ok(())
    }
}

/// Takes the first address that reaches it, and closes its port when dropped.
struct Listener {
    port: u16,
    addresses: mpsc::Receiver<String>,
}

impl Listener {
    fn start() -> Result<Self> {
        let (sender, addresses) = mpsc::channel(1);
        let config = OauthConfig { response: Some(RETURN_PAGE.into()), ..OauthConfig::default() };
        let port = tauri_plugin_oauth::start_with_config(config, move |address| _ = sender.try_send(address));
        let port = port.map_err(|error| {
            Error::new(
                ErrorKind::Unavailable,
                format!("Could not listen for the browser: {error}."),
                "Use a token instead.",
            )
        })?;
        Ok(Self { port, addresses })
    }

    async fn returned(&mut self, limit: Duration) -> Result<String> {
        let address = tokio::time::timeout(limit, self.addresses.recv()).await.ok().flatten();
        address.ok_or_else(|| {
            Error::new(ErrorKind::SignInNeeded, "The browser did not come back in time.", "Try again.")
        })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // Once the listener has ended, the port may be someone else's.
        if !self.addresses.is_closed() {
            let _ = tauri_plugin_oauth::cancel(self.port);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_browser_that_never_returns_times_out() {
        assert_eq!(
            Listener::start().unwrap().returned(Duration::ZERO).await.unwrap_err().kind,
            ErrorKind::SignInNeeded
        );
    }
}
