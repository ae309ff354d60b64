//! How to ask for part of the history, and what a line of it says.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::model::batch::BatchId;
use crate::model::history::{HistoryEntry, HistoryFilter, HistoryKind};
use crate::model::lists::{Page, Row};
use crate::model::signals::SignalFilter;

/// Stands for the events that were stored when a page was read.
pub type HistoryMark = i64;

/// Names a line on this device. It stays the same while a bulk action grows.
pub type HistoryLineId = i64;

/// The default is the whole history.
#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct HistoryQuery {
    /// None means every kind.
    #[ts(as = "Option<_>", optional)]
    pub kinds: Vec<HistoryKind>,
    /// Words that must all be in the login, an earlier login, the name or the bio.
    #[ts(as = "Option<_>", optional)]
    pub search: String,
    /// Only the lines that are `new`.
    #[ts(as = "Option<_>", optional)]
    pub only_new: bool,
    /// Opens a bulk action: its events, each on a line.
    #[ts(optional = nullable)]
    pub batch: Option<BatchId>,
    /// Signals that the account must all have today.
    #[ts(as = "Option<_>", optional)]
    pub with: Vec<SignalFilter>,
    /// Signals of which it must have none.
    #[ts(as = "Option<_>", optional)]
    pub without: Vec<SignalFilter>,
}

impl HistoryFilter {
    /// All of the filter but its bounds on age and number.
    pub fn query(&self) -> HistoryQuery {
        let Self { kinds, search, with, without, newer_than: _, limit: _ } = self.clone();
        HistoryQuery { kinds, search, with, without, ..HistoryQuery::default() }
    }
}

/// One event, or one bulk action.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct HistoryLine {
    /// What to ask for it by.
    pub id: HistoryLineId,
    /// For a bulk action, its last event.
    pub entry: HistoryEntry,
    /// Someone else's doing that was stored after the user last looked.
    pub new: bool,
    /// The account as it is today, unless it is known only from history.
    pub row: Option<Row>,
    /// What you wrote about the account, also where it has no `row`.
    pub note: Option<String>,
    /// Set where the line stands for several events.
    pub group: Option<BulkAction>,
}

/// Several events of one kind from one of the user's own batches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct BulkAction {
    /// The batch, which [`HistoryQuery::batch`] opens.
    pub batch: BatchId,
    /// How many events the line stands for.
    pub count: u64,
}

/// A page of History.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct HistoryPage {
    /// Its lines, newest first.
    pub page: Page<HistoryLine>,
    /// What to mark as seen once the user has looked.
    pub mark: HistoryMark,
}

/// Every line of an answer, by its id.
#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct HistoryLineIds {
    /// Newest first.
    pub ids: Vec<HistoryLineId>,
    /// What to mark as seen once the user has looked.
    pub mark: HistoryMark,
}
