//! A yes or no beside an account, in a column or field such as `keep` or `action`.

use super::label::{self, Meaning, is_among};
use super::names::{Place, unusable};
use crate::system::error::Result;

#[derive(Debug, Clone, Copy)]
pub(super) enum Column {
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
        match label::meaning(heading) {
            Meaning::Keep => Some(Self::Keep),
            Meaning::Unwanted => Some(Self::Unwanted),
            Meaning::Exclude | Meaning::Blacklist => Some(Self::Exclude),
            _ if is_among(heading, "include included select selected want wanted stay stays follow") => {
                Some(Self::Keep)
            }
            _ => is_among(
                heading,
                "action decision verdict status list category group type note notes comment",
            )
            .then_some(Self::Decision),
        }
    }

    /// Whether `cell` lets its account be kept.
    pub fn allows(self, cell: &str, place: &Place) -> Result<bool> {
        let answer = if cell.trim().is_empty() { Some(false) } else { yes_or_no(cell) };
        let meaning = || label::meaning(cell);
        match (self, answer) {
            (Self::Decision, _) if !label::is_all_known(cell) => Ok(true),
            (Self::Decision, _) => Ok(!matches!(meaning(), Meaning::Unwanted | Meaning::Blacklist)),
            (Self::Keep, Some(yes)) => Ok(yes),
            (Self::Keep, None) if meaning() == Meaning::Keep => Ok(true),
            (Self::Keep, None) if meaning() == Meaning::Unwanted => Ok(false),
            (Self::Unwanted, Some(yes)) => Ok(!yes),
            (Self::Exclude, Some(false)) => Ok(true),
            _ => Err(unusable(
                format!("It is ambiguous whether the mark at {place} means to keep that account."),
                "Mark the accounts with yes or no under \"keep\", or remove the marks.",
            )),
        }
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
