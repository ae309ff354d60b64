//! Turning logins into accounts.

use std::collections::HashMap;

use super::Network;
use crate::exchange::import::{Entry, name};
use crate::github::logins::Holder;
use crate::model::account::{Account, AccountId};
use crate::model::batch::Action;
use crate::model::history::Recorded;
use crate::model::lists::ListName;
use crate::model::profile::Person;
use crate::store::accounts::{self, Shown};
use crate::store::{commit, history};
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::typed;

#[derive(Default)]
pub(super) struct Resolved {
    pub accounts: Vec<Account>,
    /// Logins that nobody holds.
    pub not_found: Vec<String>,
    /// Logins that GitHub could not look up this time.
    pub unreadable: Vec<String>,
}

/// What logins are given for. No sync updates the login of an account that is only kept or dismissed,
/// so this decides whether such a login is believed.
#[derive(Debug, Clone, Copy)]
pub(super) enum Purpose {
    /// To write to GitHub, which has the last word on such a login.
    Act(Action),
    /// To keep, dismiss or write a note. Such a login is believed unless GitHub names another holder.
    AddToList,
    /// A login means the account that this list shows under it.
    RemoveFrom(ListName),
}

impl Purpose {
    /// The one account, among those shown under a login, that it means without asking GitHub. Two
    /// with an equal claim mean that one is out of date, and only GitHub knows which.
    fn meant(self, shown: &[Shown]) -> Option<&Account> {
        let is_believed = |it: &&Shown| match self {
            // The preview has just read that list.
            Self::Act(action) => action.uses_blocks() && it.is_in(ListName::Blocked),
            Self::AddToList => false,
            Self::RemoveFrom(list) => it.is_in(list),
        };
        let mut meant = Vec::from_iter(shown.iter().filter(is_believed));
        if meant.is_empty() {
            meant.extend(shown.iter().filter(|it| it.is_connected));
        }
        if let [only] = meant[..] { Some(&only.account) } else { None }
    }

    /// The account that a login means if GitHub names no holder.
    fn fallback(self, shown: &[Shown]) -> Option<&Account> {
        match (self, shown) {
            (Self::AddToList | Self::RemoveFrom(_), [only]) => Some(&only.account),
            (Self::Act(_) | Self::AddToList | Self::RemoveFrom(_), _) => None,
        }
    }
}

impl Network {
    /// What is stored about whoever goes by a login, or last did. It sends no request.
    pub fn person_by_login(&self, written: &str) -> Result<Person> {
        let login = match typed::username(written, self.github().host().name()) {
            Some(login) => login,
            None => self.entries(&[written.to_owned()])?.remove(0).login,
        };
        let found = self.store().read(|db| {
            match accounts::by_logins(db, &[login.to_ascii_lowercase()])?.first() {
                Some(shown) => Ok(Some(shown.account.id)),
                None => history::last_known_as(db, &login),
            }
        })?;
        let cause = format!("{login} is in none of your lists, and not in your history.");
        self.person(
            found.ok_or_else(|| {
                Error::new(ErrorKind::NotFound, cause, "Check the spelling, or sync first.")
            })?,
        )
    }

    /// Stores an account that GitHub has just described, so that it can be shown and acted on by id.
    pub(super) fn store_description(&self, account: &Account) -> Result<()> {
        let now = self.github().server_time();
        self.store().write(|db| commit::description(db, account, now, &mut Recorded::default()))
    }

    pub(super) fn entries(&self, logins: &[String]) -> Result<Vec<Entry>> {
        let host = self.github().host().name();
        let entry = |(index, written): (usize, &String)| {
            // Unlike `typed::username`, this takes no longer path, whose first part may be someone else.
            let login =
                name::login(typed::unwrapped(written).trim_end_matches('/'), host).ok_or_else(|| {
                    let cause = format!("Name {} of those given is not a GitHub login.", index + 1);
                    Error::new(ErrorKind::Usage, cause, "Give a login, @login or the address of a profile.")
                })?;
            Ok(Entry { login, id: None })
        };
        logins.iter().enumerate().map(entry).collect()
    }

    /// Finds the accounts to keep or dismiss.
    pub(super) async fn resolve(&self, entries: Vec<Entry>) -> Result<Resolved> {
        self.resolve_for(Purpose::AddToList, entries).await
    }

    /// A login means the follower or followed account that the lists show under it, even if it has
    /// changed hands since the last sync. GitHub is asked about the others.
    pub(super) async fn resolve_for(&self, purpose: Purpose, entries: Vec<Entry>) -> Result<Resolved> {
        if entries.is_empty() {
            return Ok(Resolved::default());
        }
        let logins: Vec<String> = entries.iter().map(|entry| entry.login.to_ascii_lowercase()).collect();
        let ids: Vec<AccountId> = entries.iter().filter_map(|entry| entry.id).collect();
        let (with_id, with_login) =
            self.store().read(|db| Ok((accounts::by_ids(db, &ids)?, accounts::by_logins(db, &logins)?)))?;
        let by_id: HashMap<AccountId, Account> =
            with_id.into_iter().map(|account| (account.id, account)).collect();
        let mut by_login: HashMap<String, Vec<Shown>> = HashMap::new();
        for shown in with_login {
            by_login.entry(shown.account.login.to_ascii_lowercase()).or_default().push(shown);
        }
        let mut resolved = Resolved::default();
        let mut unknown = Vec::new();
        for (entry, login) in entries.into_iter().zip(logins) {
            let shown = by_login.get(&login).filter(|_| entry.id.is_none()).map_or(&[][..], Vec::as_slice);
            match entry.id.map_or_else(|| purpose.meant(shown), |id| by_id.get(&id)) {
                Some(account) => resolved.accounts.push(account.clone()),
                None => unknown.push((entry, purpose.fallback(shown))),
            }
        }
        let names: Vec<String> = unknown.iter().map(|(entry, _)| entry.login.clone()).collect();
        let holders = match self.github().failing_fast().look_up_logins(&names).await {
            // The lists can be edited offline.
            Err(_) if unknown.iter().all(|(_, fallback)| fallback.is_some()) => {
                vec![Holder::Unreadable; names.len()]
            }
            holders => holders?,
        };
        for ((entry, fallback), holder) in unknown.into_iter().zip(holders) {
            match (holder, fallback) {
                (Holder::Account(account), _) if entry.id.is_none_or(|id| id == account.id) => {
                    self.store_description(&account)?;
                    resolved.accounts.push(account);
                }
                (_, Some(account)) => resolved.accounts.push(account.clone()),
                (Holder::Account(_) | Holder::Nobody, None) => resolved.not_found.push(entry.login),
                (Holder::Unreadable, None) => resolved.unreadable.push(entry.login),
            }
        }
        Ok(resolved)
    }
}
