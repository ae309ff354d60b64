//! Keep lists as tables, whatever the separator and whatever stands above them.

use csv::{ReaderBuilder, StringRecord};

use super::columns::{Columns, column_name};
use super::label::{self, Meaning};
use super::lists::Found;
use super::marks::Column;
use super::name::{is_marked, uncommented};
use super::names::{Names, Place, Reason, broken};
use super::outline::{Heading, Outline};
use crate::system::error::Result;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How far down a header is looked for.
const TITLE_LINES: usize = 30;

pub(super) struct Row {
    pub line: usize,
    pub cells: StringRecord,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// Its text, if it is a comment or a title among the rows, whose logins are in `column`.
    fn title(&self, column: usize) -> Option<&str> {
        let (_, first) = self.filled().next()?;
        let is_alone = self.filled().count() == 1;
        let is_title = is_alone && (first.contains(' ') || self.cells.len() == 1);
        let is_unwanted = is_title && matches!(label::meaning(first), Meaning::Unwanted | Meaning::Blacklist);
        let is_comment = first.starts_with('#') && (is_alone || self.cell(column).starts_with('#'));
        (is_comment || is_unwanted).then_some(first)
    }
}

/// Where a table starts.
#[derive(Clone, Copy)]
struct Start {
    /// How many lines stand above it.
    above: usize,
    separator: char,
    header: Header,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    Clear,
    /// Words in lower case, which could also be the first row.
    Possible,
    Absent,
}

/// Returns false unless this is a table with a column of logins.
pub(super) fn read(text: &str, found: &mut Found) -> Result<bool> {
    let Some(start) = start(text, &found.outside) else { return Ok(false) };
    let body: String = text.split_inclusive('\n').skip(start.above).collect();
    let mut rows = match rows(&body, &start) {
        Err(_) if start.header == Header::Possible => return Ok(false),
        rows => rows?,
    };
    let has_header = start.header != Header::Absent && !rows.is_empty();
    let header = if has_header { rows.remove(0).cells } else { StringRecord::new() };
    // A file's only line is no header, unless it is what an export of nobody looks like.
    let is_export = header.iter().any(|cell| label::is_login_label(&label::plain(cell)))
        && !header.as_slice().contains(|c: char| c.is_ascii_digit() || c == '-');
    if rows.is_empty() && !is_export {
        return Ok(false);
    }
    let Some(columns) = Columns::of(&header, start.header, &rows, found) else { return Ok(false) };
    rows.retain(|row| !row.cells.iter().eq(&header));
    if let Some(column) = columns.main {
        let mut outline = Outline::of_column(header.get(column).unwrap_or_default().trim());
        for (number, title) in (1..).zip(text.lines().take(start.above)) {
            if title.contains(char::is_alphanumeric) && !title.starts_with("sep=") {
                enter(number, title, &mut outline, found);
            }
        }
        for (index, row) in rows.iter().enumerate() {
            match row.title(column) {
                Some(title) => enter(row.line, title, &mut outline, found),
                None => columns.add_main(column, row, index + 1 == rows.len(), outline.list(row.line, found)),
            }
        }
    }
    for &column in &columns.others {
        let names =
            found.open(&column_name(&header, column), &[], Meaning::Unknown, Place::Column(column + 1));
        rows.iter().for_each(|row| columns.add(row.cell(column), row, names));
    }
    Ok(true)
}

fn enter<'a>(line: usize, title: &'a str, outline: &mut Outline<'a>, found: &mut Found) {
    let heading = Heading::new(line, title, label::meaning_of_title(title));
    let is_second_blacklist = heading.meaning == Meaning::Blacklist && !found.lists.is_empty();
    if heading.meaning == Meaning::Unwanted || is_second_blacklist {
        found.doubt = Some(format!("Line {line} heads accounts not to follow, so this is no keep list."));
    } else if !heading.is_comment() {
        found.outside.skip(Reason::Title, &Place::Line(line));
    }
    outline.enter(heading);
}

/// The first line that heads a column of logins, or else the line above the first marked login.
fn start(text: &str, names: &Names) -> Option<Start> {
    let lines = text.lines().enumerate().filter(|(_, line)| line.contains(char::is_alphanumeric));
    let lines = Vec::from_iter(lines.take(TITLE_LINES).filter_map(|(above, line)| split(above, line)));
    let heads = |cells: &[String], is_label: fn(&str) -> bool| {
        cells.iter().any(|cell| !cell.contains(['@', ':']) && is_label(&label::plain(cell)))
    };
    if let Some((start, _)) = lines.iter().find(|(_, cells)| heads(cells, label::is_login_label)) {
        return Some(*start);
    }
    pattern!(ADDRESS = "(?i)url|link|profile|address|page");
    let mut header = None;
    for (start, cells) in &lines {
        if cells.iter().any(|cell| is_marked_login(cell, names)) {
            let header = header.filter(|header: &Start| header.separator == start.separator);
            return Some(header.unwrap_or(Start { header: Header::Absent, ..*start }));
        }
        // In "ada, github, bo" it is a login.
        let headings = cells.iter().filter(|cell| is_heading(cell)).count();
        if headings > 1 && heads(cells, |plain| label::is_account_label(plain) || plain == "githubid") {
            return Some(*start);
        }
        let names_addresses = cells.iter().any(|cell| ADDRESS.is_match(cell));
        if (names_addresses && headings > 0) || (headings == cells.len() && header.is_none()) {
            header = Some(*start);
        }
    }
    let is_word = |cell: &String| cell.chars().all(|c| c.is_lowercase() || "_ ".contains(c));
    let top = text.lines().position(|line| !uncommented(line).is_empty());
    let possible = lines.first().filter(|(it, cells)| Some(it.above) == top && cells.iter().all(is_word));
    header.or(possible.map(|(start, _)| Start { header: Header::Possible, ..*start }))
}

/// The filled cells of a line, if it has several.
fn split(above: usize, line: &str) -> Option<(Start, Vec<String>)> {
    let separator = SEPARATORS.into_iter().rev().max_by_key(|it| line.matches(*it).count())?;
    let first = line.split(separator).next()?;
    if (first.contains('=') && !first.contains('/')) || line.starts_with("# ") {
        return None;
    }
    let cells = reader(&tightened(line, separator), separator).into_records().next()?.ok()?;
    let filled = Vec::from_iter(cells.iter().map(|it| it.trim().to_owned()).filter(|it| !it.is_empty()));
    (filled.len() > 1).then_some((Start { above, separator, header: Header::Clear }, filled))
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

pub(super) fn is_marked_login(cell: &str, names: &Names) -> bool {
    is_marked(cell) && names.login(cell).is_some()
}

fn rows(body: &str, start: &Start) -> Result<Vec<Row>> {
    let body = tightened(body, start.separator);
    let mut reader = reader(&body, start.separator);
    let (mut rows, mut cells) = (Vec::new(), StringRecord::new());
    let (mut line, mut from) = (start.above + 1, 0);
    while reader.read_record(&mut cells).unwrap_or(false) {
        let to = reader.position().byte() as usize;
        let source = body.get(from..to).unwrap_or_default();
        let record = source.trim_start_matches('\n');
        line += source.len() - record.len();
        // An open quote swallows the rows below it.
        if record.trim_end().contains('\n') && record.matches('"').count() % 2 == 1 {
            return Err(broken(format!("A quotation mark on line {line} is never closed.")));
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
