//! What a list has yielded so far: its logins, and everything that was passed over.
//!
//! Whatever could be a login and is passed over is reported with its place and the reason. A remark beside a
//! login is reported only if it seems to name another account. The names of lists are quoted, but never a
//! value that was skipped, since it could be a password. Anything shaped like a GitHub token is never kept,
//! shown or looked up. Variables such as `$NAME` are reported and are not filled in.

use std::fmt::{self, Display};

use super::line::is_unlike_a_word;
use super::name;
use crate::model::account::AccountId;
use crate::model::keep::Skipped;
use crate::system::error::{Error, ErrorKind};
use crate::system::named_enum::named_enum;

/// How many places are named for each reason.
const MAX_PLACES: usize = 10;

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
    Column(usize),
    /// What stands beside a login that was taken.
    Remark(Box<Place>),
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Line(number) => write!(out, "line {number}"),
            Self::Entry(number) => write!(out, "entry {number}"),
            Self::Column(number) => write!(out, "column {number}"),
            Self::Remark(place) => write!(out, "the remark in {place}"),
            Self::Key(key) if name::login(key, "").as_ref() == Some(key) => write!(out, "\"{key}\""),
            Self::Key(_) => write!(out, "a key"),
        }
    }
}

named_enum! {
    pub(super) enum Reason {
        Title = "a title or heading",
        NotALogin = "not a login",
        Remark = "it may name another account",
        MarkedNo = "marked as not to keep",
        UnwantedList = "a list of accounts not to follow",
        OtherList = "not named as a keep list",
        Variable = "a variable, which is not looked up",
        ExtraCells = "in a cell with no heading",
    }
}

#[derive(Debug, Default)]
pub(super) struct Names {
    pub host: String,
    pub entries: Vec<Entry>,
    pub skipped: Vec<(Reason, Place)>,
    /// In lower case. One record that leaves an account out outweighs all that would keep it.
    pub left_out: Vec<String>,
    /// The first thing that makes this list unfit to take. The file's other lists may be fine.
    pub failure: Option<Error>,
}

impl Names {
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
            Some(login) => self.entries.push(Entry { login, id }),
            None if written.trim().is_empty() => {}
            None => self.skip(Reason::NotALogin, place),
        }
    }

    /// A remark is worth a report only if it holds what looks like a login, and not like a word.
    pub(super) fn pass_over_remark(&mut self, remark: &str, place: &Place) {
        let mut words = remark.split(|c: char| c.is_whitespace() || ",;|()".contains(c));
        if words.any(|word| is_unlike_a_word(word) && self.login(word.trim_end_matches('.')).is_some()) {
            self.skip(Reason::Remark, &Place::Remark(Box::new(place.clone())));
        }
    }

    pub(super) fn leave_out(&mut self, written: &str, place: &Place) {
        self.left_out.extend(self.login(written).map(|login| login.to_ascii_lowercase()));
        self.skip(Reason::MarkedNo, place);
    }

    pub(super) fn skip(&mut self, reason: Reason, place: &Place) {
        self.skipped.push((reason, place.clone()));
    }

    pub(super) fn fail(&mut self, cause: String, next: &str) {
        self.failure.get_or_insert_with(|| unusable(cause, next));
    }
}

/// One report for each reason.
pub(super) fn tally(mut skipped: Vec<(Reason, Place)>) -> Vec<Skipped> {
    skipped.dedup();
    skipped.sort_by_key(|(reason, _)| *reason);
    let report = |same: &[(Reason, Place)]| Skipped {
        reason: same[0].0.name().to_owned(),
        places: same.iter().take(MAX_PLACES).map(|(_, place)| place.to_string()).collect(),
        count: same.len() as u64,
    };
    skipped.chunk_by(|a, b| a.0 == b.0).map(report).collect()
}

pub(super) fn unusable(cause: impl AsRef<str>, next: &str) -> Error {
    Error::new(ErrorKind::Data, cause, format!("{next} Nothing was imported."))
}

pub(super) fn broken(cause: impl Display) -> Error {
    unusable(cause.to_string(), "Mend it there, or paste just the logins.")
}
