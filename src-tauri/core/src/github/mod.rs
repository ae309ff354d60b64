//! Everything that talks to GitHub. `client` sends every API request and `classify` judges every
//! reply; the other files turn one family of calls into the app's own types.

pub(crate) mod auth;
pub(crate) mod avatars;
mod classify;
mod client;
mod cursor;
mod follows;
pub(crate) mod gists;
pub(crate) mod http;
mod limits;
pub(crate) mod lists;
pub(crate) mod lookup;
pub(crate) mod node_id;
mod operations;
mod page_size;
pub(crate) mod profiles;
pub(crate) mod releases;
mod request;
mod rest_accounts;
mod search;
pub(crate) mod web;

pub(crate) use client::GitHub;
