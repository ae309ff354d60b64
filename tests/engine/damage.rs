//! What survives a damaged database or a damaged `device.json`.

use std::path::Path;
use std::sync::Arc;

use rusqlite::Connection;
use tempfile::TempDir;

use crate::decided::*;
use crate::support::*;

const PAGE: usize = 16_384;

/// A data folder that no process has open.
struct Closed {
    config: Config,
    folder: Arc<TempDir>,
    database: std::path::PathBuf,
}

impl Closed {
    async fn of(app: Device) -> Self {
        let closed = Self {
            config: app.engine.config().clone(),
            folder: app.folder.clone(),
            database: app.database(),
        };
        app.engine.close().await;
        drop(app);
        until(|| !closed.database.with_extension("db-wal").exists()).await;
        closed
    }

    fn copy(&self) -> Self {
        let folder = Arc::new(TempDir::new().unwrap());
        copy_folder(self.folder.path(), folder.path());
        let mut config = self.config.clone();
        config.data_dir = folder.path().to_owned();
        let database = folder.path().join(self.database.strip_prefix(self.folder.path()).unwrap());
        Self { config, folder, database }
    }

    fn alter(&self, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = std::fs::read(&self.database).unwrap();
        change(&mut bytes);
        std::fs::write(&self.database, bytes).unwrap();
    }

    /// Overwrites the first page of a table or an index.
    fn damage(&self, name: &str) {
        let sql = "SELECT rootpage - 1 FROM sqlite_schema WHERE name = ?";
        let page: u32 =
            Connection::open(&self.database).unwrap().query_row(sql, [name], |row| row.get(0)).unwrap();
        self.alter(|bytes| bytes[page as usize * PAGE..][..PAGE].fill(0xff));
    }

    fn open(&self) -> Device {
        Device::of(Engine::new(self.config.clone()).unwrap(), self.folder.clone())
    }
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy)
        } else {
            _ = std::fs::copy(entry.path(), copy).unwrap()
        }
    }
}

/// With no Gist, and with decisions that are newer than the daily backup.
async fn decided_today(hub: &Hub) -> (Closed, Decisions) {
    let app = without_gist(hub).await;
    let decided = decide(hub, &app).await;
    (Closed::of(app).await, decided)
}

async fn backed_up(hub: &Hub) -> (Closed, Decisions) {
    let app = without_gist(hub).await;
    let decided = decide(hub, &app).await;
    hub.clock.advance(DAY);
    app.quick().await;
    (Closed::of(app).await, decided)
}

#[tokio::test]
async fn with_any_one_page_damaged_nothing_in_the_last_backup_is_lost() {
    let hub = Hub::new(followers(200)).await;
    let (sound, expected) = backed_up(&hub).await;
    let pages = std::fs::metadata(&sound.database).unwrap().len() as usize / PAGE;
    // Eight seeds in a row take every page once.
    for (seed, page) in
        seeds().flat_map(|seed| (seed as usize % 8..pages).step_by(8).map(move |page| (seed, page)))
    {
        let mut random = fastrand::Rng::with_seed(seed * 1000 + page as u64);
        let (closed, kind) = (sound.copy(), random.u8(..4));
        closed.alter(|bytes| {
            let page = &mut bytes[page * PAGE..][..PAGE];
            match kind {
                0 => page.fill(0),
                1 => random.fill(page),
                2 => page[random.usize(..12)] ^= 1 << random.u8(..8),
                // The rows of a page are at its end.
                _ => random.fill(&mut page[PAGE - 512..]),
            }
        });
        let case = format!("seed {seed}, page {page}, kind {kind}");
        let app = closed.open();
        // Whichever meets the damage first.
        if random.bool() {
            let _ = app.status();
        }
        app.sync(SyncMode::Full).await.expect(&case);
        assert_eq!(decisions(&app), expected, "{case}");
        assert_eq!(app.ids("followers"), hub.list("followers"), "{case}");
    }
}

#[tokio::test]
async fn what_is_newer_than_the_backup_comes_out_of_the_damaged_file() {
    let hub = Hub::new(SMALL).await;
    let (sound, expected) = decided_today(&hub).await;
    let damages: [fn(&Closed); 7] = [
        |closed| closed.damage("accounts_by_name"),
        |closed| closed.damage("accounts"),
        |closed| closed.damage("events_by_time"),
        |closed| closed.damage("notes"),
        |closed| closed.damage("meta"),
        |closed| closed.alter(|bytes| bytes[..100].fill(0x55)),
        |closed| closed.alter(|bytes| bytes.truncate(bytes.len() - PAGE / 2 - PAGE)),
    ];
    for (index, damage) in damages.into_iter().enumerate() {
        let closed = sound.copy();
        damage(&closed);
        let app = closed.open();
        let report = app.full().await;
        assert_eq!(decisions(&app), expected, "damage {index}");
        assert!(report.warnings[0].contains("with all your keeps, notes and history"), "{index}: {report:?}");
    }
}

#[tokio::test]
async fn the_lists_give_back_the_decisions_that_the_journal_has_lost() {
    let hub = Hub::new(SMALL).await;
    let (closed, expected) = decided_today(&hub).await;
    closed.damage("edits");
    let app = closed.open();
    assert_eq!(decisions(&app), Decisions { page_size: 100, ..expected });
    assert!(notices(&app)[0].text.contains("may be missing"));
}

#[tokio::test]
async fn a_changed_letter_in_a_note_is_put_right_from_the_backup() {
    let hub = Hub::new(SMALL).await;
    let (sound, expected) = backed_up(&hub).await;
    let bytes = std::fs::read(&sound.database).unwrap();
    let places = Vec::from_iter((0..bytes.len()).filter(|at| bytes[*at..].starts_with(b"Runs the kite")));
    assert_eq!(places.len(), 2);
    for at in places {
        let closed = sound.copy();
        closed.alter(|bytes| bytes[at] = b'S');
        let app = closed.open();
        app.full().await;
        assert_eq!(decisions(&app), expected);
    }
}

#[tokio::test]
async fn a_changed_byte_that_sqlite_accepts_in_the_schema_or_in_a_cache_is_repaired() {
    let hub = Hub::new(SMALL).await;
    let (sound, expected) = backed_up(&hub).await;
    for (text, byte) in
        [("follows_you AND NOT you_follow", b'g'), ("excluded.accounts", b'f'), ("user:follow", 0xff)]
    {
        let closed = sound.copy();
        closed.alter(|bytes| {
            for at in 0..bytes.len() {
                if bytes[at..].starts_with(text.as_bytes()) {
                    bytes[at] = byte;
                }
            }
        });
        let app = closed.open();
        app.full().await;
        assert_eq!((&decisions(&app), notices(&app).len()), (&expected, 1), "{text}");
    }
}

#[tokio::test]
async fn no_text_of_a_note_is_taken_for_damage() {
    let (hub, app) = Hub::synced(SMALL).await;
    for (id, text) in
        hub.list("fans").into_iter().zip(["a\0b", "\\u0041\"", "12", "null", "\u{2028}\u{10ffff}\u{7f}x"])
    {
        app.set_note(id, text).unwrap();
    }
    assert_eq!(app.full().await.warnings, [""; 0]);
}

#[tokio::test]
async fn a_read_that_meets_the_damage_answers_and_the_user_is_told_until_they_have_seen_it() {
    let hub = Hub::new(SMALL).await;
    let (closed, expected) = decided_today(&hub).await;
    closed.damage("account_counts");
    assert_eq!(closed.open().status().unwrap().counts.kept, 1);
    let app = closed.open();
    let [notice] = &notices(&app)[..] else { panic!() };
    assert!(notice.text.contains("network.db.damaged-1"));
    assert_eq!((app.quick().await.warnings, decisions(&app)), (vec![notice.text.clone()], expected));
    app.engine.dismiss_notice(notice.kind).unwrap();
    assert_eq!((notices(&app), app.quick().await.warnings), (vec![], vec![]));
}

#[tokio::test]
async fn a_sync_that_meets_damage_half_way_starts_again() {
    let hub = Hub::new(SMALL).await;
    let (closed, mut expected) = decided_today(&hub).await;
    closed.damage("events_by_time");
    let left = hub.change(Change::Lose(hub.list("mutuals")[0]));
    let app = closed.open();
    assert_eq!(app.quick().await.changes.unfollowed_you, 1);
    expected.events = sorted([expected.events, vec![("unfollowed-you", left)]].concat());
    assert_eq!((decisions(&app), notices(&app).len()), (expected, 1));
}

#[tokio::test]
async fn an_emptied_or_deleted_database_comes_back_from_the_newest_backup_that_is_sound() {
    let hub = Hub::new(SMALL).await;
    let (sound, expected) = backed_up(&hub).await;
    for is_deleted in [false, true] {
        let closed = sound.copy();
        if is_deleted {
            std::fs::remove_file(&closed.database).unwrap()
        } else {
            closed.alter(Vec::clear)
        }
        std::fs::write(closed.database.with_file_name("backups").join("2999-01-01.json"), "{").unwrap();
        let app = closed.open();
        assert_eq!((&decisions(&app), app.status().unwrap().new_history), (&expected, 0));
        assert!(notices(&app)[0].text.contains(&format!("the backup of {}", &iso(hub.clock.now())[..10])));
    }
}

#[tokio::test]
async fn an_owed_unblock_and_an_unfinished_batch_outlast_the_damage() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fans = hub.list("fans");
    let batch = app.drafted(picked(Action::RemoveFollower, &fans[..2])).await;
    app.killed_at(&hub, batch, Fault::new("DELETE /api/v3/user/blocks", FaultKind::Hang)).await;
    let sound = Closed::of(app).await;
    for table in ["accounts_by_name", "accounts", "batch_items_unsettled"] {
        let closed = sound.copy();
        closed.damage(table);
        let app = closed.open();
        app.full().await;
        assert_eq!(
            (app.owed(), app.open_batches().unwrap()[0].waiting),
            (vec![hub.login(fans[0])], 2),
            "{table}"
        );
    }
    let closed = sound.copy();
    closed.damage("batch_items");
    assert!(closed.open().full().await.warnings[0].contains("check on GitHub that none is still blocked"));

    sound.damage("accounts_by_name");
    let app = sound.open();
    app.full().await;
    assert_eq!((app.run(Targets::Resume { batch }).await.done, hub.blocked()), (2, vec![]));
}

#[tokio::test]
async fn the_gist_adds_what_neither_the_backup_nor_the_old_file_has() {
    let hub = Hub::new(SMALL).await;
    let app = hub.device().await;
    let expected = decide(&hub, &app).await;
    app.quick().await;
    let closed = Closed::of(app).await;
    closed.alter(Vec::clear);
    let app = closed.open();
    app.quick().await;
    assert_eq!((decisions(&app), notices(&app).len()), (expected, 1));
}

#[tokio::test]
async fn a_device_file_that_cannot_be_read_shares_nothing_and_says_so() {
    let hub = Hub::new(SMALL).await;
    let (sound, expected) = decided_today(&hub).await;
    let text = std::fs::read_to_string(sound.folder.path().join("device.json")).unwrap();
    for damaged in [Some(&text[..text.len() - 1]), Some(""), Some("{}"), Some("[]"), Some("null"), None] {
        let closed = sound.copy();
        let path = closed.folder.path().join("device.json");
        damaged.map_or_else(|| std::fs::remove_file(&path), |text| std::fs::write(&path, text)).unwrap();
        let engine = Engine::new(closed.config.clone()).unwrap();
        assert_eq!(engine.status().unwrap().notices[0].kind, NoticeKind::DamagedDeviceFile, "{damaged:?}");
        engine.connect().await.unwrap();
        let app = closed.open();
        assert!(app.quick().await.warnings[0].contains("device.json"));
        assert_eq!(
            (&decisions(&app), gist_text(&hub), app.settings().unwrap().share_notes),
            (&expected, "".into(), false)
        );
    }
    std::fs::write(
        sound.folder.path().join("device.json"),
        text.replace("\"gist\": false", "\"gist\": \"no\""),
    )
    .unwrap();
    assert!(!sound.open().settings().unwrap().gist);
}
