//! Seeded properties of syncing on several devices. `SEEDS=FIRST..END` tries others.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::*;

const SIZE: Size = Size { followers: 9, following: 7, mutual: 4, ghosts: 1, private: 0, organizations: 1 };

fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("SEEDS") else { return 0..8 };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

/// Changes a few accounts often, so that their stories grow long.
struct Crowd {
    random: Rng,
    ids: Vec<i64>,
}

impl Crowd {
    fn new(hub: &Hub, seed: u64) -> Self {
        let mut ids = Vec::new();
        for list in ["mutuals", "fans", "not-following-back"] {
            ids.extend(&hub.list(list)[..2]);
        }
        Self { random: Rng::with_seed(seed), ids }
    }

    fn change_one(&mut self, hub: &Hub) {
        let id = self.ids[self.random.usize(..self.ids.len())];
        let Some(account) = hub.world(|world| world.account(id).cloned()) else {
            self.ids.retain(|other| *other != id);
            return self.ids.push(hub.change(Change::NewFollower));
        };
        let (follows_you, you_follow) =
            (hub.list("followers").contains(&id), hub.list("following").contains(&id));
        let change = match self.random.u8(..12) {
            0 => Change::Delete(id),
            _ if account.ghost => Change::Reinstate(id),
            1 | 2 if follows_you || you_follow => Change::Suspend(id),
            3 if follows_you || you_follow => Change::Rename(id, format!("name-{}", self.random.u32(..))),
            4..=6 if you_follow => Change::Unfollow(id),
            4..=6 => Change::Follow(id),
            _ if follows_you => Change::Lose(id),
            _ => Change::Gain(id),
        };
        println!("{change:?}");
        hub.change(change);
    }
}

/// Each account's events, oldest first.
fn stories(device: &Device) -> BTreeMap<i64, Vec<&'static str>> {
    device.events().into_iter().map(|(_, id)| (id, device.story(id))).collect()
}

#[tokio::test]
async fn any_spread_of_syncs_over_devices_gives_the_history_of_one_device() {
    for seed in seeds() {
        let (hub, first) = Hub::synced(SIZE).await;
        let alone = hub.device().await;
        alone.set(SettingKey::Gist, false);
        alone.quick().await;
        // The others start from the Gist whenever their first turn comes.
        let devices = [first, hub.device().await, hub.device().await];
        let mut crowd = Crowd::new(&hub, seed);
        for step in 0..30 {
            hub.clock.advance(crowd.random.i64(2 * MINUTE..DAY));
            crowd.change_one(&hub);
            hub.clock.advance(2 * MINUTE);
            let device = &devices[crowd.random.usize(..3)];
            let mode = if crowd.random.u8(..5) == 0 { SyncMode::Full } else { SyncMode::Auto };
            let (shared, single) = (device.sync(mode).await.unwrap(), alone.sync(mode).await.unwrap());
            assert_eq!(stories(device), stories(&alone), "seed {seed}, step {step}");
            assert_eq!(shared.changes, single.changes, "seed {seed}, step {step}");
            device.assert_matches(&hub);
        }
        for device in &devices {
            assert_eq!(device.quick().await.news(), None, "seed {seed}");
            assert_eq!(stories(device), stories(&alone), "seed {seed}");
        }
    }
}

#[tokio::test]
async fn after_any_fault_the_second_clean_sync_is_quick_and_silent() {
    const REQUESTS: [&str; 8] =
        ["", "Lists", "Lookup", "/followers", "/following", "HEAD", "GET /api/v3/gists", "PATCH"];
    const FAULTS: [FaultKind; 8] = [
        FaultKind::Status(502),
        FaultKind::Status(422),
        FaultKind::Portal,
        FaultKind::Drop,
        FaultKind::DropReply,
        FaultKind::NullNode,
        FaultKind::SlowDown(30),
        FaultKind::None,
    ];
    for seed in seeds() {
        let (hub, first) = Hub::synced(Size { followers: 230, ..SIZE }).await;
        let devices = [first, hub.device().await];
        let mut crowd = Crowd::new(&hub, seed);
        for step in 0..8 {
            hub.clock.advance(2 * MINUTE);
            crowd.change_one(&hub);
            crowd.change_one(&hub);
            hub.clock.advance(2 * MINUTE);
            let random = &mut crowd.random;
            let fault = Fault::new(random.choice(REQUESTS).unwrap(), random.choice(FAULTS).unwrap());
            let changes = vec![Change::Lose(random.choice(hub.list("fans")).unwrap()), Change::NewFollower];
            let fault = Fault { changes, ..fault.after(random.u32(..3)).times(random.u32(1..12)) };
            println!("seed {seed}, step {step}, {fault:?}");
            hub.fault(fault);
            let device = &devices[random.usize(..2)];
            // It may fail or not. What matters is what it leaves behind.
            _ = device.sync(if random.bool() { SyncMode::Full } else { SyncMode::Auto }).await;
            hub.clear_faults();

            hub.clock.advance(2 * MINUTE);
            device.quick().await;
            device.assert_matches(&hub);
            let SyncReport { kind, changes, warnings, .. } = device.quick().await;
            assert_eq!((kind, changes, warnings), (SyncKind::Quick, Changes::default(), vec![]));
        }
    }
}
