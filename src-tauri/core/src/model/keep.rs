//! What an edit of the keep list or the dismissed list did, and what an import would do.

use std::fmt::{self, Display};

use serde::Serialize;
use ts_rs::TS;

use crate::model::account::AccountId;
use crate::system::text::grouped;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct KeepReport {
    pub changed: u64,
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
    pub to_keep: Vec<ImportedAccount>,
    pub already_kept: Vec<ImportedAccount>,
    /// Logins that nobody holds.
    pub not_found: Vec<String>,
    /// Logins that GitHub could not look up this time.
    pub unreadable: Vec<String>,
    /// One for each reason.
    pub skipped: Vec<Skipped>,
}

impl ImportPreview {
    /// Those already kept are among them, since another device may have stopped keeping one.
    pub fn ids(&self) -> Vec<AccountId> {
        self.to_keep.iter().chain(&self.already_kept).map(|account| account.id).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct ImportedAccount {
    pub id: AccountId,
    pub login: String,
    pub name: Option<String>,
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
