//! Filters that combine, the grace period, ranges, and acting on part of a list.

use crate::support::*;

fn found(app: &Device, list: ListName, change: impl FnOnce(&mut ListQuery)) -> Vec<i64> {
    app.all_ids(&query(list, change)).unwrap()
}

#[tokio::test]
async fn every_combination_of_filters_finds_what_the_rows_say() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let fans = hub.list("fans");
    for (id, following) in [(fans[15], 1999), (fans[16], 2000), (fans[155], 9000)] {
        let mut account = hub.world(|world| world.account(id).cloned().unwrap());
        account.following = following;
        hub.world(|world| world.insert(account));
    }
    for id in fans.iter().step_by(3) {
        hub.change(Change::Star(*id, "parser".into()));
    }
    for id in fans.iter().step_by(4) {
        app.set_note(*id, if id % 2 == 0 { "An old friend" } else { "Ran the workshop" }).unwrap();
    }
    app.full().await;
    // Followed back, so that leaving makes it "left soon".
    app.click(Action::Follow, fans[0]).await;
    for change in [Change::Lose, Change::Gain, Change::Lose, Change::Gain] {
        hub.clock.advance(DAY);
        for id in &fans[..20] {
            hub.change(change(*id));
        }
        app.quick().await;
    }
    app.click(Action::Unfollow, fans[0]).await;
    app.check_activity(&fans[10..150]).await.unwrap();
    let rows = app.page(&ListQuery::whole(ListName::Fans), 0, usize::MAX).unwrap().rows;
    let has = |row: &Row, wanted: SignalFilter| match wanted {
        SignalFilter::ActivityUnknown => row.last_push == LastPush::Unknown,
        _ => row.signals.iter().any(|signal| signal.filter() == wanted),
    };
    for signal in SignalFilter::ALL {
        assert!(rows.iter().any(|row| has(row, *signal)), "nobody here has {signal:?}, so it is not tested");
    }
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
    assert_eq!((query.with, query.without, query.older_than, query.among), (vec![], vec![], None, None));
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
    assert_eq!([here, elsewhere, old[0]].map(|id| app.row(id).recent), [true, true, false]);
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

/// Every list has someone in it, and follows of both kinds: dated, and of unknown age.
async fn with_every_list_filled() -> (Hub, Device) {
    let hub = Hub::new(Size { ghosts: 4, organizations: 2, ..SMALL }).await;
    hub.quirks(|it| it.scopes = "gist, user".into());
    let app = hub.device().await;
    app.quick().await;
    let [fans, mutuals, others] = ["fans", "mutuals", "not-following-back"].map(|list| hub.list(list));
    app.set_kept(&[fans[0], mutuals[0], others[0], hub.list("organizations")[0]], true).unwrap();
    app.set_dismissed(&[fans[1], mutuals[1]], true).unwrap();
    for id in [fans[1], mutuals[1], others[0]] {
        app.set_note(id, "A note").unwrap();
    }
    hub.clock.advance(30 * DAY);
    hub.change(Change::Gain(others[1]));
    hub.change(Change::Follow(fans[2]));
    app.quick().await;
    app.run(Targets::Picked { action: Action::Block, ids: vec![fans[3]], list: None }).await;
    (hub, app)
}

/// The side and the time of a row's date in its list, as the page gets them.
fn list_date(row: &Row) -> Option<(String, Millis)> {
    let date = serde_json::json!(row.list_date?);
    Some((date["kind"].as_str().unwrap().to_owned(), date["at"].as_i64().unwrap()))
}

fn rows_of(app: &Device, list: ListName) -> Vec<Row> {
    app.page(&ListQuery::whole(list), 0, usize::MAX).unwrap().rows
}

#[tokio::test]
async fn a_rows_date_is_the_one_that_its_list_is_sorted_and_filtered_by() {
    let (hub, app) = with_every_list_filled().await;
    for list in ListName::ALL.iter().copied() {
        let rows = rows_of(&app, list);
        let began = |row: &Row| list_date(row).map(|(_, at)| at);
        assert!(rows.is_sorted_by(|a, b| began(a) >= began(b)), "{list:?}");
        let dated = Vec::from_iter(rows.iter().filter_map(|row| Some((row.id, began(row)?))));
        for days in [7, 365, 1500] {
            let (newer, older): (Vec<_>, Vec<_>) =
                dated.iter().partition(|(_, at)| *at > hub.clock.now() - Millis::from(days) * DAY);
            let ids = |dated: Vec<&(i64, Millis)>| Vec::from_iter(dated.iter().map(|(id, _)| *id));
            assert_eq!(found(&app, list, |it| it.newer_than = Some(days)), ids(newer), "{list:?}, {days}");
            let mut found_older = found(&app, list, |it| it.older_than = Some(days));
            found_older.retain(|id| dated.iter().any(|(dated, _)| dated == id));
            assert_eq!(found_older, ids(older), "{list:?}, {days}");
        }
    }
    let newest_mutual = &rows_of(&app, ListName::Mutuals)[0];
    let theirs = ("followed-you".to_owned(), newest_mutual.follows_you_since.unwrap());
    assert_eq!(list_date(newest_mutual), Some(theirs));
}

#[tokio::test]
async fn a_kept_account_is_not_dated_by_their_follow_when_yours_has_no_date() {
    let hub = Hub::new(SMALL).await;
    hub.quirks(|it| it.undated_cursors = true);
    let app = hub.device().await;
    app.quick().await;
    let id = hub.list("not-following-back")[0];
    app.set_kept(&[id], true).unwrap();
    hub.clock.advance(30 * DAY);
    hub.change(Change::Gain(id));
    app.full().await;
    assert_eq!(list_date(&rows_of(&app, ListName::Kept)[0]), None);
    assert_eq!(found(&app, ListName::Kept, |it| it.newer_than = Some(7)), [0; 0]);
    assert_eq!(found(&app, ListName::Kept, |it| it.older_than = Some(7)), [id]);
}

/// A list's rule is in the schema, under the bit that its place in `ListName` gives it. A list
/// without a rule there would be empty.
#[tokio::test]
async fn every_list_has_its_rule_in_the_schema() {
    let (_hub, app) = with_every_list_filled().await;
    let counts = app.status().unwrap().counts;
    let fans = found(&app, ListName::Fans, |_| {});
    for list in ListName::ALL.iter().copied() {
        let rows = rows_of(&app, list);
        assert_ne!(rows.len(), 0, "{list:?}");
        assert_eq!(counts.of(list), rows.len() as u64, "{list:?}");
        for row in rows {
            assert_eq!(row.fan, fans.contains(&row.id), "{} in {list:?}", row.login);
        }
    }
}

#[tokio::test]
async fn among_finds_those_of_some_accounts_who_pass_the_rest_of_the_query_in_its_order() {
    let (hub, app) = Hub::synced(SMALL).await;
    let matching = found(&app, ListName::Fans, |it| it.search = "a".into());
    let some = vec![matching[3], hub.list("mutuals")[0], matching[1], -1];
    let among =
        |ids: Vec<i64>| found(&app, ListName::Fans, |it| (it.search, it.among) = ("a".into(), Some(ids)));
    assert_eq!(among(some), [matching[1], matching[3]]);
    assert_eq!(among(Vec::new()), [0; 0]);
}
