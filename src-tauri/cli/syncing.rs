//! `sync` and `doctor`.

use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{Engine, Result, Road, SyncKind, SyncMode, Verdict, history_record};
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::terminal::{self, moment, print};
use crate::{args, progress, termination};

pub async fn sync(
    engine: &Engine,
    &args::SyncOptions { full, json, quiet }: &args::SyncOptions,
) -> Result<Exit> {
    let network = if quiet { engine.connect().await } else { progress::connect(engine).await }?;
    let work = network.sync(if full { SyncMode::Full } else { SyncMode::Auto });
    let report = if quiet {
        termination::stop_cleanly(engine, work).await
    } else {
        progress::watch(engine, work).await
    }?;
    let is_shown = |warning: &&String| !quiet || !report.routine_warnings.contains(warning);
    report.warnings.iter().filter(is_shown).for_each(terminal::warn);
    report.notices.iter().try_for_each(|notice| engine.dismiss_notice(notice.kind))?;
    if report.made_gist {
        terminal::note(format_args!(
            "Made a secret Gist for your other devices: {}. Anyone who has its address can read it. \
             `gist delete` removes it and turns it off.",
            network.status()?.gist.url.unwrap_or_default()
        ));
    }
    if json {
        terminal::print_json(&json!({
            "kind": report.kind,
            "restored": report.restored,
            "requests": report.requests,
            "warnings": report.warnings,
            "counts": network.status()?.counts,
            "events": Value::from_iter(report.events.iter().map(history_record)),
        }))?;
        return Ok(Exit::Done);
    }
    if quiet {
        return Ok(Exit::Done);
    }
    if report.restored {
        print("Restored your lists from your Gist.")?;
    }
    if let Some(it) = &report.imported {
        let settings = counted(it.settings, "setting");
        let kept = counted(it.kept, "kept account");
        let followers = counted(it.followers, "follower");
        print(format_args!(
            "Imported from the web app: {settings}, {kept}, and {followers} as of {}.",
            moment(it.at)
        ))?;
        if it.dismissed > 0 {
            print(format_args!(
                "Also dismissed {} that it was told to ignore.",
                counted(it.dismissed, "fan")
            ))?;
        }
    }
    let counts = network.status()?.counts;
    let kind = match report.kind {
        SyncKind::First => "First",
        SyncKind::Quick => "Quick",
        _ => "Full",
    };
    let no_news = if report.kind == SyncKind::First { "history starts now" } else { "nobody came or left" };
    print(format_args!("{kind} sync: {}.", report.changes.news().as_deref().unwrap_or(no_news)))?;
    let following = grouped(counts.following);
    let one_way = grouped(counts.not_following_back);
    print(format_args!(
        "{}, {following} following, {one_way} not following back.",
        counted(counts.followers, "follower")
    ))?;
    Ok(Exit::Done)
}

/// A behaviour that does not hold is a finding, and a failure only if the app has no other way.
pub async fn doctor(engine: &Engine) -> Result<Exit> {
    let findings = engine.connect().await?.doctor().await?;
    print(format_args!("Follow Sync {} on {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS))?;
    terminal::print_all(findings.iter().map(|finding| {
        let verdict = match finding.verdict {
            Verdict::Holds => "yes",
            Verdict::Fails => "NO",
            Verdict::Untested => "untested",
        };
        let api = match finding.road {
            Some(Road::Graphql) => " (by GraphQL)",
            Some(_) => " (by REST)",
            None => "",
        };
        let notes =
            Vec::from_iter(finding.consequence.as_deref().into_iter().chain(finding.detail.as_deref()));
        format!("{verdict:<9} {}{api}. {}", finding.check, notes.join(" "))
    }))?;
    Ok(Exit::failed_if(findings.iter().any(|finding| finding.essential && finding.verdict == Verdict::Fails)))
}
