//! Seeded properties of syncing on several devices.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::rest_support::*;
use crate::support::*;

const SIZE: Size = Size { followers: 9, following: 7, mutual: 4, ghosts: 1, private: 0, organizations: 1 };

/// Changes a few accounts often, so that their stories grow long.
struct Crowd {
    random: Rng,
    ids: Vec<i64>,
    /// What has really happened to each account, in order, by History's names for it.
    happened: BTreeMap<i64, Vec<&'static str>>,
}

impl Crowd {
    fn new(hub: &Hub, seed: u64) -> Self {
        let mut ids = Vec::new();
        for list in ["mutuals", "fans", "not-following-back"] {
            ids.extend(&hub.list(list)[..2]);
        }
        Self { random: Rng::with_seed(seed), ids, happened: BTreeMap::new() }
    }

    fn change_one(&mut self, hub: &Hub) {
        let id = self.ids[self.random.usize(..self.ids.len())];
        let Some(account) = hub.world(|world| world.account(id).cloned()) else {
            self.ids.retain(|other| *other != id);
            let newcomer = hub.change(Change::NewFollower);
            self.note(newcomer, "followed-you");
            return self.ids.push(newcomer);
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
        let kind = match change {
            Change::Delete(_) | Change::Suspend(_) => "account-gone",
            Change::Reinstate(_) => "account-back",
            Change::Rename(..) => "renamed",
            Change::Unfollow(_) => "you-unfollowed",
            Change::Follow(_) => "you-followed",
            Change::Lose(_) => "unfollowed-you",
            _ => "followed-you",
        };
        self.note(hub.change(change), kind);
    }

    fn note(&mut self, id: i64, kind: &'static str) {
        self.happened.entry(id).or_default().push(kind);
    }

    /// Each series of an account's events must be part of what happened, in the same order.
    fn assert_nothing_is_invented(&self, device: &Device, seed: u64) {
        let series = [
            ["followed-you", "unfollowed-you"],
            ["you-followed", "you-unfollowed"],
            ["account-gone", "account-back"],
        ];
        for (id, story) in stories(device) {
            let story = Vec::from_iter(
                story.iter().map(|kind| if *kind == "you-removed" { "unfollowed-you" } else { kind }),
            );
            for kinds in series {
                let mut happened = self.happened[&id].iter();
                let is_true = story
                    .iter()
                    .filter(|kind| kinds.contains(kind))
                    .all(|kind| happened.any(|real| real == kind));
                assert!(is_true, "seed {seed}: {id} shows {story:?} after {:?}", self.happened[&id]);
            }
        }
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Graphql,
    RestOnly,
    NoToken,
}

pub async fn with_access(hub: &Hub, device: &Device, access: Access) -> Device {
    hub.quirks(|it| it.graphql_refused = access == Access::RestOnly);
    if access == Access::NoToken {
        looking_in(hub, device.folder.clone()).await
    } else {
        signed_in(hub, device).await
    }
}

/// The token may block, and a device that is not signed in never runs out of requests.
async fn three_devices() -> (Hub, [Device; 3]) {
    let hub = Hub::new(Size { ghosts: 0, ..SIZE }).await;
    hub.quirks(|it| (it.scopes, it.anonymous_budget) = ("gist, user".to_owned(), 5000));
    let devices = [hub.device().await, hub.device().await, hub.device().await];
    (hub, devices)
}

#[tokio::test]
async fn devices_with_any_access_keep_right_lists_invent_nothing_and_agree_in_the_end() {
    for seed in seeds() {
        let (hub, devices) = three_devices().await;
        let mut crowd = Crowd::new(&hub, seed);
        let mut dismissed = Vec::new();
        for step in 0..20 {
            hub.clock.advance(crowd.random.i64(2 * MINUTE..DAY));
            let access = crowd.random.choice([Access::Graphql, Access::RestOnly, Access::NoToken]).unwrap();
            // Every device has its first sync before anything changes.
            let index = if step < 3 { step } else { crowd.random.usize(..3) };
            (0..if step < 3 { 0 } else { 2 }).for_each(|_| crowd.change_one(&hub));
            hub.clock.advance(2 * MINUTE);
            let device = with_access(&hub, &devices[index], access).await;
            println!("seed {seed}, step {step}, device {index}, {access:?}");
            device.quick().await;
            for list in ["followers", "following"] {
                assert_eq!(device.ids(list), hub.list(list), "seed {seed}, step {step}, {list}");
            }

            let fan = crowd.random.choice(hub.list("fans")).filter(|_| step >= 3);
            match (fan, crowd.random.u8(..8)) {
                (Some(fan), 0) => {
                    device.set_dismissed(&[fan], true).unwrap();
                    dismissed.push(fan);
                }
                (Some(fan), 1) if access != Access::NoToken => {
                    let targets = Targets::Named {
                        action: Action::RemoveFollower,
                        logins: vec![hub.login(fan)],
                        list: None,
                    };
                    assert_eq!(device.run(targets).await.done, 1, "seed {seed}");
                    crowd.note(fan, "unfollowed-you");
                }
                _ => {}
            }
        }

        let mut ends = Vec::new();
        for device in devices.iter().chain(&devices) {
            let device = with_access(&hub, device, Access::Graphql).await;
            device.quick().await;
            ends.push((stories(&device), device.ids("dismissed")));
            crowd.assert_nothing_is_invented(&device, seed);
        }
        dismissed.sort_unstable();
        dismissed.dedup();
        assert_eq!(ends[3..], vec![(ends[5].0.clone(), dismissed); 3], "seed {seed}");
    }
}

#[tokio::test]
async fn every_period_adds_up_to_the_true_counts_at_its_two_ends() {
    for seed in seeds() {
        let (hub, devices) = three_devices().await;
        let mut crowd = Crowd::new(&hub, seed);
        // The true counts, each from a moment until the next.
        let mut truth = Vec::new();
        let note_truth = |truth: &mut Vec<_>| {
            truth.push((hub.clock.now(), ["followers", "following"].map(|list| hub.list(list).len() as u64)));
        };
        let mut bookmarks = [None; 3];
        note_truth(&mut truth);
        for step in 0..24 {
            crowd.happened.clear();
            for _ in 0..if step == 0 { 0 } else { crowd.random.u8(..4) } {
                hub.clock.advance(crowd.random.i64(10 * MINUTE..DAY));
                crowd.change_one(&hub);
                note_truth(&mut truth);
            }
            hub.clock.advance(10 * MINUTE);
            let index = crowd.random.usize(..3);
            let access = crowd.random.choice([Access::Graphql, Access::Graphql, Access::RestOnly]).unwrap();
            // REST never shows a follow whose account was suspended before a sync, so nobody could count it.
            let is_hidden = |kinds: &Vec<_>| kinds.len() > 1 && kinds.last() == Some(&"account-gone");
            let access = if crowd.happened.values().any(is_hidden) { Access::Graphql } else { access };
            println!("seed {seed}, step {step}, device {index}, {access:?}");
            let device = with_access(&hub, &devices[index], access).await;
            device
                .sync(if crowd.random.u8(..5) == 0 { SyncMode::Full } else { SyncMode::Auto })
                .await
                .unwrap();

            let since = bookmarks[index].map(|bookmark| Period::Since { bookmark });
            for period in [0, 1, 2, 4, 7, 12]
                .map(|days| Period::Days { days })
                .into_iter()
                .chain([Period::All])
                .chain(since)
            {
                let report = crate::periods::report(&device, period);
                let true_at = |at: Millis| truth.iter().rfind(|(from, _)| *from <= at + MINUTE).unwrap().1;
                let (followers, following) = (report.followers, report.following);
                let context = format!("seed {seed}, step {step}, {period:?}");
                assert_eq!([followers.before, following.before], true_at(report.from), "{context}");
                assert_eq!([followers.after, following.after], true_at(report.to), "{context}");
                let [gained, lost] =
                    [&report.gained, &report.lost].map(|it| crate::periods::ids(it).len() as u64);
                assert_eq!(followers.before + gained, followers.after + lost, "{context}");
                for point in report.chart.line.iter().filter(|point| point.recorded) {
                    assert_eq!(point.followers, true_at(point.at)[0], "{context}");
                }
                bookmarks[index] = Some(report.bookmark);
            }
        }
    }
}

#[tokio::test]
async fn every_device_ends_with_the_latest_note_whatever_the_faults_and_silences() {
    for seed in seeds() {
        let (hub, first) = Hub::synced(SIZE).await;
        let mut devices = vec![first, hub.device().await, hub.device().await];
        for device in &devices {
            device.quick().await;
        }
        let mut crowd = Crowd::new(&hub, seed);
        let people = crowd.ids.clone();
        let mut latest = vec![None; people.len()];
        for step in 0..40 {
            hub.clock.advance(2 * MINUTE);
            let device = &devices[crowd.random.usize(..3)];
            match crowd.random.u8(..10) {
                0..=3 => {
                    let who = crowd.random.usize(..people.len());
                    let note = (crowd.random.u8(..4) > 0).then(|| format!("Step {step}"));
                    let had_one = device.row(people[who]).note.is_some();
                    device.set_note(people[who], note.as_deref().unwrap_or_default()).unwrap();
                    // Removing a note that the device does not have is no edit.
                    if note.is_some() || had_one {
                        latest[who] = note;
                    }
                }
                4 => crowd.change_one(&hub),
                5 => {
                    let kind = crowd.random.choice([FaultKind::Status(422), FaultKind::DropReply]).unwrap();
                    hub.fault(Fault::new("gists", kind).after(crowd.random.u32(..2)));
                }
                // Long enough for the next writer to take over the files of the others.
                6 => hub.clock.advance(121 * DAY),
                _ => drop(device.quick().await),
            }
        }
        hub.clear_faults();
        devices.push(hub.device().await);
        for device in &devices {
            device.quick().await;
        }
        for device in &devices {
            device.quick().await;
            let notes = people.iter().map(|id| device.person(*id).ok().and_then(|person| person.row.note));
            assert_eq!(Vec::from_iter(notes), latest, "seed {seed}");
        }
    }
}
