//! Reading the user's stars, and going by them.

use crate::rest_support::*;
use crate::support::*;

fn star(hub: &Hub, id: i64, count: usize) {
    for number in 0..count {
        hub.change(Change::Star(id, format!("project-{number}")));
    }
}

fn starred(app: &Device) -> Vec<i64> {
    sorted(app.all_ids(&query(ListName::Following, |it| it.with = vec![SignalFilter::Starred])).unwrap())
}

fn select_all(app: &Device) -> Selection {
    app.select_all(&ListQuery::whole(ListName::NotFollowingBack)).unwrap()
}

/// A hub in which the viewer has starred this many repositories of one account that does not follow back.
async fn with_author(count: usize) -> (Hub, i64) {
    let hub = Hub::new(SMALL).await;
    let author = hub.list("not-following-back")[0];
    star(&hub, author, count);
    (hub, author)
}

#[track_caller]
fn why_unread(app: &Device) -> String {
    let Stars::Unread { reason } = app.stars().unwrap() else { panic!("the stars were read") };
    reason
}

#[tokio::test]
async fn a_star_shows_on_the_row_in_the_detail_and_in_a_preview_and_stays_out_of_the_gist() {
    let (hub, author) = with_author(207).await;
    let app = hub.device().await;
    app.quick().await;
    hub.change(Change::Rename(author, "renamed".into()));
    app.full().await;
    let person = app.person(author).unwrap();
    assert_eq!(person.row.starred, Some(207));
    assert_eq!(person.row.signals.last(), Some(&Signal::Starred { repositories: 207 }));
    assert_eq!(
        person.starred_repositories,
        [206, 205, 204, 203, 202].map(|number| format!("project-{number}"))
    );
    assert_eq!(app.row(hub.list("fans")[0]).starred, Some(0));

    let items = app.batch_items(app.drafted(non_mutuals()).await, None, 0, usize::MAX).unwrap().rows;
    let marked = items.iter().filter(|item| item.starred > Some(0)).map(|item| item.id);
    assert_eq!(Vec::from_iter(marked), [author]);

    hub.fault(Fault::new("/starred", FaultKind::Forbidden).always());
    let restored = hub.device().await;
    restored.quick().await;
    assert_eq!(restored.row(author).starred, None);
}

#[tokio::test]
async fn stars_are_read_by_a_full_sync_and_otherwise_weekly() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [first, second] = hub.list("not-following-back")[..2] else { panic!() };
    star(&hub, first, 1);
    hub.clock.advance(HOUR);
    app.quick().await;
    assert_eq!(count(&hub.take_log(), "/starred"), 0);
    app.full().await;
    assert_eq!(starred(&app), [first]);

    hub.change(Change::Unstar(first));
    star(&hub, second, 1);
    hub.clock.advance(7 * DAY - HOUR);
    app.quick().await;
    assert_eq!(starred(&app), [first]);
    hub.clock.advance(HOUR);
    app.quick().await;
    assert_eq!(starred(&app), [second]);
}

#[tokio::test]
async fn a_token_that_may_not_read_stars_gets_the_public_ones() {
    let (hub, author) = with_author(1).await;
    hub.fault(Fault::new("/user/starred", FaultKind::Forbidden).always());
    let app = hub.device().await;
    assert_eq!(app.quick().await.warnings, [""; 0]);
    assert_eq!(starred(&app), [author]);
}

#[tokio::test]
async fn an_empty_public_list_counts_as_unread_and_nobody_is_chosen_by_it() {
    let (hub, _) = with_author(1).await;
    hub.quirks(|it| it.viewer_private = true);
    hub.fault(Fault::new("/user/starred", FaultKind::Forbidden).always());
    let app = hub.device().await;
    assert_eq!(app.quick().await.warnings.len(), 1);
    assert!(why_unread(&app).contains("private profile"));
    assert_eq!(select_all(&app).stars, Some(app.stars().unwrap()));
    let refusal = app.preview(unstarred_non_mutuals()).await.unwrap_err();
    assert!(refusal.cause.contains("private profile"), "{refusal}");
    let Targets::Filtered { query, .. } = unstarred_non_mutuals() else { panic!() };
    assert_eq!(app.select_all(&query).unwrap_err(), refusal);

    hub.take_log();
    app.quick().await;
    assert_eq!(count(&hub.take_log(), "/starred"), 0);
    assert_eq!(app.full().await.warnings, [""; 0]);
}

#[tokio::test]
async fn a_failure_on_a_later_page_stores_nothing_and_fails_or_holds_up_no_sync() {
    use FaultKind::*;
    for kind in [Status(502), Portal, Drop, EmptyList, SlowDown(50)] {
        let (hub, author) = with_author(150).await;
        hub.fault(Fault::new("/starred", kind).after(1).always());
        let app = hub.device().await;
        let warnings = app.quick().await.warnings;
        app.assert_matches(&hub);
        assert_eq!((warnings.len(), app.row(author).starred), (1, Option::None), "{kind:?}: {warnings:?}");
        assert!(count(&hub.take_log(), "/starred") <= 3, "{kind:?}");

        hub.clear_faults();
        app.quick().await;
        assert_eq!(app.row(author).starred, Some(150), "{kind:?}");
    }
}

#[tokio::test]
async fn an_outage_is_warned_of_once_however_it_is_worded() {
    let (hub, _) = with_author(1).await;
    let app = hub.device().await;
    let mut warnings = Vec::new();
    for kind in [FaultKind::Status(502), FaultKind::Portal, FaultKind::Forbidden] {
        hub.clear_faults();
        hub.fault(Fault::new("/starred", kind).always());
        warnings.push(app.full().await.warnings.len());
    }
    assert_eq!(warnings, [1, 0, 1]);
}

#[tokio::test]
async fn stars_that_were_read_outlast_a_refusal_and_one_empty_reply() {
    let (hub, author) = with_author(1).await;
    let app = hub.device().await;
    app.quick().await;
    for fault in
        [Fault::new("/starred", FaultKind::EmptyList), Fault::new("/starred", FaultKind::Forbidden).times(2)]
    {
        hub.fault(fault);
        app.full().await;
        assert_eq!(starred(&app), [author]);
    }
    hub.change(Change::Unstar(author));
    app.full().await;
    assert_eq!(app.row(author).starred, Some(0));
}

#[tokio::test]
async fn a_star_added_between_two_pages_counts_no_other_twice() {
    let (hub, author) = with_author(150).await;
    hub.change_during("/starred", 1, vec![Change::Star(hub.list("mutuals")[0], "new".into())]);
    let app = hub.device().await;
    app.quick().await;
    assert_eq!(app.row(author).starred, Some(150));
}

#[tokio::test]
async fn a_read_that_reached_the_limit_is_mentioned_wherever_stars_spare_someone() {
    let (hub, earlier) = with_author(1).await;
    let later = hub.list("not-following-back")[1];
    star(&hub, later, 2999);
    let app = hub.device().await;
    app.quick().await;
    assert_eq!((starred(&app), app.stars().unwrap().warning()), (vec![earlier, later], None));

    hub.change(Change::Star(later, "one-more".into()));
    app.full().await;
    assert_eq!(starred(&app), [later]);
    assert!(matches!(select_all(&app).stars, Some(Stars::Limited { limit: 3000, .. })));
    let warnings = app.preview(unstarred_non_mutuals()).await.unwrap().warnings;
    assert!(warnings[0].contains("newest 3,000 stars"), "{warnings:?}");
}

#[tokio::test]
async fn without_a_token_stars_are_read_only_with_budget_to_spare() {
    let (hub, author) = with_author(2950).await;
    let app = looking(&hub).await;
    app.quick().await;
    let Stars::Limited { limit, .. } = app.stars().unwrap() else { panic!() };
    assert_eq!(app.row(author).starred, Some(limit as i64));
    assert_eq!(app.status().unwrap().budgets.rest.unwrap().remaining, 30);
    hub.take_log();
    app.full().await;
    assert_eq!(count(&hub.take_log(), "/starred"), 0);
}

#[tokio::test]
async fn signing_in_reads_the_stars_that_a_visitor_could_not_see() {
    let hub = Hub::new(SMALL).await;
    let visitor = looking(&hub).await;
    assert_eq!(visitor.quick().await.warnings, [""; 0]);
    assert!(why_unread(&visitor).contains("empty"));
    let app = signed_in(&hub, &visitor).await;
    app.quick().await;
    assert!(matches!(app.stars().unwrap(), Stars::Read { .. }));
}

#[tokio::test]
async fn select_all_counts_each_spared_account_once_and_spares_none_that_the_filter_asks_for() {
    let hub = Hub::new(SMALL).await;
    hub.clock.advance(30 * DAY);
    let old = hub.list("not-following-back");
    let [only_starred, both, only_noted] = old[..3] else { panic!() };
    let recent = hub.change(Change::Follow(hub.world(|world| world.invent_person(0))));
    let fan = hub.list("fans")[0];
    for id in [only_starred, both, recent, fan] {
        star(&hub, id, 1);
    }
    let app = hub.device().await;
    app.quick().await;
    for id in [both, only_noted, fan] {
        app.set_note(id, "A friend").unwrap();
    }
    let Selection { ids, left_out, spared, .. } = select_all(&app);
    assert_eq!((sorted(ids), left_out), (old[3..].to_vec(), 4));
    assert_eq!(
        Vec::from_iter(spared.into_iter().map(|group| (group.reason, sorted(group.ids)))),
        [
            (SpareReason::Recent, vec![recent]),
            (SpareReason::Noted, vec![both, only_noted]),
            (SpareReason::Starred, vec![only_starred])
        ]
    );
    let select =
        |list, with: &[SignalFilter]| app.select_all(&query(list, |it| it.with = with.to_vec())).unwrap();
    assert_eq!(select(ListName::NotFollowingBack, &[SignalFilter::Starred]).ids, [only_starred]);
    assert_eq!(select(ListName::Fans, &[]).left_out, 0);
    // A whole list that is named as the target is taken whole.
    assert_eq!(app.preview(non_mutuals()).await.unwrap().batch.waiting, 9);
}
