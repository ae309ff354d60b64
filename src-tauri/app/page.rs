//! What the shell remembers for the page. Most of it outlasts a closed window, so that the next page
//! carries on where the last one stopped.

mod sent_ids;
#[cfg(test)]
mod setting_rules;

use std::sync::Mutex;

use follow_sync_core::{
    AccountId, BatchState, Error, ErrorKind, Event, Result, SyncKind, SyncReport, locked,
};
use serde::Serialize;
use serde_json::Value;
use ts_rs::TS;

pub use sent_ids::ListIds;
use sent_ids::SentIds;

const MAX_VIEW_BYTES: usize = 1 << 20;
/// Older results are still in the history and among the batches.
const MAX_MISSED: usize = 20;

#[derive(Default)]
pub struct PageMemory(Mutex<Memory>);

#[derive(Default)]
struct Memory {
    view: Option<Value>,
    /// From the window's closing until the next page is ready.
    is_away: bool,
    missed: Vec<Event>,
    /// Whose results `missed` holds.
    account: Option<String>,
    sent_ids: SentIds,
}

#[derive(Serialize, TS)]
pub struct Reopening {
    /// What the last page asked to have remembered.
    view: Option<Value>,
    /// The results that no page has shown, oldest first.
    missed: Vec<Event>,
}

impl PageMemory {
    pub fn remember_view(&self, view: Value) -> Result<()> {
        if view.to_string().len() > MAX_VIEW_BYTES {
            return Err(Error::new(ErrorKind::Usage, "This view is too large to remember.", "Select less."));
        }
        locked(&self.0).view = Some(view);
        Ok(())
    }

    pub fn closed(&self) {
        let mut memory = locked(&self.0);
        memory.is_away = true;
        memory.sent_ids.forget();
    }

    pub fn list_ids(&self, ids: Vec<AccountId>, known: Option<u64>) -> ListIds {
        locked(&self.0).sent_ids.answer(ids, known)
    }

    pub fn ready(&self) -> Reopening {
        let mut memory = locked(&self.0);
        memory.is_away = false;
        Reopening { view: memory.view.clone(), missed: std::mem::take(&mut memory.missed) }
    }

    pub fn set_account(&self, key: Option<&str>) {
        let mut memory = locked(&self.0);
        if memory.account.as_deref() != key {
            memory.account = key.map(str::to_owned);
            memory.missed.clear();
        }
    }

    /// Keeps a result that there is no page to show. Returns whether it did.
    pub fn hold(&self, event: &Event) -> bool {
        let mut memory = locked(&self.0);
        if !memory.is_away || !is_result(event) {
            return false;
        }
        memory.missed.retain(|earlier| !supersedes(event, earlier));
        memory.missed.push(event.clone());
        if memory.missed.len() > MAX_MISSED {
            // A batch's result has an Undo, so a sync's goes first.
            let oldest_sync = memory.missed.iter().position(|event| !matches!(event, Event::Batch { .. }));
            memory.missed.remove(oldest_sync.unwrap_or(0));
        }
        true
    }
}

fn is_result(event: &Event) -> bool {
    match event {
        Event::Synced { .. } | Event::SyncFailed { .. } => true,
        // The status itself holds the results of bulk batches.
        Event::Batch { batch } => !batch.bulk && batch.state == BatchState::Finished,
        _ => false,
    }
}

fn supersedes(later: &Event, earlier: &Event) -> bool {
    match (later, earlier) {
        (Event::Batch { batch: later }, Event::Batch { batch: earlier }) => later.id == earlier.id,
        (Event::Batch { .. }, _) => false,
        (_, Event::SyncFailed { .. }) => true,
        (_, Event::Synced { report }) => has_nothing_to_tell(report),
        _ => false,
    }
}

fn has_nothing_to_tell(report: &SyncReport) -> bool {
    report.notification().is_none()
        && report.warnings.is_empty()
        && report.imported.is_none()
        && !report.restored
        && report.kind != SyncKind::First
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(cause: &str) -> Event {
        Event::SyncFailed { problem: Error::new(ErrorKind::Offline, cause, "") }
    }

    #[test]
    fn only_the_latest_failure_waits_for_the_next_page_and_only_once() {
        let page = PageMemory::default();
        assert!(!page.hold(&failure("seen")));
        page.closed();
        assert_eq!(
            [failure("first"), Event::Changed, failure("second")].map(|it| page.hold(&it)),
            [true, false, true]
        );
        assert!(
            matches!(&page.ready().missed[..], [Event::SyncFailed { problem }] if problem.cause == "second")
        );
        assert!(page.ready().missed.is_empty());
    }

    #[test]
    fn one_accounts_results_are_not_shown_for_another() {
        let page = PageMemory::default();
        page.closed();
        page.set_account(Some("github.com/1"));
        page.hold(&failure("first"));
        page.set_account(Some("github.com/2"));
        assert!(page.ready().missed.is_empty());
    }
}
