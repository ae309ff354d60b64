//! A yes or no beside an account, in a column or field such as `keep` or `action`.
//!
//! A row is left out if its `keep` says no, if its `unfollow` says yes, or if a column such as `action` or
//! `event` says "unfollow" or "lost follower". A date in such a column counts as a yes, and anything that is
//! neither yes nor no is refused. If any of an account's rows leaves it out, it is left out.

use super::label::{self, Meaning, is_among};
use super::lists::shown;
use super::names::{Names, Place};

const KEEP_HEADINGS: &str = "include included select selected want wanted stay stays follow";
const DECISION_HEADINGS: &str =
    "action decision verdict status event change kind list category group type note notes comment";
const DEPARTURES: &str = "lost left gone lostfollower removedfollower unfollower unfollowedyou";

/// A column or field of marks, with its heading.
pub(super) struct Column(Kind, String);

#[derive(Clone, Copy)]
enum Kind {
    /// A yes keeps the account, and a no or a blank does not.
    Keep,
    /// A yes means to get rid of it.
    Unwanted,
    /// A yes could mean either: excluded from unfollowing, or from this list.
    Exclude,
    /// The cell is itself a word such as "keep" or "unfollow".
    Decision,
}

impl Column {
    pub fn headed(heading: &str) -> Option<Self> {
        let kind = match label::meaning(heading) {
            Meaning::Keep => Kind::Keep,
            Meaning::Unwanted => Kind::Unwanted,
            Meaning::Exclude | Meaning::Blacklist => Kind::Exclude,
            _ if is_among(heading, KEEP_HEADINGS) => Kind::Keep,
            _ => is_among(heading, DECISION_HEADINGS).then_some(Kind::Decision)?,
        };
        Some(Self(kind, shown(heading)))
    }

    /// Whether `cell` lets the account that is `written` be kept. If not, `names` is told why.
    pub fn allows(&self, cell: &str, written: &str, place: &Place, names: &mut Names) -> bool {
        // A date says when it happened, and so that it did.
        pattern!(DATE = r"^\s*(\d+[-/.]\d+[-/.]\d|\d{10})");
        let answer = yes_or_no(cell).or(DATE.is_match(cell).then_some(true));
        let is_allowed = match (self.0, answer.or(cell.trim().is_empty().then_some(false))) {
            (Kind::Decision, _) if !label::is_all_known(cell) => !is_among(cell, DEPARTURES),
            (Kind::Decision, _) => !matches!(label::meaning(cell), Meaning::Unwanted | Meaning::Blacklist),
            (Kind::Keep, Some(yes)) => yes,
            (Kind::Keep, None) if label::meaning(cell) == Meaning::Keep => true,
            (Kind::Keep, None) if label::meaning(cell) == Meaning::Unwanted => false,
            (Kind::Unwanted | Kind::Exclude, Some(false)) => true,
            (Kind::Unwanted, Some(true)) => false,
            (Kind::Keep | Kind::Unwanted | Kind::Exclude, _) => {
                let cause = format!("It is ambiguous what \"{}\" means for the account at {place}.", self.1);
                names.fail(cause, "Mark the accounts with yes or no under \"keep\", or remove that column.");
                false
            }
        };
        if !is_allowed {
            names.leave_out(written, place);
        }
        is_allowed
    }
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.trim().trim_end_matches('.').to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" | "[x]" | "on" | "✓" | "✔" | "✔️" | "✅" => Some(true),
        "no" | "n" | "false" | "0" | "-" | "[ ]" | "off" | "✗" | "❌" => Some(false),
        _ => None,
    }
}

/// Whether a field or column is one that only our own exports have. Their ids count, and their
/// `kept` is a fact about the past, not a choice.
pub(super) fn is_of_our_export(heading: &str) -> bool {
    matches!(label::plain(heading).as_str(), "followsyousince" | "previouslogin")
}
