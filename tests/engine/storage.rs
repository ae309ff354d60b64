use follow_sync_sandbox::{OTHER_TOKEN, TOKEN};

use crate::support::*;

/// Syncs, closes the database, and lets `alter` at it.
async fn altered(alter: impl FnOnce(&std::path::Path)) -> (Hub, Engine, std::sync::Arc<tempfile::TempDir>) {
    let (hub, app) = Hub::synced(followers(2000)).await;
    app.set_kept(&hub.list("mutuals")[..1], true).unwrap();
    app.quick().await;
    let (path, folder) = (app.database(), app.folder.clone());
    app.engine.close().await;
    drop(app);
    until(|| !path.with_extension("db-wal").exists()).await;
    alter(&path);
    let engine = Engine::new(hub.config(folder.path())).unwrap();
    (hub, engine, folder)
}

#[tokio::test]
async fn a_damaged_database_is_set_aside_and_rebuilt() {
    for damaged in [0..100, 200_000..400_000] {
        let mut broken = (Vec::new(), Default::default());
        let (hub, engine, _folder) = altered(|path| {
            broken = (std::fs::read(path).unwrap(), path.with_extension("db.damaged-1"));
            broken.0[damaged].fill(0x55);
            std::fs::write(path, &broken.0).unwrap();
        })
        .await;
        let network = engine.network().unwrap();
        let report = network.sync(SyncMode::Auto).await.unwrap();
        assert_eq!((report.kind, report.changes), (SyncKind::Quick, Changes::default()));
        assert!(report.warnings[0].contains("damaged-1"), "{report:?}");
        let counts = network.status().unwrap().counts;
        assert_eq!((counts.followers as usize, counts.kept), (hub.list("followers").len(), 1));
        assert!(std::fs::read(broken.1).unwrap() == broken.0);
    }
}

#[tokio::test]
async fn a_database_from_a_newer_version_is_refused_untouched() {
    let mut newer = (Vec::new(), Default::default());
    let (_hub, engine, _folder) = altered(|path| {
        rusqlite::Connection::open(path).unwrap().pragma_update(None, "user_version", 99).unwrap();
        newer = (std::fs::read(path).unwrap(), path.to_owned());
    })
    .await;
    assert!(engine.status().unwrap().problem.unwrap().cause.contains("newer Follow Sync"));
    assert!(std::fs::read(newer.1).unwrap() == newer.0);
}

#[tokio::test]
async fn a_damaged_device_file_is_set_aside_and_the_data_found_again() {
    let (hub, app) = Hub::synced(SMALL).await;
    std::fs::write(app.folder.path().join("device.json"), "{ oops").unwrap();
    let network = Engine::new(hub.config(app.folder.path())).unwrap().connect().await.unwrap();
    assert_eq!(network.status().unwrap().counts.followers, 30);
    assert!(app.folder.path().join("device.json.damaged-1").exists());
}

#[tokio::test]
async fn connecting_again_does_not_rewrite_the_device_file() {
    let (_hub, app) = Hub::synced(SMALL).await;
    let path = app.folder.path().join("device.json");
    let marked = std::fs::read_to_string(&path).unwrap() + "\n\n";
    std::fs::write(&path, &marked).unwrap();
    app.engine.connect().await.unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), marked);
}

#[tokio::test]
async fn one_token_never_opens_anothers_data() {
    let (hub, app) = Hub::synced(SMALL).await;
    let mut config = hub.config(app.folder.path());
    config.token = Some(Secret::parse(OTHER_TOKEN).unwrap());
    let engine = Engine::new(config).unwrap();
    assert!(engine.network().is_err());
    hub.world(|world| world.viewer.id = 77);
    assert_eq!(engine.connect().await.unwrap().status().unwrap().last_sync, None);
    assert_eq!(app.sync(SyncMode::Auto).await.unwrap_err().kind, ErrorKind::SignInNeeded);
    assert_eq!(app.reopen().ids("followers").len(), 30);
    for path in
        [app.folder.path().join("device.json"), app.database(), app.database().with_extension("db-wal")]
    {
        assert!(!String::from_utf8_lossy(&std::fs::read(path).unwrap()).contains(TOKEN));
    }
}

#[tokio::test]
async fn a_budget_is_remembered_until_a_newer_one_is_seen() {
    let (_hub, app) = Hub::synced(SMALL).await;
    let before = app.status().unwrap().budgets;
    let app = app.reopen();
    app.check_connection().await.unwrap();
    let after = app.reopen().status().unwrap().budgets;
    assert!(after.rest.is_some());
    assert_eq!(after.rest, before.rest);
    assert_ne!(after.graphql, before.graphql);
}

#[cfg(unix)]
#[tokio::test]
async fn a_database_that_another_process_deleted_is_let_go() {
    let (_hub, app) = Hub::synced(SMALL).await;
    let last_sync = || app.engine.status().unwrap().network.unwrap().last_sync;
    app.engine.close_if_signed_out().await;
    assert!(last_sync().is_some());
    std::fs::remove_dir_all(app.database().parent().unwrap()).unwrap();
    let _other_process = app.reopen();
    app.engine.close_if_signed_out().await;
    assert_eq!(last_sync(), None);
}

#[tokio::test]
async fn removing_data_that_another_process_has_open_happens_whole_or_not_at_all() {
    let (hub, app) = Hub::synced(SMALL).await;
    // Marked as signed in by hand, since a test must store nothing in the real keyring.
    let device_file = app.folder.path().join("device.json");
    let signed_in =
        std::fs::read_to_string(&device_file).unwrap().replace("\"signedIn\": false", "\"signedIn\": true");
    std::fs::write(&device_file, signed_in).unwrap();
    let mut config = hub.config(app.folder.path());
    config.token = None;
    let engine = Engine::new(config).unwrap();
    let (database, _folder) = (app.database(), app.folder.clone());

    if cfg!(windows) {
        assert!(engine.sign_out(true).await.unwrap_err().next.contains("Quit Follow Sync"));
        assert_eq!(engine.status().unwrap().network.unwrap().counts.followers, 30);
        app.engine.close().await;
        drop(app);
    }
    engine.sign_out(true).await.unwrap();
    assert!(engine.status().unwrap().accounts.is_empty());
    assert!(!database.parent().unwrap().exists());
}

#[cfg(windows)]
#[tokio::test]
async fn a_damaged_database_that_another_process_has_open_is_set_aside_once_it_lets_go() {
    let mut holder = None;
    let (_hub, engine, _folder) = altered(|path| {
        let mut bytes = std::fs::read(path).unwrap();
        bytes[200_000..400_000].fill(0x55);
        std::fs::write(path, bytes).unwrap();
        holder = Some(rusqlite::Connection::open(path).unwrap());
    })
    .await;
    let sync = async || engine.network()?.sync(SyncMode::Full).await;
    assert!(sync().await.unwrap_err().next.contains("Quit Follow Sync"));
    drop(holder);
    assert!(sync().await.unwrap().warnings[0].contains("damaged-1"));
}
