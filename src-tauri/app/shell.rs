//! Runs the engine that the app is showing, the real one or the demo's. It knows nothing of the
//! window or the tray: they call it, and hear of changes through its events.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use follow_sync_core::{Config, Engine, Error, ErrorKind, Event, Network, Result, Status, SyncMode};
use follow_sync_demo::Demo;
use serde::Serialize;
use tauri::async_runtime::{JoinHandle, block_on, spawn};
use tauri::{AppHandle, Manager};
use tauri_plugin_autostart::ManagerExt;
use tempfile::TempDir;
use tokio::sync::broadcast::error::RecvError;
use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::{RwLock, broadcast};
use ts_rs::TS;

use crate::home::temporary_folder;
use crate::sign_in::SignIn;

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
}

impl AppStatus {
    pub fn title(&self) -> &'static str {
        if self.demo { "Follow Sync (demo)" } else { "Follow Sync" }
    }

    pub fn is_syncing(&self) -> bool {
        self.engine.network.as_ref().is_some_and(|network| network.sync.is_some())
    }
}

pub struct Shell {
    app: AppHandle,
    events: UnboundedSender<Event>,
    /// Write-locked while one engine gives way to another, so that commands wait for the new one.
    running: Arc<RwLock<Option<Result<RunningEngine>>>>,
    pub sign_in: SignIn,
}

impl Shell {
    /// The events of whichever engine is running go to `events`.
    pub fn start(app: AppHandle, demo: bool, events: UnboundedSender<Event>) -> Self {
        let shell = Self { app, events: events.clone(), running: Arc::default(), sign_in: SignIn::default() };
        // Locked before the window exists, so that its first command waits for the engine.
        let mut running = block_on(shell.running.clone().write_owned());
        spawn(async move { *running = Some(RunningEngine::start(demo, events).await) });
        shell
    }

    pub fn app(&self) -> &AppHandle {
        &self.app
    }

    pub async fn engine(&self) -> Result<Engine> {
        self.with_running(|running| running.engine.clone()).await
    }

    pub async fn network(&self) -> Result<Network> {
        self.engine().await?.network()
    }

    pub async fn status(&self) -> Result<AppStatus> {
        let start_at_login = self.app.autolaunch().is_enabled().unwrap_or(false);
        self.with_running(|running| running.status(start_at_login)).await?
    }

    /// Starts a sync that the user asked for. Its progress and result arrive as events.
    pub async fn sync(&self, mode: SyncMode) -> Result<()> {
        self.with_running(RunningEngine::change_demo_network).await?;
        let network = self.network().await?;
        spawn(async move { network.sync(mode).await });
        Ok(())
    }

    /// The "Try again" of a lost connection, a locked keyring or an unknown token's owner.
    pub async fn reconnect(&self) -> Result<()> {
        let network = self.engine().await?.connect().await?;
        network.check_connection().await
    }

    pub fn set_start_at_login(&self, on: bool) -> Result<()> {
        let launcher = self.app.autolaunch();
        let changed = if on { launcher.enable() } else { launcher.disable() };
        changed.map_err(|error| {
            Error::file("change", Path::new("the list of programs that start at login"), error)
        })
    }

    /// Stops the running engine, and starts the demo's or the real one.
    pub async fn set_demo(&self, on: bool) -> Result<()> {
        let mut running = self.running.write().await;
        if let Some(Ok(old)) = running.take() {
            old.stop().await;
        }
        match running.insert(RunningEngine::start(on, self.events.clone()).await) {
            Ok(_) => Ok(()),
            Err(error) => Err(error.clone()),
        }
    }

    pub fn quit(app: &AppHandle) {
        let app = app.clone();
        spawn(async move {
            app.state::<Self>().stop().await;
            app.exit(0);
        });
    }

    async fn stop(&self) {
        let stop = async {
            let mut running = self.running.write().await;
            if let Some(Ok(old)) = running.take() {
                old.stop().await;
            }
        };
        let _ = tokio::time::timeout(STOP_TIMEOUT, stop).await;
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
    demo: Option<(Demo, TempDir)>,
    /// Does the engine's scheduled work, and forwards its events.
    background: JoinHandle<()>,
}

impl RunningEngine {
    async fn start(demo: bool, events: UnboundedSender<Event>) -> Result<Self> {
        let demo = if demo { Some(start_demo().await?) } else { None };
        let engine = match &demo {
            Some((demo, _)) => demo.engine().clone(),
            None => Engine::new(Config::from_env()?)?,
        };
        let background = spawn({
            let engine = engine.clone();
            async move {
                tokio::join!(forward(engine.subscribe(), events), engine.keep_fresh());
            }
        });
        Ok(Self { engine, demo, background })
    }

    fn status(&self, start_at_login: bool) -> Result<AppStatus> {
        Ok(AppStatus {
            engine: self.engine.status()?,
            demo: self.demo.is_some(),
            start_at_login,
            version: env!("CARGO_PKG_VERSION").to_owned(),
        })
    }

    /// Gives the demo's next sync something to find.
    fn change_demo_network(&self) {
        if let Some((demo, _)) = &self.demo {
            demo.change_network();
        }
    }

    async fn stop(self) {
        self.background.abort();
        self.engine.close().await;
    }
}

async fn start_demo() -> Result<(Demo, TempDir)> {
    let folder = temporary_folder()?;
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
