//! Plain data and pure rules, shared by every layer above. Nothing here reads a file, a database
//! or the network.

pub(crate) mod account;
pub(crate) mod apis;
pub(crate) mod batch;
pub(crate) mod chart;
pub(crate) mod contact;
pub(crate) mod difference;
pub(crate) mod events;
pub(crate) mod history;
pub(crate) mod history_lines;
pub(crate) mod host;
pub(crate) mod journal;
pub(crate) mod keep;
pub(crate) mod list_changes;
pub(crate) mod lists;
pub(crate) mod look_only;
pub(crate) mod note;
pub(crate) mod notice;
pub(crate) mod notification;
pub(crate) mod overview;
pub(crate) mod period;
pub(crate) mod profile;
pub(crate) mod report;
pub(crate) mod restore;
pub(crate) mod selection;
pub(crate) mod settings;
pub(crate) mod signals;
pub(crate) mod stars;
pub(crate) mod story;
pub(crate) mod sync_state;
pub(crate) mod token;
pub(crate) mod unjudged;
pub(crate) mod write;
