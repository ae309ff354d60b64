//! `status`, which sends no request.

use follow_sync_core::clock::iso;
use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{Budget, Engine, GistCondition, GistStatus, ListName, Result, Stars};
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::terminal::{self, moment};

pub fn print(engine: &Engine) -> Result<Exit> {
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
    if network.look_only {
        lines.push(("signed in", "no; acting, ghosts, follow dates and the Gist need that".to_owned()));
    }
    lines.extend(network.token_warning.clone().map(|warning| ("token", warning)));
    if network.rest_only {
        lines.push(("GraphQL", "refused, so there are no new ghosts, bios or follow dates".to_owned()));
    }
    if !network.loading.contains(&ListName::Following) {
        let count = |list| {
            if network.loading.contains(&list) {
                "still loading".to_owned()
            } else {
                grouped(network.counts.of(list))
            }
        };
        lines.extend(ListName::ALL.iter().map(|list| (list.name(), count(*list))));
    }
    lines.extend((network.unreadable > 0).then(|| ("unreadable", network.unreadable.to_string())));
    if network.departures_being_checked > 0 {
        let accounts = counted(network.departures_being_checked.into(), "account");
        lines.push(("being checked", format!("{accounts} that left your lists; later syncs ask why")));
    }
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
        ("daily backup", network.last_backup.map_or("none yet; a sync saves one".to_owned(), moment)),
        ("stars", stars(&network.stars)),
    ]);
    lines.extend(network.batches.iter().map(|batch| {
        (
            "batch",
            format!(
                "{}, {}, with {} left (number {})",
                batch.action.name(),
                batch.state.name(),
                grouped(batch.waiting),
                batch.id
            ),
        )
    }));
    for login in &network.unblocks_owed {
        lines.push(("unblock owed", format!("{login} may still be blocked; run: follow-sync-cli resume")));
    }
    terminal::print_all(lines.iter().map(|(label, value)| format!("{label:<20}{value}"))).map(|()| Exit::Done)
}

/// A count is null until a sync has completed its list, and so is all else before the first.
pub fn print_json(engine: &Engine) -> Result<Exit> {
    let status = engine.status()?;
    let is_new_token = status.token_from_environment && status.accounts.is_empty();
    let network = if is_new_token { None } else { Some(engine.network()?.status()?) };
    let network = network.as_ref();
    let account = status.accounts.first();
    let count =
        |list: ListName| network.filter(|it| !it.loading.contains(&list)).map(|it| it.counts.of(list));
    let budget = |budget: Option<Budget>| {
        budget.map(|it| json!({"remaining": it.remaining, "limit": it.limit, "resets_at": iso(it.resets_at)}))
    };
    let batches = network.iter().flat_map(|network| &network.batches).map(|batch| {
        json!({"id": batch.id, "action": batch.action, "state": batch.state, "waiting": batch.waiting})
    });
    terminal::print_json(&json!({
        "login": account.map(|account| &account.login),
        "host": account.map_or(&status.default_host, |account| &account.host),
        "counts": Value::from_iter(ListName::ALL.iter().map(|list| (list.name(), count(*list)))),
        "last_sync": network.and_then(|it| it.last_sync).map(iso),
        "last_backup": network.and_then(|it| it.last_backup).map(iso),
        "next_sync": network.and_then(|it| it.next_sync).map(iso),
        "budgets": network.map(|it| json!({"graphql": budget(it.budgets.graphql), "rest": budget(it.budgets.rest)})),
        "gist": network.map(|it| json!({"condition": it.gist.condition, "url": it.gist.url, "bytes": it.gist.bytes})),
        "stars": network.map(|it| json!(it.stars)["state"].clone()),
        "token_expires_at": network.and_then(|it| it.token_expires_at).map(iso),
        "departures_being_checked": network.map_or(0, |it| it.departures_being_checked),
        "look_only": network.is_some_and(|it| it.look_only),
        "unblocks_owed": network.map(|it| it.unblocks_owed.clone()).unwrap_or_default(),
        "batches": Value::from_iter(batches),
    }))?;
    Ok(Exit::Done)
}

fn stars(stars: &Stars) -> String {
    match stars {
        Stars::Read { at } => format!("read {}", moment(*at)),
        Stars::Limited { at, limit } => format!("the newest {} read {}", grouped(*limit as u64), moment(*at)),
        Stars::Unread { reason } => reason.clone(),
        _ => "not read".to_owned(),
    }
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
        (GistCondition::UpToDate, _) => format!("{place}; up to date"),
        // The other conditions come with a problem. One that does not must not pass for good news.
        _ => "not up to date".to_owned(),
    }
}
