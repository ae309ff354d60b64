//! Lists and history as CSV or JSON, safe to open in a spreadsheet or print to a terminal.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::model::history::HistoryEntry;
use crate::model::host::Host;
use crate::model::lists::Row;
use crate::system::clock::iso;
use crate::system::names::named_enum;
use crate::system::text::{is_unprintable, printable};

named_enum! {
    #[non_exhaustive]
    pub enum ExportFormat {
        Csv = "csv",
        Json = "json",
    }
}

#[rustfmt::skip]
pub(crate) const ROW_FIELDS: [&str; 14] = [
    "id", "login", "name", "bio", "followers", "following", "follows_you", "you_follow",
    "follows_you_since", "you_follow_since", "kept", "ghost", "organization", "url",
];

pub(crate) fn row_values(row: Row, host: &Host) -> [Value; 14] {
    [
        json!(row.id),
        json!(row.login),
        json!(row.name),
        json!(row.bio),
        json!(row.followers),
        json!(row.following),
        json!(row.follows_you),
        json!(row.you_follow),
        json!(row.follows_you_since.map(iso)),
        json!(row.you_follow_since.map(iso)),
        json!(row.kept),
        json!(row.ghost),
        json!(row.organization),
        json!(host.web(&[&row.login]).as_str()),
    ]
}

pub(crate) const HISTORY_FIELDS: [&str; 6] = ["at", "kind", "id", "login", "name", "previous_login"];

pub(crate) fn history_values(entry: HistoryEntry) -> [Value; 6] {
    let HistoryEntry { at, kind, id, login, name, previous_login, .. } = entry;
    [json!(iso(at)), json!(kind), json!(id), json!(login), json!(name), json!(previous_login)]
}

/// Writes one record at a time, so a list of any size takes no memory.
pub(crate) fn write<const N: usize>(
    out: &mut dyn Write,
    format: ExportFormat,
    fields: [&str; N],
    records: impl Iterator<Item = [Value; N]>,
) -> io::Result<()> {
    if format == ExportFormat::Csv {
        let mut table = csv::Writer::from_writer(out);
        let keep_kind = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        };
        table.write_record(fields).map_err(keep_kind)?;
        for record in records {
            table.write_record(record.iter().map(cell)).map_err(keep_kind)?;
        }
        return table.flush();
    }
    let mut opening = "[";
    for record in records {
        let pairs: Vec<String> =
            fields.iter().zip(record).map(|(field, value)| format!("\"{field}\": {value}")).collect();
        write!(out, "{}\n  {{{}}}", std::mem::replace(&mut opening, ","), escape(&pairs.join(", ")))?;
    }
    writeln!(out, "{}", if opening == "[" { "[]" } else { "\n]" })?;
    out.flush()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            // Where the separator is a semicolon, a spreadsheet starts a new cell after each one.
            let guard = |part: &str| {
                let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
                if is_formula { format!("'{part}") } else { part.to_owned() }
            };
            printable(text).split(';').map(guard).collect::<Vec<_>>().join(";")
        }
        other => other.to_string(),
    }
}

/// JSON allows some characters unescaped that a terminal would act on.
fn escape(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if is_unprintable(c) {
            escaped.push_str(&format!("\\u{:04x}", u32::from(c)))
        } else {
            escaped.push(c)
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(format: ExportFormat, names: &[&str]) -> String {
        let mut out = Vec::new();
        write(&mut out, format, ["id", "name"], names.iter().map(|name| [json!(1), json!(name)])).unwrap();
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
