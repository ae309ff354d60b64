//! Whom an action reaches: those who are still in the list that they were picked from, and the
//! account that a login means.

use crate::support::*;

fn named(action: Action, login: &str) -> Targets {
    Targets::Named { action, logins: vec![login.to_owned()], list: None }
}

#[tokio::test]
async fn a_bulk_block_or_removal_skips_whoever_has_left_its_list() {
    type Leave = fn(i64) -> Change;
    let cases: [(Action, ListName, Leave, &str); 5] = [
        (Action::RemoveFollower, ListName::Fans, Change::Follow, "you follow them now"),
        (Action::RemoveFollower, ListName::Mutuals, Change::Unfollow, "you no longer follow them"),
        (Action::Block, ListName::Fans, Change::Follow, "you follow them now"),
        (Action::Block, ListName::Followers, Change::Lose, "they no longer follow you"),
        (Action::Block, ListName::NotFollowingBack, Change::Gain, "they follow you now"),
    ];
    for (action, list, leave, why) in cases {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        let [left, stayed] = hub.list(list.name())[..2] else { panic!() };
        let batch = app.drafted(Targets::Picked { action, ids: vec![left, stayed], list: Some(list) }).await;
        hub.change(leave(left));
        let batch = app.finish(batch).await;
        assert_eq!(app.reasons(&batch, ItemState::Skipped), [(left, why.to_owned())]);
        assert_eq!(batch.done, 1);
        assert!(!hub.take_writes().contains(&left));
    }
}

#[tokio::test]
async fn accounts_are_chosen_after_reading_what_other_devices_decided() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let [restored, restored_late, unwanted] = hub.list("fans")[..3] else { panic!() };
    app.set_dismissed(&[restored, restored_late], true).unwrap();
    app.quick().await;
    let other = hub.device().await;
    other.quick().await;
    other.set_dismissed(&[restored], false).unwrap();
    other.set_dismissed(&[unwanted], true).unwrap();
    other.save_to_gist().await.unwrap();

    let batch = app.drafted(whole_list(Action::RemoveFollower, ListName::Dismissed)).await;
    app.set_dismissed(&[restored_late], false).unwrap();
    let batch = app.finish(batch).await;
    assert_eq!(app.reasons(&batch, ItemState::Skipped), [(restored_late, "no longer dismissed".to_owned())]);
    assert_eq!((batch.total, hub.take_writes()), (2, vec![unwanted, unwanted]));
}

#[tokio::test]
async fn a_login_given_up_by_someone_who_has_left_means_its_new_holder() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let former = hub.list("fans")[0];
    let login = hub.login(former);
    let logins = std::slice::from_ref(&login);
    app.set_dismissed(&[former], true).unwrap();
    hub.change(Change::Lose(former));
    app.quick().await;
    hub.change(Change::Rename(former, "moved-on".into()));
    assert_eq!(app.preview(named(Action::Block, &login)).await.unwrap().unresolved, logins);

    let holder = hub.world(|world| world.invent_person(0));
    hub.change(Change::Rename(holder, login.clone()));
    app.set_kept_by_login(logins, true).await.unwrap();
    app.run(named(Action::Block, &login)).await;
    assert_eq!((app.ids("kept"), hub.blocked()), (vec![holder], vec![holder]));

    // Dismissed still shows the former holder under it, and can be edited with no network.
    hub.stop();
    assert_eq!(app.set_dismissed_by_login(logins, false).await.unwrap().changed, 1);
    assert_eq!(app.set_dismissed_by_login(logins, true).await.unwrap().changed, 1);
    assert_eq!(app.ids("dismissed"), [holder]);
}

#[tokio::test]
async fn a_bulk_unblock_goes_by_notes_from_other_devices() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let [noted, plain] = hub.list("fans")[..2] else { panic!() };
    app.run(picked(Action::Block, &[noted, plain])).await;
    app.quick().await;
    let other = hub.device().await;
    other.quick().await;
    other.set_note(noted, "Stays blocked").unwrap();
    other.save_to_gist().await.unwrap();
    let query = query(ListName::Blocked, |it| it.without = vec![SignalFilter::Noted]);
    app.run(filtered(Action::Unblock, query, None)).await;
    assert_eq!(hub.blocked(), [noted]);
}

#[tokio::test]
async fn a_wait_between_the_decision_and_the_block_means_deciding_again() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    let targets =
        Targets::Picked { action: Action::RemoveFollower, ids: vec![fan], list: Some(ListName::Fans) };
    let batch = app.drafted(targets).await;
    // The second request for the profile is the one for the login to block.
    let limit = Fault::new(&format!("GET /api/v3/user/{fan} "), FaultKind::SlowDown(30)).after(1);
    hub.fault(Fault { changes: vec![Change::Follow(fan)], ..limit });
    let batch = app.finish(batch).await;
    assert_eq!(app.reasons(&batch, ItemState::Skipped), [(fan, "you follow them now".to_owned())]);
}
