//! The events of the history that pass a filter, to print or to export.

use std::io::{self, Write};

use super::Network;
use crate::exchange::export::{self, ExportFormat, Writer};
use crate::model::history::{HistoryEntry, HistoryFilter};
use crate::model::history_lines::HistoryQuery;
use crate::model::lists::Cutoffs;
use crate::store::history_lines;
use crate::system::error::Result;

impl Network {
    /// Newest first. Each event of a bulk action is an entry of its own.
    pub fn filtered_history(&self, filter: &HistoryFilter) -> Result<Vec<HistoryEntry>> {
        let HistoryFilter { newer_than, limit, .. } = *filter;
        let cutoffs = Cutoffs::at(self.github_time(), &self.settings()?);
        let mut entries = self.history_entries(&filter.query())?;
        entries.retain(|entry| newer_than.is_none_or(|days| entry.at > cutoffs.days_ago(days)));
        entries.truncate(limit.unwrap_or(usize::MAX));
        Ok(entries)
    }

    pub(super) fn history_entries(&self, query: &HistoryQuery) -> Result<Vec<HistoryEntry>> {
        let lists = self.lists()?;
        self.store().read_on_own_connection(|db| history_lines::entries(&lists(db), query))
    }
}

impl HistoryEntry {
    /// Writes entries with the fields of an export.
    pub fn export(entries: &[Self], format: ExportFormat, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer::new(out, format, export::HISTORY_FIELDS);
        entries.iter().try_for_each(|entry| writer.write(export::history_values(entry)))?;
        writer.finish()
    }
}
