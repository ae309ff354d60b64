//! `batches`, `undo` and `resume`.

use follow_sync_core::clock::iso;
use follow_sync_core::{Batch, BatchId, BatchState, Engine, Error, ErrorKind, Network, Result, Targets};
use serde_json::{Value, json};

use crate::acting::{Zeros, counts, open, report, run};
use crate::args::Consent;
use crate::exit::Exit;
use crate::terminal::{self, moment, print};
use crate::termination;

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
    // Chosen first, since lifting a block can finish the batch that owed it.
    let chosen = match id {
        Some(id) => Some(started_batch(&network, id)?),
        None => network.open_batches()?.into_iter().find(|batch| batch.state != BatchState::Running),
    };
    let chosen = chosen.filter(|batch| is_open(batch) || batch.failed + batch.waiting > 0);
    // The user agreed to these with the removal that they belong to.
    let lifted = if consent.dry_run {
        name_owed_unblocks(&network)?
    } else {
        lift_owed_unblocks(engine, &network).await?
    };
    if termination::was_asked_to_end() {
        return Ok(Exit::Failed);
    }
    let Some(chosen) = chosen else {
        return lifted.map_or_else(|| print("Nothing to resume.").map(|()| Exit::Done), Ok);
    };
    let batch = network.batch(chosen.id)?;
    let exit = if is_open(&batch) {
        run(engine, &network, Targets::Resume { batch: batch.id }, consent).await?
    } else if !is_open(&chosen) && batch.failed + batch.waiting > 0 {
        run(engine, &network, Targets::Retry { batch: batch.id }, consent).await?
    } else {
        report(&network, &batch)?
    };
    // A batch that was asked for by its number answers only for itself.
    let still_owes = id.is_none() && !network.status()?.unblocks_owed.is_empty();
    Ok(lifted.filter(|_| exit == Exit::Done && still_owes).unwrap_or(exit))
}

fn is_open(batch: &Batch) -> bool {
    matches!(batch.state, BatchState::Paused | BatchState::Interrupted | BatchState::Running)
}

/// For a dry run. `None` if no unblock is owed.
fn name_owed_unblocks(network: &Network) -> Result<Option<Exit>> {
    let owed = network.status()?.unblocks_owed;
    terminal::print_all(owed.iter().map(|login| {
        terminal::labelled("unblock", format_args!("{login} (if a removal left them blocked)"))
    }))?;
    Ok((!owed.is_empty()).then_some(Exit::Done))
}

/// Names each account that it unblocked or could not. `None` if there was no block to lift.
async fn lift_owed_unblocks(engine: &Engine, network: &Network) -> Result<Option<Exit>> {
    let mut exit = None;
    termination::listen_for_termination();
    for (login, result) in termination::stop_cleanly(engine, network.lift_owed_unblocks()).await? {
        match result {
            Ok(()) => {
                print(format_args!("Lifted the block on {login}, which a removal had left behind."))?;
                exit.get_or_insert(Exit::Done);
            }
            Err(error) => {
                exit = Some(Exit::report(&error));
                terminal::note(format_args!("The unblock of {login} is still owed."));
            }
        }
    }
    Ok(exit)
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
        "waiting": batch.waiting, "in_doubt": batch.in_doubt, "reversible": batch.reversible,
    })
}

fn as_line(batch: &Batch) -> String {
    let mut parts = vec![counts(batch, Zeros::LeftOut)];
    parts.extend(batch.only.as_ref().map(|item| item.login.clone()));
    parts.extend(batch.undoes.map(|undone| format!("undoes {undone}")));
    let action = batch.action.name();
    let state = batch.state.name();
    format!("{:>4}  {}  {action:<16}{state:<12}{}", batch.id, moment(batch.at), parts.join(", "))
}
