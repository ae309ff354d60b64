//! History as the window shows it.

use crate::support::*;

fn lines(app: &Device, change: impl FnOnce(&mut HistoryQuery)) -> Vec<HistoryLine> {
    let mut query = HistoryQuery::default();
    change(&mut query);
    app.history_lines(&query, 0, usize::MAX).unwrap().page.rows
}

fn ids(lines: &[HistoryLine]) -> Vec<i64> {
    lines.iter().map(|line| line.entry.id).collect()
}

#[tokio::test]
async fn a_line_is_found_by_any_name_and_says_how_the_account_stands_today() {
    let (hub, app) = Hub::synced(SMALL).await;
    let left = hub.list("mutuals")[0];
    let old_login = hub.login(left);
    hub.change(Change::Rename(left, "moved-on".into()));
    hub.change(Change::Describe(left, "Zoë Qx".into(), String::new()));
    app.full().await;
    hub.change(Change::Lose(left));
    hub.change(Change::NewFollower);
    app.quick().await;
    app.set_kept(&[left], true).unwrap();
    assert_eq!(ids(&lines(&app, |it| it.search = "zoe @MOVED".into())), [left, left]);
    assert_eq!(ids(&lines(&app, |it| it.search = old_login)), [left]);
    let row = lines(&app, |it| it.kinds = vec![HistoryKind::UnfollowedYou]).remove(0).row.unwrap();
    assert!(row.you_follow);
    assert!(row.kept);
    assert!(!row.follows_you);

    let mut query = HistoryQuery::default();
    query.search = "qx".into();
    let mut csv = Vec::new();
    app.export_history_matching(&query, ExportFormat::Csv, &mut csv).unwrap().unwrap();
    assert_eq!(String::from_utf8(csv).unwrap().lines().count(), 3);
}

#[tokio::test]
async fn what_is_stored_after_the_last_look_is_new_whatever_its_date() {
    let (hub, app) = Hub::synced(SMALL).await;
    let first = hub.change(Change::NewFollower);
    app.quick().await;
    // This follow is older than the click below, but the app learns of it later.
    let late = hub.change(Change::NewFollower);
    hub.clock.advance(HOUR);
    app.click(Action::Follow, hub.list("fans")[0]).await;
    assert_eq!(ids(&lines(&app, |it| it.only_new = true)), [first]);
    let mark = app.history_lines(&HistoryQuery::default(), 0, 10).unwrap().mark;
    app.quick().await;
    app.mark_history_seen(mark).unwrap();

    let reopened = app.reopen();
    let marks = Vec::from_iter(lines(&reopened, |_| {}).iter().map(|line| line.new));
    assert!(!marks[0]);
    assert_eq!(marks.len(), 3);
    assert_eq!(ids(&lines(&reopened, |it| it.only_new = true)), [late]);
    assert_eq!(reopened.status().unwrap().new_history, 1);
    let restored = hub.device().await;
    restored.quick().await;
    assert_eq!(restored.status().unwrap().new_history, 0);
}

#[tokio::test]
async fn a_bulk_action_is_one_line_that_opens() {
    let (hub, app) = Hub::synced(SMALL).await;
    let unfollowed = hub.list("not-following-back");
    let follower = hub.change(Change::NewFollower);
    app.quick().await;
    hub.clock.advance(HOUR);
    let batch = app.run(non_mutuals()).await.id;
    hub.clock.advance(HOUR);
    app.click(Action::Follow, follower).await;

    let page = app.history_lines(&HistoryQuery::default(), 0, 10).unwrap().page;
    let groups = Vec::from_iter(page.rows.iter().map(|line| line.group.map(|it| (it.batch, it.count))));
    assert_eq!(groups, [None, Some((batch, 8)), None]);
    assert_eq!(page.total, 3);
    assert_eq!(sorted(ids(&lines(&app, |it| it.batch = Some(batch)))), unfollowed);
    assert_eq!(ids(&lines(&app, |it| it.search = hub.login(unfollowed[3]))), [unfollowed[3]]);
    assert_eq!(app.history(&[], 0, 0).unwrap().total, 10);
}

#[tokio::test]
async fn a_bulk_block_or_removal_is_one_line_whatever_follows_it_ended() {
    for (action, kind) in
        [(Action::Block, HistoryKind::YouBlocked), (Action::RemoveFollower, HistoryKind::YouRemoved)]
    {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        let mutual = hub.list("mutuals")[0];
        app.run(picked(action, &[hub.list("fans")[0], mutual])).await;
        let shown = lines(&app, |_| {});
        let groups =
            Vec::from_iter(shown.iter().map(|line| (line.entry.kind, line.group.map(|it| it.count))));
        assert_eq!(groups, [(kind, Some(2))]);
        assert_eq!(ids(&lines(&app, |it| it.kinds = vec![HistoryKind::YouUnfollowed])), [mutual]);
    }
}

#[tokio::test]
async fn a_line_keeps_its_id_while_its_bulk_action_grows_and_others_arrive() {
    let (hub, app) = Hub::synced(SMALL).await;
    let whole = HistoryQuery::default();
    hub.fault(Fault::new("UnfollowUser", FaultKind::Status(401)).after(1).always());
    let batch = app.run(non_mutuals()).await.id;
    hub.clear_faults();
    let before = app.history_line_ids(&whole).unwrap();
    assert!(app.history_lines_among(&whole, &before.ids).unwrap()[0].group.is_none());

    app.finish(batch).await;
    hub.clock.advance(MINUTE);
    let left = hub.change(Change::Lose(hub.list("fans")[0]));
    app.quick().await;
    app.set_note(left, "Gone quiet").unwrap();
    let [line] = &app.history_lines_among(&whole, &before.ids).unwrap()[..] else { panic!() };
    assert_eq!(line.group.unwrap().count, 8);
    let (after, page) = (app.history_line_ids(&whole).unwrap(), lines(&app, |_| {}));
    assert_eq!(after.ids, [page[0].id, line.id]);
    assert_eq!((page[0].note.as_deref(), after.mark > before.mark), (Some("Gone quiet"), true));
}

#[tokio::test]
async fn a_block_of_one_mutual_is_one_line() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    app.run(one(Action::Block, hub.list("mutuals")[0])).await;
    assert_eq!(
        Vec::from_iter(lines(&app, |_| {}).iter().map(|line| line.entry.kind)),
        [HistoryKind::YouBlocked]
    );
    assert_eq!(app.events().len(), 3);
}

#[tokio::test]
async fn a_filter_on_a_signal_finds_the_lines_that_show_it() {
    let (hub, app) = Hub::synced(SMALL).await;
    let other = hub.device().await;
    other.quick().await;
    let [mass, starred, noted, repeats] = [0; 4].map(|_| hub.change(Change::NewFollower));
    hub.change(Change::Counts(mass, 9000, 60_000));
    hub.change(Change::Star(starred, "maps".into()));
    // This device knows the last of them only from the other's history.
    for change in [Change::Gain, Change::Lose, Change::Gain, Change::Lose] {
        hub.clock.advance(HOUR);
        hub.change(change(repeats));
        other.quick().await;
    }
    app.full().await;
    app.set_note(noted, "Met in Oslo").unwrap();
    hub.world(|world| {
        world.insert(follow_sync_sandbox::Account {
            pushed_at: Some(1),
            ..world.account(noted).unwrap().clone()
        })
    });
    app.check_activity(&[noted]).await.unwrap();

    let all = lines(&app, |_| {});
    assert_eq!(all.iter().find(|line| line.entry.id == mass).unwrap().entry.followers, Some(9000));
    for signal in [
        SignalFilter::FollowsThousands,
        SignalFilter::Starred,
        SignalFilter::Noted,
        SignalFilter::Repeats,
        SignalFilter::Inactive,
    ] {
        let (with, mut without): (Vec<_>, Vec<_>) =
            all.iter().cloned().partition(|line| line.entry.signals.iter().any(|it| it.filter() == signal));
        without.retain(|line| signal != SignalFilter::FollowsThousands || line.entry.id != repeats);
        assert!(!with.is_empty(), "{signal:?}");
        assert_eq!(ids(&lines(&app, |it| it.with = vec![signal])), ids(&with), "{signal:?}");
        assert_eq!(ids(&lines(&app, |it| it.without = vec![signal])), ids(&without), "{signal:?}");
    }
    let mut query = HistoryQuery::default();
    query.without = vec![SignalFilter::FollowsThousands, SignalFilter::Inactive];
    let unjudged = app.unjudged_in_history(&query).unwrap();
    assert_eq!(
        Vec::from_iter(unjudged.iter().map(|it| (it.fact, it.count))),
        [(Fact::FollowingCount, Some(1)), (Fact::Activity, Some(1))]
    );
}
