//! Small JSON documents, one of each type.

use rusqlite::{Connection, OptionalExtension};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Sql, run, to_json, value};
use crate::model::apis::RefusedRequests;
use crate::model::contact::Contact;
use crate::model::stars::{StarList, StarsState};
use crate::model::sync_state::SyncState;
use crate::model::token::TokenInfo;

pub(crate) trait Document: Serialize + DeserializeOwned + Default {
    const KEY: &str;
}

impl Document for Contact {
    const KEY: &str = "contact";
}

impl Document for RefusedRequests {
    const KEY: &str = "roads";
}

impl Document for StarsState {
    const KEY: &str = "stars";
}

impl Document for Option<StarList> {
    const KEY: &str = "star-list";
}

impl Document for SyncState {
    const KEY: &str = "sync";
}

impl Document for TokenInfo {
    const KEY: &str = "token";
}

pub(crate) fn get<T: Document>(db: &Connection) -> Sql<T> {
    let text: Option<String> = value(db, "SELECT value FROM meta WHERE key = ?", [T::KEY]).optional()?;
    Ok(text.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default())
}

pub(crate) fn set<T: Document>(db: &Connection, document: &T) -> Sql<()> {
    run(db, "REPLACE INTO meta (key, value) VALUES (?, ?)", (T::KEY, to_json(document)?))?;
    Ok(())
}

pub(crate) fn update<T: Document>(db: &Connection, change: impl FnOnce(&mut T)) -> Sql<()> {
    let mut document = get(db)?;
    change(&mut document);
    set(db, &document)
}
