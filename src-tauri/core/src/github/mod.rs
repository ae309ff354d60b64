//! Everything that talks to GitHub, with signing in and avatars. `client` sends every API request
//! and `classify` judges every reply. The other files each serve one family of needs, by GraphQL or
//! by REST as `fallback` decides, and answer in the app's own types. Nothing here uses the database.

pub(crate) mod auth;
pub(crate) mod avatars;
pub(crate) mod blocks;
mod classify;
mod client;
mod cursor;
pub(crate) mod fallback;
mod follows;
pub(crate) mod gists;
pub(crate) mod http;
mod limits;
pub(crate) mod lists;
pub(crate) mod logins;
pub(crate) mod lookup;
pub(crate) mod node_id;
mod operations;
mod page_size;
mod pager;
mod previews;
mod profiles;
pub(crate) mod releases;
mod request;
mod rest_accounts;
pub(crate) mod rest_lists;
mod search;
mod send;
mod stars;
pub(crate) mod viewer;
pub(crate) mod web;

pub(crate) use client::{GitHub, SavedContact};
