//! Making backups, by hand and once a day, and restoring one.

use std::path::PathBuf;

use super::Network;
use crate::backup::{Backup, Owner, Sharing, restore};
use crate::model::report::SyncMode;
use crate::model::restore::RestoreReport;
use crate::model::settings::SettingKey;
use crate::store::device::Device;
use crate::store::{daily_backups, known_backups};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::files;
use crate::system::threads::{locked, run_slow};

impl Network {
    /// A backup of this account as it is now. It asks GitHub nothing.
    pub fn back_up(&self) -> Result<Backup> {
        self.finish_abandoned_note_drafts()?;
        let settings = self.settings()?;
        let sharing = Sharing { gist: settings.gist, notes: settings.share_notes };
        let backup = self
            .store()
            .read_on_own_connection(|db| Backup::of(db, self.owner(), sharing, self.github_time()))?;
        // A full disk is a good reason to make a backup somewhere else, and must not prevent it.
        if let Err(error) = self.store().write(|db| known_backups::add(db, backup.checksum())) {
            tracing::warn!(%error, "a backup was not noted");
        }
        Ok(backup)
    }

    /// What [`Self::restore`] would do. It changes nothing.
    pub fn preview_restore(&self, backup: &Backup) -> Result<RestoreReport> {
        self.require_own(backup)?;
        let turned_off = self.wider_sharing_than(backup)?;
        let report = self.store().try_out(|db| restore::merge(db, backup))?;
        Ok(RestoreReport { turned_off, ..report }.summarized(false))
    }

    /// Merges a backup in. It replaces nothing newer, and never shares more than the device that made the
    /// backup did. A sync that is running is stopped, and one is due afterwards.
    pub async fn restore(&self, backup: &Backup) -> Result<RestoreReport> {
        self.require_own(backup)?;
        let unfinished_sync = locked(&self.0.syncing).unfinished();
        self.stop_sync().await;
        let restored = self.restore_between_syncs(backup).await;
        locked(&self.0.syncing).repeat(unfinished_sync.unwrap_or(SyncMode::Auto));
        self.changed();
        restored
    }

    async fn restore_between_syncs(&self, backup: &Backup) -> Result<RestoreReport> {
        let _lock = self.0.queue.take_lock(self.github().failing_fast().job()).await?;
        let _gist = self.0.gist.lock().await;
        // First, so that not even a crash leaves private records on a device that would upload them.
        let turned_off = self.wider_sharing_than(backup)?;
        Device::update(&self.0.data_dir, |device| {
            turned_off.iter().for_each(|key| device.turn_off_for(&self.key(), *key));
        })?;
        let report = self.store().write_durably(|db| restore::merge(db, backup))?;
        Ok(RestoreReport { turned_off, ..report }.summarized(true))
    }

    pub(super) fn is_daily_backup_due(&self) -> bool {
        !daily_backups::path_for(&self.folder(), self.github_time()).exists()
    }

    /// Only for a database that has just been checked, or it could push the last good backup out.
    pub(super) fn save_daily_backup(&self) -> Result<()> {
        let folder = self.folder();
        files::create_private_dir(&daily_backups::folder(&folder))?;
        let backup = self.back_up()?;
        run_slow(|| backup.save(&daily_backups::path_for(&folder, self.github_time())))?;
        daily_backups::remove_oldest(&folder)
    }

    pub(super) fn folder(&self) -> PathBuf {
        self.0.account.folder(&self.0.data_dir)
    }

    fn owner(&self) -> Owner {
        let account = &self.0.account;
        Owner { host: account.host.clone(), id: account.id, login: account.login.clone() }
    }

    fn require_own(&self, backup: &Backup) -> Result<()> {
        let Owner { host, id, login } = self.owner();
        if backup.is_of(&host, id) {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Data,
            format!(
                "This is a backup of another account, {}, and the open one is {login} on {host}.",
                backup.owner()
            ),
            "Nothing was changed. Switch to that account, or add it, and restore the backup there.",
        ))
    }

    /// The settings that are on here, and were off where the backup was made.
    fn wider_sharing_than(&self, backup: &Backup) -> Result<Vec<SettingKey>> {
        let (here, there) = (self.settings()?, backup.sharing());
        let is_wider = [
            (SettingKey::Gist, here.gist && !there.gist),
            (SettingKey::ShareNotes, here.share_notes && !there.notes),
        ];
        Ok(is_wider.into_iter().filter_map(|(key, is_wider)| is_wider.then_some(key)).collect())
    }
}
