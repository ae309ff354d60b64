//! Turning logins into accounts.

use std::collections::HashMap;

use super::Network;
use crate::exchange::import::{Entry, name};
use crate::github::logins::Holder;
use crate::model::account::{Account, AccountId};
use crate::model::history::Recorded;
use crate::model::profile::Person;
use crate::store::{accounts, commit, history};
use crate::system::error::{Error, ErrorKind, Result};

#[derive(Default)]
pub(super) struct Resolved {
    pub accounts: Vec<Account>,
    /// Logins that nobody holds.
    pub not_found: Vec<String>,
    /// Logins that GitHub could not look up this time.
    pub unreadable: Vec<String>,
}

impl Network {
    /// What is stored about whoever goes by a login, or last did. It sends no request.
    pub fn person_by_login(&self, written: &str) -> Result<Person> {
        let login = self.entries(&[written.to_owned()])?.remove(0).login;
        let found = self.store().read(|db| {
            match accounts::by_logins(db, &[login.to_ascii_lowercase()])?.first() {
                Some(account) => Ok(Some(account.id)),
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
        let entry = |(index, written): (usize, &String)| {
            let login = name::login(written, self.github().host().name()).ok_or_else(|| {
                let cause = format!("Name {} of those given is not a GitHub login.", index + 1);
                Error::new(ErrorKind::Usage, cause, "Give a login, @login or the address of a profile.")
            })?;
            Ok(Entry { login, id: None })
        };
        logins.iter().enumerate().map(entry).collect()
    }

    /// A login means the account that the user's lists show under it, even if it has changed hands
    /// since the last sync. GitHub is asked about the others.
    pub(super) async fn resolve(&self, entries: Vec<Entry>) -> Result<Resolved> {
        let logins: Vec<String> = entries.iter().map(|entry| entry.login.to_ascii_lowercase()).collect();
        let ids: Vec<AccountId> = entries.iter().filter_map(|entry| entry.id).collect();
        let (with_id, with_login) =
            self.store().read(|db| Ok((accounts::by_ids(db, &ids)?, accounts::by_logins(db, &logins)?)))?;
        let by_id: HashMap<AccountId, Account> =
            with_id.into_iter().map(|account| (account.id, account)).collect();
        // Two accounts under one login means that one is out of date, and only GitHub knows which.
        let mut by_login: HashMap<String, Option<Account>> = HashMap::new();
        for account in with_login {
            by_login
                .entry(account.login.to_ascii_lowercase())
                .and_modify(|it| *it = None)
                .or_insert(Some(account));
        }
        let mut resolved = Resolved::default();
        let mut unknown = Vec::new();
        for (entry, login) in entries.into_iter().zip(logins) {
            match entry.id.map_or_else(|| by_login.get(&login).and_then(Option::as_ref), |id| by_id.get(&id))
            {
                Some(account) => resolved.accounts.push(account.clone()),
                None => unknown.push(entry),
            }
        }
        let names: Vec<String> = unknown.iter().map(|entry| entry.login.clone()).collect();
        for (entry, holder) in
            unknown.into_iter().zip(self.github().for_brief_job().look_up_logins(&names).await?)
        {
            match holder {
                Holder::Account(account) if entry.id.is_none_or(|id| id == account.id) => {
                    self.store_description(&account)?;
                    resolved.accounts.push(account);
                }
                Holder::Account(_) | Holder::Nobody => resolved.not_found.push(entry.login),
                Holder::Unreadable => resolved.unreadable.push(entry.login),
            }
        }
        Ok(resolved)
    }
}
