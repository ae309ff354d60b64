//! Reading a keep list from another tool's file, or from pasted text.

mod decode;
mod json;
mod lines;
pub(crate) mod name;
pub(crate) mod parse;
mod table;

use serde::Serialize;
use ts_rs::TS;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct KeepReport {
    pub changed: u64,
    /// Accounts that were already as asked.
    pub unchanged: u64,
    /// Logins that nobody holds.
    pub unresolved: Vec<String>,
    /// Where a file had something that is not a login, as in "line 3". Never its text, which
    /// could be a secret.
    pub ignored: Vec<String>,
}
