//! Single clicks: their order, and taking one back.

use crate::support::*;

#[tokio::test]
async fn a_click_that_waits_is_taken_back_unwritten_and_one_that_landed_is_reversed() {
    let (hub, app) = Hub::synced(SMALL).await;
    let ids = hub.list("not-following-back");
    hub.fault(Fault::new("Lookup", FaultKind::Hang));
    let waiting = app.act(Action::Unfollow, ids[0], None).unwrap();
    hub.served("Lookup", 1).await;
    assert_eq!(app.take_back(waiting).await.unwrap(), None);
    assert_eq!((hub.take_writes(), app.row(ids[0]).you_follow), (vec![], true));

    let landed = app.click(Action::Unfollow, ids[1]).await.id;
    let undo = app.take_back(landed).await.unwrap().unwrap();
    assert!(app.row(ids[1]).you_follow);
    assert_eq!(app.batch_ended(undo).await.unwrap().undoes, Some(landed));
    assert_eq!((hub.take_writes(), hub.list("not-following-back")), (vec![ids[1]; 2], ids));
}

#[tokio::test]
async fn two_clicks_on_one_account_are_both_taken_back() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    let follow = app.click(Action::Follow, id).await.id;
    let unfollow = app.click(Action::Unfollow, id).await.id;
    app.take_back(unfollow).await.unwrap();
    let last = app.take_back(follow).await.unwrap().unwrap();
    assert_eq!(app.batch_ended(last).await.unwrap().done, 1);
    assert!(hub.list("fans").contains(&id));
}

#[tokio::test]
async fn a_bulk_action_is_not_taken_back_without_a_preview() {
    let (hub, app) = Hub::synced(SMALL).await;
    let batch = app.run(picked(Action::Unfollow, &hub.list("not-following-back")[..1])).await;
    assert_eq!(app.take_back(batch.id).await.unwrap_err().kind, ErrorKind::Usage);
}

#[tokio::test]
async fn a_row_shows_the_last_click_while_earlier_ones_end() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    // The first lookup is that of the follow, and the second reads it back.
    hub.fault(Fault::new("Lookup", FaultKind::Hang).after(2));
    let follow = app.act(Action::Follow, id, None).unwrap();
    let unfollow = app.act(Action::Unfollow, id, None).unwrap();
    assert_eq!(app.batch_ended(follow).await.unwrap().done, 1);
    let row = app.row(id);
    assert_eq!((row.you_follow, row.pending), (false, true));
    app.cancel_batch(unfollow).unwrap();
    app.batch_ended(unfollow).await.unwrap();
    let row = app.row(id);
    assert_eq!((row.you_follow, row.pending), (true, false));
}

#[tokio::test]
async fn a_later_click_does_not_overtake_one_on_the_same_account_that_is_being_tried_again() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    hub.fault(Fault::new("FollowUser", FaultKind::Status(502)));
    let follow = app.act(Action::Follow, id, None).unwrap();
    let unfollow = app.act(Action::Unfollow, id, None).unwrap();
    assert_eq!(app.batch_ended(follow).await.unwrap().done, 1);
    assert_eq!(app.batch_ended(unfollow).await.unwrap().done, 1);
    assert!(hub.list("fans").contains(&id));
}
