//! What restoring a backup did, or would do.

use serde::Serialize;
use ts_rs::TS;

use crate::model::journal::{EditedList, Journal, is_setting_key};
use crate::model::note::Note;
use crate::model::settings::SettingKey;
use crate::system::clock::Millis;
use crate::system::text::{counted, listed};

/// What restoring a backup did, or in a preview would do.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RestoreReport {
    /// When the backup was made.
    pub written_at: Millis,
    /// What the backup added, or brought up to date.
    pub added: RecordCounts,
    /// What was here, and had been taken back later on the device that made the backup.
    pub removed: RecordCounts,
    /// What the backup has, and was left out because it has changed since.
    pub left: RecordCounts,
    /// Whether the lists came from the backup too, since no sync had finished here.
    pub lists: bool,
    /// Whether the backup is from before this device's first sync, so that History gains whoever came or
    /// left between the two.
    pub fills_gap: bool,
    /// The settings that were turned off here, because they were off where the backup was made.
    pub turned_off: Vec<SettingKey>,
    /// All of this but the date, as sentences for the user.
    pub summary: Vec<String>,
}

/// How many there are of each thing that only the user can supply.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct RecordCounts {
    /// Entries of the keep list.
    pub kept: u64,
    /// Dismissals.
    pub dismissed: u64,
    /// Notes.
    pub notes: u64,
    /// Shared settings.
    pub settings: u64,
    /// Events of the history.
    pub events: u64,
}

impl RecordCounts {
    /// Counts the edit under this key, unless it is of a kind that only a later release knows.
    pub(crate) fn count_edit(&mut self, key: &str) {
        match EditedList::of_key(key) {
            Some((EditedList::Kept, _)) => self.kept += 1,
            Some((EditedList::Dismissed, _)) => self.dismissed += 1,
            None if Note::account_of_key(key).is_some() => self.notes += 1,
            None => self.settings += u64::from(is_setting_key(key)),
        }
    }

    /// As in "2 keeps, 1 note and 40 history events". `None` if there is nothing.
    pub(crate) fn describe(self) -> Option<String> {
        let Self { kept, dismissed, notes, settings, events } = self;
        let parts = [
            (kept, "keep"),
            (dismissed, "dismissal"),
            (notes, "note"),
            (settings, "setting"),
            (events, "history event"),
        ];
        let parts = Vec::from_iter(
            parts.iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(*count, noun)),
        );
        (!parts.is_empty()).then(|| listed(&parts))
    }
}

impl RestoreReport {
    /// Counts the edits of a backup by what became of them. `before` and `after` are this device's.
    pub(crate) fn comparing(backup: &Journal, before: &Journal, after: &Journal) -> Self {
        let mut report = Self::default();
        for (key, edit) in &backup.edits {
            // A setting can be null, where for anything else that means a removal.
            let is_removal = edit.value.is_null() && !is_setting_key(key);
            let agrees =
                |ours: &Journal| ours.edits.get(key).map_or(is_removal, |it| it.has_effect_of(&edit.value));
            match (agrees(before), agrees(after)) {
                (true, _) => {}
                (false, true) if is_removal => report.removed.count_edit(key),
                (false, true) => report.added.count_edit(key),
                (false, false) => report.left.count_edit(key),
            }
        }
        report
    }

    /// With its summary, which says what was done or else what would be.
    pub(crate) fn summarized(mut self, is_done: bool) -> Self {
        let verb = |done: &'static str, planned: &'static str| if is_done { done } else { planned };
        let mut summary = Vec::new();
        summary.extend(self.added.describe().map(|what| format!("{} {what}.", verb("Added", "Adds"))));
        summary.extend(self.removed.describe().map(|what| {
            format!("{} {what} that you took back later on the other device.", verb("Removed", "Removes"))
        }));
        if self.lists {
            summary.push(format!(
                "{} your lists from the backup. The next sync finds what has changed since.",
                verb("Took", "Takes")
            ));
        }
        if self.fills_gap {
            summary.push(
                "History also gets whoever came or left between the backup and the first sync here."
                    .to_owned(),
            );
        }
        if summary.is_empty() {
            summary.push(format!("The backup {} nothing to add.", verb("had", "has")));
        }
        summary.extend(self.left.describe().map(|what| {
            format!("{} out {what} that you have changed since the backup.", verb("Left", "Leaves"))
        }));
        for key in &self.turned_off {
            let what = if *key == SettingKey::Gist { "the Gist" } else { "the sharing of notes" };
            summary.push(format!(
                "{} off {what} here, because it was off where the backup was made.",
                verb("Turned", "Turns")
            ));
        }
        self.summary = summary;
        self
    }
}
