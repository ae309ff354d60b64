//! Lists and history as CSV or JSON, safe to open in a spreadsheet or print to a terminal.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use crate::model::history::{HistoryEntry, HistoryKind};
use crate::model::host::Host;
use crate::model::lists::Row;
use crate::model::period::{FollowerChange, People, PeriodReport};
use crate::model::signals::Signal;
use crate::system::clock::{Millis, iso};
use crate::system::named_enum::named_enum;
use crate::system::text::{is_unprintable, printable};

named_enum! {
    /// The format of an exported list or history.
    #[non_exhaustive]
    pub enum ExportFormat {
        /// With a header row, and safe to open in a spreadsheet.
        Csv = "csv",
        /// An array with one object for each row.
        Json = "json",
    }
}

/// One value of a record.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Cell<'a> {
    Nothing,
    Number(i64),
    Truth(bool),
    Text(Cow<'a, str>),
    /// An array in JSON, and separated by spaces in CSV.
    Names(Vec<&'static str>),
}

impl<'a> Cell<'a> {
    fn text(text: Option<&'a str>) -> Self {
        text.map_or(Self::Nothing, |text| Self::Text(text.into()))
    }

    fn number(number: Option<i64>) -> Self {
        number.map_or(Self::Nothing, Self::Number)
    }

    fn signals(signals: &[Signal]) -> Self {
        Self::Names(signals.iter().map(|signal| signal.filter().name()).collect())
    }

    fn time(at: Option<Millis>) -> Self {
        at.map_or(Self::Nothing, |at| Self::Text(iso(at).into()))
    }
}

/// Programs rely on this order, so a new field goes last.
#[rustfmt::skip]
pub(crate) const ROW_FIELDS: [&str; 20] = [
    "id", "login", "name", "bio", "followers", "following", "follows_you", "you_follow",
    "follows_you_since", "you_follow_since", "kept", "ghost", "organization", "url",
    "signals", "dismissed", "blocked", "note", "starred", "unfollowed_you_at",
];

pub(crate) fn row_values<'a>(row: &'a Row, host: &Host) -> [Cell<'a>; 20] {
    [
        Cell::Number(row.id),
        Cell::text(Some(&row.login)),
        Cell::text(row.name.as_deref()),
        Cell::text(row.bio.as_deref()),
        Cell::number(row.followers),
        Cell::number(row.following),
        Cell::Truth(row.follows_you),
        Cell::Truth(row.you_follow),
        Cell::time(row.follows_you_since),
        Cell::time(row.you_follow_since),
        Cell::Truth(row.kept),
        Cell::Truth(row.ghost),
        Cell::Truth(row.organization),
        Cell::Text(String::from(host.web(&[&row.login])).into()),
        Cell::signals(&row.signals),
        Cell::Truth(row.dismissed),
        Cell::Truth(row.blocked),
        Cell::text(row.note.as_deref()),
        Cell::number(row.starred),
        Cell::time(row.unfollowed_you_at),
    ]
}

pub(crate) const HISTORY_FIELDS: [&str; 8] =
    ["at", "kind", "id", "login", "name", "previous_login", "followers", "signals"];

pub(crate) fn history_values(entry: &HistoryEntry) -> [Cell<'_>; 8] {
    [
        Cell::time(Some(entry.at)),
        Cell::text(Some(entry.kind.name())),
        Cell::Number(entry.id),
        Cell::text(Some(&entry.login)),
        Cell::text(entry.name.as_deref()),
        Cell::text(entry.previous_login.as_deref()),
        Cell::number(entry.followers),
        Cell::signals(&entry.signals),
    ]
}

/// A report as an object, whose gains and losses have the fields of a history entry, and `folded`.
pub fn report_record(report: &PeriodReport) -> Value {
    let change = |FollowerChange { at, kind, login, row, .. }: &FollowerChange, is_folded: bool| {
        let cells = [
            Cell::time(Some(*at)),
            Cell::text(kind.map(HistoryKind::name)),
            Cell::Number(row.id),
            Cell::text(Some(login)),
            Cell::text(row.name.as_deref()),
            Cell::Nothing,
            Cell::number(row.followers),
            Cell::signals(&row.signals),
        ];
        let mut record = record(HISTORY_FIELDS, cells);
        record["folded"] = is_folded.into();
        record
    };
    let people = |people: &People| {
        let named = people.named.iter().map(|it| change(it, false));
        Value::from_iter(named.chain(people.folded.iter().map(|it| change(it, true))))
    };
    let mut record = json!({
        "from": iso(report.from),
        "to": iso(report.to),
        "followers_before": report.followers.before,
        "followers_after": report.followers.after,
    });
    record["gained"] = people(&report.gained);
    record["lost"] = people(&report.lost);
    record
}

/// A history entry as an object with the fields of an export, to put in other JSON.
pub fn history_record(entry: &HistoryEntry) -> Value {
    record(HISTORY_FIELDS, history_values(entry))
}

pub(crate) fn row_record(row: &Row, host: &Host) -> Value {
    record(ROW_FIELDS, row_values(row, host))
}

fn record<const N: usize>(fields: [&str; N], cells: [Cell; N]) -> Value {
    fields.into_iter().zip(cells.map(|cell| json!(cell))).collect()
}

/// Writes one record at a time, so a list of any size takes no memory. Nothing is written before
/// the first record, so a failure until then leaves no output.
pub(crate) struct Writer<'a, const N: usize> {
    out: Output<'a>,
    fields: [&'static str; N],
    has_begun: bool,
}

enum Output<'a> {
    Csv(Box<csv::Writer<&'a mut dyn Write>>),
    Json(&'a mut dyn Write),
}

impl<'a, const N: usize> Writer<'a, N> {
    pub fn new(out: &'a mut dyn Write, format: ExportFormat, fields: [&'static str; N]) -> Self {
        let out = match format {
            ExportFormat::Csv => Output::Csv(Box::new(csv::Writer::from_writer(out))),
            ExportFormat::Json => Output::Json(out),
        };
        Self { out, fields, has_begun: false }
    }

    pub fn write(&mut self, cells: [Cell; N]) -> io::Result<()> {
        let is_first = !self.has_begun;
        self.has_begun = true;
        match &mut self.out {
            Output::Csv(table) => {
                if is_first {
                    table.write_record(self.fields).map_err(io_error)?;
                }
                for cell in &cells {
                    table.write_field(csv_cell(cell).as_bytes()).map_err(io_error)?;
                }
                table.write_record(None::<&[u8]>).map_err(io_error)
            }
            Output::Json(out) => {
                let object = json_object(&self.fields, &cells)?;
                write!(out, "{}\n  {}", if is_first { "[" } else { "," }, printable_json(&object))
            }
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.out {
            Output::Csv(mut table) => {
                if !self.has_begun {
                    table.write_record(self.fields).map_err(io_error)?;
                }
                table.flush()
            }
            Output::Json(out) => {
                writeln!(out, "{}", if self.has_begun { "\n]" } else { "[]" })?;
                out.flush()
            }
        }
    }
}

/// Keeps the kind, by which a closed pipe is told from a failure.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn json_object(fields: &[&str], cells: &[Cell]) -> io::Result<String> {
    let mut object = Vec::with_capacity(512);
    for (field, cell) in fields.iter().zip(cells) {
        for part in [if object.is_empty() { "{\"" } else { ", \"" }, field, "\": "] {
            object.extend_from_slice(part.as_bytes());
        }
        serde_json::to_writer(&mut object, cell)?;
    }
    object.push(b'}');
    String::from_utf8(object).map_err(io::Error::other)
}

fn csv_cell<'a>(cell: &'a Cell) -> Cow<'a, str> {
    match cell {
        Cell::Nothing => "".into(),
        Cell::Number(number) => number.to_string().into(),
        Cell::Truth(truth) => if *truth { "true" } else { "false" }.into(),
        Cell::Names(names) => names.join(" ").into(),
        Cell::Text(text) if is_plain_ascii(text) && !text.contains(';') && !is_formula(text) => {
            text.as_ref().into()
        }
        Cell::Text(text) => {
            // Where the separator is a semicolon, a spreadsheet starts a new cell after each one.
            let guard = |part: &str| if is_formula(part) { format!("'{part}") } else { part.to_owned() };
            printable(text).split(';').map(guard).collect::<Vec<_>>().join(";").into()
        }
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@'])
}

fn is_plain_ascii(text: &str) -> bool {
    text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
}

/// JSON allows some characters unescaped that a terminal would act on. This escapes them.
pub fn printable_json(json: &str) -> Cow<'_, str> {
    let needs_escape = |c: char| c > '~' && is_unprintable(c);
    if is_plain_ascii(json) || !json.contains(needs_escape) {
        return json.into();
    }
    let escape = |c: char| if needs_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(format: ExportFormat, names: &[&str]) -> String {
        let mut out = Vec::new();
        let mut writer = Writer::new(&mut out, format, ["id", "name"]);
        for name in names {
            writer.write([Cell::Number(1), Cell::text(Some(name))]).unwrap();
        }
        writer.finish().unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_formula_stays_text_in_a_spreadsheet() {
        let csv = written(ExportFormat::Csv, &["=1+1", "\t@x", "-a, b", "a;+b", "a=b"]);
        assert_eq!(csv, "id,name\n1,'=1+1\n1,' @x\n1,\"'-a, b\"\n1,a;'+b\n1,a=b\n");
    }

    #[test]
    fn json_keeps_every_character_but_prints_no_control() {
        let name = "a\u{1b}[2J\u{9b}\u{7f}\u{202e}é";
        let text = written(ExportFormat::Json, &[name, "b"]);
        assert!(!text.chars().any(|c| c != '\n' && is_unprintable(c)));
        assert_eq!(
            serde_json::from_str::<Value>(&text).unwrap(),
            json!([{"id": 1, "name": name}, {"id": 1, "name": "b"}])
        );
        assert_eq!(written(ExportFormat::Json, &[]), "[]\n");
    }
}
