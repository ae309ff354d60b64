//! Keep lists as tables, whatever the separator and whatever stands above them.

use csv::{ReaderBuilder, StringRecord};

use super::label::{self, Meaning};
use super::line::is_capitalised;
use super::marks::{self, Column};
use super::name::is_marked;
use super::names::{Names, Place, Reason, unusable};
use crate::system::error::{Error, Result};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How far down a header is looked for.
const TITLE_LINES: usize = 30;

struct Row {
    line: usize,
    cells: StringRecord,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty())
    }
}

/// Where a table starts.
#[derive(Clone, Copy)]
struct Start {
    /// How many lines stand above it.
    above: usize,
    separator: char,
    has_header: bool,
}

/// Returns false unless this is a table with a column of logins, by its heading or its addresses.
pub(super) fn read(text: &str, names: &mut Names) -> Result<bool> {
    let Some(start) = start(text, names) else { return Ok(false) };
    let body: String = text.split_inclusive('\n').skip(start.above).collect();
    let mut rows = rows(&body, &start)?;
    let header =
        if start.has_header && !rows.is_empty() { rows.remove(0).cells } else { StringRecord::new() };
    let Some(columns) = Columns::of(&header, &rows, names) else { return Ok(false) };
    for (number, title) in (1..).zip(text.lines().take(start.above)) {
        let is_comment = title.trim_start_matches('"').starts_with('#');
        if label::meaning_of_title(title) == Meaning::Unwanted {
            return Err(unwanted_table(number));
        } else if title.contains(char::is_alphanumeric) && !is_comment && !title.starts_with("sep=") {
            names.skip(Reason::Title, &Place::Line(number));
        }
    }
    for (index, row) in rows.iter().enumerate() {
        if !row.cells.iter().eq(&header) {
            columns.add(row, index + 1 == rows.len(), names)?;
        }
    }
    Ok(true)
}

/// The first line that heads a column of logins, or else the line above the first marked login.
fn start(text: &str, names: &Names) -> Option<Start> {
    let lines = text.lines().enumerate().filter(|(_, line)| line.contains(char::is_alphanumeric));
    let lines: Vec<(Start, Vec<String>)> =
        lines.take(TITLE_LINES).filter_map(|(above, line)| split(above, line)).collect();
    let heads = |cells: &[String], is_label: fn(&str) -> bool| {
        cells.iter().any(|cell| !cell.contains(['@', ':']) && is_label(&label::plain(cell)))
    };
    if let Some((start, _)) = lines.iter().find(|(_, cells)| heads(cells, label::is_login_label)) {
        return Some(*start);
    }
    let mut header = None;
    for (start, cells) in &lines {
        if cells.iter().any(|cell| is_marked_login(cell, names)) {
            let header = header.filter(|header: &Start| header.separator == start.separator);
            return Some(header.unwrap_or(Start { has_header: false, ..*start }));
        }
        // In "ada, github, bo" it is a login.
        let headings = cells.iter().filter(|cell| is_heading(cell)).count();
        if headings > 1 && heads(cells, |plain| label::is_account_label(plain) || plain == "githubid") {
            return Some(*start);
        }
        let names_addresses = cells.iter().any(|cell| {
            ["url", "link", "profile", "address", "page"].iter().any(|word| label::plain(cell).contains(word))
        });
        if (names_addresses && headings > 0) || (headings == cells.len() && header.is_none()) {
            header = Some(*start);
        }
    }
    header
}

/// The filled cells of a line, if it has several.
fn split(above: usize, line: &str) -> Option<(Start, Vec<String>)> {
    let separator = SEPARATORS.into_iter().rev().max_by_key(|it| line.matches(*it).count())?;
    let first = line.split(separator).next()?;
    if (first.contains('=') && !first.contains('/')) || line.starts_with("# ") {
        return None;
    }
    let cells = reader(&tightened(line, separator), separator).into_records().next()?.ok()?;
    let filled =
        Vec::from_iter(cells.iter().map(str::trim).filter(|cell| !cell.is_empty()).map(str::to_owned));
    (filled.len() > 1).then_some((Start { above, separator, has_header: true }, filled))
}

/// Whether it looks more like a column's heading than a login.
fn is_heading(cell: &str) -> bool {
    let usual =
        "name note notes comment reason id email since date url link profile type bio followers following";
    let is_plain_text = !cell.contains(|c: char| c.is_ascii_digit() || ":@/".contains(c));
    is_plain_text
        && (cell.starts_with(char::is_uppercase)
            || cell.contains([' ', '_', '#'])
            || label::is_account_label(&label::plain(cell))
            || label::is_among(cell, usual)
            || Column::headed(cell).is_some())
}

fn is_marked_login(cell: &str, names: &Names) -> bool {
    is_marked(cell) && names.login(cell).is_some()
}

fn rows(body: &str, start: &Start) -> Result<Vec<Row>> {
    let body = tightened(body, start.separator);
    let mut reader = reader(&body, start.separator);
    let mut rows = Vec::new();
    let mut cells = StringRecord::new();
    let mut line = start.above + 1;
    let mut from = 0;
    while reader.read_record(&mut cells).unwrap_or(false) {
        let to = reader.position().byte() as usize;
        let source = body.get(from..to).unwrap_or_default();
        let record = source.trim_start_matches('\n');
        line += source.len() - record.len();
        // An open quote swallows the rows below it.
        if record.trim_end().contains('\n') && record.matches('"').count() % 2 == 1 {
            return Err(unusable(
                format!("A quotation mark on line {line} is never closed."),
                "Close or remove it.",
            ));
        }
        if record.contains(char::is_alphanumeric) {
            // A clone would be as large as the widest row so far.
            rows.push(Row { line, cells: cells.iter().collect() });
        }
        line += record.matches('\n').count();
        from = to;
    }
    Ok(rows)
}

/// A quote counts only at the very start of a cell, but people type a space before it.
fn tightened(text: &str, separator: char) -> String {
    text.replace(&format!("{separator} \""), &format!("{separator}\""))
}

fn reader(text: &str, separator: char) -> csv::Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator as u8).quoting(separator != '|').has_headers(false).flexible(true);
    builder.from_reader(text.as_bytes())
}

/// What each column is for. The lists ascend.
struct Columns {
    logins: Vec<usize>,
    id: Option<usize>,
    marks: Vec<(usize, Column)>,
    /// How many have a heading, counting to the last that does.
    width: usize,
}

impl Columns {
    fn of(header: &StringRecord, rows: &[Row], names: &Names) -> Option<Self> {
        let labels: Vec<String> = header.iter().map(label::plain).collect();
        let headed = |is_wanted: fn(&str) -> bool| {
            Vec::from_iter((0..labels.len()).filter(|at| is_wanted(&labels[*at])))
        };
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(labels.len());
        let mut marked = vec![0; widest];
        let mut is_used = vec![false; widest];
        for (column, cell) in rows.iter().flat_map(Row::filled) {
            marked[column] += usize::from(is_marked_login(cell, names));
            is_used[column] = true;
        }
        let mut logins = headed(label::is_login_label);
        if logins.is_empty() {
            logins = (0..widest).filter(|column| marked[*column] * 2 >= rows.len().max(1)).collect();
        }
        if logins.is_empty() {
            logins = headed(label::is_account_label);
        }
        if logins.is_empty() {
            // Under "Name" there may be people's names, which are capitalised, or numeric ids.
            let is_login = |cell: &str| {
                names.login(cell).is_some() && !is_capitalised(cell) && cell.contains(char::is_alphabetic)
            };
            logins = headed(|plain| plain == "name" || plain == "githubid");
            logins.retain(|column| !rows.is_empty() && rows.iter().all(|row| is_login(row.cell(*column))));
        }
        // With no header, a line of addresses and logins is a list like any other.
        let has_other_logins = |row: &Row| {
            let own = names.login(row.cell(logins[0]));
            row.filled().any(|(_, cell)| {
                !is_capitalised(cell)
                    && cell.contains(char::is_alphabetic)
                    && names.login(cell).is_some_and(|it| Some(it) != own)
            })
        };
        if logins.is_empty() || (header.is_empty() && (rows.len() < 2 || rows.iter().any(has_other_logins))) {
            return None;
        }
        let is_our_export = header.iter().any(marks::is_of_our_export);
        let marks = header.iter().enumerate().filter(|(column, _)| is_used[*column] && !is_our_export);
        Some(Self {
            logins,
            id: labels.iter().position(|label| label == "id").filter(|_| is_our_export),
            marks: marks.filter_map(|(column, heading)| Some((column, Column::headed(heading)?))).collect(),
            width: header
                .iter()
                .enumerate()
                .filter(|(_, it)| !it.trim().is_empty())
                .last()
                .map_or(0, |(at, _)| at + 1),
        })
    }

    fn add(&self, row: &Row, is_last: bool, names: &mut Names) -> Result<()> {
        let place = Place::Line(row.line);
        let column = self.logins[0];
        let first = row.filled().next().map_or("", |(_, cell)| cell);
        let is_alone = row.filled().count() == 1;
        if is_alone && (first.contains(' ') || row.cells.len() == 1) && is_unwanted(first) {
            return Err(unwanted_table(row.line));
        }
        if first.starts_with('#') && (is_alone || row.cell(column).starts_with('#')) {
            return Ok(());
        }
        let mut written = row.cell(column);
        let login = names.login(written).map(|login| login.to_ascii_lowercase());
        for other in self.logins[1..].iter().take_while(|other| **other < row.cells.len()) {
            let other = names.login(row.cell(*other)).map(|login| login.to_ascii_lowercase());
            if other.is_some() && other != login {
                let cause = format!(
                    "There are two columns of logins, and they differ on {place}, which is ambiguous."
                );
                return Err(unusable(cause, "Remove or rename one of the columns."));
            }
        }
        if row.filled().any(|(_, cell)| label::is_login_label(&label::plain(cell))) && !is_alone {
            let cause =
                format!("Line {} starts a second table, so it is ambiguous which one to keep.", row.line);
            return Err(unusable(cause, "Import each table by itself."));
        }
        if self.width > 0 && row.filled().any(|(at, _)| at >= self.width) {
            if column > 0 && column + 1 == self.width {
                let cause = format!(
                    "Line {} has more cells than the header, so it is ambiguous which is the login.",
                    row.line
                );
                return Err(unusable(cause, "Put quotation marks around any text that holds the separator."));
            }
            names.skip(Reason::ExtraCells, &place);
        }
        if login.is_none() {
            written = row
                .filled()
                .map(|(_, cell)| cell)
                .find(|cell| names.address(cell).is_some())
                .unwrap_or(written);
        }
        let is_total = is_last && ["total", "totals", "sum"].contains(&label::plain(written).as_str());
        if written.is_empty() || is_total {
            names.skip(Reason::NotALogin, &place);
        } else if self.allows(row, &place)? {
            names.add(written, self.id.and_then(|column| row.cell(column).parse().ok()), &place);
        } else {
            names.skip(Reason::MarkedNo, &place);
        }
        Ok(())
    }

    fn allows(&self, row: &Row, place: &Place) -> Result<bool> {
        // Every cell past the end of a row is blank, so one of them speaks for all.
        let within = self.marks.partition_point(|(column, _)| *column < row.cells.len());
        for (column, mark) in self.marks.iter().take(within + 1) {
            if self.logins.binary_search(column).is_err() && !mark.allows(row.cell(*column), place)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn is_unwanted(title: &str) -> bool {
    matches!(label::meaning(title), Meaning::Unwanted | Meaning::Blacklist)
}

fn unwanted_table(line: usize) -> Error {
    let cause = format!("Line {line} heads accounts not to follow, so this is no keep list.");
    unusable(cause, "Remove those accounts, and their title.")
}
