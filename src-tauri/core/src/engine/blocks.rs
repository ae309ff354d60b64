//! The Blocked list, whether blocking is possible at all, and unblocks that are owed.

use super::Network;
use crate::actions::blocked_list;
use crate::model::batch::{Action, Batch, BatchState, Blocking};
use crate::model::report::SyncKind;
use crate::store::blocks::{BlockSupport, owed_unblocks};
use crate::store::{batch_writes, meta};
use crate::system::clock::DAY;
use crate::system::error::{BLOCKING_SCOPE, Result};

impl Network {
    /// Asks GitHub whether this host and token allow blocking, and fills the Blocked list if they do.
    pub async fn refresh_blocked(&self) -> Result<Blocking> {
        self.require_sign_in("Blocking")?;
        let blocking = blocked_list::refresh(&self.github().failing_fast(), self.store()).await?;
        self.changed();
        Ok(blocking)
    }

    /// Lifts the blocks that a removal left behind when it was cut short. Returns whose they were,
    /// or the first failure once all have been tried.
    pub async fn finish_unblocks(&self) -> Result<Vec<String>> {
        self.lift_owed_unblocks().await?.into_iter().map(|(login, result)| result.map(|()| login)).collect()
    }

    /// As [`Self::finish_unblocks`], with each account's login and its own result. A removal whose
    /// block turns out not to be there is settled, and is not among them.
    pub async fn lift_owed_unblocks(&self) -> Result<Vec<(String, Result<()>)>> {
        if self.store().read(batch_writes::unsettled_removals)?.is_empty() {
            return Ok(Vec::new());
        }
        self.require_sign_in("Unblocking")?;
        self.0.queue.lift_owed_unblocks().await
    }

    /// One for each owed unblock. A removal that is running owes one for a moment, and sees to it.
    pub(super) fn owed_unblock_warnings(&self) -> Result<Vec<String>> {
        let is_removing =
            |batch: &Batch| (batch.action, batch.state) == (Action::RemoveFollower, BatchState::Running);
        if self.open_batches()?.iter().any(is_removing) {
            return Ok(Vec::new());
        }
        let next = "Choose \"Unblock now\" in the window, or run: follow-sync-cli resume";
        let warning =
            |login| format!("{login} may still be blocked, because removing them was cut short. {next}");
        Ok(self.store().read(owed_unblocks)?.into_iter().map(warning).collect())
    }

    /// Whether the Blocked list can be read, and could settle a write that was cut short.
    fn can_settle_blocks(&self) -> Result<bool> {
        let writes = self.store().read(batch_writes::about_blocks)?;
        let may_read = !self.is_look_only() && !self.token_info()?.lacks(BLOCKING_SCOPE);
        Ok(may_read && writes.iter().any(|write| write.progress.is_unsettled()))
    }

    /// A refusal holds for a day, and no longer than the token lacks the scope.
    pub(super) fn block_support(&self) -> Result<Blocking> {
        let BlockSupport { blocking, asked_at } = self.store().read(meta::get)?;
        let token_info = self.token_info()?;
        let is_recent = (0..DAY).contains(&(self.now() - asked_at));
        Ok(match blocking {
            _ if self.is_look_only() => Blocking::Unknown,
            Blocking::Available if token_info.lacks(BLOCKING_SCOPE) => Blocking::NeedsScope,
            Blocking::Available => Blocking::Available,
            Blocking::NeedsScope if token_info.scopes.is_some() && !token_info.lacks(BLOCKING_SCOPE) => {
                Blocking::Unknown
            }
            refusal if is_recent => refusal,
            Blocking::Unknown | Blocking::NeedsScope | Blocking::Unavailable => Blocking::Unknown,
        })
    }

    /// A token whose scopes are not known is asked about only by a sync that is not a quick one.
    pub(super) fn should_read_blocked_list(&self, kind: SyncKind) -> Result<bool> {
        let token_info = self.token_info()?;
        Ok(match self.block_support()? {
            _ if self.can_settle_blocks()? => true,
            _ if self.is_look_only() || token_info.lacks(BLOCKING_SCOPE) => false,
            Blocking::Available => true,
            Blocking::Unknown => token_info.scopes.is_some() || kind != SyncKind::Quick,
            Blocking::NeedsScope | Blocking::Unavailable => false,
        })
    }
}
