//! The REST calls for Gists.

use std::collections::BTreeMap;
use std::hash::Hash;

use reqwest::{Method, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::classify;
use super::client::GitHub;
use super::http::Reply;
use super::limits::Resource;
use super::pager::{Item, PagedList};
use super::request::{Request, Route, encode};
use crate::system::error::{Error, ErrorKind, Result};

/// A bound for a server that never stops paging: 30,000 Gists.
const MAX_PAGES: u32 = 300;

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Gist {
    pub id: String,
    pub description: Option<String>,
    pub public: bool,
    pub html_url: String,
    pub created_at: String,
    pub updated_at: String,
    pub files: BTreeMap<String, File>,
    #[serde(skip)]
    pub etag: Option<String>,
}

impl Item for Gist {
    fn key(&self) -> impl Eq + Hash + use<> {
        self.id.clone()
    }
}

#[derive(Debug, Clone, Deserialize)]
pub(crate) struct File {
    pub size: u64,
    raw_url: String,
    #[serde(default)]
    truncated: bool,
    content: Option<String>,
}

impl File {
    /// The content, if all of it came with the Gist. A file of any size can be cut short.
    pub fn inline(&self) -> Option<&[u8]> {
        self.content
            .as_deref()
            .map(str::as_bytes)
            .filter(|bytes| !self.truncated && bytes.len() as u64 == self.size)
    }
}

/// Files to write by name; `None` deletes one.
pub(crate) type Changes = BTreeMap<String, Option<Content>>;

#[derive(Debug, Serialize)]
pub(crate) struct Content {
    pub content: String,
}

impl GitHub {
    /// All of the viewer's Gists, without their content. `known_length` is how many there were last time.
    pub async fn gists(&self, known_length: Option<usize>) -> Result<Vec<Gist>> {
        let list = PagedList {
            url: self.host().rest(&["gists"]),
            route: Route::Plain,
            is_optional: false,
            max_pages: MAX_PAGES,
            known_length,
            rereads_pages: true,
        };
        self.read_pages(&list).await?.if_whole("your Gists")
    }

    /// `None` when it still matches `etag`.
    pub async fn gist(&self, id: &str, etag: Option<&str>) -> Result<Option<Gist>> {
        let build = |_| Request {
            etag: etag.map(str::to_owned),
            ..Request::rest(Method::GET, self.host().rest(&["gists", id]))
        };
        let read = |reply: &Reply| {
            if etag.is_some() && reply.status == StatusCode::NOT_MODIFIED {
                return Ok(None);
            }
            Ok(Some(Gist { etag: reply.header("etag").map(str::to_owned), ..classify::json(reply)? }))
        };
        self.send(build, read).await
    }

    pub async fn gist_file(&self, file: &File) -> Result<Vec<u8>> {
        match file.inline() {
            Some(bytes) => Ok(bytes.to_vec()),
            None => self.raw_file(&file.raw_url).await,
        }
    }

    pub async fn create_gist(&self, description: &str, files: &Changes) -> Result<Gist> {
        let body = json!({ "description": description, "public": false, "files": files });
        let build = |_| Request {
            body: Some(encode(&body)),
            ..Request::rest(Method::POST, self.host().rest(&["gists"]))
        };
        self.send(build, classify::json).await.map_err(|error| {
            if !error.is_declined() {
                return error;
            }
            let cause = format!(
                "GitHub would not create a Gist: the token may not allow it, or this account cannot have any. {}",
                error.cause
            );
            Error::new(ErrorKind::Refused, cause, "Everything else works. Turn the Gist off in the settings to stop trying.")
        })
    }

    pub async fn update_gist(&self, id: &str, files: &Changes) -> Result<Gist> {
        let build = |_| Request {
            body: Some(encode(&BTreeMap::from([("files", files)]))),
            resource: Resource::GistUpdate,
            route: Route::GistUpdate,
            ..Request::rest(Method::PATCH, self.host().rest(&["gists", id]))
        };
        self.send(build, classify::json).await
    }

    pub async fn delete_gist(&self, id: &str) -> Result<()> {
        self.send(|_| Request::rest(Method::DELETE, self.host().rest(&["gists", id])), |_| Ok(())).await
    }
}
