//! Going through a preview's accounts: whom to skip, and what only GitHub knows of the others. It writes
//! nothing. What it finds stays with the preview, as amendments to the batch and as warnings.

use std::collections::{HashMap, HashSet};

use super::blocks::shows_own_block;
use super::decide::{Risks, Sponsorship};
use super::plan;
use crate::github::GitHub;
use crate::model::account::AccountId;
use crate::model::batch::Action;
use crate::store::amendments::Amendments;
use crate::store::batches::{Draft, QueuedItem};
use crate::store::{Store, blocks};
use crate::system::error::{Error, Result};

pub(crate) struct Review {
    pub draft: Draft,
    viewer: AccountId,
    pub amendments: Amendments,
    /// For an unfollow, whether each could be followed again. For a block, whether there is a sponsorship.
    pub(super) answers: HashMap<AccountId, bool>,
    /// Why answers are missing, if a request for them failed.
    pub failure: Option<Error>,
}

impl Review {
    pub fn new(draft: Draft, viewer: AccountId) -> Self {
        Self { draft, viewer, amendments: Amendments::default(), answers: HashMap::new(), failure: None }
    }

    /// Goes through more of the batch's waiting accounts. Returns how many of them it would act on.
    pub async fn add(&mut self, github: &GitHub, store: &Store, mut items: Vec<QueuedItem>) -> Result<usize> {
        let mut blocked = HashSet::new();
        if self.draft.action == Action::Follow {
            let stored = HashSet::<AccountId>::from_iter(store.read(blocks::ids)?);
            for id in items.iter().map(|item| item.account.id).filter(|id| stored.contains(id)) {
                blocked.extend((shows_own_block(github, id).await == Some(true)).then_some(id));
            }
        }
        self.skip(store, &mut items, |_, item| Risks {
            is_blocked_by_you: blocked.contains(&item.account.id),
            ..Risks::default()
        })?;
        self.ask_github(github, &items).await;
        // A bulk run spares sponsors. For one account it is the user's choice.
        if self.draft.bulk && self.draft.action.blocks() {
            self.skip(store, &mut items, |review, item| Risks {
                sponsorship: Sponsorship::from(review.answers.get(&item.account.id).copied()),
                ..Risks::default()
            })?;
        }
        Ok(items.len())
    }

    /// Takes those who are ruled out from `items`.
    fn skip(
        &mut self,
        store: &Store,
        items: &mut Vec<QueuedItem>,
        risks: impl Fn(&Self, &QueuedItem) -> Risks,
    ) -> Result<()> {
        store.read(|db| {
            for item in items.iter() {
                let reason = plan::reason_to_skip(db, self.draft, item, self.viewer, risks(self, item))?;
                self.amendments.skips.extend(reason.map(|why| (item.account.id, Some(why))));
            }
            Ok(())
        })?;
        items.retain(|item| !self.amendments.skips.contains_key(&item.account.id));
        Ok(())
    }

    async fn ask_github(&mut self, github: &GitHub, items: &[QueuedItem]) {
        let accounts = Vec::from_iter(people(items).into_iter().map(|item| &item.account));
        let answers = match self.draft.action {
            _ if accounts.is_empty() || self.failure.is_some() => Ok(Vec::new()),
            Action::Unfollow => github.can_follow(&accounts).await,
            Action::RemoveFollower | Action::Block => github.have_sponsorship(&accounts).await,
            Action::Follow | Action::Unblock => return,
        };
        match answers {
            Ok(answers) => {
                let known = accounts.iter().zip(answers).filter_map(|(who, answer)| Some((who.id, answer?)));
                self.answers.extend(known);
            }
            Err(error) => self.failure = Some(error),
        }
        for account in accounts.iter().filter(|_| self.draft.action == Action::Unfollow) {
            let is_final = self.answers.get(&account.id).map(|can_follow| !can_follow);
            self.amendments.irreversible.insert(account.id, is_final);
        }
    }
}

/// Those whom GitHub can be asked about.
pub(super) fn people(items: &[QueuedItem]) -> Vec<&QueuedItem> {
    items.iter().filter(|item| !item.ghost && !item.account.organization).collect()
}
