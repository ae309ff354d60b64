//! Finding the Gist and taking in whatever is new to this device.

use super::format::{FileProblem, Name, Role};
use super::{GistSession, GistState, plan, snapshot, web_app};
use crate::github::gists::{File, Gist};
use crate::model::sync_state::SyncState;
use crate::store::gist_files::{self, FileState, KnownFile, KnownFiles};
use crate::store::{journal, meta};
use crate::system::clock::Millis;
use crate::system::error::{ErrorKind, Result};
use crate::system::text::{counted, printable};

impl From<FileProblem> for FileState {
    fn from(flaw: FileProblem) -> Self {
        match flaw {
            FileProblem::Unreadable => Self::Unreadable,
            FileProblem::Newer => Self::Newer,
        }
    }
}

impl GistSession<'_> {
    pub(super) async fn pull(&mut self) -> Result<()> {
        let GistState { id, etag, .. } = self.state()?;
        let etag = if self.is_empty()? { None } else { etag };
        let read = match id {
            Some(id) => self.fetch(&id, etag.as_deref()).await?,
            None => false,
        };
        if !read {
            self.forget()?;
            self.discover().await?;
        }
        self.warn_of_skipped_files()
    }

    /// Lists the user's Gists and reads ours. Of several, the oldest secret one wins.
    pub(super) async fn discover(&mut self) -> Result<()> {
        let is_ours = |gist: &Gist| gist.description.as_ref() == Some(&self.description);
        let listed = self.github.gists(|gist| is_ours(gist) || web_app::is_cache(gist)).await?;
        let (mut ours, theirs): (Vec<Gist>, Vec<Gist>) = listed.into_iter().partition(is_ours);
        let latest = theirs.into_iter().max_by(|a, b| a.updated_at.cmp(&b.updated_at));
        web_app::note_listing(self.store, latest.filter(|_| ours.is_empty()))?;
        ours.sort_by(|a, b| (a.public, &a.created_at, &a.id).cmp(&(b.public, &b.created_at, &b.id)));
        let mut duplicates = Vec::new();
        for gist in ours.iter().skip(1) {
            let read = self.fetch(&gist.id, None).await;
            let files = self.store.read(gist_files::list)?;
            // Whatever happens next, this one must not be remembered as the Gist.
            self.forget()?;
            if read? && !gist.public && files.values().all(|file| file.state != FileState::Newer) {
                duplicates.push(gist.id.clone());
            }
        }
        if let Some(winner) = ours.first()
            && self.fetch(&winner.id, None).await?
        {
            self.update(|state| state.duplicates = duplicates)?;
        }
        Ok(())
    }

    /// Returns false if the Gist is gone.
    async fn fetch(&mut self, id: &str, etag: Option<&str>) -> Result<bool> {
        match self.github.gist(id, etag).await {
            Ok(Some(gist)) => self.read_files(gist).await.map(|()| true),
            Ok(None) => Ok(true),
            Err(error) if error.kind == ErrorKind::NotFound => Ok(false),
            Err(error) => Err(error),
        }
    }

    async fn read_files(&mut self, gist: Gist) -> Result<()> {
        self.remember_gist(&gist)?;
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
        self.update(|state| state.etag = gist.etag)
    }

    pub(super) fn remember_gist(&self, gist: &Gist) -> Result<()> {
        let url =
            gist.html_url.parse().ok().filter(|url| self.github.host().serves_gist(url)).map(String::from);
        self.update(|state| {
            (state.id, state.url, state.public, state.etag) = (Some(gist.id.clone()), url, gist.public, None)
        })
    }

    async fn read_file(&self, text: &str, file: &File, known: Option<&KnownFile>) -> Result<()> {
        let first_seen = known.map_or(self.github.clock().now(), |known| known.written_at);
        let entry = |state, written_at: Millis| KnownFile { size: file.size as i64, state, written_at };
        let put = |state| self.store.write(|db| gist_files::put(db, text, entry(state, first_seen)));
        let name = match Name::parse(text) {
            None => return put(FileState::Sound),
            Some(Err(flaw)) => return put(flaw.into()),
            Some(Ok(name)) => name,
        };
        // The name gives the size and the checksum, so most damage shows without a download.
        let by_size = if file.size == name.size { Ok(()) } else { Err(FileProblem::Unreadable) };
        if let Err(flaw) = file.inline().map_or(by_size, |content| name.check(content)) {
            return put(flaw.into());
        }
        let unchanged = known.filter(|known| known.size == file.size as i64);
        match (name.role, unchanged.map(|known| known.state)) {
            (_, Some(FileState::Sound)) => return Ok(()),
            (Role::Network { .. }, Some(_)) if file.inline().is_none() => return Ok(()),
            (Role::Network { .. }, _) => return put(FileState::Sound),
            _ => {}
        }
        match self.download(file).await?.and_then(|content| name.open_journal(&content)) {
            Err(flaw) => put(flaw.into()),
            Ok((records, written_at)) => self.store.write(|db| {
                gist_files::put(db, text, entry(FileState::Sound, written_at))?;
                journal::merge_in(db, &records, Some(text))
            }),
        }
    }

    /// Loads the newest snapshot that proves sound.
    async fn restore(&mut self, gist: &Gist) -> Result<()> {
        let known: KnownFiles = self.store.read(gist_files::list)?;
        'snapshots: for candidate in plan::snapshots(&known).into_iter().filter(|snapshot| snapshot.whole) {
            let mark_unusable = |part: &str, flaw: FileProblem| {
                self.store
                    .write(|db| gist_files::put(db, part, KnownFile { state: flaw.into(), ..known[part] }))
            };
            let mut packed = Vec::new();
            for part in &candidate.parts {
                let (Some(name), Some(file)) = (Name::ours(part), gist.files.get(part)) else {
                    continue 'snapshots;
                };
                match self.download(file).await?.and_then(|content| name.open_part(&content)) {
                    Ok(bytes) => packed.extend(bytes),
                    Err(flaw) => {
                        mark_unusable(part, flaw)?;
                        continue 'snapshots;
                    }
                }
            }
            self.restored = self.store.write(|db| {
                // Another process may have finished a sync during the download.
                let restored =
                    meta::get::<SyncState>(db)?.last_sync.is_none() && snapshot::unpack(db, &packed)?;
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

    /// A file that GitHub will not serve is unreadable. A failure that may pass is an error.
    async fn download(&self, file: &File) -> Result<Result<Vec<u8>, FileProblem>> {
        match self.github.gist_file(file).await {
            Err(error) if error.kind == ErrorKind::Refused => Ok(Err(FileProblem::Unreadable)),
            content => content.map(Ok),
        }
    }

    fn warn_of_skipped_files(&mut self) -> Result<()> {
        let files = self.store.read(gist_files::list)?;
        self.skipped_records =
            files.iter().any(|(name, file)| file.state != FileState::Sound && !name.starts_with("network."));
        let mut unreadable = files.iter().filter(|(_, file)| file.state == FileState::Unreadable);
        if let Some((name, _)) = unreadable.next() {
            let (files, name) = (counted(1 + unreadable.count() as u64, "file"), printable(name));
            self.warn(format!("Skipped {files} in your Gist that could not be read ({name:.80}). The device that wrote each one will replace it."));
        }
        if files.values().any(|file| file.state == FileState::Newer) {
            self.warn("Part of your Gist is from a newer Follow Sync and was left alone. Update this device to read it.".into());
        }
        Ok(())
    }

    fn is_empty(&self) -> Result<bool> {
        Ok(self.store.read(meta::get::<SyncState>)?.last_sync.is_none())
    }
}
