//! The user's own secret Gist, shared by their devices. `format.rs` describes its files.
//!
//! There is no conditional write, so no file is ever edited: each is named after its content,
//! and a write adds files and deletes those that it supersedes.
//!
//! The window writes edits at most once a minute, which is within GitHub's 100 updates an hour, and nothing
//! is written when nothing has changed. Trouble with the Gist never fails a sync, and is met like this:
//!
//! - A file that was saved again on the website, with other spaces or line breaks, is read as usual. It is
//!   then written again in the form that earlier releases need.
//! - A file that is damaged or missing is skipped with a warning, and any device that has its records writes
//!   them again. One that expands past 32 MB, or a snapshot that expands past 200 times its size, counts as
//!   damaged.
//! - A raw file that fails, or answers with a login page as on an Enterprise Server in private mode, is
//!   skipped with a warning. It is left as it is, and the next sync asks for it again.
//! - A file with a higher version is left alone, with a warning.
//! - A Gist that was deleted is made again, whole. One whose description was edited is recognised by its
//!   files.
//! - Each device lists the user's Gists after making one, and weekly. If there are two, the older one is
//!   used. The other is merged into it and deleted, unless the user has published it or changed its
//!   description.
//! - If a device is silent for 120 days, or there are over 100 journal files, the next writer takes over the
//!   records of other devices and deletes their files.

mod discover;
mod format;
mod plan;
mod read;
pub(crate) mod snapshot;
pub(crate) mod web_app;
mod write;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::github::GitHub;
use crate::github::gists::Gist;
use crate::model::account::AccountId;
use crate::model::settings::Settings;
use crate::store::{Sql, Store, gist_files, journal, meta};
use crate::system::clock::{DAY, Millis};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::text::counted;

const DESCRIPTION_START: &str = "Follow Sync desktop data (account ";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct GistState {
    /// Names this database's files. A rebuilt database is a new device.
    device: String,
    id: Option<String>,
    url: Option<String>,
    /// Of the last read that was taken in whole.
    etag: Option<String>,
    public: bool,
    /// Gists made in a race, merged already, and deleted once that is written.
    duplicates: Vec<String>,
    /// When the user's Gists were last listed, to make sure that there is no second one.
    listed_at: Millis,
    /// How many Gists the user had then.
    listed_length: Option<usize>,
    /// When the last read that succeeded ended.
    read_at: Option<Millis>,
    last_write: Option<Millis>,
    /// The network's revision in this device's last snapshot.
    saved_revision: u64,
    problem: Option<Error>,
}

impl meta::Document for GistState {
    const KEY: &str = "gist";
}

/// How this device stands with the user's Gist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GistCondition {
    /// The user has turned it off on this device.
    Off,
    /// The next sync makes it.
    NotMade,
    /// It has everything that this device has.
    UpToDate,
    /// This device has changes that it has not written yet.
    WriteOwed,
    /// The Gist is public, so nothing is written to it.
    Public,
    /// The token lacks the `gist` scope.
    NoScope,
    /// The last read or write failed, or had to skip a file.
    Trouble,
    /// The account is only looked at by its username.
    NeedsSignIn,
}

/// What is known of the user's Gist.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GistStatus {
    /// How this device stands with it.
    pub condition: GistCondition,
    /// Its page on GitHub.
    pub url: Option<String>,
    /// The size of its files together.
    pub bytes: i64,
    /// When this device last wrote to it.
    pub last_write: Option<Millis>,
    /// What keeps it from being read or written.
    pub problem: Option<Error>,
    /// That problem has kept this device from ever reading it, so the keeps, notes and settings of
    /// other devices are missing here.
    pub unread: bool,
}

impl GistState {
    fn is_listing_due(&self, now: Millis) -> bool {
        !(0..7 * DAY).contains(&(now - self.listed_at))
    }
}

pub(crate) fn has_our_description(gist: &Gist) -> bool {
    gist.description.as_ref().is_some_and(|description| description.starts_with(DESCRIPTION_START))
}

/// `not_allowed` is why the Gist cannot be used, if it cannot.
pub(crate) fn status(
    db: &rusqlite::Connection,
    settings: &Settings,
    not_allowed: Option<Error>,
) -> Sql<GistStatus> {
    let state: GistState = meta::get(db)?;
    let files = gist_files::list(db)?;
    let skipped = plan::count_skipped_journals(&files);
    let needs_sign_in = not_allowed.as_ref().is_some_and(|error| error.kind == ErrorKind::SignInNeeded);
    let (condition, problem) = match () {
        () if !settings.gist => (GistCondition::Off, None),
        () if needs_sign_in => (GistCondition::NeedsSignIn, not_allowed),
        () if not_allowed.is_some() => (GistCondition::NoScope, not_allowed),
        () if state.public => (GistCondition::Public, Some(made_public())),
        () if state.problem.is_some() => (GistCondition::Trouble, state.problem),
        () if state.id.is_none() => (GistCondition::NotMade, None),
        () if journal::is_owed(db, settings.share_notes)? => (GistCondition::WriteOwed, None),
        () if skipped > 0 => (GistCondition::Trouble, Some(files_skipped(skipped))),
        () => (GistCondition::UpToDate, None),
    };
    let bytes = files.values().map(|file| file.size).sum();
    let unread = state.listed_at == 0 && matches!(condition, GistCondition::Trouble | GistCondition::NoScope);
    Ok(GistStatus { condition, url: state.url, bytes, last_write: state.last_write, problem, unread })
}

/// Why the last read or write failed, if it did.
pub(crate) fn problem(db: &rusqlite::Connection) -> Sql<Option<Error>> {
    Ok(meta::get::<GistState>(db)?.problem)
}

/// When this device last took in what the others had written, if that is known.
pub(crate) fn read_at(db: &rusqlite::Connection) -> Sql<Option<Millis>> {
    Ok(meta::get::<GistState>(db)?.read_at)
}

pub(crate) fn forget_problem(db: &rusqlite::Connection) -> Sql<()> {
    meta::update(db, |state: &mut GistState| state.problem = None)
}

/// A read of the Gist, and perhaps a write after it.
pub(crate) struct GistSession<'a> {
    github: &'a GitHub,
    store: &'a Store,
    description: String,
    /// Files that were skipped, in words for the user.
    pub warnings: Vec<String>,
    /// Whether one of them may hold journal records.
    pub skipped_records: bool,
    /// Whether the read filled an empty database from a snapshot.
    pub restored: bool,
    /// Whether the write made a new Gist.
    pub has_made_gist: bool,
    has_read: bool,
}

impl<'a> GistSession<'a> {
    pub fn new(github: &'a GitHub, store: &'a Store, viewer: AccountId) -> Self {
        // The web app offers to delete Gists whose description starts as its own does.
        let description = format!("{DESCRIPTION_START}{viewer})");
        Self {
            github,
            store,
            description,
            warnings: Vec::new(),
            skipped_records: false,
            restored: false,
            has_made_gist: false,
            has_read: false,
        }
    }

    pub async fn read(&mut self) -> Result<()> {
        if self.github.token_info().lacks("gist") {
            return Err(Error::missing_scope("gist"));
        }
        let read = self.pull().await;
        self.has_read = read.is_ok();
        if self.has_read {
            self.update(|state| state.read_at = Some(self.github.clock().now()))?;
        }
        self.store_problem(read)
    }

    /// Writes whatever the Gist lacks. Without a successful read before it, it does nothing.
    pub async fn write(&mut self, shares_notes: bool) -> Result<()> {
        if !self.has_read || self.github.token_info().lacks("gist") {
            return Ok(());
        }
        let written = self.push(shares_notes).await;
        self.store_problem(written)
    }

    /// Reads the Gist first, so that nothing which only it holds is lost. Returns whether there was one.
    pub async fn delete(&mut self) -> Result<bool> {
        self.read().await?;
        let state = self.state()?;
        for id in state.id.iter().chain(&state.duplicates) {
            self.delete_gist(id).await?;
        }
        self.forget()?;
        Ok(state.id.is_some())
    }

    async fn delete_gist(&self, id: &str) -> Result<()> {
        match self.github.delete_gist(id).await {
            // A token that may not delete it gets the same answer, so that is checked.
            Err(error) if error.kind == ErrorKind::NotFound => match self.github.gist(id, None).await {
                Err(error) if error.kind == ErrorKind::NotFound => Ok(()),
                still_there => Err(still_there.err().unwrap_or_else(|| Error::missing_scope("gist"))),
            },
            deleted => deleted,
        }
    }

    fn store_problem(&self, result: Result<()>) -> Result<()> {
        if result.as_ref().err().is_none_or(|error| error.kind != ErrorKind::Cancelled) {
            self.update(|state| state.problem = result.clone().err())?;
        }
        result
    }

    /// Forgets the Gist, so that every record is owed again.
    fn forget(&self) -> Result<()> {
        self.store.write(|db| {
            gist_files::retain(db, |_| false)?;
            meta::update(db, |state: &mut GistState| {
                let GistState { device, listed_length, read_at, .. } = std::mem::take(state);
                *state = GistState { device, listed_length, read_at, ..GistState::default() };
            })
        })
    }

    fn state(&self) -> Result<GistState> {
        self.store.read(meta::get)
    }

    fn update(&self, change: impl FnOnce(&mut GistState)) -> Result<()> {
        self.store.write(|db| meta::update(db, change))
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            tracing::warn!(warning);
            self.warnings.push(warning);
        }
    }
}

fn made_public() -> Error {
    Error::new(
        ErrorKind::Refused,
        "Your Follow Sync Gist is public, so nothing more is written to it.",
        "Delete it, and a secret one will take its place.",
    )
}

fn files_skipped(count: usize) -> Error {
    Error::new(
        ErrorKind::Data,
        format!(
            "This device could not read {} in your Gist, so edits from other devices may be missing here.",
            counted(count as u64, "file")
        ),
        "Sync on each of your devices. The warnings of a sync say what is wrong with each file.",
    )
}
