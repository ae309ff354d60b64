//! What the status and a preview say, so that a shell need keep no copy of its own.

use crate::support::*;

fn results(app: &Device) -> Vec<BatchId> {
    app.status().unwrap().results.iter().map(|batch| batch.id).collect()
}

/// A bulk unfollow of the 8 who do not follow back, which a rejected token stops after two.
async fn stopped_batch(hub: &Hub, app: &Device) -> Batch {
    hub.fault(Fault::new("UnfollowUser", FaultKind::Status(401)).after(2).always());
    let batch = app.run(non_mutuals()).await;
    hub.clear_faults();
    assert_eq!((batch.state, batch.done), (BatchState::Interrupted, 2));
    batch
}

#[tokio::test]
async fn each_result_stays_until_it_is_dismissed_or_its_batch_is_undone() {
    let (hub, app) = Hub::synced(SMALL).await;
    let ids = hub.list("not-following-back");
    let first = app.drafted(picked(Action::Unfollow, &ids[..2])).await;
    let second = app.drafted(picked(Action::Unfollow, &ids[2..5])).await;
    tokio::join!(app.finish(first), app.finish(second));
    app.click(Action::Unfollow, ids[5]).await;
    assert_eq!(results(&app), [second, first]);

    let undo = app.run(Targets::Undo { batch: first }).await.id;
    assert_eq!(results(&app), [undo, second]);
    app.dismiss_result(undo);
    assert_eq!(results(&app), [second]);
}

#[tokio::test]
async fn the_preview_of_an_undo_says_that_it_cancels_the_rest_of_a_stopped_batch() {
    let (hub, app) = Hub::synced(SMALL).await;
    let batch = stopped_batch(&hub, &app).await.id;
    let warnings = async || app.preview(Targets::Undo { batch }).await.unwrap().warnings;
    assert_eq!(warnings().await, ["This also cancels the rest of that batch, which had 6 accounts to go."]);
    app.cancel_batch(batch).unwrap();
    assert_eq!(warnings().await, [""; 0]);
}

#[tokio::test]
async fn the_preview_of_undoing_a_block_says_that_follows_stay_ended() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let batch = app.run(picked(Action::Block, &hub.list("mutuals")[..2])).await.id;
    let [warning] = &app.preview(Targets::Undo { batch }).await.unwrap().warnings[..] else { panic!() };
    assert!(warning.contains("The follows that they ended stay ended"), "{warning}");
}

#[tokio::test]
async fn a_stopped_batch_forgets_its_error_once_a_sync_works_and_still_waits() {
    let (hub, app) = Hub::synced(SMALL).await;
    let stopped = stopped_batch(&hub, &app).await;
    assert_eq!(stopped.problem.unwrap().kind, ErrorKind::SignInNeeded);
    app.quick().await;
    let batch = app.batch(stopped.id).unwrap();
    assert_eq!((batch.state, batch.problem, batch.waiting), (BatchState::Interrupted, None, 6));
}

#[tokio::test]
async fn a_sync_that_an_obstacle_stopped_is_due_again_once_github_answers() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.fault(Fault::new("", FaultKind::Status(401)).always());
    app.sync(SyncMode::Auto).await.unwrap_err();
    assert!(app.status().unwrap().gist.problem.is_some());
    hub.clear_faults();
    app.check_connection().await.unwrap();
    let status = app.status().unwrap();
    assert_eq!((status.sync_problem, status.gist.problem), (None, None));
    assert!(status.next_sync.unwrap() <= hub.clock.now());
    app.quick().await;
    assert!(app.status().unwrap().next_sync.unwrap() > hub.clock.now());
}

#[tokio::test]
async fn a_gist_that_was_never_read_is_told_from_one_that_fails_later() {
    let (hub, first) = Hub::synced(SMALL).await;
    let app = hub.device().await;
    hub.fault(Fault::new("GET /api/v3/gists", FaultKind::Status(500)).always());
    app.quick().await;
    first.quick().await;
    let gist = |device: &Device| device.status().map(|it| (it.gist.condition, it.gist.unread)).unwrap();
    assert_eq!([gist(&app), gist(&first)], [(GistCondition::Trouble, true), (GistCondition::Trouble, false)]);
    hub.clear_faults();
    app.quick().await;
    assert!(!gist(&app).1);
}

#[tokio::test]
async fn possible_ghosts_are_counted_marked_and_warned_of_until_they_are_checked() {
    let hub = Hub::new(Size::default()).await;
    hub.fault(Fault::new("HEAD", FaultKind::Status(503)).always());
    let app = hub.device().await;
    app.quick().await;
    // The 8 ghosts, and 4 private profiles that look the same.
    assert_eq!(app.status().unwrap().possible_ghosts, 12);
    let listed = app.ids("not-following-back");
    let ghost = hub.list("ghosts").into_iter().find(|id| listed.contains(id)).unwrap();
    assert!(app.row(ghost).possible_ghost);
    let warnings = app.preview(picked(Action::Unfollow, &[ghost])).await.unwrap().warnings.join(" ");
    let expected = format!("The check for ghosts has not reached {}, so this may be final", hub.login(ghost));
    assert!(warnings.contains(&expected), "{warnings}");

    hub.clear_faults();
    app.quick().await;
    assert_eq!((app.status().unwrap().possible_ghosts, app.row(ghost).possible_ghost), (0, false));
}

#[tokio::test]
async fn those_whom_an_order_cannot_place_are_counted() {
    let hub = Hub::new(Size { organizations: 2, ..SMALL }).await;
    hub.quirks(|it| it.graphql_refused = true);
    let app = hub.device().await;
    app.quick().await;
    let sorts = [Sort::Newest, Sort::Followers, Sort::Name];
    let unsorted = |list| sorts.map(|sort| app.count_unsorted(list, sort).unwrap());
    assert_eq!(unsorted(ListName::Mutuals), [12, 12, 0]);
    hub.quirks(|it| it.graphql_refused = false);
    hub.clock.advance(2 * DAY);
    app.full().await;
    assert_eq!([unsorted(ListName::Following), unsorted(ListName::Organizations)], [[0, 0, 0], [2, 0, 0]]);
}

#[tokio::test]
async fn an_engine_that_was_shut_down_does_not_open_its_account_again() {
    let (_hub, app) = Hub::synced(SMALL).await;
    app.engine.close().await;
    assert!(app.engine.network().is_ok());
    app.engine.shut_down().await;
    assert_eq!(app.engine.network().err().map(|error| error.kind), Some(ErrorKind::Cancelled));
}
