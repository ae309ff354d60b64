//! Editing the keep list and the dismissed list.

use super::Network;
use super::resolving::Purpose;
use crate::model::account::{Account, AccountId};
use crate::model::journal::EditedList;
use crate::model::keep::KeepReport;
use crate::model::lists::ListName;
use crate::store::{accounts, journal};
use crate::system::error::Result;

impl Network {
    /// No bulk unfollow reaches a kept account.
    pub fn set_kept(&self, ids: &[AccountId], kept: bool) -> Result<KeepReport> {
        self.edit_by_id(EditedList::Kept, ids, kept)
    }

    /// Works offline for a login that a list shows.
    pub async fn set_kept_by_login(&self, logins: &[String], kept: bool) -> Result<KeepReport> {
        self.edit_by_login(EditedList::Kept, logins, kept).await
    }

    /// A dismissed account is not among Fans, and no bulk follow reaches it.
    pub fn set_dismissed(&self, ids: &[AccountId], dismissed: bool) -> Result<KeepReport> {
        self.edit_by_id(EditedList::Dismissed, ids, dismissed)
    }

    /// Works offline for a login that a list shows.
    pub async fn set_dismissed_by_login(&self, logins: &[String], dismissed: bool) -> Result<KeepReport> {
        self.edit_by_login(EditedList::Dismissed, logins, dismissed).await
    }

    fn edit_by_id(&self, list: EditedList, ids: &[AccountId], listed: bool) -> Result<KeepReport> {
        let accounts = self.store().read(|db| accounts::by_ids(db, ids))?;
        self.edit(list, &accounts, listed)
    }

    async fn edit_by_login(&self, list: EditedList, logins: &[String], listed: bool) -> Result<KeepReport> {
        let name = match list {
            EditedList::Kept => ListName::Kept,
            EditedList::Dismissed => ListName::Dismissed,
        };
        let purpose = if listed { Purpose::AddToList } else { Purpose::RemoveFrom(name) };
        let resolved = self.resolve_for(purpose, self.entries(logins)?).await?;
        let report = self.edit(list, &resolved.accounts, listed)?;
        Ok(KeepReport { unresolved: resolved.not_found, unreadable: resolved.unreadable, ..report })
    }

    fn edit(&self, list: EditedList, accounts: &[Account], listed: bool) -> Result<KeepReport> {
        let mut report = KeepReport::default();
        self.store().write(|db| {
            for account in accounts {
                if journal::set_listed(db, list, account, listed, self.now())? {
                    report.changed += 1;
                    report.changed_ids.push(account.id);
                } else {
                    report.unchanged += 1;
                }
            }
            Ok(())
        })?;
        self.changed();
        Ok(report)
    }
}
