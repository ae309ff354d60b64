//! What the user must be told before a batch starts, some of which only GitHub knows.

use super::reason;
use crate::github::GitHub;
use crate::model::account::Account;
use crate::model::batch::{Action, Batch, ItemState};
use crate::store::{Store, batches};
use crate::system::error::Result;
use crate::system::text::counted;

/// GitHub's rules forbid following in volume; above this, the preview says so.
const MANY_FOLLOWS: usize = 50;
const MOST_NAMED: usize = 3;

const WHAT_A_BLOCK_DESTROYS: &str = "A block ends their follow of you, and can end yours of them. It takes away their \
    stars and watches on your repositories, ends collaborator access both ways, and cancels any sponsorship. \
    They are not told. None of that can be undone, even by unblocking.";

/// Asks GitHub about the waiting accounts, notes its answers on their items, and returns the warnings.
pub(crate) async fn warnings(github: &GitHub, store: &Store, batch: &Batch) -> Result<Vec<String>> {
    let waiting = store.read(|db| batches::waiting(db, batch.id, usize::MAX))?;
    let living = waiting.iter().filter(|item| !item.ghost && !item.account.organization);
    let people: Vec<&Account> = living.map(|item| &item.account).collect();
    let ghosts = waiting.iter().filter(|item| item.ghost).count();
    let mut warnings = Vec::new();
    if ghosts > 0 {
        let ghosts = counted(ghosts as u64, "ghost");
        warnings
            .push(format!("Removing {ghosts} is permanent and cannot be undone: nobody can follow a ghost."));
    }
    match batch.action {
        Action::Follow if waiting.len() > MANY_FOLLOWS => warnings.push(
            "GitHub's rules forbid following many accounts in a short time, and it can restrict an account that does."
                .to_owned(),
        ),
        Action::Unfollow if !people.is_empty() => warnings.extend(final_unfollows(github, store, batch, &people).await?),
        Action::RemoveFollower | Action::Block if !people.is_empty() => {
            if batch.action == Action::RemoveFollower {
                warnings.push("GitHub removes a follower only by a block, which is lifted at once, so they can follow you again.".to_owned());
            }
            warnings.push(WHAT_A_BLOCK_DESTROYS.to_owned());
            warnings.extend(sponsorships(github, store, batch, &people).await?);
        }
        _ => {}
    }
    Ok(warnings)
}

async fn final_unfollows(
    github: &GitHub,
    store: &Store,
    batch: &Batch,
    people: &[&Account],
) -> Result<Vec<String>> {
    let (can_follow, cause) = answers_or_cause(github.can_follow(people).await, people.len());
    store.write(|db| {
        let mut answers = people.iter().zip(&can_follow);
        answers.try_for_each(|(account, can)| {
            batches::set_irreversible(db, batch.id, account.id, can.map(|can| !can))
        })
    })?;
    let mut warnings = Vec::new();
    if let Some(who) = those_with(people, &can_follow, Some(false)) {
        warnings.push(format!(
            "Unfollowing {who} cannot be undone: GitHub would not let you follow them again, as with a private profile."
        ));
    }
    if let Some(who) = those_with(people, &can_follow, None) {
        warnings.push(format!("Could not check with GitHub whether you could follow {who} again.{cause}"));
    }
    Ok(warnings)
}

/// A bulk run spares sponsors. For one account it is the user's choice.
async fn sponsorships(
    github: &GitHub,
    store: &Store,
    batch: &Batch,
    people: &[&Account],
) -> Result<Option<String>> {
    let (sponsorships, cause) = answers_or_cause(github.have_sponsorship(people).await, people.len());
    if batch.bulk {
        store.write(|db| {
            for (account, sponsorship) in people.iter().zip(&sponsorships) {
                if let Some(why) = reason_to_spare(*sponsorship) {
                    batches::settle(db, batch.id, account.id, ItemState::Skipped, Some(why))?;
                }
            }
            Ok(())
        })?;
        return Ok((!cause.is_empty())
            .then(|| format!("Could not check for sponsorships, so everyone is skipped.{cause}")));
    }
    if let Some(who) = those_with(people, &sponsorships, Some(true)) {
        return Ok(Some(format!("There is a sponsorship between you and {who}, and this cancels it.")));
    }
    let unknown = those_with(people, &sponsorships, None);
    Ok(unknown
        .map(|who| format!("Could not check whether there is a sponsorship between you and {who}.{cause}")))
}

pub(super) fn reason_to_spare(has_sponsorship: Option<bool>) -> Option<&'static str> {
    match has_sponsorship {
        Some(true) => Some(reason::SPONSOR),
        Some(false) => None,
        None => Some(reason::SPONSORSHIP_UNKNOWN),
    }
}

/// A failed request leaves every answer unknown, and gives a sentence to add.
fn answers_or_cause(answers: Result<Vec<Option<bool>>>, count: usize) -> (Vec<Option<bool>>, String) {
    match answers {
        Ok(answers) => (answers, String::new()),
        Err(error) => (vec![None; count], format!(" {}", error.cause)),
    }
}

/// The people with this answer: by name if they are few, and else their number.
fn those_with(people: &[&Account], answers: &[Option<bool>], wanted: Option<bool>) -> Option<String> {
    let matching = people.iter().zip(answers).filter(|(_, answer)| **answer == wanted);
    let logins: Vec<&str> = matching.map(|(account, _)| account.login.as_str()).collect();
    match logins.len() {
        0 => None,
        1..=MOST_NAMED => Some(logins.join(", ")),
        count => Some(counted(count as u64, "account")),
    }
}
