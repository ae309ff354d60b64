//! `keep import`.

use std::io;
use std::path::Path;

use follow_sync_core::{Error, ImportPreview, Network, Result, read_keep_list};

use crate::exit::Exit;
use crate::keeping::{print_counts, warn_of_missing};
use crate::terminal;

pub async fn import(network: &Network, file: &Path, dry_run: bool) -> Result<Exit> {
    let preview = if file == Path::new("-") {
        let bytes = read_keep_list(io::stdin())
            .map_err(|error| Error::file("read", Path::new("standard input"), error))?;
        network.preview_keep_import(&bytes).await?
    } else {
        network.preview_keep_file(file).await?
    };
    if dry_run {
        print_preview(&preview)?;
        terminal::note("This was a dry run, so nobody was kept.");
    } else {
        let report = network.set_kept(&preview.ids(), true)?;
        warn_of_missing(&preview.not_found, &preview.unreadable);
        preview.skipped.iter().for_each(terminal::warn);
        print_counts(&report, "Kept", "already kept")?;
    }
    // An old list is expected to name accounts that have gone, so only finding none is a failure.
    Ok(Exit::failed_if(preview.ids().is_empty()))
}

fn print_preview(preview: &ImportPreview) -> Result<()> {
    let line = |label: &str, login: &str| format!("{label:<14}{login}");
    terminal::print_all(preview.to_keep.iter().map(|account| line("keep", &account.login)))?;
    terminal::print_all(preview.already_kept.iter().map(|account| line("already kept", &account.login)))?;
    terminal::print_all(preview.not_found.iter().map(|login| line("not found", login)))?;
    terminal::print_all(preview.unreadable.iter().map(|login| line("unreadable", login)))?;
    terminal::print_all(&preview.skipped)
}
