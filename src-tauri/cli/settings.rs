//! `settings`.

use follow_sync_core::{Engine, Result, SettingKey};

use crate::args::SettingsChange;
use crate::exit::Exit;
use crate::{leaving, stored_or_connected, terminal};

pub async fn run(engine: &Engine, json: bool, change: Option<SettingsChange>) -> Result<Exit> {
    let mut shown = SettingKey::ALL.to_vec();
    if let Some(SettingsChange::Set { key, value }) = change {
        let value = key.parse_value(&value)?;
        if key.is_shared() {
            stored_or_connected(engine).await?;
        }
        let shared_notes = engine.settings()?.share_notes;
        engine.set_setting(key, value)?;
        match (shared_notes, engine.settings()?.share_notes) {
            (true, false) => leaving::offer_a_gist_without_notes(engine).await?,
            (false, true) => terminal::note("While the Gist is on, the next sync uploads every note to it."),
            _ => {}
        }
        shown = vec![key];
    }
    let settings = serde_json::json!(engine.settings()?);
    if json {
        terminal::print_all(format!("{settings:#}").lines())?;
    } else {
        terminal::print_all(
            shown.iter().map(|key| format!("{:<18}{}", key.name(), settings[key.name()]).replace('"', "")),
        )?;
    }
    Ok(Exit::Done)
}
