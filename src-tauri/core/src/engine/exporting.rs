//! Whole lists and the history, written out a row at a time.
//!
//! In each result, the outer error is the store's and the inner one is the writer's.

use std::io::{self, Write};

use super::Network;
use crate::exchange::export::{self, ExportFormat, Writer};
use crate::model::account::AccountId;
use crate::model::history::HistoryKind;
use crate::model::history_lines::HistoryQuery;
use crate::model::lists::{ListQuery, Row};
use crate::store::interrupted_by_damage;
use crate::store::lists::ROWS_AT_ONCE;
use crate::system::error::Result;

impl Network {
    /// Hands `take` the first `limit` rows of a list in order, from one consistent view of it.
    pub fn for_each_row(
        &self,
        query: &ListQuery,
        limit: usize,
        mut take: impl FnMut(&Row) -> io::Result<()>,
    ) -> Result<io::Result<()>> {
        self.require_lists(query.list)?;
        let lists = self.lists()?;
        let mut has_handed_rows = false;
        let written = self.store().read_on_own_connection(|db| {
            // Damage stopped the first attempt half way, and a second would repeat its rows.
            if has_handed_rows {
                return Ok(None);
            }
            let lists = lists(db);
            for ids in lists.ids(query, 0, limit)?.rows.chunks(ROWS_AT_ONCE) {
                let rows = lists.rows(ids)?;
                has_handed_rows = true;
                if let Err(error) = rows.iter().try_for_each(&mut take) {
                    return Ok(Some(Err(error)));
                }
            }
            Ok(Some(Ok(())))
        })?;
        written.ok_or_else(interrupted_by_damage)
    }

    /// Writes every account that the query finds to `out`, in the query's order.
    pub fn export_list(
        &self,
        query: &ListQuery,
        format: ExportFormat,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>> {
        self.export_first(query, usize::MAX, format, out)
    }

    /// The first `limit` rows of a list.
    pub fn export_first(
        &self,
        query: &ListQuery,
        limit: usize,
        format: ExportFormat,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>> {
        let mut writer = Writer::new(out, format, export::ROW_FIELDS);
        let written = self
            .for_each_row(query, limit, |row| writer.write(export::row_values(row, self.github().host())))?;
        Ok(written.and_then(|()| writer.finish()))
    }

    /// Writes those of `ids` that are stored, in the same order, whatever lists they are in.
    pub fn export_accounts(
        &self,
        ids: &[AccountId],
        format: ExportFormat,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>> {
        let mut writer = Writer::new(out, format, export::ROW_FIELDS);
        let host = self.github().host();
        let written = self.rows(ids)?.iter().try_for_each(|row| writer.write(export::row_values(row, host)));
        Ok(written.and_then(|()| writer.finish()))
    }

    /// A row as an object with the fields of an export, to put in other JSON.
    pub fn row_record(&self, row: &Row) -> serde_json::Value {
        export::row_record(row, self.github().host())
    }

    /// No kinds means every kind.
    pub fn export_history(
        &self,
        kinds: &[HistoryKind],
        format: ExportFormat,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>> {
        self.export_history_matching(
            &HistoryQuery { kinds: kinds.to_vec(), ..HistoryQuery::default() },
            format,
            out,
        )
    }

    /// Each event is a record, also those of a bulk action.
    pub fn export_history_matching(
        &self,
        query: &HistoryQuery,
        format: ExportFormat,
        out: &mut dyn Write,
    ) -> Result<io::Result<()>> {
        let entries = self.history_entries(query)?;
        let mut writer = Writer::new(out, format, export::HISTORY_FIELDS);
        let written = entries.iter().try_for_each(|entry| writer.write(export::history_values(entry)));
        Ok(written.and_then(|()| writer.finish()))
    }
}
