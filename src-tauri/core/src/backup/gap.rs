//! Who came and left between a backup and this device's first sync. A device that has synced keeps its own
//! lists, and without this, that stretch of the history would be lost in a move.

use std::collections::HashMap;

use rusqlite::Connection;

use crate::gist::snapshot;
use crate::model::account::{AccountId, AccountStatus, Side, Sides};
use crate::model::difference::Departure;
use crate::model::history::{HistoryEvent, HistoryKind, Recorded};
use crate::model::story::Story;
use crate::store::snapshot::{Follow, Member, for_each_member};
use crate::store::{Sql, blocks, departures, lists, stories};
use crate::system::clock::Millis;

/// From the backup's last sync to this device's first.
#[derive(Clone, Copy)]
struct Gap {
    from: Millis,
    to: Millis,
}

/// Also gives the chart its points from before this device's own. Returns whether there was a gap.
pub(super) fn fill(db: &Connection, packed: &[u8]) -> Sql<bool> {
    let Some(&(own_start, _)) = lists::follower_counts(db)?.first() else { return Ok(false) };
    let mut earlier: HashMap<AccountId, Member> = HashMap::new();
    let header = snapshot::read(packed, |members| {
        earlier.extend(members.into_iter().map(Member::without_details).map(|it| (it.account.id, it)));
        Ok(())
    })?;
    let Some(mut header) = header else { return Ok(false) };
    header.follower_counts.retain(|(at, _)| *at < own_start);
    lists::add_follower_counts(db, &header.follower_counts)?;
    let from = header.sync.last_sync.filter(|at| *at < own_start && !header.follower_counts.is_empty());
    let Some(gap) = from.map(|from| Gap { from, to: own_start }) else { return Ok(false) };

    for_each_member(db, |now| match earlier.remove(&now.account.id) {
        Some(then) => {
            record_losses(db, &then, Some(&now), gap)?;
            record_gains(db, then.follows, &now, gap)
        }
        None => record_gains(db, Sides::default(), &now, gap),
    })?;
    // A block ends a follow, and is no unfollow.
    blocks::ids(db)?.iter().for_each(|id| _ = earlier.remove(id));
    earlier.values().try_for_each(|then| record_losses(db, then, None, gap))?;
    Ok(true)
}

/// Only some ways of syncing see ghosts and hidden accounts, so their coming and going proves nothing.
fn record_gains(db: &Connection, then: Sides<Follow>, now: &Member, gap: Gap) -> Sql<()> {
    for (side, kind) in
        [(Side::Followers, HistoryKind::FollowedYou), (Side::Following, HistoryKind::YouFollowed)]
    {
        let since = now.follows[side].date();
        let is_new = then[side].since.is_none()
            && now.follows[side].since.is_some()
            && now.status == AccountStatus::Alive
            && since.is_none_or(|since| since > gap.from);
        if is_new && story(db, now)?.follows[side].is_open() != Some(true) {
            let event = HistoryEvent::new(kind, now.account.id, &now.account.login, since.unwrap_or(gap.to));
            stories::record(db, HistoryEvent { since, ..event }, &mut Recorded::default())?;
        }
    }
    Ok(())
}

/// The next sync asks whether each has unfollowed or is gone, as it does after any read by REST.
fn record_losses(db: &Connection, then: &Member, now: Option<&Member>, gap: Gap) -> Sql<()> {
    let was_in = Sides {
        followers: then.follows.followers.since.is_some(),
        following: then.follows.following.since.is_some(),
    };
    let event = |kind| HistoryEvent::new(kind, then.account.id, &then.account.login, gap.to);
    for (side, kind) in
        [(Side::Followers, HistoryKind::UnfollowedYou), (Side::Following, HistoryKind::YouUnfollowed)]
    {
        let is_still_there =
            now.is_some_and(|now| now.follows[side].since.is_some() && !now.status.is_ghost());
        if !was_in[side] || is_still_there || then.status != AccountStatus::Alive {
            continue;
        }
        let story = story(db, then)?;
        let is_told = story.follows[side].is_open() == Some(false) || story.is_gone == Some(true);
        if is_told || departures::found_at(db, then.account.id, side)?.is_some() {
            continue;
        }
        let since = then.follows[side].date();
        let gone = HistoryEvent { since, was_in: Some(was_in), ..event(HistoryKind::AccountGone) };
        if now.is_some_and(|now| now.status.is_ghost()) {
            stories::record(db, gone, &mut Recorded::default())?;
        } else {
            let departure =
                Departure { side, if_alive: HistoryEvent { since, ..event(kind) }, if_gone: Some(gone) };
            departures::add(db, then.account.id, &departure, gap.to)?;
        }
    }
    Ok(())
}

fn story(db: &Connection, member: &Member) -> Sql<Story> {
    Ok(stories::Events::load(db, member.account.id)?.story())
}
