//! One history, however many devices see each change and in whatever order.

use crate::support::*;

async fn two_devices() -> (Hub, Device, Device) {
    let (hub, first) = Hub::synced(SMALL).await;
    let second = hub.device().await;
    second.quick().await;
    (hub, first, second)
}

/// Makes a change, with a minute on either side of it.
fn later(hub: &Hub, change: Change) -> i64 {
    hub.clock.advance(MINUTE);
    let id = hub.change(change);
    hub.clock.advance(MINUTE);
    id
}

/// Syncs each device twice, which must bring no news, and expects this story of one account on all.
async fn assert_all_tell(devices: &[&Device], id: i64, expected: &[&str]) {
    for device in devices.iter().chain(devices) {
        assert_eq!(device.quick().await.news(), None);
    }
    for device in devices {
        assert_eq!(device.story(id), expected);
    }
}

#[tokio::test]
async fn a_follower_who_is_suspended_is_told_once() {
    let (hub, first, second) = two_devices().await;
    let id = later(&hub, Change::NewFollower);
    first.quick().await;
    later(&hub, Change::Suspend(id));
    first.quick().await;
    assert_all_tell(&[&second, &first], id, &["followed-you", "account-gone"]).await;
}

#[tokio::test]
async fn an_unfollow_that_two_devices_see_is_one_and_no_repeat() {
    let (hub, first, second) = two_devices().await;
    let id = later(&hub, Change::NewFollower);
    first.quick().await;
    second.quick().await;
    later(&hub, Change::Lose(id));
    assert_eq!(first.quick().await.changes.unfollowed_you, 1);
    assert_all_tell(&[&second, &first], id, &["followed-you", "unfollowed-you"]).await;
    assert!(!second.row(id).signals.iter().any(|it| matches!(it, Signal::Repeats { .. })));
}

#[tokio::test]
async fn leaving_returning_and_leaving_is_all_told() {
    let (hub, first, second) = two_devices().await;
    let id = hub.list("fans")[0];
    for (change, device) in
        [(Change::Lose(id), &first), (Change::Gain(id), &second), (Change::Lose(id), &first)]
    {
        later(&hub, change);
        assert!(device.quick().await.news().is_some());
    }
    assert_all_tell(&[&second, &first], id, &["unfollowed-you", "followed-you", "unfollowed-you"]).await;
}

#[tokio::test]
async fn a_reinstatement_and_a_second_suspension_are_told() {
    let (hub, first, second) = two_devices().await;
    let id = hub.list("mutuals")[0];
    for (change, device) in
        [(Change::Suspend(id), &first), (Change::Reinstate(id), &second), (Change::Suspend(id), &first)]
    {
        later(&hub, change);
        assert!(device.quick().await.news().is_some());
    }
    assert_all_tell(&[&second, &first], id, &["account-gone", "account-back", "account-gone"]).await;
}

#[tokio::test]
async fn a_restored_device_sees_someone_newer_than_the_snapshot_leave() {
    let (hub, first) = Hub::synced(SMALL).await;
    let id = later(&hub, Change::NewFollower);
    first.quick().await;
    later(&hub, Change::Lose(id));
    let second = hub.device().await;
    assert!(second.quick().await.restored);
    assert_eq!(second.story(id), ["followed-you", "unfollowed-you"]);
    assert_all_tell(&[&first, &second], id, &["followed-you", "unfollowed-you"]).await;
}

#[tokio::test]
async fn a_resumed_walk_does_not_rename_an_account_back() {
    let (hub, app) = Hub::synced(followers(450)).await;
    let id = later(&hub, Change::NewFollower);
    app.quick().await;
    hub.fault(Fault::new("graphql", FaultKind::Status(500)).after(2).always());
    app.sync(SyncMode::Full).await.unwrap_err();
    hub.clear_faults();
    later(&hub, Change::Rename(id, "moved".into()));
    app.click(Action::Follow, id).await;
    app.full().await;
    assert_eq!(sorted(app.story(id)), ["followed-you", "renamed", "you-followed"]);
    assert_eq!(app.row(id).login, "moved");
}

#[tokio::test]
async fn removing_a_ghost_that_was_already_deleted_is_not_your_unfollow() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = later(&hub, Change::Suspend(hub.list("not-following-back")[0]));
    app.quick().await;
    later(&hub, Change::Delete(id));
    let batch = app.run(whole_list(Action::Unfollow, ListName::Ghosts)).await;
    assert_eq!((batch.done, batch.skipped, app.story(id)), (0, 1, vec!["account-gone"]));
    app.assert_matches(&hub);
}

#[tokio::test]
async fn a_small_networks_quick_sync_sees_renames_and_changes_that_cancel_out() {
    let (hub, app) = Hub::synced(followers(1500)).await;
    let fans = hub.list("fans");
    let ghost = hub.list("ghosts").into_iter().find(|id| app.row(*id).follows_you).unwrap();
    let renamed = later(&hub, Change::Rename(fans[700], "moved".into()));
    // One more in REST's list and one fewer, so that its length is what it was.
    later(&hub, Change::Reinstate(ghost));
    let gone = later(&hub, Change::Suspend(*fans.iter().find(|id| **id > ghost).unwrap_or(&fans[1300])));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    assert_eq!(app.events(), [("account-back", ghost), ("account-gone", gone), ("renamed", renamed)]);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn an_unfollow_between_two_rest_pages_hides_no_neighbour() {
    let (hub, app) = Hub::synced(Size { followers: 2100, following: 250, mutual: 0, ..SMALL }).await;
    let following = hub.list("following");
    hub.change_during("GET /api/v3/user/following", 1, vec![Change::Unfollow(following[5])]);
    app.full().await;
    // The first of the second page moved to the first page, and so was on neither.
    later(&hub, Change::Suspend(following[100]));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    assert_eq!(app.events(), [("account-gone", following[100]), ("you-unfollowed", following[5])]);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn one_sync_under_a_wrong_clock_does_not_stop_the_weekly_full_sync() {
    let hub = Hub::new(SMALL).await;
    let clock = Clock::skipping();
    let app = hub.device_with(|config| config.clock = clock.clone()).await;
    clock.advance(3650 * DAY);
    app.quick().await;
    let id = hub.change(Change::Lose(hub.list("fans")[0]));
    app.quick().await;
    clock.advance(-3650 * DAY);
    assert_eq!((app.quick().await.kind, app.quick().await.kind), (SyncKind::Full, SyncKind::Quick));
    let [event] = &app.history(&[], 0, 9).unwrap().rows[..] else { panic!() };
    assert_eq!(event.id, id, "an event has GitHub's time");
    assert!(event.at < hub.clock.now() + MINUTE, "an event has GitHub's time");
}
