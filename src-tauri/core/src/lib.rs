//! The engine of Follow Sync. It prints nothing and knows no shell.
//!
//! [`Engine`] is the way in: it signs in and hands out the active account's [`Network`], which
//! has the lists, syncing and actions. News comes back as one stream of [`Event`]s.

mod account;
mod actions;
mod auth;
mod avatars;
pub mod clock;
mod config;
mod device;
mod doctor;
mod engine;
mod error;
mod events;
mod export;
mod files;
mod gist;
mod github;
mod history;
mod host;
mod journal;
mod keep;
mod lists;
pub mod logging;
mod names;
mod overview;
mod process_lock;
mod profile;
mod secret;
mod settings;
mod signals;
mod store;
mod sync;
pub mod text;
mod threads;

pub use account::{AccountId, Sides};
pub use actions::{Action, Batch, BatchId, BatchItem, BatchState, ItemState, Preview, Targets};
pub use auth::{BrowserSignIn, DeviceCode, OauthApp, SignInOptions};
pub use clock::Clock;
pub use config::Config;
pub use doctor::{Finding, Verdict};
pub use engine::{AccountSummary, Engine, Link, Network, NetworkStatus, Status};
pub use error::{Error, ErrorKind, Result};
pub use events::{Event, Wait, WaitReason};
pub use export::ExportFormat;
pub use files::replace_file;
pub use gist::{GistCondition, GistStatus, WebAppImport};
pub use github::{Budget, Budgets};
pub use history::{Changes, HistoryEntry, HistoryKind};
pub use host::Host;
pub use keep::KeepReport;
pub use lists::{Counts, ListName, ListQuery, Page, Row, Selection, Sort};
pub use overview::{ChartPoint, ChartRange, Overview};
pub use profile::{LastPush, Person, Profile, Repository};
pub use secret::Secret;
pub use settings::{SettingKey, Settings, Theme};
pub use signals::{Signal, SignalFilter};
pub use sync::{SyncKind, SyncMode, SyncPhase, SyncProgress, SyncReport, Tally};
pub use threads::locked;
