//! Editing the keep list, and turning logins into accounts.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use super::Network;
use crate::exchange::import::parse::{self, Entry};
use crate::exchange::import::{KeepReport, name};
use crate::model::account::{Account, AccountId};
use crate::model::history::Changes;
use crate::store::{accounts, commit, journal};
use crate::system::error::{Error, ErrorKind, Result};

impl Network {
    pub fn set_kept(&self, ids: &[AccountId], kept: bool) -> Result<KeepReport> {
        self.keep(&self.store().read(|db| accounts::by_ids(db, ids))?, kept)
    }

    /// Needs GitHub only for a login that is in none of the lists.
    pub async fn set_kept_by_login(&self, logins: &[String], kept: bool) -> Result<KeepReport> {
        let (accounts, unresolved) = self.resolve(self.entries(logins)?).await?;
        Ok(KeepReport { unresolved, ..self.keep(&accounts, kept)? })
    }

    /// Adds every account that a file or pasted text names, or on an error none.
    pub async fn import_keep_list(&self, bytes: &[u8]) -> Result<KeepReport> {
        let names = parse::parse(bytes, self.github().host().name())?;
        let (accounts, unresolved) = self.resolve(names.entries).await?;
        Ok(KeepReport { unresolved, ignored: names.ignored, ..self.keep(&accounts, true)? })
    }

    pub async fn import_keep_file(&self, path: &Path) -> Result<KeepReport> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(parse::MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::file("read", path, error))?;
        self.import_keep_list(&bytes).await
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
    /// since the last sync. GitHub is asked about the others. Also returns the logins nobody holds.
    pub(super) async fn resolve(&self, entries: Vec<Entry>) -> Result<(Vec<Account>, Vec<String>)> {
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
        let (mut accounts, mut unknown) = (Vec::new(), Vec::new());
        for (entry, login) in entries.into_iter().zip(logins) {
            match entry.id.map_or_else(|| by_login.get(&login).and_then(Option::as_ref), |id| by_id.get(&id))
            {
                Some(account) => accounts.push(account.clone()),
                None => unknown.push(entry),
            }
        }
        let names: Vec<String> = unknown.iter().map(|entry| entry.login.clone()).collect();
        let mut unresolved = Vec::new();
        for (entry, found) in
            unknown.into_iter().zip(self.github().for_brief_job().look_up_logins(&names).await?)
        {
            match found.filter(|found| entry.id.is_none_or(|id| id == found.id)) {
                Some(found) => {
                    self.store()
                        .write(|db| commit::description(db, &found, self.now(), &mut Changes::default()))?;
                    accounts.push(found);
                }
                None => unresolved.push(entry.login),
            }
        }
        Ok((accounts, unresolved))
    }

    fn keep(&self, accounts: &[Account], kept: bool) -> Result<KeepReport> {
        let mut report = KeepReport::default();
        self.store().write(|db| {
            for account in accounts {
                *if journal::set_kept(db, account, kept, self.now())? {
                    &mut report.changed
                } else {
                    &mut report.unchanged
                } += 1;
            }
            Ok(())
        })?;
        self.changed();
        Ok(report)
    }
}
