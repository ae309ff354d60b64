//! The one loop through the pages of blocks, stars and Gists. It returns the items, and says whether it
//! can vouch for them. The follower lists ascend by id, which lets `sync/rest` check them more cheaply.

use std::collections::HashSet;
use std::hash::Hash;

use reqwest::Method;
use serde::de::DeserializeOwned;
use url::Url;

use super::classify;
use super::client::GitHub;
use super::http::Reply;
use super::request::{Request, Route};
use crate::model::account::RestPage;
use crate::system::error::{Error, Result};

/// Two reads that differ get a third, which decides between them.
const MAX_READS: usize = 3;

/// An entry of a list that GitHub gives in pages.
pub(super) trait Item: DeserializeOwned {
    /// What tells it from the list's other entries.
    fn key(&self) -> impl Eq + Hash + use<Self>;
}

/// A list, and how to read it.
pub(super) struct PagedList {
    pub url: Url,
    pub route: Route,
    /// As for a [`Request`]. The read also stops early rather than use up a budget without a token.
    pub is_optional: bool,
    pub max_pages: u32,
    /// How many items the last read had, if there was one.
    pub known_length: Option<usize>,
    /// Whether a list of several pages is read until two reads agree.
    pub rereads_pages: bool,
}

pub(crate) struct Paged<T> {
    /// In GitHub's order, with none twice.
    pub items: Vec<T>,
    /// GitHub has more pages than were read.
    pub has_more: bool,
    /// Why an item may be missing from those pages. `None` vouches for them.
    pub doubt: Option<Doubt>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Its only page is shorter than the list was known to be, or is empty when nothing was known.
    Shrank,
    /// An item that is removed between two requests moves another back onto a page that has been read.
    MayHaveShifted,
    /// It ended before the last page that GitHub had announced. No second read makes that believable.
    EndedEarly,
}

impl<T> Paged<T> {
    /// The error for a caller that cannot go by part of the list. `what` is as in "your stars".
    pub(super) fn failure(&self, what: &str) -> Error {
        let how = match self.doubt {
            Some(Doubt::EndedEarly) => "ended too soon",
            Some(Doubt::Shrank | Doubt::MayHaveShifted) => "was different each time that it was read",
            None => "did not end",
        };
        Error::odd_reply(format!("GitHub's list of {what} {how}."))
    }

    pub(super) fn if_whole(self, what: &str) -> Result<Vec<T>> {
        if self.has_more || self.doubt.is_some() { Err(self.failure(what)) } else { Ok(self.items) }
    }
}

impl GitHub {
    /// Reads a list, and reads it again where that can clear up a doubt.
    pub(super) async fn read_pages<T: Item>(&self, list: &PagedList) -> Result<Paged<T>> {
        let mut read = self.read_pages_once::<T>(list, list.known_length.unwrap_or(1)).await?;
        for _ in 1..MAX_READS {
            let Some(doubt) = read.doubt.filter(|doubt| list.rereads_pages || *doubt == Doubt::Shrank) else {
                break;
            };
            let expected = read.items.len().max(list.known_length.unwrap_or(1));
            let mut again = self.read_pages_once::<T>(list, expected).await?;
            if doubt == Doubt::EndedEarly {
                if again.doubt == Some(doubt) || again.items.len() < read.items.len() {
                    break;
                }
            } else if again.items.iter().map(T::key).eq(read.items.iter().map(T::key)) {
                again.doubt.take_if(|doubt| *doubt != Doubt::EndedEarly);
            }
            read = again;
        }
        Ok(read)
    }

    /// Whether an optional request leaves enough of the budget for the lists.
    pub fn can_spare_optional_requests(&self) -> bool {
        self.credentials().has_token() || self.has_budget_to_spare()
    }

    async fn read_pages_once<T: Item>(&self, list: &PagedList, expected: usize) -> Result<Paged<T>> {
        let PagedList { route, is_optional, .. } = *list;
        let mut read = Paged { items: Vec::new(), has_more: true, doubt: None };
        // An item that is added during the read pushes another onto the next page.
        let mut seen = HashSet::new();
        let mut announced_pages = 0;
        for number in 1..=list.max_pages {
            let url = paged(list.url.clone(), number);
            let build = |_| Request { route, is_optional, ..Request::rest(Method::GET, url.clone()) };
            let parse = |reply: &Reply| {
                let items: Vec<T> = classify::json(reply)?;
                let announced = linked_page(reply, "last").max(linked_page(reply, "next"));
                Ok((has_next(reply, items.len()), announced, items))
            };
            let (has_more, announced, items) = self.send(build, parse).await?;
            let filled_pages = number - u32::from(items.is_empty());
            read.has_more = has_more;
            read.doubt = if !has_more && filled_pages < announced_pages {
                Some(Doubt::EndedEarly)
            } else if number > 1 {
                Some(Doubt::MayHaveShifted)
            } else {
                (!has_more && items.len() < expected).then_some(Doubt::Shrank)
            };
            read.items.extend(items.into_iter().filter(|item| seen.insert(item.key())));
            announced_pages = announced.unwrap_or(0);
            if !has_more || (is_optional && !self.can_spare_optional_requests()) {
                break;
            }
        }
        Ok(read)
    }
}

pub(super) fn paged(mut url: Url, number: u32) -> Url {
    url.set_query(Some(&format!("per_page={}&page={number}", RestPage::SIZE)));
    url
}

/// Without any `Link` header, only a page that is not full is known to be the last.
pub(super) fn has_next(reply: &Reply, entries: usize) -> bool {
    linked_page(reply, "next").is_some() || (reply.header("link").is_none() && entries >= RestPage::SIZE)
}

/// Only the page number is taken from a link: the address is always our own.
pub(super) fn linked_page(reply: &Reply, relation: &str) -> Option<u32> {
    let link = reply.header("link")?.split(',').find(|link| link.contains(&format!("rel=\"{relation}\"")))?;
    let url = Url::parse(link.split_once('<')?.1.split_once('>')?.0).ok()?;
    url.query_pairs().find(|(name, _)| name == "page")?.1.parse().ok()
}
