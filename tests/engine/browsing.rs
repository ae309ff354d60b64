use crate::support::*;

fn found(app: &Device, query: &ListQuery) -> Vec<i64> {
    app.page(query, 0, usize::MAX).unwrap().rows.iter().map(|row| row.id).collect()
}

#[tokio::test]
async fn search_ignores_case_and_accents_and_takes_no_wildcards() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.change(Change::Describe(
        hub.list("fans")[0],
        "Zoë Ελένη Qx".into(),
        "100% 写代码 o'clock".into(),
    ));
    app.full().await;
    let search = |text: &str| found(&app, &query(ListName::Followers, |it| it.search = text.into()));
    for text in ["ZOE qx", "ελενη", "代码", "0%", "o'clock", &format!("@{}", hub.login(id))] {
        assert_eq!(search(text), [id], "{text}");
    }
    assert_eq!((search("z*e"), search("[z]o?"), search("' OR 1 --")), (vec![], vec![], vec![]));
}

#[tokio::test]
async fn pages_join_up_in_every_order_filtered_or_not() {
    let (_hub, app) = Hub::synced(Size::default()).await;
    for (sort, search) in Sort::ALL.iter().flat_map(|sort| [(*sort, ""), (*sort, "e")]) {
        let query = query(ListName::Followers, |it| (it.sort, it.search) = (sort, search.into()));
        let total = app.page(&query, 0, 0).unwrap().total;
        let rows: Vec<Row> =
            (0..total).step_by(37).flat_map(|offset| app.page(&query, offset, 37).unwrap().rows).collect();
        assert!(total > 100, "{total}");
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.id)), found(&app, &query));
        let initial = |row: &Row| row.name.as_ref().unwrap_or(&row.login).to_lowercase().chars().next();
        assert!(rows.is_sorted_by(|a, b| match sort {
            Sort::Newest | Sort::Left | Sort::Pushed => a.follows_you_since >= b.follows_you_since,
            Sort::Oldest => a.follows_you_since <= b.follows_you_since,
            Sort::Followers => a.followers >= b.followers,
            _ => initial(a) <= initial(b),
        }));
        assert_eq!(app.page(&query, 9999, 37).unwrap().offset, (total - 1) / 37 * 37);
    }
}

#[tokio::test]
async fn follow_bait_is_flagged_and_left_out_of_select_all_in_fans() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [bait, patient, fickle] = hub.list("fans")[..3] else { panic!() };
    app.click(Action::Follow, patient).await;
    hub.clock.advance(30 * DAY);
    app.click(Action::Follow, bait).await;
    hub.clock.advance(2 * DAY);
    for changes in [
        vec![Change::Lose(bait), Change::Lose(patient), Change::Lose(fickle)],
        vec![Change::Gain(fickle), Change::Unfollow(bait), Change::Gain(bait)],
        vec![Change::Lose(fickle)],
        vec![Change::Gain(fickle)],
    ] {
        changes.into_iter().for_each(|change| _ = hub.change(change));
        app.quick().await;
    }
    let flagged = |signal| found(&app, &query(ListName::Followers, |it| it.signal = Some(signal)));
    assert_eq!((flagged(SignalFilter::LeftSoon), flagged(SignalFilter::Repeats)), (vec![bait], vec![fickle]));
    assert!(matches!(app.row(bait).signals[0], Signal::LeftSoon { within } if within / DAY == 2));
    assert_eq!(app.row(patient).signals, []);
    let selection = app.select_all(&ListQuery::whole(ListName::Fans)).unwrap();
    assert_eq!(selection.left_out, 2);
    assert_eq!([bait, fickle].map(|id| selection.ids.contains(&id)), [false, false]);
}

#[tokio::test]
async fn activity_is_unknown_until_asked_for_and_then_asked_for_once() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let fans = hub.list("fans");
    let flagged = |signal| sorted(found(&app, &query(ListName::Fans, |it| it.signal = Some(signal))));
    assert_eq!(
        (flagged(SignalFilter::ActivityUnknown), flagged(SignalFilter::Inactive)),
        (fans.clone(), vec![])
    );

    hub.quirks(|it| it.broken = vec![fans[0]]);
    let (first, second) = tokio::join!(app.check_activity(&fans[1..]), app.check_activity(&fans[1..]));
    assert_eq!((first.unwrap() + second.unwrap(), hub.take_log().len()), (fans.len() - 1, 4));
    assert_eq!(
        (app.check_activity(&fans).await.unwrap(), flagged(SignalFilter::ActivityUnknown)),
        (0, vec![fans[0]])
    );

    app.set(SettingKey::InactiveMonths, 24);
    let account = |id: &i64| hub.world(|world| world.account(*id).cloned().unwrap());
    let idle = fans[1..].iter().filter(|id| account(id).pushed_at < Some(hub.clock.now() - 730 * DAY));
    assert_eq!(flagged(SignalFilter::Inactive), Vec::from_iter(idle.copied()));
    assert_eq!(
        flagged(SignalFilter::FollowsThousands),
        Vec::from_iter(fans.iter().copied().filter(|id| account(id).following >= 2000))
    );
}

#[tokio::test]
async fn a_profile_is_fetched_once_for_two_callers_and_shown_stale_offline() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    assert!(app.person(id).unwrap().profile.is_none());
    let (first, second) = tokio::join!(app.refresh_person(id), app.refresh_person(id));
    assert!(first.unwrap().profile.is_some());
    assert!(!second.unwrap().needs_refresh);
    assert!(app.avatar(id).await.is_some());
    assert_eq!(hub.take_log().len(), 1);

    hub.clock.advance(2 * DAY);
    hub.stop();
    app.refresh_person(id).await.unwrap_err();
    let stored = app.person(id).unwrap();
    assert!(stored.needs_refresh);
    assert!(stored.profile.is_some());
    assert!(app.avatar(id).await.is_some());
}

#[tokio::test]
async fn someone_found_on_github_can_be_followed() {
    let (hub, app) = Hub::synced(SMALL).await;
    let stranger = hub.world(|world| world.invent_person(0));
    assert_eq!(app.search_github(&hub.login(stranger)).await.unwrap(), [stranger]);
    app.assert_matches(&hub);
    assert_eq!(app.click(Action::Follow, stranger).await.done, 1);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn a_pasted_address_of_a_profile_finds_its_owner_and_any_other_address_stays_text() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [id, other, ..] = hub.list("fans")[..] else { panic!() };
    hub.change(Change::Rename(id, "Quokka-77".into()));
    hub.change(Change::Describe(other, String::new(), "See https://blog.example/quokka".into()));
    app.full().await;
    let found = |text: &str| app.all_ids(&query(ListName::Fans, |it| it.search = text.into())).unwrap();
    for address in [
        "https://github.com/quokka-77?tab=stars",
        " <github.com/Quokka-77/loom> ",
        "http://sandbox/quokka-77",
    ] {
        assert_eq!(found(address), [id], "{address}");
    }
    assert_eq!(found("https://blog.example/quokka"), [other]);
}

#[tokio::test]
async fn accounts_that_are_in_no_list_can_be_read_for_one_and_exported() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("not-following-back")[0];
    app.set_kept(&[id], true).unwrap();
    assert!(app.rows_for(ListName::NotFollowingBack, &[id]).unwrap()[0].list_date.is_some());
    app.click(Action::Unfollow, id).await;
    let mut json = Vec::new();
    app.export_accounts(&[id], ExportFormat::Json, &mut json).unwrap().unwrap();
    let exported: serde_json::Value = serde_json::from_slice(&json).unwrap();
    assert_eq!(exported[0]["login"], hub.login(id));
}
