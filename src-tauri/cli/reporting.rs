//! `report`: who came and left in a period, from local data.

use std::io::{self, Write};

use follow_sync_core::text::{counted, duration, grouped};
use follow_sync_core::{
    Engine, FollowerChange, HistoryKind, Movement, People, Period, PeriodReport, ReportLimits, Result,
    report_record,
};

use crate::args;
use crate::exit::Exit;
use crate::terminal::{self, moment, write_line};

pub fn report(engine: &Engine, args: &args::Report) -> Result<Exit> {
    let network = engine.network()?;
    let limits = ReportLimits::new(usize::MAX, if args.json { usize::MAX } else { 0 });
    let write = |out: &mut dyn Write, report: &PeriodReport| {
        let has_news = report.followers.gained + report.followers.lost > 0;
        if args.json {
            terminal::write_json(out, &report_record(report))
        } else if has_news || args.bookmark.is_none() {
            write_text(out, report)
        } else {
            Ok(())
        }
    };
    match &args.bookmark {
        Some(file) => {
            network.report_by_bookmark(file, limits, |report| terminal::deliver(|out| write(out, report)))?
        }
        None => {
            let report = network.report(Period::Days { days: args.days }, limits)?;
            terminal::stream(|out| Ok(write(out, &report)))?;
        }
    }
    Ok(Exit::Done)
}

fn write_text(out: &mut dyn Write, report: &PeriodReport) -> io::Result<()> {
    let Movement { before, gained, lost, after, .. } = report.followers;
    let (from, to) = (moment(report.from), moment(report.to));
    if gained + lost == 0 {
        let period = if from == to {
            format!("No sync has run since {to}")
        } else {
            format!("From {from} to {to}, nobody came or left")
        };
        return write_line(out, format_args!("{period}. You have {}.", counted(after, "follower")));
    }
    let net = format!("{}{}", if lost > gained { '-' } else { '+' }, grouped(gained.abs_diff(lost)));
    write_line(
        out,
        format_args!("From {from} to {to}: {} gained, {} lost, {net} net.", grouped(gained), grouped(lost)),
    )?;
    write_line(out, format_args!("You had {}, and have {}.", counted(before, "follower"), grouped(after)))?;
    write_people(out, "Gained", &report.gained)?;
    write_people(out, "Lost", &report.lost)
}

fn write_people(out: &mut dyn Write, title: &str, people: &People) -> io::Result<()> {
    if people.named_count + people.folded_count > 0 {
        writeln!(out, "\n{title}")?;
    }
    people.named.iter().try_for_each(|change| write_line(out, format_args!("  {}", describe(change))))?;
    match people.folded_count {
        0 => Ok(()),
        1 => writeln!(out, "  1 account that follows thousands"),
        count => writeln!(out, "  {} accounts that follow thousands", grouped(count)),
    }
}

/// As in "ada (Ada Lovelace) unfollowed you after 8 years; you follow them; 120 followers".
fn describe(FollowerChange { kind, login, row, tie, followed_for, .. }: &FollowerChange) -> String {
    let name = row.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
    let after = followed_for.map(|length| format!(" after {}", duration(length))).unwrap_or_default();
    let mut parts = vec![format!("{login}{name} {}{after}", HistoryKind::describe(*kind))];
    parts.extend(tie.map(|tie| tie.describe().to_owned()));
    parts.extend(row.followers.filter(|_| !row.ghost).map(|count| counted(count.unsigned_abs(), "follower")));
    parts.join("; ")
}
