//! Finds the lists in a parsed file, each under its key.

use super::label::{self, Meaning};
use super::lists::Found;
use super::marks::yes_or_no;
use super::name::uncommented;
use super::names::{Names, Place, Reason};
use super::tree::{Node, Value};
use super::{ini, values};

pub(super) fn read(documents: Vec<Node>, mut found: Found) -> Found {
    let is_alone = documents.len() == 1;
    let mut top = Vec::new();
    for document in documents {
        // By itself, an object with a username is more likely to be that user's settings.
        let is_account = document.field("login").is_some()
            && !document.fields().iter().any(|(key, _)| label::meaning(key).is_keep_list())
            && (document.fields().len() == 1
                || ["id", "type", "html_url"].iter().any(|key| document.field(key).is_some()));
        if is_alone && matches!(document.value, Value::Map(_)) && !is_account {
            search(&document, "", &mut found);
        } else {
            flatten(document, &mut top);
        }
    }
    // What is at the top of the file and holds no list makes up one list, with no name.
    let mut loose = Vec::from_iter((1..).zip(top));
    loose.retain(|(_, node)| !search_entry(node, &mut found) && !matches!(node.value, Value::Nothing));
    let has_keep_list = found.has(Meaning::is_keep_list);
    let Some((first, _)) = loose.first() else { return found };
    let names = found.open("", &[], Meaning::Plain, Place::Entry(*first));
    for (number, node) in &loose {
        let place = &node.place_or(|| Place::Entry(*number));
        match (values::record_login(node, names), node.text()) {
            (Some(_), _) if has_keep_list => names.skip(Reason::OtherList, place),
            (Some(written), _) => values::add_record(node, written, place, names),
            (None, Some(text)) => values::add_item(text, place, names),
            (None, None) if has_keep_list => {}
            (None, None) => names.skip(Reason::NotALogin, place),
        }
    }
    found
}

/// Whether it is a list of objects that stand for accounts.
pub(super) fn has_records(document: &Node) -> bool {
    let mut keys = document.items().iter().flat_map(Node::fields).map(|(key, _)| label::plain(key));
    keys.any(|key| label::is_login_label(&key) || label::is_account_label(&key) || key == "url")
}

fn flatten(node: Node, entries: &mut Vec<Node>) {
    let Value::List(items) = node.value else { return entries.push(node) };
    items.into_iter().for_each(|item| flatten(item, entries));
}

/// Returns whether an entry at the top of the file holds lists, and so is no account itself.
fn search_entry(node: &Node, found: &mut Found) -> bool {
    let holds_list = node.fields().iter().any(|(key, value)| {
        let is_several = value.text().is_some_and(|text| values::is_several_logins(text, &found.outside));
        let is_list = is_several || !value.items().is_empty();
        found.is_asked(key) || (is_list && label::meaning(key).is_keep_list())
    });
    let lists_before = found.lists.len();
    if node.text().is_none() && (holds_list || values::record_login(node, &found.outside).is_none()) {
        search(node, "", found);
    }
    found.lists.len() > lists_before
}

fn search(node: &Node, parent: &str, found: &mut Found) {
    // An environment is often a list of `name` and `value` pairs, or of `KEY=value` texts.
    let name = node.field("name").and_then(Node::text);
    let names_a_list =
        name.is_some_and(|name| label::meaning(name) != Meaning::Unknown || found.is_asked(name));
    let accounts =
        || node.fields().iter().find(|(key, _)| names_a_list && label::meaning(key) == Meaning::Accounts);
    if let (Some(name), Some(value)) = (name, node.field("value").or_else(|| Some(&accounts()?.1))) {
        return consider(name, value, parent, found);
    }
    node.fields().iter().for_each(|(key, value)| consider(key, value, parent, found));
    node.items().iter().for_each(|item| search(item, parent, found));
    if let Some(setting) = node.text().and_then(ini::setting).filter(|setting| setting.separator == '=') {
        let value = Node { line: node.line, value: Value::Text(setting.value.to_owned()) };
        consider(setting.key, &value, parent, found);
    }
}

fn consider(key: &str, node: &Node, parent: &str, found: &mut Found) {
    if is_empty_or_switch(node) {
        return;
    }
    let has_asked_part = node.fields().iter().any(|(key, _)| found.is_asked(key));
    let meaning = list_meaning(parent, key, node, &found.outside).filter(|_| !has_asked_part);
    let lists_before = found.lists.len();
    if meaning.is_none() && !found.is_asked(key) && node.text().is_none() {
        search(node, if label::is_filler(key) { parent } else { key }, found);
    }
    // `users` may hold accounts in a shape that does not show it, such as logins for keys.
    let may_be_list = found.lists.len() == lists_before && label::meaning(key) == Meaning::Accounts;
    if let Some(meaning) = meaning.or((may_be_list || found.is_asked(key)).then_some(Meaning::Unknown)) {
        let place = node.place_or(|| Place::Key(key.to_owned()));
        let parent = &parent[..parent.floor_char_boundary(label::MAX_LABEL_LENGTH)];
        values::add(node, &place, found.open(key, &[parent], meaning, place.clone()));
    }
}

/// `None` if the value is no list of accounts, though there may be one inside it.
fn list_meaning(parent: &str, key: &str, node: &Node, names: &Names) -> Option<Meaning> {
    let meaning = label::meaning_within(parent, key);
    let has_key = |is_wanted: fn(&str) -> bool| node.fields().iter().any(|(key, _)| is_wanted(key));
    let is_map = matches!(node.value, Value::Map(_));
    let is_list = match meaning {
        Meaning::Things | Meaning::Plain | Meaning::Departed => false,
        _ if has_key(label::names_an_action) => false,
        Meaning::Keep => true,
        Meaning::Exclude | Meaning::Blacklist | Meaning::Likely if is_map => {
            // `exclude: {forks: true}` is settings, where `exclude: {users: […]}` holds a list.
            let holds_list = has_key(|key| key.is_empty() || label::meaning(key) == Meaning::Accounts)
                || node.fields().iter().any(|(_, value)| !value.items().is_empty());
            if !holds_list && has_key(|key| label::meaning(key).is_keep_list()) {
                return None;
            }
            return Some(if holds_list { meaning } else { Meaning::Unknown });
        }
        Meaning::Exclude | Meaning::Blacklist | Meaning::Likely => {
            // A workflow's `exclude: [{os: linux}]` names nobody.
            node.items().iter().all(|it| it.fields().is_empty() || values::record_login(it, names).is_some())
        }
        Meaning::Unwanted => {
            !is_map && (label::meaning(key) != Meaning::Unknown || could_be_logins(key, node, names))
        }
        Meaning::Accounts if node.text().is_some() => true,
        Meaning::Unknown if label::is_filler(key) && node.text().is_none() => {
            return could_be_logins(key, node, names).then_some(Meaning::Accounts);
        }
        Meaning::Accounts | Meaning::Unknown => could_be_logins(key, node, names),
    };
    is_list.then_some(meaning)
}

/// Such as `WHITELIST=""` or `keep_mutuals: true`.
fn is_empty_or_switch(node: &Node) -> bool {
    match &node.value {
        Value::Nothing | Value::Literal(_) => true,
        Value::Text(text) => {
            let word = uncommented(text).trim_matches(|c: char| "\"'[]() ".contains(c));
            let is_switch = (word.len() > 1 || word.parse::<u8>().is_ok()) && yes_or_no(word).is_some();
            let is_nothing = word.is_empty() || ["none", "null"].contains(&word.to_lowercase().as_str());
            !text.trim().contains('\n') && (is_switch || is_nothing)
        }
        Value::List(items) => items.is_empty(),
        Value::Map(fields) => fields.is_empty(),
    }
}

fn could_be_logins(key: &str, node: &Node, names: &Names) -> bool {
    let is_login = |item: &Node| match item.text() {
        Some(text) => names.login(text).is_some(),
        None if !item.items().is_empty() => could_be_logins(key, item, names),
        None => {
            let has_lists = item.fields().iter().any(|(key, _)| label::meaning(key).is_keep_list());
            !has_lists && values::record_login(item, names).is_some()
        }
    };
    match node.text() {
        Some(text) => key.is_empty() || values::is_several_logins(text, names),
        None => node.items().iter().any(is_login),
    }
}
