//! Backups: one JSON file with all that only the user can supply. `format.rs` describes it.
//!
//! A backup holds the Gist's journal and snapshot, and adds what the Gist must not have. Whether it is
//! restored by the user or after damage, its records come in through the merge that the Gist's do.

mod format;
mod gap;
pub(crate) mod recover;
pub(crate) mod restore;

pub use format::{Backup, MAX_BACKUP_BYTES};
pub(crate) use format::{Owner, Sharing};
