//! Pages of the follower and following lists, from GraphQL and from REST.

use reqwest::Method;
use serde::Deserialize;
use url::Url;

use super::classify;
use super::client::GitHub;
use super::cursor::follow_date;
use super::http::Reply;
use super::operations::{BareLists, Lists, account, bare_lists, details, lists};
use super::request::Request;
use crate::model::account::{Account, AccountId, Edge, Side, Sides};
use crate::system::error::Result;

pub(crate) const REST_PAGE_SIZE: usize = 100;

#[derive(Debug)]
pub(crate) struct Pages {
    pub viewer_id: Option<AccountId>,
    pub login: String,
    pub name: Option<String>,
    pub lists: Sides<Page>,
}

#[derive(Debug)]
pub(crate) struct Page {
    pub total: i64,
    pub edges: Vec<Edge>,
    pub has_next: bool,
    pub end_cursor: Option<String>,
}

/// Where to read each list from. `None` is a list that is not wanted, `Some(None)` its head.
pub(crate) type Positions<'a> = Sides<Option<Option<&'a str>>>;

#[derive(Debug)]
pub(crate) struct RestPage {
    pub accounts: Vec<Account>,
    pub has_next: bool,
    pub last: Option<u32>,
}

macro_rules! fetch_pages {
    ($github:expr, $query:ident, $module:ident, $from:expr, $most:expr, |$node:ident| $account:expr) => {{
        // A finished list cannot be left out of a typed query, so it is asked for one entry.
        let first = |side: Side, size: usize| if $from[side].is_some() { size.min($most) as i64 } else { 1 };
        let variables = |size| $module::Variables {
            followers: first(Side::Followers, size),
            followers_after: $from.followers.flatten().map(str::to_owned),
            following: first(Side::Following, size),
            following_after: $from.following.flatten().map(str::to_owned),
        };
        let viewer = $github.paged_query::<$query>(variables).await?.0.data.viewer;
        let lists = Sides {
            followers: page!(viewer.followers, |$node| $account),
            following: page!(viewer.following, |$node| $account),
        };
        Pages { viewer_id: viewer.database_id, login: viewer.login, name: viewer.name, lists }
    }};
}

macro_rules! page {
    ($list:expr, |$node:ident| $account:expr) => {
        Page {
            total: $list.total_count,
            has_next: $list.page_info.has_next_page,
            end_cursor: $list.page_info.end_cursor,
            // A list that is null as a whole counts as one unreadable entry, never as empty.
            edges: ($list.edges.unwrap_or_else(|| vec![None]).into_iter())
                .map(|edge| {
                    edge.map_or_else(Edge::default, |edge| Edge {
                        since: follow_date(&edge.cursor),
                        cursor: Some(edge.cursor),
                        account: edge.node.and_then(|$node| $account),
                    })
                })
                .collect(),
        }
    };
}

impl GitHub {
    /// The next page of both lists, of at most `most` entries each. A page with a null entry is
    /// fetched again, and then once more with ids and logins alone.
    pub async fn list_pages(&self, from: Positions<'_>, most: usize) -> Result<Pages> {
        let is_whole = |pages: &Pages| {
            let mut wanted = Side::BOTH.into_iter().filter(|side| from[*side].is_some());
            wanted.all(|side| pages.lists[side].edges.iter().all(|edge| edge.account.is_some()))
        };
        let detailed = || async {
            Result::<Pages>::Ok(fetch_pages!(self, Lists, lists, from, most, |node| account!(
                node.identity,
                details!(node.details)
            )))
        };
        let pages = detailed().await?;
        if is_whole(&pages) {
            return Ok(pages);
        }
        let pages = detailed().await?;
        if is_whole(&pages) {
            return Ok(pages);
        }
        let mut bare = fetch_pages!(self, BareLists, bare_lists, from, most, |node| account!(node, None));
        for side in Side::BOTH {
            for account in bare.lists[side].edges.iter_mut().filter_map(|edge| edge.account.as_mut()) {
                let mut described = pages.lists[side].edges.iter().filter_map(|edge| edge.account.as_ref());
                account.details =
                    described.find(|other| other.id == account.id).and_then(|it| it.details.clone());
            }
        }
        Ok(bare)
    }

    pub async fn rest_page(&self, side: Side, number: u32) -> Result<RestPage> {
        #[derive(Deserialize)]
        struct Entry {
            id: AccountId,
            node_id: String,
            login: String,
            #[serde(rename = "type")]
            kind: String,
        }
        let url = paged(self.host().rest(&["user", side.name()]), number);
        let read = |reply: &Reply| {
            let accounts: Vec<Account> = (classify::json::<Vec<Entry>>(reply)?.into_iter())
                .map(|Entry { id, node_id, login, kind }| Account {
                    id,
                    node_id,
                    login,
                    organization: kind == "Organization",
                    details: None,
                })
                .collect();
            Ok(RestPage {
                has_next: has_next(reply, accounts.len()),
                last: linked_page(reply, "last"),
                accounts,
            })
        };
        self.send(|_| Request::rest(Method::GET, url.clone()), read).await
    }
}

pub(super) fn paged(mut url: Url, number: u32) -> Url {
    url.set_query(Some(&format!("per_page={REST_PAGE_SIZE}&page={number}")));
    url
}

/// Without any `Link` header, only a page that is not full is known to be the last.
pub(super) fn has_next(reply: &Reply, entries: usize) -> bool {
    linked_page(reply, "next").is_some() || (reply.header("link").is_none() && entries >= REST_PAGE_SIZE)
}

/// Only the page number is taken from a link: the address is always our own.
fn linked_page(reply: &Reply, relation: &str) -> Option<u32> {
    let link = reply.header("link")?.split(',').find(|link| link.contains(&format!("rel=\"{relation}\"")))?;
    let url = Url::parse(link.split_once('<')?.1.split_once('>')?.0).ok()?;
    url.query_pairs().find(|(name, _)| name == "page")?.1.parse().ok()
}
