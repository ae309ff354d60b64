//! An API request, with what the client needs to know to send it safely.

use reqwest::Method;
use serde::Serialize;
use url::Url;

use super::limits::Resource;

#[derive(Debug)]
pub(super) struct Request {
    pub method: Method,
    pub url: Url,
    pub body: Option<Vec<u8>>,
    pub etag: Option<String>,
    pub resource: Resource,
    /// A write is paced, and is not sent again after a failure: only its caller can tell
    /// whether it went through.
    pub write: bool,
    /// Whether it was built for the page size it was given.
    pub paged: bool,
    /// Rests on a check made just before, so after a rate-limit wait it fails instead of going.
    pub needs_fresh_check: bool,
}

impl Request {
    pub fn rest(method: Method, url: Url) -> Self {
        let write = method != Method::GET;
        Self {
            method,
            url,
            body: None,
            etag: None,
            resource: Resource::Rest,
            write,
            paged: false,
            needs_fresh_check: false,
        }
    }
}

/// Our request bodies are plain structs and string-keyed maps, which always serialise.
pub(super) fn encode(body: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(body).unwrap_or_default()
}
