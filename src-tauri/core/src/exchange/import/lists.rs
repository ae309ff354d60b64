//! What every format gives: the lists of a file, each under its key, heading or column.

use super::label::Meaning;
use super::names::{Names, Place};
use crate::system::text::{fold, printable};
use crate::system::typed::could_be_secret;

const MAX_NAME_LENGTH: usize = 60;

pub(super) struct List {
    /// Empty if it stands under nothing.
    pub name: String,
    /// The keys or headings above that one, outermost first.
    pub parents: Vec<String>,
    pub meaning: Meaning,
    pub place: Place,
    pub names: Names,
}

#[derive(Default)]
pub(super) struct Found {
    pub lists: Vec<List>,
    /// What was passed over outside any list, such as titles.
    pub outside: Names,
    /// Why the layout of the file leaves the choice to the user, if it does.
    pub doubt: Option<String>,
    /// Keys and columns to read as lists because the user named them, whatever they look like.
    pub asked: Vec<String>,
}

impl Found {
    /// Starts a list, and returns where its accounts go.
    pub fn open(&mut self, name: &str, parents: &[&str], meaning: Meaning, place: Place) -> &mut Names {
        let parents = parents.iter().map(|parent| shown(parent)).collect();
        let names = Names { host: self.outside.host.clone(), ..Names::default() };
        &mut self.lists.push_mut(List { name: shown(name), parents, meaning, place, names }).names
    }

    pub fn has(&self, is_wanted: impl Fn(Meaning) -> bool) -> bool {
        self.lists.iter().any(|list| is_wanted(list.meaning))
    }

    /// Whether a list with an unknown name could be the one to keep. One about following could not.
    pub fn has_rival(&self) -> bool {
        let is_about_following =
            |list: &List| list.parents.iter().chain([&list.name]).any(|name| fold(name).contains("follow"));
        self.lists.iter().any(|list| list.meaning == Meaning::Unknown && !is_about_following(list))
    }

    pub fn is_asked(&self, name: &str) -> bool {
        self.asked.iter().any(|asked| is_same_name(asked, name))
    }
}

/// Ignores case, accents and punctuation.
pub(super) fn is_same_name(typed: &str, name: &str) -> bool {
    let letters =
        |text| fold(&format!("{text:.MAX_NAME_LENGTH$}")).replace(|c: char| !c.is_alphanumeric(), "");
    !letters(typed).is_empty() && letters(typed) == letters(name)
}

pub(super) fn shown(name: &str) -> String {
    let name = if could_be_secret(name) { "(hidden name)" } else { name };
    printable(&format!("{name:.MAX_NAME_LENGTH$}")).trim().to_owned()
}
