//! Comparing GitHub with what all devices know. Where the history that came from the Gist says
//! something else of an account than this sync has found, GitHub is asked about that account. The
//! commit then measures the answer against the history, and not against this device's older lists.

use crate::github::lookup::Found;
use crate::model::account::{Account, Sides};
use crate::store::ghosts::{self, Verdict};
use crate::store::staging::{self, Scope};
use crate::store::stories::{self, Disagreement};
use crate::sync::SyncRun;
use crate::sync::confirm::AT_ONCE;
use crate::system::error::Result;

pub(crate) async fn settle_disagreements(run: &mut SyncRun<'_>) -> Result<()> {
    // They wait for a token, whose budget has room for them.
    if !run.github.credentials().has_token() {
        return Ok(());
    }
    let disagreements = run.store.write(stories::disagreements)?;
    for disagreements in disagreements.chunks(AT_ONCE) {
        let asked: Vec<Account> = disagreements.iter().map(|it| it.account.clone()).collect();
        let found = run.refresh(&asked, Sides::BOTH).await?;
        let now = run.github.server_time();
        run.store.write(|db| {
            for (Disagreement { account, is_listed, is_ghost, is_about_being_gone }, found) in
                disagreements.iter().zip(found)
            {
                match found {
                    Found::Unknown(_) => stories::compare_again(db, account.id)?,
                    Found::Gone if !is_listed => staging::gone(db, Scope::Sync, account.id)?,
                    // Another device saw it back. This needs no profile check, which a sync by REST does not make.
                    Found::Gone if *is_ghost && *is_about_being_gone => {
                        ghosts::set_verdict(db, account.id, Verdict::Ghost, now, &mut run.recorded)?
                    }
                    // Listed, and yet it does not resolve: a ghost, or deleted a moment ago.
                    Found::Gone => staging::check_profile(db, account.id)?,
                    Found::Account(_) if *is_about_being_gone => staging::check_profile(db, account.id)?,
                    Found::Account(_) => {}
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}
