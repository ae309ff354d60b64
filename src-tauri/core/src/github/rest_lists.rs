//! The follower and following lists by REST: ids and logins in ascending order of id, with
//! organisations and without ghosts.

use std::hash::Hash;

use reqwest::{Method, StatusCode};
use serde::Deserialize;
use url::Url;

use super::classify::{self, Failure};
use super::client::GitHub;
use super::fallback::Attempt;
use super::http::Reply;
use super::pager::{Item, has_next, linked_page, paged};
use super::request::Request;
use crate::model::account::{Account, AccountId, RestPage, Side};
use crate::model::apis::RequestKind;
use crate::system::error::{Error, Result};

/// A bound for a server that never stops paging: ten million accounts.
const MAX_PAGES: u32 = 100_000;

pub(crate) enum RestAnswer {
    Page(RestPage),
    /// GitHub will not serve the list, or not so deep a page of it.
    Withheld(Error),
}

/// An account, as any REST list has it.
#[derive(Deserialize)]
pub(super) struct Entry {
    pub id: AccountId,
    node_id: String,
    pub login: String,
    #[serde(rename = "type")]
    kind: String,
}

impl Entry {
    pub fn into_account(self) -> Account {
        let Self { id, node_id, login, kind } = self;
        Account { id, node_id, login, organization: kind == "Organization", details: None }
    }
}

impl Item for Entry {
    fn key(&self) -> impl Eq + Hash + use<> {
        self.id
    }
}

/// Whether REST has an account in a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Listed {
    Yes,
    No,
    /// GitHub would not show the list.
    Withheld,
}

impl Listed {
    pub fn of(is_listed: bool) -> Self {
        if is_listed { Self::Yes } else { Self::No }
    }
}

impl GitHub {
    /// With `earlier`, the same page from an earlier read, an unchanged page costs no budget.
    pub async fn rest_page(&self, side: Side, number: u32, earlier: Option<&RestPage>) -> Result<RestAnswer> {
        let own = self.fetch_rest_page(self.host().rest(&["user", side.name()]), number, earlier);
        let public = async {
            let url = self.host().rest(&["users", &self.viewer_login().await?, side.name()]);
            self.fetch_rest_page(url, number, earlier).await
        };
        let page = match self.unless_refused(RequestKind::OwnRestLists, own).await {
            Ok(Attempt::Refused(_)) if !self.credentials().has_token() => public.await,
            Ok(Attempt::Refused(_)) => {
                self.unless_refused(RequestKind::PublicRestLists, public).await.and_then(Attempt::or_error)
            }
            own => own.and_then(Attempt::or_error),
        };
        match page {
            Err(error) if error.is_declined() => {
                tracing::warn!(side = side.name(), number, cause = error.cause, "a REST page was withheld");
                Ok(RestAnswer::Withheld(error))
            }
            page => page.map(RestAnswer::Page),
        }
    }

    /// Looks at the page where `id` belongs.
    pub(super) async fn rest_list_has(&self, side: Side, id: AccountId) -> Result<Listed> {
        let RestAnswer::Page(first) = self.rest_page(side, 1, None).await? else {
            return Ok(Listed::Withheld);
        };
        if first.ids().contains(&id) || !first.has_next {
            return Ok(Listed::of(first.ids().contains(&id)));
        }
        let Some(last) = first.last.filter(|_| first.ids().is_sorted()) else {
            return self.any_page_has(side, id, 2..=MAX_PAGES).await;
        };
        if first.ids().last() > Some(&id) {
            return Ok(Listed::No);
        }
        let mut candidates = 2..last.min(MAX_PAGES) + 1;
        while !candidates.is_empty() {
            let number = candidates.start.midpoint(candidates.end - 1);
            let RestAnswer::Page(page) = self.rest_page(side, number, None).await? else {
                return Ok(Listed::Withheld);
            };
            let ids = page.ids();
            if ids.first().is_none_or(|first| id < *first) {
                candidates.end = number;
            } else if ids.last() < Some(&id) && page.has_next {
                candidates.start = number + 1;
            } else {
                return Ok(Listed::of(ids.contains(&id)));
            }
        }
        // It belongs between two pages, where a change between the two requests could have hidden it.
        self.any_page_has(side, id, candidates.start - 1..=candidates.start).await
    }

    async fn any_page_has(
        &self,
        side: Side,
        id: AccountId,
        numbers: std::ops::RangeInclusive<u32>,
    ) -> Result<Listed> {
        let mut previous = Vec::new();
        for number in numbers {
            let RestAnswer::Page(page) = self.rest_page(side, number, None).await? else {
                return Ok(Listed::Withheld);
            };
            let ids = page.ids();
            if ids.contains(&id) || !page.has_next {
                return Ok(Listed::of(ids.contains(&id)));
            }
            if ids == previous {
                return Ok(Listed::Withheld);
            }
            previous = ids;
        }
        Ok(Listed::No)
    }

    async fn fetch_rest_page(&self, list: Url, number: u32, earlier: Option<&RestPage>) -> Result<RestPage> {
        let url = paged(list, number);
        let etag = earlier.and_then(|page| page.etag.clone());
        let build = |_| Request { etag: etag.clone(), ..Request::rest(Method::GET, url.clone()) };
        let read = |reply: &Reply| match earlier.filter(|_| reply.status == StatusCode::NOT_MODIFIED) {
            // A 304 may have no `Link`, and says nothing of what has come after a full last page.
            Some(page) => Ok(RestPage {
                has_next: page.has_next || page.accounts.len() >= RestPage::SIZE,
                ..page.clone()
            }),
            None => read_page(reply),
        };
        self.send(build, read).await
    }
}

fn read_page(reply: &Reply) -> Result<RestPage, Failure> {
    let accounts = Vec::from_iter(classify::json::<Vec<Entry>>(reply)?.into_iter().map(Entry::into_account));
    Ok(RestPage {
        has_next: has_next(reply, accounts.len()),
        last: linked_page(reply, "last"),
        etag: reply.header("etag").map(str::to_owned),
        accounts,
    })
}
