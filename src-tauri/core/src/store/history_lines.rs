//! History as the window shows it: searched, marked where new, and with each bulk action on one line.

use rusqlite::{Connection, params_from_iter};

use super::filter::{has_signal, search_patterns};
use super::history::{ENTRY_COLUMNS, bare_entry};
use super::lists::Lists;
use super::{Sql, all, history, run, ties, to_json, value};
use crate::model::history::HistoryEntry;
use crate::model::history_lines::{
    BulkAction, HistoryLine, HistoryLineId, HistoryLineIds, HistoryMark, HistoryPage, HistoryQuery,
};
use crate::model::lists::{Page, clamp_offset};
use crate::model::signals::SignalFilter;
use crate::model::unjudged::Fact;

/// What the user did is no news to them. The mark is on each event, and not a time, because an
/// event can arrive from another device long after its date.
const IS_NEW: &str = "(NOT e.seen AND e.kind NOT LIKE 'you-%')";

/// The account and its note as they are now, and the logins in the event.
const SEARCHED: &str = "concat_ws(char(10), (SELECT search FROM accounts WHERE id = e.account_id),
    (SELECT search FROM notes WHERE account_id = e.account_id), lower(e.login), lower(e.previous_login))";

/// A follow that a block or a removal ended along the way. The action's own line stands for it,
/// unless History is searched or narrowed to a kind.
const IS_SIDE_EFFECT: &str = "EXISTS (SELECT * FROM batches b WHERE b.id = e.batch_id
    AND e.kind != CASE b.action WHEN 'block' THEN 'you-blocked' WHEN 'remove-follower' THEN 'you-removed' END)";

/// A line's id is that of its first event. SQLite gives a deleted row's number to the next one, so
/// part of the account's id goes in too, and an id never comes to mean another person.
const LINE_ID: &str = "e.rowid * 1048576 + e.account_id % 1048576";
const NEWEST_FIRST: &str = "ORDER BY at DESC, key DESC";

pub(crate) fn page(lists: &Lists, query: &HistoryQuery, offset: usize, limit: usize) -> Sql<HistoryPage> {
    let db = lists.db;
    let (lines, patterns) = select_lines(lists, query);
    let total =
        value::<u32>(db, &format!("SELECT count(*) FROM ({lines})"), params_from_iter(&patterns))? as usize;
    let offset = clamp_offset(offset, limit, total);
    let sql = format!("{lines} {NEWEST_FIRST} LIMIT {} OFFSET {offset}", limit.min(total));
    Ok(HistoryPage {
        page: Page { rows: read_lines(lists, &sql, &patterns)?, offset, total },
        mark: mark(db)?,
    })
}

pub(crate) fn ids(lists: &Lists, query: &HistoryQuery) -> Sql<HistoryLineIds> {
    let (lines, patterns) = select_lines(lists, query);
    // First, so that it covers no event that was stored too late to be among the lines.
    let mark = mark(lists.db)?;
    let sql = format!("SELECT id FROM ({lines}) {NEWEST_FIRST}");
    Ok(HistoryLineIds { ids: all(lists.db, &sql, params_from_iter(&patterns), |row| row.get("id"))?, mark })
}

pub(crate) fn among(lists: &Lists, query: &HistoryQuery, ids: &[HistoryLineId]) -> Sql<Vec<HistoryLine>> {
    let (lines, mut parameters) = select_lines(lists, query);
    parameters.push(to_json(&ids)?);
    let sql = format!("SELECT * FROM ({lines}) WHERE id IN (SELECT value FROM json_each(?)) {NEWEST_FIRST}");
    read_lines(lists, &sql, &parameters)
}

/// The SQL for a query's lines in no order, and the values that it takes.
fn select_lines(lists: &Lists, query: &HistoryQuery) -> (String, Vec<String>) {
    let (matching, patterns) = matching(lists, query);
    let each = format!(
        "SELECT {LINE_ID} AS id, e.at AS at, e.key AS key, e.rowid AS event, 1 AS count
         FROM events e WHERE {matching}"
    );
    if query.batch.is_some() || !patterns.is_empty() {
        return (each, patterns);
    }
    let folded = if query.kinds.is_empty() { IS_SIDE_EFFECT } else { "FALSE" };
    // Beside a lone `max`, SQLite takes the other columns from the row that has it.
    let lines = format!(
        "{each} AND e.batch_id IS NULL UNION ALL
         SELECT first, max(at), key, event, count(*) FROM (
             SELECT e.at, e.key, e.rowid AS event, e.batch_id, e.kind,
                 min({LINE_ID}) OVER (PARTITION BY e.batch_id, e.kind) AS first
             FROM events e WHERE {matching} AND e.batch_id IS NOT NULL AND NOT {folded})
         GROUP BY batch_id, kind"
    );
    (lines, patterns)
}

/// `sql` picks from [`select_lines`].
fn read_lines(lists: &Lists, sql: &str, parameters: &[String]) -> Sql<Vec<HistoryLine>> {
    let picked: Vec<(HistoryLineId, i64, u32)> = all(lists.db, sql, params_from_iter(parameters), |row| {
        Ok((row.get("id")?, row.get("event")?, row.get("count")?))
    })?;
    let mut lines: Vec<HistoryLine> =
        picked.into_iter().map(|(id, event, count)| line(lists.db, id, event, count)).collect::<Sql<_>>()?;
    let today = lists.rows_by_id(lines.iter().map(|line| line.entry.id))?;
    for line in &mut lines {
        history::describe_account(lists, &today, &mut line.entry)?;
        line.row = today.get(&line.entry.id).cloned();
    }
    Ok(lines)
}

pub(crate) fn mark(db: &Connection) -> Sql<HistoryMark> {
    value(db, "SELECT coalesce(max(rowid), 0) FROM events", [])
}

/// Every event that matches, newest first, with none grouped.
pub(crate) fn entries(lists: &Lists, query: &HistoryQuery) -> Sql<Vec<HistoryEntry>> {
    let (matching, patterns) = matching(lists, query);
    history::newest_first(lists, &matching, params_from_iter(&patterns))
}

/// How many accounts the query's filters on signals cannot judge for want of `fact`.
pub(crate) fn count_unjudged(lists: &Lists, query: &HistoryQuery, fact: Fact) -> Sql<usize> {
    let mut others = query.clone();
    for signals in [&mut others.with, &mut others.without] {
        signals.retain(|signal| signal.fact() != Some(fact));
    }
    let has = |signal| has_signal(signal, "e.account_id", lists.cutoffs);
    let is_unknown = match fact {
        Fact::Activity => has(SignalFilter::ActivityUnknown),
        Fact::FollowingCount => format!("{} IS NULL", has(SignalFilter::FollowsThousands)),
        Fact::FollowDate | Fact::FollowerCount | Fact::Stars => return Ok(0),
    };
    let (matching, patterns) = matching(lists, &others);
    let sql = format!("SELECT count(DISTINCT e.account_id) FROM events e WHERE {matching} AND {is_unknown}");
    Ok(value::<u32>(lists.db, &sql, params_from_iter(&patterns))? as usize)
}

/// Those about folded accounts are marked as new in History, and are not counted here.
pub(crate) fn count_new(db: &Connection) -> Sql<u64> {
    let is_folded = ties::is_folded("e.account_id");
    let sql = format!("SELECT count(*) FROM events e WHERE {IS_NEW} AND NOT e.repeat AND NOT {is_folded}");
    Ok(value::<u32>(db, &sql, [])?.into())
}

/// Returns whether anything was unseen.
pub(crate) fn mark_seen(db: &Connection, up_to: HistoryMark) -> Sql<bool> {
    Ok(run(db, "UPDATE events SET seen = 1 WHERE NOT seen AND rowid <= ?", [up_to])? > 0)
}

/// For events that were brought back, and so are no news.
pub(crate) fn mark_seen_after(db: &Connection, mark: HistoryMark) -> Sql<()> {
    run(db, "UPDATE events SET seen = 1 WHERE rowid > ?", [mark])?;
    Ok(())
}

/// How many events History has gained since it had this mark.
pub(crate) fn count_after(db: &Connection, mark: HistoryMark) -> Sql<u64> {
    Ok(value::<u32>(db, "SELECT count(*) FROM events WHERE rowid > ? AND NOT repeat", [mark])?.into())
}

/// The condition on `events e`, and the values that it takes.
fn matching(lists: &Lists, query: &HistoryQuery) -> (String, Vec<String>) {
    // Every field is named, so that a new one cannot be left out.
    let HistoryQuery { kinds, search, only_new, batch, with, without } = query;
    let mut conditions = vec!["NOT e.repeat".to_owned()];
    if !kinds.is_empty() {
        let kinds = Vec::from_iter(kinds.iter().map(|kind| format!("'{}'", kind.name())));
        conditions.push(format!("e.kind IN ({})", kinds.join(", ")));
    }
    conditions.extend(batch.map(|batch| format!("e.batch_id = {batch}")));
    conditions.extend(only_new.then(|| IS_NEW.to_owned()));
    for signal in SignalFilter::ALL {
        let has_signal = has_signal(*signal, "e.account_id", lists.cutoffs);
        conditions.extend(without.contains(signal).then(|| format!("NOT {has_signal}")));
        conditions.extend(with.contains(signal).then_some(has_signal));
    }
    let patterns = search_patterns(search, &lists.host);
    conditions.extend(patterns.iter().map(|_| format!("{SEARCHED} GLOB ?")));
    (conditions.join(" AND "), patterns)
}

fn line(db: &Connection, id: HistoryLineId, event: i64, count: u32) -> Sql<HistoryLine> {
    let sql = format!(
        "SELECT {ENTRY_COLUMNS}, {IS_NEW} AS new, e.batch_id,
             (SELECT note FROM notes WHERE account_id = e.account_id) AS note
         FROM events e WHERE e.rowid = ?"
    );
    db.prepare_cached(&sql)?.query_row([event], |row| {
        let batch = row.get::<_, Option<i64>>("batch_id")?.filter(|_| count > 1);
        let group = batch.map(|batch| BulkAction { batch, count: count.into() });
        Ok(HistoryLine {
            id,
            entry: bare_entry(row)?,
            new: row.get("new")?,
            row: None,
            note: row.get("note")?,
            group,
        })
    })
}
