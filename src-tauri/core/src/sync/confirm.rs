//! Looking suspects up by node id. Nobody leaves a list without this.

use super::SyncRun;
use super::rest::Suspects;
use crate::github::lookup::Found;
use crate::model::account::{Account, AccountId, Side};
use crate::store::staging::{self, Membership, Scope};
use crate::system::error::Result;

/// Suspects are looked up and staged this many at a time, to keep memory flat.
const AT_ONCE: usize = 2000;

/// Why an account is a suspect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mismatch {
    /// Stored, and a full walk did not list it.
    NotWalked,
    /// Stored, and REST does not show it.
    NotInRest,
    /// A full walk has just listed it, and REST does not show it. `total` is the total
    /// that the walk saw.
    OnlyWalked {
        total: i64,
    },
    OnlyInRest,
}

impl SyncRun<'_> {
    pub(super) async fn confirm_suspects(
        &mut self,
        side: Side,
        suspects: Suspects,
        missing: Mismatch,
    ) -> Result<()> {
        self.confirm_ids(side, &suspects.missing, missing).await?;
        for accounts in suspects.unexpected.chunks(AT_ONCE) {
            self.confirm(side, accounts, Mismatch::OnlyInRest).await?;
        }
        Ok(())
    }

    pub(super) async fn confirm_ids(&mut self, side: Side, ids: &[AccountId], doubt: Mismatch) -> Result<()> {
        for ids in ids.chunks(AT_ONCE) {
            let accounts = self.store.write(|db| staging::known(db, ids))?;
            self.confirm(side, &accounts, doubt).await?;
        }
        Ok(())
    }

    pub(super) async fn look_up(&mut self, accounts: &[Account]) -> Result<Vec<Found>> {
        let node_ids: Vec<String> = accounts.iter().map(|account| account.node_id.clone()).collect();
        let looked_up = self.github.look_up(&node_ids).await?;
        self.totals = looked_up.totals.unwrap_or(self.totals);
        Ok(looked_up.found)
    }

    async fn confirm(&mut self, side: Side, accounts: &[Account], doubt: Mismatch) -> Result<()> {
        let found = self.look_up(accounts).await?;
        // An account that was listed a moment ago and does not resolve has just been deleted, or
        // is a ghost of a kind that never resolves. It is taken as deleted if other ghosts do
        // resolve, or if the total agrees.
        let unresolved_is_gone = match doubt {
            Mismatch::OnlyWalked { total } => {
                self.totals[side] < total
                    || found.iter().any(|found| matches!(found, Found::Account(it) if it.listed[side]))
            }
            _ => true,
        };
        let hidden = match doubt {
            Mismatch::NotWalked => None,
            Mismatch::NotInRest | Mismatch::OnlyWalked { .. } => Some(true),
            Mismatch::OnlyInRest => Some(false),
        };
        self.store.write(|db| {
            for (account, found) in accounts.iter().zip(&found) {
                let present = match found {
                    Found::Account(standing) => {
                        staging::describe(db, Scope::Sync, &standing.account)?;
                        standing.listed[side]
                    }
                    Found::Gone if unresolved_is_gone => {
                        staging::gone(db, Scope::Sync, account.id)?;
                        continue;
                    }
                    // One of GitHub's lists has just shown it, and nothing says otherwise.
                    _ if matches!(doubt, Mismatch::OnlyWalked { .. } | Mismatch::OnlyInRest) => {
                        staging::describe(db, Scope::Sync, account)?;
                        true
                    }
                    _ => continue,
                };
                staging::set_membership(
                    db,
                    Scope::Sync,
                    account.id,
                    side,
                    Membership::undated(present, hidden),
                )?;
            }
            Ok(())
        })
    }
}
