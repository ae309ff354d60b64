//! Writing to the terminal. Every line passes through here and loses its control characters.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use follow_sync_core::clock::Millis;
use follow_sync_core::text::printable;
use follow_sync_core::{Error, ErrorKind, Result, printable_json};

/// For a terminal that does not say how wide it is.
const DEFAULT_WIDTH: usize = 80;

pub fn note(line: impl Display) {
    // There is nowhere left to report that standard error is closed.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

pub fn warn(line: impl Display) {
    note(format_args!("warning: {line}"));
}

pub fn print(line: impl Display) -> Result<()> {
    print_all([line])
}

pub fn print_all(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    stream(|out| Ok(lines.into_iter().try_for_each(|line| write_line(out, line))))
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    stream(|out| Ok(write_json(out, value)))
}

pub fn write_json(out: &mut dyn Write, value: &serde_json::Value) -> io::Result<()> {
    writeln!(out, "{}", printable_json(&format!("{value:#}")))
}

/// A line of a preview or a report, whose values stand in one column.
pub fn labelled(label: &str, value: impl Display) -> String {
    format!("{label:<14}{value}")
}

pub fn write_line(out: &mut dyn Write, line: impl Display) -> io::Result<()> {
    writeln!(out, "{}", printable(&line.to_string()).trim_end())
}

/// A reader that stops early, as `head` does, is not a failure.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> Result<io::Result<()>>) -> Result<()> {
    match write_and_flush(write)? {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(not_written(error)),
        _ => Ok(()),
    }
}

/// For output that will not be printed again, so that a reader who has gone is a failure too.
pub fn deliver(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    write_and_flush(|out| Ok(write(out)))?.map_err(not_written)
}

fn write_and_flush(write: impl FnOnce(&mut dyn Write) -> Result<io::Result<()>>) -> Result<io::Result<()>> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    Ok(write(&mut out)?.and_then(|()| out.flush()))
}

fn not_written(error: io::Error) -> Error {
    Error::failed_write("write to", Path::new("standard output"), error)
}

/// How many columns standard output has, or `None` if it is a pipe or a file.
pub fn width() -> Option<usize> {
    let measured = || console::Term::stdout().size_checked().map(|(_, columns)| columns.into());
    let declared = || std::env::var("COLUMNS").ok()?.parse().ok().filter(|columns| *columns > 0);
    io::stdout().is_terminal().then(|| measured().or_else(declared).unwrap_or(DEFAULT_WIDTH))
}

pub fn can_ask() -> bool {
    io::stdin().is_terminal()
}

/// Anything but a clear yes is a no.
pub fn confirm(question: &str) -> bool {
    let _ = write!(io::stderr(), "{} [y/N] ", printable(question));
    let mut answer = String::new();
    io::stdin().read_line(&mut answer).is_ok() && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes")
}

/// As [`confirm`], for a command that has `--yes` and needs it where there is no terminal.
pub fn ask(question: &str) -> Result<bool> {
    if !can_ask() {
        let cause = "There is no terminal to ask on, so nothing was changed.";
        return Err(Error::new(ErrorKind::Usage, cause, "Add --yes to go ahead."));
    }
    Ok(confirm(question))
}

/// In the local time zone.
pub fn moment(at: Millis) -> String {
    local(at, "%Y-%m-%d %H:%M")
}

/// In the local time zone.
pub fn day(at: Millis) -> String {
    local(at, "%Y-%m-%d")
}

fn local(at: Millis, format: &str) -> String {
    let time = jiff::Timestamp::from_millisecond(at).unwrap_or_default();
    time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime(format).to_string()
}
