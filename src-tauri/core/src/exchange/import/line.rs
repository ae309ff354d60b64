//! What one line of free text says: a login, a login with a note, several logins, or none.

use std::collections::HashSet;

use super::label::{self, Meaning};
use super::marks;
use super::name::{is_marked, without_link_texts, without_notes};
use super::names::{Names, Place, Reason};

/// Words that make a line a phrase. Alone on a line, or with an `@`, each is still a login.
const ORDINARY_WORDS: &str = "a about accounts all also an and are as at be because but by colleague colleagues \
    author coworker date do export exported family follow followers following for friend friends from github has have here i \
    in is it keep last list logins me met my name never no not note notes of old on or our password people report see she source that \
    the them these they this title to token too unfollow updated user username usernames users was we whitelist who will with work works you";

#[derive(Debug)]
pub(super) enum Line {
    /// These logins and no others, though the remark beside them may name more.
    Logins { logins: Vec<String>, remark: String },
    /// Several words that could each be a login: a list, or a row of a table with no header.
    Words { words: Vec<String>, by_commas: bool, ends_open: bool },
    /// A login may be among other values.
    Unclear,
    /// No login, for this reason.
    Skip(Reason),
}

impl Line {
    pub fn add_if_clear(self, place: &Place, names: &mut Names) {
        match self {
            Self::Logins { logins, remark } => {
                logins.iter().for_each(|login| names.add(login, None, place));
                names.pass_over_remark(&remark, place);
            }
            Self::Skip(reason) => names.skip(reason, place),
            Self::Words { .. } | Self::Unclear => names.skip(Reason::NotALogin, place),
        }
    }
}

pub(super) fn read(text: &str, names: &Names) -> Line {
    let has_link = text.contains("](");
    let text = without_link_texts(text);
    let ends_open = text.trim_end().ends_with([',', '\\']);
    let text = text.trim_matches(|c: char| c.is_whitespace() || ",;|\\".contains(c));
    let words = text.split(|c: char| c.is_whitespace() || ",;|".contains(c));
    let words = Vec::from_iter(words.filter(|word| !word.trim_matches('"').is_empty()));
    let is_login = |word: &&str| names.login(word).is_some();
    let logins = Vec::from_iter(words.iter().map(|word| (*word).to_owned()));
    if words.len() <= 1 && words.iter().all(is_login) {
        return Line::Logins { logins, remark: String::new() };
    }
    if text.contains("~~") {
        return Line::Skip(Reason::MarkedNo);
    }
    if let Some(line) = enumeration(text, names) {
        return line;
    }
    let by_commas = text.split([',', ';', '\t', '|']).all(|cell| !cell.trim().contains(' '));
    let unmarked = || words.iter().filter(|word| !is_marked(word));
    let is_phrase = !by_commas && (unmarked().any(|word| is_ordinary(word)) || is_persons_name(&words));
    if words.iter().all(is_login) && !is_phrase {
        let has_marked = words.iter().any(|word| is_marked(word));
        if unmarked().any(|word| is_value(word)) || words[1..].iter().any(|word| is_decision(word)) {
            let is_count = !by_commas && !words.iter().any(|it| is_unlike_a_word(it) || is_decision(it));
            return if is_count { Line::Skip(Reason::NotALogin) } else { Line::Unclear };
        } else if has_marked && unmarked().all(|word| is_unlike_a_word(word)) {
            return Line::Logins { logins, remark: String::new() };
        } else if !has_marked || !(has_link || unmarked().any(|word| is_capitalised(word))) {
            return Line::Words { words: logins, by_commas, ends_open };
        }
    }
    marked_logins(text, names).unwrap_or_else(|| login_with_note(text, &words, names))
}

/// As in "ada (work), bo and cy".
fn enumeration(text: &str, names: &Names) -> Option<Line> {
    let (text, remark) = without_notes(text);
    if remark.is_empty() && !text.contains(" and ") && !text.contains(" & ") {
        return None;
    }
    let text = text.replace(" and ", ",").replace(" & ", ",");
    let parts = text.trim_end_matches('.').split(',').map(str::trim).filter(|part| !part.is_empty());
    let is_word = |part: &str| is_ordinary(part) || is_value(part) || is_capitalised(part);
    let logins: Vec<String> =
        parts.map(|part| names.login(part).filter(|_| !is_word(part))).collect::<Option<_>>()?;
    (logins.len() > 1).then_some(Line::Logins { logins, remark })
}

/// Every address, and the first run of `@logins` and addresses, as in "Ada Lovelace (@ada)" or "@ada and @bo, from work".
fn marked_logins(text: &str, names: &Names) -> Option<Line> {
    let words = text.split(|c: char| c.is_whitespace() || ",;|()[]<>\"'".contains(c));
    let words = words.filter(|word| word.contains(char::is_alphanumeric));
    let words = Vec::from_iter(words.map(|word| word.trim_end_matches(['.', ':', '!'])));
    let is_account = |word: &&str| is_marked(word) && names.login(word).is_some();
    let (before, rest) = words.split_at(words.iter().position(is_account)?);
    let run = rest.iter().take_while(|word| is_account(word) || **word == "and").count();
    let (run, after) = rest.split_at(run);
    let is_address = |word: &str| names.address(word).is_some();
    let taken = run.iter().filter(|word| is_marked(word)).chain(after.iter().filter(|word| is_address(word)));
    let logins: Vec<String> = taken.filter_map(|word| names.login(word)).collect();
    if [before, after].iter().any(|note| label::meaning(&note.join(" ")) == Meaning::Unwanted) {
        return Some(Line::Skip(Reason::MarkedNo));
    }
    let is_introduction = label::meaning(&before.join(" ")).is_keep_list();
    let starts_with_login = before.first().is_some_and(|word| {
        let is_set_off =
            text.strip_prefix(word).is_some_and(starts_note) && !is_capitalised(word) && before.len() > 1;
        names.login(word).is_some_and(|login| login != logins[0]) && (is_unlike_a_word(word) || is_set_off)
    });
    let is_mention = !is_address(run[0]) && before.iter().any(|word| is_ordinary(word));
    if !is_introduction && (starts_with_login || is_mention) {
        return None;
    }
    let taken: HashSet<String> = logins.iter().map(|login| login.to_ascii_lowercase()).collect();
    let is_taken = |word: &str| names.login(word).is_some_and(|it| taken.contains(&it.to_ascii_lowercase()));
    let others = Vec::from_iter(before.iter().chain(after).copied().filter(|word| !is_taken(word)));
    Some(Line::Logins { logins, remark: others.join(" ") })
}

/// As in "ada, from work" or "ada (Ada Lovelace)".
fn login_with_note(text: &str, words: &[&str], names: &Names) -> Line {
    let end = text.find(|c: char| c.is_whitespace() || ",;(|".contains(c)).unwrap_or(text.len());
    let first = text[..end].trim_end_matches(':');
    let note = text[end..].trim_start_matches(|c: char| !c.is_alphanumeric() && c != '@');
    let has_login_cell = || note.split([',', ';', '\t', '|']).any(|cell| names.login(cell).is_some());
    let is_prose = text.contains(['(', '–', '—']) || text.contains(" - ");
    if text.contains([',', ';', '\t', '|']) && !is_prose && has_login_cell() {
        return Line::Unclear;
    }
    if words.len() < 2 || names.login(first).is_none() || is_ordinary(first) || is_value(first) {
        return Line::Skip(Reason::NotALogin);
    }
    if label::meaning(note) == Meaning::Unwanted {
        return Line::Skip(Reason::MarkedNo);
    }
    let is_set_off = starts_note(&text[first.len()..]);
    let is_phrase = words[1..].iter().any(|word| is_ordinary(word)) || is_persons_name(words);
    if (is_set_off || is_phrase) && is_unlike_a_word(first) || is_set_off && !is_capitalised(first) {
        Line::Logins { logins: vec![first.to_owned()], remark: note.to_owned() }
    } else if is_capitalised(first) && (!is_set_off || text[first.len()..].starts_with(':')) {
        Line::Skip(Reason::NotALogin)
    } else {
        Line::Unclear
    }
}

/// Whether it starts with what may stand between a login and a note about it.
fn starts_note(text: &str) -> bool {
    [",", ";", "\t", " - ", " -- ", " – ", " — ", "(", " (", ": ", " | "]
        .iter()
        .any(|start| text.starts_with(start))
}

/// Whether it has a mark, a digit, a hyphen or an underscore, as logins do and words seldom do.
pub(super) fn is_unlike_a_word(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit() || "-_@/".contains(c)) && !is_value(word)
}

fn is_ordinary(word: &str) -> bool {
    let word = word.trim_matches(|c: char| !c.is_alphanumeric() && !"@-_".contains(c));
    ORDINARY_WORDS.split(' ').any(|ordinary| ordinary.eq_ignore_ascii_case(word))
}

pub(super) fn is_capitalised(word: &str) -> bool {
    let mut letters = word.trim_matches(['"', '\'', '*']).chars();
    letters.next().is_some_and(char::is_uppercase) && letters.all(char::is_lowercase)
}

/// "Ada Lovelace", by itself or after a login.
fn is_persons_name(words: &[&str]) -> bool {
    let name = words.strip_prefix(&words[..1]).filter(|rest| rest.len() > 1).unwrap_or(words);
    name.len() <= 3 && name.iter().all(|word| is_capitalised(word))
}

/// A yes, a no, a number or a date.
fn is_value(word: &str) -> bool {
    let word = word.trim_matches('"');
    let is_number = word.contains(|c: char| c.is_ascii_digit()) && !word.contains(char::is_alphabetic);
    is_number || (word.len() > 1 && marks::yes_or_no(word).is_some())
}

fn is_decision(word: &str) -> bool {
    label::is_among(word, "keep unfollow remove drop") && !is_marked(word)
}
