//! Every command that writes: preview, ask, run, and account for every target.

use follow_sync_core::text::{counted, duration, grouped};
use follow_sync_core::{
    Action, Batch, BatchItem, BatchState, Engine, ItemState, Network, Preview, Result, Targets,
};

use crate::args::{self, Consent};
use crate::exit::Exit;
use crate::terminal::{self, print};
use crate::{progress, termination};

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

/// A preview works offline; a write first makes sure whose token it is using.
pub async fn open(engine: &Engine, consent: Consent) -> Result<Network> {
    let may_write = !consent.dry_run && (consent.yes || terminal::can_ask());
    if may_write { progress::connect(engine).await } else { crate::stored_or_connected(engine).await }
}

pub async fn run(engine: &Engine, network: &Network, targets: Targets, consent: Consent) -> Result<Exit> {
    let preview = network.preview(targets).await?;
    let is_incomplete = !preview.unresolved.is_empty() || !preview.unreadable.is_empty();
    let started = start_if_agreed(network, &preview, consent);
    if started != Ok(true) {
        network.close_preview(preview.batch.id)?;
        started?;
        let was_declined = !consent.dry_run && preview.batch.waiting > 0;
        return Ok(Exit::failed_if(is_incomplete || was_declined));
    }
    termination::listen_for_termination();
    let batch = progress::watch(engine, network.batch_ended(preview.batch.id)).await?;
    let exit = report(network, &batch)?;
    Ok(if is_incomplete && exit == Exit::Done { Exit::Failed } else { exit })
}

/// Returns whether the batch was started.
fn start_if_agreed(network: &Network, preview: &Preview, consent: Consent) -> Result<bool> {
    show(network, preview, consent)?;
    let batch = &preview.batch;
    let start = || network.start_batch(batch.id).map(|()| true);
    let verb = batch.action.verb();
    if batch.waiting == 0 {
        terminal::note(format_args!("There is nobody to {verb}."));
        // An interrupted batch with nothing left still has to be closed, which makes its skips final.
        let can_close =
            matches!(batch.state, BatchState::Paused | BatchState::Interrupted) && !consent.dry_run;
        let is_asked =
            || terminal::can_ask() && terminal::confirm("Skip them for good, and close the batch?");
        let closes = can_close && (consent.yes || network.batch(batch.id)?.waiting == 0 || is_asked());
        return if closes { start() } else { Ok(false) };
    }
    let accounts = counted(batch.waiting, "account");
    let summary = format!("{accounts} to {verb}, which takes about {}.", duration(batch.time_left));
    if consent.yes && !consent.dry_run {
        // Started first, so that whatever has been announced can be resumed after a kill.
        start()?;
        terminal::note(summary);
        return Ok(true);
    }
    terminal::note(summary);
    let question = format!("Go ahead as {}?", network.owner_name());
    if !consent.dry_run && terminal::ask(&question)? { start() } else { Ok(false) }
}

/// Shows who is affected, and what to know before going ahead.
fn show(network: &Network, preview: &Preview, consent: Consent) -> Result<()> {
    let Preview { batch, warnings, unresolved, unreadable, .. } = preview;
    let verb = batch.action.verb();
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
    for login in unresolved {
        terminal::note(format_args!("error: Nobody on GitHub is called {login}."));
    }
    for login in unreadable {
        terminal::note(format_args!("error: GitHub could not look {login} up. Try that one again later."));
    }
    for warning in warnings {
        let mut lines = warning.lines();
        lines.next().into_iter().for_each(terminal::warn);
        lines.for_each(|point| terminal::note(format_args!("  - {point}")));
    }
    Ok(())
}

pub fn report(network: &Network, batch: &Batch) -> Result<Exit> {
    terminal::print_all(items(network, batch)?.iter().map(|item| match item.state {
        ItemState::Waiting if item.in_doubt => line("in doubt", item),
        ItemState::Waiting => line("not attempted", item),
        state => line(state.name(), item),
    }))?;
    // "0 not attempted" beside a write in doubt would read as if every account had its result.
    print(format_args!(
        "{}.",
        counts(batch, if batch.in_doubt == 0 { Zeros::Shown } else { Zeros::LeftOut })
    ))?;
    let exit = batch.problem.as_ref().map_or(Exit::failed_if(batch.failed + batch.waiting > 0), Exit::report);
    if batch.state == BatchState::Interrupted {
        terminal::note("To finish it: follow-sync-cli resume");
    } else if batch.failed > 0 {
        terminal::note(format_args!(
            "To retry the failures: follow-sync-cli resume {}",
            batch.retries.unwrap_or(batch.id)
        ));
    }
    for login in network.status()?.unblocks_owed {
        terminal::warn(format_args!("{login} may still be blocked. To lift that: follow-sync-cli resume"));
    }
    if batch.reversible > 0 && batch.undoes.is_none() {
        terminal::note("To reverse it: follow-sync-cli undo");
    }
    Ok(exit)
}

/// Whether [`counts`] names the results that no account has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    Shown,
    LeftOut,
}

/// As in "2 done, 1 not attempted". Writes in doubt are named only if there are any.
pub fn counts(batch: &Batch, zeros: Zeros) -> String {
    let counts = [
        (batch.done, "done", zeros),
        (batch.skipped, "skipped", zeros),
        (batch.failed, "failed", zeros),
        (batch.in_doubt, "in doubt", Zeros::LeftOut),
        (batch.waiting - batch.in_doubt, "not attempted", zeros),
    ];
    let shown = counts.into_iter().filter(|(count, _, zeros)| *count > 0 || *zeros == Zeros::Shown);
    Vec::from_iter(shown.map(|(count, label, _)| format!("{} {label}", grouped(count)))).join(", ")
}

fn items(network: &Network, batch: &Batch) -> Result<Vec<BatchItem>> {
    Ok(network.batch_items(batch.id, None, 0, usize::MAX)?.rows)
}

fn signals(item: &BatchItem) -> String {
    let names = Vec::from_iter(item.signals.iter().map(|signal| signal.filter().name()));
    if names.is_empty() { String::new() } else { format!(" [{}]", names.join(", ")) }
}

fn line(label: &str, item: &BatchItem) -> String {
    let mark = if item.ghost { Some("ghost") } else { item.irreversible.then_some("cannot be undone") };
    let why = item.reason.as_deref().or(mark).map(|why| format!(" ({why})"));
    terminal::labelled(label, format_args!("{}{}", item.login, why.unwrap_or_default()))
}
