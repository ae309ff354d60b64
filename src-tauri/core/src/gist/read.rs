//! Taking in whatever the Gist has that is new to this device.

use super::format::{FileName, FileProblem, Name, Role};
use super::snapshot::Unpacked;
use super::{GistSession, GistState, plan, snapshot};
use crate::github::gists::{File, Gist};
use crate::model::sync_state::SyncState;
use crate::store::gist_files::{self, FileState, KnownFile, KnownFiles};
use crate::store::journal::{self, Source};
use crate::store::meta;
use crate::system::clock::Millis;
use crate::system::error::{ErrorKind, Refusal, Result};
use crate::system::text::{counted, printable};

impl From<FileProblem> for FileState {
    fn from(problem: FileProblem) -> Self {
        match problem {
            FileProblem::Unreadable => Self::Unreadable,
            FileProblem::Newer => Self::Newer,
            FileProblem::NotServed => Self::NotServed,
        }
    }
}

/// What came of asking for a Gist.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fetched {
    /// Whatever it holds has been taken in.
    UpToDate,
    Gone,
}

/// What came of asking for a file. A failure of the connection is an error instead.
enum Download {
    Content(Vec<u8>),
    /// Its address gave something other than the file.
    NotServed,
}

impl Download {
    fn open<T>(self, open: impl FnOnce(&[u8]) -> Result<T, FileProblem>) -> Result<T, FileProblem> {
        match self {
            Self::Content(content) => open(&content),
            Self::NotServed => Err(FileProblem::NotServed),
        }
    }
}

impl GistSession<'_> {
    pub(super) async fn pull(&mut self) -> Result<()> {
        let state = self.state()?;
        let is_listing_due = state.is_listing_due(self.github.clock().now());
        // Files that could not be read get another try with each listing.
        let etag = if self.is_empty()? || is_listing_due { None } else { state.etag };
        let exists = match state.id {
            Some(id) => self.fetch(&id, etag.as_deref()).await? == Fetched::UpToDate,
            None => false,
        };
        if !exists {
            self.forget()?;
        }
        if !exists || is_listing_due {
            self.discover().await?;
        }
        self.warn_of_skipped_files()
    }

    pub(super) async fn fetch(&mut self, id: &str, etag: Option<&str>) -> Result<Fetched> {
        match self.github.gist(id, etag).await {
            Ok(Some(gist)) => self.read_files(gist).await.map(|()| Fetched::UpToDate),
            Ok(None) => Ok(Fetched::UpToDate),
            Err(error) if error.kind == ErrorKind::NotFound => Ok(Fetched::Gone),
            Err(error) => Err(error),
        }
    }

    async fn read_files(&mut self, gist: Gist) -> Result<()> {
        self.save_gist_listing(&gist)?;
        let known = self.store.write(|db| {
            gist_files::retain(db, |name| gist.files.contains_key(name))?;
            gist_files::list(db)
        })?;
        for (name, file) in &gist.files {
            self.read_file(name, file, known.get(name)).await?;
        }
        if self.is_empty()? {
            self.restore(&gist).await?;
        }
        let files = self.store.read(gist_files::list)?;
        let is_all_served = files.values().all(|file| file.state != FileState::NotServed);
        self.update(|state| state.etag = gist.etag.filter(|_| is_all_served))
    }

    pub(super) fn save_gist_listing(&self, gist: &Gist) -> Result<()> {
        let url =
            gist.html_url.parse().ok().filter(|url| self.github.host().serves_gist(url)).map(String::from);
        self.update(|state| {
            state.id = Some(gist.id.clone());
            state.url = url;
            state.public = gist.public;
            state.etag = None;
        })
    }

    async fn read_file(&self, text: &str, file: &File, known: Option<&KnownFile>) -> Result<()> {
        let first_seen = known.map_or(self.github.server_time(), |known| known.written_at);
        let entry = |state, written_at: Millis| KnownFile { size: file.size as i64, state, written_at };
        let put = |state| self.store.write(|db| gist_files::put(db, text, entry(state, first_seen)));
        let name = match FileName::parse(text) {
            FileName::Foreign => return put(FileState::Sound),
            FileName::Newer => return put(FileState::Newer),
            FileName::Ours(name) => name,
        };
        if let Some(Err(problem)) = file.inline().map(|content| name.check(content)) {
            return put(problem.into());
        }
        let readable = if file.size == name.size { FileState::Sound } else { FileState::Reformatted };
        let is_unchecked = file.inline().is_none();
        let unchanged = known.filter(|known| known.size == file.size as i64);
        match (name.role, unchanged.map(|known| known.state)) {
            (_, Some(FileState::Sound | FileState::Reformatted)) => return Ok(()),
            (Role::Network { .. }, Some(FileState::Unreadable)) if is_unchecked => return Ok(()),
            // A part is too large to download for a check, and a new snapshot makes up for a doubtful one.
            (Role::Network { .. }, _) if is_unchecked && readable != FileState::Sound => {
                return put(FileState::Unreadable);
            }
            (Role::Network { .. }, _) => return put(readable),
            _ => {}
        }
        let is_own = name.device == self.state()?.device;
        let source = if is_own { Source::OwnFile(text) } else { Source::OtherFile(text) };
        match self.download(file).await?.open(|content| name.open_journal(content)) {
            Err(problem) => put(problem.into()),
            Ok((records, written_at)) => self.store.write(|db| {
                gist_files::put(db, text, entry(readable, written_at))?;
                journal::merge_in(db, &records, source)
            }),
        }
    }

    /// Loads the newest snapshot that proves sound.
    async fn restore(&mut self, gist: &Gist) -> Result<()> {
        let known: KnownFiles = self.store.read(gist_files::list)?;
        'snapshots: for candidate in plan::snapshots(&known).into_iter().filter(|snapshot| snapshot.whole) {
            let mark_unusable = |part: &str, problem: FileProblem| {
                self.store
                    .write(|db| gist_files::put(db, part, KnownFile { state: problem.into(), ..known[part] }))
            };
            let mut packed = Vec::new();
            for part in &candidate.parts {
                let (Some(name), Some(file)) = (Name::ours(part), gist.files.get(part)) else {
                    continue 'snapshots;
                };
                match self.download(file).await?.open(|content| name.open_part(content)) {
                    Ok(bytes) => packed.extend(bytes),
                    Err(problem) => {
                        mark_unusable(part, problem)?;
                        continue 'snapshots;
                    }
                }
            }
            self.restored = self.store.write(|db| {
                // Another process may have finished a sync during the download.
                let restored = meta::get::<SyncState>(db)?.has_no_lists()
                    && snapshot::unpack(db, &packed)? == Unpacked::Restored;
                let revision = meta::get::<SyncState>(db)?.revision;
                meta::update(db, |state: &mut GistState| state.saved_revision = revision).map(|()| restored)
            })?;
            if !self.is_empty()? {
                break;
            }
            candidate.parts.iter().try_for_each(|part| mark_unusable(part, FileProblem::Unreadable))?;
        }
        Ok(())
    }

    async fn download(&self, file: &File) -> Result<Download> {
        match self.github.gist_file(file).await {
            Err(error) if error.is(Refusal::FileNotServed) => Ok(Download::NotServed),
            content => content.map(Download::Content),
        }
    }

    fn warn_of_skipped_files(&mut self) -> Result<()> {
        let files = self.store.read(gist_files::list)?;
        self.skipped_records = plan::count_skipped_journals(&files) > 0;
        let mut unreadable = files.iter().filter(|(_, file)| file.state == FileState::Unreadable);
        if let Some((name, _)) = unreadable.next() {
            let files = counted(1 + unreadable.count() as u64, "file");
            let name = printable(name);
            self.warn(format!("Skipped {files} in your Gist that could not be read ({name:.80}). The device that wrote each one will replace it."));
        }
        let not_served = files.values().filter(|file| file.state == FileState::NotServed).count();
        if not_served > 0 {
            let files = counted(not_served as u64, "file");
            self.warn(format!("GitHub would not serve {files} of your Gist without a login, so this sync did without. Nothing was changed there, and the next sync asks again."));
        }
        if files.values().any(|file| file.state == FileState::Newer) {
            self.warn("Part of your Gist is from a newer Follow Sync and was left alone. Update this device to read it.".into());
        }
        Ok(())
    }

    fn is_empty(&self) -> Result<bool> {
        Ok(self.store.read(meta::get::<SyncState>)?.has_no_lists())
    }
}
