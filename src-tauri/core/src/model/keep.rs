//! What an edit of the keep list or the dismissed list did, and what an import would do.

use std::fmt::{self, Display};

use serde::Serialize;
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::system::text::grouped;

/// What an edit of the keep list or the dismissed list did.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct KeepReport {
    /// Accounts that were added or taken out.
    pub changed: u64,
    /// The ids of those accounts, which are the ones to change back.
    #[serde(rename = "changedIds")]
    pub changed_ids: Vec<AccountId>,
    /// Accounts that were already as asked.
    pub unchanged: u64,
    /// Logins that nobody holds.
    pub unresolved: Vec<String>,
    /// Where a file had something that was passed over, as in "line 3". Never its text, which
    /// could be a secret.
    pub ignored: Vec<String>,
    /// Logins that GitHub could not look up this time.
    pub unreadable: Vec<String>,
}

/// What importing a keep list would do. Keeping its [`ids`](Self::ids) does exactly that.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ImportPreview {
    /// Accounts that are not kept yet.
    pub to_keep: Vec<ImportedAccount>,
    /// Accounts that this device keeps already.
    pub already_kept: Vec<ImportedAccount>,
    /// Logins that nobody holds.
    pub not_found: Vec<String>,
    /// Logins that GitHub could not look up this time.
    pub unreadable: Vec<String>,
    /// One for each reason.
    pub skipped: Vec<Skipped>,
    /// The lists to choose among. Empty if the file is plainly one keep list.
    pub lists: Vec<ImportList>,
}

impl ImportPreview {
    /// Those already kept are among them, since another device may have stopped keeping one.
    pub fn ids(&self) -> Vec<AccountId> {
        self.to_keep.iter().chain(&self.already_kept).map(|account| account.id).collect()
    }
}

/// What reading a file for an import came to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ImportOutcome {
    /// It is known which lists to take.
    Ready(ImportPreview),
    /// The user has to say which lists to take.
    Undecided(ImportQuestion),
}

/// Why nothing was taken from a file, and the lists that could be.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ImportQuestion {
    /// One or more sentences.
    pub cause: String,
    /// At least one.
    pub lists: Vec<ImportList>,
}

/// The logins under one key, heading or column of a file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ImportList {
    /// What to ask for it by. No two lists of a file share one.
    pub name: String,
    /// How many different logins it has.
    pub count: u64,
    /// Whether its logins are in the preview.
    pub taken: bool,
}

/// An account that an import found.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ImportedAccount {
    /// GitHub's numeric id.
    pub id: AccountId,
    /// As it is today, which may differ from what the file has.
    pub login: String,
    /// The name on its profile.
    pub name: Option<String>,
    /// Whether it is an organization and not a person.
    pub organization: bool,
}

/// The parts of a file that were passed over for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Skipped {
    /// A phrase, such as "not a login".
    pub reason: String,
    /// The first few, such as "line 3". Never their text, which could be a secret.
    pub places: Vec<String>,
    /// How many places there are in all.
    pub count: u64,
}

impl Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Skipped {}", self.places.join(", "))?;
        let more = self.count - self.places.len() as u64;
        if more > 0 {
            write!(out, " and {} more", grouped(more))?;
        }
        write!(out, ": {}.", self.reason)
    }
}
