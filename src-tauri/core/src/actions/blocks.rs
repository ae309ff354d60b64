//! Reading one account's block during its turn. A removal's second write, the unblock, is here too,
//! since it follows from seeing the block.
//!
//! From the block until the unblock has been seen, the unblock is owed. Any later read of the block, by a
//! sync too, settles the removal like this:
//!
//! - If the block is there, History says that the user removed them, and the unblock stays owed until the
//!   block is seen to be gone.
//! - If it is not there and was sent under 15 seconds ago, the unblock stays owed, since the block may yet
//!   land.
//! - If it is not there and was sent longer ago, nothing is owed. A later block is then the user's own, and a
//!   later unfollow by that account is recorded as one.
//!
//! A sync that cannot read the blocks looks the account up instead. If it still follows the user, the block
//! is not there.
//!
//! An owed unblock is made only by its own batch, by `resume` or by "Unblock now", and each of those looks
//! for the block first. If GitHub refuses it, it stays owed and other work goes on. If the user blocks that
//! account in the app meanwhile, the block stays and nothing is owed. If the block was lifted elsewhere
//! before this device could record that it had landed, History says that they unfollowed.

use super::follows::Seen;
use super::reads::{Patience, Reads};
use super::turn::{Outcome, Turn};
use crate::github::GitHub;
use crate::model::account::{Account, AccountId, Side};
use crate::model::batch::Action;
use crate::model::history::Recorded;
use crate::model::write::{Progress, TIME_TO_SHOW, Write};
use crate::store::{batch_writes, blocks, commit};
use crate::system::error::{BLOCKING_SCOPE, Error, ErrorKind, Result};

/// Whether the user blocks the account, for a follow or an unfollow. Those need no right to read blocks,
/// so any failure gives `None`.
pub(super) async fn shows_own_block(github: &GitHub, id: AccountId) -> Option<bool> {
    if github.token_info().lacks(BLOCKING_SCOPE) {
        return None;
    }
    github.without_long_waits().shows_block_by_login(id).await.ok().flatten()
}

impl Turn<'_> {
    /// For a follow or an unfollow. GitHub is asked only if the Blocked list has the account, or if it has
    /// stopped following, which must not be recorded as an unfollow if the user's own block did that.
    pub async fn finds_own_block(&self, seen: &Seen) -> Result<bool> {
        let stored = self.standing()?;
        let has_left = stored.follows_you && matches!(seen, Seen::Account(it) if !it.is_in(Side::Followers));
        Ok((stored.blocked || has_left) && self.ask_about_own_block().await? == Some(true))
    }

    /// Stores the answer in the Blocked list.
    pub async fn ask_about_own_block(&self) -> Result<Option<bool>> {
        let answer = shows_own_block(&self.github, self.id()).await;
        self.store
            .write(|db| blocks::update_list(db, &answer.map(|it| (self.id(), it)).into_iter().collect()))?;
        Ok(answer)
    }

    /// Whether the account is blocked before this turn's write. An earlier batch's write that is
    /// still in doubt is waited for, so that the two cannot be taken for each other.
    pub async fn look_up_block(&mut self) -> Result<bool> {
        let earlier = self.store.read(|db| batch_writes::about_block_of(db, self.id()))?;
        match earlier.iter().find(|write| write.progress.is_unsettled()) {
            Some(write) => self.watch_write(*write).await,
            None if self.standing()?.blocked => self.watch_block(true, Patience::UpTo(0)).await,
            None => {
                self.route_shows_block = self.github.shows_block(self.id()).await?;
                self.note_block(self.route_shows_block);
                Ok(self.route_shows_block)
            }
        }
    }

    pub async fn read_back_block(&mut self) -> Result<Outcome> {
        if self.item.write.progress.is_unsettled() {
            self.watch_write(self.item.write).await?;
        }
        if self.item.write.progress == Progress::UnblockOwed {
            self.lift_block().await.map_err(|mut error| {
                error.cause = format!("{} may still be blocked. {}", self.item.account.login, error.cause);
                error
            })?;
        }
        match (self.item.write.progress, self.batch.action) {
            (Progress::Unsent, _) => Ok(Outcome::NotLanded),
            (_, Action::Unblock) => Ok(Outcome::Done),
            _ => self.read_follows_after_block().await,
        }
    }

    /// Returns whether the account is blocked, once the write shows or can no longer land.
    async fn watch_write(&mut self, write: Write) -> Result<bool> {
        self.watch_block(write.action.blocks(), Patience::WhileItMayLand(write)).await
    }

    /// Reads until GitHub shows what is `expected` or the time is up. Stores and returns the last answer.
    async fn watch_block(&mut self, expected: bool, patience: Patience) -> Result<bool> {
        let mut blocked = !expected;
        let mut reads = Reads::new(patience, &self.github);
        while blocked != expected && reads.next().await {
            blocked = self.github.shows_block(self.id()).await?;
            self.route_shows_block |= blocked;
            // The route also says "no" of an account that is flagged as spam, so the list has the last word.
            if !self.route_shows_block && (!expected || reads.is_last()) {
                blocked = self.github.blocked_login(self.id()).await?.is_some();
            }
        }
        self.note_block(blocked);
        Ok(blocked)
    }

    fn note_block(&mut self, blocked: bool) {
        self.item.write.progress = self.item.write.given_block(blocked);
        self.save(|turn, db| blocks::set_blocked(db, turn.id(), blocked, turn.github.server_time()));
    }

    async fn lift_block(&mut self) -> Result<()> {
        let mut failures = 0;
        loop {
            let sent = self.send_unblock().await;
            self.save(|turn, db| batch_writes::count_toward_pace(db, turn.github.clock().now()));
            let passing_error = match sent {
                Err(error) if !matches!(error.kind, ErrorKind::Unavailable | ErrorKind::RateLimited) => {
                    return Err(error);
                }
                sent => sent.err(),
            };
            self.has_lifted_block = true;
            // Unless GitHub accepted the unblock, only the list can show that the block is gone.
            self.route_shows_block &= passing_error.is_none();
            if !self.watch_block(false, Patience::UpTo(TIME_TO_SHOW)).await? {
                return Ok(());
            }
            let not_made = || Error::odd_reply("GitHub accepted the unblock but did not make it.");
            failures += 1;
            self.github.back_off(failures, passing_error.ok_or_else(not_made)?).await?;
        }
    }

    /// The unblock may have been owed for days, so the account is named by the login that it has now.
    async fn send_unblock(&mut self) -> Result<()> {
        let login = self.github.login_to_unblock(self.id()).await?;
        let sent = self.github.unblock(&login).await;
        if login != self.item.account.login {
            self.item.account.login = login;
            self.save(|turn, db| {
                let renamed = Account { details: None, ..turn.item.account.clone() };
                commit::description(db, &renamed, turn.github.server_time(), &mut Recorded::default())
            });
        }
        sent
    }

    /// A block can also end the user's own follow. If this cannot be read, the next sync finds it.
    async fn read_follows_after_block(&mut self) -> Result<Outcome> {
        let mut reads = Reads::new(Patience::UpTo(TIME_TO_SHOW), &self.github);
        while reads.next().await {
            let found = match self.look_up().await {
                Ok(Seen::Account(found)) => found,
                Err(error) if error.kind == ErrorKind::Cancelled => return Err(error),
                Ok(_) | Err(_) => break,
            };
            let still_follows = found.is_in(Side::Followers);
            if still_follows && !reads.is_last() {
                continue;
            }
            self.save(|turn, db| turn.commit(db, &Seen::Account(found)));
            if still_follows && self.batch.action == Action::RemoveFollower {
                self.set_progress(Progress::Superseded);
                return Ok(Outcome::Failed("the block is lifted, and they still follow you".to_owned()));
            }
            break;
        }
        Ok(Outcome::Done)
    }
}
