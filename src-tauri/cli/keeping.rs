//! `keep` and `settings`: local edits, which reach the Gist with the next sync.

use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{Engine, Result, SettingKey};

use crate::args::{Keep, SettingsChange};
use crate::exit::Exit;
use crate::stored_or_connected;
use crate::terminal::{self, print};

pub async fn keep(engine: &Engine, command: Keep) -> Result<Exit> {
    let network = stored_or_connected(engine).await?;
    let (report, did, already) = match &command {
        Keep::Add { logins } => (network.set_kept_by_login(logins, true).await?, "Kept", "already kept"),
        Keep::Remove { logins } => {
            (network.set_kept_by_login(logins, false).await?, "Stopped keeping", "not kept")
        }
        Keep::Import { file } => (network.import_keep_file(file).await?, "Kept", "already kept"),
    };
    report
        .unresolved
        .iter()
        .for_each(|login| terminal::warn(format_args!("{login} was not found on GitHub.")));
    if !report.ignored.is_empty() {
        terminal::warn(format_args!("Skipped what is not a login: {}.", report.ignored.join(", ")));
    }
    print(format_args!(
        "{did} {}; {} {already}.",
        counted(report.changed, "account"),
        grouped(report.unchanged)
    ))?;
    // An old list is expected to name accounts that have gone, so only finding none is a failure.
    let forgiven = matches!(command, Keep::Import { .. }) && report.changed + report.unchanged > 0;
    Ok(Exit::failed_if(!report.unresolved.is_empty() && !forgiven))
}

pub async fn settings(engine: &Engine, json: bool, change: Option<SettingsChange>) -> Result<Exit> {
    let mut shown = SettingKey::ALL.to_vec();
    if let Some(SettingsChange::Set { key, value }) = change {
        let value = key.parse_value(&value)?;
        if key.is_shared() {
            stored_or_connected(engine).await?;
        }
        engine.set_setting(key, value)?;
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
