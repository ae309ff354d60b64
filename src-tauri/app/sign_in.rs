//! The waits of signing in, each of which can be cancelled. The longest is that of "Sign in with
//! GitHub", between the browser and the loopback listener.

use std::future::pending;
use std::pin::Pin;
use std::time::Duration;

use follow_sync_core::{Access, BrowserSignIn, Engine, Error, ErrorKind, Result, SignInOptions, locked};
use serde::Serialize;
use tokio::sync::{Mutex, Notify, mpsc, oneshot};
use tokio::time::timeout;
use ts_rs::TS;

use crate::browser;
use crate::oauth_callback::Callback;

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

/// An address that the user pasted, and where to say whether it belongs to this sign-in.
struct Pasted {
    address: String,
    verdict: oneshot::Sender<Result<()>>,
}

#[derive(Default)]
pub struct SignIn {
    attempt: Mutex<Option<Attempt>>,
    /// The way to the latest attempt that went through the browser.
    pasted: std::sync::Mutex<Option<mpsc::UnboundedSender<Pasted>>>,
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
                let callback = Callback::listen()?;
                let request = engine.begin_browser_sign_in_for(&host, callback.port(), access).await?;
                let step = SignInStep { url: request.url().to_owned(), code: None };
                let (sender, pasted) = mpsc::unbounded_channel();
                *locked(&self.pasted) = Some(sender);
                let attempt = async move {
                    let returned =
                        timeout(BROWSER_TIMEOUT, returned_address(&request, callback, pasted)).await;
                    let returned = returned.ok().flatten().ok_or_else(browser_is_late)?;
                    engine.complete_browser_sign_in(request, &returned).await
                };
                (step, Box::pin(attempt))
            }
            SignInOptions::DeviceCode => {
                let code = self.unless_cancelled(engine.begin_device_sign_in_for(&host, access)).await?;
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
        self.unless_cancelled(async {
            let attempt = self.attempt.lock().await.take();
            attempt.unwrap_or_else(|| Box::pin(pending())).await
        })
        .await
    }

    /// Runs a step of any way in, which [`Self::cancel`] ends.
    pub async fn unless_cancelled<T>(&self, step: impl Future<Output = Result<T>>) -> Result<T> {
        let cancelled = self.cancelled.notified();
        tokio::select! {
            result = Box::pin(step) => result,
            () = cancelled => Err(Error::new(ErrorKind::Cancelled, "The sign-in was cancelled.", "")),
        }
    }

    /// Goes on with the address that the browser ended on. After a wrong one, the sign-in waits on.
    pub async fn paste_address(&self, address: String) -> Result<()> {
        let (verdict, answer) = oneshot::channel();
        let attempt = locked(&self.pasted).clone();
        let _ = attempt.map(|attempt| attempt.send(Pasted { address, verdict }));
        // Without an answer the attempt is over, and `finished` says how it ended.
        answer.await.unwrap_or(Ok(()))
    }

    pub async fn cancel(&self) -> Result<()> {
        self.attempt.lock().await.take();
        self.cancelled.notify_waiters();
        Ok(())
    }
}

/// The address from the browser itself or from the user, whichever comes first.
async fn returned_address(
    request: &BrowserSignIn,
    mut callback: Callback,
    mut pasted: mpsc::UnboundedReceiver<Pasted>,
) -> Option<String> {
    loop {
        tokio::select! {
            Some(address) = callback.address() => return Some(address),
            Some(Pasted { address, verdict }) = pasted.recv() => {
                let checked = request.check_address(&address);
                let _ = verdict.send(checked.clone());
                if checked.is_ok() {
                    return Some(address);
                }
            }
            else => return None,
        }
    }
}

fn browser_is_late() -> Error {
    Error::new(ErrorKind::SignInNeeded, "The browser did not come back in time.", "Try again.")
}
