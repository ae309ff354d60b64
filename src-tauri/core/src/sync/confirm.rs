//! Looking suspects up by id. With a token, nobody leaves a list without this.
//!
//! A lookup that says "does not follow" ends the follow, and one that says "not found" means that the account
//! is gone. Any other answer changes nothing. Without a token there is no budget for this, and
//! `follow_up/departures.rs` asks why someone left after they have been taken off the list.

use super::SyncRun;
use super::rest::Suspects;
use crate::github::lookup::Found;
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::store::staging::{self, Membership, Scope};
use crate::system::error::Result;

/// Suspects are looked up and staged this many at a time, to keep memory flat.
pub(super) const AT_ONCE: usize = 2000;

/// Why an account is a suspect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mismatch {
    /// Stored, and a read of the whole list did not show it.
    NotListed,
    /// Stored, and a full walk did not list it. `other_total` is the other list's total, if that
    /// stood still during the walk.
    NotWalked {
        other_total: Option<i64>,
    },
    /// Stored, and REST does not show it.
    NotInRest,
    /// A full walk has just listed it, and REST does not show it. `total` is what GitHub's total
    /// should be if nobody on the walk has gone since.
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
        let (organizations, people): (Vec<Account>, Vec<Account>) =
            suspects.unexpected.into_iter().partition(|account| account.organization);
        // A lookup could only read the same list again.
        self.accept(side, &organizations)?;
        for people in people.chunks(AT_ONCE) {
            self.confirm(side, people, Mismatch::OnlyInRest).await?;
        }
        Ok(())
    }

    /// Stages accounts as members on REST's word alone.
    pub(super) fn accept(&mut self, side: Side, accounts: &[Account]) -> Result<()> {
        self.found_new_organization |= accounts.iter().any(|account| account.organization);
        self.store.write(|db| {
            for account in accounts {
                staging::describe(db, Scope::Sync, account)?;
                staging::set_membership(
                    db,
                    Scope::Sync,
                    account.id,
                    side,
                    Membership::without_date(true, Some(false)),
                )?;
            }
            Ok(())
        })
    }

    pub(super) async fn confirm_ids(
        &mut self,
        side: Side,
        ids: &[AccountId],
        mismatch: Mismatch,
    ) -> Result<()> {
        for ids in ids.chunks(AT_ONCE) {
            let accounts = self.store.write(|db| staging::known(db, ids))?;
            self.confirm(side, &accounts, mismatch).await?;
        }
        Ok(())
    }

    pub(super) async fn look_up(&mut self, accounts: &[Account], wanted: Sides<bool>) -> Result<Vec<Found>> {
        let looked_up = self.github.look_up(accounts, wanted).await?;
        self.totals = looked_up.totals.unwrap_or(self.totals);
        Ok(looked_up.found)
    }

    /// Stages whatever GitHub says now about the `wanted` sides and the logins of these accounts.
    /// Nothing is staged for those that do not resolve.
    pub(super) async fn refresh(&mut self, accounts: &[Account], wanted: Sides<bool>) -> Result<Vec<Found>> {
        let found = self.look_up(accounts, wanted).await?;
        self.store.write(|db| {
            for (account, found) in accounts.iter().zip(&found) {
                let Found::Account(relationship) = found else { continue };
                staging::describe(db, Scope::Sync, &relationship.account)?;
                if relationship.is_public {
                    staging::alive(db, account.id)?;
                }
                for side in Side::BOTH.into_iter().filter(|side| wanted[*side]) {
                    let membership = Membership::without_date(relationship.is_in(side), None);
                    staging::set_membership(db, Scope::Sync, account.id, side, membership)?;
                }
            }
            Ok(())
        })?;
        Ok(found)
    }

    async fn confirm(&mut self, side: Side, accounts: &[Account], mismatch: Mismatch) -> Result<()> {
        let found = self.look_up(accounts, Sides::only(side)).await?;
        let unresolved_are_gone = match mismatch {
            Mismatch::OnlyWalked { total } => {
                unresolved_were_deleted(&found, side, total - self.totals[side])
            }
            _ => true,
        };
        let other_list_is_as_walked =
            mismatch == Mismatch::NotWalked { other_total: Some(self.totals[side.other()]) };
        let was_just_listed = matches!(mismatch, Mismatch::OnlyWalked { .. } | Mismatch::OnlyInRest);
        self.store.write(|db| {
            for (account, found) in accounts.iter().zip(&found) {
                let (account, is_present) = match found {
                    Found::Account(relationship) => (&relationship.account, relationship.is_in(side)),
                    // The other list still has it, so it is a ghost that does not resolve.
                    Found::Gone
                        if other_list_is_as_walked && staging::is_present(db, account.id, side.other())? =>
                    {
                        (account, false)
                    }
                    Found::Gone if unresolved_are_gone => {
                        staging::gone(db, Scope::Sync, account.id)?;
                        continue;
                    }
                    _ if was_just_listed => (account, true),
                    _ => continue,
                };
                let hidden = match mismatch {
                    Mismatch::NotListed | Mismatch::NotWalked { .. } => None,
                    Mismatch::NotInRest | Mismatch::OnlyWalked { .. } => Some(!account.organization),
                    Mismatch::OnlyInRest => Some(false),
                };
                if is_present && hidden == Some(true) {
                    self.found_hidden.insert(account.id);
                }
                staging::describe(db, Scope::Sync, account)?;
                staging::set_membership(
                    db,
                    Scope::Sync,
                    account.id,
                    side,
                    Membership::without_date(is_present, hidden),
                )?;
            }
            Ok(())
        })
    }
}

/// An account that was listed a moment ago and does not resolve has just been deleted, or is a ghost
/// on a host where none resolves. It was deleted if other ghosts do resolve, or if the total has
/// fallen by enough to cover it.
fn unresolved_were_deleted(found: &[Found], side: Side, fall_in_total: i64) -> bool {
    let ghosts_resolve =
        found.iter().any(|it| matches!(it, Found::Account(it) if it.is_in(side) && !it.is_public));
    let lost = found.iter().filter(|it| match it {
        Found::Account(relationship) => !relationship.is_in(side),
        Found::Gone => true,
        Found::Unknown(_) => false,
    });
    ghosts_resolve || fall_in_total >= lost.count() as i64
}
