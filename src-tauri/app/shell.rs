//! Runs the engine that the app is showing, the real one or the demo's. It knows nothing of the
//! window or the tray: they call it, and hear of changes through its events.

use std::sync::Arc;
use std::time::Duration;

use follow_sync_core::{Config, Engine, Error, ErrorKind, Event, Network, Release, Result, Status, SyncMode};
use follow_sync_demo::Demo;
use serde::Serialize;
use tauri::async_runtime::{JoinHandle, block_on, spawn};
use tauri::{AppHandle, Manager};
use tokio::sync::broadcast::error::RecvError;
use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::{RwLock, broadcast, watch};
use ts_rs::TS;

use crate::data_folder::TemporaryFolder;
use crate::page::PageMemory;
use crate::sign_in::SignIn;
use crate::{autostart, browser};

/// Time for an engine that is still starting. A demo that is cut short leaves its folder behind.
const START_TIMEOUT: Duration = Duration::from_secs(60);
/// Time for a write in flight to be read back. Past it, the batch resumes as after a crash.
const STOP_TIMEOUT: Duration = Duration::from_secs(5);

/// What the page needs to draw everything but the lists.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct AppStatus {
    #[serde(flatten)]
    pub engine: Status,
    pub demo: bool,
    pub start_at_login: bool,
    pub version: String,
    /// Whether this build asks for newer releases at all.
    pub checks_for_releases: bool,
    pub release: Option<Release>,
}

impl AppStatus {
    pub fn title(&self) -> &'static str {
        if self.demo { "Follow Sync (demo)" } else { "Follow Sync" }
    }

    pub fn account_key(&self) -> Option<&str> {
        Some(&self.engine.accounts.first()?.key)
    }

    pub fn is_syncing(&self) -> bool {
        self.engine.network.as_ref().is_some_and(|network| network.sync.is_some())
    }
}

pub struct Shell {
    app: AppHandle,
    events: UnboundedSender<Event>,
    window_is_open: watch::Sender<bool>,
    /// Write-locked while one engine gives way to another, so that commands wait for the new one.
    running: Arc<RwLock<Option<Result<RunningEngine>>>>,
    pub page: PageMemory,
    pub sign_in: SignIn,
}

impl Shell {
    /// The events of whichever engine is running go to `events`.
    pub fn start(app: AppHandle, demo: bool, events: UnboundedSender<Event>) -> Self {
        let (window_is_open, watched) = watch::channel(true);
        let shell = Self {
            app,
            events: events.clone(),
            window_is_open,
            running: Arc::default(),
            page: PageMemory::default(),
            sign_in: SignIn::default(),
        };
        // Locked before the window exists, so that its first command waits for the engine.
        let mut running = block_on(shell.running.clone().write_owned());
        spawn(async move { *running = Some(RunningEngine::start(demo, events, watched).await) });
        shell
    }

    pub fn app(&self) -> &AppHandle {
        &self.app
    }

    pub async fn engine(&self) -> Result<Engine> {
        self.with_running(|running| running.engine.clone()).await
    }

    /// The engine for a sign-in, with what the user chose about the Gist, if they were asked.
    pub async fn engine_choosing(&self, uses_gist: Option<bool>) -> Result<Engine> {
        let engine = self.engine().await?;
        Ok(uses_gist.map_or_else(|| engine.clone(), |uses_gist| engine.choosing_gist(uses_gist)))
    }

    pub async fn network(&self) -> Result<Network> {
        self.engine().await?.network()
    }

    /// The open account, unless the page meant another. A decision that was on its way when the
    /// account changed must not be made for the new one.
    pub async fn network_of(&self, account: Option<String>) -> Result<Network> {
        let network = self.network().await?;
        if account.is_some_and(|key| key != network.key()) {
            let cause = "Another account was opened before that change could be made.";
            return Err(Error::new(ErrorKind::Usage, cause, "Switch back, and make it again."));
        }
        Ok(network)
    }

    pub async fn status(&self) -> Result<AppStatus> {
        self.with_running(RunningEngine::status).await?
    }

    /// Starts a sync that the user asked for. Its progress and result arrive as events.
    pub async fn sync(&self, mode: SyncMode) -> Result<()> {
        self.with_running(RunningEngine::change_demo_network).await?;
        let engine = self.engine().await?;
        engine.close_if_signed_out().await;
        let network = engine.network()?;
        spawn(async move { network.sync(mode).await });
        Ok(())
    }

    /// The "Try again" of a lost connection, a locked keyring or an unknown token's owner.
    pub async fn reconnect(&self) -> Result<()> {
        let network = self.engine().await?.connect().await?;
        network.check_connection().await
    }

    pub fn set_start_at_login(&self, on: bool) -> Result<()> {
        autostart::set(on)
    }

    /// Stops the running engine, and starts the demo's or the real one.
    pub async fn set_demo(&self, on: bool) -> Result<()> {
        let mut running = self.running.write().await;
        if let Some(Ok(old)) = running.take() {
            old.stop().await;
        }
        let started = RunningEngine::start(on, self.events.clone(), self.window_is_open.subscribe()).await;
        match running.insert(started) {
            Ok(_) => Ok(()),
            Err(error) => Err(error.clone()),
        }
    }

    /// With no window, results are kept for the next page and the engine sleeps until work is due.
    pub fn set_window_open(&self, is_open: bool) {
        if !is_open {
            self.page.closed();
            let app = self.app.clone();
            spawn(async move { app.state::<Self>().finish_note_drafts().await });
        }
        self.window_is_open.send_replace(is_open);
    }

    /// A page that has gone cannot say that its note's field has closed.
    pub async fn finish_note_drafts(&self) {
        let _ = self.with_running(RunningEngine::finish_note_drafts).await;
    }

    pub async fn open_release(&self) -> Result<()> {
        match self.engine().await?.newer_release() {
            Some(release) => browser::open(&release.url),
            None => Err(Error::new(ErrorKind::NotFound, "No newer version is known.", "")),
        }
    }

    /// Stops the sync and any batch for good. It blocks, so that the event loop can wait for it.
    pub fn stop(&self) {
        let running = self.running.clone();
        let (sender, step_ended) = std::sync::mpsc::channel();
        spawn(async move {
            let mut running = running.write().await;
            sender.send(())?;
            if let Some(Ok(old)) = running.take() {
                old.stop().await;
            }
            sender.send(())
        });
        let _ = step_ended.recv_timeout(START_TIMEOUT).and_then(|()| step_ended.recv_timeout(STOP_TIMEOUT));
    }

    async fn with_running<T>(&self, read: impl FnOnce(&RunningEngine) -> T) -> Result<T> {
        match &*self.running.read().await {
            Some(Ok(running)) => Ok(read(running)),
            Some(Err(error)) => Err(error.clone()),
            None => Err(Error::new(ErrorKind::Cancelled, "Follow Sync is quitting.", "")),
        }
    }
}

struct RunningEngine {
    engine: Engine,
    demo: Option<(Demo, TemporaryFolder)>,
    /// Does the engine's scheduled work, and forwards its events.
    background: JoinHandle<()>,
}

impl RunningEngine {
    async fn start(
        demo: bool,
        events: UnboundedSender<Event>,
        watched: watch::Receiver<bool>,
    ) -> Result<Self> {
        let demo = if demo { Some(start_demo().await?) } else { None };
        let engine = match &demo {
            Some((demo, _)) => demo.engine().clone(),
            None => Engine::new(Config::from_env()?)?,
        };
        let background = spawn({
            let engine = engine.clone();
            async move {
                tokio::join!(forward(engine.subscribe(), events), engine.keep_fresh_when(watched));
            }
        });
        Ok(Self { engine, demo, background })
    }

    fn status(&self) -> Result<AppStatus> {
        Ok(AppStatus {
            engine: self.engine.status()?,
            demo: self.demo.is_some(),
            start_at_login: autostart::is_on(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            checks_for_releases: self.engine.config().releases.is_some(),
            release: self.engine.newer_release(),
        })
    }

    /// Gives the demo's next sync something to find.
    fn change_demo_network(&self) {
        if let Some((demo, _)) = &self.demo {
            demo.change_network();
        }
    }

    fn finish_note_drafts(&self) {
        if let Ok(Err(error)) = self.engine.network().map(|network| network.finish_note_drafts()) {
            tracing::warn!(%error, "a note stays a draft for now");
        }
    }

    async fn stop(self) {
        self.finish_note_drafts();
        self.background.abort();
        self.engine.shut_down().await;
        // It may be in the middle of a step that writes to the demo's folder, which goes next.
        _ = self.background.await;
    }
}

async fn start_demo() -> Result<(Demo, TemporaryFolder)> {
    let folder = TemporaryFolder::new()?;
    let demo = Demo::start(&folder.path().join("data")).await?;
    Ok((demo, folder))
}

async fn forward(mut from: broadcast::Receiver<Event>, to: UnboundedSender<Event>) {
    // Whatever was on show belonged to another engine, or to none.
    let mut event = Event::Changed;
    while to.send(event).is_ok() {
        event = match from.recv().await {
            Ok(event) => event,
            Err(RecvError::Lagged(_)) => Event::Changed,
            Err(RecvError::Closed) => return,
        };
    }
}
