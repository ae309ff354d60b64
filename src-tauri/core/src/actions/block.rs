//! Blocking, unblocking, and removing a follower, which is a block and then an unblock. That unblock
//! is noted as owed before the block is sent, so that no crash or cancel leaves someone blocked.

use super::item::{ItemRunner, Outcome, READ_BACK_PAUSES, could_not_look_up, did_not_land};
use super::{preview, reason};
use crate::github::GitHub;
use crate::github::blocks::BlockList;
use crate::github::lookup::{Found, Relationship};
use crate::model::account::{AccountId, Side};
use crate::model::batch::{Action, Blocking};
use crate::model::history::{HistoryEvent, HistoryKind, Recorded};
use crate::store::blocks::{self, BlockingState};
use crate::store::{Store, accounts, batch_writes, meta, stories};
use crate::system::error::{Error, ErrorKind, Result};

/// Asks GitHub whether blocking is possible here, and fills the Blocked list if it is.
pub(crate) async fn refresh_list(github: &GitHub, store: &Store) -> Result<Blocking> {
    let list = github.block_list().await?;
    store.write(|db| {
        let blocking = match &list {
            BlockList::Accounts(accounts) => {
                blocks::replace_list(db, accounts, github.server_time())?;
                Blocking::Available
            }
            BlockList::NeedsScope(_) => Blocking::NeedsScope,
            BlockList::NoSuchRoute => Blocking::Unavailable,
        };
        meta::set(db, &BlockingState { blocking, asked_at: github.clock().now() })?;
        Ok(blocking)
    })
}

pub(crate) async fn require_blocking(github: &GitHub, store: &Store) -> Result<()> {
    match refresh_list(github, store).await? {
        Blocking::Available => Ok(()),
        Blocking::Unavailable => Err(github.cannot_block()),
        _ => Err(Error::new(
            ErrorKind::MissingScope,
            "Blocking and removing a follower need the user scope, which your token lacks. GitHub has no narrower \
             one for this. It could also edit your profile and read your email addresses, which Follow Sync never does.",
            "Sign in again and allow blocking. A fine-grained token needs write access to \"Block another user\".",
        )),
    }
}

pub(super) async fn finish_owed_unblocks(github: &GitHub, store: &Store) -> Result<()> {
    for account in store.read(blocks::owed_unblocks)? {
        store.write(|db| batch_writes::count_toward_pace(db, github.clock().now()))?;
        github.unblock(account.id).await?;
        if !wait_until_blocked_is(github, account.id, false).await? {
            return Err(Error::odd_reply(format!(
                "GitHub accepted the unblock, but {} is still blocked.",
                account.login
            )));
        }
        store.write(|db| blocks::forget_owed_unblock(db, account.id))?;
    }
    Ok(())
}

pub(super) async fn run(runner: &ItemRunner<'_>) -> Result<Outcome> {
    finish_owed_unblocks(runner.github, runner.store).await?;
    if runner.batch.action == Action::Unblock {
        return unblock(runner).await;
    }
    let relationship = match runner.look_up().await? {
        Found::Account(relationship) => relationship,
        Found::Gone if runner.store.read(|db| accounts::flags(db, runner.id()))?.ghost => {
            return Ok(Outcome::Skipped(reason::GONE));
        }
        Found::Gone => return runner.store_gone(),
        Found::Unknown(why) => return Ok(could_not_look_up(&why)),
    };
    if let Some(outcome) = if_already_done(runner, &relationship).await? {
        return Ok(outcome);
    }
    runner.clear_doubt()?;
    if !runner.may_write {
        return Ok(did_not_land());
    }
    if let Some(why) = reason_to_skip(runner, &relationship).await? {
        return Ok(Outcome::Skipped(why));
    }
    if runner.batch.action == Action::Block { block(runner).await } else { remove(runner).await }
}

/// Someone whom the user had blocked already is never unblocked by a removal.
async fn if_already_done(runner: &ItemRunner<'_>, relationship: &Relationship) -> Result<Option<Outcome>> {
    let action = runner.batch.action;
    let in_doubt = runner.item.in_doubt;
    if action == Action::RemoveFollower && !relationship.is_in(Side::Followers) {
        return Ok(Some(if in_doubt { Outcome::Done } else { Outcome::Skipped(reason::already(action)) }));
    }
    if runner.github.blocked_login(runner.id()).await?.is_none() {
        return Ok(None);
    }
    if action == Action::Block && in_doubt {
        return store_block(runner, true).map(Some);
    }
    runner.store.write(|db| blocks::set_blocked(db, runner.id(), true))?;
    Ok(Some(Outcome::Skipped(reason::already(Action::Block))))
}

async fn reason_to_skip(
    runner: &ItemRunner<'_>,
    relationship: &Relationship,
) -> Result<Option<&'static str>> {
    if relationship.account.organization {
        return Ok(Some(reason::ORGANIZATION));
    }
    if !runner.batch.bulk {
        return Ok(None);
    }
    let has_sponsorship = match runner.github.have_sponsorship(&[&relationship.account]).await {
        Ok(answers) => answers.first().copied().flatten(),
        Err(error) if error.is_declined() => None,
        Err(error) => return Err(error),
    };
    Ok(runner.reason_to_spare()?.or(preview::reason_to_spare(has_sponsorship)))
}

async fn block(runner: &ItemRunner<'_>) -> Result<Outcome> {
    let not_found = runner.send(runner.github.block(runner.id())).await?;
    if !wait_until_blocked_is(&runner.github.for_brief_job(), runner.id(), true).await? {
        return nothing_changed(runner, not_found, "GitHub accepted the block but did not make it");
    }
    wait_until_removed(runner).await?;
    store_block(runner, true)
}

async fn unblock(runner: &ItemRunner<'_>) -> Result<Outcome> {
    if runner.github.blocked_login(runner.id()).await?.is_none() {
        if runner.item.in_doubt {
            return store_block(runner, false);
        }
        runner.store.write(|db| blocks::set_blocked(db, runner.id(), false))?;
        return Ok(Outcome::Skipped(reason::already(Action::Unblock)));
    }
    runner.clear_doubt()?;
    if !runner.may_write {
        return Ok(did_not_land());
    }
    let not_found = runner.send(runner.github.unblock(runner.id())).await?;
    if !wait_until_blocked_is(&runner.github.for_brief_job(), runner.id(), false).await? {
        return nothing_changed(runner, not_found, "GitHub accepted the unblock, but they are still blocked");
    }
    store_block(runner, false)
}

async fn remove(runner: &ItemRunner<'_>) -> Result<Outcome> {
    let ItemRunner { github, store, .. } = runner;
    store.write(|db| blocks::owe_unblock(db, runner.id()))?;
    let not_found = match runner.send(github.block(runner.id())).await {
        // Only a block whose reply was lost can have landed. Any other block there is the user's own.
        Err(error) if error.kind != ErrorKind::Unavailable => {
            store.write(|db| blocks::forget_owed_unblock(db, runner.id()))?;
            return Err(error);
        }
        sent => sent?,
    };
    // A cancel does not stop the unblock. It waits for the block to show, or it would find nothing to lift.
    let uncancellable = github.for_brief_job();
    let is_blocked = wait_until_blocked_is(&uncancellable, runner.id(), true).await?;
    if !is_blocked && not_found.is_none() {
        return Err(Error::odd_reply("GitHub accepted the block, but does not show it."));
    }
    finish_owed_unblocks(&uncancellable, store).await?;
    if wait_until_removed(runner).await? {
        return Ok(Outcome::Done);
    }
    nothing_changed(runner, not_found, "GitHub accepted the block, but they still follow you")
}

/// Returns whether GitHub came to show it so.
async fn wait_until_blocked_is(github: &GitHub, id: AccountId, blocked: bool) -> Result<bool> {
    for pause in READ_BACK_PAUSES {
        github.clock().sleep(pause).await;
        if github.blocked_login(id).await?.is_some() == blocked {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Returns whether the account was seen not to follow the viewer.
async fn wait_until_removed(runner: &ItemRunner<'_>) -> Result<bool> {
    for pause in READ_BACK_PAUSES {
        if let Found::Account(relationship) = runner.read_back(pause).await?
            && !relationship.is_in(Side::Followers)
        {
            runner.store_relationship(&relationship)?;
            return Ok(true);
        }
    }
    Ok(false)
}

fn store_block(runner: &ItemRunner<'_>, blocked: bool) -> Result<Outcome> {
    let kind = if blocked { HistoryKind::YouBlocked } else { HistoryKind::YouUnblocked };
    let event = HistoryEvent::new(kind, runner.id(), &runner.item.account.login, runner.github.server_time());
    runner.store.write(|db| {
        blocks::set_blocked(db, runner.id(), blocked)?;
        stories::record(db, event, &mut Recorded::default())
    })?;
    Ok(Outcome::Done)
}

fn nothing_changed(runner: &ItemRunner<'_>, not_found: Option<Error>, why: &str) -> Result<Outcome> {
    runner.clear_doubt()?;
    match not_found {
        Some(error) => Err(error),
        None => Ok(Outcome::Failed(why.to_owned())),
    }
}
