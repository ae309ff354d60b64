//! The quick sync: who came, who left, and whether GitHub's totals agree.

use super::confirm::Mismatch;
use super::{SyncOutcome, SyncPhase, SyncRun, SyncState, head, rest};
use crate::github::lookup::Found;
use crate::model::account::{AccountId, Side, Sides};
use crate::store::meta;
use crate::store::staging::{self, Membership, Scope};
use crate::system::error::Result;

/// Up to this many connections, a full sync is cheap enough to settle any doubt at once.
const SMALL: u64 = 10_000;
const MOST_PROBES: usize = 100;

/// `None` when the evidence fails and a full sync is needed.
pub(super) async fn sync(run: &mut SyncRun<'_>, state: &SyncState) -> Result<Option<SyncOutcome>> {
    run.progress.phase(SyncPhase::Comparing);
    let head = head::read(run, &state.newest).await?;
    let mut quick = Quick { at_head: run.totals, run };
    if !head.complete.followers || !quick.compare(Side::Followers, Pages::Fewest).await? {
        return Ok(None);
    }

    let mut following = None;
    if head.complete.following && quick.compare(Side::Following, Pages::Fewest).await? {
        following = quick.explain(Side::Following).await?;
    }
    if following.is_none() && !quick.compare(Side::Following, Pages::All).await? {
        return Ok(None);
    }

    let mut followers = quick.explain(Side::Followers).await?;
    if followers.is_none() {
        if state.connections <= SMALL || !quick.compare(Side::Followers, Pages::AroundHidden).await? {
            return Ok(None);
        }
        followers = quick.explained(Side::Followers, 0)?;
    }
    let latest = quick.run.totals;
    Ok(Some(SyncOutcome {
        newest: head.newest,
        totals: Sides {
            followers: followers.unwrap_or(latest.followers),
            following: following.unwrap_or(latest.following),
        },
        unreadable: state.unreadable,
        full_due: state.full_due || followers.is_none(),
    }))
}

struct Quick<'a, 'b> {
    run: &'a mut SyncRun<'b>,
    at_head: Sides<i64>,
}

#[derive(Clone, Copy)]
enum Pages {
    Fewest,
    /// Also where a ghost would reappear, since that can cancel a departure out.
    AroundHidden,
    All,
}

impl Quick<'_, '_> {
    /// Compares one list with REST and confirms the suspects. False if REST proved nothing.
    async fn compare(&mut self, side: Side, pages: Pages) -> Result<bool> {
        let (shown, hidden) = self.expected_members(side)?;
        let suspects = match pages {
            Pages::Fewest => rest::bisect(self.run, side, &shown, &[]).await?,
            Pages::AroundHidden => {
                rest::bisect(self.run, side, &shown, &hidden[..hidden.len().min(MOST_PROBES)]).await?
            }
            Pages::All => rest::read_whole(self.run, side, &shown).await?,
        };
        if !suspects.complete {
            return Ok(false);
        }
        self.run.confirm_suspects(side, suspects, Mismatch::NotInRest).await.map(|()| true)
    }

    /// The total that the staged changes account for. If there is none, the accounts that REST
    /// never shows are looked up, since one of them may have left.
    async fn explain(&mut self, side: Side) -> Result<Option<i64>> {
        if let Some(total) = self.explained(side, 0)? {
            return Ok(Some(total));
        }
        let (_, hidden) = self.expected_members(side)?;
        let accounts = self.run.store.write(|db| staging::known(db, &hidden))?;
        let (mut left, mut unresolved) = (Vec::new(), Vec::new());
        for (account, found) in accounts.iter().zip(self.run.look_up(&accounts).await?) {
            match found {
                Found::Account(standing) if !standing.listed[side] => left.push(account.id),
                Found::Gone => unresolved.push(account.id),
                _ => {}
            }
        }
        let store = self.run.store;
        store.write(|db| {
            left.iter()
                .try_for_each(|id| staging::set_membership(db, Scope::Sync, *id, side, Membership::Absent))
        })?;
        // A ghost may fail to resolve and still be listed, so it is gone only if the total agrees.
        if self.explained(side, unresolved.len() as i64)?.is_some() {
            store.write(|db| unresolved.iter().try_for_each(|id| staging::gone(db, Scope::Sync, *id)))?;
        }
        self.explained(side, 0)
    }

    /// The network can change during a sync, so the total at its start or at its end will do.
    fn explained(&self, side: Side, more_losses: i64) -> Result<Option<i64>> {
        let expected = self.run.store.write(|db| {
            Ok(meta::get::<SyncState>(db)?.totals[side] + staging::growth(db, Scope::Sync, side)?
                - more_losses)
        })?;
        Ok([self.at_head[side], self.run.totals[side]].contains(&expected).then_some(expected))
    }

    /// The ids that REST should show, and those it is known to hide.
    fn expected_members(&self, side: Side) -> Result<(Vec<AccountId>, Vec<AccountId>)> {
        let members = self.run.store.write(|db| staging::expected_members(db, side))?;
        let ids = |wanted: bool| {
            members.iter().filter(|(_, hidden)| *hidden == wanted).map(|(id, _)| *id).collect()
        };
        Ok((ids(false), ids(true)))
    }
}
