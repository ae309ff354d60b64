//! Taking data away: `gist delete`, `auth logout --remove-data`, and notes from the Gist's revisions.

use follow_sync_core::{Engine, ErrorKind, Result};

use crate::exit::Exit;
use crate::stored_or_connected;
use crate::terminal::{self, print};

pub async fn delete_gist(engine: &Engine, yes: bool) -> Result<Exit> {
    let owner = stored_or_connected(engine).await?.owner_name();
    let question =
        format!("Delete the Gist of {owner} with all its revisions? Your data stays on this device.");
    if !yes && !terminal::ask(&question)? {
        terminal::note("Nothing was changed.");
        return Ok(Exit::Failed);
    }
    let outcome = if engine.delete_gist_if_any().await? { "Deleted your Gist" } else { "There was no Gist" };
    print(format_args!("{outcome}, and it is now off on this device."))?;
    print("Any other device where it is still on will make it again.")?;
    Ok(Exit::Done)
}

/// Sends what the Gist is owed, and warns of what would still be lost. Returns whether to go on.
pub async fn agree_to_remove_data(engine: &Engine) -> Result<bool> {
    if engine.config().token.is_some() && engine.status()?.accounts.is_empty() {
        engine.connect().await?;
    }
    let losses = match engine.network() {
        Ok(network) => network.prepare_to_remove_data().await,
        // Signing out says so itself.
        Err(error) if error.kind == ErrorKind::SignInNeeded => return Ok(true),
        Err(error) => Err(error),
    };
    let losses = losses
        .unwrap_or_else(|error| vec![format!("This may be the only copy of its data. {}", error.cause)]);
    losses.iter().for_each(terminal::warn);
    if losses.is_empty() || !terminal::can_ask() {
        return Ok(true);
    }
    terminal::note("To keep a copy, answer no and run: follow-sync-cli backup FILE");
    Ok(terminal::confirm("Remove this account's data and its daily backups for good?"))
}

/// For when the sharing of notes has just been turned off.
pub async fn offer_a_gist_without_notes(engine: &Engine) -> Result<()> {
    let has_gist = engine.status()?.network.is_some_and(|network| network.gist.url.is_some());
    if !has_gist {
        return Ok(());
    }
    terminal::note("Your Gist and its earlier revisions still hold the notes that were shared until now.");
    terminal::note("Any device that still shares notes will upload them again.");
    if !engine.settings()?.gist {
        terminal::note("To remove them: follow-sync-cli gist delete");
    } else if terminal::can_ask() && terminal::confirm("Delete the Gist, and make it afresh without them?") {
        engine.network()?.make_gist_afresh().await?;
        terminal::note("Your Gist was made afresh, without notes.");
    } else {
        terminal::note(
            "To make it afresh without them, run `gist delete`, then `settings set gist true`, then `sync`.",
        );
    }
    Ok(())
}
