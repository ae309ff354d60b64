//! Moving in from the Follow Sync web app, whose Gist is read once and never changed.
//!
//! A first sync that finds no Gist of ours looks for it, in any of its three formats: plain objects,
//! `compact-1` and `sharded-1`. Anything that the user has edited since then wins over what it holds.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::github::gists::Gist;
use crate::github::logins::Holder;
use crate::github::lookup::Found;
use crate::github::{GitHub, node_id};
use crate::model::account::{Account, Side, Sides};
use crate::model::history::{HistoryEvent, HistoryKind, Recorded};
use crate::model::journal::{Edit, EditedList, Journal, setting_key};
use crate::model::report::WebAppImport;
use crate::model::settings::SettingKey;
use crate::store::journal::{self, Source};
use crate::store::{Store, baseline, known_moments, meta, stories};
use crate::system::clock::{DAY, Millis, is_plausible};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::text::is_login;

const MAIN_FILE: &str = "[FOLLOW_SYNC] Network Cache.json";
const LARGEST: usize = 100 << 20;
const SETTINGS: [(&str, SettingKey); 4] = [
    ("showAvatars", SettingKey::ShowAvatars),
    ("ghostDetectionBatchSize", SettingKey::GhostBatchSize),
    ("paginationPageSize", SettingKey::PageSize),
    ("customStaleTime", SettingKey::StaleMinutes),
];

/// How far the move has got. Each step is retried by later syncs until it has worked.
#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum ImportProgress {
    #[default]
    NotLooked,
    Found(String),
    /// Its followers have not been compared with ours yet.
    Imported(WebAppImport),
    Over,
}

impl meta::Document for ImportProgress {
    const KEY: &str = "web-app";
}

/// All three formats, which differ in whether an account is an object or a tuple.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Cache {
    format: Option<String>,
    chunks: Vec<Chunk>,
    network: Option<Network>,
    ghosts: Vec<Entry>,
    ignored_logins: Vec<String>,
    settings: Value,
    timestamp: Millis,
    synced_at: Option<Millis>,
}

#[derive(Deserialize)]
struct Chunk {
    file: String,
}

#[derive(Deserialize)]
struct Network {
    followers: Vec<Entry>,
    #[serde(default)]
    following: Vec<Entry>,
}

/// An account and whether it is a ghost, or nothing if it cannot be identified.
#[derive(Deserialize)]
#[serde(from = "Value")]
struct Entry(Option<(Account, bool)>);

impl From<Value> for Entry {
    fn from(value: Value) -> Self {
        let field = |index: usize, name: &str| value.get(index).or(value.get(name));
        let account = || {
            let node_id = field(0, "id")?.as_str()?.to_owned();
            let login = field(1, "login")?.as_str()?.to_owned();
            let organization = value[6] == 1 || node_id.starts_with("O_") || node_id.starts_with("MDEy");
            Some(Account { id: node_id::decode(&node_id)?, node_id, login, organization, details: None })
        };
        Self(account().map(|account| (account, value[6] == 2)))
    }
}

pub(super) fn is_cache(gist: &Gist) -> bool {
    let described = gist.description.as_deref().is_some_and(|text| text.starts_with("Follow Sync Cache"));
    described && !gist.public && gist.files.contains_key(MAIN_FILE)
}

/// Only the first listing of the user's Gists counts. `found` is none if it had a Gist of ours.
pub(super) fn note_listing(store: &Store, found: Option<Gist>) -> Result<()> {
    store.write(|db| match meta::get(db)? {
        ImportProgress::NotLooked => {
            meta::set(db, &found.map_or(ImportProgress::Over, |gist| ImportProgress::Found(gist.id)))
        }
        _ => Ok(()),
    })
}

/// Takes the settings and the ignore list, and holds the followers for [`compare`].
pub(crate) async fn import(github: &GitHub, store: &Store) -> Result<()> {
    let ImportProgress::Found(id) = store.read(meta::get)? else { return Ok(()) };
    let taken = match download(github, &id).await {
        Ok(cache) => store_cache(github, store, cache).await,
        Err(error) => Err(error),
    };
    if taken.as_ref().is_err_and(|error| matches!(error.kind, ErrorKind::Data | ErrorKind::NotFound)) {
        store.write(|db| meta::set(db, &ImportProgress::Over))?;
    }
    taken
}

async fn store_cache(github: &GitHub, store: &Store, cache: Cache) -> Result<()> {
    let network = cache.network.as_ref().filter(|_| is_plausible(cache.timestamp)).ok_or_else(unreadable)?;
    let identified =
        |entries: &'_ [Entry]| entries.iter().filter_map(|entry| entry.0.clone()).collect::<Vec<_>>();
    let followers = identified(&network.followers);
    let ghosts = identified(&cache.ghosts);

    let mut records = Journal::default();
    // Stamped with the web app's time, so that any edit made since wins.
    let edit = |value| Edit { at: cache.timestamp, value };
    for (theirs, key) in SETTINGS {
        if let Some(value) = cache.settings.get(theirs).filter(|value| key.check(value).is_ok()) {
            records.edits.insert(setting_key(key), edit(value.clone()));
        }
    }
    let settings = records.len() as u64;
    // A login means whoever held it when the web app stored it.
    let everyone = [&network.followers, &network.following, &cache.ghosts].into_iter().flatten();
    let by_login: HashMap<String, &Account> =
        everyone.filter_map(|entry| entry.0.as_ref()).map(|(it, _)| (it.login.to_lowercase(), it)).collect();
    let (known, unknown): (Vec<String>, Vec<String>) = (cache.ignored_logins.iter())
        .filter(|login| is_login(login))
        .map(|login| login.to_lowercase())
        .partition(|login| by_login.contains_key(login));
    let found = github.look_up_logins(&unknown).await?;
    for account in known.iter().map(|login| by_login[login]).chain(found.iter().filter_map(Holder::account)) {
        records.edits.insert(EditedList::Kept.key(account.id), edit(journal::listed_value(account)));
    }
    let kept = records.len() as u64 - settings;

    // The web app's ignore list also hides fans, which here takes a dismissal.
    let people: Vec<_> = followers.iter().filter(|(account, _)| !account.organization).collect();
    let followed = HashSet::<_>::from_iter(identified(&network.following).iter().map(|(it, _)| it.id));
    let ignored = HashSet::<_>::from_iter(known.iter().map(|login| by_login[login].id));
    for (account, ghost) in &people {
        if ignored.contains(&account.id) && !followed.contains(&account.id) && !ghost {
            records.edits.insert(EditedList::Dismissed.key(account.id), edit(journal::listed_value(account)));
        }
    }
    let summary = WebAppImport {
        settings,
        kept,
        dismissed: records.len() as u64 - settings - kept,
        followers: people.iter().filter(|(_, ghost)| !ghost).count() as u64,
        at: cache.synced_at.filter(|at| is_plausible(*at)).unwrap_or(cache.timestamp),
    };
    store.write(|db| {
        journal::merge_in(db, &records, Source::OutsideTheGist)?;
        people.iter().try_for_each(|(account, ghost)| baseline::add(db, account, *ghost))?;
        ghosts.iter().try_for_each(|(account, _)| baseline::add(db, account, true))?;
        meta::set(db, &ImportProgress::Imported(summary))
    })
}

/// Once the lists and the ghosts are known: records who came and left since the web app's time.
pub(crate) async fn compare(
    github: &GitHub,
    store: &Store,
    recorded: &mut Recorded,
) -> Result<Option<WebAppImport>> {
    let ImportProgress::Imported(summary) = store.read(meta::get)? else { return Ok(None) };
    let missing = store.read(baseline::missing)?;
    let found = github.look_up(&missing, Sides::only(Side::Followers)).await?.found;
    let now = github.server_time();
    let loss = |(account, found): (&Account, Found)| match found {
        Found::Gone => Some(HistoryEvent {
            was_in: Some(Sides { followers: true, following: false }),
            ..HistoryEvent::new(HistoryKind::AccountGone, account.id, &account.login, now)
        }),
        Found::Account(it) if !it.is_in(Side::Followers) && !it.account.organization => {
            Some(HistoryEvent::new(HistoryKind::UnfollowedYou, account.id, &it.account.login, now))
        }
        _ => None,
    };
    let losses = missing.iter().zip(found).filter_map(loss);
    store.write(|db| {
        // Someone who followed well before that time was missed by the web app, and is not new.
        for event in losses.chain(baseline::arrivals(db, summary.at - DAY, now)?) {
            stories::record(db, event, recorded)?;
        }
        baseline::clear(db)?;
        known_moments::add(db, summary.at)?;
        meta::set(db, &ImportProgress::Over)
    })?;
    Ok(Some(summary))
}

async fn download(github: &GitHub, id: &str) -> Result<Cache> {
    let gist = github.gist(id, None).await?.ok_or_else(unreadable)?;
    let parse = |bytes: &[u8]| serde_json::from_slice::<Cache>(bytes).map_err(|_| unreadable());
    let cache = parse(&github.gist_file(gist.files.get(MAIN_FILE).ok_or_else(unreadable)?).await?)?;
    match cache.format.as_deref() {
        None | Some("compact-1") => Ok(cache),
        Some("sharded-1") => {
            let mut joined = Vec::new();
            for chunk in &cache.chunks {
                let file =
                    gist.files.get(&chunk.file).filter(|_| joined.len() < LARGEST).ok_or_else(unreadable)?;
                joined.extend(github.gist_file(file).await?);
            }
            parse(&joined)
        }
        Some(_) => Err(unreadable()),
    }
}

fn unreadable() -> Error {
    Error::new(
        ErrorKind::Data,
        "The web app's Gist is damaged or in an unknown format, so nothing came over from it.",
        "You can import its ignore list into the keep list by hand.",
    )
}
