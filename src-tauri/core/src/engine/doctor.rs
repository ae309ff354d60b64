//! Read-only checks of everything the app relies on and GitHub does not promise. No finding
//! holds a login, an id, a host name or a token, so the report can go into a bug report.

use serde::Serialize;
use ts_rs::TS;

use crate::github::GitHub;
use crate::github::auth::{SCOPES, vault};
use crate::github::lists::Page;
use crate::github::lookup::Found;
use crate::github::web::ProfilePage;
use crate::model::account::{Account, Side, Sides};
use crate::model::sync_state::SyncState;
use crate::model::sync_state::last_date_if_descending;
use crate::store::{Store, ghosts, meta};
use crate::system::clock::Millis;
use crate::system::error::{ErrorKind, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Holds,
    Fails,
    /// This account has nothing to test it on.
    Untested,
}

#[derive(Debug, Clone, Serialize, TS)]
#[non_exhaustive]
pub struct Finding {
    pub check: String,
    pub verdict: Verdict,
    /// What the app does about a failure.
    pub consequence: Option<String>,
}

#[derive(Default)]
struct Report(Vec<Finding>);

impl Report {
    fn add(&mut self, check: &str, holds: Option<bool>, otherwise: &str) {
        let verdict =
            holds.map_or(Verdict::Untested, |holds| if holds { Verdict::Holds } else { Verdict::Fails });
        let consequence = (verdict == Verdict::Fails).then(|| otherwise.to_owned());
        self.0.push(Finding { check: check.to_owned(), verdict, consequence });
    }
}

/// What takes two syncs or a ghost to see is judged from what `store` has recorded.
pub(crate) async fn examine(github: &GitHub, store: &Store) -> Result<Vec<Finding>> {
    let (ghost, sync) = store.read(|db| Ok((ghosts::any(db)?, meta::get::<SyncState>(db)?)))?;
    let (ghost, is_hidden) = ghost.unzip();
    let mut report = Report::default();
    let pages = github.list_pages(Sides { followers: Some(None), following: Some(None) }, usize::MAX).await?;
    report.add("GitHub accepts the token", Some(pages.viewer_id.is_some()), "Sign in again.");
    let token_info = github.token_info();
    for (scope, otherwise) in
        SCOPES.into_iter().zip(["Following and unfollowing will fail.", "No Gist is kept."])
    {
        let holds = token_info.scopes.is_some().then(|| !token_info.lacks(scope));
        report.add(&format!("The token has the {scope} scope"), holds, otherwise);
    }
    let keyring = if github.credentials().uses_keyring() { Some(vault::probe().await.is_ok()) } else { None };
    report.add("The keyring answers", keyring, "The token cannot be kept between runs.");

    let mut listed = None;
    for side in Side::BOTH {
        listed = listed
            .or(examine_list(github, side, &pages.lists[side], &mut report).await?.map(|it| (side, it)));
    }
    let mut agrees = None;
    if let Some((side, account)) = listed {
        let found = github.look_up_one(&account.node_id).await?;
        agrees = Some(matches!(found, Found::Account(it) if it.account.id == account.id && it.listed[side]));
    }
    report.add(
        "A lookup by node id agrees with REST",
        agrees,
        "Losses cannot be confirmed, so none is recorded.",
    );

    let public = github.profile_page(&pages.login).await? == ProfilePage::Present;
    report.add(
        "Profile pages answer without a token",
        Some(public),
        "Ghosts cannot be confirmed, so none is shown.",
    );
    let mut resolves = None;
    if let Some(ghost) = ghost {
        resolves = Some(matches!(github.look_up_one(&ghost.node_id).await?, Found::Account(_)));
    }
    report.add("A ghost resolves by node id", resolves, "Removing a ghost takes more requests.");
    report.add("REST leaves ghosts out", is_hidden, "A ghost with ordinary counts is missed.");
    let explained = (sync.last_sync > sync.last_full).then_some(!sync.full_due);
    report.add("The totals moved with the lists in the last quick sync", explained, "A full sync is due.");
    Ok(report.0)
}

/// Returns an account that REST lists.
async fn examine_list(
    github: &GitHub,
    side: Side,
    head: &Page,
    report: &mut Report,
) -> Result<Option<Account>> {
    let name = side.name();
    let slower = match side {
        Side::Followers => "Every sync is a full one.",
        Side::Following => "Every sync reads this list whole.",
    };
    let dated = (!head.edges.is_empty()).then(|| head.edges.iter().all(|edge| edge.since.is_some()));
    report.add(&format!("Cursors of {name} carry the follow date"), dated, slower);
    let descends = (dated == Some(true) && head.edges.len() > 1)
        .then(|| last_date_if_descending(&head.edges, Millis::MAX).is_some());
    report.add(&format!("GraphQL lists {name} newest first"), descends, slower);

    let first = github.rest_page(side, 1).await?;
    let (mut ids, mut opens): (Vec<_>, _) = (first.accounts.iter().map(|account| account.id).collect(), None);
    if let Some(last) = first.last.filter(|last| *last > 1) {
        match github.rest_page(side, last).await {
            Ok(page) => ids.extend(page.accounts.iter().map(|account| account.id)),
            Err(error) if matches!(error.kind, ErrorKind::Refused | ErrorKind::NotFound) => {}
            Err(error) => return Err(error),
        }
        opens = Some(ids.len() > first.accounts.len());
    }
    report.add(
        &format!("REST lists {name} by ascending id"),
        (ids.len() > 1).then(|| ids.is_sorted()),
        slower,
    );
    report.add(&format!("REST serves the last page of {name}"), opens, "Every sync is a full one.");
    Ok(first.accounts.into_iter().next())
}
