//! Who does not follow back, before a large first sync has read the followers.

use crate::support::*;

const LARGE: Size =
    Size { followers: 4000, following: 300, mutual: 150, ghosts: 4, private: 2, organizations: 3 };
const EARLY: [&str; 4] = ["not-following-back", "following", "mutuals", "organizations"];

/// Quits during the walk's twelfth page of followers, and opens the data again.
async fn stopped_early(hub: &Hub) -> Device {
    let app = hub.device().await;
    hub.fault(Fault::new("Lists", FaultKind::Hang).after(11));
    tokio::select! {
        _ = app.sync(SyncMode::Auto) => panic!("the sync ended"),
        () = hub.served("Lists", 12) => app.engine.close().await,
    }
    app.reopen()
}

#[tokio::test]
async fn the_following_side_is_exact_and_the_rest_says_that_it_is_loading() {
    let hub = Hub::new(LARGE).await;
    let app = stopped_early(&hub).await;
    for list in EARLY {
        assert_eq!(app.ids(list), hub.list(list), "{list}");
    }
    let NetworkStatus { loading, counts, last_sync, .. } = app.status().unwrap();
    assert_eq!(sorted(Vec::from_iter(loading.iter().map(|it| it.name()))), ["fans", "followers", "ghosts"]);
    assert_eq!((counts.followers, counts.fans, counts.ghosts, last_sync), (0, 0, 0, None));
    for list in loading {
        assert!(app.page(&ListQuery::whole(list), 0, 10).is_err(), "{list:?}");
    }
    assert!(app.overview(ChartRange::All).is_err());
    assert!(app.preview(whole_list(Action::Follow, ListName::Fans)).await.is_err());
}

#[tokio::test]
async fn the_walk_goes_on_from_where_it_was_and_invents_no_event() {
    let hub = Hub::new(LARGE).await;
    let app = stopped_early(&hub).await;
    let report = app.quick().await;
    assert_eq!((report.kind, report.news(), app.events()), (SyncKind::First, None, vec![]));
    assert!(count(&hub.take_log(), "Lists") <= 35);
    app.assert_matches(&hub);
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
}

#[tokio::test]
async fn what_is_done_and_what_changes_while_followers_load_is_kept() {
    let hub = Hub::new(LARGE).await;
    let app = stopped_early(&hub).await;
    let is_ordinary = |id: &i64| app.row(*id).followers > Some(0);
    let ids = Vec::from_iter(hub.list("not-following-back").into_iter().filter(is_ordinary).take(3));
    assert_eq!(
        app.run(Targets::Picked { action: Action::Unfollow, ids: ids[..2].to_vec(), list: None }).await.done,
        2
    );
    hub.clock.advance(MINUTE);
    hub.change(Change::Gain(ids[2]));
    hub.change(Change::Lose(hub.list("mutuals")[0]));
    app.quick().await;
    app.assert_matches(&hub);
    assert_eq!((app.story(ids[0]), app.story(ids[1])), (vec!["you-unfollowed"], vec!["you-unfollowed"]));
}
