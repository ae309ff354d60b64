//! `show`: one account, from local data.

use follow_sync_core::clock::Millis;
use follow_sync_core::text::grouped;
use follow_sync_core::{Engine, Person, Result, Row, Signal, history_record};

use crate::exit::Exit;
use crate::reading::history_line;
use crate::terminal::{self, moment};

pub fn show(engine: &Engine, login: &str, json: bool) -> Result<Exit> {
    let network = engine.network()?;
    let Person { row, history, starred_repositories, replaced_notes, .. } = network.person_by_login(login)?;
    if json {
        let mut record = network.row_record(&row);
        record["history"] = history.iter().map(history_record).collect();
        record["starred_repositories"] = starred_repositories.into();
        record["replaced_notes"] = replaced_notes.into();
        terminal::print_json(&record)?;
    } else {
        let mut lines = facts(&row);
        lines.extend(replaced_notes.into_iter().map(|text| ("replaced note", text)));
        lines.extend(starred(&row, &starred_repositories).map(|names| ("you starred", names)));
        lines.extend(row.signals.iter().map(|signal| ("signal", describe(*signal))));
        lines.extend(history.iter().map(|entry| ("history", history_line(entry))));
        terminal::print_all(lines.iter().map(|(label, value)| terminal::labelled(label, value)))?;
    }
    Ok(Exit::Done)
}

/// Those that are known.
fn facts(row: &Row) -> Vec<(&'static str, String)> {
    let marks = [
        (row.organization, "an organization"),
        (row.ghost, "a ghost"),
        (row.kept, "kept"),
        (row.dismissed, "dismissed"),
        (row.blocked, "blocked"),
    ];
    let marks = Vec::from_iter(marks.into_iter().filter(|(applies, _)| *applies).map(|(_, mark)| mark));
    let count = |count: Option<i64>| count.map(|count| grouped(count.unsigned_abs()));
    let facts = [
        ("login", Some(row.login.clone())),
        ("name", row.name.clone()),
        ("bio", row.bio.clone()),
        ("note", row.note.clone()),
        ("is", Some(marks.join(", "))),
        ("followers", count(row.followers)),
        ("following", count(row.following)),
        ("follows you", Some(follow(row.follows_you_since, row.follows_you_dated))),
        ("unfollowed", row.unfollowed_you_at.map(|at| format!("you, as found {}", moment(at)))),
        ("you follow", Some(follow(row.you_follow_since, row.you_follow_dated))),
    ];
    facts.into_iter().filter_map(|(label, value)| Some((label, value.filter(|it| !it.is_empty())?))).collect()
}

/// As in "parser, maps and 3 more".
fn starred(row: &Row, names: &[String]) -> Option<String> {
    let unnamed = row.starred.filter(|count| *count > 0)?.unsigned_abs().saturating_sub(names.len() as u64);
    let names = names.join(", ");
    Some(if unnamed == 0 { names } else { format!("{names} and {} more", grouped(unnamed)) })
}

fn follow(since: Option<Millis>, dated: bool) -> String {
    match since {
        Some(since) if dated => format!("yes, since {}", moment(since)),
        Some(since) => format!("yes, first seen {}", moment(since)),
        None => "no".to_owned(),
    }
}

fn describe(signal: Signal) -> String {
    format!("{}: {}", signal.filter().name(), signal.describe(moment))
}
