//! What a file has yielded so far: its logins, and everything that was passed over.

use std::collections::HashSet;
use std::fmt::{self, Display};

use super::name;
use crate::model::account::AccountId;
use crate::model::keep::Skipped;
use crate::system::error::{Error, ErrorKind};

/// How many places are named for each reason.
const MOST_PLACES: usize = 10;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Entry {
    pub login: String,
    /// Only our own exports give one. It finds the account even after a rename.
    pub id: Option<AccountId>,
}

/// Where something stands in a file. Never its text, which could be a secret.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Place {
    Line(usize),
    /// In a list, from 1, where the parser gives no lines.
    Entry(usize),
    Key(String),
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Line(number) => write!(out, "line {number}"),
            Self::Entry(number) => write!(out, "entry {number}"),
            Self::Key(key) => match name::login(key, "") {
                Some(key) => write!(out, "\"{key}\""),
                None => write!(out, "a key"),
            },
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    NotALogin,
    Title,
    Note,
    MarkedNo,
    UnwantedList,
    OtherList,
    Variable,
    ExtraCells,
}

impl Reason {
    fn phrase(self) -> &'static str {
        match self {
            Self::NotALogin => "not a login",
            Self::Title => "a title or heading",
            Self::Note => "a note beside a login",
            Self::MarkedNo => "marked as not to keep",
            Self::UnwantedList => "a list of accounts not to follow",
            Self::OtherList => "not named as a keep list",
            Self::Variable => "a variable, which is not looked up",
            Self::ExtraCells => "in a cell with no heading",
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    host: String,
    seen: HashSet<(String, Option<AccountId>)>,
    last_skipped: Option<(Reason, Place)>,
    /// Each account once, in the order of the file.
    pub entries: Vec<Entry>,
    pub skipped: Vec<Skipped>,
}

impl Names {
    pub(super) fn new(host: &str) -> Self {
        Self { host: host.to_owned(), ..Self::default() }
    }

    pub(super) fn login(&self, written: &str) -> Option<String> {
        name::login(written, &self.host)
    }

    /// The login in a profile address.
    pub(super) fn address(&self, written: &str) -> Option<String> {
        if written.contains('/') { self.login(written) } else { None }
    }

    /// Takes one written name, or reports that it is none.
    pub(super) fn add(&mut self, written: &str, id: Option<AccountId>, place: &Place) {
        match self.login(written) {
            Some(login) => {
                if self.seen.insert((login.to_ascii_lowercase(), id)) {
                    self.entries.push(Entry { login, id });
                }
            }
            None if written.trim().is_empty() => {}
            None => self.skip(Reason::NotALogin, place),
        }
    }

    pub(super) fn skip(&mut self, reason: Reason, place: &Place) {
        let this = Some((reason, place.clone()));
        if self.last_skipped == this {
            return;
        }
        self.last_skipped = this;
        let known = self.skipped.iter().position(|skipped| skipped.reason == reason.phrase());
        let index = known.unwrap_or_else(|| {
            self.skipped.push(Skipped { reason: reason.phrase().to_owned(), places: Vec::new(), count: 0 });
            self.skipped.len() - 1
        });
        let skipped = &mut self.skipped[index];
        skipped.count += 1;
        if skipped.places.len() < MOST_PLACES {
            skipped.places.push(place.to_string());
        }
    }
}

pub(super) fn unusable(cause: impl AsRef<str>, next: &str) -> Error {
    Error::new(ErrorKind::Data, cause, format!("{next} Nothing was imported."))
}

pub(super) fn broken(format: &str, line: usize) -> Error {
    unusable(format!("This {format} is broken at line {line}."), "Mend it there, or paste just the logins.")
}

/// With both, a "blacklist" may well be the accounts to get rid of.
pub(super) fn blacklist_beside_keep_list() -> Error {
    let cause = "This has both a blacklist and another list, so it is ambiguous which accounts to keep.";
    unusable(cause, "Remove one of them, or paste just the logins.")
}
