//! Keep lists as free text: logins on lines, under any titles, comments and bullets.
//!
//! A login is left out if its own comment says only "never follow" or the like. If only some boxes in a
//! checklist are ticked, the lists are `ticked` and `not ticked`. If every line starts with `+` or `-`, and
//! both occur, the lists are `+` and `-`. A first line such as `Name`, `user` or `Friends` is a heading,
//! unless it is the file's only line.

use std::collections::HashSet;

use super::label::{self, Meaning};
use super::line::{self, Line, is_capitalised, is_unlike_a_word};
use super::lists::Found;
use super::name::{is_bullet, uncommented};
use super::names::{Place, Reason};
use super::outline::{Heading, Outline, is_comment, second_list};

/// The width to which `follow-sync-cli list` pads a login, before a space and the name.
const OUR_LOGIN_WIDTH: usize = 28;

enum Row<'a> {
    Heading(Heading<'a>),
    Item { number: usize, text: &'a str, mark: &'a str },
}

/// Reads our own plain output, whose names may hold any text. Returns false for anything else.
pub(super) fn read_our_output(text: &str, found: &mut Found) -> bool {
    let mut logins = Vec::new();
    let mut is_padded = false;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !uncommented(line).is_empty()) {
        let (login, name) = line.trim_end().split_once(' ').unwrap_or((line.trim_end(), ""));
        let padding = OUR_LOGIN_WIDTH.saturating_sub(login.len());
        let is_aligned = name.len() > padding && name.bytes().take(padding).all(|byte| byte == b' ');
        let is_ours = name.is_empty() || (is_aligned && !name.trim_start().starts_with("= "));
        if !is_ours || found.outside.login(login).is_none() {
            return false;
        }
        let is_full_name = name.starts_with(char::is_uppercase) && name.contains(' ');
        is_padded |= is_aligned && (padding > 0 || is_full_name);
        logins.push((number, login));
    }
    if is_padded {
        let names = found.open("", &[], Meaning::Plain, Place::Line(1));
        logins.iter().for_each(|(number, login)| names.add(login, None, &Place::Line(*number)));
    }
    is_padded
}

pub(super) fn read(text: &str, found: &mut Found) {
    let rows = rows(text, found);
    let name_column = name_column(&rows);
    let (mut lines, mut marks) = (Vec::new(), HashSet::new());
    for row in &rows {
        let Row::Item { text, mark, .. } = row else { continue };
        marks.insert(*mark);
        lines.push(match name_column.and_then(|column| text.split_at_checked(column)) {
            Some((login, remark)) => Line::Logins { logins: vec![login.to_owned()], remark: remark.into() },
            None => line::read(text, &found.outside),
        });
    }
    let is_split = marks.is_superset(&["ticked", "not ticked"].into()) || marks == ["+", "-"].into();
    let of_marks = "Only some lines are ticked or have a plus, so it is ambiguous which to keep.";
    found.doubt = is_split.then(|| of_marks.to_owned()).or(found.doubt.take()).or(doubt_of_headings(&rows));
    mark_titles(&mut lines);
    let words_are_logins = words_are_logins(&lines);
    let (mut lines, mut outline) = (lines.into_iter(), Outline::default());
    for row in rows {
        let (number, names) = match row {
            Row::Heading(heading) => {
                outline.enter(heading);
                continue;
            }
            Row::Item { number, mark, .. } if is_split => {
                (number, found.open(mark, &[], Meaning::Unknown, Place::Line(number)))
            }
            Row::Item { number, .. } => (number, outline.list(number, found)),
        };
        let place = Place::Line(number);
        match lines.next().unwrap_or(Line::Unclear) {
            Line::Words { words, .. } if words_are_logins => {
                words.iter().for_each(|word| names.add(word, None, &place))
            }
            Line::Words { .. } | Line::Unclear => names.fail(
                format!(
                    "Line {number} has several values, and it is ambiguous which column holds the logins."
                ),
                "Put one login on each line, write each as @login, or add a header row with \"login\".",
            ),
            line => line.add_if_clear(&place, names),
        }
    }
}

/// Tells headings from items, and reports each heading that could have been a login.
fn rows<'a>(text: &'a str, found: &mut Found) -> Vec<Row<'a>> {
    let lines = Vec::from_iter(text.lines().map(str::trim));
    // As in "--- Lost followers ---", or a bullet with others under it.
    pattern!(
        DECORATED_TITLE =
            r"(?i)^([-=*> ]+(new|removed|lost) followers|(>|[-=*]{2,}) *never follow[a-z ]*)[-=*(\d) ]*$"
    );
    let mut rows = Vec::new();
    let mut is_first = true;
    for (number, line) in (1..).zip(&lines) {
        if !line.contains(char::is_alphanumeric) || line.starts_with("sep=") {
            continue;
        }
        let is_set_apart = is_first || lines[number - 2].is_empty();
        if is_comment(line) {
            let heading = Heading::new(number, line, label::meaning_of_title(line));
            let is_among_logins = !is_set_apart && !line.starts_with("##") && !is_comment(lines[number - 2]);
            if is_among_logins && heading.meaning.is_unwanted() && line.contains(' ') {
                // "# to unfollow" may be about one of the logins, or about all that follow.
                found.doubt.get_or_insert(second_list(number));
            }
            // A login that is commented out says nothing of those below it.
            let is_login = is_among_logins && !heading.meaning.is_verdict() && !heading.name.contains(' ');
            let is_heading = line.contains(' ') && !(is_login && is_unlike_a_word(heading.name));
            rows.extend(is_heading.then_some(Row::Heading(heading)));
            continue;
        }
        let remark = &line[uncommented(line).len()..];
        let line = uncommented(line);
        let (text, mark) = without_bullet(line);
        let is_bare = text.len() == line.len() && !line.contains(['@', '/']);
        let is_underlined = lines
            .get(number)
            .is_some_and(|next| next.starts_with("===") && !next.contains(char::is_alphabetic));
        let is_marked_title = is_underlined || DECORATED_TITLE.is_match(line);
        let is_login_label = is_bare && label::is_login_label(&label::plain(line));
        let heading = |meaning| Row::Heading(Heading::new(number, line, meaning));
        let below = lines[number..].iter().find(|line| line.contains(char::is_alphanumeric));
        let is_brief = is_bare && is_set_apart && line.split(' ').count() <= 3 && !line.ends_with('.');
        let is_plain = is_brief && !is_unlike_a_word(line) && !line.starts_with(char::is_lowercase);
        let is_title = is_bare && (below.is_some() || !is_first) && is_title(line, is_first, is_set_apart);
        if line.trim_end_matches('*').ends_with(':') {
            rows.push(heading(label::meaning(line)));
        } else if is_login_label || is_marked_title || is_title {
            // One line above a column's heading is the table's title, whatever it looks like.
            if let [Row::Item { number, text, .. }] = rows[..]
                && (is_login_label && !is_unlike_a_word(text))
            {
                found.outside.skip(Reason::Title, &Place::Line(number));
                rows.clear();
            }
            if !is_login_label || !is_first {
                found.outside.skip(Reason::Title, &Place::Line(number));
            }
            if found.is_asked(line) || !(is_login_label || is_column_name(&label::plain(line))) {
                rows.push(heading(label::meaning(line)));
            }
        } else if is_plain && below.is_some_and(|below| !without_bullet(below).1.is_empty()) {
            found.outside.skip(Reason::Title, &Place::Line(number));
            rows.push(heading(Meaning::Plain));
        } else if says_only_never_to_follow(remark) {
            found.outside.skip(Reason::MarkedNo, &Place::Line(number));
        } else {
            rows.push(Row::Item { number, text, mark });
            // A title may stand above a column's heading.
            let is_phrase = text.contains(' ') && !text.split([' ', ',']).any(is_unlike_a_word);
            is_first &= is_phrase && is_bare && rows.len() == 1;
        }
    }
    rows
}

/// Beside a login, "never follow" is a decision. With other words in it, it may describe the person.
fn says_only_never_to_follow(remark: &str) -> bool {
    label::meaning(remark) == Meaning::Unwanted
        && label::is_all_known(remark)
        && label::forbids_following(remark)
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
    let is_on_following = is_phrase && (plain.ends_with("followers") || label::forbids_following(line));
    let has_meaning = || !matches!(label::meaning(line), Meaning::Unknown | Meaning::Things);
    // "ada keep" is a login and a decision.
    let is_decision = is_phrase && label::meaning(line) == Meaning::Likely;
    let is_column = is_first && is_column_name(&plain);
    !looks_like_logins && !is_decision && (is_column || (could_head && (has_meaning() || is_on_following)))
}

/// Among single logins, a line of plain words is a title if it starts with a capital or is at the top.
fn mark_titles(lines: &mut [Line]) {
    let single = lines.iter().filter(|line| matches!(line, Line::Logins { .. })).count();
    let others_are_single = single + 1 == lines.len();
    for (index, line) in lines.iter_mut().enumerate() {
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

/// The text of an item, and the state of its box or else its bullet.
fn without_bullet(line: &str) -> (&str, &str) {
    let bulleted = line.split_once(char::is_whitespace).filter(|(first, _)| is_bullet(first));
    let (bullet, text) = bulleted.map_or(("", line), |(bullet, rest)| (bullet, rest.trim_start()));
    match text.split_at_checked(4) {
        Some(("[x] " | "[X] ", rest)) => (rest, "ticked"),
        Some(("[ ] ", rest)) => (rest, "not ticked"),
        _ => (text, bullet),
    }
}

/// Unlike a comment, a title such as `work:` may be a key, and so head anything.
fn doubt_of_headings(rows: &[Row]) -> Option<String> {
    let titles = Vec::from_iter(rows.windows(2).filter_map(|pair| match pair {
        [Row::Heading(it), Row::Item { .. }] if !it.is_comment() && !it.meaning.is_unwanted() => Some(it),
        _ => None,
    }));
    if let Some(Heading { line, .. }) = titles.iter().find(|title| title.meaning == Meaning::Things) {
        return Some(format!("There is no keep list here: line {line} heads a list of something else."));
    }
    let has_unknown = titles.iter().any(|title| title.meaning == Meaning::Unknown);
    titles.get(1).filter(|_| has_unknown).map(|second| second_list(second.line))
}

/// Where the names start, if each line is a login, a gap and a name, as programs print tables.
fn name_column(rows: &[Row]) -> Option<usize> {
    let (mut column, mut logins, mut has_phrase) = (None, HashSet::new(), false);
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
fn words_are_logins(lines: &[Line]) -> bool {
    let lists = Vec::from_iter(lines.iter().filter_map(|line| match line {
        Line::Words { words, ends_open, .. } => Some((words, *ends_open)),
        Line::Logins { .. } | Line::Unclear | Line::Skip(_) => None,
    }));
    let single = lines.iter().filter(|line| matches!(line, Line::Logins { .. })).count();
    let Some(((last, last_ends_open), wrapped)) = lists.split_last() else { return true };
    let later = Vec::from_iter(lists.iter().flat_map(|(words, _)| &words[1..]));
    let mut seen = HashSet::new();
    let has_repeats = !lists.iter().flat_map(|(words, _)| *words).all(|it| seen.insert(it.to_lowercase()));
    let is_rectangle = single == 0 && wrapped.iter().all(|(words, _)| words.len() == last.len());
    let is_only_line = wrapped.is_empty() && single == 0;
    let is_wrapped = wrapped.iter().all(|(_, ends_open)| *ends_open) && *last_ends_open == (single > 0);
    let look_like_logins = 2 * later.iter().filter(|it| is_unlike_a_word(it)).count() >= later.len();
    let is_long = lists.iter().any(|(words, _)| words.len() >= 4);
    is_only_line
        || is_wrapped
        || (!is_rectangle && (look_like_logins || is_long))
        || (is_rectangle && last.len() > 2 && look_like_logins && !has_repeats)
}
