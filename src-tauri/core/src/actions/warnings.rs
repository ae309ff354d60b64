//! What the user must be told before a batch starts.

use std::collections::HashSet;

use rusqlite::Connection;

use super::review::{Review, people};
use crate::model::account::AccountId;
use crate::model::batch::Action;
use crate::store::Sql;
use crate::store::batches::{self, Draft, QueuedItem};
use crate::system::text::counted;

/// GitHub's rules forbid following in volume; above this, the preview says so.
const MANY_FOLLOWS: usize = 50;
const MAX_NAMED: usize = 3;

const TOO_MANY_FOLLOWS: &str = "GitHub's rules forbid following many accounts in a short time, and it can restrict an account that does.";
const HOW_A_REMOVAL_WORKS: &str =
    "GitHub removes a follower only by a block, which is lifted at once, so they can follow you again.";
const WHAT_A_BLOCK_DESTROYS: &str = "\
A block takes these away, which cannot be undone even by unblocking. They are not told.
Their follow of you, and perhaps yours of them
Any sponsorship between you
Their stars and watches on your repositories
Their issue assignments and discussion votes there
All collaborator access between you, and pending invitations
Credit for contributions to each other's repositories, yours too";

const WHAT_AN_UNBLOCK_LEAVES: &str =
    "This only lifts the blocks. The follows that they ended stay ended, and nothing else comes back.";

/// What a preview says of how its accounts were chosen.
#[derive(Default)]
pub(crate) struct Caveats {
    /// Said even if nobody is left to act on, since they may be why: whom a filter could not judge.
    pub about_filters: Vec<String>,
    /// Said only if somebody is: what could not be read, and what an undo does besides.
    pub about_acting: Vec<String>,
    /// Those who passed a filter against inactive accounts only because their activity is unknown.
    pub unchecked: HashSet<AccountId>,
}

impl Review {
    /// What to say before acting on these accounts. It asks GitHub nothing, so it can follow an edit.
    pub fn warnings(&self, caveats: &Caveats, waiting: &[QueuedItem]) -> Vec<String> {
        let batch = self.draft;
        let people = people(waiting);
        let ghosts = waiting.iter().filter(|item| item.ghost).count();
        let mut warnings =
            Vec::from_iter(caveats.about_acting.iter().filter(|_| !waiting.is_empty()).cloned());
        warnings.extend_from_slice(&caveats.about_filters);
        let unchecked = waiting.iter().filter(|item| caveats.unchecked.contains(&item.account.id)).count();
        if unchecked > 0 {
            let accounts = counted(unchecked as u64, "account");
            warnings.push(format!(
                "This takes in {accounts} whose activity is unknown, and who may be inactive."
            ));
        }
        if ghosts > 0 {
            let ghosts = counted(ghosts as u64, "ghost");
            warnings.push(format!(
                "Removing {ghosts} is permanent and cannot be undone: nobody can follow a ghost."
            ));
        }
        match batch.action {
            Action::Follow if waiting.len() > MANY_FOLLOWS => warnings.push(TOO_MANY_FOLLOWS.to_owned()),
            Action::Unfollow => warnings.extend(self.final_unfollows(&people)),
            Action::RemoveFollower | Action::Block if !people.is_empty() => {
                let is_removal = batch.action == Action::RemoveFollower;
                warnings.extend(is_removal.then(|| HOW_A_REMOVAL_WORKS.to_owned()));
                warnings.push(WHAT_A_BLOCK_DESTROYS.to_owned());
                warnings.extend(self.sponsorships(&people));
            }
            Action::Follow | Action::RemoveFollower | Action::Block | Action::Unblock => {}
        }
        warnings
    }

    fn answer(&self, item: &QueuedItem) -> Option<bool> {
        self.answers.get(&item.account.id).copied()
    }

    /// A sentence to add where answers are missing because the request failed.
    fn cause(&self) -> String {
        self.failure.as_ref().map(|error| format!(" {}", error.cause)).unwrap_or_default()
    }

    fn final_unfollows(&self, people: &[&QueuedItem]) -> impl Iterator<Item = String> {
        let cause = self.cause();
        let is_final = self.those_with(people, Some(false)).map(|who| {
            format!("Unfollowing {who} cannot be undone: GitHub would not let you follow them again, as with a private profile.")
        });
        let unknown = self
            .those_with(people, None)
            .map(|who| format!("Could not check with GitHub whether you could follow {who} again.{cause}"));
        let unchecked = named(people.iter().copied().filter(|item| item.is_possible_ghost)).map(|who| {
            format!(
                "The check for ghosts has not reached {who}, so this may be final: nobody can follow a ghost again."
            )
        });
        is_final.into_iter().chain(unknown).chain(unchecked)
    }

    fn sponsorships(&self, people: &[&QueuedItem]) -> Option<String> {
        let cause = self.cause();
        if self.draft.bulk {
            return (!cause.is_empty()).then(|| {
                format!(
                    "Could not check for sponsorships, so everyone who was not checked is skipped.{cause}"
                )
            });
        }
        if let Some(who) = self.those_with(people, Some(true)) {
            return Some(format!("There is a sponsorship between you and {who}, and this cancels it."));
        }
        self.those_with(people, None).map(|who| {
            format!("Could not check whether there is a sponsorship between you and {who}.{cause}")
        })
    }

    fn those_with(&self, people: &[&QueuedItem], wanted: Option<bool>) -> Option<String> {
        named(people.iter().copied().filter(|item| self.answer(item) == wanted))
    }
}

/// What to say of an undo, besides whom it acts on.
pub(crate) fn undo_warnings(db: &Connection, draft: Draft) -> Sql<Vec<String>> {
    let Some(undone) = draft.undoes else { return Ok(Vec::new()) };
    let mut warnings = Vec::new();
    let left = batches::count_left_to_resume(db, undone)?;
    if left > 0 {
        let accounts = counted(left.into(), "account");
        warnings.push(format!("This also cancels the rest of that batch, which had {accounts} to go."));
    }
    if draft.action == Action::Unblock {
        warnings.push(WHAT_AN_UNBLOCK_LEAVES.to_owned());
    }
    Ok(warnings)
}

/// By name if they are few, and else their number.
fn named<'a>(items: impl Iterator<Item = &'a QueuedItem>) -> Option<String> {
    let logins = Vec::from_iter(items.map(|item| item.account.login.as_str()));
    match logins.len() {
        0 => None,
        1..=MAX_NAMED => Some(logins.join(", ")),
        count => Some(counted(count as u64, "account")),
    }
}
