//! What version 1 stored must open in every later release. The fixtures are never regenerated.

use std::path::{Path, PathBuf};

use follow_sync_sandbox::World;

use crate::support::*;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1").join(name)
}

/// The invented GitHub that the fixtures were made against, Gist included, an hour later.
async fn hub() -> Hub {
    let world: World = serde_json::from_slice(&std::fs::read(fixture("github.json")).unwrap()).unwrap();
    let clock = Clock::skipping();
    clock.advance(world.gists[0].created_at + HOUR - clock.now());
    Hub::serving(world, clock).await
}

fn assert_whole(network: &Network, hub: &Hub) {
    let counts = network.status().unwrap().counts;
    for list in [
        ListName::Followers,
        ListName::Following,
        ListName::Mutuals,
        ListName::Fans,
        ListName::Ghosts,
        ListName::Organizations,
    ] {
        let ids =
            network.page(&ListQuery::whole(list), 0, 500).unwrap().rows.iter().map(|row| row.id).collect();
        assert_eq!(sorted(ids), hub.list(list.name()));
    }
    let per_kind = HistoryKind::ALL.iter().map(|kind| network.history(&[*kind], 0, 0).unwrap().total);
    assert_eq!((per_kind.collect::<Vec<_>>(), counts.kept), (vec![200, 1, 1, 1, 1, 1, 0, 0, 0, 0], 2));
    let settings = network.settings().unwrap();
    assert_eq!((settings.page_size, settings.stale_minutes), (200, Some(45)));
}

#[tokio::test]
async fn a_version_1_database_opens_whole() {
    let (hub, folder) = (hub().await, tempfile::tempdir().unwrap());
    let account = folder.path().join("accounts/sandbox-1001");
    std::fs::create_dir_all(&account).unwrap();
    std::fs::copy(fixture("network.db"), account.join("network.db")).unwrap();
    std::fs::copy(fixture("device.json"), folder.path().join("device.json")).unwrap();
    let network = Engine::new(hub.config(folder.path())).unwrap().network().unwrap();
    assert_whole(&network, &hub);
    assert_eq!(
        (network.settings().unwrap().theme, network.latest_batch().unwrap().unwrap().reversible),
        (Theme::Dark, 1)
    );
    let report = network.sync(SyncMode::Auto).await.unwrap();
    assert_eq!((report.kind, report.changes, report.warnings), (SyncKind::Quick, Changes::default(), vec![]));
}

#[tokio::test]
async fn a_version_1_gist_restores_whole() {
    let hub = hub().await;
    let app = hub.device().await;
    let report = app.quick().await;
    assert!(report.restored && report.kind == SyncKind::Quick && report.warnings.is_empty());
    assert_whole(&app, &hub);
}

/// Version 1 stores and passes on an edit whose key it does not know, and never reads that file again.
#[tokio::test]
async fn dismissals_that_version_1_carried_take_effect_after_the_upgrade() {
    let hub = hub().await;
    let folder = tempfile::tempdir().unwrap();
    let account = folder.path().join("accounts/sandbox-1001");
    std::fs::create_dir_all(&account).unwrap();
    std::fs::copy(fixture("network.db"), account.join("network.db")).unwrap();
    std::fs::copy(fixture("device.json"), folder.path().join("device.json")).unwrap();
    let fans = hub.list("fans");
    let entry = r#"{"login": "someone", "nodeId": "U_x"}"#;
    let db = rusqlite::Connection::open(account.join("network.db")).unwrap();
    for (id, value) in [(fans[0], entry), (7, entry), (fans[1], "null"), (fans[2], "{broken")] {
        db.execute("INSERT INTO edits VALUES (?, 1, ?, NULL)", (format!("dismiss:{id}"), value)).unwrap();
    }
    drop(db);
    let network = Engine::new(hub.config(folder.path())).unwrap().network().unwrap();
    assert_eq!(sorted(network.all_ids(&ListQuery::whole(ListName::Dismissed)).unwrap()), [7, fans[0]]);
    assert_eq!(sorted(network.all_ids(&ListQuery::whole(ListName::Fans)).unwrap()), fans[1..]);
    assert_eq!(network.status().unwrap().new_history, 0);
}
