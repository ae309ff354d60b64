//! `follow`, `unfollow`, `undo` and `resume`: preview, ask, run, and account for every target.

use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{
    Action, Batch, BatchItem, BatchState, Engine, Error, ErrorKind, ItemState, Network, Preview, Result,
    Targets,
};

use crate::args::{self, Consent};
use crate::exit::Exit;
use crate::progress;
use crate::terminal::{self, duration, print};

pub async fn act(engine: &Engine, action: Action, args: args::Targets) -> Result<Exit> {
    let network = open(engine, args.consent).await?;
    let targets = match args.list {
        Some(list) => {
            let query = args.filters.prepare(&network, list).await?;
            Targets::Filtered { action, logins: args.logins, query, limit: args.filters.limit }
        }
        None => Targets::Named { action, logins: args.logins, list: None },
    };
    run(engine, &network, targets, args.consent).await
}

pub async fn undo(engine: &Engine, consent: Consent) -> Result<Exit> {
    let network = open(engine, consent).await?;
    match network.latest_batch()?.filter(|batch| batch.reversible > 0) {
        Some(batch) => run(engine, &network, Targets::Undo { batch: batch.id }, consent).await,
        None => print("Nothing to undo: the last batch has no change left that can be reversed.")
            .map(|()| Exit::Done),
    }
}

pub async fn resume(engine: &Engine, consent: Consent) -> Result<Exit> {
    let network = open(engine, consent).await?;
    match network.open_batches()?.into_iter().find(|batch| batch.state != BatchState::Running) {
        Some(batch) => run(engine, &network, Targets::Resume { batch: batch.id }, consent).await,
        None => print("Nothing to resume.").map(|()| Exit::Done),
    }
}

/// A preview works offline; a write first makes sure whose token it is using.
async fn open(engine: &Engine, consent: Consent) -> Result<Network> {
    let may_write = !consent.dry_run && (consent.yes || terminal::can_ask());
    if may_write { progress::connect(engine).await } else { crate::stored_or_connected(engine).await }
}

async fn run(engine: &Engine, network: &Network, targets: Targets, consent: Consent) -> Result<Exit> {
    let preview = network.preview(targets).await?;
    let (id, incomplete) = (preview.batch.id, !preview.unresolved.is_empty());
    let agreed = agree(network, &preview, consent)
        .and_then(|agreed| if agreed { network.start_batch(id).map(|()| true) } else { Ok(false) });
    if agreed != Ok(true) {
        if preview.batch.state == BatchState::Draft {
            network.cancel_batch(id)?;
        }
        let declined = !consent.dry_run && preview.batch.waiting > 0;
        return agreed.map(|_| Exit::failed_if(incomplete || declined));
    }
    let batch = progress::watch(engine, network.batch_ended(id)).await?;
    report(network, &batch).map(|exit| if incomplete && exit == Exit::Done { Exit::Failed } else { exit })
}

/// Shows who is affected, and returns whether to go ahead.
fn agree(network: &Network, preview: &Preview, consent: Consent) -> Result<bool> {
    let Preview { batch, warnings, unresolved, .. } = preview;
    let verb = batch.action.name();
    let lines = items(network, batch)?.into_iter().filter_map(|item| match item.state {
        ItemState::Waiting => Some(line(verb, &item) + &signals(&item)),
        ItemState::Skipped => Some(line("skip", &item)),
        _ => None,
    });
    // The preview is a dry run's result, and otherwise part of the prompt.
    if consent.dry_run || batch.waiting == 0 {
        terminal::print_all(lines)?
    } else {
        lines.for_each(terminal::note)
    }
    unresolved
        .iter()
        .for_each(|login| terminal::note(format_args!("error: Nobody on GitHub is called {login}.")));
    warnings.iter().for_each(terminal::warn);
    if batch.waiting == 0 {
        terminal::note(format_args!("There is nobody to {verb}."));
        // An interrupted batch with nothing left still has to be closed.
        return Ok(batch.state != BatchState::Draft && !consent.dry_run);
    }
    let accounts = counted(batch.waiting, "account");
    terminal::note(format_args!("{accounts} to {verb}, which takes about {}.", duration(batch.time_left)));
    match consent {
        Consent { dry_run: true, .. } => Ok(false),
        Consent { yes: true, .. } => Ok(true),
        _ if terminal::can_ask() => Ok(terminal::confirm("Go ahead?")),
        _ => Err(Error::new(
            ErrorKind::Usage,
            "There is no terminal to ask on, so nothing was changed.",
            "Add --yes to go ahead.",
        )),
    }
}

fn report(network: &Network, batch: &Batch) -> Result<Exit> {
    terminal::print_all(items(network, batch)?.iter().map(|item| match item.state {
        ItemState::Waiting => line("not attempted", item),
        state => line(state.name(), item),
    }))?;
    let [done, skipped, failed, left] = [batch.done, batch.skipped, batch.failed, batch.waiting].map(grouped);
    print(format_args!("{done} done, {skipped} skipped, {failed} failed, {left} not attempted."))?;
    let exit = batch.problem.as_ref().map_or(Exit::failed_if(batch.failed + batch.waiting > 0), Exit::report);
    if batch.state == BatchState::Interrupted {
        terminal::note("To finish it: follow-sync-cli resume");
    } else if batch.failed > 0 {
        terminal::note("To retry the failures, run the same command again.");
    }
    if batch.reversible > 0 && batch.undoes.is_none() {
        terminal::note("To reverse it: follow-sync-cli undo");
    }
    Ok(exit)
}

fn items(network: &Network, batch: &Batch) -> Result<Vec<BatchItem>> {
    Ok(network.batch_items(batch.id, None, 0, usize::MAX)?.rows)
}

fn signals(item: &BatchItem) -> String {
    let names = Vec::from_iter(item.signals.iter().map(|signal| signal.filter().name()));
    if names.is_empty() { String::new() } else { format!(" [{}]", names.join(", ")) }
}

fn line(label: &str, item: &BatchItem) -> String {
    let why = item.reason.as_deref().or(item.ghost.then_some("ghost")).map(|why| format!(" ({why})"));
    format!("{label:<14}{}{}", item.login, why.unwrap_or_default())
}
