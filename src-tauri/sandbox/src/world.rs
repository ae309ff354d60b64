//! The accounts, follows and Gists of one signed-in user, and the right answer for each list.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use crate::gists::Gist;
use crate::quirks::{GhostRemoval, Quirks};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Account {
    pub id: i64,
    pub login: String,
    pub name: Option<String>,
    pub bio: Option<String>,
    pub followers: i64,
    pub following: i64,
    pub organization: bool,
    pub ghost: bool,
    pub blocks_viewer: bool,
    /// A private profile cannot be followed.
    pub private: bool,
    pub sponsors_viewer: bool,
    pub pushed_at: Option<i64>,
}

/// Something that happens on GitHub without the app.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Change {
    NewFollower,
    Gain(i64),
    Lose(i64),
    Follow(i64),
    Unfollow(i64),
    Rename(i64, String),
    /// Sets the name and the bio.
    Describe(i64, String, String),
    Suspend(i64),
    Reinstate(i64),
    /// They block the viewer.
    Block(i64),
    Sponsor(i64),
    /// GitHub flags them as spam.
    Flag(i64),
    Delete(i64),
    /// The viewer stars their repository of this name.
    Star(i64, String),
    /// The viewer takes back every star on their repositories.
    Unstar(i64),
    /// The viewer lifts their own block of them.
    Unblock(i64),
    /// Sets how many follow them, and how many they follow.
    Counts(i64, i64, i64),
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Edge {
    pub id: i64,
    pub at: i64,
    pub sequence: u32,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct List {
    pub edges: HashMap<i64, Edge>,
    /// People, oldest follow first, and everyone but ghosts, by id. Both are built when needed.
    #[serde(skip)]
    views: Option<(Vec<Edge>, Vec<i64>)>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct World {
    pub viewer: Account,
    pub quirks: Quirks,
    pub gists: Vec<Gist>,
    /// Those whom the viewer blocks.
    #[serde(default)]
    pub blocked: BTreeSet<i64>,
    /// The owner and the name of each repository that the viewer has starred, oldest first.
    #[serde(default)]
    pub(crate) stars: Vec<(i64, String)>,
    /// The blocks that do not show yet, and when each will.
    #[serde(skip)]
    pub(crate) late_blocks: Vec<(i64, i64)>,
    pub(crate) accounts: HashMap<i64, Account>,
    pub(crate) logins: HashMap<String, i64>,
    pub(crate) followers: List,
    pub(crate) following: List,
    pub(crate) sequence: u32,
}

impl World {
    pub fn account(&self, id: i64) -> Option<&Account> {
        self.accounts.get(&id)
    }

    pub fn by_login(&self, login: &str) -> Option<&Account> {
        self.logins.get(&login.to_lowercase()).and_then(|id| self.account(*id))
    }

    pub fn insert(&mut self, account: Account) {
        self.logins.insert(account.login.to_lowercase(), account.id);
        self.accounts.insert(account.id, account);
        (self.followers.views, self.following.views) = (None, None);
    }

    /// Returns the account that it concerned.
    pub fn change(&mut self, change: &Change, now: i64) -> i64 {
        match *change {
            Change::NewFollower => {
                let id = self.invent_person(now);
                self.change(&Change::Gain(id), now)
            }
            Change::Gain(id) => self.link(true, id, Some(now)),
            Change::Lose(id) => self.link(true, id, None),
            Change::Follow(id) => self.link(false, id, Some(now)),
            Change::Unfollow(id) => self.link(false, id, None),
            Change::Rename(id, ref login) => self.edit(id, |it| it.login.clone_from(login)),
            Change::Describe(id, ref name, ref bio) => {
                self.edit(id, |it| (it.name, it.bio) = (Some(name.clone()), Some(bio.clone())))
            }
            Change::Counts(id, followers, following) => {
                self.edit(id, |it| (it.followers, it.following) = (followers, following))
            }
            Change::Suspend(id) => self.edit(id, |it| it.ghost = true),
            Change::Reinstate(id) => self.edit(id, |it| it.ghost = false),
            Change::Block(id) => self.edit(id, |it| it.blocks_viewer = true),
            Change::Sponsor(id) => self.edit(id, |it| it.sponsors_viewer = true),
            Change::Flag(id) => *self.quirks.flagged.push_mut(id),
            Change::Star(id, ref name) => self.stars.push_mut((id, name.clone())).0,
            Change::Unstar(id) => {
                self.stars.retain(|(owner, _)| *owner != id);
                id
            }
            Change::Unblock(id) => self.blocked.take(&id).unwrap_or(id),
            Change::Delete(id) => {
                self.change(&Change::Unstar(id), now);
                self.blocked.remove(&id);
                self.link(true, id, None);
                self.link(false, id, None);
                self.remove(id).map_or(id, |account| account.id)
            }
        }
    }

    /// The sorted ids that each of the app's lists should hold when nobody is kept.
    pub fn truth(&self) -> BTreeMap<&'static str, Vec<i64>> {
        let mut lists: BTreeMap<_, Vec<i64>> = BTreeMap::new();
        for id in self.followers.edges.keys().chain(self.following.edges.keys()).collect::<BTreeSet<_>>() {
            let Some(it) = self.account(*id) else { continue };
            let (fan, followed) =
                (self.followers.edges.contains_key(id), self.following.edges.contains_key(id));
            let person = !it.ghost && !it.organization;
            for (list, member) in [
                ("followers", fan && !it.ghost),
                ("following", followed && !it.ghost),
                ("mutuals", person && fan && followed),
                ("not-following-back", person && !fan),
                ("fans", person && !followed),
                ("ghosts", it.ghost),
                ("organizations", it.organization),
            ] {
                lists.entry(list).or_default().extend(member.then_some(*id));
            }
        }
        lists
    }

    pub fn follows(&self, id: i64) -> bool {
        self.following.edges.contains_key(&id)
    }

    pub(crate) fn can_follow(&self, account: &Account) -> bool {
        !account.blocks_viewer && !account.private && !self.blocked.contains(&account.id)
    }

    /// Ends the follows in both directions.
    pub fn block(&mut self, id: i64) {
        self.blocked.insert(id);
        self.link(true, id, None);
        self.link(false, id, None);
    }

    /// Shows the blocks that are due by `now`.
    pub fn land_late_blocks(&mut self, now: i64) {
        self.blocked.extend(self.late_blocks.extract_if(.., |(_, due)| *due <= now).map(|(id, _)| id));
    }

    /// A follow or unfollow through the API. Returns false where GitHub would not find the account.
    pub(crate) fn write(&mut self, id: i64, follow: bool, api: GhostRemoval, now: i64) -> bool {
        let Some(account) = self.account(id) else { return false };
        if account.ghost && (follow || self.quirks.ghost_removal != api) {
            return api == GhostRemoval::Rest;
        }
        if !follow || self.can_follow(account) {
            self.link(false, id, follow.then_some(now));
        }
        true
    }

    /// Builds the views that [`Self::views`] returns.
    pub(crate) fn index(&mut self) {
        for list in [&mut self.followers, &mut self.following] {
            if list.views.is_none() {
                let accounts =
                    || list.edges.values().filter_map(|edge| Some((*edge, self.accounts.get(&edge.id)?)));
                let mut people: Vec<Edge> =
                    accounts().filter(|(_, it)| !it.organization).map(|(edge, _)| edge).collect();
                let mut living: Vec<i64> =
                    accounts().filter(|(_, it)| !it.ghost).map(|(_, it)| it.id).collect();
                people.sort_unstable_by_key(|edge| edge.sequence);
                living.sort_unstable();
                list.views = Some((people, living));
            }
        }
    }

    /// A list as GraphQL and as REST show it.
    pub(crate) fn views(&self, name: &str) -> (&[Edge], &[i64]) {
        let list = if name == "followers" { &self.followers } else { &self.following };
        list.views.as_ref().map_or((&[], &[]), |(people, living)| (people, living))
    }

    fn link(&mut self, follower: bool, id: i64, at: Option<i64>) -> i64 {
        let list = if follower { &mut self.followers } else { &mut self.following };
        self.sequence += 1;
        match at {
            Some(at) => _ = list.edges.entry(id).or_insert(Edge { id, at, sequence: self.sequence }),
            None => _ = list.edges.remove(&id),
        }
        list.views = None;
        id
    }

    fn edit(&mut self, id: i64, change: impl FnOnce(&mut Account)) -> i64 {
        if let Some(mut account) = self.remove(id) {
            change(&mut account);
            self.insert(account);
        }
        id
    }

    fn remove(&mut self, id: i64) -> Option<Account> {
        self.accounts.remove(&id).inspect(|account| _ = self.logins.remove(&account.login.to_lowercase()))
    }
}
