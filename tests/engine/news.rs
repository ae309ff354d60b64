//! Who matters among those who came and left, and that each change is news once.

use crate::decided::without_gist;
use crate::periods::{days, ids, report};
use crate::rest_support::looking;
use crate::support::*;

fn gain(hub: &Hub, followers: i64, following: i64) -> i64 {
    hub.change(Change::Counts(hub.change(Change::NewFollower), followers, following))
}

/// With nobody who follows thousands.
async fn ordinary_network() -> (Hub, Device) {
    let hub = Hub::new(SMALL).await;
    hub.list("followers").into_iter().for_each(|id| _ = hub.change(Change::Counts(id, 10, 10)));
    let app = hub.device().await;
    app.quick().await;
    hub.clock.advance(HOUR);
    (hub, app)
}

/// Those gained and those lost since the bookmark, which then moves.
fn news(app: &Device, bookmark: &mut Bookmark) -> [Vec<i64>; 2] {
    let report = report(app, Period::Since { bookmark: *bookmark });
    *bookmark = report.bookmark;
    [ids(&report.gained), ids(&report.lost)]
}

const NOTHING: [Vec<i64>; 2] = [Vec::new(), Vec::new()];

#[tokio::test]
async fn those_with_a_tie_come_first_and_mass_followers_without_one_are_folded() {
    let (hub, app) = ordinary_network().await;
    let oldest_fans = app.all_ids(&query(ListName::Fans, |it| it.sort = Sort::Oldest)).unwrap();
    let mutual = app.all_ids(&ListQuery::whole(ListName::Mutuals)).unwrap()[0];
    let [ordinary, known, mass] = [gain(&hub, 10, 10), gain(&hub, 4200, 1999), gain(&hub, 9000, 2000)];
    let [followed, kept, starred, noted] = [4, 3, 2, 1].map(|followers| gain(&hub, followers, 60_000));
    hub.change(Change::Follow(followed));
    hub.change(Change::Star(starred, "maps".into()));
    for id in [oldest_fans[5], mutual, oldest_fans[0]] {
        hub.change(Change::Lose(id));
    }
    app.full().await;
    app.set_kept(&[kept], true).unwrap();
    app.set_note(noted, "Met in Oslo").unwrap();

    let week = days(&app, 7);
    assert_eq!(ids(&week.gained), [followed, kept, starred, noted, known, ordinary, mass]);
    let ties = week.gained.named.iter().filter_map(|change| change.tie);
    assert_eq!(Vec::from_iter(ties), Tie::ALL);
    assert_eq!((week.gained.named_count, week.gained.folded_count), (6, 1));
    assert_eq!(ids(&week.lost), [mutual, oldest_fans[0], oldest_fans[5]]);
    let few = app.report(Period::All, ReportLimits::new(2, 0)).unwrap();
    assert_eq!((ids(&few.gained), few.gained.named_count), (vec![followed, kept], 6));
    assert_eq!(app.status().unwrap().new_history, 9, "the badge folds the same accounts");
}

#[tokio::test]
async fn the_first_of_very_many_newcomers_are_those_that_the_whole_report_starts_with() {
    let (hub, app) = ordinary_network().await;
    for number in 0..1100 {
        hub.clock.advance(SECOND);
        gain(&hub, number * 7 % 50, 10);
    }
    app.quick().await;
    let whole = days(&app, 7).gained;
    assert!(whole.named.is_sorted_by_key(|change| std::cmp::Reverse((change.row.followers, change.at))));
    for limit in [1, 22, 30] {
        let first = app.report(Period::All, ReportLimits::new(limit, 0)).unwrap().gained;
        assert_eq!(ids(&first), ids(&whole)[..limit]);
    }
}

#[tokio::test]
async fn a_notification_names_who_matters_most_and_folded_changes_alone_send_none() {
    let (hub, app) = ordinary_network().await;
    gain(&hub, 9000, 60_000);
    assert_eq!(app.quick().await.notification(), None);
    assert_eq!(app.status().unwrap().new_history, 0);

    let [mutual, renamed, unfollowed] = hub.list("mutuals")[..3] else { panic!() };
    gain(&hub, 4200, 10);
    gain(&hub, 9000, 60_000);
    let old_login = hub.login(renamed);
    for change in [
        Change::Lose(
            hub.list("fans")
                .into_iter()
                .find(|id| app.person(*id).is_ok_and(|it| it.row.signals.is_empty()))
                .unwrap(),
        ),
        Change::Lose(mutual),
        Change::Unfollow(unfollowed),
        Change::Rename(renamed, "second".into()),
    ] {
        hub.change(change);
    }
    let expected = format!("{} unfollowed you, and 3 more changes", hub.login(mutual));
    assert_eq!(app.full().await.notification(), Some(expected));
    assert_eq!(app.quick().await.notification(), None);

    hub.change(Change::Rename(renamed, old_login.clone()));
    assert_eq!(app.full().await.notification(), Some(format!("second is now {old_login}")));
}

#[tokio::test]
async fn what_another_device_found_is_news_here_also_when_it_is_read_between_syncs() {
    let (hub, server) = ordinary_network().await;
    let laptop = hub.device().await;
    assert_eq!(laptop.quick().await.notification(), None);
    let mut bookmark = days(&laptop, 7).bookmark;
    hub.clock.advance(HOUR);
    let left = hub.change(Change::Lose(hub.list("mutuals")[0]));
    server.quick().await;
    laptop.save_to_gist().await.unwrap();
    let followers = days(&laptop, 7).followers;
    assert_eq!((followers.before, followers.after), (30, 29));
    assert_eq!(news(&laptop, &mut bookmark), [vec![], vec![left]]);
    assert_eq!(laptop.quick().await.notification(), Some(format!("{} unfollowed you", hub.login(left))));
    assert_eq!(news(&laptop, &mut bookmark), NOTHING);
}

#[tokio::test]
async fn a_record_that_replaces_one_already_told_is_not_news_again() {
    let (hub, other) = ordinary_network().await;
    // Without dates, its record of a change has another key.
    let app = looking(&hub).await;
    app.quick().await;
    let mut bookmark = days(&app, 7).bookmark;
    hub.clock.advance(HOUR);
    let (came, left) = (gain(&hub, 10, 10), hub.change(Change::Lose(hub.list("mutuals")[0])));
    other.quick().await;
    hub.clock.advance(HOUR);
    app.quick().await;
    assert_eq!(news(&app, &mut bookmark), [[came], [left]]);
    app.mark_history_seen(HistoryMark::MAX).unwrap();

    let app = crate::rest_support::signed_in(&hub, &app).await;
    assert_eq!(app.quick().await.notification(), None);
    assert!(app.history(&[], 0, 9).unwrap().rows.iter().all(|entry| entry.since.is_some()));
    assert_eq!((news(&app, &mut bookmark), app.status().unwrap().new_history), (NOTHING, 0));
}

#[tokio::test]
async fn a_departure_is_told_while_its_reason_is_being_checked_and_not_again_afterwards() {
    let hub = Hub::new(SMALL).await;
    let app = looking(&hub).await;
    app.quick().await;
    let mut bookmark = days(&app, 7).bookmark;
    hub.clock.advance(HOUR);
    let [left, deleted] = hub.list("mutuals")[..2] else { panic!() };
    let login = hub.login(left);
    for change in [Change::Lose(left), Change::Unfollow(left), Change::Delete(deleted)] {
        hub.change(change);
    }
    for id in [left, deleted] {
        hub.fault(Fault::new(&format!("/user/{id}"), FaultKind::Status(500)).always());
    }
    assert!(app.quick().await.notification().unwrap().ends_with("no longer follows you, and 1 more change"));
    let week = days(&app, 7);
    assert_eq!((week.followers.before, week.followers.lost, week.following.before), (30, 2, 20));
    assert!(week.lost.named.iter().any(|change| change.login == login && change.kind.is_none()));
    assert_eq!(sorted(news(&app, &mut bookmark)[1].clone()), [left, deleted]);

    hub.clear_faults();
    hub.clock.advance(HOUR);
    assert_eq!(app.quick().await.notification(), None);
    let kinds = sorted(days(&app, 7).lost.named.iter().map(|change| change.kind.unwrap()).collect());
    assert_eq!(kinds, [HistoryKind::UnfollowedYou, HistoryKind::AccountGone]);
    assert_eq!(news(&app, &mut bookmark), NOTHING);
}

#[tokio::test]
async fn what_a_restore_or_a_recovery_brings_back_is_no_news() {
    let hub = Hub::new(SMALL).await;
    let (app, other) = (without_gist(&hub).await, without_gist(&hub).await);
    app.quick().await;
    other.quick().await;
    let mut bookmark = days(&app, 7).bookmark;
    for change in [Change::Lose, Change::Gain] {
        hub.clock.advance(HOUR);
        hub.change(change(app.ids("fans")[0]));
        other.quick().await;
    }
    app.restore(&other.back_up().unwrap()).await.unwrap();
    assert_eq!((news(&app, &mut bookmark), days(&app, 7).followers.lost), (NOTHING, 1));

    hub.clock.advance(DAY);
    let told = hub.change(Change::NewFollower);
    app.quick().await;
    assert_eq!(news(&app, &mut bookmark), [vec![told], vec![]]);
    app.engine.close().await;
    std::fs::write(app.database(), "damaged").unwrap();
    let app = app.reopen();
    hub.clock.advance(HOUR);
    let new = hub.change(Change::NewFollower);
    app.quick().await;
    assert_eq!(news(&app, &mut bookmark), [vec![new], vec![]]);
}

#[tokio::test]
async fn the_last_look_outlasts_the_process() {
    let (hub, app) = ordinary_network().await;
    assert_eq!(app.note_look().unwrap(), None);
    let came = gain(&hub, 10, 10);
    app.quick().await;
    let mut last_look = app.reopen().note_look().unwrap().unwrap();
    assert_eq!(news(&app, &mut last_look), [vec![came], vec![]]);
    assert_eq!(app.note_look().unwrap(), Some(last_look));
}

#[tokio::test]
async fn whoever_left_last_or_pushed_longest_ago_can_come_first() {
    let (hub, app) = ordinary_network().await;
    let [first, second, back] = hub.list("mutuals")[..3] else { panic!() };
    for change in [Change::Lose(first), Change::Lose(back), Change::Lose(second), Change::Gain(back)] {
        hub.clock.advance(HOUR);
        hub.change(change);
        app.quick().await;
    }
    let by = |sort| app.page(&query(ListName::Following, |it| it.sort = sort), 0, 100).unwrap().rows;
    let mut expected =
        Vec::from_iter(by(Sort::Newest).iter().map(|row| row.id).filter(|id| ![first, second].contains(id)));
    expected.splice(..0, [second, first]);
    assert_eq!(Vec::from_iter(by(Sort::Left).iter().map(|row| row.id)), expected);
    assert_eq!(by(Sort::Left).iter().filter(|row| row.unfollowed_you_at.is_some()).count(), 2);

    app.check_activity(&expected[..15]).await.unwrap();
    assert_eq!(app.count_unsorted(ListName::Following, Sort::Pushed).unwrap(), 5);
    let dates = by(Sort::Pushed).into_iter().map(|row| match row.last_push {
        LastPush::At { at } => at,
        _ => Millis::MAX,
    });
    let dates = Vec::from_iter(dates);
    assert!(dates.is_sorted() && dates[0] < dates[10] && dates[10] < dates[19], "{dates:?}");
}
