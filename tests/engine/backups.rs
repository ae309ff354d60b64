//! Making backups and restoring them.

use std::path::Path;

use serde_json::{Value, json};

use crate::decided::*;
use crate::rest_support::{looking, stop_at};
use crate::support::*;

fn text_of(backup: &Backup) -> String {
    let folder = tempfile::tempdir().unwrap();
    backup.save(&folder.path().join("backup.json")).unwrap();
    std::fs::read_to_string(folder.path().join("backup.json")).unwrap()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Backup> {
    Backup::read(bytes.as_ref(), Path::new("backup.json"))
}

fn counts(counts: RecordCounts) -> [u64; 5] {
    [counts.kept, counts.dismissed, counts.notes, counts.settings, counts.events]
}

#[tokio::test]
async fn a_move_without_a_token_loses_nobody_who_came_or_left_on_the_way() {
    for syncs_first in [false, true] {
        let hub = Hub::new(SMALL).await;
        let old = looking(&hub).await;
        let mut expected = decide(&hub, &old).await;
        let text = text_of(&old.back_up().unwrap());
        assert!(text.contains(NOTE));
        hub.clock.advance(3 * DAY);
        let [left, deleted, unfollowed] = hub.list("mutuals")[..3] else { panic!() };
        let came = hub.change(Change::NewFollower);
        for change in [Change::Lose(left), Change::Delete(deleted), Change::Unfollow(unfollowed)] {
            hub.change(change);
        }
        let new = looking(&hub).await;
        if syncs_first {
            new.quick().await;
        }
        let report = new.restore(&read(&text).unwrap()).await.unwrap();
        assert_eq!(
            (counts(report.added), report.lists, report.fills_gap),
            ([1, 1, 1, 1, 1], !syncs_first, syncs_first)
        );
        let again = new.restore(&read(&text).unwrap()).await.unwrap();
        assert_eq!(again.summary, ["The backup had nothing to add."]);
        new.quick().await;
        expected.events.extend([
            ("unfollowed-you", left),
            ("account-gone", deleted),
            ("you-unfollowed", unfollowed),
            ("followed-you", came),
        ]);
        expected.events.sort_unstable();
        assert_eq!(decisions(&new), expected, "syncs first: {syncs_first}");
        assert_eq!(new.status().unwrap().new_history, 3, "what was restored is no news");
        assert_eq!(
            new.overview(ChartRange::Month).unwrap().began,
            old.overview(ChartRange::Month).unwrap().began
        );
    }
}

#[tokio::test]
async fn a_restore_into_an_unfinished_first_sync_still_tells_who_came_and_left() {
    let hub = Hub::new(SMALL).await;
    let old = without_gist(&hub).await;
    old.quick().await;
    let backup = old.back_up().unwrap();
    hub.clock.advance(DAY);
    let (came, left) = (hub.change(Change::NewFollower), hub.change(Change::Lose(hub.list("mutuals")[0])));
    let new = without_gist(&hub).await;
    stop_at(&hub, &new, "Lists", 0).await;
    assert!(new.status().unwrap().awaits_details);
    assert!(new.restore(&backup).await.unwrap().lists);
    new.quick().await;
    new.assert_matches(&hub);
    assert_eq!(new.events(), [("followed-you", came), ("unfollowed-you", left)]);
}

#[tokio::test]
async fn a_restore_leaves_what_has_changed_since_and_says_so() {
    let hub = Hub::new(SMALL).await;
    let app = without_gist(&hub).await;
    let id = decide(&hub, &app).await.kept[0];
    let backup = app.back_up().unwrap();
    app.set_note(id, "Newer").unwrap();
    app.set_kept(&[id], false).unwrap();
    let expected = decisions(&app);
    let report = app.restore(&backup).await.unwrap();
    assert_eq!(
        report.summary,
        [
            "The backup had nothing to add.",
            "Left out 1 keep and 1 note that you have changed since the backup."
        ]
    );
    assert_eq!((decisions(&app), app.person(id).unwrap().replaced_notes), (expected, vec![]));
}

#[tokio::test]
async fn a_preview_changes_nothing_and_says_what_the_restore_then_does() {
    let hub = Hub::new(SMALL).await;
    let old = without_gist(&hub).await;
    decide(&hub, &old).await;
    let (backup, new) = (old.back_up().unwrap(), hub.device().await);
    let preview = new.preview_restore(&backup).unwrap();
    assert_eq!((new.ids("kept"), new.status().unwrap().last_sync), (vec![], None));
    assert!(new.settings().unwrap().gist);
    assert_eq!(preview.summary[0], "Adds 1 keep, 1 dismissal, 1 note, 1 setting and 1 history event.");
    let report = new.restore(&backup).await.unwrap();
    assert_eq!(
        (report.added, report.lists, report.turned_off),
        (preview.added, true, vec![SettingKey::Gist])
    );
}

#[tokio::test]
async fn a_restore_never_shares_more_than_the_device_that_made_the_backup() {
    for key in [SettingKey::Gist, SettingKey::ShareNotes] {
        let hub = Hub::new(SMALL).await;
        let (old, new) = (hub.device().await, hub.device().await);
        old.set(key, false);
        decide(&hub, &old).await;
        assert_eq!(new.restore(&old.back_up().unwrap()).await.unwrap().turned_off, [key]);
        new.quick().await;
        assert!(!gist_text(&hub).contains("kite"), "{key:?}");
        assert_eq!(old.restore(&hub.device().await.back_up().unwrap()).await.unwrap().turned_off, []);
        assert_eq!(json!(old.settings().unwrap())[key.name()], false);
    }
}

#[tokio::test]
async fn blocks_and_replaced_notes_are_in_a_backup_and_the_token_is_not() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let [blocked, noted] = hub.list("fans")[..2] else { panic!() };
    app.run(one(Action::Block, blocked)).await;
    app.set_note(noted, "Earlier").unwrap();
    let text = text_of(&app.back_up().unwrap());
    assert!(!text.contains(follow_sync_sandbox::TOKEN));
    hub.clock.advance(MINUTE);
    let second = without_gist(&hub).await;
    second.quick().await;
    second.set_note(noted, "Later").unwrap();
    second.restore(&read(text).unwrap()).await.unwrap();

    let third = hub.device().await;
    third.restore(&read(text_of(&second.back_up().unwrap())).unwrap()).await.unwrap();
    let person = third.person(noted).unwrap();
    assert_eq!(
        (person.row.note.as_deref(), &person.replaced_notes[..]),
        (Some("Later"), &["Earlier".into()][..])
    );
    assert!(third.story(blocked).contains(&"you-blocked"));
}

#[tokio::test]
async fn a_backup_that_an_editor_or_a_shell_has_saved_again_restores_the_same() {
    let hub = Hub::new(SMALL).await;
    let app = without_gist(&hub).await;
    let expected = decide(&hub, &app).await;
    let backup = app.back_up().unwrap();
    let text = text_of(&backup);
    let mut ascii = Vec::new();
    backup.write_as_ascii(&mut ascii).unwrap();
    assert!(ascii.is_ascii());
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    for saved in [
        ascii,
        format!("\u{feff}{}\r\n\r\n", text.replace('\n', "\r\n")).into_bytes(),
        text.replace("  ", "\t").into_bytes(),
        // This sorts the keys, and puts all on one line.
        serde_json::from_str::<Value>(&text).unwrap().to_string().into_bytes(),
        utf_16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf_16(&text, u16::to_be_bytes),
    ] {
        let new = hub.device().await;
        new.restore(&read(saved).unwrap()).await.unwrap();
        assert_eq!(decisions(&new), expected);
    }
}

#[tokio::test]
async fn a_backup_whose_accents_were_saved_in_another_form_restores() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    app.set_note(id, "Zoë").unwrap();
    let text = text_of(&app.back_up().unwrap());
    let windows_1252 = Vec::from_iter(text.chars().map(|letter| u8::try_from(letter).unwrap()));
    for (saved, note) in [(windows_1252, "Zoë"), (text.replace('ë', "e\u{308}").into_bytes(), "Zoe\u{308}")]
    {
        let new = hub.device().await;
        new.restore(&read(saved).unwrap()).await.unwrap();
        assert_eq!(new.row(id).note.as_deref(), Some(note));
    }
}

#[tokio::test]
async fn a_bad_file_is_refused_with_its_cause() {
    let hub = Hub::new(SMALL).await;
    let app = without_gist(&hub).await;
    decide(&hub, &app).await;
    let text = text_of(&app.back_up().unwrap());
    let edited = |change: fn(&mut Value)| {
        let mut json: Value = serde_json::from_str(&text).unwrap();
        json.as_object_mut().unwrap().remove("checksum");
        change(&mut json);
        json.to_string()
    };
    for (file, cause) in [
        (String::new(), "is not a Follow Sync backup"),
        (r#"[{"id": 1, "login": "octocat"}]"#.to_owned(), "is not a Follow Sync backup"),
        (text[..text.len() - 9].to_owned(), "is cut short"),
        (text.replace("\"journal\": {", "\"journal\": ["), "is damaged at line"),
        // As an editor that lacks the character saves it, and as a shell that guesses the wrong code page.
        (text.replace('🪁', "??"), "has been changed or damaged"),
        (text.replace('ø', "Ã¸"), "has been changed or damaged"),
        (edited(|json| json["version"] = json!(2)), "newer Follow Sync"),
        (edited(|json| json["network"] = json!("AAAA")), "impossible dates or lists"),
        (
            edited(|json| json["journal"]["edits"]["setting:page-size"]["at"] = json!(i64::MAX)),
            "impossible dates",
        ),
    ] {
        let error = read(file).unwrap_err();
        assert!(error.kind == ErrorKind::Data && error.cause.contains(cause), "{cause}: {error}");
    }
    read(edited(|json| json["journal"]["edits"]["setting:page-size"]["value"] = json!(50))).unwrap();

    let new = hub.device().await;
    for other in
        [edited(|json| json["account"]["id"] = json!(7)), edited(|json| json["account"]["host"] = json!("b"))]
    {
        assert!(new.restore(&read(other).unwrap()).await.unwrap_err().cause.contains("another account"));
    }
    assert_eq!((new.ids("kept"), new.settings().unwrap().gist), (vec![], true));
}

#[test]
fn a_file_past_the_limit_is_refused_by_its_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_BACKUP_BYTES + 1).unwrap();
    assert!(Backup::open(file.path()).unwrap_err().cause.contains("larger than 256 MB"));
}

#[tokio::test]
async fn a_sync_saves_one_backup_a_day_and_keeps_seven() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.clock.advance(DAY - hub.clock.now() % DAY + HOUR);
    app.quick().await;
    let today = daily_backups(&app).pop().unwrap();
    let saved = std::fs::read(&today).unwrap();
    app.set_note(hub.list("fans")[0], NOTE).unwrap();
    app.full().await;
    assert!(std::fs::read(&today).unwrap() == saved);
    let users_own = today.with_file_name("mine.json");
    std::fs::write(&users_own, "").unwrap();
    for _ in 0..7 {
        hub.clock.advance(DAY);
        app.quick().await;
    }
    let files = daily_backups(&app);
    assert_eq!((files.len(), files.contains(&today), files.last()), (8, false, Some(&users_own)));
    assert!(std::fs::read_to_string(&files[6]).unwrap().contains(NOTE));
}

#[tokio::test]
async fn a_daily_backup_that_cannot_be_saved_is_a_warning() {
    let hub = Hub::new(SMALL).await;
    let app = hub.device().await;
    std::fs::write(app.database().with_file_name("backups"), "").unwrap();
    assert!(app.quick().await.warnings[0].starts_with("Today's backup was not saved."));
}
