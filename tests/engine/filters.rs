//! Filters that combine, the grace period, ranges, and acting on part of a list.

use crate::support::*;

fn found(app: &Device, list: ListName, change: impl FnOnce(&mut ListQuery)) -> Vec<i64> {
    app.all_ids(&query(list, change)).unwrap()
}

#[tokio::test]
async fn every_combination_of_filters_finds_what_the_rows_say() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let fans = hub.list("fans");
    for change in [Change::Lose, Change::Gain, Change::Lose, Change::Gain] {
        hub.clock.advance(DAY);
        for id in &fans[..20] {
            hub.change(change(*id));
        }
        app.quick().await;
    }
    app.check_activity(&fans[10..150]).await.unwrap();
    let rows = app.page(&ListQuery::whole(ListName::Fans), 0, usize::MAX).unwrap().rows;
    let has = |row: &Row, wanted: SignalFilter| match wanted {
        SignalFilter::ActivityUnknown => row.last_push == LastPush::Unknown,
        _ => row.signals.iter().any(|signal| signal.filter() == wanted),
    };
    let searched = found(&app, ListName::Fans, |it| it.search = "an".into());
    let mut sizes = Vec::new();
    for with in SignalFilter::ALL {
        for without in SignalFilter::ALL {
            let is_old = |row: &Row| row.follows_you_since.unwrap() <= hub.clock.now() - 30 * DAY;
            let fits = |row: &&Row| has(row, *with) && !has(row, *without) && searched.contains(&row.id);
            let narrow = |it: &mut ListQuery| {
                it.with = vec![*with];
                it.without = vec![*without];
                it.search = "an".into();
            };
            let mut old = query(ListName::Fans, narrow);
            old.older_than = Some(30);
            let expected = Vec::from_iter(rows.iter().filter(fits).map(|row| row.id));
            assert_eq!(found(&app, ListName::Fans, narrow), expected, "{with:?} and not {without:?}");
            let expected = rows.iter().filter(fits).filter(|row| is_old(row)).map(|row| row.id);
            assert_eq!(app.all_ids(&old).unwrap(), Vec::from_iter(expected));
            sizes.push(app.page(&old, 0, 0).unwrap().total);
        }
    }
    for first in SignalFilter::ALL {
        for second in SignalFilter::ALL {
            let ids_having = |expected: bool| {
                let fits = |row: &&Row| has(row, *first) == expected && has(row, *second) == expected;
                Vec::from_iter(rows.iter().filter(fits).map(|row| row.id))
            };
            let pair = vec![*first, *second];
            assert_eq!(
                found(&app, ListName::Fans, |it| it.with = pair.clone()),
                ids_having(true),
                "{pair:?}"
            );
            assert_eq!(
                found(&app, ListName::Fans, |it| it.without = pair.clone()),
                ids_having(false),
                "{pair:?}"
            );
        }
    }
    assert!(sizes.iter().filter(|size| **size > 0).count() >= 6, "{sizes:?}");
    assert_eq!(sorted(found(&app, ListName::Fans, |it| it.with = vec![SignalFilter::Repeats])), fans[..20]);
}

#[test]
fn a_query_in_the_released_form_is_still_understood() {
    let json = r#"{"list": "fans", "search": "", "signal": "repeats", "sort": "name"}"#;
    let query: ListQuery = serde_json::from_str(json).unwrap();
    assert_eq!(query.signal, Some(SignalFilter::Repeats));
    assert!(query.with.is_empty() && query.without.is_empty() && query.older_than.is_none());
}

#[tokio::test]
async fn select_all_spares_recent_follows_for_the_grace_period() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.clock.advance(30 * DAY);
    let old = hub.list("not-following-back");
    let elsewhere = hub.world(|world| world.invent_person(0));
    let here = hub.world(|world| world.invent_person(0));
    hub.change(Change::Follow(elsewhere));
    app.quick().await;
    app.search_github(&hub.login(here)).await.unwrap();
    app.click(Action::Follow, here).await;
    let select = |change: fn(&mut ListQuery)| {
        let selection = app.select_all(&query(ListName::NotFollowingBack, change)).unwrap();
        (sorted(selection.ids), selection.left_out)
    };
    assert_eq!(select(|_| {}), (old.clone(), 2));
    assert!(app.row(here).recent && app.row(elsewhere).recent && !app.row(old[0]).recent);
    assert_eq!(select(|it| it.newer_than = Some(7)), (sorted(vec![elsewhere, here]), 0));
    assert_eq!(select(|it| it.older_than = Some(7)), (old, 0));

    let everyone = (hub.list("not-following-back"), 0);
    app.set(SettingKey::GraceDays, 0);
    assert_eq!(select(|_| {}), everyone);
    app.set(SettingKey::GraceDays, 3);
    hub.clock.advance(4 * DAY);
    assert_eq!(select(|_| {}), everyone);
}

#[tokio::test]
async fn an_undated_follow_from_before_the_first_sync_is_neither_newest_nor_recent() {
    let (hub, app) = Hub::synced(Size { organizations: 2, ..SMALL }).await;
    let [old, refollowed] = hub.list("organizations")[..] else { panic!() };
    app.click(Action::Unfollow, refollowed).await;
    hub.clock.advance(HOUR);
    app.click(Action::Follow, refollowed).await;
    app.save_to_gist().await.unwrap();
    app.full().await;
    let restored = hub.device().await;
    restored.quick().await;
    for device in [&app, &restored] {
        for search in ["", "e"] {
            let newest = found(device, ListName::Following, |it| it.search = search.into());
            assert!(!newest[..newest.len() - 1].contains(&old), "{search}");
        }
        assert_eq!(found(device, ListName::Following, |_| {})[0], refollowed);
        assert_eq!(found(device, ListName::Organizations, |it| it.newer_than = Some(7)), [refollowed]);
    }
    let week_old = query(ListName::Organizations, |it| it.older_than = Some(7));
    assert!(app.all_ids(&week_old).unwrap().is_empty());
    assert_eq!(app.count_of_unknown_age(&week_old).unwrap(), 1);
    hub.clock.advance(7 * DAY);
    assert_eq!(app.all_ids(&week_old).unwrap(), [refollowed, old]);
}

#[tokio::test]
async fn select_all_counts_the_follows_that_have_no_date() {
    let hub = Hub::new(SMALL).await;
    hub.quirks(|it| it.undated_cursors = true);
    let app = hub.device().await;
    app.quick().await;
    let select = || app.select_all(&ListQuery::whole(ListName::NotFollowingBack)).unwrap();
    assert_eq!([select().ids.len(), select().left_out, select().undated], [8, 0, 8]);
    hub.clock.advance(8 * DAY);
    assert_eq!(select().undated, 0);
}

#[tokio::test]
async fn a_range_runs_between_two_accounts_in_either_direction() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let by_name = query(ListName::Followers, |it| it.sort = Sort::Name);
    let ids = app.all_ids(&by_name).unwrap();
    assert_eq!(app.ids_between(&by_name, ids[5], ids[130]).unwrap(), ids[5..=130]);
    assert_eq!(app.ids_between(&by_name, ids[130], ids[5]).unwrap(), ids[5..=130]);
    let outsider = hub.list("not-following-back")[0];
    assert_eq!(app.ids_between(&by_name, outsider, ids[5]).unwrap(), [ids[5]]);
}

#[tokio::test]
async fn a_limit_counts_only_those_who_would_be_acted_on() {
    let (hub, app) = Hub::synced(SMALL).await;
    let query = query(ListName::Following, |it| it.sort = Sort::Oldest);
    let oldest = app.all_ids(&query).unwrap();
    app.set_kept(&oldest[..1], true).unwrap();
    let logins = vec![hub.login(oldest[9])];
    let batch = app.run(Targets::Filtered { action: Action::Unfollow, logins, query, limit: Some(2) }).await;
    assert_eq!(hub.take_writes(), [oldest[1], oldest[2], oldest[9]]);
    assert_eq!(app.reasons(&batch, ItemState::Skipped), [(oldest[0], "on your keep list".to_owned())]);
}

#[tokio::test]
async fn a_preview_carries_each_accounts_signals() {
    let (hub, app) = Hub::synced(Size::default()).await;
    app.check_activity(&hub.list("fans")).await.unwrap();
    let preview = app.preview(whole_list(Action::Follow, ListName::Fans)).await.unwrap();
    let items = app.batch_items(preview.batch.id, None, 0, usize::MAX).unwrap().rows;
    assert!(items.iter().any(|item| !item.signals.is_empty()));
    assert!(items.iter().all(|item| item.signals == app.row(item.id).signals));
}
