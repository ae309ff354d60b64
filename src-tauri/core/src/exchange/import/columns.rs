//! What each column of a table is for, and the account in each row.
//!
//! The logins come from the column headed `login` or `username`. Without one, they come from a column of
//! addresses or `@logins`, or else from one headed `user`, `handle`, `account` or `github`. A line with
//! several values and no header is refused, and so is a second table with other columns than the first.

use csv::StringRecord;

use super::label;
use super::line::{is_capitalised, is_unlike_a_word};
use super::lists::{Found, shown};
use super::marks::{self, Column};
use super::names::{Names, Place, Reason};
use super::table::{Header, Row, is_marked_login};

/// How many columns are read as lists.
const MAX_LISTS: usize = 20;
const NO_LOGIN_COLUMN: &str = "No column is named \"login\", so it is ambiguous which column to keep.";

pub(super) struct Columns {
    /// The column of logins, if it is clear which that is.
    pub main: Option<usize>,
    /// The other columns that the user can choose.
    pub others: Vec<usize>,
    id: Option<usize>,
    /// In the order of the columns.
    marks: Vec<(usize, Column)>,
    /// How many have a heading, counting to the last that does.
    width: usize,
}

impl Columns {
    pub fn of(header: &StringRecord, kind: Header, rows: &[Row], found: &mut Found) -> Option<Self> {
        let (names, headed) = (&found.outside, header.len());
        let mut cells = vec![Vec::new(); rows.iter().map(|row| row.cells.len()).fold(headed, usize::max)];
        rows.iter().flat_map(Row::filled).for_each(|(column, cell)| cells[column].push(cell));
        let logins = if kind == Header::Possible { vec![] } else { of_logins(header, &cells, rows, names) };
        let first = logins.first().copied();
        let login = |row: &Row, at| names.login(row.cell(at)).map(|login| login.to_ascii_lowercase());
        let differs =
            |row, at| login(row, at).is_some_and(|it| Some(it) != first.and_then(|at| login(row, at)));
        // With no header, a line of addresses and logins is a list like any other.
        let has_others = |row| Row::filled(row).any(|(at, cell)| is_login(cell, names) && differs(row, at));
        if header.is_empty() && (first.is_none() || rows.len() < 2 || rows.iter().any(has_others)) {
            return None;
        }
        let is_ours = header.iter().any(marks::is_of_our_export);
        let mark = |at: usize| Column::headed(header.get(at)?).filter(|_| !is_ours && !cells[at].is_empty());
        // Beside a column of logins, most words that could be a login are not one.
        let is_listed = |cell: &str| match first {
            Some(_) => is_login(cell, names) && is_unlike_a_word(cell) && !is_ours,
            None => {
                could_be_login(cell, names) && marks::yes_or_no(cell).is_none() && !label::is_all_known(cell)
            }
        };
        let is_list = |at: usize| cells[at].iter().filter(|it| is_listed(it)).count() * 2 > cells[at].len();
        let is_other = |at: &usize| logins.contains(at) || (is_list(*at) && first.and(mark(*at)).is_none());
        let mut others = Vec::from_iter((0..cells.len()).filter(is_other).take(MAX_LISTS));
        others.retain(|at| rows.iter().any(|row| differs(row, *at)));
        let is_grid = match kind {
            Header::Possible => others.len() > 1 && rows.iter().all(|row| row.cells.len() == headed),
            Header::Clear => cells.len() == headed && rows.iter().any(|row| row.filled().count() > 1),
            Header::Absent => false,
        };
        let rivals = first.zip(others.iter().copied().find(|at| logins.contains(at)));
        let is_asked =
            |at: &usize| found.is_asked(&header[*at]) && !others.contains(at) && first != Some(*at);
        let asked = Vec::from_iter((0..headed).filter(is_asked).take(MAX_LISTS));
        if first.is_none() && !header.iter().any(|it| found.is_asked(it)) && (others.is_empty() || !is_grid) {
            return None;
        }
        let others = Vec::from_iter(rivals.map(|it| it.0).into_iter().chain(others).chain(asked));
        let marks = (0..headed).filter(|at| !logins.contains(at) && !others.contains(at));
        let marks = marks.filter_map(|at| Some((at, mark(at)?))).collect();
        let id = header.iter().position(|heading| is_ours && label::plain(heading) == "id");
        let width = headed - header.iter().rev().take_while(|it| it.trim().is_empty()).count();
        let main = first.filter(|_| rivals.is_none());
        found.doubt = match rivals.map(|(a, b)| (column_name(header, a), column_name(header, b))) {
            Some((a, b)) => {
                Some(format!("The two columns of logins, \"{a}\" and \"{b}\", differ, which is ambiguous."))
            }
            None => first.is_none().then(|| NO_LOGIN_COLUMN.into()),
        };
        Some(Self { main, others, id, marks, width })
    }

    /// Takes the account that a row is about, whose login belongs in `column`.
    pub fn add_main(&self, column: usize, row: &Row, is_last: bool, names: &mut Names) {
        let (line, place) = (row.line, Place::Line(row.line));
        let cells = || row.filled().map(|(_, cell)| cell);
        if cells().count() > 1 && cells().any(|cell| label::is_login_label(&label::plain(cell))) {
            let cause = format!("Line {line} starts a second table, so it is ambiguous which one to keep.");
            names.fail(cause, "Import each table by itself.");
        }
        if self.width > 0 && row.filled().any(|(at, _)| at >= self.width) {
            if column > 0 && column + 1 == self.width {
                let cause = format!("Line {line} has more cells than the header, so its login is ambiguous.");
                names.fail(cause, "Put quotation marks around any text that holds the separator.");
            }
            names.skip(Reason::ExtraCells, &place);
        }
        let address = || cells().find(|cell| names.address(cell).is_some());
        let own = row.cell(column);
        let written = if names.login(own).is_some() { own } else { address().unwrap_or(own) };
        if written.is_empty() || (is_last && label::is_among(written, "total totals sum")) {
            return names.skip(Reason::NotALogin, &place);
        }
        self.add(written, row, names);
    }

    /// Takes one cell, unless its row is marked as not to keep.
    pub fn add(&self, written: &str, row: &Row, names: &mut Names) {
        let place = Place::Line(row.line);
        // Every cell past the end of a row is blank, so one of them speaks for all.
        let within = self.marks.partition_point(|(column, _)| *column < row.cells.len());
        let mut marks = self.marks.iter().take(within + 1);
        if marks.all(|(column, mark)| mark.allows(row.cell(*column), written, &place, names)) {
            names.add(written, self.id.and_then(|column| row.cell(column).parse().ok()), &place);
        }
    }
}

/// Its heading, or else its number.
pub(super) fn column_name(header: &StringRecord, at: usize) -> String {
    header.get(at).map(shown).filter(|it| !it.is_empty()).unwrap_or(Place::Column(at + 1).to_string())
}

/// The columns that have the surest sign of holding logins.
fn of_logins(header: &StringRecord, cells: &[Vec<&str>], rows: &[Row], names: &Names) -> Vec<usize> {
    let label = |at: usize| label::plain(header.get(at).unwrap_or_default());
    let count =
        |at: usize, test: fn(&str, &Names) -> bool| cells[at].iter().filter(|it| test(it, names)).count();
    let signs: [&dyn Fn(&usize) -> bool; 4] = [
        &|at| label::is_login_label(&label(*at)),
        &|at| count(*at, is_marked_login) * 2 >= rows.len().max(1),
        &|at| label::is_account_label(&label(*at)),
        &|at| label::is_among(&label(*at), "name githubid") && count(*at, is_login) == rows.len().max(1),
    ];
    let with_sign = |sign| Vec::from_iter((0..cells.len()).filter(sign).take(MAX_LISTS));
    signs.into_iter().map(with_sign).find(|columns| !columns.is_empty()).unwrap_or_default()
}

fn could_be_login(cell: &str, names: &Names) -> bool {
    cell.contains(char::is_alphabetic) && names.login(cell).is_some()
}

/// Under "Name" there may also be people's names, which are capitalised, or numeric ids.
fn is_login(cell: &str, names: &Names) -> bool {
    could_be_login(cell, names) && !is_capitalised(cell)
}
