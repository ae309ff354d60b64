//! What devices share besides the network itself, and the pure merge that makes them agree.
//!
//! A journal is a stored format with two maps, and journals can be merged in any order.
//!
//! `edits` has the keys `setting:KEY`, `keep:ID`, `dismiss:ID` and `note:ID`, and `sync:TIME` for each sync
//! that recorded events. Each has `at` and `value`, which is `null` for a removal. If two edits have the same
//! key, the later one wins. An edit is stamped after the one that it replaces, even on a slow clock. It is
//! recorded even if it equals this device's value, since that may be stale.
//!
//! The value of a note has its `text`, with the account's `login` and `nodeId` for a device that has never
//! seen that account. A release from before notes stores them and passes them on without showing them, also
//! when it takes over another device's files, and they appear once it is upgraded.
//!
//! `events` has the keys `KIND:ID:TIME`, where the time is the follow's date if it has one. Each has `at`,
//! `kind`, `id` and `login`, and optionally `previousLogin`, `since`, `followedBackAt` and `wasIn`. If two
//! events have the same key, the earlier one wins. Where two devices saw one change under different keys,
//! `story.rs` shows it once.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::model::account::{Account, AccountId};
use crate::model::history::HistoryEvent;
use crate::model::settings::SettingKey;
use crate::system::clock::{Millis, is_plausible};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Journal {
    pub edits: BTreeMap<String, Edit>,
    pub events: BTreeMap<String, HistoryEvent>,
}

/// The latest value of one setting, note or entry of an [`EditedList`]. A removed entry stays, as `null`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Edit {
    pub at: Millis,
    pub value: Value,
}

/// The value of such an entry: enough to show an account that is in neither list.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ListedAccount {
    pub login: String,
    pub node_id: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub organization: bool,
}

impl ListedAccount {
    pub fn of(account: &Account) -> Self {
        let Account { login, node_id, organization, .. } = account.clone();
        Self { login, node_id, organization }
    }

    /// For an account that is known only from history.
    pub fn by_login(login: &str) -> Self {
        Self { login: login.to_owned(), node_id: String::new(), organization: false }
    }
}

const SETTING_KEY_START: &str = "setting:";

pub(crate) fn setting_key(key: SettingKey) -> String {
    format!("{SETTING_KEY_START}{}", key.name())
}

pub(crate) fn is_setting_key(key: &str) -> bool {
    key.starts_with(SETTING_KEY_START)
}

/// A sync that recorded events also adds an edit under this key, which tells other devices that the lists
/// were known at that moment. Earlier releases keep such an edit and pass it on without reading it.
pub(crate) fn sync_key(at: Millis) -> String {
    format!("sync:{at}")
}

pub(crate) fn moment_of_sync_key(key: &str) -> Option<Millis> {
    key.strip_prefix("sync:")?.parse().ok().filter(|at| is_plausible(*at))
}

/// A list that the user edits, with one key in the journal for each account.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EditedList {
    Kept,
    Dismissed,
}

impl EditedList {
    pub fn key(self, id: AccountId) -> String {
        match self {
            Self::Kept => format!("keep:{id}"),
            Self::Dismissed => format!("dismiss:{id}"),
        }
    }

    pub fn of_key(key: &str) -> Option<(Self, AccountId)> {
        let (list, id) = match key.split_once(':')? {
            ("keep", id) => (Self::Kept, id),
            ("dismiss", id) => (Self::Dismissed, id),
            _ => return None,
        };
        Some((list, id.parse().ok().filter(|id| list.key(*id) == key)?))
    }
}

impl Edit {
    /// An edit that wins over `seen`, even if this device's clock is behind.
    pub fn after(seen: Option<&Edit>, now: Millis, value: Value) -> Self {
        Self { at: seen.map_or(now, |seen| now.max(seen.at + 1)), value }
    }

    /// Whether an edit with this value would leave things as this one does. The login in it may differ.
    pub fn has_effect_of(&self, value: &Value) -> bool {
        match (&self.value, value) {
            (Value::Object(ours), Value::Object(theirs)) => ours.get("text") == theirs.get("text"),
            (ours, theirs) => ours == theirs,
        }
    }

    /// The value settles a tie, so that every device picks the same winner.
    pub fn beats(&self, other: &Self) -> bool {
        (self.at, self.value.to_string()) > (other.at, other.value.to_string())
    }
}

impl Journal {
    /// Commutative, associative and idempotent: files can be read in any order, any number of times.
    pub fn merge(mut self, other: Self) -> Self {
        for (key, edit) in other.edits {
            if self.edits.get(&key).is_none_or(|ours| edit.beats(ours)) {
                self.edits.insert(key, edit);
            }
        }
        for (key, event) in other.events {
            if self.events.get(&key).is_none_or(|ours| event < *ours) {
                self.events.insert(key, event);
            }
        }
        self
    }

    pub fn len(&self) -> usize {
        self.edits.len() + self.events.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Takes out the events that files of this version of the Gist cannot hold.
    pub fn split_off_newer_than(&mut self, version: u64) -> Self {
        let events = self.events.extract_if(.., |_, event| event.kind.gist_version() > version).collect();
        Self { edits: BTreeMap::new(), events }
    }

    /// Takes out records, edits first, until they come to about `bytes` as JSON. It takes at least one.
    pub fn split_off(&mut self, bytes: usize) -> Self {
        fn length(record: &impl Serialize) -> usize {
            serde_json::to_vec(record).map_or(0, |json| json.len())
        }
        let (mut part, mut size) = (Self::default(), 0);
        while size <= bytes {
            if let Some(record) = self.edits.pop_first() {
                size += length(&record);
                part.edits.extend([record]);
            } else if let Some(record) = self.events.pop_first() {
                size += length(&record);
                part.events.extend([record]);
            } else {
                break;
            }
        }
        part
    }

    pub fn has_plausible_times(&self) -> bool {
        self.edits.values().all(|edit| is_plausible(edit.at))
            && self.events.values().all(HistoryEvent::has_plausible_times)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_map, vec};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::model::history::HistoryKind;

    /// Few keys and few times, so that collisions and ties are common.
    fn journal() -> impl Strategy<Value = Journal> {
        let key = || (0..5).prop_map(|key: i32| key.to_string());
        let edit =
            (0..4i64, proptest::option::of(0..3)).prop_map(|(at, value)| Edit { at, value: value.into() });
        let event = (0..4i64, 0..3u8)
            .prop_map(|(at, login)| HistoryEvent::new(HistoryKind::Renamed, 1, &login.to_string(), at));
        (btree_map(key(), edit, 0..5), btree_map(key(), event, 0..5))
            .prop_map(|(edits, events)| Journal { edits, events })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn order_grouping_and_repetition_do_not_matter(files in vec(journal(), 1..6), seed: u64) {
            let in_order = files.iter().cloned().fold(Journal::default(), Journal::merge);
            let mut random = fastrand::Rng::with_seed(seed);
            let mut pile = [files.clone(), files].concat();
            while pile.len() > 1 {
                random.shuffle(&mut pile);
                let merged = pile.pop().unwrap().merge(pile.pop().unwrap());
                pile.push(merged);
            }
            prop_assert_eq!(&pile[0], &in_order);
        }

        #[test]
        fn an_edit_beats_what_it_has_seen_whatever_the_clock(seen in journal(), now in -9..9i64) {
            let edit = Edit::after(seen.edits.get("1"), now, Value::Bool(true));
            let mine = Journal { edits: [("1".to_owned(), edit.clone())].into(), ..Journal::default() };
            prop_assert_eq!(&mine.merge(seen).edits["1"], &edit);
        }

        #[test]
        fn splitting_loses_nothing(whole in journal(), bytes in 0..300usize) {
            let mut rest = whole.clone();
            let part = rest.split_off(bytes);
            prop_assert_eq!(part.is_empty(), whole.is_empty());
            prop_assert!(serde_json::to_vec(&part).unwrap().len() <= bytes + 100);
            prop_assert_eq!(part.merge(rest), whole);
        }
    }
}
