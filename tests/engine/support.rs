use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub use follow_sync_core::clock::*;
pub use follow_sync_core::*;
pub use follow_sync_sandbox::{Change, Fault, FaultKind, Quirks, Served, Size};
use follow_sync_sandbox::{Options, Sandbox, TOKEN, World};
use tempfile::TempDir;

pub const SMALL: Size =
    Size { followers: 30, following: 20, mutual: 12, ghosts: 0, private: 0, organizations: 0 };

pub fn followers(followers: usize) -> Size {
    Size { followers, ..Size::default() }
}

/// A sandbox and the clock that it shares with its devices.
pub struct Hub {
    sandbox: Sandbox,
    pub clock: Clock,
}

impl Deref for Hub {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.sandbox
    }
}

impl Hub {
    pub async fn new(size: Size) -> Self {
        let clock = Clock::skipping();
        Self::serving(World::invent(size, clock.now()), clock).await
    }

    pub async fn serving(world: World, clock: Clock) -> Self {
        let shared = clock.clone();
        let options = Options { now: Arc::new(move || shared.now()), ..Options::default() };
        Self { sandbox: Sandbox::start(world, options).await.unwrap(), clock }
    }

    /// With one device that has synced, and an empty log.
    pub async fn synced(size: Size) -> (Self, Device) {
        let hub = Self::new(size).await;
        let device = hub.device().await;
        device.quick().await;
        hub.take_log();
        (hub, device)
    }

    /// As [`Self::synced`], with a token that may block.
    pub async fn allowed_to_block(size: Size) -> (Self, Device) {
        let hub = Self::new(size).await;
        hub.quirks(|it| it.scopes = "gist, user".into());
        let device = hub.device().await;
        device.quick().await;
        hub.take_log();
        (hub, device)
    }

    /// Those whom the viewer blocks, by now.
    pub fn blocked(&self) -> Vec<i64> {
        self.world(|world| {
            world.land_late_blocks(self.clock.now());
            world.blocked.iter().copied().collect()
        })
    }

    pub fn config(&self, folder: &Path) -> Config {
        let mut config = Config::new(folder.to_owned(), Host::parse(self.origin()).unwrap().named("sandbox"));
        (config.token, config.clock) = (Some(Secret::parse(TOKEN).unwrap()), self.clock.clone());
        config
    }

    pub async fn device(&self) -> Device {
        self.device_with(|_| {}).await
    }

    pub async fn device_with(&self, adjust: impl FnOnce(&mut Config)) -> Device {
        let folder = Arc::new(TempDir::new().unwrap());
        let mut config = self.config(folder.path());
        adjust(&mut config);
        let engine = Engine::new(config).unwrap();
        Device { network: engine.connect().await.unwrap(), engine, folder }
    }

    /// Has the viewer block this many strangers, as on the website.
    pub fn block_strangers(&self, count: usize) -> Vec<i64> {
        self.world(|world| {
            let ids = Vec::from_iter((0..count).map(|_| world.invent_person(0)));
            ids.iter().for_each(|id| world.block(*id));
            ids
        })
    }

    pub fn list(&self, name: &str) -> Vec<i64> {
        self.world(|world| world.truth().remove(name).unwrap_or_default())
    }

    pub fn login(&self, id: i64) -> String {
        self.world(|world| world.account(id).unwrap().login.clone())
    }

    pub fn quirks(&self, change: impl FnOnce(&mut Quirks)) {
        self.world(|world| change(&mut world.quirks));
    }

    /// Makes changes just before the request that matches `on`, after `skip` others.
    pub fn change_during(&self, on: &str, skip: u32, changes: Vec<Change>) {
        self.fault(Fault { changes, ..Fault::new(on, FaultKind::None).after(skip) });
    }

    /// The accounts written to since the log was last taken.
    pub fn take_writes(&self) -> Vec<i64> {
        self.take_log().iter().filter_map(|served| served.wrote).collect()
    }

    /// Waits until a request that matches has been served.
    pub async fn served(&self, on: &str, times: usize) {
        let mut seen = 0;
        until(|| {
            seen += count(&self.take_log(), on);
            seen >= times
        })
        .await;
    }
}

pub fn count(log: &[Served], on: &str) -> usize {
    log.iter().filter(|served| served.line.contains(on)).count()
}

/// The limit only ends a hung test.
pub async fn until(mut is_so: impl FnMut() -> bool) {
    let polling = async {
        while !is_so() {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(120), polling).await.expect("it never happened");
}

/// The seeds of a property test. `SEEDS=FIRST..END` tries others.
pub fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("SEEDS") else { return 0..8 };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// One installation.
pub struct Device {
    pub engine: Engine,
    network: Network,
    pub folder: Arc<TempDir>,
}

impl Deref for Device {
    type Target = Network;

    fn deref(&self) -> &Network {
        &self.network
    }
}

impl Device {
    pub fn of(engine: Engine, folder: Arc<TempDir>) -> Self {
        Self { network: engine.network().unwrap(), engine, folder }
    }

    /// Another process on the same data.
    pub fn reopen(&self) -> Self {
        Self::of(Engine::new(self.engine.config().clone()).unwrap(), self.folder.clone())
    }

    pub fn database(&self) -> PathBuf {
        self.folder.path().join("accounts/sandbox-1001/network.db")
    }

    pub async fn quick(&self) -> SyncReport {
        self.sync(SyncMode::Auto).await.unwrap()
    }

    pub async fn full(&self) -> SyncReport {
        self.sync(SyncMode::Full).await.unwrap()
    }

    pub fn ids(&self, list: &str) -> Vec<i64> {
        let page = self.page(&ListQuery::whole(list.parse().unwrap()), 0, usize::MAX).unwrap();
        sorted(page.rows.iter().map(|row| row.id).collect())
    }

    pub fn row(&self, id: i64) -> Row {
        self.person(id).unwrap().row
    }

    /// As sorted (kind, id) pairs.
    pub fn events(&self) -> Vec<(&'static str, i64)> {
        sorted(
            self.history(&[], 0, usize::MAX).unwrap().rows.iter().map(|it| (it.kind.name(), it.id)).collect(),
        )
    }

    /// The kinds of one account's events, oldest first.
    pub fn story(&self, id: i64) -> Vec<&'static str> {
        let rows = self.history(&[], 0, usize::MAX).unwrap().rows;
        rows.iter().rev().filter(|it| it.id == id).map(|it| it.kind.name()).collect()
    }

    #[track_caller]
    pub fn assert_matches(&self, hub: &Hub) {
        for (list, expected) in hub.world(|world| world.truth()) {
            let actual = self.ids(list);
            let odd = |a: &[i64], b: &[i64]| {
                Vec::from_iter(a.iter().filter(|id| b.binary_search(id).is_err()).take(5).copied())
            };
            assert!(
                actual == expected,
                "{list}: missing {:?}, extra {:?}",
                odd(&expected, &actual),
                odd(&actual, &expected)
            );
        }
    }

    pub fn set(&self, key: SettingKey, value: impl Into<serde_json::Value>) {
        self.engine.set_setting(key, value.into()).unwrap();
    }

    pub async fn click(&self, action: Action, id: i64) -> Batch {
        self.batch_ended(self.act(action, id, None).unwrap()).await.unwrap()
    }

    pub async fn run(&self, targets: Targets) -> Batch {
        self.finish(self.preview(targets).await.unwrap().batch.id).await
    }

    pub async fn finish(&self, batch: BatchId) -> Batch {
        self.start_batch(batch).unwrap();
        self.batch_ended(batch).await.unwrap()
    }

    /// Runs a batch as another process would, which is killed at the request that `fault` leaves
    /// hanging, if it gets that far. Returns the requests that it made.
    pub async fn killed_at(&self, hub: &Hub, batch: BatchId, fault: Fault) -> Vec<Served> {
        let (process, runtime) = (self.reopen(), tokio::runtime::Runtime::new().unwrap());
        let mut log = Vec::new();
        hub.take_log();
        hub.fault(fault.clone());
        let running = runtime.spawn(async move { process.finish(batch).await });
        until(|| {
            let has_ended = running.is_finished();
            log.extend(hub.take_log());
            has_ended || count(&log, &fault.on) > fault.skip as usize
        })
        .await;
        tokio::task::spawn_blocking(move || drop(runtime)).await.unwrap();
        hub.clear_faults();
        // Opening the data is what notices a crash.
        self.reopen();
        log
    }

    pub async fn drafted(&self, targets: Targets) -> BatchId {
        self.preview(targets).await.unwrap().batch.id
    }

    pub fn owed(&self) -> Vec<String> {
        self.status().unwrap().unblocks_owed
    }

    pub fn reasons(&self, batch: &Batch, state: ItemState) -> Vec<(i64, String)> {
        let items = self.batch_items(batch.id, Some(state), 0, usize::MAX).unwrap().rows;
        sorted(items.into_iter().map(|item| (item.id, item.reason.unwrap_or_default())).collect())
    }
}

pub fn query(list: ListName, change: impl FnOnce(&mut ListQuery)) -> ListQuery {
    let mut query = ListQuery::whole(list);
    change(&mut query);
    query
}

pub fn whole_list(action: Action, list: ListName) -> Targets {
    Targets::Named { action, logins: Vec::new(), list: Some(list) }
}

pub fn filtered(action: Action, query: ListQuery, limit: Option<usize>) -> Targets {
    Targets::Filtered { action, logins: Vec::new(), query, limit }
}

pub fn one(action: Action, id: i64) -> Targets {
    Targets::One { action, id, list: None }
}

pub fn picked(action: Action, ids: &[i64]) -> Targets {
    Targets::Picked { action, ids: ids.to_vec(), list: None }
}

pub fn non_mutuals() -> Targets {
    whole_list(Action::Unfollow, ListName::NotFollowingBack)
}

pub fn unstarred_non_mutuals() -> Targets {
    let query = query(ListName::NotFollowingBack, |it| it.without = vec![SignalFilter::Starred]);
    filtered(Action::Unfollow, query, None)
}
