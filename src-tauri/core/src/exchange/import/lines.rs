//! Keep lists as free text: logins on lines, under any titles, comments and bullets.

use std::collections::HashSet;

use super::label::{self, Meaning};
use super::line::{self, Line, is_capitalised, is_unlike_a_word};
use super::name::{is_bullet, uncommented};
use super::names::{Names, Place, Reason, blacklist_beside_keep_list, unusable};
use crate::system::error::{Error, Result};

/// The width to which `follow-sync-cli list` pads a login, before a space and the name.
const OUR_LOGIN_WIDTH: usize = 28;

/// A line that says what the lines below it are.
struct Heading {
    number: usize,
    meaning: Meaning,
    is_comment: bool,
    /// It is at the top, or below an empty line.
    is_set_apart: bool,
}

enum Row<'a> {
    Heading(Heading),
    Item { number: usize, text: &'a str, ticked: Option<bool> },
}

/// Reads our own plain output, whose names may hold any text. Returns false for anything else.
pub(super) fn read_our_output(text: &str, names: &mut Names) -> bool {
    let mut logins = Vec::new();
    let mut is_padded = false;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !uncommented(line).is_empty()) {
        let (login, name) = line.trim_end().split_once(' ').unwrap_or((line.trim_end(), ""));
        let padding = OUR_LOGIN_WIDTH.saturating_sub(login.len());
        let is_aligned = name.len() > padding && name.bytes().take(padding).all(|byte| byte == b' ');
        if names.login(login).is_none()
            || !(name.is_empty() || is_aligned)
            || name.trim_start().starts_with("= ")
        {
            return false;
        }
        is_padded |=
            is_aligned && (padding > 0 || name.starts_with(char::is_uppercase) && name.contains(' '));
        logins.push((number, login));
    }
    if is_padded {
        logins.iter().for_each(|(number, login)| names.add(login, None, &Place::Line(*number)));
    }
    is_padded
}

pub(super) fn read(text: &str, names: &mut Names) -> Result<()> {
    let rows = rows(text, names);
    check_headings(&rows)?;
    let name_column = name_column(&rows);
    let mut lines = Vec::new();
    let mut ticks = HashSet::new();
    let mut is_unwanted = false;
    for row in rows {
        match row {
            // Among the logins, "# to unfollow" may be about one of them or about all that follow.
            Row::Heading(Heading {
                number,
                meaning: Meaning::Unwanted,
                is_comment: true,
                is_set_apart: false,
            }) => {
                return Err(second_list(number));
            }
            Row::Heading(Heading { meaning: Meaning::Unwanted, .. }) => is_unwanted = true,
            Row::Heading(heading) if heading.meaning.is_keep_list() || heading.meaning == Meaning::Likely => {
                is_unwanted = false
            }
            Row::Heading(heading) if is_unwanted => return Err(second_list(heading.number)),
            Row::Heading(_) => {}
            Row::Item { number, .. } if is_unwanted => names.skip(Reason::UnwantedList, &Place::Line(number)),
            Row::Item { number, text, ticked } => {
                ticks.extend(ticked);
                let line = match name_column.and_then(|column| text.get(..column)) {
                    Some(login) => Line::Logins { logins: vec![login.to_owned()], has_note: true },
                    None => line::read(text, names),
                };
                lines.push((number, line));
            }
        }
    }
    if ticks.len() > 1 {
        let cause = "Only some of the boxes are ticked, so it is ambiguous which accounts to keep.";
        return Err(unusable(cause, "Remove the boxes, and the accounts that you do not want."));
    }
    mark_titles(&mut lines);
    let words_are_logins = words_are_logins(&lines);
    for (number, line) in lines {
        let place = Place::Line(number);
        match line {
            Line::Words { words, .. } if words_are_logins => {
                words.iter().for_each(|word| names.add(word, None, &place))
            }
            Line::Words { .. } | Line::Unclear => {
                return Err(unusable(
                    format!(
                        "Line {number} has several values, and it is ambiguous which column holds the logins."
                    ),
                    "Put one login on each line, write each as @login, or add a header row with \"login\".",
                ));
            }
            line => line.add_if_clear(&place, names),
        }
    }
    Ok(())
}

/// Tells headings from items, and reports each heading that could have been a login.
fn rows<'a>(text: &'a str, names: &mut Names) -> Vec<Row<'a>> {
    let lines = Vec::from_iter(text.lines().map(str::trim));
    let mut rows = Vec::new();
    let mut is_first = true;
    for (number, line) in (1..).zip(&lines) {
        if !line.contains(char::is_alphanumeric) || line.starts_with("sep=") {
            continue;
        }
        let is_set_apart = is_first || lines[number - 2].is_empty();
        let is_comment = ["#", "\"#", "//", "; ", "<!--"].iter().any(|mark| line.starts_with(mark));
        let meaning = if is_comment { label::meaning_of_title } else { label::meaning };
        let heading =
            |line| Row::Heading(Heading { number, meaning: meaning(line), is_comment, is_set_apart });
        if is_comment {
            // A login that is commented out says nothing of those below it.
            if line.contains(' ') {
                rows.push(heading(line));
            }
            continue;
        }
        let line = uncommented(line);
        let (text, ticked) = without_bullet(line);
        let is_bare = text.len() == line.len() && !line.contains(['@', '/']);
        let is_underlined = lines.get(number).is_some_and(|next| next.starts_with("==="));
        if line.trim_end_matches('*').ends_with(':') {
            rows.push(heading(line));
        } else if is_bare && label::is_login_label(&label::plain(line)) {
            drop_title(&mut rows, names);
            if !is_first {
                names.skip(Reason::Title, &Place::Line(number));
            }
        } else if is_underlined || (is_bare && is_title(line, is_first, is_set_apart)) {
            names.skip(Reason::Title, &Place::Line(number));
            if !is_column_name(&label::plain(line)) {
                rows.push(heading(line));
            }
        } else {
            rows.push(Row::Item { number, text, ticked });
            // A title may stand above a column's heading.
            is_first &= text.contains(' ')
                && !text.split([' ', ',']).any(is_unlike_a_word)
                && is_bare
                && rows.len() == 1;
        }
    }
    rows
}

/// A word such as "keep" could also be a login, so it heads a list only where one could start.
fn is_title(line: &str, is_first: bool, is_set_apart: bool) -> bool {
    let line = line.trim_matches([',', ';', '|']);
    let plain = label::plain(line);
    let is_phrase = line.contains(' ');
    let looks_like_logins = line.contains(|c: char| c.is_ascii_digit() || ",;\t".contains(c))
        || (is_phrase && line.contains(['-', '_']));
    let could_head = match is_phrase {
        true => is_set_apart || label::is_all_known(line),
        false => is_first || plain.contains("follow") || plain.ends_with("list"),
    };
    let has_meaning = || !matches!(label::meaning(line), Meaning::Unknown | Meaning::Things);
    // "ada keep" is a login and a decision.
    let is_decision = is_phrase && label::meaning(line) == Meaning::Likely;
    !looks_like_logins
        && !is_decision
        && ((is_first && is_column_name(&plain)) || (could_head && has_meaning()))
}

/// One line above a column's heading is the table's title, whatever it looks like.
fn drop_title(rows: &mut Vec<Row>, names: &mut Names) {
    if let [Row::Item { number, text, .. }] = rows[..]
        && !is_unlike_a_word(text)
    {
        names.skip(Reason::Title, &Place::Line(number));
        rows.clear();
    }
}

/// Among single logins, a line of plain words is a title if it starts with a capital or is at the top.
fn mark_titles(lines: &mut [(usize, Line)]) {
    let single = lines.iter().filter(|(_, line)| matches!(line, Line::Logins { .. })).count();
    let others_are_single = single + 1 == lines.len();
    for (index, (_, line)) in lines.iter_mut().enumerate() {
        let Line::Words { words, by_commas: false, .. } = line else { continue };
        let is_plain = single > 0 && !words.iter().any(|word| is_unlike_a_word(word));
        // A long first line with one login below it is rather a list that was wrapped.
        let is_at_top = index == 0 && others_are_single && (words.len() < 4 || single > 1);
        if is_plain && (is_at_top || is_capitalised(&words[0])) {
            *line = Line::Skip(Reason::Title);
        }
    }
}

fn is_column_name(plain: &str) -> bool {
    let names = "name fullname displayname nickname githubname id githubid member person who contact \
        url urls link links profile profileurl githubprofile githuburl following followers";
    label::is_account_label(plain) || label::is_among(plain, names)
}

/// The text of an item, and whether its box is ticked if it has one.
fn without_bullet(line: &str) -> (&str, Option<bool>) {
    let text = match line.split_once(char::is_whitespace) {
        Some((first, rest)) if is_bullet(first) => rest.trim_start(),
        _ => line,
    };
    match text.split_at_checked(4) {
        Some(("[x] " | "[X] ", rest)) => (rest, Some(true)),
        Some(("[ ] ", rest)) => (rest, Some(false)),
        _ => (text, None),
    }
}

fn check_headings(rows: &[Row]) -> Result<()> {
    let with_items = rows.windows(2).filter_map(|pair| match pair {
        [Row::Heading(heading), Row::Item { .. }] => Some(heading),
        _ => None,
    });
    let headings: Vec<&Heading> = with_items.collect();
    let has = |meaning| headings.iter().any(|heading| heading.meaning == meaning);
    if has(Meaning::Blacklist) && (has(Meaning::Keep) || has(Meaning::Exclude)) {
        return Err(blacklist_beside_keep_list());
    }
    let lists =
        Vec::from_iter(headings.iter().filter(|it| !it.is_comment && it.meaning != Meaning::Unwanted));
    if let Some(things) = lists.iter().find(|heading| heading.meaning == Meaning::Things) {
        let cause =
            format!("There is no keep list here: line {} heads a list of something else.", things.number);
        return Err(unusable(cause, "Paste just the logins."));
    }
    if lists.len() > 1 && lists.iter().any(|heading| heading.meaning == Meaning::Unknown) {
        return Err(second_list(lists[1].number));
    }
    Ok(())
}

fn second_list(number: usize) -> Error {
    let cause = format!("Line {number} starts a second list, so it is ambiguous which one to keep.");
    unusable(cause, "Remove the others, or paste just the logins.")
}

/// Where the names start, if each line is a login, a gap and a name, as programs print tables.
fn name_column(rows: &[Row]) -> Option<usize> {
    let mut column = None;
    let mut logins = HashSet::new();
    let mut has_phrase = false;
    for row in rows {
        let Row::Item { text, .. } = row else { continue };
        let Some((login, rest)) = text.split_once(' ') else { continue };
        let name = rest.trim_start();
        let start = text.len() - name.len();
        let is_new = logins.insert(login) && label::meaning(login) == Meaning::Unknown;
        if !rest.starts_with(' ') || !is_new || name.contains('/') || *column.get_or_insert(start) != start {
            return None;
        }
        has_phrase |= name.contains(' ') && !name.contains("  ");
    }
    column.filter(|_| has_phrase)
}

/// Whether lines of several words are one long list. If not, they may be a table with no header.
fn words_are_logins(lines: &[(usize, Line)]) -> bool {
    let lists: Vec<(&Vec<String>, bool)> = lines
        .iter()
        .filter_map(|(_, line)| match line {
            Line::Words { words, ends_open, .. } => Some((words, *ends_open)),
            _ => None,
        })
        .collect();
    let single = lines.iter().filter(|(_, line)| matches!(line, Line::Logins { .. })).count();
    let Some(((last, last_ends_open), wrapped)) = lists.split_last() else { return true };
    let later_words = || lists.iter().flat_map(|(words, _)| &words[1..]);
    let distinct: HashSet<String> =
        lists.iter().flat_map(|(words, _)| *words).map(|it| it.to_lowercase()).collect();
    let has_repeats = distinct.len() < lists.iter().map(|(words, _)| words.len()).sum();
    let is_rectangle = single == 0 && wrapped.iter().all(|(words, _)| words.len() == last.len());
    let is_only_line = wrapped.is_empty() && single == 0;
    let is_wrapped = wrapped.iter().all(|(_, ends_open)| *ends_open) && *last_ends_open == (single > 0);
    let look_like_logins =
        2 * later_words().filter(|word| is_unlike_a_word(word)).count() >= later_words().count();
    let is_long = lists.iter().any(|(words, _)| words.len() >= 4);
    is_only_line
        || is_wrapped
        || (!is_rectangle && (look_like_logins || is_long))
        || (is_rectangle && last.len() > 2 && look_like_logins && !has_repeats)
}
