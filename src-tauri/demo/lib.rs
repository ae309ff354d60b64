//! The demo that both binaries share: the real engine against the sandbox, with an invented
//! network and a year of invented past. It has its own folder and never uses the keyring.

#![warn(missing_docs)]

mod past;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use follow_sync_core::clock::DAY;
use follow_sync_core::{Clock, Config, Engine, Error, Host, Result, Secret, replace_file};
use follow_sync_sandbox::{Options, Sandbox, Size, TOKEN, World};

const SIZE: Size =
    Size { followers: 1960, following: 1010, mutual: 690, ghosts: 7, private: 3, organizations: 14 };
/// Wide enough for blocking, since the demo has no sign-in that could widen it.
const SCOPES: &str = "gist, user";
/// Enough for progress to be seen.
const LATENCY_MS: u64 = 40;

/// A running demo: an engine, and the fake GitHub that it talks to.
pub struct Demo {
    engine: Engine,
    sandbox: Sandbox,
    world_file: PathBuf,
}

impl Demo {
    /// Carries on with the demo saved in `folder`, or replaces the folder with a new one.
    pub async fn start(folder: &Path) -> Result<Self> {
        let clock = Clock::skipping();
        let world_file = folder.join("sandbox.json");
        let saved: Option<World> =
            std::fs::read(&world_file).ok().and_then(|json| serde_json::from_slice(&json).ok());
        let is_new = saved.is_none();
        if is_new {
            clock.advance(-past::DAYS * DAY);
            if folder.exists() {
                std::fs::remove_dir_all(folder).map_err(|error| Error::file("clear", folder, error))?;
            }
        }
        let mut world = saved.unwrap_or_else(|| World::invent(SIZE, clock.now()));
        world.quirks.scopes = SCOPES.to_owned();
        let now = clock.clone();
        let sandbox =
            Sandbox::start(world, Options { now: Arc::new(move || now.now()), ..Options::default() })
                .await
                .map_err(|error| Error::file("listen on loopback for the demo in", folder, error))?;

        let mut config = Config::new(folder.to_owned(), Host::parse(sandbox.origin())?.named("demo"));
        config.token = Some(Secret::parse(TOKEN)?);
        config.clock = clock.clone();
        let engine = Engine::new(config)?;
        if is_new {
            past::play(&sandbox, &engine.connect().await?, &clock).await?;
            // Opened afresh, so that nothing timed by the invented clock lingers.
            engine.close().await;
        }
        clock.reset();
        sandbox.world(|world| world.quirks.latency_ms = LATENCY_MS);
        Ok(Self { engine, sandbox, world_file })
    }

    /// The engine, signed in to the invented account.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Lets something happen in the invented network, for the next sync to find.
    pub fn change_network(&self) {
        past::change_network(&self.sandbox);
    }

    /// The earlier name of [`Self::change_network`].
    #[deprecated(note = "renamed to `change_network`")]
    pub fn stir(&self) {
        self.change_network();
    }

    /// Keeps the invented GitHub as it is now, for the next [`Self::start`] in this folder.
    pub fn save(&self) -> Result<()> {
        replace_file(&self.world_file, |file| {
            let written = self.sandbox.world(|world| serde_json::to_writer(file, world));
            written.map_err(|error| Error::failed_write("write", &self.world_file, error))
        })
    }
}
