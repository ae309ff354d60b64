//! Blocking and unblocking. Only REST has them, and only on some hosts.

use reqwest::Method;

use super::classify;
use super::client::GitHub;
use super::pager::{Paged, PagedList};
use super::request::Route;
use super::rest_lists::Entry;
use crate::model::account::{Account, AccountId};
use crate::system::error::{Error, ErrorKind, Result};

/// A bound for a server that never stops paging: 100,000 accounts.
const MAX_PAGES: u32 = 1000;

pub(crate) enum BlockList {
    Accounts {
        accounts: Vec<Account>,
        /// Whether someone who is not among them is known not to be blocked.
        is_vouched_for: bool,
    },
    NeedsScope,
    NoSuchRoute,
}

impl GitHub {
    /// Reads each page once. `known_length` is how many accounts are expected, if that is known.
    pub async fn block_list(&self, known_length: Option<usize>) -> Result<BlockList> {
        match self.read_pages::<Entry>(&self.blocks(known_length)).await {
            Err(error) if error.kind == ErrorKind::MissingScope => Ok(BlockList::NeedsScope),
            Err(error) if error.kind == ErrorKind::NotFound => Ok(BlockList::NoSuchRoute),
            Err(error) => Err(error),
            Ok(Paged { items, has_more, doubt }) => Ok(BlockList::Accounts {
                accounts: items.into_iter().map(Entry::into_account).collect(),
                is_vouched_for: doubt.is_none() && !has_more,
            }),
        }
    }

    /// Asks about one account, in two requests however many are blocked. Only a "yes" is certain:
    /// GitHub also says "no" of an account that is flagged as spam.
    pub async fn shows_block(&self, id: AccountId) -> Result<bool> {
        match self.shows_block_by_login(id).await? {
            Some(is_blocked) => Ok(is_blocked),
            None => Ok(self.blocked_login(id).await?.is_some()),
        }
    }

    /// As [`Self::shows_block`], with `None` for an account that has no profile, and so no login to ask by.
    pub async fn shows_block_by_login(&self, id: AccountId) -> Result<Option<bool>> {
        let Some(profile) = self.rest_profile_by_id(id).await? else { return Ok(None) };
        self.yes_or_no(&["user", "blocks", &profile.login]).await.map(Some)
    }

    /// The login under which the account is blocked, if it is. This is the last word on a block, so it
    /// says no only after a read of the whole list that can be vouched for.
    pub async fn blocked_login(&self, id: AccountId) -> Result<Option<String>> {
        let list = PagedList { rereads_pages: true, ..self.blocks(None) };
        let read = match self.read_pages::<Entry>(&list).await {
            Err(error) if error.kind == ErrorKind::NotFound => return Err(self.cannot_block()),
            read => read?,
        };
        match read.items.iter().find(|entry| entry.id == id) {
            Some(entry) => Ok(Some(entry.login.clone())),
            None => read.if_whole("the accounts that you block").map(|_| None),
        }
    }

    fn blocks(&self, known_length: Option<usize>) -> PagedList {
        PagedList {
            url: self.host().rest(&["user", "blocks"]),
            route: Route::NeedsScope,
            is_optional: false,
            max_pages: MAX_PAGES,
            known_length,
            rereads_pages: false,
        }
    }

    /// As [`Self::login_to_write_to`]. A blocked ghost has no profile, so the list gives its login.
    pub async fn login_to_unblock(&self, id: AccountId) -> Result<String> {
        match self.login_to_write_to(id).await {
            Err(error) if error.kind == ErrorKind::NotFound => {
                self.blocked_login(id).await?.ok_or_else(classify::not_found)
            }
            login => login,
        }
    }

    pub async fn block(&self, login: &str) -> Result<()> {
        self.write_by_login(Method::PUT, "blocks", login).await
    }

    pub async fn unblock(&self, login: &str) -> Result<()> {
        self.write_by_login(Method::DELETE, "blocks", login).await
    }

    pub fn cannot_block(&self) -> Error {
        Error::new(
            ErrorKind::Refused,
            format!(
                "{} does not offer blocking, which is the only way to remove a follower.",
                self.host().name()
            ),
            "You can dismiss a follower instead.",
        )
    }
}
