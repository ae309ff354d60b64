//! What dealing with one account of a batch needs, whatever the action.

use super::{block, follow, reason};
use crate::github::GitHub;
use crate::github::lookup::{Found, Relationship};
use crate::model::account::{AccountId, Sides};
use crate::model::batch::{Batch, ItemState};
use crate::model::lists::ListName;
use crate::store::batches::QueuedItem;
use crate::store::{Store, accounts, batch_writes, commit};
use crate::system::clock::Millis;
use crate::system::error::{Error, ErrorKind, Result};

/// Pauses before each read-back. A read at once can miss a write that shows 1.5 s later.
pub(super) const READ_BACK_PAUSES: [Millis; 3] = [0, 1500, 1500];

#[derive(Debug)]
pub(super) enum Outcome {
    Done,
    Skipped(&'static str),
    Failed(String),
}

impl Outcome {
    pub fn state_and_reason(&self) -> (ItemState, Option<&str>) {
        match self {
            Self::Done => (ItemState::Done, None),
            Self::Skipped(why) => (ItemState::Skipped, Some(why)),
            Self::Failed(why) => (ItemState::Failed, Some(why)),
        }
    }
}

pub(super) struct ItemRunner<'a> {
    pub github: &'a GitHub,
    pub store: &'a Store,
    pub batch: &'a Batch,
    pub item: &'a QueuedItem,
    /// Whether a write that is in doubt was sent a moment ago, by this run.
    pub has_just_tried: bool,
    /// False for a last look at a write that is in doubt.
    pub may_write: bool,
}

impl ItemRunner<'_> {
    /// An error leaves the account undecided. The batch tries again, fails it, or stops.
    pub async fn run(&self) -> Result<Outcome> {
        if self.batch.action.uses_blocks() {
            Box::pin(block::run(self)).await
        } else {
            Box::pin(follow::run(self)).await
        }
    }

    pub fn id(&self) -> AccountId {
        self.item.account.id
    }

    /// Asks how the account stands now, and stores the answer.
    pub async fn look_up(&self) -> Result<Found> {
        let found = self.github.look_up_one(&self.item.account, Sides::BOTH).await?;
        if let Found::Account(relationship) = &found {
            self.store_relationship(relationship)?;
        }
        Ok(found)
    }

    /// A cancel stops the next write, not the checking of this one.
    pub async fn read_back(&self, pause: Millis) -> Result<Found> {
        self.github.clock().sleep(pause).await;
        match self.github.look_up_one(&self.item.account, Sides::BOTH).await {
            Err(error) if error.kind == ErrorKind::Cancelled => {
                self.github.for_brief_job().look_up_one(&self.item.account, Sides::BOTH).await
            }
            found => found,
        }
    }

    /// Sends a write, which is in doubt from just before until it has been read back or surely failed.
    /// A "not found" is returned rather than raised, since only a read-back tells what it means.
    pub async fn send(&self, write: impl Future<Output = Result<()>>) -> Result<Option<Error>> {
        let batch = self.batch.id;
        let id = self.id();
        let clock = self.github.clock();
        self.store.write(|db| batch_writes::begin(db, batch, id, clock.now(), self.github.server_time()))?;
        let sent = write.await;
        self.store.write(|db| batch_writes::finish(db, batch, id, clock.now(), self.github.server_time()))?;
        match sent {
            Ok(()) => Ok(None),
            Err(error) if error.kind == ErrorKind::NotFound => Ok(Some(error)),
            Err(error) if error.kind == ErrorKind::Unavailable => Err(error),
            Err(error) => {
                self.clear_doubt()?;
                Err(error)
            }
        }
    }

    pub fn clear_doubt(&self) -> Result<()> {
        self.store.write(|db| batch_writes::clear_doubt(db, self.batch.id, self.id()))
    }

    /// The account has been kept or dismissed, perhaps since the preview.
    pub fn reason_to_spare(&self) -> Result<Option<&'static str>> {
        let flags = self.store.read(|db| accounts::flags(db, self.id()))?;
        let is_spared = match self.batch.action.spares() {
            Some(ListName::Dismissed) => flags.dismissed,
            Some(_) => flags.kept,
            None => false,
        };
        Ok((self.batch.bulk && is_spared).then_some(reason::spared(self.batch.action)))
    }

    pub fn store_relationship(&self, relationship: &Relationship) -> Result<()> {
        let now = self.github.server_time();
        self.store.write(|db| commit::relationship(db, &relationship.account, relationship.listed, now))
    }

    pub fn store_gone(&self) -> Result<Outcome> {
        self.store.write(|db| commit::gone(db, self.id(), self.github.server_time()))?;
        Ok(Outcome::Skipped(reason::GONE))
    }
}

/// For a last look that found the write not to have landed. The batch gives the real reason.
pub(super) fn did_not_land() -> Outcome {
    Outcome::Failed("GitHub did not make the change".to_owned())
}

pub(super) fn could_not_look_up(why: &str) -> Outcome {
    Outcome::Failed(format!("GitHub could not look the account up: {why}"))
}
