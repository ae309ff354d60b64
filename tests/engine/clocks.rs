//! Devices whose clocks are wrong, or are changed.

use crate::decided::*;
use crate::support::*;

/// A device with a clock of its own, which is `error` ahead of GitHub's.
async fn with_clock(hub: &Hub, error: Millis) -> (Device, Clock) {
    let clock = Clock::skipping();
    set_error(hub, &clock, error);
    (hub.device_with(|config| config.clock = clock.clone()).await, clock)
}

fn set_error(hub: &Hub, clock: &Clock, error: Millis) {
    clock.advance(hub.clock.now() + error - clock.now());
}

#[tokio::test]
async fn with_any_clocks_the_later_of_two_edits_wins_if_both_devices_synced_between_them() {
    const ERRORS: [Millis; 7] = [0, 0, HOUR, -HOUR, 40 * DAY, -40 * DAY, 3650 * DAY];
    for seed in seeds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let hub = Hub::new(SMALL).await;
        let id = hub.list("not-following-back")[0];
        let mut devices = Vec::new();
        for _ in 0..2 {
            let (device, clock) = with_clock(&hub, random.choice(ERRORS).unwrap()).await;
            device.quick().await;
            devices.push((device, clock));
        }
        let pass_time = |devices: &[(Device, Clock)]| {
            hub.clock.advance(MINUTE);
            devices.iter().for_each(|(_, clock)| clock.advance(MINUTE));
        };
        for round in 0..4 {
            let case = format!("seed {seed}, round {round}");
            for edit in ["First", "Second"] {
                random.shuffle(&mut devices);
                // The clock is changed before the edit, after it, or not at all. Each edit is a new process.
                let (editor, clock) = &devices[0];
                let (when, error) = (random.u8(..3), random.choice(ERRORS).unwrap());
                if when == 0 {
                    set_error(&hub, clock, error);
                }
                editor.reopen().set_note(id, &format!("{edit} in {case}")).unwrap();
                if when == 1 {
                    set_error(&hub, clock, error);
                }
                // In either order, so that the next editor may not have seen this edit.
                random.shuffle(&mut devices);
                for (device, _) in &devices {
                    pass_time(&devices);
                    device.quick().await;
                }
                pass_time(&devices);
            }
            for (device, _) in &devices {
                device.quick().await;
                assert_eq!(device.row(id).note, Some(format!("Second in {case}")));
            }
        }
    }
}

#[tokio::test]
async fn a_keep_made_offline_on_a_slow_clock_is_spared_by_a_bulk_unfollow() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (slow, clock) = with_clock(&hub, -HOUR).await;
    slow.quick().await;
    let id = hub.list("not-following-back")[0];
    app.set_kept(&[id], false).unwrap();
    app.quick().await;
    [&hub.clock, &clock].iter().for_each(|clock| clock.advance(MINUTE));
    slow.reopen().set_kept(&[id], true).unwrap();
    slow.run(non_mutuals()).await;
    assert_eq!(hub.list("not-following-back"), [id]);
}

#[tokio::test]
async fn an_edit_made_after_the_clock_was_set_back_keeps_its_true_place_among_edits_that_it_has_not_seen() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (other, clock) = with_clock(&hub, 0).await;
    other.quick().await;
    let [earlier, later] = hub.list("fans")[..2] else { panic!() };
    for (device, ids, text) in
        [(&app, &[earlier][..], "A"), (&other, &[earlier, later], "B"), (&app, &[later], "C")]
    {
        hub.clock.advance(MINUTE);
        set_error(&hub, &clock, -HOUR);
        ids.iter().for_each(|id| device.set_note(*id, text).unwrap());
    }
    app.quick().await;
    other.quick().await;
    assert_eq!([earlier, later].map(|id| other.row(id).note.unwrap()), ["B", "C"]);
}

#[tokio::test]
async fn an_edit_made_while_the_clock_was_a_year_ahead_does_not_beat_a_later_one() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (other, clock) = with_clock(&hub, 0).await;
    other.quick().await;
    let id = hub.list("not-following-back")[0];
    set_error(&hub, &clock, 365 * DAY);
    other.set_kept(&[id], false).unwrap();
    let backup = other.back_up().unwrap();
    set_error(&hub, &clock, 0);
    other.quick().await;
    hub.clock.advance(MINUTE);
    app.set_kept(&[id], true).unwrap();
    app.quick().await;
    other.quick().await;
    other.restore(&backup).await.unwrap();
    assert_eq!([app.ids("kept"), other.ids("kept")], [[id], [id]]);
}

#[tokio::test]
async fn todays_follow_is_not_aged_by_a_clock_that_is_ahead() {
    let older_than_a_month = query(ListName::NotFollowingBack, |it| it.older_than = Some(30));
    for is_set_after_the_sync in [false, true] {
        let hub = Hub::new(SMALL).await;
        let (app, clock) = with_clock(&hub, if is_set_after_the_sync { 0 } else { 40 * DAY }).await;
        app.set(SettingKey::Gist, false);
        let id = hub.world(|world| world.invent_person(0));
        hub.change(Change::Follow(id));
        app.quick().await;
        set_error(&hub, &clock, 40 * DAY);
        if !is_set_after_the_sync {
            assert!(!app.reopen().all_ids(&older_than_a_month).unwrap().contains(&id), "offline");
        }
        let selection = app.reopen().select_all_afresh(&ListQuery::whole(ListName::NotFollowingBack)).await;
        assert!(!selection.unwrap().ids.contains(&id));
        app.run(filtered(Action::Unfollow, older_than_a_month.clone(), None)).await;
        assert!(hub.list("following").contains(&id));
    }
}

#[tokio::test]
async fn a_clock_that_is_put_right_offline_makes_no_follow_younger_than_it_was() {
    let hub = Hub::new(SMALL).await;
    let (app, clock) = with_clock(&hub, 3650 * DAY).await;
    app.quick().await;
    let old_follows =
        || app.reopen().all_ids(&query(ListName::Following, |it| it.older_than = Some(30))).unwrap();
    let before = old_follows();
    set_error(&hub, &clock, 0);
    assert!(!before.is_empty());
    assert_eq!(old_follows(), before);
}

#[tokio::test]
async fn a_clock_that_is_far_ahead_neither_takes_over_other_files_nor_dates_its_own() {
    let (hub, app) = Hub::synced(SMALL).await;
    decide(&hub, &app).await;
    app.quick().await;
    let (fast, _clock) = with_clock(&hub, 400 * DAY).await;
    fast.quick().await;
    fast.set(SettingKey::PageSize, 50);
    fast.full().await;
    let names = hub.world(|world| Vec::from_iter(world.gists[0].files.keys().cloned()));
    assert_eq!(names.iter().filter(|name| name.starts_with("changes.")).count(), 2);
    assert!(daily_backups(&fast)[0].ends_with(format!("{}.json", &iso(hub.clock.now())[..10])));
    let fresh = hub.device().await;
    assert_eq!(fresh.quick().await.kind, SyncKind::Quick);
}
