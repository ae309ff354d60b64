//! Adding to each account's story, and finding where a story and the lists disagree.

use std::collections::HashSet;

use rusqlite::{Connection, OptionalExtension, named_params};

use super::staging::SYNC;
use super::{Sql, all, batch_writes, departures, ghosts, known_moments, list_changes, meta, run};
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::model::history::{HistoryEvent, HistoryKind, Recorded};
use crate::model::list_changes::ShownEvent;
use crate::model::signals::UnfollowPattern;
use crate::model::story::Story;
use crate::system::clock::{Millis, SECOND};

/// An event as the journal has it. The column `at` is when its story places it.
pub(super) const COLUMNS: &str = "key, recorded_at, kind, account_id, login, previous_login, since, followed_back_at, was_follower, was_following";

/// Goes up whenever [`Story`] would tell some stored story differently.
const STORY_RULES_VERSION: u32 = 4;

#[derive(Default, serde::Serialize, serde::Deserialize)]
struct RulesApplied(u32);

impl meta::Document for RulesApplied {
    const KEY: &str = "story-rules";
}

/// An account of which its story says one thing, and this sync's lists another.
pub(crate) struct Disagreement {
    pub account: Account,
    /// Whether the lists have it.
    pub is_listed: bool,
    /// By this device's own last check.
    pub is_ghost: bool,
    pub is_about_being_gone: bool,
}

/// One account's events, in order of time and then of key.
#[derive(Default)]
pub(crate) struct Events {
    /// A departure that is not in History yet has none.
    keys: Vec<Option<String>>,
    events: Vec<HistoryEvent>,
}

impl Events {
    pub fn load(db: &Connection, id: AccountId) -> Sql<Self> {
        let sql = format!("SELECT {COLUMNS} FROM events WHERE account_id = ? ORDER BY recorded_at, key");
        let keyed = all(db, &sql, [id], keyed_event)?.into_iter().map(|(key, event)| (Some(key), event));
        let (keys, events) = keyed.unzip();
        Ok(Self { keys, events })
    }

    /// Adds one that is not stored, and returns its place.
    fn insert(&mut self, event: HistoryEvent) -> usize {
        let index = self.events.partition_point(|other| other.at <= event.at);
        self.keys.insert(index, None);
        self.events.insert(index, event);
        index
    }

    /// In the story's order.
    fn shown(&self) -> Vec<ShownEvent<'_>> {
        let each = self.story().shown_at.into_iter().zip(self.keys.iter().zip(&self.events));
        let mut shown = Vec::from_iter(
            each.filter_map(|(at, (key, event))| Some(ShownEvent { key: key.as_deref(), at: at?, event })),
        );
        shown.sort_by_key(|shown| shown.at);
        shown
    }

    pub fn story(&self) -> Story {
        Story::of(&self.events)
    }

    pub fn last_login(&self) -> Option<&str> {
        self.events.last().map(|event| event.login.as_str())
    }
}

/// Adds what this device has just seen, unless the story has it already. Returns whether it did.
pub(crate) fn record(db: &Connection, mut event: HistoryEvent, recorded: &mut Recorded) -> Sql<bool> {
    let stored = Events::load(db, event.id)?;
    // Follow dates are to the second, but what was seen later must come later.
    let is_earlier = |other: &&HistoryEvent| match event.kind.starts().filter(|_| event.since.is_some()) {
        Some(side) => other.kind.starts().or(other.kind.ends()) == Some(side),
        None => true,
    };
    let latest = stored.events.iter().filter(is_earlier).map(|other| other.at).max();
    event.at = latest.map_or(event.at, |latest| event.at.max(latest + 1));
    insert(db, stored, event, recorded)
}

/// Adds something that was seen earlier and has only now been explained. It keeps its time, so that
/// it does not end a follow that has begun since.
pub(super) fn record_late(db: &Connection, mut event: HistoryEvent, recorded: &mut Recorded) -> Sql<()> {
    let stored = Events::load(db, event.id)?;
    for other in &stored.events {
        event.at += Millis::from(other.at == event.at);
    }
    insert(db, stored, event, recorded)?;
    Ok(())
}

fn insert(
    db: &Connection,
    mut stored: Events,
    mut event: HistoryEvent,
    recorded: &mut Recorded,
) -> Sql<bool> {
    if event.kind.ends().is_some() && ghosts::is_ghost(db, event.id)? {
        event.was_in = Some(Sides::NEITHER);
    }
    let (count, index) = (stored.keys.len(), stored.insert(event.clone()));
    if stored.story().shown_at[index].is_none() {
        return Ok(false);
    }
    let mut key = event.key();
    if stored.keys.iter().flatten().any(|other| *other == key) {
        key = format!("{key}:{count}");
    }
    save(db, &key, &event, None)?;
    let batch = batch_writes::cause_of(db, event.id, event.kind)?;
    run(db, "UPDATE events SET batch_id = ? WHERE key = ?", (batch, &key))?;
    retell(db, event.id)?;
    recorded.changes.add(event.kind, 1);
    recorded.keys.push(key);
    Ok(true)
}

/// Records that an account has gone or come back, if a profile check's verdict is news.
pub(super) fn note_verdict(
    db: &Connection,
    id: AccountId,
    ghost: bool,
    now: Millis,
    recorded: &mut Recorded,
) -> Sql<()> {
    let sql = "SELECT login, ghost, never_seen_alive, followers_since IS NOT NULL AS is_follower,
                   following_since IS NOT NULL AS is_followed,
                   iif(followers_dated, followers_since, iif(following_dated, following_since, NULL)) AS since
               FROM accounts WHERE id = ?";
    let read = |row: &rusqlite::Row| {
        let kind = if ghost { HistoryKind::AccountGone } else { HistoryKind::AccountBack };
        let was_in = Sides { followers: row.get("is_follower")?, following: row.get("is_followed")? };
        let event = HistoryEvent::new(kind, id, row.get_ref("login")?.as_str()?, now);
        let event = HistoryEvent { was_in: Some(was_in), since: row.get("since")?, ..event };
        Ok((event, row.get("ghost")?, row.get("never_seen_alive")?))
    };
    let Some((event, was_ghost, never_seen_alive)): Option<(HistoryEvent, bool, bool)> =
        db.prepare_cached(sql)?.query_row([id], read).optional()?
    else {
        return Ok(());
    };
    let story = Events::load(db, id)?.story();
    let is_news = match story.is_gone {
        Some(is_gone) => is_gone != ghost,
        None => was_ghost != ghost && !(ghost && never_seen_alive),
    };
    if !is_news || !record(db, event.clone(), recorded)? || ghost {
        return Ok(());
    }
    // An account that is gone leaves the lists without an unfollow. If it is back, there was one.
    for (side, kind) in
        [(Side::Followers, HistoryKind::UnfollowedYou), (Side::Following, HistoryKind::YouUnfollowed)]
    {
        let is_listed = event.was_in.is_some_and(|lists| lists[side]);
        if story.follows[side].is_open() == Some(true) && !is_listed {
            record(db, HistoryEvent::new(kind, id, &event.login, now), recorded)?;
        }
    }
    Ok(())
}

/// Stores an event from the journal. Call [`note_merged`] for its account afterwards.
pub(super) fn save(db: &Connection, key: &str, event: &HistoryEvent, gist_file: Option<&str>) -> Sql<()> {
    let HistoryEvent { at, kind, id, login, previous_login, since, followed_back_at, was_in } = event;
    let (follower, following) = was_in.map(|it| (it.followers, it.following)).unzip();
    // An update keeps what is local to the row: its batch, and whether it has been seen.
    let values = "(:key, :at, :kind, :id, :login, :previous_login, :since, :followed_back_at,
                   :was_follower, :was_following, :gist_file, :at)";
    let sql = format!(
        "INSERT INTO events ({COLUMNS}, gist_file, at) VALUES {values}
         ON CONFLICT DO UPDATE SET ({COLUMNS}, gist_file, at) = {values}"
    );
    let values = named_params! {
        ":key": key, ":at": at, ":kind": kind, ":id": id, ":login": login, ":previous_login": previous_login,
        ":since": since, ":followed_back_at": followed_back_at, ":was_follower": follower,
        ":was_following": following, ":gist_file": gist_file,
    };
    run(db, &sql, values)?;
    Ok(())
}

/// Another device has added to the account's story, so the next sync compares that with GitHub.
pub(super) fn note_merged(db: &Connection, id: AccountId) -> Sql<()> {
    compare_again(db, id)?;
    retell(db, id)?;
    if let Some(own) = known_moments::own_syncs(db)? {
        run(db, "UPDATE events SET seen = 1 WHERE account_id = ? AND at <= ? AND NOT seen", (id, own.first))?;
    }
    batch_writes::compare_with_history(db, id)
}

pub(crate) fn compare_again(db: &Connection, id: AccountId) -> Sql<()> {
    run(db, "REPLACE INTO stories_ahead (account_id, compared) VALUES (?, 0)", [id])?;
    Ok(())
}

/// Tells every story again if it was last told by other rules.
pub(super) fn apply_current_rules(db: &Connection) -> Sql<()> {
    if meta::get::<RulesApplied>(db)?.0 == STORY_RULES_VERSION {
        return Ok(());
    }
    let transaction = db.unchecked_transaction()?;
    let sql = "SELECT account_id FROM events UNION SELECT account_id FROM departures";
    for id in all(db, sql, [], |row| row.get(0))? {
        note_merged(db, id)?;
    }
    known_moments::begin_own_at_last_sync(db)?;
    meta::set(db, &RulesApplied(STORY_RULES_VERSION))?;
    transaction.commit()
}

/// Works out again which of an account's events are shown, and what they add up to.
pub(super) fn retell(db: &Connection, id: AccountId) -> Sql<()> {
    let mut stored = Events::load(db, id)?;
    let mut replaced = Vec::new();
    for ((key, event), shown_at) in stored.keys.iter().zip(&stored.events).zip(stored.story().shown_at) {
        let sql = "UPDATE events SET repeat = ?1, at = ?2 WHERE key = ?3 AND (repeat, at) != (?1, ?2)
                   RETURNING repeat AND seen";
        let values = (shown_at.is_none(), shown_at.unwrap_or(event.at), key);
        replaced.extend(all(db, sql, values, |row| row.get(0))?.contains(&true).then_some(event));
    }
    replaced.into_iter().try_for_each(|event| mark_replacement_seen(db, event))?;

    let pattern = UnfollowPattern::of(&stored.shown());
    if pattern == UnfollowPattern::default() {
        run(db, "DELETE FROM patterns WHERE account_id = ?", [id])?;
    } else {
        run(
            db,
            "REPLACE INTO patterns (account_id, unfollows, left_within, left_at) VALUES (?, ?, ?, ?)",
            (id, pattern.unfollows, pattern.left_within, pattern.left_at),
        )?;
    }
    departures::as_events(db, id)?.into_iter().for_each(|event| _ = stored.insert(event));
    list_changes::update(db, id, &stored.shown())
}

/// An event that the user has seen has given way to an earlier record of the same change, which is
/// therefore no news. An account that was found gone may turn out to have unfollowed before that.
fn mark_replacement_seen(db: &Connection, replaced: &HistoryEvent) -> Sql<()> {
    let HistoryEvent { id, at, kind, .. } = *replaced;
    let other_kind = if kind == HistoryKind::AccountGone { HistoryKind::UnfollowedYou } else { kind };
    let sql = "UPDATE events SET seen = 1 WHERE rowid = (
                   SELECT rowid FROM events WHERE account_id = ? AND at <= ? AND kind IN (?, ?) AND NOT repeat
                   ORDER BY at DESC LIMIT 1)";
    run(db, sql, (id, at, kind, other_kind))?;
    Ok(())
}

/// What a ghost's story adds up to depends on its being known as one.
pub(crate) fn retell_ghosts(db: &Connection) -> Sql<()> {
    let ids = all(db, "SELECT id FROM accounts WHERE ghost", [], |row| row.get("id"))?;
    ids.into_iter().try_for_each(|id| retell(db, id))
}

/// Those of `ids` whose story says that they are gone.
pub(crate) fn gone_among(db: &Connection, ids: &HashSet<AccountId>) -> Sql<Vec<AccountId>> {
    let sql = "SELECT DISTINCT account_id FROM events WHERE kind = ?";
    let mut gone = Vec::new();
    for id in all(db, sql, [HistoryKind::AccountGone], |row| row.get("account_id"))? {
        if ids.contains(&id) && Events::load(db, id)?.story().is_gone == Some(true) {
            gone.push(id);
        }
    }
    Ok(gone)
}

/// Those who have gone since that time with a follow still open, are in no list, and have not been
/// seen by the running sync. The latest to go come first.
pub(crate) fn left_as_gone(db: &Connection, since: Millis, limit: usize) -> Sql<Vec<AccountId>> {
    let sql = format!(
        "SELECT a.id FROM events e CROSS JOIN accounts a ON a.id = e.account_id
         WHERE e.kind = ? AND e.at >= ? AND NOT a.connected
             AND NOT EXISTS (SELECT * FROM staged s WHERE s.scope = {SYNC} AND s.id = a.id)
         GROUP BY a.id ORDER BY max(e.at) DESC"
    );
    let mut ids = Vec::new();
    for id in all(db, &sql, (HistoryKind::AccountGone, since), |row| row.get("id"))? {
        if ids.len() == limit {
            break;
        }
        let story = Events::load(db, id)?.story();
        let has_open_follow = Side::BOTH.into_iter().any(|side| story.follows[side].is_open() == Some(true));
        if story.is_gone == Some(true) && has_open_follow {
            ids.push(id);
        }
    }
    Ok(ids)
}

/// By REST, an old ghost that is reinstated looks like a new follow. Once this sync has its date, and
/// that is from before the first sync, the event is taken back, unless the Gist has ever had it.
pub(super) fn retract_false_follows(db: &Connection) -> Sql<()> {
    for (side, kind) in
        [(Side::Followers, HistoryKind::FollowedYou), (Side::Following, HistoryKind::YouFollowed)]
    {
        let sql = format!(
            "WITH first_sync AS (SELECT min(at) AS at FROM follower_counts)
             DELETE FROM events
             WHERE gist_file IS NULL AND NOT was_shared AND kind = ? AND since IS NULL
               AND recorded_at > (SELECT at FROM first_sync)
               AND (SELECT {}_since FROM staged WHERE scope = {SYNC} AND id = account_id) + ? <= (SELECT at FROM first_sync)
             RETURNING account_id",
            side.name()
        );
        for id in all(db, &sql, (kind, SECOND), |row| row.get("account_id"))? {
            retell(db, id)?;
        }
    }
    Ok(())
}

/// Compares each story that is ahead with the lists as they would be if this sync ended now.
pub(crate) fn disagreements(db: &Connection) -> Sql<Vec<Disagreement>> {
    run(db, "UPDATE stories_ahead SET compared = 1", [])?;
    let sql = &format!("
        SELECT t.account_id, coalesce(s.node_id, a.node_id, '') AS node_id, coalesce(s.login, a.login) AS login,
            coalesce(s.organization, a.organization, 0) AS organization,
            coalesce(s.followers, a.followers_since IS NOT NULL) AS is_follower,
            coalesce(s.following, a.following_since IS NOT NULL) AS is_followed,
            a.ghost IS 1 AS ghost, a.connected IS 1 AS connected
        FROM stories_ahead t LEFT JOIN staged s ON s.scope = {SYNC} AND s.id = t.account_id
            LEFT JOIN accounts a ON a.id = t.account_id
        WHERE s.gone IS NOT 1");
    let found = all(db, sql, [], |row| {
        let id = row.get("account_id")?;
        let events = Events::load(db, id)?;
        let story = events.story();
        let login: Option<String> = row.get("login")?;
        let listed = Sides::<bool> { followers: row.get("is_follower")?, following: row.get("is_followed")? };
        let is_listed = listed != Sides::NEITHER;
        let is_ghost: bool = row.get("ghost")?;

        let differs = |side| match story.follows[side].is_open() {
            Some(true) => !listed[side] && story.is_gone != Some(true),
            Some(false) => listed[side],
            None => false,
        };
        let is_about_login = is_listed && story.login.is_some() && story.login != login;
        let is_about_being_gone = (is_listed || row.get("connected")?) && story.is_gone == Some(!is_ghost);
        if !Side::BOTH.into_iter().any(differs) && !is_about_login && !is_about_being_gone {
            return Ok(None);
        }
        let login = login.or(events.last_login().map(str::to_owned)).unwrap_or_default();
        let account = Account {
            id,
            node_id: row.get("node_id")?,
            login,
            organization: row.get("organization")?,
            details: None,
        };
        Ok(Some(Disagreement { account, is_listed, is_ghost, is_about_being_gone }))
    })?;
    Ok(found.into_iter().flatten().collect())
}

pub(crate) fn forget_compared(db: &Connection) -> Sql<()> {
    db.execute_batch("DELETE FROM stories_ahead WHERE compared")
}

/// Reads a row of [`COLUMNS`].
pub(super) fn keyed_event(row: &rusqlite::Row) -> Sql<(String, HistoryEvent)> {
    let event = HistoryEvent {
        at: row.get("recorded_at")?,
        kind: row.get("kind")?,
        id: row.get("account_id")?,
        login: row.get("login")?,
        previous_login: row.get("previous_login")?,
        since: row.get("since")?,
        followed_back_at: row.get("followed_back_at")?,
        was_in: Option::zip(row.get("was_follower")?, row.get("was_following")?)
            .map(|(followers, following)| Sides { followers, following }),
    };
    Ok((row.get("key")?, event))
}
