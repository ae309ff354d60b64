//! A preview, and an edit to one that is never confirmed, changes no batch that has started.

use PreviewChoice::{Keep, LeaveOut};
use fastrand::Rng;
use rusqlite::types::Value;

use crate::support::*;

/// Every column of every batch that has started, and of its items.
fn started_batches(app: &Device) -> Vec<Vec<Value>> {
    let db = rusqlite::Connection::open(app.database()).unwrap();
    let sql = "SELECT * FROM batches b JOIN batch_items i ON i.batch_id = b.id WHERE b.state != 'draft'";
    let mut statement = db.prepare(sql).unwrap();
    let width = statement.column_count();
    let rows = statement.query_map([], |row| (0..width).map(|at| row.get(at)).collect()).unwrap();
    rows.map(Result::unwrap).collect()
}

/// Leaves a batch finished, failed, paused, cancelled or interrupted at any of its requests.
async fn stopped_batch(hub: &Hub, app: &Device, targets: Targets, random: &mut Rng) -> BatchId {
    use FaultKind::*;
    let batch = app.drafted(targets).await;
    let kind = random.choice([Hang, HangReply, Hang, HangReply, Status(401), Status(422), None]).unwrap();
    let fault = Fault::new("/api/", kind).after(random.u32(0..12));
    if matches!(kind, Hang | HangReply) {
        app.killed_at(hub, batch, fault).await;
    } else {
        hub.fault(fault.times(random.u32(3..9)));
        app.finish(batch).await;
        hub.clear_faults();
    }
    if random.u8(..4) == 0 {
        _ = app.cancel_batch(batch);
    }
    batch
}

#[tokio::test(flavor = "multi_thread")]
async fn no_preview_changes_a_batch_in_any_state() {
    for seed in seeds() {
        for action in Action::ALL {
            let mut random = Rng::with_seed(seed * 10 + *action as u64);
            let (hub, app) = Hub::allowed_to_block(SMALL).await;
            app.set(SettingKey::Gist, false);
            let ids = match action {
                Action::Unfollow => hub.list("not-following-back")[..4].to_vec(),
                Action::Unblock => hub.block_strangers(4),
                _ => hub.list("fans")[..4].to_vec(),
            };
            let batch = stopped_batch(&hub, &app, picked(*action, &ids), &mut random).await;
            let app = app.reopen();
            // Each of these gives a preview a reason to skip someone, or to settle a write.
            for id in &ids {
                match random.u8(..6) {
                    0 => drop(app.set_kept(&[*id], true).unwrap()),
                    1 => drop(app.set_dismissed(&[*id], true)),
                    2 => drop(hub.change(Change::Sponsor(*id))),
                    3 => hub.world(|world| world.block(*id)),
                    4 => drop(hub.change(Change::Unblock(*id))),
                    _ => {}
                }
            }
            hub.clock.advance(MINUTE);
            hub.take_log();

            let before = started_batches(&app);
            assert_eq!(before.len(), ids.len(), "seed {seed}, {action:?}");
            let same_again = picked(*action, &ids);
            for targets in
                [Targets::Resume { batch }, Targets::Retry { batch }, Targets::Undo { batch }, same_again]
            {
                let what = format!("seed {seed}, {action:?}, {targets:?}");
                if let Ok(preview) = app.preview(targets).await {
                    for id in &ids {
                        let choice = *random.choice(PreviewChoice::ALL).unwrap();
                        _ = app.edit_preview(preview.batch.id, &[*id], choice);
                    }
                    app.batch_items(preview.batch.id, None, 0, usize::MAX).unwrap();
                    assert_eq!(started_batches(&app), before, "{what}, while it is open");
                    app.close_preview(preview.batch.id).unwrap();
                }
                assert_eq!(started_batches(&app), before, "{what}");
            }
            assert_eq!(hub.take_writes(), [0; 0], "seed {seed}, {action:?}");
        }
    }
}

/// A bulk unfollow of three that stopped before its first write.
async fn stopped_unfollow() -> (Hub, Device, BatchId, Vec<i64>) {
    let (hub, app) = Hub::synced(SMALL).await;
    let ids = hub.list("not-following-back")[..3].to_vec();
    let batch = app.drafted(picked(Action::Unfollow, &ids)).await;
    hub.fault(Fault::new("Lookup", FaultKind::Status(401)).always());
    assert_eq!(app.finish(batch).await.waiting, 3);
    hub.clear_faults();
    (hub, app.reopen(), batch, ids)
}

#[tokio::test]
async fn someone_who_was_kept_only_while_a_resume_was_previewed_is_not_skipped() {
    let (hub, app, batch, ids) = stopped_unfollow().await;
    app.set_kept(&ids[..1], true).unwrap();
    let shown = app.preview(Targets::Resume { batch }).await.unwrap().batch;
    assert_eq!((shown.waiting, shown.skipped), (2, 1));
    assert_eq!(app.reasons(&shown, ItemState::Skipped).len(), 1);
    app.close_preview(batch).unwrap();
    app.set_kept(&ids[..1], false).unwrap();
    assert_eq!(app.run(Targets::Resume { batch }).await.done, 3);
    assert_eq!(sorted(hub.take_writes()), ids);
}

#[tokio::test]
async fn an_untick_that_was_never_confirmed_leaves_nobody_out() {
    for is_closed in [true, false] {
        let (_hub, app, batch, ids) = stopped_unfollow().await;
        app.preview(Targets::Resume { batch }).await.unwrap();
        assert_eq!(app.edit_preview(batch, &ids[..1], LeaveOut).unwrap().batch.waiting, 2);
        if is_closed {
            app.close_preview(batch).unwrap();
        }
        assert_eq!(app.run(Targets::Resume { batch }).await.done, 3);
    }
}

#[tokio::test]
async fn someone_who_is_left_out_of_an_undo_can_be_undone_later() {
    let (hub, app) = Hub::synced(SMALL).await;
    let ids = hub.list("fans")[..3].to_vec();
    let batch = app.run(picked(Action::Follow, &ids)).await.id;
    let undo = app.drafted(Targets::Undo { batch }).await;
    app.edit_preview(undo, &ids[..1], LeaveOut).unwrap();
    app.edit_preview(undo, &ids[1..2], Keep).unwrap();
    assert_eq!(app.finish(undo).await.done, 1);
    assert_eq!(app.batch(batch).unwrap().reversible, 2);

    app.set_kept(&ids[1..2], false).unwrap();
    assert_eq!(app.run(Targets::Undo { batch }).await.done, 2);
    assert!(ids.iter().all(|id| hub.list("fans").contains(id)));
}

#[tokio::test]
async fn a_limit_does_not_count_a_sponsor_who_is_skipped() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fans = ListQuery::whole(ListName::Fans);
    let in_order = app.all_ids(&fans).unwrap();
    for sponsor in [in_order[0], in_order[2]] {
        hub.change(Change::Sponsor(sponsor));
    }
    assert_eq!(app.run(filtered(Action::Block, fans, Some(2))).await.done, 2);
    assert_eq!(hub.blocked(), sorted(vec![in_order[1], in_order[3]]));
}
