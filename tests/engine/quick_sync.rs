use crate::support::*;

const LARGE: Size =
    Size { followers: 11_000, following: 600, mutual: 300, ghosts: 4, private: 2, organizations: 3 };

#[tokio::test]
async fn it_costs_a_handful_of_requests() {
    let (hub, app) = Hub::synced(LARGE).await;
    assert_eq!(app.quick().await.requests, 4);
    for id in hub.list("fans").into_iter().step_by(4000) {
        hub.change(Change::Lose(id));
    }
    (0..10).for_each(|_| _ = hub.change(Change::NewFollower));
    let report = app.quick().await;
    assert_eq!(
        (report.kind, report.news().unwrap().as_str()),
        (SyncKind::Quick, "10 new followers, 3 unfollows")
    );
    assert!(report.requests <= 25, "{}", report.requests);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn unchanged_pages_cost_budget_once_after_the_token_is_replaced() {
    let (hub, app) = Hub::synced(Size { followers: 250, following: 150, ..SMALL }).await;
    let pages_of_a_sync = async |device: &Device| {
        assert!(device.quick().await.news().is_none());
        let log = hub.take_log();
        assert_eq!(count(&log, "PATCH"), 0);
        let is_page = |it: &&Served| it.line.contains("/followers") || it.line.contains("/following");
        Vec::from_iter(log.iter().filter(is_page).map(|it| it.status))
    };
    pages_of_a_sync(&app).await;
    assert_eq!(pages_of_a_sync(&app).await, [304; 5]);

    let mut config = app.engine.config().clone();
    config.token = Some(Secret::parse(follow_sync_sandbox::OTHER_TOKEN).unwrap());
    let engine = Engine::new(config).unwrap();
    engine.connect().await.unwrap();
    let renewed = Device::of(engine, app.folder.clone());
    assert_eq!(pages_of_a_sync(&renewed).await, [200; 5]);
    assert_eq!(pages_of_a_sync(&renewed).await, [304; 5]);
    renewed.assert_matches(&hub);
}

#[tokio::test]
async fn someone_following_again_does_not_hide_the_newcomers_behind_them() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let returning = hub.list("fans")[0];
    (0..140).for_each(|_| _ = hub.change(Change::NewFollower));
    hub.change(Change::Lose(returning));
    hub.change(Change::Gain(returning));
    let report = app.quick().await;
    assert_eq!((report.kind, report.news().unwrap().as_str()), (SyncKind::Quick, "140 new followers"));
    hub.take_log();
    app.quick().await;
    assert_eq!(count(&hub.take_log(), "Lists"), 1, "follows of the same second are not read again");
    app.assert_matches(&hub);
}

#[tokio::test]
async fn it_stays_exact_whichever_observed_behaviour_fails() {
    type Quirk = fn(&mut Quirks);
    let quirks: [(Quirk, SyncKind); 5] = [
        (|it| it.oldest_first = true, SyncKind::Full),
        (|it| it.undated_cursors = true, SyncKind::Full),
        (|it| it.rest_descends = true, SyncKind::Full),
        (|it| it.rest_depth = 2, SyncKind::Full),
        (|it| it.count_skew = 7, SyncKind::Full),
    ];
    for (quirk, kind) in quirks {
        let (hub, app) = Hub::synced(followers(2050)).await;
        hub.quirks(quirk);
        let (left, came) = (hub.change(Change::Lose(hub.list("fans")[40])), hub.change(Change::NewFollower));
        assert_eq!(app.quick().await.kind, kind);
        app.assert_matches(&hub);
        assert_eq!(app.events(), [("followed-you", came), ("unfollowed-you", left)]);
    }
}

#[tokio::test]
async fn an_organisation_and_an_unfollow_do_not_cancel_out() {
    let (hub, app) = Hub::synced(LARGE).await;
    hub.world(|world| {
        let account = follow_sync_sandbox::Account {
            id: 7,
            login: "org".into(),
            organization: true,
            ..Default::default()
        };
        world.insert(account);
    });
    hub.change(Change::Follow(7));
    hub.change(Change::Unfollow(hub.list("mutuals")[1]));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn a_reinstated_ghost_and_a_departure_do_not_cancel_out() {
    for size in [followers(650), LARGE] {
        let (hub, app) = Hub::synced(size).await;
        let ghost = *hub.list("ghosts").iter().find(|id| app.row(**id).follows_you).unwrap();
        hub.change(Change::Reinstate(ghost));
        let left = hub.change(Change::Lose(hub.list("fans")[1]));
        app.quick().await;
        app.assert_matches(&hub);
        assert_eq!(app.events(), [("account-back", ghost), ("unfollowed-you", left)]);
    }
}

#[tokio::test]
async fn an_unexplained_total_marks_a_large_network_for_one_full_sync_a_day() {
    let (hub, app) = Hub::synced(LARGE).await;
    hub.quirks(|it| it.count_skew = 1);
    assert_eq!([app.quick().await.kind, app.quick().await.kind], [SyncKind::Quick; 2]);
    assert_eq!(app.doctor().await.unwrap().last().unwrap().verdict, Verdict::Fails);
    hub.clock.advance(DAY);
    assert_eq!([app.quick().await.kind, app.quick().await.kind], [SyncKind::Full, SyncKind::Quick]);
}

#[tokio::test]
async fn a_lookup_that_fails_changes_nothing_until_it_works() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let left = hub.change(Change::Lose(hub.list("fans")[9]));
    hub.quirks(|it| it.broken = vec![left]);
    app.quick().await;
    assert!(app.row(left).follows_you);
    assert!(app.events().is_empty());
    hub.quirks(|it| it.broken.clear());
    app.quick().await;
    assert_eq!(app.events(), [("unfollowed-you", left)]);
}

#[tokio::test]
async fn a_full_sync_runs_by_itself_after_a_week_and_finds_deep_renames() {
    let (hub, app) = Hub::synced(followers(650)).await;
    let renamed = hub.change(Change::Rename(hub.list("fans")[0], "deep-rename".into()));
    hub.clock.advance(7 * DAY);
    assert_eq!(app.quick().await.kind, SyncKind::Full);
    assert_eq!(app.events(), [("renamed", renamed)]);
}

#[tokio::test]
async fn each_round_of_following_and_unfollowing_is_recorded_even_within_a_second() {
    let (hub, app) = Hub::synced(SMALL).await;
    app.set(SettingKey::Gist, false);
    let fickle = hub.list("not-following-back")[0];
    for change in [Change::Gain(fickle), Change::Lose(fickle), Change::Gain(fickle), Change::Lose(fickle)] {
        hub.change(change);
        app.quick().await;
    }
    let kinds: Vec<_> = app.person(fickle).unwrap().history.iter().map(|entry| entry.kind.name()).collect();
    assert_eq!(kinds, ["unfollowed-you", "followed-you", "unfollowed-you", "followed-you"]);
}

#[tokio::test]
async fn random_changes_always_end_in_the_true_lists() {
    for seed in 0..4 {
        let (hub, app) = Hub::synced(Size { following: 330, ..followers(520) }).await;
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..12 {
            for _ in 0..random.usize(..6) {
                let list = *random.choice(&["fans", "mutuals", "not-following-back", "ghosts"]).unwrap();
                let Some(id) = random.choice(hub.list(list)) else { continue };
                hub.change(match random.u8(..7) {
                    0 => Change::NewFollower,
                    1 => Change::Lose(id),
                    2 => Change::Unfollow(id),
                    3 => Change::Delete(id),
                    4 => Change::Suspend(id),
                    5 => Change::Gain(id),
                    _ => Change::Follow(id),
                });
            }
            hub.clock.advance(HOUR);
            app.quick().await;
            app.assert_matches(&hub);
        }
    }
}

#[tokio::test]
async fn the_doctor_names_what_does_not_hold_and_nobody() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let failing = |findings: &[Finding]| {
        Vec::from_iter(findings.iter().filter(|it| it.verdict == Verdict::Fails).map(|it| it.check.clone()))
    };
    assert_eq!(failing(&app.doctor().await.unwrap()), [""; 0]);
    let log = hub.take_log();
    let is_read =
        |it: &Served| ["GET", "HEAD", "POST /api/graphql"].iter().any(|start| it.line.starts_with(start));
    assert!(log.len() <= 30, "{:?}", log.len());
    assert!(log.iter().all(|it| it.wrote.is_none() && is_read(it)));

    hub.quirks(|it| (it.oldest_first, it.scopes) = (true, "user".into()));
    let findings = app.doctor().await.unwrap();
    let expected = [
        "The token has the gist scope",
        "GraphQL lists followers newest first",
        "GraphQL lists following newest first",
    ];
    assert_eq!(failing(&findings), expected);
    assert!(
        ["demo-user", "1001", "127.0.0.1"].iter().all(|private| !format!("{findings:?}").contains(private))
    );
}

#[tokio::test]
async fn a_deleted_mutual_does_not_hide_a_reinstated_follower() {
    let (hub, app) = Hub::synced(Size { followers: 2100, ghosts: 0, ..Size::default() }).await;
    let ghost = hub.change(Change::Suspend(hub.list("fans")[50]));
    app.quick().await;
    hub.change(Change::Reinstate(ghost));
    hub.change(Change::Delete(hub.list("mutuals")[0]));
    assert_eq!(app.quick().await.kind, SyncKind::Quick);
    app.assert_matches(&hub);
}
