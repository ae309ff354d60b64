//! `status`, `list` and `history`, none of which sends a request.

use follow_sync_core::text::grouped;
use follow_sync_core::{
    Budget, Engine, ExportFormat, GistCondition, GistStatus, ListName, ListQuery, Result,
};

use crate::exit::Exit;
use crate::terminal::{self, moment};

/// Rows are printed this many at a time, so a list of any size takes little memory.
const PAGE: usize = 20_000;

pub fn status(engine: &Engine) -> Result<Exit> {
    let status = engine.status()?;
    let (Some(account), Some(network)) = (status.accounts.first(), &status.network) else {
        if status.token_from_environment && status.accounts.is_empty() {
            return terminal::print("Never synced with this token. Run: follow-sync-cli sync")
                .map(|()| Exit::Done);
        }
        return engine.network()?.status().map(|_| Exit::Failed);
    };
    let now = engine.config().clock.now();
    let mut lines = vec![("account", format!("{} on {}", account.login, account.host))];
    if network.last_sync.is_some() {
        lines.extend(ListName::ALL.iter().map(|list| (list.name(), grouped(network.counts.of(*list)))));
    }
    lines.extend((network.unreadable > 0).then(|| ("unreadable", network.unreadable.to_string())));
    let next = network.next_sync.map(|at| if at <= now { "due now".to_owned() } else { moment(at) });
    let budget = |budget: Option<Budget>| match budget {
        Some(it) if it.resets_at > now => {
            format!("{} of {} left until {}", it.remaining, it.limit, moment(it.resets_at))
        }
        Some(it) => format!("renewed ({} an hour)", it.limit),
        None => "not reported".to_owned(),
    };
    lines.extend([
        ("last sync", network.last_sync.map_or("never".to_owned(), moment)),
        ("next sync", next.unwrap_or("on request only, for a network of this size".to_owned())),
        ("GraphQL budget", budget(network.budgets.graphql)),
        ("REST budget", budget(network.budgets.rest)),
        ("Gist", gist(&network.gist)),
    ]);
    lines.extend(network.batches.iter().map(|batch| {
        (
            "batch",
            format!("{}, {}, with {} left", batch.action.name(), batch.state.name(), grouped(batch.waiting)),
        )
    }));
    terminal::print_all(lines.iter().map(|(label, value)| format!("{label:<20}{value}"))).map(|()| Exit::Done)
}

fn gist(gist: &GistStatus) -> String {
    let place = format!(
        "{} KB at {}",
        grouped(gist.bytes.unsigned_abs().div_ceil(1000)),
        gist.url.as_deref().unwrap_or("GitHub")
    );
    match (gist.condition, &gist.problem) {
        (_, Some(problem)) => problem.to_string(),
        (GistCondition::Off, _) => "off".to_owned(),
        (GistCondition::NotMade, _) => "not made yet".to_owned(),
        (GistCondition::WriteOwed, _) => format!("{place}; the next sync adds your latest edits"),
        _ => format!("{place}; up to date"),
    }
}

pub fn list(engine: &Engine, name: ListName, format: Option<ExportFormat>) -> Result<Exit> {
    let (network, query) = (engine.network()?, ListQuery::whole(name));
    if let Some(format) = format {
        return terminal::stream(|out| network.export_list(&query, format, out)).map(|()| Exit::Done);
    }
    let total = network.page(&query, 0, 0)?.total;
    for offset in (0..total).step_by(PAGE) {
        let rows = network.page(&query, offset, PAGE)?.rows;
        terminal::print_all(
            rows.iter().map(|row| format!("{:<28} {}", row.login, row.name.as_deref().unwrap_or_default())),
        )?;
    }
    if total == 0 {
        terminal::note("This list is empty.");
    }
    Ok(Exit::Done)
}

pub fn history(engine: &Engine, format: Option<ExportFormat>) -> Result<Exit> {
    let network = engine.network()?;
    if let Some(format) = format {
        return terminal::stream(|out| network.export_history(&[], format, out)).map(|()| Exit::Done);
    }
    let entries = network.history(&[], 0, usize::MAX)?.rows;
    if entries.is_empty() {
        terminal::note("Nothing has changed since the first sync.");
    }
    terminal::print_all(entries.iter().map(|entry| {
        let was = entry.previous_login.as_ref().map(|login| format!(" (was {login})")).unwrap_or_default();
        format!("{}  {:<15} {}{was}", moment(entry.at), entry.kind.name(), entry.login)
    }))?;
    Ok(Exit::Done)
}
