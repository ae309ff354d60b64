//! `batches`, `undo` and `resume`.

use follow_sync_core::clock::iso;
use follow_sync_core::text::grouped;
use follow_sync_core::{Batch, BatchId, BatchState, Engine, Error, ErrorKind, Network, Result, Targets};
use serde_json::{Value, json};

use crate::acting::{open, run};
use crate::args::Consent;
use crate::exit::Exit;
use crate::terminal::{self, moment, print};

const RECENT: usize = 100;

pub fn list(engine: &Engine, json: bool) -> Result<Exit> {
    let batches = engine.network()?.batches(RECENT)?;
    if json {
        terminal::print_json(&batches.iter().map(as_json).collect())?;
    } else if batches.is_empty() {
        terminal::note("No batch has been run on this device.");
    } else {
        terminal::print_all(batches.iter().map(as_line))?;
    }
    Ok(Exit::Done)
}

pub async fn undo(engine: &Engine, id: Option<BatchId>, consent: Consent) -> Result<Exit> {
    let network = open(engine, consent).await?;
    let batch = match id {
        Some(id) => Some(started_batch(&network, id)?),
        None => network.latest_batch()?,
    };
    if let Some(batch) = batch.filter(|batch| batch.reversible > 0) {
        return run(engine, &network, Targets::Undo { batch: batch.id }, consent).await;
    }
    let which = id.map_or("the last batch".to_owned(), |id| format!("batch {id}"));
    print(format_args!("Nothing to undo: {which} has no change left that can be reversed."))?;
    Ok(Exit::Done)
}

pub async fn resume(engine: &Engine, id: Option<BatchId>, consent: Consent) -> Result<Exit> {
    let network = open(engine, consent).await?;
    // The user agreed to these with the removal that they belong to.
    let unblocked = if consent.dry_run { Vec::new() } else { network.finish_unblocks().await? };
    for login in &unblocked {
        print(format_args!("Lifted the block on {login}, which a removal had left behind."))?;
    }
    let batch = match id {
        Some(id) => Some(started_batch(&network, id)?),
        None => network.open_batches()?.into_iter().find(|batch| batch.state != BatchState::Running),
    };
    let targets = match batch {
        Some(Batch {
            id, state: BatchState::Paused | BatchState::Interrupted | BatchState::Running, ..
        }) => Targets::Resume { batch: id },
        Some(batch) if batch.failed + batch.waiting > 0 => Targets::Retry { batch: batch.id },
        _ => {
            if unblocked.is_empty() {
                print("Nothing to resume.")?;
            }
            return Ok(Exit::Done);
        }
    };
    run(engine, &network, targets, consent).await
}

/// A preview that was never agreed to has a number too, and must not be started by it.
fn started_batch(network: &Network, id: BatchId) -> Result<Batch> {
    let no_such_batch = || {
        Error::new(
            ErrorKind::Usage,
            format!("There is no batch {id}."),
            "See them with: follow-sync-cli batches",
        )
    };
    match network.batch(id) {
        Ok(batch) if batch.state == BatchState::Draft => Err(no_such_batch()),
        Err(error) if error.kind == ErrorKind::Usage => Err(no_such_batch()),
        batch => batch,
    }
}

fn as_json(batch: &Batch) -> Value {
    json!({
        "id": batch.id, "action": batch.action, "state": batch.state, "at": iso(batch.at), "undoes": batch.undoes,
        "total": batch.total, "done": batch.done, "skipped": batch.skipped, "failed": batch.failed,
        "waiting": batch.waiting, "reversible": batch.reversible,
    })
}

fn as_line(batch: &Batch) -> String {
    let counts = [
        (batch.done, "done"),
        (batch.skipped, "skipped"),
        (batch.failed, "failed"),
        (batch.waiting, "not attempted"),
    ];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0);
    let mut parts: Vec<String> = counts.map(|(count, label)| format!("{} {label}", grouped(count))).collect();
    parts.extend(batch.only.as_ref().map(|item| item.login.clone()));
    parts.extend(batch.undoes.map(|undone| format!("undoes {undone}")));
    let action = batch.action.name();
    let state = batch.state.name();
    format!("{:>4}  {}  {action:<16}{state:<12}{}", batch.id, moment(batch.at), parts.join(", "))
}
