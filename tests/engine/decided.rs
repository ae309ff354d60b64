//! A device on which the user has decided one thing of each kind, and what of that a device has.

use std::path::PathBuf;

use crate::support::*;

pub const NOTE: &str = "Runs the kite club in Tromsø 🪁";

#[derive(Debug, PartialEq)]
pub struct Decisions {
    pub kept: Vec<i64>,
    pub dismissed: Vec<i64>,
    pub notes: Vec<(i64, Option<String>)>,
    pub events: Vec<(&'static str, i64)>,
    pub page_size: u32,
}

pub fn decisions(app: &Device) -> Decisions {
    Decisions {
        kept: app.ids("kept"),
        dismissed: app.ids("dismissed"),
        notes: app.ids("noted").into_iter().map(|id| (id, app.row(id).note)).collect(),
        events: app.events(),
        page_size: app.settings().unwrap().page_size,
    }
}

/// Leaves the edits unshared.
pub async fn decide(hub: &Hub, app: &Device) -> Decisions {
    app.quick().await;
    let (fans, kept) = (hub.list("fans"), hub.list("not-following-back")[0]);
    hub.change(Change::Lose(fans[1]));
    app.quick().await;
    app.set_kept(&[kept], true).unwrap();
    app.set_dismissed(&fans[..1], true).unwrap();
    app.set_note(kept, NOTE).unwrap();
    app.set(SettingKey::PageSize, 200);
    let decided = decisions(app);
    assert_eq!(decided.notes, [(kept, Some(NOTE.to_owned()))]);
    decided
}

pub async fn without_gist(hub: &Hub) -> Device {
    let app = hub.device().await;
    app.set(SettingKey::Gist, false);
    app
}

pub fn daily_backups(app: &Device) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(app.database().with_file_name("backups")).unwrap();
    sorted(entries.map(|entry| entry.unwrap().path()).collect())
}

/// Every file of every Gist.
pub fn gist_text(hub: &Hub) -> String {
    hub.world(|world| world.gists.iter().flat_map(|gist| gist.files.values().cloned()).collect())
}

pub fn notices(app: &Device) -> Vec<Notice> {
    app.engine.status().unwrap().notices
}
