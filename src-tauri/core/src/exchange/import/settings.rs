//! Finds the keep lists in a parsed file, and accounts for its other lists.

use super::label::{self, Meaning};
use super::marks;
use super::name::uncommented;
use super::names::{Names, Place, Reason, blacklist_beside_keep_list, unusable};
use super::tree::{Node, Value};
use super::{ini, values};
use crate::system::error::{Error, Result};

struct List {
    meaning: Meaning,
    place: Place,
    /// The key that it stands under. Pages of one list share it.
    key: String,
    node: Node,
}

/// What was found in a file, before anything is taken from it.
#[derive(Default)]
pub(super) struct Found {
    lists: Vec<List>,
    /// Those that stand at the top of the file, under no key.
    loose: Vec<(Place, Node)>,
    entries: usize,
}

impl Found {
    pub fn in_documents(documents: Vec<Node>, names: &Names) -> Self {
        let mut found = Self::default();
        let is_alone = documents.len() == 1;
        for document in documents {
            // By itself, an object with a username is more likely to be that user's settings.
            let is_account = || {
                document.field("login").is_some()
                    && !document.fields().iter().any(|(key, _)| label::meaning(key).is_keep_list())
                    && (document.fields().len() == 1
                        || ["id", "type", "html_url"].iter().any(|key| document.field(key).is_some()))
            };
            if is_alone && matches!(document.value, Value::Map(_)) && !is_account() {
                found.search(document, "", names);
            } else {
                found.take_loose(document, names);
            }
        }
        found
    }

    pub fn has_keep_list(&self) -> bool {
        self.lists.iter().any(|list| list.meaning.is_keep_list())
    }

    /// A list that could be of more accounts to keep. One about following is not.
    pub fn has_unnamed_list(&self) -> bool {
        let is_about_following = |list: &List| list.key.to_lowercase().contains("follow");
        self.lists.iter().any(|list| list.meaning == Meaning::Unknown && !is_about_following(list))
    }

    pub fn has_records(&self) -> bool {
        let is_record = |node: &Node| {
            node.fields().iter().any(|(key, _)| {
                let key = label::plain(key);
                label::is_login_label(&key) || label::is_account_label(&key) || key == "url"
            })
        };
        self.loose.iter().any(|(_, node)| is_record(node))
    }

    pub fn add_to(mut self, names: &mut Names) -> Result<()> {
        if self.has_keep_list() || !self.has_unnamed_list() {
            for list in self.lists.iter_mut().filter(|list| list.meaning == Meaning::Likely) {
                list.meaning = Meaning::Keep;
            }
        }
        let has = |meaning| self.lists.iter().any(|list| list.meaning == meaning);
        if has(Meaning::Blacklist) && (has(Meaning::Keep) || has(Meaning::Exclude)) {
            return Err(blacklist_beside_keep_list());
        }
        let has_keep_list = self.has_keep_list();
        // With nothing called a keep list, a list of accounts is meant if it is the only one.
        let mut candidates = self.lists.iter().filter(|list| list.meaning != Meaning::Unwanted);
        let only_key = candidates.next().filter(|first| candidates.all(|list| list.key == first.key));
        let takes_accounts = !has_keep_list && only_key.is_some_and(|list| list.meaning == Meaning::Accounts);
        if !has_keep_list && !takes_accounts && self.loose.is_empty() {
            return Err(no_keep_list(&self.lists));
        }
        for (place, node) in &self.loose {
            match values::record_login(node, names) {
                Some(_) if has_keep_list => names.skip(Reason::OtherList, place),
                Some(written) => values::add_record(node, written, place, names)?,
                None => match node.text() {
                    Some(text) => values::add_item(text, place, names),
                    None if has_keep_list || takes_accounts => {}
                    None => names.skip(Reason::NotALogin, place),
                },
            }
        }
        for List { meaning, place, node, .. } in &self.lists {
            match meaning {
                Meaning::Keep | Meaning::Exclude | Meaning::Blacklist => values::add(node, place, names)?,
                Meaning::Accounts if takes_accounts => values::add(node, place, names)?,
                Meaning::Unwanted => names.skip(Reason::UnwantedList, place),
                _ => names.skip(Reason::OtherList, place),
            }
        }
        Ok(())
    }

    fn take_loose(&mut self, node: Node, names: &Names) {
        if let Value::List(items) = node.value {
            return items.into_iter().for_each(|item| self.take_loose(item, names));
        }
        self.entries += 1;
        let place = node.place_or(|| Place::Entry(self.entries));
        let holds_keep_list = node.fields().iter().any(|(key, value)| {
            let is_several = value.text().is_some_and(|text| values::is_several_logins(text, names));
            (is_several || !value.items().is_empty()) && label::meaning(key).is_keep_list()
        });
        let is_record = values::record_login(&node, names).is_some() && !holds_keep_list;
        let lists_before = self.lists.len();
        if !is_record && matches!(node.value, Value::Map(_)) {
            self.search(node.clone(), "", names);
        }
        if self.lists.len() == lists_before && !matches!(node.value, Value::Nothing) {
            self.loose.push((place, node));
        }
    }

    fn search(&mut self, node: Node, parent: &str, names: &Names) {
        // An environment is often a list of `name` and `value` pairs, or of `KEY=value` texts.
        let name = node.field("name").and_then(Node::text);
        let names_a_list = name.is_some_and(|name| label::meaning(name) != Meaning::Unknown);
        let accounts =
            || node.fields().iter().find(|(key, _)| names_a_list && label::meaning(key) == Meaning::Accounts);
        if let (Some(name), Some(value)) = (name, node.field("value").or_else(|| Some(&accounts()?.1))) {
            return self.consider(name, value.clone(), parent, names);
        }
        match node.value {
            Value::Map(fields) => {
                fields.into_iter().for_each(|(key, value)| self.consider(&key, value, parent, names))
            }
            Value::List(items) => items.into_iter().for_each(|item| self.search(item, parent, names)),
            Value::Text(text) => {
                if let Some(setting) = ini::setting(&text).filter(|setting| setting.separator == '=') {
                    let value = Node { line: node.line, value: Value::Text(setting.value.to_owned()) };
                    self.consider(setting.key, value, parent, names);
                }
            }
            _ => {}
        }
    }

    fn consider(&mut self, key: &str, node: Node, parent: &str, names: &Names) {
        if is_empty_or_switch(&node) {
            return;
        }
        if let Some(meaning) = list_meaning(parent, key, &node, names) {
            let place = node.place_or(|| Place::Key(key.to_owned()));
            self.lists.push(List { meaning, place, key: format!("{parent:.80}/{key}"), node });
        } else if node.text().is_none() {
            self.search(node, if label::is_filler(key) { parent } else { key }, names);
        }
    }
}

/// `None` if the value is no list of accounts, though there may be one inside it.
fn list_meaning(parent: &str, key: &str, node: &Node, names: &Names) -> Option<Meaning> {
    let meaning = label::meaning_within(parent, key);
    let has_key = |is_wanted: fn(&str) -> bool| node.fields().iter().any(|(key, _)| is_wanted(key));
    let is_map = matches!(node.value, Value::Map(_));
    let is_list = match meaning {
        Meaning::Things => false,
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
            node.items().iter().all(|item| is_account(item, names))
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
            let is_switch =
                (word.len() > 1 || word.parse::<u8>().is_ok()) && marks::yes_or_no(word).is_some();
            let is_nothing = word.is_empty() || ["none", "null"].contains(&word.to_lowercase().as_str());
            !text.trim().contains('\n') && (is_switch || is_nothing)
        }
        Value::List(items) => items.is_empty(),
        Value::Map(fields) => fields.is_empty(),
    }
}

/// False for an object that names nobody, as in a workflow's `exclude: [{os: linux}]`.
fn is_account(item: &Node, names: &Names) -> bool {
    item.fields().is_empty() || values::record_login(item, names).is_some()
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

fn no_keep_list(lists: &[List]) -> Error {
    let cause = match lists {
        [] => "There is no keep list with a login in it.".to_owned(),
        [list, ..] if lists.iter().all(|list| list.meaning == Meaning::Unwanted) => {
            format!("There is no keep list here: the one at {} is of accounts not to follow.", list.place)
        }
        [list] => format!("There is no keep list here: the one at {} is not named as one.", list.place),
        [first, second, ..] => format!(
            "There is a list at {} and a second list at {}, but no keep list by name, so it is ambiguous which to keep.",
            first.place, second.place
        ),
    };
    unusable(cause, "Put the logins under \"whitelist\", or paste just the logins.")
}
