//! A request as the routes see it, and their reply.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value, json};

#[derive(Default)]
pub(crate) struct Call {
    pub method: String,
    pub path: String,
    /// The query string and, for a form, the body.
    pub fields: HashMap<String, String>,
    pub json: Value,
    pub token: Option<String>,
    pub etag: Option<String>,
    pub bytes: usize,
    pub origin: String,
    pub now: i64,
}

impl Call {
    pub fn field(&self, name: &str) -> &str {
        self.fields.get(name).map_or("", String::as_str)
    }

    /// The page of `items` that was asked for, with a `Link` header.
    pub fn page<T>(&self, items: &[T], show: impl Fn(&T) -> Value) -> Reply {
        let page = self.page_number();
        let last = items.len().div_ceil(100).max(1);
        let link = |(number, relation)| {
            format!("<{}{}?per_page=100&page={number}>; rel=\"{relation}\"", self.origin, self.path)
        };
        let links =
            [(page < last, (page + 1, "next")), (page != last, (last, "last")), (page > 1, (1, "first"))];
        let links: Vec<String> =
            links.into_iter().filter(|(wanted, _)| *wanted).map(|(_, it)| link(it)).collect();
        let reply =
            Reply::json(200, &items.chunks(100).nth(page - 1).unwrap_or_default().iter().map(show).collect());
        if links.is_empty() { reply } else { reply.with("link", links.join(", ")) }
    }

    pub fn page_number(&self) -> usize {
        self.field("page").parse().unwrap_or(1).max(1)
    }
}

pub(crate) struct Reply {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
}

impl Reply {
    pub fn text(status: u16, kind: &str, body: impl Into<String>) -> Self {
        Self { status, headers: vec![("content-type", format!("{kind}; charset=utf-8"))], body: body.into() }
    }

    pub fn json(status: u16, body: &Value) -> Self {
        Self::text(status, "application/json", body.to_string())
    }

    pub fn empty(status: u16) -> Self {
        Self { status, headers: Vec::new(), body: String::new() }
    }

    pub fn problem(status: u16, message: &str) -> Self {
        Self::json(status, &json!({ "message": message }))
    }

    /// An ordinary 404, which names a scope although none is missing.
    pub fn not_found() -> Self {
        Self::needs_scope("repo")
    }

    pub fn needs_scope(scopes: &str) -> Self {
        Self::problem(404, "Not Found").with("x-accepted-oauth-scopes", scopes)
    }

    /// Its rate headers are not the token's.
    pub fn unauthorized() -> Self {
        (Self::problem(401, "Bad credentials").with("x-ratelimit-limit", 0))
            .with("x-ratelimit-remaining", 0)
            .with("x-ratelimit-reset", u32::MAX)
    }

    /// Adds an ETag, or becomes a 304 with no other header if the client has that ETag. As on GitHub,
    /// an ETag belongs to the token that got it, and matches for no other.
    pub fn unless_unchanged(self, call: &Call) -> Self {
        let mut hasher = DefaultHasher::new();
        (&self.body, &call.token).hash(&mut hasher);
        let etag = format!("\"{:x}\"", hasher.finish());
        let reply = if call.etag.as_ref() == Some(&etag) { Self::empty(304) } else { self };
        reply.with("etag", etag)
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }
}

pub(crate) fn iso(millis: i64) -> String {
    jiff::Timestamp::from_second(millis / 1000).unwrap_or_default().to_string()
}
