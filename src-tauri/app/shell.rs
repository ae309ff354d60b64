//! Which engine the window is showing: the real one, or the demo's.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use follow_sync_core::{Config, Engine, Error, Network, Result, Status, SyncMode, locked, logging};
use follow_sync_demo::Demo;
use serde::Serialize;
use tauri::async_runtime::{JoinHandle, block_on, spawn};
use tauri::{AppHandle, Manager};
use tauri_plugin_autostart::ManagerExt;
use tempfile::TempDir;
use tokio::sync::RwLock;
use ts_rs::TS;

use crate::relay;
use crate::sign_in::SignIn;

/// Time for a write in flight to be read back. Past it, the batch resumes as after a crash.
const GRACE: Duration = Duration::from_secs(5);

/// The folder for the shell's own files. Under `--demo` it is a temporary one.
pub struct Home {
    path: PathBuf,
    temporary: Mutex<Option<TempDir>>,
}

impl Home {
    pub fn find(demo: bool) -> Result<Self> {
        let temporary = demo.then(temporary_folder).transpose()?;
        let path =
            temporary.as_ref().map_or_else(Config::default_data_dir, |dir| Ok(dir.path().to_owned()))?;
        Ok(Self { path, temporary: Mutex::new(temporary) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

fn temporary_folder() -> Result<TempDir> {
    TempDir::with_prefix("follow-sync-demo-")
        .map_err(|error| Error::file("create a folder in", &std::env::temp_dir(), error))
}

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

pub struct Shell {
    app: AppHandle,
    home: Home,
    /// Write-locked while one engine gives way to another, so that commands wait for the new one.
    active: Arc<RwLock<Option<Result<Active>>>>,
    pub sign_in: SignIn,
}

struct Active {
    engine: Engine,
    demo: Option<(Demo, TempDir)>,
    task: JoinHandle<()>,
}

impl Shell {
    pub fn new(app: AppHandle, home: Home) -> Self {
        if let Err(error) = logging::start(home.path()) {
            eprintln!("warning: {error}");
        }
        Self { app, home, active: Arc::default(), sign_in: SignIn::default() }
    }

    pub fn start(app: &AppHandle, demo: bool) {
        // Locked before the window exists, so that its first command waits for the engine.
        let mut active = block_on(app.state::<Self>().active.clone().write_owned());
        let app = app.clone();
        spawn(async move { *active = Some(Active::start(&app, demo).await) });
    }

    pub fn app(&self) -> &AppHandle {
        &self.app
    }

    pub async fn engine(&self) -> Result<Engine> {
        self.with_active(|active| active.engine.clone()).await
    }

    pub async fn network(&self) -> Result<Network> {
        self.engine().await?.network()
    }

    pub async fn status(&self) -> Result<AppStatus> {
        let (engine, demo) =
            self.with_active(|active| (active.engine.clone(), active.demo.is_some())).await?;
        let start_at_login = self.app.autolaunch().is_enabled().unwrap_or(false);
        Ok(AppStatus {
            engine: engine.status()?,
            demo,
            start_at_login,
            version: env!("CARGO_PKG_VERSION").to_owned(),
        })
    }

    /// Starts a sync that the user asked for. Its progress and result arrive as events.
    pub async fn sync(&self, mode: SyncMode) -> Result<()> {
        self.with_active(|active| active.demo.iter().for_each(|(demo, _)| demo.stir())).await?;
        let network = self.network().await?;
        spawn(async move { network.sync(mode).await });
        Ok(())
    }

    /// The "Try again" of a lost connection, a locked keyring or an unknown token's owner.
    pub async fn reconnect(&self) -> Result<()> {
        self.engine().await?.connect().await?.check_connection().await
    }

    pub fn set_start_at_login(&self, on: bool) -> Result<()> {
        let launcher = self.app.autolaunch();
        let changed = if on { launcher.enable() } else { launcher.disable() };
        changed.map_err(|error| {
            Error::file("change", Path::new("the list of programs that start at login"), error)
        })
    }

    pub async fn set_demo(&self, on: bool) -> Result<()> {
        self.replace(Some(on)).await;
        self.engine().await.map(drop)
    }

    pub fn quit(app: &AppHandle) {
        let app = app.clone();
        spawn(async move {
            let _ = tokio::time::timeout(GRACE, app.state::<Self>().replace(None)).await;
            app.exit(0);
        });
    }

    /// The process ends without running destructors.
    pub fn clean_up(&self) {
        drop(locked(&self.home.temporary).take());
    }

    /// Stops the active engine, and starts the demo, the real one or neither.
    async fn replace(&self, demo: Option<bool>) {
        let mut active = self.active.write().await;
        if let Some(Ok(old)) = active.take() {
            old.task.abort();
            old.engine.close().await;
        }
        if let Some(demo) = demo {
            *active = Some(Active::start(&self.app, demo).await);
        }
    }

    async fn with_active<T>(&self, read: impl FnOnce(&Active) -> T) -> Result<T> {
        match &*self.active.read().await {
            Some(active) => active.as_ref().map(read).map_err(Error::clone),
            None => Err(Error::new(follow_sync_core::ErrorKind::Cancelled, "Follow Sync is quitting.", "")),
        }
    }
}

impl Active {
    async fn start(app: &AppHandle, demo: bool) -> Result<Self> {
        let (engine, demo) = if demo {
            let folder = temporary_folder()?;
            let demo = Demo::start(&folder.path().join("data")).await?;
            (demo.engine().clone(), Some((demo, folder)))
        } else {
            (Engine::new(Config::from_env()?)?, None)
        };
        let (app, running) = (app.clone(), engine.clone());
        let task = spawn(async move {
            tokio::join!(relay::run(&app, &running), running.keep_fresh());
        });
        Ok(Self { engine, demo, task })
    }
}
