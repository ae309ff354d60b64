//! Keep lists as tables with a header row, whatever the separator and whatever stands above it.

use csv::ReaderBuilder;

use super::name::{is_login_label, label};
use super::parse::{Names, is_our_export, unusable};
use crate::system::error::Result;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down a header is looked for.
const TITLE_LINES: usize = 30;

struct Header {
    separator: u8,
    labels: Vec<String>,
    columns: Vec<usize>,
}

/// Returns false if the text has no header that names a login column.
pub(super) fn read(text: &str, names: &mut Names) -> Result<bool> {
    let mut lines =
        text.split_inclusive('\n').enumerate().filter(|(_, line)| !label(line).is_empty()).take(TITLE_LINES);
    let Some((above, header)) = lines.find_map(|(index, line)| Some((index, header(line)?))) else {
        return Ok(false);
    };
    let body: String = text.split_inclusive('\n').skip(above + 1).collect();
    let id_column = header.labels.iter().position(|label| label == "id");
    let id_column = id_column.filter(|_| is_our_export(header.labels.iter().cloned()));
    let rows: Vec<csv::StringRecord> = reader(&body, header.separator).records().flatten().collect();
    for (index, row) in rows.iter().enumerate() {
        let line = above + 1 + row.position().map_or(0, |position| position.line() as usize);
        // An open quote swallows the rest of the file into the last row.
        let rest =
            row.position().and_then(|position| body.get(position.byte() as usize..)).unwrap_or_default();
        if index + 1 == rows.len() && rest.trim().contains('\n') && rest.matches('"').count() % 2 == 1 {
            return Err(unusable(
                &format!("A quotation mark on line {line} is never closed."),
                "Close or remove it.",
            ));
        }
        let cells: Vec<&str> =
            header.columns.iter().map(|column| row.get(*column).unwrap_or_default().trim()).collect();
        if cells.iter().any(|cell| !cell.eq_ignore_ascii_case(cells[0])) {
            let cause = format!(
                "There are two columns of logins, and they differ on line {line}, which is ambiguous."
            );
            return Err(unusable(&cause, "Remove or rename one of the columns."));
        }
        let is_rule = cells[0].len() > 2 && cells[0].chars().all(|c| c == '-' || c == ':');
        if !is_rule && !cells[0].starts_with('#') && !is_login_label(&label(cells[0])) {
            let id = id_column.and_then(|column| row.get(column)?.trim().parse().ok());
            names.add(cells[0], id, || format!("line {line}"));
        }
    }
    Ok(true)
}

fn header(line: &str) -> Option<Header> {
    if line.contains('=') || line.trim_start().starts_with(['#', '@']) && !line.contains([',', ';', '\t']) {
        return None;
    }
    let split_by = |separator| {
        let labels: Vec<String> = reader(line, separator).records().next()?.ok()?.iter().map(label).collect();
        let find = |is_wanted: fn(&str) -> bool| {
            (0..labels.len()).filter(|at| is_wanted(&labels[*at])).collect::<Vec<_>>()
        };
        let mut columns = find(is_login_label);
        // These could be logins themselves, so they count only beside other headings.
        if columns.is_empty() && labels.len() > 1 {
            columns = find(|label| matches!(label, "user" | "handle" | "account" | "github"));
        }
        (!columns.is_empty()).then_some(Header { separator, labels, columns })
    };
    SEPARATORS.into_iter().rev().filter_map(split_by).max_by_key(|header| header.labels.len())
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}
