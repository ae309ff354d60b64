//! The engine of Follow Sync. It prints nothing and knows no shell.
//!
//! [`Engine`] is the way in: it signs in and hands out the active account's [`Network`], which
//! has the lists, syncing and actions. News comes back as one stream of [`Event`]s.
//!
//! This syncs an account and reads one of its lists. Here the host is a fake GitHub on loopback. A
//! real program takes its host, token and folder from [`Config::from_env`].
//!
//! ```
//! use follow_sync_core::{Config, Engine, Host, ListName, ListQuery, Secret, SyncMode};
//! # use follow_sync_sandbox::{Options, Sandbox, Size, TOKEN, World};
//!
//! # // Not on the main thread, whose 1 MiB of stack on Windows is close to what a debug build needs.
//! # fn main() { std::thread::spawn(|| example().unwrap()).join().unwrap() }
//! # #[tokio::main]
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! # let size = Size { followers: 30, following: 20, mutual: 15, ghosts: 0, private: 0, organizations: 0 };
//! # let now = follow_sync_core::Clock::default().now();
//! # let fake_github = Sandbox::start(World::invent(size, now), Options::default()).await?;
//! let folder = tempfile::tempdir()?;
//! let mut config = Config::new(folder.path().to_owned(), Host::parse(fake_github.origin())?);
//! config.token = Some(Secret::parse(TOKEN)?);
//! let engine = Engine::new(config)?;
//!
//! let network = engine.connect().await?;
//! network.sync(SyncMode::Auto).await?;
//!
//! // Of the 20 people whom this account follows, 15 follow back.
//! let page = network.page(&ListQuery::whole(ListName::NotFollowingBack), 0, 100)?;
//! assert_eq!(page.total, 5);
//! for row in page.rows {
//!     println!("{}", row.login);
//! }
//! # engine.close().await;
//! # Ok(())
//! # }
//! ```
//!
//! Each folder uses only those on the lines below its own:
//!
//! ```text
//! engine
//! backup
//! sync    actions  gist
//! github  store    exchange
//! model
//! system
//! ```
//!
//! The code uses these words:
//!
//! - A *side* is one of the two lists that GitHub keeps: followers, or following.
//! - A *job* is the handle that the steps of one sync or batch carry. Through it a step sleeps, tells the
//!   user of a wait, and learns of a cancel.
//! - A *request kind* is a group of requests that GitHub may refuse as a whole, which then go by the other
//!   API.
//! - An *obstacle* is an error that would stop every other request too, such as being offline or a revoked
//!   token.
//! - A *doubt* is why the pager, which reads blocks, stars and Gists, cannot vouch that a list is whole.
//! - The *head* is the newest entries of GraphQL's lists, which are ordered by follow date.
//! - A *walk* is a full sync's pass through every page of those lists.
//! - *Staged* means seen by a sync or a write, and not yet committed to the lists.
//! - A *suspect* is an account that may have left a list, or may be a ghost, and must be looked up before
//!   anything changes.
//! - The *journal* is the edits and history events that devices share through the Gist.
//! - A *contact* is a reply from GitHub, whose date gives the error of this device's clock.
//! - A *story* is one account's events from every device, in order and without repeats.
//! - A *list change* is one account entering or leaving Followers or Following, worked out from its story.
//!   Reports count these.
//! - A *known moment* is a time at which some device's sync knew the lists. A report's period starts at one.
//! - A *tie* is something that the user did about an account: followed, kept, starred or noted it.
//! - A *batch* is one action on some accounts, and an *item* is one of those accounts.
//! - *Amendments* are the accounts that a preview would skip, or that the user has unticked. They are stored
//!   in a batch that has started only when the user confirms.
//! - A *turn* is the steps that one item goes through, from the lookup to the commit.
//! - A *visit*, in the page, is a list's ids, in order, from when the user opens it or asks for its changes.
//!   Its rows never move, and what they say stays live.
//! - *In doubt* is said of a write that was sent, or was about to be, and whose result has not been read
//!   back.

#![warn(missing_docs)]

mod actions;
mod backup;
mod engine;
mod exchange;
mod gist;
mod github;
mod model;
mod store;
mod sync;
mod system;

pub use backup::{Backup, MAX_BACKUP_BYTES};
pub use engine::config::Config;
pub use engine::doctor::{Finding, Verdict};
pub use engine::{
    AccountSummary, Engine, Link, Network, NetworkStatus, Release, ReleaseSource, Status, read_keep_list,
};
pub use exchange::export::{ExportFormat, history_record, printable_json, report_record};
pub use gist::{GistCondition, GistStatus};
pub use github::auth::{Access, BrowserSignIn, DeviceCode, OauthApp, SignInOptions};
pub use model::account::{AccountId, Sides};
pub use model::apis::Road;
pub use model::batch::{
    Action, Batch, BatchId, BatchItem, BatchState, Blocking, ItemState, Preview, PreviewChoice, Targets,
};
pub use model::chart::{Chart, ChartBar, ChartPoint};
pub use model::events::Event;
pub use model::history::{Changes, HistoryEntry, HistoryFilter, HistoryKind};
pub use model::history_lines::{
    BulkAction, HistoryLine, HistoryLineId, HistoryLineIds, HistoryMark, HistoryPage, HistoryQuery,
};
pub use model::host::Host;
pub use model::keep::{
    ImportList, ImportOutcome, ImportPreview, ImportQuestion, ImportedAccount, KeepReport, Skipped,
};
pub use model::lists::{Counts, ListDate, ListName, ListQuery, Page, Row, Sort};
pub use model::look_only::LookPlan;
pub use model::note::MAX_NOTE_LENGTH;
pub use model::notice::{Notice, NoticeKind};
pub use model::overview::{ChartRange, Overview};
pub use model::period::{
    Bookmark, FollowerChange, Movement, People, PeopleLimits, Period, PeriodReport, ReportLimits, Tie,
};
pub use model::profile::{LastPush, Person, Profile, Repository};
pub use model::report::{SyncKind, SyncMode, SyncPhase, SyncProgress, SyncReport, Tally, WebAppImport};
pub use model::restore::{RecordCounts, RestoreReport};
pub use model::selection::{Selection, SpareReason, Spared};
pub use model::settings::{AllowedValues, SettingKey, Settings, Theme};
pub use model::signals::{Signal, SignalFilter};
pub use model::stars::Stars;
pub use model::token::{Budget, Budgets};
pub use model::unjudged::{Fact, Unjudged};
pub use system::clock::Clock;
pub use system::error::{Error, ErrorKind, Result};
pub use system::files::replace_file;
pub use system::job::{Wait, WaitReason};
pub use system::secret::Secret;
pub use system::threads::locked;
pub use system::{clock, logging, text, typed};
