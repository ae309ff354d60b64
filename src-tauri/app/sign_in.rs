//! "Sign in with GitHub": the loopback listener, the browser, and the wait between them.

use std::future::pending;
use std::pin::Pin;
use std::time::Duration;

use follow_sync_core::{Access, Engine, Error, ErrorKind, Result, SignInOptions};
use serde::Serialize;
use tokio::sync::{Mutex, Notify};
use ts_rs::TS;

use crate::browser;
use crate::oauth_listener::Listener;

const BROWSER_TIMEOUT: Duration = Duration::from_secs(10 * 60);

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
    pub async fn begin(&self, engine: Engine, host: &str, access: Access) -> Result<Option<SignInStep>> {
        self.cancel().await?;
        let host = engine.host(host)?;
        let (step, attempt): (_, Attempt) = match engine.sign_in_options(&host).await? {
            SignInOptions::NeedsSetUp => return Ok(None),
            SignInOptions::Browser => {
                let listener = Listener::start().await?;
                let request = engine.begin_browser_sign_in_for(&host, listener.port(), access).await?;
                let step = SignInStep { url: request.url().to_owned(), code: None };
                let attempt = async move {
                    let returned = listener.returned(BROWSER_TIMEOUT).await?;
                    engine.complete_browser_sign_in(request, &returned).await
                };
                (step, Box::pin(attempt))
            }
            SignInOptions::DeviceCode => {
                let code = engine.begin_device_sign_in_for(&host, access).await?;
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
