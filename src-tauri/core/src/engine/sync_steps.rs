//! One sync from end to end. Once the lists are stored, any later trouble is only a warning.

use super::Network;
use crate::actions::blocked_list;
use crate::gist::{GistSession, web_app};
use crate::github::GitHub;
use crate::model::account::Side;
use crate::model::batch::Blocking;
use crate::model::history::Recorded;
use crate::model::history_lines::HistoryMark;
use crate::model::report::{SyncKind, SyncMode, SyncPhase, SyncReport, WebAppImport};
use crate::model::sync_state::SyncState;
use crate::store::device::Device;
use crate::store::{
    Store, departures, history, history_lines, interrupted_by_damage, known_moments, lists, meta,
};
use crate::sync::{Progress, SyncRun};
use crate::system::error::{ErrorKind, Result};
use crate::system::text::counted;

/// Whether a sync may have to read the whole database first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DatabaseCheck {
    IfDue,
    /// A new database needs no check.
    JustRebuilt,
}

pub(super) struct SyncSteps<'a> {
    network: &'a Network,
    github: &'a GitHub,
    store: &'a Store,
    progress: &'a Progress,
    gist: GistSession<'a>,
    warnings: Vec<String>,
    gist_failures: Vec<String>,
    routine_warnings: Vec<String>,
}

impl<'a> SyncSteps<'a> {
    pub fn new(network: &'a Network, github: &'a GitHub, progress: &'a Progress) -> Self {
        let gist = network.gist_session(github);
        Self {
            network,
            github,
            store: network.store(),
            progress,
            gist,
            warnings: Vec::new(),
            gist_failures: Vec::new(),
            routine_warnings: Vec::new(),
        }
    }

    pub async fn run(mut self, mode: SyncMode, check: DatabaseCheck) -> Result<SyncReport> {
        self.progress.phase(SyncPhase::Starting);
        let _lock = self.network.0.queue.take_lock(self.github.job()).await?;
        let is_backup_due = self.check_database(mode, check)?;
        self.network.finish_abandoned_note_drafts()?;
        let last_notified = self.network.last_notified()?;
        Box::pin(self.read_gist()).await?;
        let mut run = SyncRun::new(
            self.github,
            self.store,
            self.progress,
            mode,
            self.network.settings()?.ghost_batch_size,
        );
        let kind = Box::pin(self.sync_lists(&mut run)).await?;
        let departures_warning = self.explain_departures(&mut run).await?;
        self.warn_routinely(departures_warning.clone());
        Box::pin(self.check_ghosts(&mut run)).await?;
        self.tolerate(run.describe_organizations(kind).await, "Some organizations' names were not read")?;
        self.warnings.extend(self.network.owed_unblock_warnings()?);
        let imported = Box::pin(self.compare_with_web_app(&mut run)).await?;
        self.record_moment(&run.recorded)?;

        Box::pin(self.write_gist()).await?;
        self.warnings.append(&mut self.gist.warnings);
        self.warnings.extend(Box::pin(run.read_stars(kind)).await?);
        self.warnings.extend(self.network.token_warning()?);
        // GitHub's clock may have shown since that it is another day.
        if is_backup_due && self.network.is_daily_backup_due() {
            self.tolerate(self.network.save_daily_backup(), "Today's backup was not saved")?;
        }
        let notification = self.network.take_notification(last_notified, &run.recorded.keys)?;
        let notices = self.network.notices()?;
        self.warnings.splice(..0, notices.iter().map(|notice| notice.text.clone()));
        Ok(SyncReport {
            kind,
            restored: self.gist.restored,
            changes: run.recorded.changes,
            events: self.network.read_lists(|lists| history::with_keys(lists, &run.recorded.keys))?,
            imported,
            requests: self.github.requests(),
            warnings: self.warnings,
            gist_failures: self.gist_failures,
            departures_warning,
            notices,
            made_gist: self.gist.has_made_gist,
            routine_warnings: self.routine_warnings,
            notification: notification.filter(|_| kind != SyncKind::First && !self.gist.restored),
        })
    }

    /// Reading the whole database takes longer than a sync that finds nothing, so that is done only before
    /// the day's backup and when the user asks for a full sync. Returns whether that backup is due.
    fn check_database(&self, mode: SyncMode, check: DatabaseCheck) -> Result<bool> {
        let is_backup_due = self.network.is_daily_backup_due();
        let is_check_due = check == DatabaseCheck::IfDue && (is_backup_due || mode == SyncMode::Full);
        if is_check_due && self.store.rebuild_if_damaged()? {
            return Err(interrupted_by_damage());
        }
        Ok(is_backup_due)
    }

    async fn read_gist(&mut self) -> Result<()> {
        let _gist = self.github.job().unless_cancelled(self.network.0.gist.lock()).await?;
        if !self.network.uses_gist()? {
            return Ok(());
        }
        self.progress.phase(SyncPhase::ReadingGist);
        let read = self.gist.read().await;
        // With no network or no token the sync itself would fail next, after more retries.
        if let (Err(_), Some(obstacle)) = (&read, self.github.obstacle()) {
            return Err(obstacle);
        }
        self.tolerate_gist(read, "Your Gist was not read")?;
        self.tolerate(web_app::import(self.github, self.store).await, "The web app's Gist was not imported")?;
        if self.gist.restored {
            // The history that a new device starts with is no news.
            self.store.write(|db| history_lines::mark_seen(db, HistoryMark::MAX))?;
        }
        self.network.changed();
        Ok(())
    }

    async fn sync_lists(&mut self, run: &mut SyncRun<'_>) -> Result<SyncKind> {
        let before: SyncState = self.store.read(meta::get)?;
        let lists = run.read_lists().await?;
        let kind = lists.kind;
        // Between reading and storing, so that no follower whom a block took away is taken for an unfollow.
        Box::pin(self.read_blocks(kind)).await?;
        run.store_lists(lists)?;
        self.network.changed();
        if let Some((login, name)) = run.viewer.clone() {
            self.store_viewer(login, name)?;
        }
        let was_told = before.graphql_is_refused();
        if let Some(refusal) =
            run.dated_lists_refusal.as_ref().filter(|_| !was_told && !self.network.is_look_only())
        {
            self.warnings.push(format!(
                "GitHub refuses GraphQL to this token, so the app goes by REST, without new ghosts, bios, follow dates \
                 or searching GitHub. It tries GraphQL again daily. {}",
                refusal.cause
            ));
        }
        for side in Side::BOTH {
            if let Some(failure) = &run.failed_lists[side] {
                self.warn_routinely(Some(format!(
                    "GraphQL kept failing on your {} list, so this sync read it by REST, which has no follow dates, \
                     bios or ghosts. The next sync tries GraphQL again. {}",
                    side.name(),
                    failure.cause
                )));
            }
        }
        let unreadable = self.store.read(meta::get::<SyncState>)?.unreadable;
        if unreadable > 0 && kind != SyncKind::Quick {
            let accounts = counted(unreadable.into(), "account");
            self.warn_routinely(Some(format!(
                "GitHub lists {accounts} that it could not describe. Unreadable ones are in no list."
            )));
        }
        Ok(kind)
    }

    /// Returns a warning if some are left for later syncs.
    async fn explain_departures(&mut self, run: &mut SyncRun<'_>) -> Result<Option<String>> {
        let left =
            self.tolerate(run.explain_departures().await, "It is not yet known why some accounts left")?;
        Ok(left.filter(|left| *left > 0).map(|left| {
            format!(
                "Your lists are up to date, but History is still missing {} that left them. Later syncs ask \
                 why they left, as GitHub's hourly limit allows.",
                counted(left.into(), "account")
            )
        }))
    }

    async fn check_ghosts(&mut self, run: &mut SyncRun<'_>) -> Result<()> {
        let undecided = self.tolerate(run.check_ghosts().await, "The ghost check did not finish")?;
        self.warn_routinely(undecided.flatten());
        Ok(())
    }

    async fn read_blocks(&mut self, kind: SyncKind) -> Result<()> {
        if self.network.should_read_blocked_list(kind)? {
            let read = blocked_list::refresh(self.github, self.store).await;
            if self.tolerate(read, "Your blocked accounts were not read")? == Some(Blocking::Available) {
                return Ok(());
            }
        }
        let settled = blocked_list::settle_by_follows(self.github, self.store).await;
        self.tolerate(settled, "A block that was cut short was not checked").map(drop)
    }

    async fn compare_with_web_app(&mut self, run: &mut SyncRun<'_>) -> Result<Option<WebAppImport>> {
        let compared = web_app::compare(self.github, self.store, &mut run.recorded).await;
        Ok(self.tolerate(compared, "The web app's followers were not compared")?.flatten())
    }

    /// Other devices learn of this sync only if it has events for them, so that an idle one writes nothing
    /// to the Gist, and only if those events have every departure.
    fn record_moment(&self, recorded: &Recorded) -> Result<()> {
        self.store.write(|db| {
            let now = known_moments::end_own(db, self.github.server_time())?;
            lists::note_follower_count(db, now, lists::counts(db)?.followers)?;
            let is_worth_sharing = !recorded.keys.is_empty() && departures::count(db)? == 0;
            if is_worth_sharing { known_moments::share(db, now) } else { Ok(()) }
        })?;
        self.network.changed();
        Ok(())
    }

    async fn write_gist(&mut self) -> Result<()> {
        let _gist = self.github.job().unless_cancelled(self.network.0.gist.lock()).await?;
        // Asked only now, since the Gist may have been deleted during the wait.
        if self.network.uses_gist()? {
            self.progress.phase(SyncPhase::WritingGist);
            let written = self.gist.write(self.network.settings()?.share_notes).await;
            self.tolerate_gist(written, "Your Gist was not updated")?;
        }
        Ok(())
    }

    fn store_viewer(&self, login: String, name: Option<String>) -> Result<()> {
        let data_dir = &self.network.0.data_dir;
        let key = self.network.key();
        let is_stored = Device::load(data_dir)?
            .account_mut(&key)
            .is_none_or(|known| known.login == login && known.name == name);
        if is_stored {
            return Ok(());
        }
        Device::update(data_dir, |device| {
            if let Some(known) = device.account_mut(&key) {
                known.login = login;
                known.name = name;
            }
        })
    }

    fn warn_routinely(&mut self, warning: Option<String>) {
        self.routine_warnings.extend(warning.clone());
        self.warnings.extend(warning);
    }

    fn tolerate_gist(&mut self, result: Result<()>, what: &str) -> Result<()> {
        if self.tolerate(result, what)?.is_none() {
            self.gist_failures.extend(self.warnings.last().cloned());
        }
        Ok(())
    }

    /// Turns any failure but a cancel into a warning.
    fn tolerate<T>(&mut self, result: Result<T>, what: &str) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind != ErrorKind::Cancelled => {
                self.warnings.push(format!("{what}. {error}"));
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}
