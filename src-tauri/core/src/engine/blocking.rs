//! The Blocked list, whether blocking is possible at all, and unblocks that are owed.

use super::Network;
use crate::actions::block;
use crate::model::batch::Blocking;
use crate::model::report::SyncKind;
use crate::store::blocks::{self, BlockingState};
use crate::store::meta;
use crate::system::clock::DAY;
use crate::system::error::Result;

impl Network {
    /// Asks GitHub whether this host and token allow blocking, and fills the Blocked list if they do.
    pub async fn refresh_blocked(&self) -> Result<Blocking> {
        self.require_sign_in("Blocking")?;
        let blocking = block::refresh_list(&self.github().for_brief_job(), self.store()).await?;
        self.changed();
        Ok(blocking)
    }

    /// Lifts the blocks that a removal left behind when it was cut short. Returns whose they were.
    pub async fn finish_unblocks(&self) -> Result<Vec<String>> {
        let owed = self.store().read(blocks::owed_unblocks)?;
        if !owed.is_empty() {
            self.require_sign_in("Unblocking")?;
            self.0.queue.finish_owed_unblocks().await?;
        }
        Ok(owed.into_iter().map(|account| account.login).collect())
    }

    /// A refusal holds for a day, and no longer than the token lacks the scope.
    pub(super) fn blocking(&self) -> Result<Blocking> {
        let BlockingState { blocking, asked_at } = self.store().read(meta::get)?;
        let token_info = self.token_info()?;
        let is_recent = (0..DAY).contains(&(self.now() - asked_at));
        Ok(match blocking {
            _ if self.is_look_only() => Blocking::Unknown,
            Blocking::Available if token_info.lacks("user") => Blocking::NeedsScope,
            Blocking::Available => Blocking::Available,
            Blocking::NeedsScope if token_info.scopes.is_some() && !token_info.lacks("user") => {
                Blocking::Unknown
            }
            refusal if is_recent => refusal,
            _ => Blocking::Unknown,
        })
    }

    /// A token whose scopes are not known is asked about only by a sync that is not a quick one.
    pub(super) fn should_read_blocked_list(&self, kind: SyncKind) -> Result<bool> {
        let token_info = self.token_info()?;
        Ok(match self.blocking()? {
            _ if self.is_look_only() || token_info.lacks("user") => false,
            Blocking::Available => true,
            Blocking::Unknown => token_info.scopes.is_some() || kind != SyncKind::Quick,
            Blocking::NeedsScope | Blocking::Unavailable => false,
        })
    }
}
