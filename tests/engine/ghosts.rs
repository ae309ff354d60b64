use crate::support::*;

#[tokio::test]
async fn ghosts_private_profiles_and_organisations_are_told_apart() {
    for resolve in [true, false] {
        let hub = Hub::new(Size::default()).await;
        hub.quirks(|it| it.ghosts_resolve = resolve);
        let app = hub.device().await;
        app.quick().await;
        app.assert_matches(&hub);
        assert_eq!((app.ids("ghosts").len(), app.events()), (8, vec![]));
        assert!(hub.take_log().iter().all(|it| it.had_token == it.line.contains("/api/")));
        assert_eq!((app.quick().await.kind, count(&hub.take_log(), "HEAD")), (SyncKind::Quick, 0));
    }
}

#[tokio::test]
async fn checks_go_in_batches_of_the_chosen_size_a_second_apart() {
    let (hub, app) = Hub::synced(Size::default()).await;
    hub.clock.advance(31 * DAY);
    app.set(SettingKey::GhostBatchSize, 5);
    app.full().await;
    let checks: Vec<Served> = hub.take_log().into_iter().filter(|it| it.line.starts_with("HEAD")).collect();
    // Twelve suspects, and the viewer's own page after the first.
    assert_eq!(checks.len(), 13);
    assert!(checks[6].at - checks[5].at >= SECOND && checks[11].at - checks[10].at >= SECOND);
}

#[tokio::test]
async fn only_a_404_makes_a_ghost_and_a_late_verdict_is_no_news() {
    let hub = Hub::new(Size::default()).await;
    hub.fault(Fault::new("HEAD", FaultKind::Status(503)).always());
    let app = hub.device().await;
    assert!(app.quick().await.warnings[0].contains("12 possible ghosts"));
    assert_eq!((app.ids("ghosts"), count(&hub.take_log(), "HEAD")), (vec![], 10));
    hub.clear_faults();
    app.quick().await;
    app.assert_matches(&hub);
    assert_eq!(app.events(), []);
}

#[tokio::test]
async fn a_host_that_hides_every_profile_has_no_ghosts() {
    let hub = Hub::new(Size::default()).await;
    hub.quirks(|it| it.public_profiles = false);
    let app = hub.device().await;
    app.quick().await;
    assert_eq!(app.ids("ghosts"), [0; 0]);
}

#[tokio::test]
async fn a_private_profile_renamed_during_the_check_is_no_ghost() {
    let (hub, app) = Hub::synced(Size { private: 1, ..SMALL }).await;
    let private = *hub.list("fans").iter().find(|id| app.row(**id).followers == Some(0)).unwrap();
    hub.clock.advance(31 * DAY);
    hub.change_during("HEAD", 0, vec![Change::Rename(private, "moved".into())]);
    app.full().await;
    assert_eq!((app.ids("ghosts"), app.events()), (vec![], vec![("renamed", private)]));
}

#[tokio::test]
async fn becoming_a_ghost_is_one_event_and_vanishing_afterwards_is_none() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let ghost = hub.change(Change::Suspend(hub.list("mutuals")[5]));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    app.assert_matches(&hub);
    assert_eq!(app.overview(ChartRange::All).unwrap().growth, Sides { followers: -1, following: -1 });
    hub.change(Change::Delete(ghost));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    app.assert_matches(&hub);
    assert_eq!(app.events(), [("account-gone", ghost)]);
}
