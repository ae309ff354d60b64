use crate::gist::shared_state;
use crate::support::*;

/// A device with a kept account and an event that are not in the Gist yet.
async fn with_edits() -> (Hub, Device) {
    let (hub, app) = Hub::synced(SMALL).await;
    app.set_kept(&hub.list("mutuals")[..1], true).unwrap();
    hub.change(Change::Lose(hub.list("fans")[0]));
    (hub, app)
}

async fn assert_nothing_was_lost(hub: &Hub, app: &Device) {
    let fresh = hub.device().await;
    let report = fresh.quick().await;
    assert!(report.restored, "{report:?}");
    assert!(report.warnings.is_empty(), "{report:?}");
    assert_eq!((shared_state(&fresh), hub.world(|world| world.gists.len())), (shared_state(app), 1));
    assert!(!fresh.ids("kept").is_empty());
}

#[tokio::test]
async fn a_deleted_gist_is_made_again_whole() {
    let (hub, app) = with_edits().await;
    app.quick().await;
    hub.world(|world| world.gists.clear());
    app.quick().await;
    assert_nothing_was_lost(&hub, &app).await;
}

#[tokio::test]
async fn a_conflict_or_a_lost_reply_is_put_right_within_the_sync() {
    for (fault, patches) in
        [(FaultKind::Status(409), 2), (FaultKind::Status(502), 2), (FaultKind::DropReply, 1)]
    {
        let (hub, app) = with_edits().await;
        hub.fault(Fault::new("PATCH", fault));
        assert_eq!((app.quick().await.warnings, count(&hub.take_log(), "PATCH")), (vec![], patches));
        assert_nothing_was_lost(&hub, &app).await;
    }
}

#[tokio::test]
async fn a_create_whose_reply_was_lost_is_not_repeated() {
    let (hub, app) = with_edits().await;
    hub.world(|world| world.gists.clear());
    hub.fault(Fault::new("POST /api/v3/gists", FaultKind::DropReply));
    app.quick().await;
    assert_eq!(count(&hub.take_log(), "POST /api/v3/gists"), 1);
    assert_nothing_was_lost(&hub, &app).await;
}

/// Two devices that each have a Gist of their own with one keep. The first device's is the older.
async fn with_two_gists() -> (Hub, Device, Device) {
    let (hub, app) = with_edits().await;
    app.quick().await;
    let older = hub.world(|world| world.gists.remove(0));
    hub.clock.advance(MINUTE);
    let rival = hub.device().await;
    rival.quick().await;
    rival.set_kept(&hub.list("mutuals")[1..2], true).unwrap();
    rival.save_to_gist().await.unwrap();
    hub.world(|world| world.gists.push(older));
    (hub, app, rival)
}

#[tokio::test]
async fn of_two_gists_made_in_a_race_the_older_wins_and_takes_the_others_edits() {
    let (hub, _, rival) = with_two_gists().await;
    let older = hub.world(|world| world.gists[1].clone());
    hub.device().await.quick().await;
    assert_eq!(hub.world(|world| Vec::from_iter(world.gists.iter().map(|it| it.id.clone()))), [older.id]);
    rival.quick().await;
    assert_eq!(rival.ids("kept"), hub.list("mutuals")[..2]);
    assert_nothing_was_lost(&hub, &rival).await;
}

#[tokio::test]
async fn nothing_is_written_until_a_read_has_worked() {
    let (hub, app) = with_edits().await;
    hub.fault(Fault::new("GET /api/v3/gists", FaultKind::Status(500)).always());
    assert!(app.quick().await.warnings[0].contains("Gist was not read"));
    assert_eq!(count(&hub.take_log(), "PATCH"), 0);
    app.assert_matches(&hub);
}

#[tokio::test]
async fn at_the_hourly_limit_a_write_stays_owed_and_no_sync_waits() {
    let (hub, app) = with_edits().await;
    for size in (1..=99).rev() {
        app.set(SettingKey::GhostBatchSize, size);
        app.save_to_gist().await.unwrap();
    }
    let (app, before) = (app.reopen(), hub.clock.now());
    assert!(app.quick().await.warnings[0].contains("rate limit"));
    assert!(hub.clock.now() - before < 30 * MINUTE);
    hub.clock.advance(HOUR);
    app.reopen().save_to_gist().await.unwrap();
    assert_nothing_was_lost(&hub, &app).await;
}

#[tokio::test]
async fn a_damaged_file_is_skipped_with_a_warning_and_written_again() {
    type Damage = fn(&mut String);
    let damages: [Damage; 3] = [
        |file| file.truncate(file.len() / 2),
        |file| *file = file.replacen('7', "8", 1),
        |file| *file = "{}".into(),
    ];
    for (damage, inline_bytes) in damages.into_iter().zip([0, 900_000, 900_000]) {
        let (hub, app) = with_edits().await;
        hub.quirks(|it| it.inline_bytes = inline_bytes);
        app.quick().await;
        hub.world(|world| world.gists[0].files.values_mut().skip(1).for_each(damage));
        let other = hub.device().await;
        assert!(other.quick().await.warnings[0].contains("could not be read"));
        other.assert_matches(&hub);
        app.quick().await;
        assert_nothing_was_lost(&hub, &app).await;
    }
}

#[tokio::test]
async fn a_file_from_a_newer_version_is_left_alone() {
    let (hub, app) = with_edits().await;
    let name = "changes.v3.future.json".to_owned();
    hub.world(|world| world.gists[0].files.insert(name.clone(), "?".into()));
    hub.clock.advance(400 * DAY);
    assert!(app.quick().await.warnings[0].contains("newer Follow Sync"));
    assert_eq!(hub.world(|world| world.gists[0].files[&name].clone()), "?");
}

#[tokio::test]
async fn raw_files_come_without_the_token_and_never_from_another_origin() {
    let ((hub, app), elsewhere) = (with_edits().await, Hub::new(SMALL).await);
    app.quick().await;
    hub.quirks(|it| it.inline_bytes = 10);
    assert_nothing_was_lost(&hub, &app).await;
    let raw: Vec<Served> = hub.take_log().into_iter().filter(|it| it.line.contains("/raw/")).collect();
    assert_eq!(raw.len(), 2);
    assert!(raw.iter().all(|it| !it.had_token));

    hub.quirks(|it| it.raw_origin = Some(elsewhere.origin().to_owned()));
    let other = hub.device().await;
    assert!(!other.quick().await.restored);
    assert!(elsewhere.take_log().is_empty());
    other.assert_matches(&hub);
}

#[tokio::test]
async fn a_gist_made_public_is_not_written_to() {
    let (hub, app) = with_edits().await;
    hub.world(|world| world.gists[0].public = true);
    assert!(app.quick().await.warnings[0].contains("public"));
    assert_eq!(
        (count(&hub.take_log(), "PATCH"), app.status().unwrap().gist.condition),
        (0, GistCondition::Public)
    );
}

#[tokio::test]
async fn without_the_scope_or_without_gists_everything_else_works() {
    type Quirk = fn(&mut Quirks);
    let cases: [(Quirk, GistCondition); 2] = [
        (|it| it.scopes = "user:follow".into(), GistCondition::NoScope),
        (|it| it.gists = false, GistCondition::Trouble),
    ];
    for (quirk, condition) in cases {
        let hub = Hub::new(SMALL).await;
        hub.quirks(quirk);
        let app = hub.device().await;
        assert_eq!((app.quick().await.warnings.len(), app.status().unwrap().gist.condition), (1, condition));
        let preview = app.preview(non_mutuals()).await.unwrap();
        // A token that may not read the Gist cannot know what other devices keep.
        let is_warned = preview.warnings.iter().any(|warning| warning.contains("kept on other devices"));
        assert_eq!(is_warned, condition == GistCondition::NoScope);
        assert_eq!(app.finish(preview.batch.id).await.done, 8);
        app.assert_matches(&hub);
    }
}

#[tokio::test]
async fn a_login_page_in_place_of_a_raw_file_is_not_damage_and_is_asked_for_again() {
    let (hub, app) = with_edits().await;
    app.quick().await;
    let files = || hub.world(|world| world.gists[0].files.clone());
    let before = files();
    hub.quirks(|it| (it.inline_bytes, it.private_mode) = (0, true));
    let other = hub.device().await;
    let [warning] = &other.quick().await.warnings[..] else { panic!() };
    assert!(warning.contains("without a login"), "{warning}");
    assert!(before.keys().all(|name| files().contains_key(name)));
    assert!(other.preview(non_mutuals()).await.unwrap().warnings[0].contains("kept on other devices"));

    hub.quirks(|it| it.private_mode = false);
    assert_eq!(other.quick().await.warnings, [""; 0]);
    assert_eq!(shared_state(&other), shared_state(&app));
}

#[tokio::test]
async fn a_raw_file_that_failed_once_is_asked_for_again() {
    for fault in [FaultKind::Status(404), FaultKind::Status(500), FaultKind::Portal] {
        let (hub, app) = with_edits().await;
        let other = hub.device().await;
        other.quick().await;
        app.quick().await;
        hub.quirks(|it| it.inline_bytes = 0);
        hub.fault(Fault::new("/raw/", fault).always());
        assert!(!other.quick().await.warnings.is_empty());
        assert!(other.ids("kept").is_empty());
        hub.clear_faults();
        other.quick().await;
        assert_eq!(other.ids("kept"), app.ids("kept"), "{fault:?}");
    }
}

#[tokio::test]
async fn an_edited_description_does_not_lead_to_a_second_gist() {
    let (hub, app) = with_edits().await;
    app.quick().await;
    hub.world(|world| world.gists[0].description = "my notes".into());
    assert_nothing_was_lost(&hub, &app).await;
}

#[tokio::test]
async fn two_gists_that_each_have_a_device_become_one_within_a_week() {
    let (hub, app, rival) = with_two_gists().await;
    hub.clock.advance(7 * DAY);
    for device in [&rival, &app, &rival] {
        device.quick().await;
    }
    assert_eq!(app.ids("kept"), hub.list("mutuals")[..2]);
    assert_nothing_was_lost(&hub, &rival).await;
}

/// Changes the text of every file whose name starts so.
fn edit_on_the_website(hub: &Hub, start: &str, change: impl Fn(&str) -> String) {
    hub.world(|world| {
        for (_, text) in world.gists[0].files.iter_mut().filter(|(name, _)| name.starts_with(start)) {
            *text = change(text);
        }
    });
}

#[tokio::test]
async fn a_file_that_an_editor_has_saved_again_is_read_and_then_replaced_for_earlier_releases() {
    let edits: [fn(&str) -> String; 3] = [
        |text| format!("{text}\n"),
        |text| format!("\u{feff} {text}\r\n"),
        |text| format!("{:#}", serde_json::from_str::<serde_json::Value>(text).unwrap()),
    ];
    for (edit, inline_bytes) in edits.into_iter().zip([900_000, 0, 900_000]) {
        let (hub, app) = with_edits().await;
        app.quick().await;
        edit_on_the_website(&hub, if inline_bytes == 0 { "changes." } else { "" }, |text| {
            if text.starts_with('{') { edit(text) } else { text.to_owned() }
        });
        hub.quirks(|it| it.inline_bytes = inline_bytes);
        assert_nothing_was_lost(&hub, &app).await;
        let files = hub.world(|world| world.gists[0].files.clone());
        let journals = Vec::from_iter(files.iter().filter(|(name, _)| name.starts_with("changes.")));
        assert!(
            matches!(journals[..], [(name, text)] if name.contains(&format!(".{}-", text.len()))),
            "{files:?}"
        );
    }
}

#[tokio::test]
async fn the_status_is_not_up_to_date_while_a_file_of_another_device_is_unreadable() {
    let (hub, app) = with_edits().await;
    app.quick().await;
    edit_on_the_website(&hub, "changes.", |text| text.replace("keep:", "kept:"));
    let other = hub.device().await;
    other.quick().await;
    let status = other.status().unwrap().gist;
    assert_eq!(status.condition, GistCondition::Trouble);
    assert!(status.problem.unwrap().cause.contains("could not read 1 file"));
    app.quick().await;
    other.quick().await;
    assert_eq!(
        (other.status().unwrap().gist.condition, other.ids("kept").len()),
        (GistCondition::UpToDate, 1)
    );
}

#[tokio::test]
async fn slow_no_journal_file_passes_what_github_serves() {
    let (hub, app) = Hub::synced(followers(7000)).await;
    let mut random = fastrand::Rng::with_seed(1);
    let fans = hub.list("fans");
    for id in &fans {
        let text = String::from_iter((0..MAX_NOTE_LENGTH).map(|_| random.char('\u{20000}'..'\u{e0000}')));
        app.set_note(*id, &text).unwrap();
    }
    app.quick().await;
    let sizes = hub.world(|world| Vec::from_iter(world.gists[0].files.values().map(String::len)));
    assert!(sizes.iter().sum::<usize>() > 10_000_000, "{sizes:?}");
    assert!(sizes.iter().all(|size| *size < 7_000_000), "{sizes:?}");
    let fresh = hub.device().await;
    fresh.quick().await;
    assert_eq!(fresh.ids("noted"), fans);
}
