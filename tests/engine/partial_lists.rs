//! Replies that leave someone out: of the blocks, the stars, the Gists or, without a token, the followers.

use crate::rest_support::*;
use crate::support::*;

const BLOCKED_LIST: &str = "GET /api/v3/user/blocks ";

/// Removes a fan, and leaves their unblock owed.
async fn owe_unblock(hub: &Hub, app: &Device, fan: i64) -> Device {
    hub.fault(Fault::new("DELETE", FaultKind::Status(401)).always());
    app.run(one(Action::RemoveFollower, fan)).await;
    hub.clear_faults();
    hub.clock.advance(MINUTE);
    app.reopen()
}

#[tokio::test]
async fn a_blocked_list_that_is_empty_however_often_forgets_no_owed_unblock() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    let app = owe_unblock(&hub, &app, fan).await;
    hub.fault(Fault::new(BLOCKED_LIST, FaultKind::EmptyList).always());
    app.full().await;
    assert_eq!(app.owed(), [hub.login(fan)]);
    hub.clear_faults();
    assert_eq!((app.finish_unblocks().await.unwrap(), hub.blocked()), (vec![hub.login(fan)], vec![]));
}

#[tokio::test]
async fn a_blocked_list_that_shifts_between_two_pages_loses_nobody() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    // The list goes by id, so the fan is alone on its second page.
    let strangers = sorted(hub.block_strangers(101));
    let fan = hub.change(Change::Unblock(strangers[100]));
    hub.change(Change::Gain(fan));
    app.quick().await;
    let app = owe_unblock(&hub, &app, fan).await;
    hub.change_during(BLOCKED_LIST, 1, vec![Change::Unblock(strangers[0])]);
    app.refresh_blocked().await.unwrap();
    assert_eq!(app.owed(), [hub.login(fan)]);

    // With 101 in the list again, the last of them is one whom the user blocks for good.
    app.finish_unblocks().await.unwrap();
    hub.block_strangers(2);
    app.refresh_blocked().await.unwrap();
    hub.change_during(BLOCKED_LIST, 1, vec![Change::Unblock(hub.blocked()[0])]);
    app.refresh_blocked().await.unwrap();
    assert!(app.ids("blocked").contains(hub.blocked().last().unwrap()));
}

#[tokio::test]
async fn the_blocked_list_is_emptied_by_two_empty_replies_and_not_by_one() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let blocked = hub.block_strangers(2);
    app.refresh_blocked().await.unwrap();
    hub.fault(Fault::new(BLOCKED_LIST, FaultKind::EmptyList));
    app.refresh_blocked().await.unwrap();
    assert_eq!(app.ids("blocked"), blocked);

    hub.world(|world| world.blocked.clear());
    for requests in [2, 1] {
        hub.take_log();
        app.refresh_blocked().await.unwrap();
        assert_eq!((app.ids("blocked"), hub.take_log().len()), (vec![], requests));
    }
}

/// The viewer has starred one repository of the first account that is returned, and then `later` of the
/// second's.
async fn with_stars(later: usize) -> (Hub, i64, i64) {
    let hub = Hub::new(SMALL).await;
    let [early, late] = hub.list("not-following-back")[..2] else { panic!() };
    hub.change(Change::Star(early, "early".into()));
    for number in 0..later {
        hub.change(Change::Star(late, format!("project-{number}")));
    }
    (hub, early, late)
}

async fn chosen(app: &Device, targets: Targets) -> Vec<i64> {
    let items = app.batch_items(app.drafted(targets).await, Some(ItemState::Waiting), 0, usize::MAX);
    items.unwrap().rows.iter().map(|item| item.id).collect()
}

#[tokio::test]
async fn stars_that_end_before_their_last_page_are_not_read() {
    let (hub, early, _) = with_stars(250).await;
    hub.fault(Fault::new("/starred", FaultKind::EmptyList).after(1).always());
    let app = hub.device().await;
    assert!(app.quick().await.warnings.concat().contains("ended too soon"));
    assert_eq!(app.row(early).starred, None);
}

#[tokio::test]
async fn a_star_that_shifts_onto_a_page_that_was_read_is_found() {
    let (hub, early, _) = with_stars(99).await;
    let newest = hub.list("not-following-back")[2];
    hub.change(Change::Star(newest, "passing".into()));
    hub.change_during("/starred", 1, vec![Change::Unstar(newest)]);
    let app = hub.device().await;
    app.quick().await;
    assert_eq!((app.row(early).starred, app.row(newest).starred), (Some(1), Some(0)));
}

#[tokio::test]
async fn one_empty_reply_is_not_a_first_read_of_the_stars() {
    let (hub, early, _) = with_stars(0).await;
    hub.fault(Fault::new("/starred", FaultKind::EmptyList));
    let app = hub.device().await;
    app.quick().await;
    assert_eq!(app.row(early).starred, Some(1));
}

#[tokio::test]
async fn a_star_from_this_morning_spares_its_owner_for_one_request() {
    let (hub, early, late) = with_stars(250).await;
    let app = hub.device().await;
    app.quick().await;
    let [first, second] = hub.list("not-following-back")[2..4] else { panic!() };

    hub.change(Change::Star(first, "new".into()));
    hub.take_log();
    let ids = chosen(&app, unstarred_non_mutuals()).await;
    assert_eq!((ids.len(), count(&hub.take_log(), "/starred")), (5, 1));
    assert!([early, late, first].iter().all(|id| !ids.contains(id)));

    hub.change(Change::Star(second, "newer".into()));
    let selection = app.select_all_afresh(&ListQuery::whole(ListName::NotFollowingBack)).await.unwrap();
    assert_eq!((selection.ids.contains(&second), count(&hub.take_log(), "/starred")), (false, 1));
}

#[tokio::test]
async fn stars_and_notes_that_cannot_be_read_afresh_are_given_with_their_age() {
    let (hub, early, _) = with_stars(0).await;
    let app = hub.device().await;
    app.quick().await;
    hub.clock.advance(3 * DAY);
    hub.fault(Fault::new("GET /api/v3/", FaultKind::Status(502)).always());
    let selection = app.select_all_afresh(&ListQuery::whole(ListName::NotFollowingBack)).await.unwrap();
    assert!(!selection.ids.contains(&early));
    for warnings in [selection.warnings, app.preview(unstarred_non_mutuals()).await.unwrap().warnings] {
        for (what, age) in [("newest stars", "were 3 days ago"), ("Gist", "last read 3 days ago")] {
            assert!(warnings.iter().any(|it| it.contains(what) && it.contains(age)), "{warnings:?}");
        }
    }
}

#[tokio::test]
async fn a_note_from_another_device_spares_someone_without_a_sync() {
    let (hub, app) = Hub::synced(SMALL).await;
    let other = hub.device().await;
    other.quick().await;
    let unnoted = query(ListName::NotFollowingBack, |it| it.without = vec![SignalFilter::Noted]);
    let [first, second] = hub.list("not-following-back")[..2] else { panic!() };

    other.set_note(first, "From the workshop").unwrap();
    other.quick().await;
    let selection = app.select_all_afresh(&ListQuery::whole(ListName::NotFollowingBack)).await.unwrap();
    assert!(!selection.ids.contains(&first));

    other.set_note(second, "From school").unwrap();
    other.quick().await;
    assert_eq!(chosen(&app, filtered(Action::Unfollow, unnoted, None)).await.len(), 6);
}

#[tokio::test]
async fn one_empty_list_of_gists_does_not_make_a_second_gist() {
    let (hub, first) = Hub::synced(SMALL).await;
    let friend = hub.list("not-following-back")[0];
    first.set_kept(&[friend], true).unwrap();
    first.quick().await;
    hub.fault(Fault::new("GET /api/v3/gists ", FaultKind::EmptyList));
    let second = hub.device().await;
    second.quick().await;
    assert_eq!((hub.world(|world| world.gists.len()), second.ids("kept")), (1, vec![friend]));
}

#[tokio::test]
async fn without_a_token_a_follower_whom_one_reply_omits_has_not_left() {
    let hub = Hub::new(SMALL).await;
    let app = looking(&hub).await;
    app.quick().await;
    let [omitted, leaver] = hub.list("followers")[10..12] else { panic!() };
    hub.change(Change::Lose(leaver));
    hub.quirks(|it| it.unlisted = vec![omitted]);
    app.quick().await;
    app.assert_matches(&hub);
    hub.quirks(|it| it.unlisted.clear());
    app.quick().await;
    assert_eq!(app.events(), [("unfollowed-you", leaver)]);
}
