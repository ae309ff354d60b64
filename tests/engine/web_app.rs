use follow_sync_sandbox::Gist;
use serde_json::{Value, json};

use crate::support::*;

const MAIN: &str = "[FOLLOW_SYNC] Network Cache.json";

/// The web app's Gist for the sandbox's network as it is now, ignoring the first non-mutual.
fn cache(hub: &Hub, format: &str) -> Gist {
    let entries = |list: &str| -> Vec<Value> {
        let entry = |id: i64| {
            let (node_id, login) = (hub.world(|world| world.account(id).unwrap().node_id()), hub.login(id));
            match format {
                "objects" => json!({ "id": node_id, "login": login, "followers": { "totalCount": 1 } }),
                _ => json!([node_id, login, null, "u/1", 1, 1, if list == "ghosts" { 2 } else { 0 }, 0]),
            }
        };
        hub.list(list).into_iter().map(entry).collect()
    };
    let mut document = json!({
        "network": { "followers": entries("followers"), "following": entries("following") },
        "ghosts": entries("ghosts"),
        "settings": { "showAvatars": false, "ghostDetectionBatchSize": 25, "paginationPageSize": 33, "customStaleTime": 45 },
        "timestamp": hub.clock.now(),
    });
    if format != "objects" {
        document["format"] = "compact-1".into();
        document["ignoredLogins"] =
            json!([hub.login(hub.list("not-following-back")[0]).to_uppercase(), "long-gone"]);
    }
    let text = document.to_string();
    let (head, tail) = text.split_at(500);
    let manifest = json!({ "format": "sharded-1", "chunks": [{ "file": "z" }, { "file": "a" }] }).to_string();
    let files = if format == "sharded" {
        vec![(MAIN, &*manifest), ("z", head), ("a", tail)]
    } else {
        vec![(MAIN, &*text)]
    };
    let files = files.into_iter().map(|(name, content)| (name.to_owned(), content.to_owned())).collect();
    Gist {
        id: "web".into(),
        description: "Follow Sync Cache | owner:demo-user".into(),
        files,
        ..Gist::default()
    }
}

#[tokio::test]
async fn each_format_brings_its_settings_keeps_and_followers_and_is_left_unchanged() {
    for format in ["objects", "compact", "sharded"] {
        let hub = Hub::new(Size { ghosts: 2, organizations: 1, ..SMALL }).await;
        let (gist, kept) = (cache(&hub, format), hub.list("not-following-back")[0]);
        hub.world(|world| (world.gists, world.quirks.inline_bytes) = (vec![gist.clone()], 700));
        hub.clock.advance(9 * DAY);
        let [left, deleted, suspended] = hub.list("fans")[..3] else { panic!() };
        let (came, came_as_ghost) = (hub.change(Change::NewFollower), hub.change(Change::NewFollower));
        for change in [
            Change::Lose(left),
            Change::Delete(deleted),
            Change::Suspend(suspended),
            Change::Suspend(came_as_ghost),
        ] {
            hub.change(change);
        }
        let app = hub.device().await;
        let imported = app.quick().await.imported.unwrap();
        assert_eq!(
            app.events(),
            [("account-gone", deleted), ("followed-you", came), ("unfollowed-you", left)]
        );
        assert_eq!(app.ids("kept"), if format == "objects" { vec![] } else { vec![kept] });
        let Settings { show_avatars, ghost_batch_size, page_size, stale_minutes, .. } =
            app.settings().unwrap();
        assert_eq!((show_avatars, ghost_batch_size, page_size, stale_minutes), (false, 25, 100, Some(45)));
        assert_eq!((imported.settings, imported.followers), (3, 30));
        assert_eq!(hub.world(|world| world.gists[0].clone()), gist);

        hub.take_log();
        assert!(app.quick().await.imported.is_none());
        assert!(hub.device().await.quick().await.imported.is_none());
        assert_eq!(count(&hub.take_log(), "gists/web"), 0);
    }
}

#[tokio::test]
async fn an_edit_made_since_wins_over_the_web_apps() {
    let hub = Hub::new(SMALL).await;
    let gist = cache(&hub, "compact");
    hub.world(|world| world.gists.push(gist));
    hub.clock.advance(MINUTE);
    let app = hub.device().await;
    app.set(SettingKey::ShowAvatars, true);
    app.quick().await;
    assert!(app.settings().unwrap().show_avatars);
}

#[tokio::test]
async fn a_damaged_cache_is_a_warning_and_invents_no_history() {
    let hub = Hub::new(SMALL).await;
    let mut gist = cache(&hub, "sharded");
    gist.files.remove("a");
    hub.world(|world| world.gists.push(gist));
    let app = hub.device().await;
    assert!(app.quick().await.warnings[0].contains("damaged"));
    assert!(app.events().is_empty());
    app.assert_matches(&hub);
}

#[tokio::test]
async fn an_import_that_github_interrupts_is_finished_by_a_later_sync() {
    for failing in ["GET /api/v3/gists ", "gists/web"] {
        let hub = Hub::new(SMALL).await;
        let gist = cache(&hub, "compact");
        hub.world(|world| world.gists.push(gist));
        let left = hub.change(Change::Lose(hub.list("fans")[0]));
        hub.fault(Fault::new(failing, FaultKind::Status(502)).times(6));
        let app = hub.device().await;
        assert!(app.quick().await.imported.is_none());
        assert!(app.quick().await.imported.is_some());
        assert_eq!((app.events(), app.ids("kept").len()), (vec![("unfollowed-you", left)], 1));
    }
}

#[tokio::test]
async fn an_ignored_account_is_dismissed_too_if_it_was_a_fan() {
    let hub = Hub::new(SMALL).await;
    let ignored = ["fans", "mutuals", "not-following-back"].map(|list| hub.list(list)[0]);
    let mut gist = cache(&hub, "compact");
    let mut document: Value = serde_json::from_str(&gist.files[MAIN]).unwrap();
    document["ignoredLogins"] = json!(ignored.map(|id| hub.login(id)));
    gist.files.insert(MAIN.to_owned(), document.to_string());
    hub.world(|world| world.gists = vec![gist]);
    let app = hub.device().await;
    let imported = app.quick().await.imported.unwrap();
    assert_eq!((imported.kept, imported.dismissed), (3, 1));
    assert_eq!((app.ids("kept"), app.ids("dismissed")), (sorted(ignored.to_vec()), vec![ignored[0]]));
}
