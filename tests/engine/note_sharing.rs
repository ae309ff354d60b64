//! Notes between devices: two edits of one note, drafts, and notes that stay on the device.

use crate::decided::*;
use crate::support::*;

async fn two_devices() -> (Hub, Device, Device, i64) {
    let (hub, app) = Hub::synced(SMALL).await;
    let other = hub.device().await;
    other.quick().await;
    let id = hub.list("mutuals")[0];
    (hub, app, other, id)
}

/// The note, followed by the texts that it replaced.
fn texts(app: &Device, id: i64) -> Vec<String> {
    let person = app.person(id).unwrap();
    [vec![person.row.note.unwrap_or_default()], person.replaced_notes].concat()
}

async fn share(hub: &Hub, app: &Device, id: i64, text: &str) {
    hub.clock.advance(MINUTE);
    app.set_note(id, text).unwrap();
    app.save_to_gist().await.unwrap();
}

#[tokio::test]
async fn the_text_that_loses_is_kept_whichever_it_is_until_the_note_is_next_saved() {
    for is_ours_later in [false, true] {
        let (hub, app, other, id) = two_devices().await;
        app.set_note(id, "Ours").unwrap();
        share(&hub, &other, id, "Theirs").await;
        if is_ours_later {
            hub.clock.advance(MINUTE);
            app.set_note(id, "Ours").unwrap();
        }
        // Nobody hears of this merge, so the sync must tell of it.
        app.drafted(non_mutuals()).await;
        assert!(app.quick().await.warnings[0].starts_with(&format!("Your note about {} was", hub.login(id))));
        assert_eq!(texts(&app, id), if is_ours_later { ["Ours", "Theirs"] } else { ["Theirs", "Ours"] });
        app.engine.dismiss_notice(NoticeKind::ReplacedNotes).unwrap();
        assert_eq!((app.quick().await.warnings.len(), texts(&app, id).len()), (0, 2));
        app.set_note(id, "Both").unwrap();
        assert_eq!(texts(&app, id), ["Both"]);
    }
}

#[tokio::test]
async fn a_note_that_loses_to_a_removal_can_still_be_found() {
    let (hub, app, other, id) = two_devices().await;
    share(&hub, &other, id, "First").await;
    app.quick().await;
    app.set_note(id, "Second").unwrap();
    share(&hub, &other, id, "").await;
    app.quick().await;
    assert_eq!((texts(&app, id), app.ids("noted")), (vec!["".into(), "Second".into()], vec![id]));
}

#[tokio::test]
async fn an_earlier_text_that_comes_round_again_is_no_conflict() {
    let (hub, app, other, id) = two_devices().await;
    share(&hub, &other, id, "First").await;
    app.quick().await;
    app.set_note(id, "Second").unwrap();
    // This writes the first text again, in a new file.
    share(&hub, &other, hub.list("fans")[0], "About someone else").await;
    hub.fault(Fault::new("PATCH", FaultKind::HangReply));
    tokio::select! {
        _ = app.save_to_gist() => panic!("the reply came"),
        () = until(|| gist_text(&hub).contains("Second")) => {}
    }
    app.set_note(id, "Third").unwrap();
    assert_eq!((app.quick().await.warnings, texts(&app, id)), (vec![], vec!["Third".into()]));
    share(&hub, &other, id, "Fourth").await;
    assert_eq!((app.quick().await.warnings, texts(&app, id)), (vec![], vec!["Fourth".into()]));
}

#[tokio::test]
async fn removing_a_note_that_this_device_does_not_have_erases_none() {
    let (hub, app, other, id) = two_devices().await;
    share(&hub, &app, id, NOTE).await;
    hub.clock.advance(MINUTE);
    other.set_note(id, "").unwrap();
    other.save_note_draft(id, "x", "").unwrap();
    other.save_note_draft(id, "", "x").unwrap();
    other.finish_note_drafts().unwrap();
    for device in [&other, &app] {
        device.quick().await;
        assert_eq!(texts(device, id), [NOTE]);
    }
}

#[tokio::test]
async fn a_draft_shows_here_and_is_shared_once_its_field_closes_or_it_is_abandoned() {
    let (hub, app, _other, id) = two_devices().await;
    app.save_note_draft(id, "Half ty", "").unwrap();
    assert_eq!(app.full().await.warnings, [""; 0]);
    assert_eq!((texts(&app.reopen(), id), gist_text(&hub).contains("Half")), (vec!["Half ty".into()], false));
    app.save_note_draft(id, "Half typed no more", "Half ty").unwrap();
    app.finish_note_drafts().unwrap();
    app.quick().await;
    assert!(gist_text(&hub).contains("Half typed no more"));
    app.save_note_draft(id, "Then the power failed", "Half typed no more").unwrap();
    hub.clock.advance(2 * HOUR);
    app.reopen().quick().await;
    assert_eq!((texts(&app, id).len(), gist_text(&hub).contains("power failed")), (1, true));
}

#[tokio::test]
async fn a_note_that_arrives_while_the_field_is_open_is_kept_beside_what_was_typed() {
    let (hub, app, other, id) = two_devices().await;
    app.save_note_draft(id, "O", "").unwrap();
    share(&hub, &other, id, "Theirs").await;
    app.quick().await;
    app.save_note_draft(id, "Ours", "O").unwrap();
    app.finish_note_drafts().unwrap();
    assert_eq!((texts(&app, id), notices(&app).len()), (vec!["Ours".into(), "Theirs".into()], 1));
}

#[tokio::test]
async fn with_sharing_off_a_device_reads_notes_writes_none_and_leaves_those_of_others_in_the_gist() {
    let (hub, app, other, id) = two_devices().await;
    let theirs = hub.list("fans")[0];
    share(&hub, &other, theirs, "Theirs").await;
    app.set(SettingKey::ShareNotes, false);
    app.set_note(id, NOTE).unwrap();
    app.set_kept(&[id], true).unwrap();
    // Long enough to take over the other device's files.
    hub.clock.advance(121 * DAY);
    app.quick().await;
    hub.take_log();
    app.quick().await;
    assert_eq!(
        (count(&hub.take_log(), "PATCH"), app.status().unwrap().gist.condition),
        (0, GistCondition::UpToDate)
    );
    assert_eq!(texts(&app, theirs), ["Theirs"]);
    let fresh = hub.device().await;
    fresh.quick().await;
    assert_eq!((fresh.ids("kept"), fresh.ids("noted")), (vec![id], vec![theirs]));

    app.set(SettingKey::ShareNotes, true);
    app.quick().await;
    assert!(gist_text(&hub).contains(NOTE));
}

#[tokio::test]
async fn a_gist_that_is_made_afresh_has_everything_but_the_notes() {
    let (hub, app, other, _) = two_devices().await;
    let expected = decide(&hub, &other).await;
    other.quick().await;
    let old_id = hub.world(|world| world.gists[0].id.clone());
    app.set(SettingKey::ShareNotes, false);
    app.make_gist_afresh().await.unwrap();
    assert!(hub.world(|world| world.gists.len() == 1 && world.gists[0].id != old_id));
    assert_eq!(decisions(&app), expected, "what only the old Gist had was read first");
    let fresh = hub.device().await;
    assert!(fresh.quick().await.restored);
    assert_eq!(decisions(&fresh), Decisions { notes: vec![], ..expected });
}
