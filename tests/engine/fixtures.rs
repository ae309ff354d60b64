//! What a release stored must open in every later one. The fixtures are never regenerated. Each
//! folder is named after its database's version; `v3` also has version 2 files in its Gist.
//!
//! In `v3-notes`, a newer device wrote notes and fell silent. The release with database version 3
//! then took over all of that device's files, the snapshot included. The database is that release's.
//!
//! The database of `v7` is from a second device, with a note that it has not shared and an owed unblock.
//! `backup-v1.json` is a backup of that device, made after it was upgraded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use follow_sync_sandbox::World;
use tempfile::TempDir;

use crate::decided::{Decisions, decisions};
use crate::support::*;

fn fixture(version: &str, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(version).join(name)
}

/// The invented GitHub that the fixtures were made against, Gist included, shortly afterwards.
async fn hub(version: &str) -> Hub {
    let world: World =
        serde_json::from_slice(&std::fs::read(fixture(version, "github.json")).unwrap()).unwrap();
    let clock = Clock::skipping();
    let made_within = match version {
        "v1" => HOUR,
        "v3-notes" => 200 * DAY + HOUR,
        _ => DAY + HOUR,
    };
    clock.advance(world.gists[0].created_at + made_within - clock.now());
    Hub::serving(world, clock).await
}

/// A data folder with the fixture's files, and the path of its database.
fn installed(version: &str) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let account = folder.path().join("accounts/sandbox-1001");
    std::fs::create_dir_all(&account).unwrap();
    std::fs::copy(fixture(version, "network.db"), account.join("network.db")).unwrap();
    std::fs::copy(fixture(version, "device.json"), folder.path().join("device.json")).unwrap();
    (folder, account.join("network.db"))
}

fn open(hub: &Hub, folder: TempDir) -> Device {
    Device::of(Engine::new(hub.config(folder.path())).unwrap(), folder.into())
}

fn per_kind(network: &Network) -> Vec<usize> {
    HistoryKind::ALL.iter().map(|kind| network.history(&[*kind], 0, 0).unwrap().total).collect()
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
    assert_eq!((per_kind(network), counts.kept), (vec![200, 1, 1, 1, 1, 1, 0, 0, 0, 0], 2));
    let settings = network.settings().unwrap();
    assert_eq!((settings.page_size, settings.stale_minutes), (200, Some(45)));
}

#[tokio::test]
async fn a_version_1_database_opens_whole() {
    let hub = hub("v1").await;
    let network = open(&hub, installed("v1").0);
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
    let hub = hub("v1").await;
    let app = hub.device().await;
    let report = app.quick().await;
    assert!(report.restored);
    assert_eq!(report.kind, SyncKind::Quick);
    assert!(report.warnings.is_empty(), "{:?}", report.warnings);
    assert_whole(&app, &hub);
}

/// Version 1 stores and passes on an edit whose key it does not know, and never reads that file again.
#[tokio::test]
async fn dismissals_that_version_1_carried_take_effect_after_the_upgrade() {
    let hub = hub("v1").await;
    let (folder, database) = installed("v1");
    let fans = hub.list("fans");
    let entry = r#"{"login": "someone", "nodeId": "U_x"}"#;
    let db = rusqlite::Connection::open(database).unwrap();
    for (id, value) in [(fans[0], entry), (7, entry), (fans[1], "null"), (fans[2], "{broken")] {
        db.execute("INSERT INTO edits VALUES (?, 1, ?, NULL)", (format!("dismiss:{id}"), value)).unwrap();
    }
    drop(db);
    let network = open(&hub, folder);
    assert_eq!(sorted(network.all_ids(&ListQuery::whole(ListName::Dismissed)).unwrap()), [7, fans[0]]);
    assert_eq!(sorted(network.all_ids(&ListQuery::whole(ListName::Fans)).unwrap()), fans[1..]);
    assert_eq!(network.status().unwrap().new_history, 0);
}

#[tokio::test]
async fn events_that_version_1_doubled_are_shown_once() {
    let hub = hub("v1").await;
    let (folder, database) = installed("v1");
    let db = rusqlite::Connection::open(database).unwrap();
    // A second device saw each of these again, a little later.
    let sql = "CREATE TEMP TABLE again AS SELECT * FROM events WHERE kind IN ('unfollowed-you', 'account-gone', 'renamed');
               UPDATE again SET key = kind || ':' || account_id || ':' || (at + 9000), at = at + 9000, since = NULL;
               INSERT INTO events SELECT * FROM again;";
    db.execute_batch(sql).unwrap();
    assert_eq!(db.changes(), 3);
    drop(db);
    assert_whole(&open(&hub, folder), &hub);
}

/// Blocks stay on the device, so `blocks` is how many of their events there should be.
fn assert_version_3_is_whole(app: &Device, blocks: [usize; 2]) {
    assert_eq!(per_kind(app), [1, 1, 1, 1, 1, 2, 1, 3, blocks[0], blocks[1]]);
    assert_eq!(["kept", "dismissed", "blocked"].map(|list| app.ids(list).len()), [2, 1, 1]);
    let settings = app.settings().unwrap();
    assert_eq!((settings.page_size, settings.stale_minutes), (200, Some(45)));
}

#[tokio::test]
async fn a_version_3_database_opens_whole() {
    let hub = hub("v3").await;
    let app = open(&hub, installed("v3").0);
    assert_version_3_is_whole(&app, [2, 1]);
    let retried = app.latest_batch().unwrap().unwrap();
    assert_eq!((retried.done, retried.reversible, app.settings().unwrap().theme), (2, 2, Theme::Dark));
    let report = app.quick().await;
    assert_eq!((report.kind, report.changes, report.warnings), (SyncKind::Quick, Changes::default(), vec![]));

    let mut config = hub.config(app.folder.path());
    config.token = None;
    let [account] = &Engine::new(config).unwrap().status().unwrap().accounts[..] else { panic!() };
    assert!(account.look_only);
    assert_eq!(account.login, "moved");
}

#[tokio::test]
async fn a_gist_with_version_2_files_restores_whole() {
    let hub = hub("v3").await;
    assert!(hub.world(|world| world.gists[0].files.keys().any(|name| name.contains(".v2."))));
    let app = hub.device().await;
    let report = app.quick().await;
    assert!(report.restored);
    assert_eq!(report.kind, SyncKind::Quick);
    assert!(report.warnings.is_empty(), "{:?}", report.warnings);
    assert_version_3_is_whole(&app, [0, 0]);
    assert_eq!((app.ids("followers"), app.ids("following")), (hub.list("followers"), hub.list("following")));
}

#[tokio::test]
async fn the_upgrade_and_the_gist_take_the_same_edits_for_notes() {
    let hub = hub("v3").await;
    let (folder, database) = installed("v3");
    let ids = [&hub.list("followers")[..7], &[7]].concat();
    let db = rusqlite::Connection::open(database).unwrap();
    for (key, value) in [
        (ids[0].to_string(), r#"{"text": "Zoë's friend", "addedLater": 1}"#),
        (ids[1].to_string(), "null"),
        (ids[2].to_string(), "{broken"),
        (ids[3].to_string(), r#"{"text": 5}"#),
        (ids[4].to_string(), r#"{"text": ""}"#),
        (ids[5].to_string(), r#"["text"]"#),
        (format!("0{}", ids[6]), r#"{"text": "Not their key"}"#),
        (ids[7].to_string(), r#"{"text": "A stranger", "login": "someone", "nodeId": "U_x"}"#),
    ] {
        db.execute("INSERT INTO edits VALUES ('note:' || ?, 1, ?, NULL)", (key, value)).unwrap();
    }
    drop(db);
    let upgraded = open(&hub, folder);
    upgraded.quick().await;
    let fresh = hub.device().await;
    fresh.quick().await;
    for device in [&upgraded, &fresh] {
        let notes = device.rows(&ids).unwrap().into_iter().filter_map(|row| Some((row.id, row.note?)));
        assert_eq!(Vec::from_iter(notes), [(ids[0], "Zoë's friend".into()), (7, "A stranger".into())]);
        let found = device.all_ids(&query(ListName::Followers, |it| it.search = "zoe's".into()));
        assert_eq!(found.unwrap(), [ids[0]]);
    }
}

#[tokio::test]
async fn a_release_from_before_notes_lost_none_by_passing_them_on_and_shows_them_once_upgraded() {
    let hub = hub("v3-notes").await;
    let names = hub.world(|world| Vec::from_iter(world.gists[0].files.keys().cloned()));
    let writers = BTreeSet::from_iter(names.iter().filter_map(|name| name.split('.').nth(2)));
    assert_eq!(writers.len(), 1, "the files of the device that wrote the notes are still there");

    let upgraded = open(&hub, installed("v3-notes").0);
    let fresh = hub.device().await;
    assert_eq!(fresh.quick().await.warnings, [""; 0]);
    for device in [&upgraded, &fresh] {
        let noted = query(ListName::Following, |it| it.with = vec![SignalFilter::Noted]);
        let notes = device.page(&noted, 0, 10).unwrap().rows.into_iter().filter_map(|row| row.note);
        assert_eq!(Vec::from_iter(notes), ["Met at Rüstfest"]);
        let unfollowed = device.history(&[HistoryKind::YouUnfollowed], 0, 1).unwrap().rows[0].id;
        assert_eq!(device.row(unfollowed).note.as_deref(), Some("Unfollowed since"));
        assert_eq!(device.ids("kept").len(), 1);
    }
}

/// All that the device in `v7` had decided. Its block and its latest note and removal are not in the Gist.
fn version_7_decisions() -> Decisions {
    let note = |id, text: &str| (id, Some(text.to_owned()));
    Decisions {
        kept: vec![19_772_280, 36_705_247],
        dismissed: vec![30_983_881],
        notes: vec![
            note(7_791_727, "Moved to another forge"),
            note(19_772_280, "Met at Rüstfest"),
            note(36_705_247, "Not shared yet"),
        ],
        events: vec![
            ("account-gone", 7_791_727),
            ("followed-you", 13_669_408),
            ("unfollowed-you", 6_022_232),
            ("you-blocked", 78_505_287),
            ("you-removed", 8_660_336),
            ("you-removed", 36_614_735),
            ("you-removed", 78_505_287),
        ],
        page_size: 200,
    }
}

#[tokio::test]
async fn a_version_7_database_opens_whole_and_goes_on_sharing_in_the_formats_that_its_release_reads() {
    let hub = hub("v7").await;
    let app = open(&hub, installed("v7").0);
    assert_eq!((decisions(&app), app.owed()), (version_7_decisions(), vec!["emeka-fern".into()]));
    assert_eq!(app.finish_unblocks().await.unwrap(), ["emeka-fern"]);
    let report = app.quick().await;
    assert_eq!((report.kind, report.changes, report.warnings), (SyncKind::Quick, Changes::default(), vec![]));
    assert_eq!(app.status().unwrap().counts.followers as usize, hub.list("followers").len());

    for (name, text) in
        hub.world(|world| world.gists[0].files.clone()).iter().filter(|it| it.0 != "README.md")
    {
        let file: serde_json::Map<_, _> = serde_json::from_str(text).unwrap();
        assert!(name.contains(".v1.") || name.contains(".v2."), "{name}");
        assert!(file.keys().all(|key| ["version", "writtenAt", "journal", "data"].contains(&key.as_str())));
    }
    let fresh = hub.device().await;
    assert!(fresh.quick().await.restored);
    let mut shared = version_7_decisions();
    shared.events.retain(|(kind, _)| *kind != "you-blocked");
    assert_eq!(decisions(&fresh), shared);
}

#[tokio::test]
async fn a_version_7_database_that_proves_damaged_in_its_upgrade_loses_nothing() {
    let hub = hub("v7").await;
    let (folder, database) = installed("v7");
    let sql = "SELECT (rootpage - 1) * 16384 FROM sqlite_schema WHERE name = 'edits_by_file'";
    let at: u32 =
        rusqlite::Connection::open(&database).unwrap().query_row(sql, [], |row| row.get(0)).unwrap();
    let mut bytes = std::fs::read(&database).unwrap();
    bytes[at as usize] = 0xff;
    std::fs::write(&database, bytes).unwrap();
    let app = open(&hub, folder);
    assert_eq!(app.engine.notices().unwrap().len(), 1);
    assert_eq!((decisions(&app), app.owed()), (version_7_decisions(), vec!["emeka-fern".into()]));
    assert_eq!(app.ids("followers"), hub.list("followers"));
}

#[tokio::test]
async fn a_version_1_backup_restores_whole() {
    let hub = hub("v7").await;
    hub.world(|world| world.gists.clear());
    let app = hub.device().await;
    app.restore(&Backup::open(&fixture("v7", "backup-v1.json")).unwrap()).await.unwrap();
    assert_eq!((decisions(&app), app.ids("followers")), (version_7_decisions(), hub.list("followers")));
    let report = app.quick().await;
    assert_eq!((report.kind, report.changes, report.warnings), (SyncKind::Quick, Changes::default(), vec![]));
}

#[tokio::test]
async fn the_history_of_an_earlier_release_adds_up_to_the_counts_that_it_stored_and_is_no_news() {
    for version in ["v1", "v3", "v7"] {
        let hub = hub(version).await;
        let (folder, database) = installed(version);
        let sql = "SELECT followers FROM follower_counts ORDER BY at LIMIT 1";
        let first: u32 =
            rusqlite::Connection::open(database).unwrap().query_row(sql, [], |row| row.get(0)).unwrap();
        let (upgraded, fresh) = (open(&hub, folder), hub.device().await);
        for device in [&upgraded, &fresh] {
            assert_eq!(device.quick().await.notification(), None, "{version}");
            let Movement { before, lost, after, .. } = crate::periods::report(device, Period::All).followers;
            assert_eq!((before, after), (first.into(), hub.list("followers").len() as u64), "{version}");
            assert!(lost > 0, "{version}");
        }
    }
}
