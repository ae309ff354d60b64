//! Giving the Gist whatever it lacks.

use super::format::{self, NewFile, README, README_NAME};
use super::{GistSession, GistState, made_public, plan, snapshot};
use crate::github::gists::{Changes, Content};
use crate::model::journal::Journal;
use crate::model::sync_state::SyncState;
use crate::store::gist_files::{self, FileState, KnownFile, KnownFiles};
use crate::store::journal::{self, Source};
use crate::store::meta;
use crate::system::clock::Millis;
use crate::system::error::{Error, ErrorKind, Refusal, Result};
use crate::system::text::hex;

/// Past this, the latest records move into an archive, so a small change stays a small upload.
const LARGEST_CHANGES: usize = 24_000;
/// Of a snapshot's part, and of an archive before it is compressed. That is at most 6 MB in base64, well
/// under the 10 MB that GitHub serves.
const PART_BYTES: usize = 4_500_000;
/// A conflict clears on the next try or two. Any other refusal never does.
const MAX_CONFLICTS: u32 = 3;

/// One update of the Gist, which GitHub applies whole or not at all.
#[derive(Default)]
struct Update {
    changes: Changes,
    /// The records in each new journal file.
    journals: Vec<(String, Journal)>,
}

impl Update {
    fn add(&mut self, (name, content): NewFile) {
        self.changes.insert(name, Some(Content { content }));
    }

    fn add_journal(&mut self, file: NewFile, records: Journal) {
        self.journals.push((file.0.clone(), records));
        self.add(file);
    }

    /// As one small plain file, or as archives if they are too many for that.
    fn add_records(&mut self, device: &str, mut records: Journal, now: Millis) -> Result<()> {
        let changes = format::encode_changes(device, &records, now);
        if changes.1.len() <= LARGEST_CHANGES {
            self.add_journal(changes, records);
            return Ok(());
        }
        while !records.is_empty() {
            let archived = records.split_off(PART_BYTES);
            let file = format::encode_history(device, &archived, now).map_err(|error| {
                Error::new(ErrorKind::Data, format!("Could not compress the history: {error}."), "Try again.")
            })?;
            self.add_journal(file, archived);
        }
        Ok(())
    }

    fn remove(&mut self, names: Vec<String>) {
        for name in names {
            self.changes.entry(name).or_default();
        }
    }
}

impl GistSession<'_> {
    /// After a failure the Gist is read again and the write planned afresh, so a write whose
    /// reply was lost is not repeated and a create is never sent blindly twice.
    pub(super) async fn push(&mut self, shares_notes: bool) -> Result<()> {
        let mut failures = 0;
        loop {
            let Err(error) = self.try_push(shares_notes).await else { return Ok(()) };
            failures += 1;
            let is_conflict = error.is(Refusal::GistChanged) && failures < MAX_CONFLICTS;
            if !is_conflict && error.kind != ErrorKind::Unavailable {
                return Err(error);
            }
            self.github.back_off(failures, error).await?;
            self.pull().await?;
        }
    }

    async fn try_push(&mut self, shares_notes: bool) -> Result<()> {
        if self.state()?.id.is_none() {
            self.create().await?;
        }
        if self.state()?.device.is_empty() {
            self.update(|state| state.device = hex(&fastrand::u64(..).to_be_bytes()[..6]))?;
        }
        let GistState { id: Some(id), device, public, saved_revision, duplicates, .. } = self.state()? else {
            return Err(Error::odd_reply("The new Gist could not be found again."));
        };
        if public {
            return Err(made_public());
        }
        let now = self.github.server_time();
        let (files, sync) = self.store.read(|db| Ok((gist_files::list(db)?, meta::get::<SyncState>(db)?)))?;
        let sync = sync.shifted(self.github.contact().clock_error);
        let mut update = self.journal_update(&files, &device, shares_notes, now)?;

        let mut revision = saved_revision;
        if plan::snapshot_is_due(&files, &sync, saved_revision, now) {
            let packed;
            (packed, revision) = self.store.read_on_own_connection(snapshot::pack)?;
            let count = packed.len().div_ceil(PART_BYTES);
            for (index, part) in (1..).zip(packed.chunks(PART_BYTES)) {
                update.add(format::encode_part(&device, now, (index, count), part));
                if index < count {
                    self.send(&id, std::mem::take(&mut update)).await?;
                }
            }
            // Only with the last part, so that the Gist is never without a whole snapshot.
            update.remove(plan::superseded(&files, &device, now));
        }
        if !update.changes.is_empty() {
            if !files.contains_key(README_NAME) {
                update.add((README_NAME.to_owned(), README.to_owned()));
            }
            self.send(&id, update).await?;
            self.update(|state| state.saved_revision = revision)?;
        }
        for duplicate in duplicates {
            self.delete_gist(&duplicate).await?;
            self.update(|state| state.duplicates.retain(|other| *other != duplicate))?;
        }
        Ok(())
    }

    async fn create(&mut self) -> Result<()> {
        // Another device may make one at the same moment, so until a listing has ruled that out, one is due.
        self.update(|state| state.listed_at = 0)?;
        // Made small, so that an account which cannot have Gists wastes no upload.
        let readme = Changes::from([(README_NAME.to_owned(), Some(Content { content: README.to_owned() }))]);
        let gist = self.github.create_gist(&self.description, &readme).await?;
        self.save_gist_listing(&gist)?;
        self.has_made_gist = true;
        self.discover().await
    }

    fn journal_update(
        &self,
        files: &KnownFiles,
        device: &str,
        shares_notes: bool,
        now: Millis,
    ) -> Result<Update> {
        let mut update = Update::default();
        let held_back = if shares_notes { Vec::new() } else { self.store.read(journal::files_with_notes)? };
        let is_owed = self.store.read(|db| journal::is_owed(db, shares_notes))?;
        if !is_owed && plan::files_to_repair(files, device, &held_back).is_empty() {
            return Ok(update);
        }
        let compacted = plan::files_to_compact(files, device, &held_back, now);
        let mut records = self.store.read(|db| journal::owed_or_in(db, &compacted, shares_notes))?;
        for version in 1..=format::NEWEST_VERSION {
            let newer = records.split_off_newer_than(version);
            if version == 1 || !records.is_empty() {
                update.add_records(device, records, now)?;
            }
            records = newer;
        }
        update.remove(compacted);
        Ok(update)
    }

    async fn send(&self, id: &str, update: Update) -> Result<()> {
        self.update(|state| state.etag = None)?;
        let gist = self.github.update_gist(id, &update.changes).await?;
        let now = self.github.server_time();
        self.save_gist_listing(&gist)?;
        self.store.write(|db| {
            gist_files::retain(db, |name| !matches!(update.changes.get(name), Some(None)))?;
            for (name, file) in update.changes.iter().filter_map(|(name, file)| Some((name, file.as_ref()?)))
            {
                let size = file.content.len() as i64;
                gist_files::put(db, name, KnownFile { size, state: FileState::Sound, written_at: now })?;
            }
            // A record edited during the upload differs from what was sent, and so stays owed.
            update
                .journals
                .iter()
                .try_for_each(|(name, records)| journal::merge_in(db, records, Source::OwnFile(name)))?;
            meta::update(db, |state: &mut GistState| state.last_write = Some(now))
        })
    }
}
