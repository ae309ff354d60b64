//! One account's turn: look it up, write, and read the result back.

use super::reason;
use crate::github::GitHub;
use crate::github::lookup::{Found, Relationship};
use crate::github::web::ProfilePage;
use crate::model::account::{Account, Sides};
use crate::model::batch::{Action, BatchId, ItemState};
use crate::model::history::Changes;
use crate::model::lists::ListName;
use crate::store::batches::{self, QueuedItem};
use crate::store::{Store, accounts, commit, ghosts};
use crate::system::clock::Millis;
use crate::system::error::{Error, ErrorKind, Result};

/// Pauses before each read-back. A read at once can miss a write that shows 1.5 s later.
const SETTLING: [Millis; 3] = [0, 1500, 1500];

pub(super) type Outcome = (ItemState, Option<String>);

pub(super) struct ItemRunner<'a> {
    pub github: &'a GitHub,
    pub store: &'a Store,
    pub batch: BatchId,
    pub action: Action,
    pub bulk: bool,
    pub turn: &'a QueuedItem,
}

#[derive(Clone, Copy, PartialEq)]
enum Route {
    NodeId,
    Login,
}

fn done() -> Result<Outcome> {
    Ok((ItemState::Done, None))
}

fn skipped(why: &str) -> Result<Outcome> {
    Ok((ItemState::Skipped, Some(why.to_owned())))
}

fn failed(why: &str) -> Result<Outcome> {
    Ok((ItemState::Failed, Some(why.to_owned())))
}

impl ItemRunner<'_> {
    /// An error leaves the account undecided. The queue tries again, fails it, or stops.
    pub async fn take(&self) -> Result<Outcome> {
        let stored = &self.turn.account;
        let ghost = self.turn.ghost || self.store.read(|db| accounts::flags(db, stored.id))?.ghost;
        let (account, resolves) = match self.github.look_up_one(&stored.node_id).await? {
            Found::Account(standing) => {
                self.note(&standing)?;
                if standing.listed.following == self.action.follows() {
                    // After a crash or a lost reply, it is so because of our own write.
                    return if self.turn.in_doubt { done() } else { skipped(reason::already(self.action)) };
                }
                self.set_in_doubt(false)?;
                if let Some(why) = left_its_list(self.turn.list, &standing) {
                    return skipped(why);
                }
                (standing.account, true)
            }
            Found::Gone if ghost && !self.action.follows() => (stored.clone(), false),
            Found::Gone => return self.note_gone(),
            Found::Unknown => return failed("GitHub could not look the account up"),
        };
        if ghost && let Some(outcome) = self.check_ghost(&account).await? {
            return Ok(outcome);
        }
        let flags = self.store.read(|db| accounts::flags(db, account.id))?;
        if flags.kept && self.bulk && !self.action.follows() {
            return skipped(reason::KEPT);
        }
        if flags.dismissed && self.bulk && self.action.follows() {
            return skipped(reason::DISMISSED);
        }
        if self.github.token_info().lacks("user:follow") {
            return Err(Error::missing_scope("user:follow"));
        }
        let routes: &[Route] = match (flags.ghost, resolves) {
            (false, _) => &[Route::NodeId],
            (true, true) => &[Route::Login, Route::NodeId],
            (true, false) => &[Route::Login],
        };
        for route in routes {
            if let Some(outcome) = self.write(&account, *route, flags.ghost).await? {
                return Ok(outcome);
            }
        }
        failed(match self.action {
            _ if flags.ghost => "GitHub would not remove this ghost",
            Action::Follow => "GitHub accepted the follow but did not make it; they may have blocked you",
            Action::Unfollow => "GitHub accepted the unfollow, but you still follow them",
        })
    }

    /// Removing a ghost is permanent and goes by login, so its page must still be a 404.
    async fn check_ghost(&self, account: &Account) -> Result<Option<Outcome>> {
        match self.github.profile_page(&account.login).await? {
            ProfilePage::Missing if self.action.follows() => skipped(reason::GONE).map(Some),
            ProfilePage::Missing if !self.turn.ghost => {
                skipped("became a ghost; remove it from Ghosts").map(Some)
            }
            ProfilePage::Missing => Ok(None),
            ProfilePage::Present => {
                // Without a lookup, the page may be that of someone who has taken the login.
                if account.details.is_some() {
                    self.store.write(|db| {
                        ghosts::set_verdict(db, account.id, false, self.now(), &mut Changes::default())
                    })?;
                }
                if self.turn.ghost { skipped("their profile answers again").map(Some) } else { Ok(None) }
            }
            _ => failed("could not check that it is still a ghost").map(Some),
        }
    }

    /// `None` when GitHub took the write and nothing changed.
    async fn write(&self, account: &Account, route: Route, ghost: bool) -> Result<Option<Outcome>> {
        self.set_in_doubt(true)?;
        self.store.write(|db| batches::note_write(db, self.now()))?;
        let sent = match route {
            Route::NodeId => self.github.set_following(account, self.action.follows()).await,
            Route::Login => self.github.unfollow_login(&account.login).await,
        };
        self.store.write(|db| batches::finish_write(db, self.now()))?;
        match sent {
            Ok(()) => {}
            // GitHub says this of ghosts whatever it did, and of an account deleted just now.
            Err(error) if error.kind == ErrorKind::NotFound => {}
            Err(error) => {
                self.set_in_doubt(error.kind == ErrorKind::Unavailable)?;
                return Err(error);
            }
        }
        for pause in SETTLING {
            match self.read_back(account, pause).await? {
                Found::Account(standing) if standing.listed.following == self.action.follows() => {
                    self.note(&standing)?;
                    return done().map(Some);
                }
                Found::Account(_) => {}
                Found::Gone if !ghost => return self.note_gone().map(Some),
                Found::Gone if self.is_still_listed(account).await? => {}
                Found::Gone => {
                    let listed = Sides { followers: None, following: Some(false) };
                    self.store.write(|db| commit::relationship(db, account, listed, self.now()))?;
                    return done().map(Some);
                }
                Found::Unknown => {
                    return failed("GitHub did not confirm it; sync to see where it stands").map(Some);
                }
            }
        }
        self.set_in_doubt(false).map(|()| None)
    }

    /// A cancel stops the next write, not the checking of this one.
    async fn read_back(&self, account: &Account, pause: Millis) -> Result<Found> {
        self.github.clock().sleep(pause).await;
        match self.github.look_up_one(&account.node_id).await {
            Err(error) if error.kind == ErrorKind::Cancelled => {
                self.github.for_brief_job().look_up_one(&account.node_id).await
            }
            found => found,
        }
    }

    /// For a ghost that does not resolve by node id, only the GraphQL list itself can tell.
    async fn is_still_listed(&self, account: &Account) -> Result<bool> {
        let mut cursors: Vec<String> = Vec::new();
        loop {
            let from = Sides { followers: None, following: Some(cursors.last().map(String::as_str)) };
            let page = self.github.list_pages(from, usize::MAX).await?.lists.following;
            if page
                .edges
                .iter()
                .any(|edge| edge.account.as_ref().is_none_or(|listed| listed.id == account.id))
            {
                return Ok(true);
            }
            match page.end_cursor.filter(|cursor| !cursors.contains(cursor)) {
                Some(cursor) if page.has_next => cursors.push(cursor),
                _ => return Ok(page.has_next),
            }
        }
    }

    fn note(&self, standing: &Relationship) -> Result<()> {
        let listed =
            Sides { followers: Some(standing.listed.followers), following: Some(standing.listed.following) };
        self.store.write(|db| commit::relationship(db, &standing.account, listed, self.now()))
    }

    fn note_gone(&self) -> Result<Outcome> {
        self.store.write(|db| commit::gone(db, self.turn.account.id, self.now()))?;
        skipped(reason::GONE)
    }

    fn set_in_doubt(&self, in_doubt: bool) -> Result<()> {
        self.store.write(|db| batches::set_in_doubt(db, self.batch, self.turn.account.id, in_doubt))
    }

    fn now(&self) -> Millis {
        self.github.clock().now()
    }
}

fn left_its_list(list: Option<ListName>, standing: &Relationship) -> Option<&'static str> {
    match (list?, standing.listed.followers) {
        (ListName::NotFollowingBack, true) => Some("they follow you now"),
        (ListName::Fans | ListName::Followers | ListName::Mutuals, false) => {
            Some("they no longer follow you")
        }
        _ => None,
    }
}
