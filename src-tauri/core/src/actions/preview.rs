//! What the user must be told before a batch starts, some of which only GitHub knows.

use std::collections::HashMap;

use rusqlite::Connection;

use super::decide::Risks;
use super::plan;
use crate::github::GitHub;
use crate::model::account::AccountId;
use crate::model::batch::{Action, Batch, BatchState};
use crate::store::batches::{self, Draft, QueuedItem};
use crate::store::{Sql, Store};
use crate::system::error::Result;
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

/// What was found out for a preview. Its warnings can then follow an edit without asking again.
#[derive(Default)]
pub(crate) struct Findings {
    /// Says that keeps or dismissals made on other devices may be missing.
    pub gist_warning: Option<String>,
    /// Says that the accounts were filtered by only the newest of the user's stars.
    pub stars_warning: Option<String>,
    /// For an undo, what it does besides reversing its batch, and what it cannot reverse.
    pub undo_warnings: Vec<String>,
    /// For an unfollow, whether each could be followed again. For a block, whether there is a sponsorship.
    answers: HashMap<AccountId, bool>,
    /// A sentence to add where the answers are missing because the request failed.
    cause: String,
}

impl Findings {
    /// Asks GitHub about the waiting accounts, and notes its answers on their items.
    pub async fn ask(github: &GitHub, store: &Store, batch: &Batch, waiting: &[QueuedItem]) -> Result<Self> {
        let people = people(waiting);
        if people.is_empty() {
            return Ok(Self::default());
        }
        let accounts = Vec::from_iter(people.iter().map(|item| &item.account));
        let answers = match batch.action {
            Action::Unfollow => github.can_follow(&accounts).await,
            Action::RemoveFollower | Action::Block => github.have_sponsorship(&accounts).await,
            Action::Follow | Action::Unblock => return Ok(Self::default()),
        };
        let was_started = batch.state != BatchState::Draft || batch.retries.is_some();
        let findings = match answers {
            Ok(answers) => {
                let known = accounts.iter().zip(answers).filter_map(|(who, answer)| Some((who.id, answer?)));
                Self { answers: known.collect(), ..Self::default() }
            }
            // Everyone would be skipped for good, in a batch that the user has agreed to already.
            Err(error) if batch.bulk && batch.action.blocks() && was_started && !error.is_declined() => {
                return Err(error);
            }
            Err(error) => Self { cause: format!(" {}", error.cause), ..Self::default() },
        };
        store.write(|db| people.iter().try_for_each(|item| findings.note_on_item(db, batch, item)))?;
        Ok(findings)
    }

    /// What to say before acting on these accounts.
    pub fn warnings(&self, batch: &Batch, waiting: &[QueuedItem]) -> Vec<String> {
        let people = people(waiting);
        let ghosts = waiting.iter().filter(|item| item.ghost).count();
        let mut warnings = Vec::from_iter(self.gist_warning.clone().filter(|_| !waiting.is_empty()));
        warnings.extend(self.stars_warning.clone());
        warnings.extend(self.undo_warnings.iter().filter(|_| !waiting.is_empty()).cloned());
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
                warnings.extend(self.sponsorships(batch, &people));
            }
            Action::Follow | Action::RemoveFollower | Action::Block | Action::Unblock => {}
        }
        warnings
    }

    fn answer(&self, item: &QueuedItem) -> Option<bool> {
        self.answers.get(&item.account.id).copied()
    }

    /// A bulk run spares sponsors. For one account it is the user's choice.
    fn note_on_item(&self, db: &Connection, batch: &Batch, item: &QueuedItem) -> Sql<()> {
        match batch.action {
            Action::Unfollow => batches::set_irreversible(db, &item.write, self.answer(item).map(|can| !can)),
            Action::RemoveFollower | Action::Block if batch.bulk => {
                let risks = Risks { sponsorship: self.answer(item).into(), ..Risks::default() };
                plan::skip_if_ruled_out(db, Draft::of(batch), item, risks)
            }
            Action::RemoveFollower | Action::Block | Action::Follow | Action::Unblock => Ok(()),
        }
    }

    fn final_unfollows(&self, people: &[&QueuedItem]) -> impl Iterator<Item = String> {
        let cause = &self.cause;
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

    fn sponsorships(&self, batch: &Batch, people: &[&QueuedItem]) -> Option<String> {
        let cause = &self.cause;
        if batch.bulk {
            return (!cause.is_empty())
                .then(|| format!("Could not check for sponsorships, so everyone is skipped.{cause}"));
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

fn people(items: &[QueuedItem]) -> Vec<&QueuedItem> {
    items.iter().filter(|item| !item.ghost && !item.account.organization).collect()
}
