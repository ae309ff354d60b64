//! Reads a keep list in any of the shapes that people and other tools save. Pure.
//!
//! There are two steps. A format gives the named `lists` of a file: structured formats are parsed
//! into a `tree` that `settings` searches, and anything else is a `table` or `lines`. Then `choose`
//! takes some of them, or leaves that to the user. Whatever is passed over is reported.

/// Declares a regular expression, which is compiled at its first use.
macro_rules! pattern {
    ($name:ident = $source:expr) => {
        static $name: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new($source).expect("the pattern is valid"));
    };
}

mod choose;
mod columns;
mod decode;
mod format;
mod ini;
mod json;
mod label;
mod line;
mod lines;
mod lists;
mod marks;
pub(crate) mod name;
mod names;
mod outline;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod toml;
mod tree;
mod values;
mod yaml;

pub(crate) use names::Entry;

use self::lists::is_same_name;
use self::names::unusable;
use crate::model::keep::{ImportList, Skipped};
use crate::system::error::{Error, Result};
use crate::system::typed::encoding_of;

pub(crate) const MAX_BYTES: usize = 5_000_000;
const MAX_NAMES: usize = 10_000;

#[derive(Debug)]
pub(crate) struct Parsed {
    /// Each account once, in the order of the file. Or else why the user has to choose among `lists`.
    pub entries: Result<Vec<Entry>, String>,
    pub skipped: Vec<Skipped>,
    pub lists: Vec<ImportList>,
}

/// Takes the lists that `from` names, or if it is empty those that the file means.
pub(crate) fn parse(bytes: &[u8], host: &str, from: &[String]) -> Result<Parsed> {
    if bytes.len() > MAX_BYTES {
        return Err(unusable("This is larger than the 5 MB limit for a keep list.", "Save only the logins."));
    }
    let text = decode::text(bytes)?;
    let blame = |error: Error| {
        let cause = format!("{} Its encoding is not UTF-8, which may be why.", error.cause);
        let next = format!("Save it as UTF-8 and try again. {}", error.next);
        if encoding_of(bytes) == encoding_rs::UTF_8 { error } else { Error::new(error.kind, cause, next) }
    };
    let mut found = format::read(&text, host, &[]).map_err(blame)?;
    // What the user names is a list whatever it looks like, unless it has lists under it.
    let mut asked = from.to_vec();
    asked.retain(|name| !found.lists.iter().flat_map(|it| &it.parents).any(|it| is_same_name(name, it)));
    if !asked.is_empty() {
        found = format::read(&text, host, &asked)?;
    }
    choose::take(found, from).map_err(blame)
}
