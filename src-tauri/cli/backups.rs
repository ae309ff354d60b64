//! `backup` and `restore`.

use std::io;
use std::path::Path;

use follow_sync_core::{Backup, Engine, Error, ErrorKind, Result};

use crate::exit::Exit;
use crate::terminal::{self, moment};
use crate::{progress, stored_or_connected};

pub fn back_up(engine: &Engine, file: &Path) -> Result<Exit> {
    let backup = engine.network()?.back_up()?;
    if file == Path::new("-") {
        terminal::stream(|out| Ok(backup.write_as_ascii(out)))?;
    } else {
        backup.save(file)?;
        terminal::print(format_args!("Backed up {} to {}.", backup.owner(), file.display()))?;
    }
    Ok(Exit::Done)
}

pub async fn restore(engine: &Engine, file: &Path, dry_run: bool) -> Result<Exit> {
    let backup = if file == Path::new("-") {
        Backup::read(io::stdin(), Path::new("standard input"))
    } else {
        Backup::open(file)
    }?;
    let network = stored_or_connected(engine).await.map_err(|error| match error.kind {
        ErrorKind::SignInNeeded if engine.config().token.is_none() => Error::new(
            error.kind,
            format!("This is a backup of {}, and no account is open.", backup.owner()),
            "Sign in, or add that account with `auth login --username LOGIN`, and restore again.",
        ),
        _ => error,
    })?;
    let report = if dry_run {
        network.preview_restore(&backup)
    } else {
        progress::watch(engine, network.restore(&backup)).await
    }?;
    terminal::print(format_args!("Backup of {}, made {}.", backup.owner(), moment(report.written_at)))?;
    terminal::print_all(&report.summary)?;
    if dry_run {
        terminal::note("This was a dry run, so nothing was changed.");
    }
    Ok(Exit::Done)
}
