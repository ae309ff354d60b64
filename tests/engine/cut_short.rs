//! Writes that a lost reply, a kill or a full disk cuts short.

use crate::support::*;

const BLOCK: &str = "PUT /api/v3/user/blocks";
const UNBLOCK: &str = "DELETE /api/v3/user/blocks";

/// Kills the removal of a fan at a request, and returns the fan.
async fn killed_removal(hub: &Hub, app: &Device, on: &str, kind: FaultKind) -> i64 {
    let fan = hub.list("fans")[0];
    app.killed_at(hub, app.drafted(one(Action::RemoveFollower, fan)).await, Fault::new(on, kind)).await;
    fan
}

#[tokio::test]
async fn a_block_that_shows_late_after_a_lost_reply_is_waited_for() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    hub.quirks(|it| it.block_delay_ms = 9 * SECOND);
    hub.fault(Fault::new(BLOCK, FaultKind::DropReply));
    assert_eq!(app.run(one(Action::RemoveFollower, fan)).await.done, 1);
    hub.clock.advance(MINUTE);
    assert_eq!((hub.blocked(), app.story(fan)), (vec![], vec!["you-removed"]));
}

#[tokio::test]
async fn a_sync_that_is_too_soon_to_see_the_block_leaves_the_unblock_owed() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    hub.quirks(|it| it.block_delay_ms = 9 * SECOND);
    let fan = killed_removal(&hub, &app, BLOCK, FaultKind::HangReply).await;
    let login = hub.login(fan);
    assert!(app.quick().await.warnings[0].starts_with(&format!("{login} may still be blocked")));
    assert_eq!(app.finish_unblocks().await.unwrap(), [login]);
    assert_eq!((hub.blocked(), app.owed(), app.story(fan)), (vec![], vec![], vec!["you-removed"]));
    assert!(app.open_batches().unwrap().is_empty());
}

#[tokio::test]
async fn a_removal_that_never_went_out_lifts_no_later_block() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = killed_removal(&hub, &app, BLOCK, FaultKind::Hang).await;
    assert_eq!(app.owed(), [hub.login(fan)]);
    hub.clock.advance(MINUTE);
    assert!(app.quick().await.warnings.is_empty());
    hub.world(|world| world.block(fan));
    assert!(app.finish_unblocks().await.unwrap().is_empty());
    let resumed = app.run(Targets::Resume { batch: app.open_batches().unwrap()[0].id }).await;
    assert_eq!((resumed.skipped, hub.blocked()), (1, vec![fan]));
}

#[tokio::test]
async fn a_removal_that_never_went_out_claims_no_later_unfollow() {
    for wait in [0, MINUTE] {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        let fan = killed_removal(&hub, &app, BLOCK, FaultKind::Hang).await;
        hub.clock.advance(wait);
        hub.change(Change::Lose(fan));
        app.quick().await;
        assert_eq!(app.story(fan), ["unfollowed-you"]);
    }
}

#[tokio::test]
async fn an_unblock_that_cannot_be_made_stays_owed_while_other_work_goes_on() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let stuck = killed_removal(&hub, &app, UNBLOCK, FaultKind::Hang).await;
    let lifted = killed_removal(&hub, &app, UNBLOCK, FaultKind::Hang).await;
    hub.fault(Fault::new(&format!("{UNBLOCK}/{} ", hub.login(stuck)), FaultKind::Status(422)).always());
    let other = hub.list("fans")[0];
    assert_eq!(app.run(one(Action::Block, other)).await.done, 1);
    assert_eq!(hub.blocked(), sorted(vec![stuck, lifted, other]));

    let cause = app.finish_unblocks().await.unwrap_err().cause;
    assert!(
        cause.starts_with(&format!("{} may still be blocked. GitHub refused", hub.login(stuck))),
        "{cause}"
    );
    assert_eq!((hub.blocked(), app.owed()), (sorted(vec![stuck, other]), vec![hub.login(stuck)]));
}

#[tokio::test]
async fn blocking_someone_whose_unblock_is_owed_makes_the_block_the_users_own() {
    for (on, kind) in [(UNBLOCK, FaultKind::Hang), (BLOCK, FaultKind::Hang), (BLOCK, FaultKind::HangReply)] {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        let fan = killed_removal(&hub, &app, on, kind).await;
        app.run(one(Action::Block, fan)).await;
        assert!(app.finish_unblocks().await.unwrap().is_empty());
        assert_eq!((hub.blocked(), app.ids("blocked"), app.owed()), (vec![fan], vec![fan], vec![]));
    }
}

#[tokio::test]
async fn an_unblock_that_the_user_makes_on_the_website_is_owed_no_longer() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = killed_removal(&hub, &app, UNBLOCK, FaultKind::Hang).await;
    hub.world(|world| world.blocked.clear());
    app.quick().await;
    assert_eq!((app.owed(), app.story(fan)), (vec![], vec!["you-removed"]));
}

#[tokio::test]
async fn a_fast_clock_does_not_take_a_late_block_for_one_never_sent() {
    for looks_at_the_list in [false, true] {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        hub.quirks(|it| it.block_delay_ms = HOUR);
        let fan = killed_removal(&hub, &app, BLOCK, FaultKind::HangReply).await;
        let mut config = app.engine.config().clone();
        config.clock = Clock::default();
        config.clock.advance(hub.clock.now() - config.clock.now() + 10 * MINUTE);
        let fast = Device::of(Engine::new(config).unwrap(), app.folder.clone());
        if looks_at_the_list {
            fast.refresh_blocked().await.unwrap();
            assert_eq!(fast.owed(), [hub.login(fan)]);
        } else {
            hub.take_log();
            let block_shows = async {
                hub.served("GET /api/v3/user/blocks/", 2).await;
                hub.world(|world| world.land_late_blocks(Millis::MAX));
            };
            tokio::select! {
                lifted = fast.finish_unblocks() => panic!("it stopped looking: {lifted:?}"),
                () = block_shows => {}
            }
            assert_eq!(fast.finish_unblocks().await.unwrap(), [hub.login(fan)]);
        }
    }
}

#[tokio::test]
async fn a_sync_that_waited_for_a_removal_notices_that_it_was_killed() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    let batch = app.drafted(one(Action::RemoveFollower, fan)).await;
    let (process, runtime) = (app.reopen(), tokio::runtime::Runtime::new().unwrap());
    hub.fault(Fault::new(UNBLOCK, FaultKind::Hang));
    runtime.spawn(async move { process.finish(batch).await });
    hub.served(UNBLOCK, 1).await;
    let kill = async {
        until(|| app.status().unwrap().sync.is_some_and(|progress| progress.wait.is_some())).await;
        tokio::task::spawn_blocking(move || drop(runtime)).await.unwrap();
    };
    let (report, ()) = tokio::join!(app.quick(), kill);
    assert_eq!(report.warnings.len(), 1);
    assert!(report.warnings[0].starts_with(&format!("{} may still be blocked", hub.login(fan))));
}

#[tokio::test]
async fn a_sync_that_cannot_read_blocks_settles_a_removal_by_finding_them_still_following() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = killed_removal(&hub, &app, BLOCK, FaultKind::Hang).await;
    hub.fault(Fault::new("/user/blocks", FaultKind::Forbidden).always());
    app.quick().await;
    assert_eq!(app.owed(), [hub.login(fan)], "it is too soon to tell");
    hub.clock.advance(MINUTE);
    app.quick().await;
    hub.clear_faults();
    hub.world(|world| world.block(fan));
    assert_eq!(app.finish_unblocks().await.unwrap(), [""; 0]);
    assert_eq!(hub.blocked(), [fan]);
}

#[tokio::test]
async fn a_lost_unblock_is_not_taken_for_made_when_the_account_is_flagged_meanwhile() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    let flag = vec![Change::Flag(fan)];
    hub.fault(Fault { changes: flag, ..Fault::new(UNBLOCK, FaultKind::Status(502)) });
    assert_eq!(app.run(one(Action::RemoveFollower, fan)).await.done, 1);
    assert_eq!(hub.blocked(), [0; 0]);
}

#[tokio::test]
async fn an_outage_while_a_resume_is_previewed_skips_nobody() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let batch = app.drafted(picked(Action::Block, &hub.list("fans")[..3])).await;
    app.killed_at(&hub, batch, Fault::new(BLOCK, FaultKind::Hang)).await;
    hub.fault(Fault::new("graphql", FaultKind::Status(502)).always());
    assert_eq!(app.preview(Targets::Resume { batch }).await.unwrap_err().kind, ErrorKind::Unavailable);
    hub.clear_faults();
    assert_eq!(app.run(Targets::Resume { batch }).await.done, 3);
}

/// From when a write is on its way, nothing more can be stored about any batch.
fn fill_disk_after_a_write(app: &Device) -> rusqlite::Connection {
    let db = rusqlite::Connection::open(app.database()).unwrap();
    for table in ["batches", "batch_items"] {
        let sql = format!(
            "CREATE TRIGGER full_{table} BEFORE UPDATE ON {table} WHEN (SELECT count(*) FROM writes)
             BEGIN SELECT raise(FAIL, 'database or disk is full'); END"
        );
        db.execute_batch(&sql).unwrap();
    }
    db
}

#[tokio::test]
async fn an_owed_unblock_is_lifted_after_a_crash_on_a_full_disk() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    killed_removal(&hub, &app, UNBLOCK, FaultKind::Hang).await;
    rusqlite::Connection::open(app.database())
        .unwrap()
        .execute("UPDATE batches SET state = 'running'", [])
        .unwrap();
    fill_disk_after_a_write(&app);
    let cause = app.reopen().finish_unblocks().await.unwrap_err().cause;
    assert!(cause.starts_with("GitHub made the change"), "{cause}");
    assert!(hub.blocked().is_empty());
}

#[tokio::test]
async fn on_a_full_disk_a_write_is_seen_through_and_the_batch_says_why_it_stopped() {
    for action in [Action::Unfollow, Action::RemoveFollower] {
        let (hub, app) = Hub::allowed_to_block(SMALL).await;
        let ids = &hub.list("mutuals")[..2];
        let batch = app.drafted(picked(action, ids)).await;
        let db = fill_disk_after_a_write(&app);
        let stopped = app.finish(batch).await;
        assert_eq!((stopped.state, stopped.waiting, stopped.in_doubt), (BatchState::Interrupted, 2, 1));
        let cause = stopped.problem.unwrap().cause;
        assert!(cause.starts_with(&format!("GitHub made the change for {}", hub.login(ids[0]))), "{cause}");
        assert!(cause.contains("disk is full"), "{cause}");
        assert_eq!((hub.list("mutuals")[0], hub.blocked()), (ids[1], vec![]));

        db.execute_batch("DROP TRIGGER full_batches; DROP TRIGGER full_batch_items").unwrap();
        let resumed = app.run(Targets::Resume { batch }).await;
        assert_eq!((resumed.state, resumed.failed, app.owed()), (BatchState::Finished, 0, vec![]));
    }
}

/// Cuts one batch short at its request number `step`, and finishes it after what the seed picks.
/// Returns false if the batch made fewer requests than that.
async fn cut_short_and_resume(
    hub: &Hub,
    app: &Device,
    action: Action,
    kind: FaultKind,
    step: u32,
    seed: u64,
) -> bool {
    let case = format!("{action:?}, {kind:?} at request {step}, seed {seed}");
    let mut random = fastrand::Rng::with_seed(seed);
    let [target, spared, bystander] = [(); 3].map(|()| hub.change(Change::NewFollower));
    match action {
        Action::Unfollow => _ = [target, spared].map(|id| hub.change(Change::Follow(id))),
        Action::Unblock => hub.world(|world| world.block(target)),
        Action::Follow | Action::RemoveFollower | Action::Block => {}
    }
    app.full().await;
    app.set_kept(&[spared], true).unwrap();
    app.set_dismissed(&[spared], true).unwrap();
    let mut own_blocks = hub.blocked();
    own_blocks.retain(|id| *id != target);
    own_blocks.extend((action == Action::Block).then_some(target));
    own_blocks.push(bystander);
    hub.quirks(|it| it.block_delay_ms = [0, 2 * SECOND, 9 * SECOND][random.usize(..3)]);

    let batch = app.drafted(picked(action, &[target, spared])).await;
    let fault = Fault::new("", kind).after(step);
    let mut log = if matches!(kind, FaultKind::Hang | FaultKind::HangReply) {
        app.killed_at(hub, batch, fault).await
    } else {
        hub.take_log();
        hub.fault(fault);
        app.finish(batch).await;
        hub.clear_faults();
        hub.take_log()
    };
    let was_cut_short = log.len() > step as usize;

    hub.world(|world| world.block(bystander));
    hub.clock.advance([0, 5 * SECOND, HOUR][random.usize(..3)]);
    if random.bool() {
        app.quick().await;
    }
    if action == Action::RemoveFollower && hub.blocked().contains(&target) {
        assert_eq!(app.owed(), [hub.login(target)], "{case}");
    }
    if random.bool() {
        app.finish_unblocks().await.unwrap();
    }
    let preview = app.preview(Targets::Resume { batch }).await.unwrap();
    if preview.batch.state == BatchState::Interrupted {
        app.finish(batch).await;
    }
    hub.clock.advance(MINUTE);
    app.full().await;

    log.extend(hub.take_log());
    assert!(log.iter().filter_map(|served| served.wrote).all(|id| id == target), "{case}");
    assert_eq!((hub.blocked(), app.owed()), (sorted(own_blocks), vec![]), "{case}");
    assert_eq!(app.ids("blocked"), hub.blocked(), "{case}");
    app.set_kept(&[spared], false).unwrap();
    app.set_dismissed(&[spared], false).unwrap();
    app.assert_matches(hub);
    let batch = app.batch(batch).unwrap();
    assert_eq!((batch.state, batch.done, batch.skipped), (BatchState::Finished, 1, 1), "{case}");
    let told: &[&str] = match action {
        Action::Follow => &["followed-you", "you-followed"],
        Action::Unfollow => &["followed-you", "you-followed", "you-unfollowed"],
        Action::RemoveFollower => &["followed-you", "you-removed"],
        Action::Block => &["followed-you", "you-blocked", "you-removed"],
        Action::Unblock => &["you-unblocked"],
    };
    assert_eq!(sorted(app.story(target)), told, "{case}");
    was_cut_short
}

#[tokio::test]
async fn slow_cut_short_at_any_step_only_the_previewed_are_written_to_and_nobody_is_left_blocked() {
    let mut seed = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    for action in Action::ALL {
        for kind in [FaultKind::Hang, FaultKind::HangReply, FaultKind::Drop, FaultKind::DropReply] {
            let (hub, app) = Hub::allowed_to_block(SMALL).await;
            app.set(SettingKey::Gist, false);
            let mut step = 0;
            while cut_short_and_resume(&hub, &app, *action, kind, step, seed).await {
                step += 1;
                seed += 1;
            }
            assert!(step >= 3, "{action:?} has at least a lookup, a write and a read-back");
        }
    }
}
