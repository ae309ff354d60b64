//! `keep`, `dismiss` and `note`: local edits, which reach the Gist with the next sync.

use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{Engine, Error, ErrorKind, KeepReport, Result};

use crate::args::{Dismiss, Keep, Note};
use crate::exit::Exit;
use crate::terminal::{self, print};
use crate::{importing, stored_or_connected};

/// An old list can name thousands of accounts that have gone.
const MAX_NAMED: usize = 10;

pub async fn keep(engine: &Engine, command: Keep) -> Result<Exit> {
    let network = stored_or_connected(engine).await?;
    match command {
        Keep::Add { logins } => {
            report(&network.set_kept_by_login(&logins, true).await?, "Kept", "already kept")
        }
        Keep::Remove { logins } => {
            report(&network.set_kept_by_login(&logins, false).await?, "Stopped keeping", "not kept")
        }
        Keep::Import { file, from, dry_run } => importing::import(&network, &file, &from, dry_run).await,
    }
}

pub async fn dismiss(engine: &Engine, command: Dismiss) -> Result<Exit> {
    let network = stored_or_connected(engine).await?;
    match command {
        Dismiss::Add { logins } => {
            report(&network.set_dismissed_by_login(&logins, true).await?, "Dismissed", "already dismissed")
        }
        Dismiss::Remove { logins } => {
            report(&network.set_dismissed_by_login(&logins, false).await?, "Brought back", "not dismissed")
        }
    }
}

pub async fn note(engine: &Engine, command: Note) -> Result<Exit> {
    let network = stored_or_connected(engine).await?;
    let (Note::Set { login, .. } | Note::Remove { login }) = &command;
    let replaced = network.person_by_login(login).map(|person| person.replaced_notes).unwrap_or_default();
    print(match command {
        // An unset variable in a script must not erase a note.
        Note::Set { text, .. } if text.trim().is_empty() => {
            let next = "To remove one: follow-sync-cli note remove LOGIN";
            return Err(Error::new(ErrorKind::Usage, "The note is empty, so nothing was changed.", next));
        }
        Note::Set { login, text } => match network.set_note_by_login(&login, &text).await? {
            Some(earlier) => format!("Replaced the note, which was: {earlier}"),
            None => "Saved the note.".to_owned(),
        },
        Note::Remove { login } => match network.set_note_by_login(&login, "").await? {
            Some(earlier) => format!("Removed the note, which was: {earlier}"),
            None => "There was no note.".to_owned(),
        },
    })?;
    terminal::print_all(
        replaced.iter().map(|text| format!("Dropped the text that it had replaced, which was: {text}")),
    )?;
    Ok(Exit::Done)
}

fn report(report: &KeepReport, did: &str, already: &str) -> Result<Exit> {
    warn_of_missing(&report.unresolved, &report.unreadable);
    print_counts(report, did, already)?;
    Ok(Exit::failed_if(!report.unresolved.is_empty() || !report.unreadable.is_empty()))
}

pub fn print_counts(report: &KeepReport, did: &str, already: &str) -> Result<()> {
    print(format_args!(
        "{did} {}; {} {already}.",
        counted(report.changed, "account"),
        grouped(report.unchanged)
    ))
}

pub fn warn_of_missing(not_found: &[String], unreadable: &[String]) {
    for (logins, what) in
        [(not_found, "was not found on GitHub"), (unreadable, "could not be looked up; try again later")]
    {
        for login in logins.iter().take(MAX_NAMED) {
            terminal::warn(format_args!("{login} {what}."));
        }
        if logins.len() > MAX_NAMED {
            let more = grouped((logins.len() - MAX_NAMED) as u64);
            terminal::warn(format_args!(
                "The same goes for {more} more. `keep import --dry-run` names them all."
            ));
        }
    }
}
