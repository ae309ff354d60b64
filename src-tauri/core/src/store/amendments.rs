//! What a preview changes in a batch: whom it skips, and whose unfollow it has said is final.
//!
//! None of it may reach a batch that has started until the user confirms. A draft is the preview's own,
//! so it takes its amendments at once. A batch to resume takes them when it is started again, and one
//! that a draft retries takes them from that draft when the draft starts.

use std::collections::HashMap;

use rusqlite::Connection;

use super::batch_writes::UNSETTLED;
use super::{Sql, run};
use crate::model::account::AccountId;
use crate::model::batch::{BatchId, OwnChoice};

#[derive(Debug, Default)]
pub(crate) struct Amendments {
    /// Why each is skipped, or `None` for one who was left out and has been put back.
    pub skips: HashMap<AccountId, Option<&'static str>>,
    /// Whether unfollowing each is final. `None` where GitHub could not be asked, and the preview says so.
    pub irreversible: HashMap<AccountId, Option<bool>>,
}

/// Changes only this batch's own items. One whose write is unsettled keeps its turn.
pub(crate) fn apply(db: &Connection, batch: BatchId, amendments: &Amendments) -> Sql<()> {
    let sql = format!(
        "UPDATE batch_items SET state = iif(?3 IS NULL, 'waiting', 'skipped'), reason = ?3
         WHERE batch_id = ?1 AND account_id = ?2 AND state IN ('waiting', 'skipped') AND NOT EXISTS (
             SELECT * FROM batch_items w WHERE w.account_id = ?2 AND {UNSETTLED}
                 AND w.batch_id = (SELECT coalesce(retries, id) FROM batches WHERE id = ?1))"
    );
    for (id, reason) in &amendments.skips {
        run(db, &sql, (batch, id, reason))?;
    }
    let sql = "UPDATE batch_items SET irreversible = ?3 WHERE batch_id = ?1 AND account_id = ?2 AND state != 'done'";
    for (id, irreversible) in &amendments.irreversible {
        run(db, sql, (batch, id, irreversible))?;
    }
    Ok(())
}

/// Gives the batch that a retry retries what the retry's preview found, for the accounts that it has
/// not dealt with yet. Whom the user chose to spare stays as they were there, ready for another retry.
pub(super) fn pass_on_to_retried(db: &Connection, retry: BatchId) -> Sql<()> {
    let same_account = "FROM batch_items i
        WHERE i.batch_id = ?1 AND w.batch_id = (SELECT retries FROM batches WHERE id = ?1)
            AND w.account_id = i.account_id AND w.state IN ('waiting', 'failed')";
    let sql = format!(
        "UPDATE batch_items AS w SET irreversible = i.irreversible {same_account} AND i.irreversible IS NOT 0"
    );
    run(db, &sql, [retry])?;
    let sql = format!(
        "UPDATE batch_items AS w SET state = 'skipped', reason = i.reason {same_account} AND {}",
        is_skipped_for_good()
    );
    run(db, &sql, [retry])?;
    Ok(())
}

/// The condition that item `i` is skipped, and not by the user's own choice.
pub(super) fn is_skipped_for_good() -> String {
    let choices = Vec::from_iter(OwnChoice::ALL.iter().map(|choice| format!("'{}'", choice.name())));
    format!("i.state = 'skipped' AND i.reason NOT IN ({})", choices.join(", "))
}
