//! Removing a follower, blocking and unblocking.

use crate::support::*;

async fn allowed_to_block() -> (Hub, Device) {
    Hub::allowed_to_block(Size { organizations: 1, ..SMALL }).await
}

#[tokio::test]
async fn a_removal_leaves_nobody_blocked_and_is_no_unfollow_on_any_device() {
    let (hub, app) = allowed_to_block().await;
    let other = hub.device().await;
    other.quick().await;
    let fan = hub.list("fans")[0];
    assert_eq!(app.act(Action::RemoveFollower, fan, None).unwrap_err().kind, ErrorKind::Usage);
    let preview = app.preview(one(Action::RemoveFollower, fan)).await.unwrap();
    for loss in
        ["stars", "sponsorship", "collaborator", "assignments", "votes", "invitations", "contributions"]
    {
        assert!(preview.warnings.concat().contains(loss), "{loss}");
    }
    assert!(hub.take_writes().is_empty());
    let batch = app.finish(preview.batch.id).await;
    assert_eq!((batch.done, batch.reversible, hub.blocked()), (1, 0, vec![]));
    for device in [&app, &other] {
        assert_eq!((device.quick().await.news(), device.story(fan)), (None, vec!["you-removed"]));
        device.assert_matches(&hub);
    }
}

#[tokio::test]
async fn a_block_is_listed_undone_and_kept_out_of_the_gist() {
    let (hub, app) = allowed_to_block().await;
    let id = hub.list("mutuals")[0];
    let batch = app.run(one(Action::Block, id)).await;
    assert_eq!((hub.blocked(), app.ids("blocked")), (vec![id], vec![id]));
    app.assert_matches(&hub);
    app.run(Targets::Undo { batch: batch.id }).await;
    assert_eq!((hub.blocked(), app.ids("blocked")), (vec![], vec![]));
    assert_eq!(sorted(app.story(id)), ["you-blocked", "you-removed", "you-unblocked", "you-unfollowed"]);
    app.quick().await;
    assert!(!format!("{:?}", hub.world(|world| world.gists.clone())).contains("blocked"));
}

#[tokio::test]
async fn a_bulk_run_spares_the_kept_sponsors_and_organizations() {
    for action in [Action::RemoveFollower, Action::Block] {
        let (hub, app) = allowed_to_block().await;
        let [kept, sponsor, late_sponsor, spam] = hub.list("fans")[..4] else { panic!() };
        app.set_kept(&[kept], true).unwrap();
        hub.change(Change::Sponsor(sponsor));
        let ids = vec![kept, sponsor, late_sponsor, spam, hub.list("organizations")[0]];
        let preview = app.preview(Targets::Picked { action, ids, list: None }).await.unwrap();
        assert_eq!(preview.batch.waiting, 2);
        hub.change(Change::Sponsor(late_sponsor));
        assert_eq!(app.finish(preview.batch.id).await.done, 1);
        assert!(hub.take_writes().iter().all(|id| *id == spam));
    }
}

#[tokio::test]
async fn a_removal_that_is_cut_short_owes_its_unblock() {
    let (hub, app) = allowed_to_block().await;
    let fan = hub.list("fans")[0];
    hub.fault(Fault::new("DELETE", FaultKind::Status(401)).always());
    let batch = app.run(one(Action::RemoveFollower, fan)).await;
    assert_eq!(batch.problem.as_ref().unwrap().kind, ErrorKind::SignInNeeded);
    hub.clear_faults();
    let app = app.reopen();
    assert_eq!((hub.blocked(), app.status().unwrap().unblocks_owed), (vec![fan], vec![hub.login(fan)]));
    assert_eq!(app.finish_unblocks().await.unwrap(), [hub.login(fan)]);
    app.quick().await;
    assert_eq!((hub.blocked(), app.status().unwrap().unblocks_owed), (vec![], vec![]));
    assert_eq!(app.story(fan), ["you-removed"]);
    let batch = app.batch(batch.id).unwrap();
    assert_eq!((batch.done, batch.problem), (1, None));
}

#[tokio::test]
async fn a_removal_never_lifts_a_block_that_the_user_made() {
    let (hub, app) = allowed_to_block().await;
    let fan = hub.list("fans")[0];
    let preview = app.preview(one(Action::RemoveFollower, fan)).await.unwrap();
    hub.world(|world| world.block(fan));
    assert_eq!(app.finish(preview.batch.id).await.skipped, 1);
    assert_eq!((hub.blocked(), hub.take_writes()), (vec![fan], vec![]));
}

#[tokio::test]
async fn a_missing_scope_and_a_host_without_blocks_are_told_apart() {
    let (hub, app) = Hub::synced(SMALL).await;
    let targets = || one(Action::Block, hub.list("fans")[0]);
    assert_eq!(app.preview(targets()).await.unwrap_err().kind, ErrorKind::MissingScope);
    assert_eq!(app.status().unwrap().blocking, Blocking::NeedsScope);
    hub.quirks(|it| (it.scopes, it.blocks) = ("gist, user".into(), false));
    assert_ne!(app.preview(targets()).await.unwrap_err().kind, ErrorKind::MissingScope);
    assert_eq!((app.status().unwrap().blocking, hub.take_writes()), (Blocking::Unavailable, vec![]));
}

#[tokio::test]
async fn a_long_blocked_list_is_read_once_for_a_whole_batch() {
    let (hub, app) = allowed_to_block().await;
    hub.block_strangers(250);
    assert_eq!(app.run(picked(Action::RemoveFollower, &hub.list("fans")[..3])).await.done, 3);
    assert_eq!(count(&hub.take_log(), "/user/blocks "), 3);
}

#[tokio::test]
async fn an_account_flagged_as_spam_is_removed_blocked_and_unblocked() {
    let (hub, app) = allowed_to_block().await;
    let fan = hub.list("fans")[0];
    hub.quirks(|it| it.flagged = vec![fan]);
    for (action, blocked) in
        [(Action::RemoveFollower, vec![]), (Action::Block, vec![fan]), (Action::Unblock, vec![])]
    {
        assert_eq!((app.run(one(action, fan)).await.done, hub.blocked()), (1, blocked), "{action:?}");
    }
}

#[tokio::test]
async fn a_follower_who_is_suspended_while_blocked_is_still_unblocked() {
    let (hub, app) = allowed_to_block().await;
    let fan = hub.list("fans")[0];
    hub.change_during("PUT", 0, vec![Change::Suspend(fan)]);
    assert_eq!((app.run(one(Action::RemoveFollower, fan)).await.done, hub.blocked()), (1, vec![]));
}

#[tokio::test]
async fn a_fan_removed_while_followers_still_load_is_in_the_history() {
    let hub = Hub::new(Size { followers: 4000, ..SMALL }).await;
    hub.quirks(|it| it.scopes = "gist, user".into());
    let app = hub.device().await;
    hub.fault(Fault::new("Lists", FaultKind::Hang).after(8));
    let quit = async {
        hub.served("Lists", 9).await;
        app.engine.close().await;
    };
    tokio::join!(app.sync(SyncMode::Auto), quit).0.unwrap_err();
    let app = app.reopen();
    assert!(app.status().unwrap().loading.contains(&ListName::Fans));
    let fan = hub.list("fans")[0];
    app.run(Targets::Named { action: Action::RemoveFollower, logins: vec![hub.login(fan)], list: None })
        .await;
    app.quick().await;
    assert_eq!(app.events(), [("you-removed", fan)]);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn a_block_made_on_the_website_is_a_removal_and_no_unfollow() {
    let (hub, app) = allowed_to_block().await;
    let [seen_by_sync, seen_by_click, leaver] = hub.list("mutuals")[..3] else { panic!() };
    hub.world(|world| world.block(seen_by_sync));
    hub.change(Change::Lose(leaver));
    app.quick().await;
    hub.world(|world| world.block(seen_by_click));
    app.click(Action::Unfollow, seen_by_click).await;
    app.quick().await;
    for id in [seen_by_sync, seen_by_click] {
        assert_eq!(sorted(app.story(id)), ["you-removed", "you-unfollowed"]);
    }
    assert_eq!(app.story(leaver), ["unfollowed-you"]);
}

#[tokio::test]
async fn following_someone_whom_you_block_says_so() {
    let (hub, app) = allowed_to_block().await;
    let [known, unblocked_since] = hub.block_strangers(2)[..] else { panic!() };
    app.refresh_blocked().await.unwrap();
    hub.change(Change::Unblock(unblocked_since));
    let not_yet_known = hub.block_strangers(1)[0];
    let logins = [known, unblocked_since, not_yet_known].map(|id| hub.login(id)).to_vec();
    let batch = app.run(Targets::Named { action: Action::Follow, logins, list: None }).await;
    let reasons = [known, not_yet_known].map(|id| (id, "you block them; unblock them first".to_owned()));
    assert_eq!((batch.done, app.reasons(&batch, ItemState::Skipped)), (1, reasons.to_vec()));
    assert!(!hub.take_writes().contains(&known));
}

#[tokio::test]
async fn a_bulk_removal_blocks_nobody_else_while_it_owes_an_unblock() {
    let (hub, app) = allowed_to_block().await;
    let fans = hub.list("fans")[..5].to_vec();
    hub.fault(Fault::new("DELETE", FaultKind::Status(422)).always());
    let batch = app.run(picked(Action::RemoveFollower, &fans)).await.id;
    for _ in 0..2 {
        assert_eq!(hub.blocked(), fans[..1]);
        let problem = app.run(Targets::Resume { batch }).await.problem.unwrap();
        assert!(problem.cause.contains("blocks nobody else"), "{problem}");
    }
    hub.clear_faults();
    assert_eq!((app.run(Targets::Resume { batch }).await.done, hub.blocked()), (5, vec![]));
}

#[tokio::test]
async fn an_unblock_that_is_owed_to_an_account_that_is_gone_holds_up_no_removal() {
    let (hub, app) = allowed_to_block().await;
    let fans = hub.list("fans")[..3].to_vec();
    hub.change_during("PUT", 0, vec![Change::Suspend(fans[0])]);
    let unblock = format!("DELETE /api/v3/user/blocks/{}", hub.login(fans[0]));
    hub.fault(Fault::new(&unblock, FaultKind::Status(422)).always());
    let batch = app.run(picked(Action::RemoveFollower, &fans)).await;
    assert_eq!((batch.done, batch.failed, hub.blocked()), (2, 1, vec![fans[0]]));
    assert_eq!(app.owed(), [hub.login(fans[0])]);
}

#[tokio::test]
async fn the_intent_to_block_is_written_with_a_flush_to_the_disk() {
    const FULL: i64 = 2;
    let (hub, app) = allowed_to_block().await;
    let db = rusqlite::Connection::open(app.database()).unwrap();
    db.execute_batch(
        "CREATE TABLE flush_levels (level INTEGER);
         CREATE TRIGGER on_intent AFTER UPDATE OF write_number ON batch_items
         BEGIN INSERT INTO flush_levels SELECT * FROM pragma_synchronous; END",
    )
    .unwrap();
    assert_eq!(app.run(one(Action::RemoveFollower, hub.list("fans")[0])).await.done, 1);
    assert_eq!(db.query_row("SELECT min(level) FROM flush_levels", [], |row| row.get(0)), Ok(FULL));
}
