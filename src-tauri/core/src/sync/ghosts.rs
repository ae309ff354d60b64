//! The profile check that tells a ghost from a private profile.

use futures_util::future::try_join_all;

use super::{SyncPhase, SyncRun, Tally};
use crate::github::lookup::Found;
use crate::github::web::ProfilePage;
use crate::model::account::Account;
use crate::store::{commit, ghosts};
use crate::system::clock::{Millis, SECOND};
use crate::system::error::Result;
use crate::system::text::counted;

/// Checks every account that is due. Returns a warning if some stay undecided.
/// `logins_are_fresh` is true when this sync has just read every login.
pub(super) async fn check(
    run: &mut SyncRun<'_>,
    logins_are_fresh: bool,
    batch_size: usize,
) -> Result<Option<String>> {
    let due = run.store.read(ghosts::due)?;
    if due.is_empty() {
        return Ok(None);
    }
    run.progress.phase(SyncPhase::Ghosts);
    let mut check = Check { batch_size, total: due.len(), probed: 0, silent: false, pages_are_public: None };
    let mut decided = 0;
    // Whole batches, up to the hundred accounts that one lookup takes.
    for group in due.chunks(100 / batch_size * batch_size) {
        let mut pages = check.probe(run, group).await?;
        // A renamed account's old page is a 404 too, so each login must still be the account's.
        for ((account, page), found) in group.iter().zip(&mut pages).zip(run.look_up(group).await?) {
            match found {
                Found::Account(now) if now.account.login != account.login => {
                    let at = run.github.clock().now();
                    run.store.write(|db| commit::description(db, &now.account, at, &mut run.changes))?;
                    *page = run.github.profile_page(&now.account.login).await?;
                }
                Found::Unknown if !logins_are_fresh => *page = ProfilePage::NoAnswer,
                _ => {}
            }
            if *page == ProfilePage::Missing {
                *page = check.weigh_a_404(run).await?;
            }
        }
        let now = run.github.clock().now();
        run.store.write(|db| {
            group.iter().zip(&pages).try_for_each(|(account, page)| match page {
                ProfilePage::Present => ghosts::set_verdict(db, account.id, false, now, &mut run.changes),
                ProfilePage::Missing => ghosts::set_verdict(db, account.id, true, now, &mut run.changes),
                ProfilePage::Unclear => ghosts::leave_open(db, account.id),
                ProfilePage::NoAnswer => Ok(()),
            })
        })?;
        decided +=
            pages.iter().filter(|page| matches!(page, ProfilePage::Present | ProfilePage::Missing)).count();
        if check.silent {
            break;
        }
    }
    let undecided = (due.len() - decided) as u64;
    Ok((undecided > 0).then(|| {
        let accounts = counted(undecided, "possible ghost");
        format!("GitHub gave no clear answer about {accounts}. Nothing changed for them, and a later sync asks again.")
    }))
}

struct Check {
    batch_size: usize,
    total: usize,
    probed: usize,
    /// A whole batch got no answer, so asking on would only press a server that is refusing.
    silent: bool,
    pages_are_public: Option<ProfilePage>,
}

impl Check {
    async fn probe(&mut self, run: &SyncRun<'_>, group: &[Account]) -> Result<Vec<ProfilePage>> {
        let mut pages = Vec::new();
        for batch in group.chunks(self.batch_size) {
            if self.probed > 0 {
                run.github.job().pause(SECOND).await?;
            }
            pages.extend(
                try_join_all(batch.iter().map(|account| run.github.profile_page(&account.login))).await?,
            );
            self.probed += batch.len();
            run.progress.update(|progress| {
                progress.ghosts = Tally { done: self.probed as u64, total: self.total as u64 };
                progress.time_left =
                    Some((self.total - self.probed).div_ceil(self.batch_size) as Millis * SECOND);
            });
            let unanswered = pages.iter().rev().take_while(|page| **page == ProfilePage::NoAnswer).count();
            if unanswered >= self.batch_size.max(10) {
                self.silent = true;
                break;
            }
        }
        pages.resize(group.len(), ProfilePage::NoAnswer);
        Ok(pages)
    }

    /// Some hosts answer 404 for every profile unless signed in. The viewer's own page tells.
    async fn weigh_a_404(&mut self, run: &SyncRun<'_>) -> Result<ProfilePage> {
        if let (None, Some((login, _))) = (self.pages_are_public, &run.viewer) {
            self.pages_are_public = Some(run.github.profile_page(login).await?);
        }
        Ok(match self.pages_are_public {
            Some(ProfilePage::Present) => ProfilePage::Missing,
            Some(ProfilePage::Missing | ProfilePage::Unclear) => ProfilePage::Unclear,
            Some(ProfilePage::NoAnswer) | None => ProfilePage::NoAnswer,
        })
    }
}
