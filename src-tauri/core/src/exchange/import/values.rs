//! The accounts in a parsed value that is known to be a keep list.

use std::collections::HashSet;

use super::label::{self, Meaning};
use super::line::{self, Line, is_unlike_a_word};
use super::marks::{self, Column};
use super::name::{is_bullet, uncommented, without_link_texts, without_notes};
use super::names::{Names, Place, Reason};
use super::tree::{Node, Value};

/// Fields that describe a list and name nobody.
const DESCRIPTIONS: &str = "description comment note notes required type version title";

pub(super) fn add(list: &Node, place: &Place, names: &mut Names) {
    match &list.value {
        Value::Nothing => {}
        Value::Literal(_) => names.skip(Reason::NotALogin, place),
        Value::Text(text) => add_text(text, place, names),
        Value::List(items) => {
            for (number, item) in (1..).zip(items) {
                let place = item.place_or(|| Place::Entry(number));
                match item.text() {
                    Some(text) => add_item(text, &place, names),
                    None => add(item, &place, names),
                }
            }
        }
        Value::Map(fields) => {
            let has_parts = fields.iter().any(|(_, value)| matches!(value.value, Value::List(_)));
            let is_named = list.field("name").and_then(Node::text).filter(|_| !has_parts);
            let addresses = fields.iter().filter_map(|(_, value)| names.address(value.text()?));
            let is_directory = addresses.map(|login| login.to_lowercase()).collect::<HashSet<_>>().len() > 1;
            match record_login(list, names).or(is_named) {
                Some(written) if !is_directory => add_record(list, written, place, names),
                _ => add_map(list, names),
            }
        }
    }
}

/// The name in an object that stands for one account.
pub(super) fn record_login<'a>(record: &'a Node, names: &Names) -> Option<&'a str> {
    let texts = || record.fields().iter().filter_map(|(key, value)| Some((label::plain(key), value.text()?)));
    let labelled = |is_wanted: fn(&str) -> bool| {
        texts().find(|(key, _)| is_wanted(key) && !key.ends_with('s')).map(|(_, text)| text)
    };
    let address = || texts().map(|(_, text)| text).find(|text| names.address(text).is_some());
    let inner = || ["node", "user", "account"].iter().find_map(|key| record_login(record.field(key)?, names));
    let account = || labelled(label::is_account_label);
    labelled(label::is_login_label).or_else(address).or_else(account).or_else(inner)
}

pub(super) fn add_record(record: &Node, written: &str, place: &Place, names: &mut Names) {
    let is_ours = record.fields().iter().any(|(key, _)| marks::is_of_our_export(key));
    let id = record.field("id").filter(|_| is_ours).and_then(|id| id.scalar()?.parse().ok());
    let mut marks = record.fields().iter().filter_map(|(key, it)| Some((Column::headed(key)?, it.scalar()?)));
    if !is_ours && !marks.all(|(column, cell)| column.allows(cell, written, place, names)) {
        return;
    }
    match written.trim() {
        "" => names.skip(Reason::NotALogin, place),
        written => names.add(written, id, place),
    }
}

/// Groups of accounts, as in `{friends: […], work: […]}`, or accounts as keys, as in `{ada: true}`.
fn add_map(map: &Node, names: &mut Names) {
    let holds_list = |key: &str, value: &Node| {
        matches!(value.value, Value::List(_))
            || label::is_among(key, "default value list")
            || label::is_login_label(&label::plain(key))
            || matches!(label::meaning(key), Meaning::Accounts | Meaning::Keep | Meaning::Likely)
            || (is_numbered(key) && value.text().is_some())
    };
    let has_lists = map.fields().iter().any(|(key, value)| holds_list(key, value));
    for (key, value) in map.fields() {
        let place = value.place_or(|| Place::Key(key.clone()));
        let meaning = label::meaning(key);
        if meaning == Meaning::Things || label::is_among(key, DESCRIPTIONS) {
            if !has_lists {
                names.skip(Reason::OtherList, &place);
            }
        } else if let Some(address) = value.text().filter(|text| names.address(text).is_some()) {
            names.add(address, None, &place);
        } else if key.is_empty() {
            add_item(uncommented(value.text().unwrap_or_default()), &place, names);
        } else if matches!(meaning, Meaning::Unwanted | Meaning::Blacklist | Meaning::Exclude) {
            // An exception to a keep list is not kept.
            names.skip(Reason::OtherList, &place);
        } else if holds_list(key, value) || record_login(value, names).is_some() {
            add(value, &place, names);
        } else if has_lists || value.text().is_some_and(|text| is_several_logins(text, names)) {
            names.skip(Reason::OtherList, &place);
        } else if value.scalar().and_then(marks::yes_or_no) == Some(false) {
            names.leave_out(key, &place);
        } else {
            add_record(value, key, &place, names);
        }
    }
}

/// `7` or `user7`, whose value is the login.
fn is_numbered(key: &str) -> bool {
    let plain = label::plain(key);
    let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < plain.len() && (stem.is_empty() || label::is_filler(stem))
}

pub(super) fn is_several_logins(text: &str, names: &Names) -> bool {
    let parts = text.split([',', ';', '\n']);
    parts.filter_map(|part| names.login(part.trim_matches(['[', ']']))).count() > 1
}

/// One item of a list, which may have a note or be several names.
pub(super) fn add_item(text: &str, place: &Place, names: &mut Names) {
    if is_variable(text) {
        return add_text(text, place, names);
    }
    let is_list = |words: &[String]| words[1..].iter().all(|word| is_unlike_a_word(word));
    match line::read(text, names) {
        Line::Words { words, by_commas, .. } if by_commas || is_list(&words) => {
            words.iter().for_each(|word| names.add(word, None, place))
        }
        line => line.add_if_clear(place, names),
    }
}

/// A value such as `a, b c`, on any number of lines and in any quotes or brackets.
fn add_text(text: &str, place: &Place, names: &mut Names) {
    pattern!(TEMPLATE = r"\w*\{\{.*?(\}\}|$)");
    for line in text.lines() {
        let mut line = uncommented(line);
        // In an INI file this starts a comment, unless it stands between all the names.
        if let Some((before, comment)) = line.split_once(" ;").filter(|(_, after)| !after.contains(';')) {
            names.pass_over_remark(comment, place);
            line = before;
        }
        if is_variable(line) {
            names.skip(Reason::Variable, place);
        }
        let line = without_link_texts(&TEMPLATE.replace_all(line, " "));
        let (line, remark) = without_notes(line.trim_start_matches('('));
        names.pass_over_remark(&remark, place);
        let words = line.split(|c: char| c.is_whitespace() || ",;|[]()\"'\\".contains(c));
        for word in words.filter(|word| !is_bullet(word) && !is_variable(word)) {
            names.add(word, None, place);
        }
    }
}

fn is_variable(text: &str) -> bool {
    text.contains('$') || text.contains("{{")
}
