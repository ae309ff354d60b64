//! The one report on a period, which the overview, the notification and the command line all give.

use jiff::tz::TimeZone;
use rusqlite::{Connection, params_from_iter};

use super::columns::columns;
use super::lists::{self, Lists, is_in, one_column};
use super::ties::{self, ByAccount, Standing};
use super::{CACHE_FOR_SCANS, Sql, all, known_moments, list_changes, to_json, value};
use crate::model::account::{AccountId, Side};
use crate::model::chart::{self, Chart, Counted};
use crate::model::list_changes::Arrival;
use crate::model::lists::ListName;
use crate::model::period::{
    Bookmark, Candidate, FollowerChange, Movement, People, PeopleLimits, Period, PeriodReport, ReportLimits,
    heaviest,
};
use crate::system::clock::{DAY, Millis};

/// The weight of a newcomer whose number of followers is not known.
const UNKNOWN_COUNT: i64 = -1;
/// Up to this many accounts are looked up one by one.
const MOST_LOOKUPS: usize = 1000;

/// Above this many changes, a report is worth the larger cache that searches use.
const MANY_CHANGES: usize = 10_000;

/// Which changes a period holds.
#[derive(Clone, Copy)]
enum Bound {
    DatedAfter(Millis),
    ArrivedAfter(Arrival),
}

/// A gain or a loss of one list.
struct Change {
    id: AccountId,
    number: u32,
    at: Millis,
    began: Option<Millis>,
}

/// Marks all that is stored as told.
pub(crate) fn bookmark(db: &Connection) -> Sql<Bookmark> {
    let last_change: Option<Millis> = value(db, "SELECT max(at) FROM list_changes", [])?;
    let at = known_moments::latest_until(db, Millis::MAX)?.max(last_change).unwrap_or(0);
    Ok(Bookmark { arrival: list_changes::last_arrival(db)?, at })
}

pub(crate) fn report(lists: &Lists, period: Period, limits: ReportLimits, now: Millis) -> Sql<PeriodReport> {
    let db = lists.db;
    let mut bookmark = bookmark(db)?;
    let to = bookmark.at;
    let first_sync = known_moments::first(db)?.unwrap_or(to);
    let (asked_from, from, bound) = match period {
        Period::Since { bookmark: told } => {
            bookmark.arrival = bookmark.arrival.max(told.arrival);
            (told.at, told.at.min(to), Bound::ArrivedAfter(told.arrival))
        }
        Period::All => (Millis::MIN, first_sync, Bound::DatedAfter(first_sync)),
        Period::Days { days } => {
            let asked_from = now - Millis::from(days) * DAY;
            let from = known_moments::latest_until(db, asked_from)?.unwrap_or(first_sync);
            (asked_from, from, Bound::DatedAfter(from))
        }
    };
    let read = |side| Sql::Ok([changes(db, side, true, bound)?, changes(db, side, false, bound)?]);
    let of_followers = read(Side::Followers)?;
    let [gains, losses] = &of_followers;
    if gains.len() + losses.len() > MANY_CHANGES {
        db.pragma_update(None, "cache_size", CACHE_FOR_SCANS)?;
    }
    let followers = movement(db, Side::Followers, &of_followers)?;
    let standings = if gains.len() + losses.len() > 0 { ties::standings(db)? } else { ByAccount::default() };
    let times = gains.iter().map(|it| (it.at, true)).chain(losses.iter().map(|it| (it.at, false)));
    Ok(PeriodReport {
        from,
        to,
        starts_at_first_sync: from <= first_sync,
        followers,
        following: movement(db, Side::Following, &read(Side::Following)?)?,
        gained: people(lists, gains, true, &standings, limits.gained)?,
        lost: people(lists, losses, false, &standings, limits.lost)?,
        chart: chart(db, asked_from, [from, to], followers.before, times)?,
        bookmark,
    })
}

fn changes(db: &Connection, side: Side, are_gains: bool, bound: Bound) -> Sql<Vec<Change>> {
    columns! { struct Columns { account_id, number, at, began } }
    let (index, bounded, least) = match bound {
        Bound::DatedAfter(at) => ("list_changes_by_kind", "at", at),
        Bound::ArrivedAfter(arrival) => ("list_changes_by_arrival", "arrival", arrival),
    };
    let mut statement = db.prepare_cached(&format!(
        "SELECT account_id, number, at, began FROM list_changes INDEXED BY {index}
         WHERE in_followers = ? AND is_gain = ? AND {bounded} > ?"
    ))?;
    let column = Columns::of(&statement)?;
    let read = |row: &rusqlite::Row| {
        Ok(Change {
            id: row.get(column.account_id)?,
            number: row.get(column.number)?,
            at: row.get(column.at)?,
            began: row.get(column.began)?,
        })
    };
    statement.query_map((side == Side::Followers, are_gains, least), read)?.collect()
}

/// The count at the start is worked back from today's. A count that was stored at the time would include
/// old ghosts that had not been found out yet.
fn movement(db: &Connection, side: Side, [gains, losses]: &[Vec<Change>; 2]) -> Sql<Movement> {
    let (gained, lost) = (gains.len() as u64, losses.len() as u64);
    let list = if side == Side::Followers { ListName::Followers } else { ListName::Following };
    // What other devices have told since the last sync here is not in the lists yet.
    let sql = format!(
        "SELECT coalesce(sum(is_gain - EXISTS (SELECT * FROM accounts WHERE id = account_id AND {})), 0) FROM (
             SELECT account_id, is_gain, max(number) FROM stories_ahead CROSS JOIN list_changes USING (account_id)
             WHERE in_followers = ? GROUP BY account_id)",
        is_in(list)
    );
    let after =
        lists::counts(db)?.of(list).saturating_add_signed(value(db, &sql, [side == Side::Followers])?);
    let before = (after + lost).saturating_sub(gained);
    Ok(Movement { before, gained, lost, after: before + gained - lost })
}

fn people(
    lists: &Lists,
    changes: &[Change],
    are_gains: bool,
    standings: &ByAccount<Standing>,
    limits: PeopleLimits,
) -> Sql<People> {
    let (mut tied, mut others, mut folded) = (Vec::new(), Vec::new(), Vec::new());
    for &Change { id, number, at, began } in changes {
        // A follow with no known start was there before the first sync, and counts as the oldest.
        let weight = if are_gains { UNKNOWN_COUNT } else { at - began.unwrap_or(0) };
        let candidate = Candidate { id, number, at, tie: None, weight };
        match standings.get(&id) {
            Some(Standing::Folded) => folded.push(candidate),
            Some(Standing::Tied(tie)) => tied.push(Candidate { tie: Some(*tie), ..candidate }),
            None => others.push(candidate),
        }
    }
    let first = |mut candidates: Vec<Candidate>, limit| {
        if are_gains && limit > 0 {
            weigh_by_followers(lists.db, &mut candidates, limit)?;
        }
        describe(lists, &heaviest(candidates, limit))
    };
    let (named_count, folded_count) = ((tied.len() + others.len()) as u64, folded.len() as u64);
    let mut named = first(tied, limits.named)?;
    named.extend(first(others, limits.named - named.len())?);
    Ok(People { named, folded: first(folded, limits.folded)?, named_count, folded_count })
}

/// Gives their own numbers of followers to at least those candidates who are among the first `limit`. For
/// many, reading the index of those numbers from the top is quicker than looking each account up.
fn weigh_by_followers(db: &Connection, candidates: &mut [Candidate], limit: usize) -> Sql<()> {
    columns! { struct Columns { id, follower_count } }
    let mut counts = ByAccount::from_iter(candidates.iter().map(|it| (it.id, UNKNOWN_COUNT)));
    let ids = (counts.len() <= MOST_LOOKUPS).then(|| to_json(&Vec::from_iter(counts.keys()))).transpose()?;
    let source = if ids.is_some() {
        "(SELECT value AS id FROM json_each(?)) CROSS JOIN accounts USING (id)"
    } else {
        "accounts"
    };
    let mut statement = db.prepare_cached(&format!(
        "SELECT id, follower_count FROM {source} WHERE follower_count >= 0 ORDER BY follower_count DESC"
    ))?;
    let column = Columns::of(&statement)?;
    let mut rows = statement.query(params_from_iter(ids))?;
    let (mut found, mut least) = (0, i64::MAX);
    while let Some(row) = rows.next()? {
        let Some(count) = counts.get_mut(&row.get(column.id)?) else { continue };
        *count = row.get(column.follower_count)?;
        // Everyone with as many followers as the last to fit can still take that place.
        if found >= limit && *count < least {
            break;
        }
        (found, least) = (found + 1, *count);
    }
    candidates.iter_mut().for_each(|candidate| candidate.weight = counts[&candidate.id]);
    Ok(())
}

fn describe(lists: &Lists, candidates: &[Candidate]) -> Sql<Vec<FollowerChange>> {
    // A loss with neither an event nor a departure is that of a ghost.
    let sql = "SELECT coalesce(e.at, c.at) AS at, c.began,
                   coalesce(e.kind, iif(d.if_alive IS NULL, 'account-gone', NULL)) AS kind,
                   coalesce(e.login, d.if_alive ->> 'login', a.login, '') AS login
               FROM list_changes c LEFT JOIN events e ON e.key = c.event_key LEFT JOIN accounts a ON a.id = c.account_id
                   LEFT JOIN departures d ON d.account_id = c.account_id AND d.side = 'followers'
               WHERE c.account_id = ? AND c.in_followers AND c.number = ?";
    let rows = lists.rows_by_id(candidates.iter().map(|it| it.id))?;
    let mut described = Vec::with_capacity(candidates.len());
    for &Candidate { id, number, tie, .. } in candidates {
        described.extend(all(lists.db, sql, (id, number), |found| {
            let (at, login): (Millis, String) = (found.get("at")?, found.get("login")?);
            let row = lists.row_among(&rows, id, &login)?;
            let followed_for = found.get::<_, Option<Millis>>("began")?.map(|began| (at - began).max(0));
            Ok(FollowerChange { at, kind: found.get("kind")?, login, row, tie, followed_for })
        })?);
    }
    Ok(described)
}

/// Where a period was asked to start before the first sync, follow dates fill in that part.
fn chart(
    db: &Connection,
    asked_from: Millis,
    [from, to]: [Millis; 2],
    before: u64,
    changes: impl Iterator<Item = (Millis, bool)>,
) -> Sql<Chart> {
    let dates =
        format!("FROM accounts WHERE followers_began BETWEEN ? AND ? AND {}", is_in(ListName::Followers));
    let oldest: Option<Millis> = value(db, &format!("SELECT min(followers_began) {dates}"), (0, from))?;
    let start = oldest.map_or(from, |oldest| asked_from.max(oldest - 1).min(from));
    let sql = format!("SELECT followers_began {dates} ORDER BY followers_began");
    let earlier_follows = one_column(db, &sql, "followers_began", (start + 1, from))?;

    let bars = chart::empty_bars(start, to, &TimeZone::system());
    let mut moments = vec![from];
    for bar in &bars {
        moments.extend(known_moments::latest_until(db, bar.to)?.filter(|at| *at > from));
    }
    moments.push(to);
    moments.dedup();
    let counted = Counted { moments: &moments, before, earlier_follows: &earlier_follows };
    Ok(chart::chart(bars, counted, changes))
}
