use crate::support::*;

pub fn gist_bytes(hub: &Hub) -> usize {
    hub.world(|world| world.gists[0].files.values().map(String::len).sum())
}

pub fn shared_state(device: &Device) -> impl PartialEq + std::fmt::Debug + use<> {
    (device.ids("kept"), device.events(), device.settings().unwrap())
}

#[tokio::test(flavor = "multi_thread")]
async fn slow_a_second_device_restores_150000_connections_without_a_walk() {
    let (hub, app) =
        Hub::synced(Size { followers: 145_000, following: 5000, mutual: 3000, ..Size::default() }).await;
    hub.change(Change::Lose(hub.list("fans")[77]));
    app.set_kept(&hub.list("mutuals")[..1], true).unwrap();
    app.set(SettingKey::PageSize, 500);
    app.quick().await;
    assert!(hub.take_log().iter().map(|it| it.sent).sum::<usize>() < 50_000);

    let second = hub.device().await;
    let report = second.quick().await;
    assert!(report.restored);
    assert_eq!(report.kind, SyncKind::Quick);
    assert!(report.requests <= 25, "{:?}", report.requests);
    assert!(report.news().is_none());
    assert_eq!(second.status().unwrap().counts, app.status().unwrap().counts);
    for list in ListName::ALL.iter().map(|list| ListQuery::whole(*list)) {
        assert!(second.select_all(&list).unwrap().ids == app.select_all(&list).unwrap().ids, "{list:?}");
    }
    assert_eq!(
        sorted(second.select_all(&ListQuery::whole(ListName::Followers)).unwrap().ids),
        hub.list("followers")
    );
    assert_eq!(shared_state(&second), shared_state(&app));
    assert!(gist_bytes(&hub) <= 60 * 150_000);
    let log = hub.take_log();
    assert_eq!((count(&log, "HEAD"), count(&log, "PATCH")), (0, 0));
}

#[tokio::test]
async fn it_is_one_secret_gist_that_explains_itself_and_holds_no_token() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [gist] = &hub.world(|world| world.gists.clone())[..] else { panic!() };
    assert!(!gist.public);
    assert!(!gist.description.starts_with("Follow Sync Cache"), "{:?}", gist.description);
    assert!(gist.files["README.md"].contains("unlisted"));
    assert!(!format!("{gist:?}").contains(follow_sync_sandbox::TOKEN));
    let status = app.status().unwrap().gist;
    assert_eq!((status.condition, status.bytes as usize), (GistCondition::UpToDate, gist_bytes(&hub)));
}

#[tokio::test]
async fn when_nothing_changed_nothing_is_written_listed_or_downloaded() {
    let (hub, app) = Hub::synced(Size::default()).await;
    hub.quirks(|it| it.inline_bytes = 0);
    app.full().await;
    hub.clock.advance(2 * DAY);
    app.quick().await;
    let statuses: Vec<u16> =
        hub.take_log().iter().filter(|it| it.line.contains("gist")).map(|it| it.status).collect();
    assert_eq!(statuses, [200, 304]);
}

#[tokio::test]
async fn the_snapshot_is_rewritten_daily_and_not_on_every_change() {
    let (hub, app) = Hub::synced(SMALL).await;
    let snapshots = || {
        hub.world(|world| {
            Vec::from_iter(world.gists[0].files.keys().filter(|it| it.starts_with("network")).cloned())
        })
    };
    let first = snapshots();
    hub.change(Change::NewFollower);
    app.quick().await;
    assert_eq!(snapshots(), first);
    hub.clock.advance(DAY);
    app.quick().await;
    assert_eq!(snapshots().len(), 1);
    assert_ne!(snapshots(), first);
}

#[tokio::test]
async fn long_bios_give_way_to_the_size_limit() {
    let hub = Hub::new(Size { followers: 2000, ..SMALL }).await;
    let mut random = fastrand::Rng::with_seed(1);
    for id in hub.list("followers") {
        hub.change(Change::Describe(
            id,
            "A Name".into(),
            std::iter::repeat_with(|| random.alphanumeric()).take(160).collect(),
        ));
    }
    hub.device().await.quick().await;
    assert!(gist_bytes(&hub) <= 60 * 2020);
}

#[tokio::test]
async fn devices_editing_and_syncing_in_any_order_end_up_the_same() {
    for seed in 0..6 {
        let (hub, first) = Hub::synced(SMALL).await;
        hub.quirks(|it| it.undated_cursors = seed % 2 == 1);
        let devices = [first, hub.device().await, hub.device().await];
        let (people, mut fans, mut expected) = (hub.list("mutuals"), hub.list("fans"), Vec::new());
        let mut random = fastrand::Rng::with_seed(seed);
        for device in &devices {
            device.quick().await;
        }
        for _ in 0..25 {
            let device = random.choice(&devices).unwrap();
            match random.u8(..7) {
                0 => drop(device.set_kept(&[people[random.usize(..4)]], random.bool()).unwrap()),
                1 => device.set(SettingKey::GhostBatchSize, random.u8(1..9)),
                2 => expected.push(("followed-you", hub.change(Change::NewFollower))),
                3 => expected.push(("unfollowed-you", hub.change(Change::Lose(fans.remove(0))))),
                // Out of touch with the Gist, a device sees changes that the others also see.
                4 => hub.fault(Fault::new("gists", FaultKind::Status(422))),
                _ => drop(device.quick().await),
            }
        }
        hub.clear_faults();
        for device in devices.iter().chain(&devices) {
            device.quick().await;
        }
        assert_eq!(devices[0].events(), sorted(expected), "seed {seed}");
        assert!(
            devices.iter().all(|device| shared_state(device) == shared_state(&devices[0])),
            "seed {seed}"
        );
    }
}

#[tokio::test]
async fn a_device_whose_clock_is_behind_still_overwrites_what_it_has_seen() {
    let (hub, app) = Hub::synced(SMALL).await;
    let slow = hub.device_with(|config| config.clock = Clock::skipping()).await;
    slow.engine.config().clock.advance(-3 * DAY);
    let id = hub.list("mutuals")[0];
    app.set_kept(&[id], true).unwrap();
    app.quick().await;
    slow.quick().await;
    assert_eq!(slow.set_kept(&[id], false).unwrap().changed, 1);
    slow.quick().await;
    app.quick().await;
    assert_eq!(app.ids("kept"), [0; 0]);
}

#[tokio::test]
async fn years_of_history_stay_in_few_files_and_small_uploads() {
    let (hub, app) = Hub::synced(SMALL).await;
    for _ in 0..14 {
        (0..200).for_each(|_| _ = hub.change(Change::NewFollower));
        hub.clock.advance(MINUTE);
        app.quick().await;
    }
    hub.take_log();
    app.set(SettingKey::PageSize, 50);
    app.save_to_gist().await.unwrap();
    assert!(hub.take_log().iter().map(|it| it.sent).sum::<usize>() < 1000);
    assert!(hub.world(|world| world.gists[0].files.len()) <= 12);
    let second = hub.device().await;
    second.quick().await;
    assert_eq!(second.events().len(), 2800);
    assert_eq!(shared_state(&second), shared_state(&app));
}

#[tokio::test]
async fn the_files_of_abandoned_installs_are_absorbed_and_removed() {
    let hub = Hub::new(SMALL).await;
    let kept = hub.list("mutuals");
    for id in &kept {
        let install = hub.device().await;
        install.quick().await;
        install.set_kept(&[*id], true).unwrap();
        install.save_to_gist().await.unwrap();
        hub.clock.advance(70 * DAY);
    }
    assert_eq!(hub.world(|world| world.gists[0].files.len()), 4);
    let last = hub.device().await;
    last.quick().await;
    assert_eq!(last.ids("kept"), kept);
}

#[tokio::test]
async fn switched_off_or_deleted_it_is_left_alone() {
    let (hub, app) = Hub::synced(SMALL).await;
    app.engine.delete_gist().await.unwrap();
    hub.take_log();
    hub.change(Change::NewFollower);
    app.quick().await;
    app.preview(non_mutuals()).await.unwrap();
    assert_eq!((count(&hub.take_log(), "gist"), hub.world(|world| world.gists.len())), (0, 0));
    assert_eq!(app.status().unwrap().gist.condition, GistCondition::Off);
}

#[tokio::test]
async fn an_edit_counts_even_when_this_devices_stale_copy_already_agrees() {
    let (hub, stale) = Hub::synced(SMALL).await;
    let id = hub.list("not-following-back")[0];
    let edit = |device: &Device, kept, size| {
        hub.clock.advance(MINUTE);
        device.set_kept(&[id], kept).unwrap();
        device.set(SettingKey::PageSize, size);
    };
    edit(&stale, true, 200);
    stale.quick().await;
    let other = hub.device().await;
    other.quick().await;
    edit(&other, false, 500);
    other.quick().await;

    edit(&stale, true, 200);
    assert_eq!(stale.run(non_mutuals()).await.done, 7);
    stale.quick().await;
    other.quick().await;
    assert_eq!((other.ids("kept"), other.settings().unwrap().page_size), (vec![id], 200));
}

#[tokio::test]
async fn a_write_queued_behind_deleting_it_does_not_make_it_again() {
    let (hub, app) = Hub::synced(SMALL).await;
    app.set(SettingKey::PageSize, 200);
    hub.quirks(|it| it.latency_ms = 20);
    let (deleted, saved) = tokio::join!(biased; app.engine.delete_gist(), app.save_to_gist());
    assert!(deleted.is_ok());
    assert!(saved.is_ok());
    assert_eq!(hub.world(|world| world.gists.len()), 0);
}

#[tokio::test]
async fn only_the_new_kinds_of_event_go_in_version_2_files() {
    let (hub, app) = Hub::synced(SMALL).await;
    let files_of = |version: &str| {
        let files = hub.world(|world| world.gists[0].files.clone());
        String::from_iter(files.into_iter().filter(|(name, _)| name.contains(version)).map(|(_, text)| text))
    };
    let id = hub.change(Change::Suspend(hub.list("fans")[0]));
    app.set_kept(&[id], true).unwrap();
    app.quick().await;
    assert_eq!(files_of(".v2."), "");
    hub.change(Change::Reinstate(id));
    app.quick().await;
    assert!(files_of(".v2.").contains("account-back"));
    assert!(!files_of(".v2.").contains("keep"));
    assert!(files_of(".v1.").contains("account-gone"));
    assert!(!files_of(".v1.").contains("account-back"));
}
