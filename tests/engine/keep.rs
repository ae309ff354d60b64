use crate::support::*;

#[tokio::test]
async fn a_kept_account_leaves_the_list_and_stays_kept_through_a_rename() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (id, heir) = (hub.list("not-following-back")[0], hub.list("not-following-back")[1]);
    let login = hub.login(id);
    assert_eq!(app.set_kept_by_login(&[login.to_uppercase()], true).await.unwrap().changed, 1);
    assert!(hub.take_log().is_empty());
    hub.change(Change::Rename(id, "renamed".into()));
    hub.change(Change::Rename(heir, login));
    app.full().await;
    assert_eq!(
        (app.ids("kept"), app.ids("not-following-back")),
        (vec![id], hub.list("not-following-back")[1..].to_vec())
    );
}

#[tokio::test]
async fn an_import_looks_strangers_up_and_reports_who_is_nobody() {
    let (hub, app) = Hub::synced(SMALL).await;
    let (known, stranger) = (hub.list("mutuals")[0], hub.world(|world| world.invent_person(0)));
    let text = format!(
        "{}\n@{}\nno-such-user\nghp_secret\n{}",
        hub.login(known),
        hub.login(stranger),
        follow_sync_sandbox::TOKEN
    );
    let report = app.import_keep_list(text.as_bytes()).await.unwrap();
    assert_eq!(
        (report.changed, report.unresolved, report.ignored),
        (2, vec!["no-such-user".into()], vec!["line 4".into(), "line 5".into()])
    );
    assert_eq!(app.ids("kept"), sorted(vec![known, stranger]));
}

#[tokio::test]
async fn an_import_that_cannot_finish_keeps_nobody() {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.fault(Fault::new("Logins", FaultKind::Status(500)).always());
    app.import_keep_list(format!("{}\nstranger", hub.login(hub.list("mutuals")[0])).as_bytes())
        .await
        .unwrap_err();
    assert_eq!(app.ids("kept"), [0; 0]);
}

#[tokio::test]
async fn our_own_exports_come_back_by_id_after_logins_have_changed_hands() {
    for format in ExportFormat::ALL {
        let (hub, app) = Hub::synced(SMALL).await;
        let (expected, friend, mut file) =
            (hub.list("not-following-back"), hub.list("mutuals")[0], Vec::new());
        hub.change(Change::Rename(expected[0], "-dashed".into()));
        hub.change(Change::Describe(expected[0], "=cmd|\"a\",b".into(), "two\nlines".into()));
        app.full().await;
        app.export_list(&ListQuery::whole(ListName::NotFollowingBack), *format, &mut file).unwrap().unwrap();
        hub.change(Change::Rename(expected[0], "moved-on".into()));
        hub.change(Change::Rename(friend, "-dashed".into()));
        app.full().await;
        app.import_keep_list(&file).await.unwrap();
        assert_eq!(app.ids("kept"), expected);
    }
}

#[tokio::test]
async fn a_preview_keeps_nobody_and_applying_it_keeps_exactly_those_shown() {
    let (hub, app) = Hub::synced(SMALL).await;
    let [kept, friend] = hub.list("mutuals")[..2] else { panic!() };
    let stranger = hub.world(|world| world.invent_person(0));
    let strangers_login = hub.login(stranger);
    app.set_kept(&[kept], true).unwrap();
    let text = format!("Name\n{}\n{}\n{strangers_login}\nno-such-user", hub.login(kept), hub.login(friend));
    let preview = app.preview_keep_import(text.as_bytes()).await.unwrap();
    assert_eq!(Vec::from_iter(preview.to_keep.iter().map(|it| it.id)), [friend, stranger]);
    assert_eq!(Vec::from_iter(preview.already_kept.iter().map(|it| it.id)), [kept]);
    assert_eq!(preview.not_found, ["no-such-user"]);
    assert_eq!(preview.skipped[0].to_string(), "Skipped line 1: a title or heading.");
    assert_eq!(app.ids("kept"), [kept]);

    hub.change(Change::Rename(stranger, "moved-on".into()));
    hub.change(Change::Rename(hub.list("fans")[0], strangers_login));
    app.full().await;
    app.set_kept(&preview.ids(), true).unwrap();
    assert_eq!(app.ids("kept"), sorted(vec![kept, friend, stranger]));
}
