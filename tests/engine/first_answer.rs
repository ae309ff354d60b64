//! A small network's first sync, which shows the REST lists before it walks the dated ones.

use crate::rest_support::*;
use crate::support::*;

const SIZE: Size =
    Size { followers: 450, following: 250, mutual: 200, ghosts: 2, private: 1, organizations: 2 };

#[track_caller]
fn assert_all_but_ghosts(hub: &Hub, app: &Device) {
    for list in ["followers", "following", "mutuals", "not-following-back", "fans", "organizations"] {
        assert_eq!(app.ids(list), hub.list(list), "{list}");
    }
    assert_eq!(app.status().unwrap().loading, [ListName::Ghosts]);
}

#[tokio::test]
async fn the_lists_show_before_the_walk_and_what_changes_meanwhile_is_no_news() {
    let hub = Hub::new(SIZE).await;
    let app = hub.device().await;
    stop_at(&hub, &app, "Lists", 0).await;
    assert_all_but_ghosts(&hub, &app.reopen());
    assert!(app.status().unwrap().awaits_details);
    let whole = ListQuery::whole(ListName::NotFollowingBack);
    assert!(app.select_all(&whole).unwrap_err().cause.contains("follow dates are still on their way"));
    let oldest = query(ListName::NotFollowingBack, |it| it.sort = Sort::Oldest);
    let three = filtered(Action::Unfollow, oldest, Some(3));
    assert!(app.preview(three).await.unwrap_err().cause.contains("follow dates are still on their way"));

    let unfollowed = hub.list("mutuals")[0];
    app.click(Action::Unfollow, unfollowed).await;
    hub.change(Change::NewFollower);
    hub.change(Change::Lose(hub.list("mutuals")[0]));
    assert_eq!(app.quick().await.kind, SyncKind::First);
    app.assert_matches(&hub);
    assert_eq!(app.events(), [("you-unfollowed", unfollowed)]);
    assert_eq!(app.select_all(&whole).unwrap().undated, 0);
}

#[tokio::test]
async fn a_mutual_who_slips_between_two_pages_is_looked_up() {
    let hub = Hub::new(all_mutual(350)).await;
    let (app, mutuals) = (hub.device().await, hub.list("mutuals"));
    hub.change_during("/followers", 2, vec![Change::Lose(mutuals[0])]);
    stop_at(&hub, &app, "Lists", 0).await;
    assert_eq!(app.ids("mutuals"), mutuals);
}

#[tokio::test]
async fn lists_that_do_not_match_the_totals_wait_for_the_walk() {
    let hub = Hub::new(SIZE).await;
    let app = hub.device().await;
    hub.fault(Fault::new("/followers", FaultKind::ShortList).after(2));
    stop_at(&hub, &app, "Lists", 0).await;
    assert!(app.status().unwrap().loading.contains(&ListName::NotFollowingBack));
}
