//! Where a report's period starts, that its figures add up, and its chart.

use crate::decided::without_gist;
use crate::many_devices::{Access, with_access};
use crate::rest_support::looking;
use crate::support::*;

pub fn report(app: &Device, period: Period) -> PeriodReport {
    app.report(period, ReportLimits::new(usize::MAX, usize::MAX)).unwrap()
}

pub fn days(app: &Device, days: u32) -> PeriodReport {
    report(app, Period::Days { days })
}

/// In the report's order.
pub fn ids(people: &People) -> Vec<i64> {
    people.named.iter().chain(&people.folded).map(|change| change.row.id).collect()
}

fn figures(Movement { before, gained, lost, after, .. }: Movement) -> [u64; 4] {
    [before, gained, lost, after]
}

fn days_long(report: &PeriodReport) -> i64 {
    (report.to - report.from + HOUR) / DAY
}

#[tokio::test]
async fn after_a_month_away_a_week_reaches_back_to_the_last_sync_and_draws_no_peak() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.list("fans")[..3].iter().for_each(|id| _ = hub.change(Change::Lose(*id)));
    for _ in 0..6 {
        hub.clock.advance(5 * DAY);
        hub.change(Change::NewFollower);
    }
    app.quick().await;
    hub.take_log();
    let week = days(&app, 7);
    assert_eq!((figures(week.followers), days_long(&week)), ([30, 6, 3, 33], 30));
    assert_eq!(Vec::from_iter(week.chart.line.iter().map(|point| point.followers)), [30, 33]);
    let bars = week.chart.bars.iter().map(|bar| (bar.gained, bar.lost)).filter(|bar| *bar != (0, 0));
    assert_eq!(Vec::from_iter(bars), [(1, 0), (1, 0), (1, 0), (1, 0), (1, 0), (1, 3)]);
    assert!(hub.take_log().is_empty());
}

#[tokio::test]
async fn an_idle_sync_starts_a_period_and_writes_nothing_to_the_gist() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.change(Change::Lose(hub.list("fans")[0]));
    app.quick().await;
    // The next day's sync writes the changed lists to the Gist.
    hub.clock.advance(DAY);
    app.quick().await;
    hub.clock.advance(2 * DAY);
    hub.take_log();
    app.quick().await;
    assert_eq!(count(&hub.take_log(), "PATCH"), 0);
    hub.clock.advance(3 * DAY);
    hub.change(Change::NewFollower);
    app.quick().await;
    assert_eq!((figures(days(&app, 2).followers), days_long(&days(&app, 2))), ([29, 1, 0, 30], 3));
    assert_eq!(figures(report(&app, Period::All).followers), [30, 1, 1, 30]);
    assert_eq!(figures(days(&app, 0).followers), [30, 0, 0, 30]);
    assert_eq!(figures(days(&app, u32::MAX).followers), [30, 1, 1, 30]);
}

#[tokio::test]
async fn a_period_starts_at_a_sync_of_another_device_also_if_that_found_only_gains() {
    let (hub, server) = Hub::synced(SMALL).await;
    let laptop = hub.device().await;
    laptop.quick().await;
    for _ in 0..5 {
        hub.clock.advance(2 * DAY);
        hub.change(Change::NewFollower);
        hub.clock.advance(4 * DAY);
        server.quick().await;
    }
    laptop.quick().await;
    assert_eq!((figures(days(&laptop, 7).followers), days_long(&days(&laptop, 7))), ([33, 2, 0, 35], 12));
}

#[tokio::test]
async fn a_follow_in_the_same_second_as_a_sync_counts_after_it() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.clock.advance(DAY);
    app.quick().await;
    let synced_at = days(&app, 0).to;
    hub.world(|world| world.change(&Change::NewFollower, synced_at - 1));
    hub.clock.advance(2 * DAY);
    app.quick().await;
    assert_eq!((days(&app, 1).from, figures(days(&app, 1).followers)), (synced_at, [30, 1, 0, 31]));
}

#[tokio::test]
async fn following_adds_up_when_a_ghost_is_unfollowed_or_comes_back() {
    let (hub, app) = Hub::synced(Size { ghosts: 1, ..SMALL }).await;
    let old_ghost = hub.list("ghosts").into_iter().find(|id| hub.world(|world| world.follows(*id))).unwrap();
    let [removed, reinstated] = hub.list("mutuals")[..2] else { panic!() };
    for (changes, following) in [
        (vec![Change::Suspend(removed), Change::Suspend(reinstated)], [20, 0, 2, 18]),
        (vec![Change::Unfollow(removed), Change::Unfollow(old_ghost)], [20, 0, 2, 18]),
        (vec![Change::Reinstate(removed), Change::Reinstate(reinstated)], [20, 1, 2, 19]),
    ] {
        hub.clock.advance(HOUR);
        changes.into_iter().for_each(|change| _ = hub.change(change));
        app.full().await;
        assert_eq!(figures(days(&app, 7).following), following);
    }
    assert_eq!(figures(days(&app, 7).followers), [30, 2, 2, 30]);
    let other = hub.device().await;
    other.quick().await;
    assert_eq!(figures(days(&other, 7).following), [20, 1, 2, 19]);
}

#[tokio::test]
async fn a_newcomer_who_is_a_ghost_at_first_sight_changes_no_earlier_count() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.clock.advance(DAY);
    hub.change(Change::Suspend(hub.change(Change::NewFollower)));
    app.quick().await;
    let other = hub.device().await;
    other.quick().await;
    for device in [&app, &other] {
        assert_eq!(figures(days(device, 7).followers), [30, 1, 1, 30]);
    }
}

#[tokio::test]
async fn a_ghost_whom_only_another_device_saw_back_is_lost_again_in_a_sync_by_rest() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (other, id) = (hub.device().await, hub.list("fans")[0]);
    for (change, device) in [(Change::Suspend(id), &app), (Change::Reinstate(id), &other)] {
        hub.clock.advance(DAY);
        hub.change(change);
        device.full().await;
    }
    hub.clock.advance(DAY);
    hub.change(Change::Suspend(id));
    let without_graphql = with_access(&hub, &app, Access::RestOnly).await;
    without_graphql.quick().await;
    let week = days(&without_graphql, 7);
    assert_eq!(
        (figures(week.followers), week.lost.named[0].kind),
        ([30, 1, 2, 29], Some(HistoryKind::AccountGone))
    );

    hub.clock.advance(2 * DAY);
    let app = with_access(&hub, &app, Access::Graphql).await;
    assert_eq!(app.full().await.notification(), None);
    assert_eq!(app.story(id), ["account-gone", "account-back", "account-gone"]);
    assert_eq!(figures(days(&app, 1).followers), [29, 0, 0, 29]);
}

#[tokio::test]
async fn a_removal_since_the_last_sync_is_a_loss() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    hub.clock.advance(HOUR);
    app.run(one(Action::RemoveFollower, hub.list("fans")[0])).await;
    let week = days(&app, 7);
    assert_eq!(
        (figures(week.followers), week.lost.named[0].kind),
        ([30, 0, 1, 29], Some(HistoryKind::YouRemoved))
    );
    assert_eq!(app.quick().await.notification(), None);
}

#[tokio::test]
async fn old_ghosts_that_are_found_late_are_no_fall() {
    let hub = Hub::new(Size { ghosts: 3, ..SMALL }).await;
    let app = hub.device().await;
    hub.fault(Fault::new("HEAD", FaultKind::Status(429)).always());
    app.quick().await;
    assert_eq!(app.status().unwrap().counts.followers, 33);
    hub.clear_faults();
    hub.clock.advance(2 * DAY);
    app.quick().await;
    let all = report(&app, Period::All);
    assert_eq!(figures(all.followers), [30, 0, 0, 30]);
    assert!(all.chart.line.is_sorted_by_key(|point| point.followers));
    assert_eq!((all.chart.line[0].followers, all.chart.line[0].recorded), (0, false));
}

#[tokio::test]
async fn without_follow_dates_the_chart_starts_at_the_first_sync() {
    let hub = Hub::new(SMALL).await;
    let app = looking(&hub).await;
    app.quick().await;
    assert_eq!(report(&app, Period::All).chart.line, []);
    hub.clock.advance(DAY);
    hub.change(Change::NewFollower);
    app.quick().await;
    let line = report(&app, Period::All).chart.line;
    assert_eq!(
        Vec::from_iter(line.iter().map(|point| (point.followers, point.recorded))),
        [(30, true), (31, true)]
    );
}

#[tokio::test]
async fn a_backup_brings_its_periods_along() {
    for syncs_first in [false, true] {
        let hub = Hub::new(SMALL).await;
        let (old, new) = (without_gist(&hub).await, without_gist(&hub).await);
        old.quick().await;
        for _ in 0..3 {
            hub.clock.advance(5 * DAY);
            hub.change(Change::Lose(hub.list("fans")[0]));
            old.quick().await;
        }
        hub.clock.advance(DAY);
        hub.change(Change::Lose(hub.list("fans")[0]));
        if syncs_first {
            new.quick().await;
        }
        new.restore(&old.back_up().unwrap()).await.unwrap();
        new.quick().await;
        assert_eq!(figures(days(&new, 5).followers), [28, 0, 2, 26]);
        assert_eq!(figures(report(&new, Period::All).followers), [30, 0, 4, 26]);
    }
}
