//! The quick sync: who came, who left, and whether GitHub's totals agree.
//!
//! Suppose that the user had 2,450 followers, and that two have come and one has left since.
//!
//! 1. GraphQL is asked for the 30 newest followers. Two are newer than the newest stored follow and the third
//!    is not, so the read stops. The same reply gives a total of 2,451.
//! 2. With the two newcomers, 2,452 ids are expected, which says what each of REST's 25 pages should hold.
//!    Page 25 is one place ahead and page 12 is as expected, so the departure lies between them. Each request
//!    halves that range, and about five find the page that lacks an expected id. Up to 2,000 connections both
//!    REST lists are read whole instead.
//! 3. That account is looked up by its id. It exists and does not follow the user, so this is an unfollow.
//! 4. 2,450 plus two minus one is GitHub's total, so the changes are stored, in one transaction.
//!
//! The last step catches what the pages alone would miss. For example, a newly followed organization is in
//! REST's list and not in GraphQL's, so it can hide a departure from the second step.
//!
//! GitHub's totals can differ from the real lengths of the lists. So the sync remembers by how much each
//! total exceeded its list, and expects the same difference next time. It measures that only on a list which
//! did not change while it was being read, so that a change which one sync missed still shows in the next.
//!
//! Where the evidence fails, the sync does more:
//!
//! - If the newest followers have no dates, are out of order or cannot be read, it makes a full sync. So it
//!   does if a REST page of followers is refused, or is short or out of order during the halving.
//! - If such a fault, or a total that does not add up, concerns only the accounts that the user follows, that
//!   one REST list is read whole.
//! - If the followers' total does not add up, the known ghosts are looked up, since one may have left. If
//!   that does not explain it, a full sync follows. Above 10,000 connections the pages where a ghost would
//!   reappear are read first, and the full sync is put off so that there is at most one a day.
//! - If GitHub does not find a missing account, and other signs say that this server does not find ghosts
//!   either, only a full sync can tell a ghost from a deletion. It is made at once up to 10,000 connections,
//!   and otherwise within a day.
//!
//! Two changes that cancel out in both the pages and the total, such as swapping one organization for
//! another, stay unseen until a full sync.

use super::head::{self, Head};
use crate::github::lookup::Found;
use crate::model::account::{Side, Sides};
use crate::model::report::SyncPhase;
use crate::model::sync_state::SyncState;
use crate::store::meta;
use crate::store::staging::{self, Membership, Scope};
use crate::sync::confirm::Mismatch;
use crate::sync::{ExpectedMembers, SyncOutcome, SyncRun, rest};
use crate::system::error::Result;

/// Up to this many connections, both REST lists are read whole, which leaves no blind spot.
pub(crate) const READ_WHOLE: u64 = 2000;
/// Up to this many, a full sync is cheap enough to settle any doubt at once.
const FULL_AT_ONCE: u64 = 10_000;
const MAX_PROBES: usize = 100;

const NO_ORDER: &str = "The newest followers had no dates, were out of order, or could not be read.";
const NO_REST_FOLLOWERS: &str = "REST's followers list was withheld, out of order or implausibly short.";
const NO_REST_FOLLOWING: &str = "REST's following list was withheld or implausibly short.";
const GHOST_OR_DELETED: &str = "An account that does not resolve could be deleted or a ghost.";
const UNEXPLAINED: &str = "The followers' total moved by more or less than the changes that were found.";

/// How a quick sync ended.
pub(crate) enum Verdict {
    Synced(Box<SyncOutcome>),
    /// Its evidence failed, for this reason.
    NeedsFullSync(&'static str),
}

/// What comparing one list with REST showed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    /// The changes that were found account for GitHub's total.
    Explained,
    Unexplained,
    /// REST withheld the list, or gave one that cannot be believed.
    Unusable,
}

pub(crate) async fn sync(run: &mut SyncRun<'_>, state: &SyncState) -> Result<Verdict> {
    run.progress.phase(SyncPhase::Comparing);
    let head = head::read(run, &state.newest).await?;
    if !head.complete.followers {
        return Ok(Verdict::NeedsFullSync(NO_ORDER));
    }
    let pages = if state.connections <= READ_WHOLE { Pages::All } else { Pages::Fewest };
    let mut quick = Quick::new(run, head);
    // Following goes first. A mutual whom it finds deleted explains the followers' total too, and
    // must be out of the prediction by then, or could cancel out a reinstated follower unnoticed.
    let following = quick.check_following(pages).await?;
    if following == Evidence::Unusable {
        return Ok(Verdict::NeedsFullSync(NO_REST_FOLLOWING));
    }
    let followers = match quick.check(Side::Followers, pages).await? {
        Evidence::Unusable => return Ok(Verdict::NeedsFullSync(NO_REST_FOLLOWERS)),
        Evidence::Unexplained if state.connections <= FULL_AT_ONCE => Evidence::Unusable,
        Evidence::Unexplained => quick.check(Side::Followers, Pages::AroundHidden).await?,
        Evidence::Explained => Evidence::Explained,
    };
    if followers == Evidence::Unusable {
        return Ok(Verdict::NeedsFullSync(UNEXPLAINED));
    }
    let is_explained =
        Sides { followers: followers == Evidence::Explained, following: following == Evidence::Explained };
    let needs_walk = quick.may_confuse_ghosts_with_deleted(is_explained.following, pages).await?;
    if needs_walk {
        if state.connections <= FULL_AT_ONCE {
            return Ok(Verdict::NeedsFullSync(GHOST_OR_DELETED));
        }
        quick.run.escalate(GHOST_OR_DELETED);
    }
    let surplus = quick.measure_unexplained(is_explained).await?;
    if surplus.followers.is_some() {
        quick.run.escalate(UNEXPLAINED);
    }
    Ok(Verdict::Synced(Box::new(SyncOutcome {
        newest: quick.head.newest,
        surplus,
        unreadable: state.unreadable,
        full_due: state.full_due || needs_walk || surplus.followers.is_some(),
        ..SyncOutcome::default()
    })))
}

pub(crate) struct Quick<'a, 'b> {
    pub run: &'a mut SyncRun<'b>,
    pub head: Head,
    /// Whether an account that REST hides did not resolve either.
    found_unresolved: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pages {
    Fewest,
    /// Also where a ghost would reappear, since that can cancel a departure out.
    AroundHidden,
    All,
}

impl<'a, 'b> Quick<'a, 'b> {
    pub fn new(run: &'a mut SyncRun<'b>, head: Head) -> Self {
        Self { run, head, found_unresolved: false }
    }

    /// Reads the following list whole if fewer pages do not explain its total.
    pub async fn check_following(&mut self, pages: Pages) -> Result<Evidence> {
        if pages == Pages::Fewest
            && self.head.complete.following
            && self.check(Side::Following, pages).await? == Evidence::Explained
        {
            return Ok(Evidence::Explained);
        }
        self.check(Side::Following, Pages::All).await
    }

    /// Compares one list with REST, confirms the suspects, and checks the total.
    async fn check(&mut self, side: Side, pages: Pages) -> Result<Evidence> {
        let suspects = match pages {
            Pages::Fewest => rest::bisect_expected(self.run, side).await?,
            Pages::AroundHidden => {
                let ExpectedMembers { shown, hidden } = self.run.expected_members(side)?;
                rest::bisect(self.run, side, &shown, &hidden[..hidden.len().min(MAX_PROBES)]).await?
            }
            Pages::All => rest::read_whole(self.run, side, &self.run.expected_members(side)?.shown).await?,
        };
        if !suspects.complete {
            return Ok(Evidence::Unusable);
        }
        self.run.confirm_suspects(side, suspects, Mismatch::NotInRest).await?;
        // A look around the hidden accounts follows a check that has looked them up already.
        if pages != Pages::AroundHidden && !self.is_explained(side, 0)? {
            self.look_up_hidden(side).await?;
        }
        Ok(if self.is_explained(side, 0)? { Evidence::Explained } else { Evidence::Unexplained })
    }

    /// Looks up the accounts that REST never shows, since one of them may have left.
    async fn look_up_hidden(&mut self, side: Side) -> Result<()> {
        let store = self.run.store;
        let hidden = self.run.expected_members(side)?.hidden;
        let accounts = store.write(|db| staging::known(db, &hidden))?;
        let found = self.run.look_up(&accounts, Sides::only(side)).await?;
        let mut unresolved = Vec::new();
        store.write(|db| {
            for (account, found) in accounts.iter().zip(&found) {
                match found {
                    Found::Account(relationship) if !relationship.is_in(side) => {
                        staging::set_membership(db, Scope::Sync, account.id, side, Membership::Absent)?
                    }
                    Found::Gone => unresolved.push(account.id),
                    _ => {}
                }
            }
            Ok(())
        })?;
        self.found_unresolved |= !unresolved.is_empty();
        // A ghost may fail to resolve and still be listed, so it is gone only if the total agrees.
        if self.is_explained(side, unresolved.len() as i64)? {
            store.write(|db| unresolved.iter().try_for_each(|id| staging::gone(db, Scope::Sync, *id)))?;
        }
        Ok(())
    }

    /// On a host where ghosts do not resolve, only the dated lists tell one from a deleted account.
    /// A total usually shows a mistake, unless a ghost was deleted too and the two cancel out.
    async fn may_confuse_ghosts_with_deleted(
        &mut self,
        following_is_explained: bool,
        pages: Pages,
    ) -> Result<bool> {
        let store = self.run.store;
        let someone_is_gone = store.write(staging::has_gone_accounts)?;
        if !following_is_explained {
            return Ok(someone_is_gone || self.found_unresolved);
        }
        if !someone_is_gone || pages != Pages::All {
            return Ok(false);
        }
        let mut hidden = self.run.expected_members(Side::Followers)?.hidden;
        hidden.extend(self.run.expected_members(Side::Following)?.hidden);
        hidden.truncate(MAX_PROBES);
        let ghosts = store.write(|db| staging::known(db, &hidden))?;
        let found = self.run.look_up(&ghosts, Sides::NEITHER).await?;
        Ok(!found.is_empty() && found.iter().all(|found| matches!(found, Found::Gone)))
    }

    /// The network can change during a sync, so the total at its start or at its end will do.
    fn is_explained(&self, side: Side, more_losses: i64) -> Result<bool> {
        let expected = self.run.store.write(|db| {
            Ok(meta::get::<SyncState>(db)?.totals[side] + staging::growth(db, Scope::Sync, side)?)
        })?;
        Ok([self.head.totals[side], self.run.totals[side]].contains(&(expected - more_losses)))
    }

    /// An unexplained total is accepted only from a list that stood still while it was read.
    async fn measure_unexplained(&mut self, is_explained: Sides<bool>) -> Result<Sides<Option<i64>>> {
        let mut surplus = Sides::default();
        if is_explained == Sides::BOTH {
            return Ok(surplus);
        }
        let stood_still = self.head.read_again(self.run).await?;
        for side in Side::BOTH.into_iter().filter(|side| stood_still[*side] && !is_explained[*side]) {
            let people = self.run.store.write(|db| staging::expected_people(db, side))?;
            surplus[side] = Some(self.head.totals[side] - people);
        }
        Ok(surplus)
    }
}
