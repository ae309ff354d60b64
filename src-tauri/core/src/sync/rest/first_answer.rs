//! The first answer of a small network. REST gives both lists in a third of the time that the GraphQL
//! walk takes, so a first sync shows those, and then fills in the dates, details and ghosts.
//!
//! This applies up to 2,000 connections. The few people who could have been missed between two pages are
//! looked up in one request, and the lists are shown only if they are then as long as the profile says.
//! History starts when the first sync ends, so whatever the walk corrects is no event. What the user does in
//! the meantime is recorded.

use super::reader::PageCache;
use super::{gaps, whole_lists};
use crate::model::account::{Account, Side, Sides};
use crate::model::apis::RequestKind;
use crate::model::sync_state::{EarlyLists, SyncState};
use crate::store::{commit, meta, staging};
use crate::sync::SyncRun;
use crate::sync::graphql::quick;
use crate::system::error::Result;

/// Commits both lists if REST can be shown to have given all of them. Otherwise it changes nothing,
/// and the lists appear when the walk ends.
pub(crate) async fn give(run: &mut SyncRun<'_>) -> Result<()> {
    // Without GraphQL there is no walk to get ahead of: the sync ends after a second read by REST.
    if run.github.is_refused(RequestKind::Viewer) || run.github.is_refused(RequestKind::DatedLists) {
        return Ok(());
    }
    let totals = match whole_lists::read_totals(run).await {
        Err(error) if error.is_declined() => return Ok(()),
        totals => totals?,
    };
    if !(1..=quick::READ_WHOLE as i64).contains(&totals.followers.saturating_add(totals.following)) {
        return Ok(());
    }
    let mut readers = Vec::new();
    for side in Side::BOTH {
        let reader = whole_lists::read_list(run, side, PageCache::Revalidate).await?;
        if !reader.is_whole() || (!reader.ascends && reader.page_count() > 1) {
            return Ok(());
        }
        run.accept(side, &reader.suspects.unexpected)?;
        readers.push(reader);
    }

    let in_other_list = gaps::only_in_other_list(&readers);
    let possibly_missed =
        Vec::from_iter(readers.iter().flat_map(|reader| reader.in_a_gap(&in_other_list[reader.side])));
    let mut unsure = run.store.write(|db| staging::known(db, &possibly_missed))?;
    unsure.retain(|account: &Account| !account.organization);
    let found = run.refresh(&unsure, Sides::BOTH).await?;
    let count = |side| run.store.write(|db| Ok(staging::expected_members(db, side)?.len() as i64));
    let counts = Sides { followers: count(Side::Followers)?, following: count(Side::Following)? };
    if counts != totals || !found.iter().all(|found| found.is_account()) {
        return Ok(());
    }

    let now = run.github.server_time();
    run.store.write(|db| {
        commit::sync(db, now, &mut run.recorded)?;
        meta::update(db, |state: &mut SyncState| state.early_lists = EarlyLists::WithoutDetails)
    })?;
    run.progress.lists_changed();
    Ok(())
}
