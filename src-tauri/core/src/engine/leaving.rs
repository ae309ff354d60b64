//! Taking data away: deleting the Gist, and making sure of what would be lost with this device's copy.

use serde_json::Value;

use super::{Engine, Network};
use crate::gist::GistCondition;
use crate::model::journal::is_setting_key;
use crate::model::restore::RecordCounts;
use crate::model::settings::SettingKey;
use crate::store::{blocks, journal, notes};
use crate::system::error::Result;
use crate::system::text::{listed, printable};

impl Engine {
    /// Deletes the Gist, and turns it off here so that this device does not make another.
    pub async fn delete_gist(&self) -> Result<()> {
        self.delete_gist_if_any().await.map(drop)
    }

    /// As [`Self::delete_gist`], and returns whether there was one.
    pub async fn delete_gist_if_any(&self) -> Result<bool> {
        self.network()?.delete_gist(|| self.set_setting(SettingKey::Gist, Value::Bool(false))).await
    }
}

impl Network {
    /// Deletes the Gist with all its revisions, and makes a new one from what this device shares now.
    pub async fn make_gist_afresh(&self) -> Result<()> {
        self.delete_gist(|| Ok(())).await?;
        self.save_to_gist().await
    }

    /// Sends what the Gist is owed. Returns warnings of what would still be lost if this account's data
    /// were removed from the device, and none if that is nothing.
    pub async fn prepare_to_remove_data(&self) -> Result<Vec<String>> {
        self.finish_note_drafts()?;
        // A Gist is read even if it is owed nothing, since it may have been deleted.
        let has_gist = self.gist_status()?.url.is_some();
        let saved = if has_gist { self.save_to_gist().await } else { self.send_what_is_owed().await };
        let status = self.gist_status()?;
        let is_in_use = !matches!(status.condition, GistCondition::Off | GistCondition::NeedsSignIn);

        let mut warnings = Vec::new();
        if let Some(what) = self.count_only_here(is_in_use)?.describe() {
            let why = match saved.err().or(status.problem) {
                _ if !is_in_use => "It keeps no Gist.".to_owned(),
                Some(error) => format!("Your Gist could not be brought up to date. {}", error.cause),
                None => "Blocks, unshared notes and replaced notes never go to your Gist.".to_owned(),
            };
            warnings.push(format!("This device has the only copy of {what}. {why}"));
        }
        let owed =
            Vec::from_iter(self.store().read(blocks::owed_unblocks)?.iter().map(|login| printable(login)));
        if !owed.is_empty() {
            warnings.push(format!(
                "{} may still be blocked, and only this device knows to lift that.",
                listed(&owed)
            ));
        }
        Ok(warnings)
    }

    pub(super) async fn send_what_is_owed(&self) -> Result<()> {
        if self.is_gist_owed()? { self.save_to_gist().await } else { Ok(()) }
    }

    fn count_only_here(&self, uses_gist: bool) -> Result<RecordCounts> {
        self.store().read(|db| {
            let records = if uses_gist { journal::outside_the_gist(db)? } else { journal::whole(db)? };
            let mut counts = RecordCounts {
                notes: notes::replaced(db, None)?.len() as u64,
                events: records.events.len() as u64,
                ..RecordCounts::default()
            };
            // A removal is worth nothing unless the Gist has an older edit that it should replace.
            let is_worth_keeping =
                |key: &str, value: &Value| uses_gist || !value.is_null() || is_setting_key(key);
            for (key, _) in records.edits.iter().filter(|(key, edit)| is_worth_keeping(key, &edit.value)) {
                counts.count_edit(key);
            }
            Ok(counts)
        })
    }
}
