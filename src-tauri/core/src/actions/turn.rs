//! One account's turn, whatever the action: look it up, decide, record the intent, send, read the
//! result back, and commit. A write that was left unsettled starts at the reading back.
//!
//! A write is in doubt from just before it is sent until it has been read back, and it counts as done only
//! when that read shows the change. The database records the doubt. So after a crash or a lost reply the turn
//! first looks at what happened, and sends the write again only if it did not land.
//!
//! GitHub can take a moment to show a change. A follow or an unfollow is looked for during 3 seconds. A block
//! or an unblock is looked for during 15, because GitHub may work on a request for 10, and until then not
//! seeing it proves nothing.
//!
//! A cancel stops a batch before its next account. A write that has been sent is still read back, and a
//! removal still lifts its block. The same holds when the disk fills up, and the error then says whether
//! GitHub made the change.

use rusqlite::Connection;

use super::decide::{self, Decision, Risks, decide};
use super::follows::Seen;
use crate::github::GitHub;
use crate::model::account::{AccountId, Side};
use crate::model::batch::Action;
use crate::model::write::{Progress, Standing};
use crate::store::batches::{self, Draft, QueuedItem};
use crate::store::{Sql, Store, accounts, batch_writes, blocks};
use crate::system::error::{Error, ErrorKind, Result};

#[derive(Debug)]
pub(super) enum Outcome {
    Done,
    Skipped(&'static str),
    Failed(String),
    /// The write got this error in place of a reply and did not land, so it may be sent again.
    Lost(Error),
    /// An earlier write did not land, so the account needs a new turn.
    NotLanded,
}

/// How an unfollow names its account. A ghost can need either, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum By {
    Id,
    Login,
}

/// What GitHub said to a write that it did not refuse. Only reading it back shows whether it landed.
enum Reply {
    Accepted,
    /// An error that leaves it open whether the write was made.
    Unclear(Error),
}

pub(super) struct Turn<'a> {
    pub github: GitHub,
    pub store: &'a Store,
    pub batch: Draft,
    /// Its `write` is kept up to date here, even when the database cannot be.
    pub item: QueuedItem,
    /// Whether a write that is in doubt was sent a moment ago, by this run.
    pub has_just_sent: bool,
    /// Whether GitHub's route for one login has shown this account's block, so that its "no" counts.
    pub route_shows_block: bool,
    /// Whether this turn lifted a removal's block.
    pub has_lifted_block: bool,
    /// The first failure to record what happened after a write.
    unsaved: Option<Error>,
}

impl<'a> Turn<'a> {
    pub fn new(github: &GitHub, store: &'a Store, batch: Draft, item: QueuedItem) -> Self {
        let github = github.clone();
        Self {
            github,
            store,
            batch,
            item,
            has_just_sent: false,
            route_shows_block: false,
            has_lifted_block: false,
            unsaved: None,
        }
    }

    /// An error leaves the account undecided. The batch tries again, fails it, or stops.
    pub async fn run(&mut self) -> Result<Outcome> {
        let outcome = match self.item.write.progress {
            Progress::Unsent | Progress::Superseded => Box::pin(self.write()).await,
            Progress::InDoubt | Progress::UnblockOwed => self.read_back().await,
            Progress::Landed => Ok(Outcome::Done),
        };
        let Some(mut error) = self.unsaved.take() else { return outcome };
        if matches!(outcome, Ok(Outcome::Done)) {
            let login = &self.item.account.login;
            error.cause =
                format!("GitHub made the change for {login}, but it was not recorded. {}", error.cause);
        }
        Err(error)
    }

    async fn write(&mut self) -> Result<Outcome> {
        let action = self.batch.action;
        let blocked = if action.uses_blocks() { Some(self.look_up_block().await?) } else { None };
        // A blocked account may be one that no lookup finds.
        let seen = if action == Action::Unblock { None } else { Some(self.look_up().await?) };
        let mut is_blocked_by_you = false;
        if let Some(seen) = &seen {
            is_blocked_by_you = !action.uses_blocks() && self.finds_own_block(seen).await?;
            self.store.write(|db| self.commit(db, seen))?;
        }
        let mut standing = self.standing()?;
        standing.blocked = blocked.unwrap_or(standing.blocked);
        match &seen {
            Some(Seen::Account(found)) => {
                standing.follows_you = found.is_in(Side::Followers);
                standing.you_follow = found.is_in(Side::Following);
                self.item.account = found.account.clone();
            }
            Some(Seen::FollowedGhost) => standing.you_follow = true,
            Some(Seen::UnfollowedGhost | Seen::Gone) => return Ok(Outcome::Skipped(decide::GONE)),
            Some(Seen::Unknown(why)) => {
                return Ok(Outcome::Failed(format!("GitHub could not look the account up: {why}")));
            }
            None => {}
        }

        let mut risks = Risks::default();
        if !decide::is_as_wanted(action, standing) {
            if let Some(seen) = seen.as_ref().filter(|_| standing.ghost || self.item.ghost) {
                match self.check_ghost(seen).await? {
                    Some(outcome) => return Ok(outcome),
                    None => standing.ghost = self.standing()?.ghost,
                }
            }
            risks = self.risks(seen.as_ref(), standing).await?;
        }
        let decision = decide(self.batch, &self.item, standing, Risks { is_blocked_by_you, ..risks });
        if risks.is_final && matches!(decision, Decision::Write | Decision::NeedsWarning) {
            self.store.write(|db| batches::mark_irreversible(db, &self.item.write))?;
        }
        if decision == Decision::AlreadySo && action == Action::Block {
            self.store.write(|db| blocks::keep_block(db, self.id(), self.github.server_time()))?;
        }
        if let Some(why) = decision.reason(action) {
            return Ok(Outcome::Skipped(why));
        }

        self.send_until_landed(match (self.item.ghost, seen) {
            (true, Some(Seen::FollowedGhost)) => &[By::Login],
            (true, _) => &[By::Login, By::Id],
            (false, _) => &[By::Id],
        })
        .await
    }

    async fn risks(&self, seen: Option<&Seen>, standing: Standing) -> Result<Risks> {
        let Draft { action, bulk, undoes, .. } = self.batch;
        let cannot_follow = matches!(seen, Some(Seen::Account(found)) if found.can_follow == Some(false));
        let is_final = action == Action::Unfollow && cannot_follow && !standing.ghost;
        let mut risks = Risks { is_final, ..Risks::default() };
        if bulk && action.blocks() && !standing.organization {
            risks.sponsorship = match self.github.have_sponsorship(&[&self.item.account]).await {
                Err(error) if error.is_declined() => None.into(),
                answers => answers?.pop().flatten().into(),
            };
        }
        if let Some(undone) = undoes
            && let Some(write) = self.store.read(|db| batch_writes::get(db, undone, self.id()))?
        {
            risks.changed_since = match write.progress {
                Progress::InDoubt if write.action == Action::Follow => {
                    !self.follow_dates_from(write.at).await?
                }
                Progress::InDoubt | Progress::Landed => false,
                Progress::Unsent | Progress::UnblockOwed | Progress::Superseded => true,
            };
        }
        Ok(risks)
    }

    /// Tries each way until one is seen to have worked.
    async fn send_until_landed(&mut self, ways: &[By]) -> Result<Outcome> {
        let action = self.batch.action;
        if self.github.token_info().lacks(action.scope()) {
            return Err(Error::missing_scope(action.scope()));
        }
        let mut not_found = None;
        for by in ways {
            let reply = self.send(*by).await?;
            match (self.read_back().await?, reply) {
                (Outcome::NotLanded, Reply::Unclear(error)) if error.kind == ErrorKind::Unavailable => {
                    return Ok(Outcome::Lost(error));
                }
                (Outcome::NotLanded, Reply::Unclear(error)) => not_found = Some(error),
                (Outcome::NotLanded, Reply::Accepted) => not_found = None,
                (outcome, _) => return Ok(outcome),
            }
        }
        let why = match (action, not_found) {
            _ if self.item.ghost => "GitHub would not remove this ghost",
            (_, Some(error)) => return Err(error),
            (Action::Follow, None) => match self.ask_about_own_block().await? {
                Some(true) => return Ok(Outcome::Skipped(decide::YOU_BLOCK_THEM)),
                None if self.standing()?.blocked => {
                    "GitHub accepted the follow but did not make it; you may still be blocking them"
                }
                Some(false) | None => {
                    "GitHub accepted the follow but did not make it; they may have blocked you"
                }
            },
            (Action::Unfollow, None) => "GitHub accepted the unfollow, but you still follow them",
            (Action::RemoveFollower | Action::Block, None) => "GitHub accepted the block but did not make it",
            (Action::Unblock, None) => "GitHub accepted the unblock, but they are still blocked",
        };
        Ok(Outcome::Failed(why.to_owned()))
    }

    /// The write is in doubt, on the disk, from just before it is sent. A refusal is raised.
    async fn send(&mut self, by: By) -> Result<Reply> {
        let (github, account) = (self.github.clone(), self.item.account.clone());
        // Found first, so that the time which is recorded is when the write itself goes.
        let login = match self.batch.action {
            Action::RemoveFollower | Action::Block => github.login_to_write_to(account.id).await?,
            Action::Unblock => github.login_to_unblock(account.id).await?,
            Action::Follow | Action::Unfollow => account.login.clone(),
        };
        (self.item.write.progress, self.item.write.at) = (Progress::InDoubt, github.server_time());
        self.store.write_durably(|db| batch_writes::begin(db, &self.item.write, github.clock().now()))?;
        let sent = match self.batch.action {
            Action::Follow => github.set_following(&account, true).await,
            Action::Unfollow if by == By::Login => github.unfollow_login(&login).await,
            Action::Unfollow => github.set_following(&account, false).await,
            Action::RemoveFollower | Action::Block => github.block(&login).await,
            Action::Unblock => github.unblock(&login).await,
        };
        self.has_just_sent = true;
        self.item.write.at = github.server_time();
        self.save(|_, db| batch_writes::note_reply(db, github.clock().now()));
        // GitHub may answer "not found" for a ghost that it does remove.
        let is_unclear = |error: &Error| {
            error.kind == ErrorKind::Unavailable
                || (error.kind == ErrorKind::NotFound && !self.batch.action.uses_blocks())
        };
        match sent {
            Err(error) if !is_unclear(&error) => {
                self.set_progress(Progress::Unsent);
                Err(error)
            }
            sent => {
                self.set_progress(Progress::InDoubt);
                Ok(sent.err().map_or(Reply::Accepted, Reply::Unclear))
            }
        }
    }

    /// A cancel stops the next write. It does not stop the reading back of this one, nor its unblock.
    async fn read_back(&mut self) -> Result<Outcome> {
        match self.read_back_unless_cancelled().await {
            Err(error) if error.kind == ErrorKind::Cancelled => {
                let uncancellable = self.github.failing_fast();
                let cancelled = std::mem::replace(&mut self.github, uncancellable);
                let outcome = self.read_back_unless_cancelled().await;
                self.github = cancelled;
                outcome
            }
            outcome => outcome,
        }
    }

    async fn read_back_unless_cancelled(&mut self) -> Result<Outcome> {
        if self.batch.action.uses_blocks() {
            Box::pin(self.read_back_block()).await
        } else {
            Box::pin(self.read_back_follow()).await
        }
    }

    pub fn id(&self) -> AccountId {
        self.item.account.id
    }

    pub fn standing(&self) -> Result<Standing> {
        self.store.read(|db| accounts::standing(db, self.id()))
    }

    /// Records what follows from a write. If the disk is full, the write is still seen through, and
    /// the turn fails only at its end.
    pub fn save(&mut self, work: impl FnOnce(&Self, &Connection) -> Sql<()>) {
        if let Err(error) = self.store.write(|db| work(self, db)) {
            self.unsaved.get_or_insert(error);
        }
    }

    pub fn set_progress(&mut self, progress: Progress) {
        self.item.write.progress = progress;
        self.save(|turn, db| batch_writes::save(db, &turn.item.write));
    }
}
