//! `list` and `history`, from local data. A terminal gets a table, and a pipe gets plain lines.

mod table;

use follow_sync_core::clock::Millis;
use follow_sync_core::text::{counted, grouped};
use follow_sync_core::{
    Engine, ExportFormat, Fact, HistoryEntry, HistoryFilter, ListName, Result, Row, Signal, Unjudged,
};

use self::table::{Column, Content, Table};
use crate::args;
use crate::exit::Exit;
use crate::filters::Filters;
use crate::terminal::{self, day, moment};

const LIST_COLUMNS: [Column; 7] = [
    Column { header: "LOGIN", content: Content::Whole, rank: 0 },
    Column { header: "NAME", content: Content::Text, rank: 6 },
    Column { header: "FOLLOWERS", content: Content::Number, rank: 1 },
    Column { header: "FOLLOWS YOU", content: Content::Occasional, rank: 2 },
    Column { header: "YOU FOLLOW", content: Content::Occasional, rank: 3 },
    Column { header: "SIGNALS", content: Content::Text, rank: 4 },
    Column { header: "NOTE", content: Content::OccasionalText, rank: 5 },
];

const HISTORY_COLUMNS: [Column; 7] = [
    Column { header: "WHEN", content: Content::Whole, rank: 2 },
    Column { header: "KIND", content: Content::Whole, rank: 1 },
    Column { header: "LOGIN", content: Content::Whole, rank: 0 },
    Column { header: "WAS", content: Content::Occasional, rank: 3 },
    Column { header: "NAME", content: Content::Text, rank: 6 },
    Column { header: "FOLLOWERS", content: Content::Number, rank: 4 },
    Column { header: "SIGNALS", content: Content::Text, rank: 5 },
];

pub async fn list(
    engine: &Engine,
    list: ListName,
    filters: &Filters,
    format: Option<ExportFormat>,
) -> Result<Exit> {
    let network = engine.network()?;
    let query = filters.prepare(&network, list).await?;
    for Unjudged { fact, text, .. } in network.unjudged(&query)? {
        let remedy = if fact == Fact::Activity { " --check-activity asks GitHub." } else { "" };
        terminal::warn(format_args!("{text}{remedy}"));
    }
    let limit = filters.limit.unwrap_or(usize::MAX);
    if let Some(format) = format {
        terminal::stream(|out| network.export_first(&query, limit, format, out))?;
        return Ok(Exit::Done);
    }
    let mut is_empty = limit > 0;
    let (width, mut table) = (terminal::width(), Table::new(LIST_COLUMNS));
    terminal::stream(|out| {
        let written = network.for_each_row(&query, limit, |row| {
            is_empty = false;
            if width.is_some() {
                table.push(list_cells(row));
                return Ok(());
            }
            // `keep import` knows our output by this width.
            terminal::write_line(
                out,
                format_args!("{:<28} {}", row.login, row.name.as_deref().unwrap_or_default()),
            )
        })?;
        Ok(width.map_or(written, |width| table.write(width, out)))
    })?;
    if is_empty {
        terminal::note(if filters.narrows() {
            "Nobody in this list fits the filters."
        } else {
            "This list is empty."
        });
    }
    Ok(Exit::Done)
}

fn list_cells(row: &Row) -> [String; LIST_COLUMNS.len()] {
    // Without a date from GitHub, only the first sight of a follow is known.
    let since = |since: Option<Millis>, is_dated| match since {
        Some(since) if is_dated => day(since),
        Some(_) => "yes".to_owned(),
        None => String::new(),
    };
    [
        row.login.clone(),
        row.name.clone().unwrap_or_default(),
        followers(row.followers),
        since(row.follows_you_since, row.follows_you_dated),
        since(row.you_follow_since, row.you_follow_dated),
        signals(&row.signals),
        row.note.clone().unwrap_or_default(),
    ]
}

fn followers(count: Option<i64>) -> String {
    count.map(|count| grouped(count.unsigned_abs())).unwrap_or_default()
}

fn signals(signals: &[Signal]) -> String {
    Vec::from_iter(signals.iter().map(|signal| signal.filter().name())).join(", ")
}

pub fn history(engine: &Engine, args: &args::History) -> Result<Exit> {
    let network = engine.network()?;
    let filter = args.filters.filter();
    let entries = network.filtered_history(&filter)?;
    network.unjudged_in_history(&filter.query())?.iter().for_each(|unjudged| terminal::warn(&unjudged.text));
    match (args.format.chosen(), terminal::width()) {
        (Some(format), _) => terminal::stream(|out| Ok(HistoryEntry::export(&entries, format, out)))?,
        (None, _) if entries.is_empty() => terminal::note(if filter == HistoryFilter::default() {
            "Nothing has changed since the first sync."
        } else {
            "Nothing in the history fits the filters."
        }),
        (None, Some(width)) => terminal::stream(|out| Ok(history_table(&entries).write(width, out)))?,
        (None, None) => terminal::print_all(entries.iter().map(history_line))?,
    }
    if let unchecked @ 1.. = network.status()?.departures_being_checked {
        let accounts = counted(unchecked.into(), "account");
        terminal::note(format_args!(
            "Still checking why {accounts} left your lists. Later syncs add that here."
        ));
    }
    Ok(Exit::Done)
}

/// The follower counts and signals are today's.
fn history_table(entries: &[HistoryEntry]) -> Table<{ HISTORY_COLUMNS.len() }> {
    let mut table = Table::new(HISTORY_COLUMNS);
    for entry in entries {
        table.push([
            moment(entry.at),
            entry.kind.name().to_owned(),
            entry.login.clone(),
            entry.previous_login.clone().unwrap_or_default(),
            entry.name.clone().unwrap_or_default(),
            followers(entry.followers),
            signals(&entry.signals),
        ]);
    }
    table
}

pub fn history_line(entry: &HistoryEntry) -> String {
    let was = entry.previous_login.as_ref().map(|login| format!(" (was {login})")).unwrap_or_default();
    format!("{}  {:<15} {}{was}", moment(entry.at), entry.kind.name(), entry.login)
}
