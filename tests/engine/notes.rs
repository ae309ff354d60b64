//! Writing, finding, exporting and sharing notes.

use crate::support::*;

fn search(app: &Device, text: &str) -> Vec<i64> {
    sorted(app.all_ids(&query(ListName::Followers, |it| it.search = text.into())).unwrap())
}

#[tokio::test]
async fn a_note_is_trimmed_replaced_and_removed_and_one_too_long_changes_nothing() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    app.set_note(id, "  Two\r\nlines\n").unwrap();
    assert_eq!(app.row(id).note.as_deref(), Some("Two\nlines"));
    assert_eq!(app.row(id).signals.last(), Some(&Signal::Noted));
    let longest = "🦀".repeat(MAX_NOTE_LENGTH);
    app.set_note(id, &longest).unwrap();
    assert_eq!(app.set_note(id, &format!("{longest}!")).unwrap_err().kind, ErrorKind::Usage);
    assert_eq!(app.row(id).note, Some(longest));
    app.set_note(id, " \n").unwrap();
    assert_eq!(app.row(id).note, None);
    assert_eq!(app.set_note(-1, "Nobody").unwrap_err().kind, ErrorKind::NotFound);
    assert_eq!(hub.take_log().len(), 0);
}

#[tokio::test]
async fn each_word_of_a_search_may_be_in_the_note_or_the_profile() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [noted, described] = hub.list("fans")[..2] else { panic!() };
    app.set_note(noted, "Met at RÜSTFEST [100%] it's").unwrap();
    hub.change(Change::Describe(noted, "Quux".into(), String::new()));
    hub.change(Change::Describe(described, "Xyzzy".into(), "Runs Rustfest".into()));
    app.full().await;
    assert_eq!(search(&app, "rustfest"), [noted, described]);
    assert_eq!(search(&app, "quux rustfest"), [noted]);
    assert_eq!(search(&app, "[100%] it's"), [noted]);
    assert_eq!(search(&app, "r*fest"), [0; 0]);
    app.set_note(noted, "").unwrap();
    assert_eq!(search(&app, "rustfest"), [described]);
}

#[tokio::test]
async fn a_note_survives_a_rename_and_an_unfollow_and_reaches_a_device_that_never_saw_the_account() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("not-following-back")[0];
    app.set_note(id, "Wrote the tokenizer").unwrap();
    hub.change(Change::Rename(id, "new-name".into()));
    app.full().await;
    app.click(Action::Unfollow, id).await;
    app.full().await;
    let other = hub.device().await;
    other.quick().await;
    let mut searching = HistoryQuery::default();
    searching.search = "tokenizer".into();
    for device in [&app, &other] {
        let row = device.person_by_login("new-name").unwrap().row;
        assert_eq!((row.id, row.note.as_deref()), (id, Some("Wrote the tokenizer")));
        assert_eq!(device.history_lines(&searching, 0, 10).unwrap().page.total, 2);
    }
}

#[tokio::test]
async fn someone_known_only_from_history_can_have_a_note() {
    let (hub, app) = Hub::synced(SMALL).await;
    let id = hub.list("fans")[0];
    let login = hub.login(id);
    hub.change(Change::Delete(id));
    app.full().await;
    let other = hub.device().await;
    other.quick().await;
    other.set_note_by_login(&login, "Moved to another forge").await.unwrap();
    other.quick().await;
    app.quick().await;
    for device in [&app, &other] {
        assert_eq!(device.row(id).note.as_deref(), Some("Moved to another forge"));
        assert_eq!((device.ids("noted"), device.status().unwrap().counts.noted), (vec![id], 1));
    }
}

#[tokio::test]
async fn a_note_on_a_stranger_is_shown_and_removed_by_the_login_that_it_was_written_under() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [stranger, successor] = [0; 2].map(|now| hub.world(|world| world.invent_person(now)));
    let login = hub.login(stranger);
    assert_eq!(app.set_note_by_login(&login, "Follow later").await, Ok(None));
    hub.change(Change::Rename(stranger, "elsewhere".into()));
    hub.change(Change::Rename(successor, login.clone()));
    assert_eq!(app.person_by_login(&login).unwrap().row.id, stranger);
    assert_eq!(app.set_note_by_login(&login, "").await, Ok(Some("Follow later".into())));
}

#[tokio::test]
async fn a_preview_reads_the_notes_of_other_devices_before_it_chooses() {
    let (hub, app) = Hub::synced(SMALL).await;
    let all = hub.list("not-following-back");
    let other = hub.device().await;
    other.quick().await;
    other.set_note(all[0], "A colleague").unwrap();
    other.save_to_gist().await.unwrap();
    let items = app.batch_items(app.drafted(non_mutuals()).await, None, 0, usize::MAX).unwrap().rows;
    assert_eq!(Vec::from_iter(items.into_iter().filter_map(|item| item.note)), ["A colleague"]);

    other.set_note(all[1], "Another").unwrap();
    other.save_to_gist().await.unwrap();
    let query = query(ListName::NotFollowingBack, |it| it.without = vec![SignalFilter::Noted]);
    app.run(filtered(Action::Unfollow, query, None)).await;
    assert_eq!(sorted(hub.take_writes()), all[2..]);
}

#[tokio::test]
async fn notes_too_many_for_a_plain_file_are_archived_at_version_1_and_restored() {
    let (hub, app) = Hub::synced(Size::default()).await;
    let fans = hub.list("fans");
    let text = |id: &i64| format!("{id} {}", "é".repeat(400));
    for id in &fans {
        app.set_note(*id, &text(id)).unwrap();
    }
    app.quick().await;
    let files = hub.world(|world| Vec::from_iter(world.gists[0].files.keys().cloned()));
    assert!(files.iter().any(|name| name.starts_with("history.v1.")), "{files:?}");
    assert!(!files.iter().any(|name| name.contains(".v2.")), "{files:?}");
    let other = hub.device().await;
    other.quick().await;
    let notes = other.rows(&fans).unwrap().into_iter().filter_map(|row| row.note);
    assert_eq!(Vec::from_iter(notes), Vec::from_iter(fans.iter().map(text)));
}
