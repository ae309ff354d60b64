//! The profile check that tells a ghost from a private profile.
//!
//! The profile page is checked for each account that GraphQL lists and REST leaves out, which is a suspect,
//! and for each that shows 0 followers and 0 following, as most ghosts do. A private profile shows those
//! zeros too, so only a 404 from the page, asked without the token, makes a ghost. The login must still
//! belong to that account, and the user's own page must answer, since some servers hide every profile.
//!
//! A page that answers means that the account is alive. For a ghost or a suspect the API must know the login
//! too, since a proxy's login page also answers. Any other reply decides nothing.
//!
//! The checks come after the lists are stored, with suspects first and a second's pause after every
//! `ghost-batch-size` pages. They stop at the first 429 or after ten failures in a row, and a later sync
//! takes them up. After two timeouts, in one sync or in two, they stop for 6 hours, so that a network which
//! drops these requests does not hold up every sync.
//!
//! A full sync checks them all again, except an account that merely shows zeros and whose page has answered
//! within 30 days.

use serde::{Deserialize, Serialize};

use crate::github::lookup::Found;
use crate::github::web::ProfilePage;
use crate::model::account::{Account, Sides};
use crate::model::report::{SyncPhase, Tally};
use crate::store::ghosts::{self, Suspect, Verdict};
use crate::store::{commit, meta};
use crate::sync::SyncRun;
use crate::system::clock::{HOUR, Millis, SECOND};
use crate::system::error::Result;
use crate::system::text::counted;

/// As many as one lookup takes.
const GROUP: usize = 100;
/// After this many in a row get no answer, asking on would only press a server in trouble.
const MAX_UNANSWERED: usize = 10;
/// After this many timeouts, no page is asked for until the last of them is `PAUSE_AFTER_SILENCE` old.
const MAX_TIMEOUTS: usize = 2;
const PAUSE_AFTER_SILENCE: Millis = 6 * HOUR;

/// Whether one sync may still ask for profile pages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PageAccess {
    Open {
        timeouts: usize,
    },
    /// GitHub has asked for a pause.
    Throttled,
    /// Pages have timed out, in this sync or a recent one.
    Silent,
}

impl PageAccess {
    fn after(timeouts: usize) -> Self {
        if timeouts < MAX_TIMEOUTS { Self::Open { timeouts } } else { Self::Silent }
    }
}

/// How many profile pages have timed out lately, over any number of syncs, and when the last one did.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Timeouts {
    count: usize,
    last_at: Millis,
}

impl meta::Document for Timeouts {
    const KEY: &str = "profile-page-timeouts";
}

/// Checks the suspects in order, until GitHub asks for a pause. Returns a warning if some stay undecided.
pub(crate) async fn check(run: &mut SyncRun<'_>, due: &[Suspect]) -> Result<Option<String>> {
    if due.is_empty() {
        return Ok(None);
    }
    run.progress.phase(SyncPhase::Ghosts);
    let Timeouts { count, last_at } = run.store.read(meta::get)?;
    let are_recent = (0..PAUSE_AFTER_SILENCE).contains(&(run.github.clock().now() - last_at));
    if are_recent && run.page_access != PageAccess::Throttled {
        run.page_access = PageAccess::after(count);
    }
    let mut check = Check { run, total: due.len(), asked: 0, unanswered: 0, own_page: None };
    let mut decided = 0;
    for group in due.chunks(GROUP) {
        let answered = check.ask_for_pages(group).await?;
        decided += check.decide(answered).await?;
    }
    let undecided = (due.len() - decided) as u64;
    let accounts = counted(undecided, "possible ghost");
    let cause = match check.run.page_access {
        PageAccess::Throttled => format!("GitHub asked for a pause before {accounts} could be checked."),
        PageAccess::Silent => {
            format!("Profile pages do not answer from this network, so {accounts} could not be checked.")
        }
        PageAccess::Open { .. } => format!("GitHub gave no clear answer about {accounts}."),
    };
    Ok((undecided > 0).then(|| format!("{cause} Nothing changed for them, and a later sync asks again.")))
}

struct Check<'a, 'b> {
    run: &'a mut SyncRun<'b>,
    total: usize,
    asked: usize,
    unanswered: usize,
    own_page: Option<ProfilePage>,
}

impl Check<'_, '_> {
    /// Returns those whose page gave an answer.
    async fn ask_for_pages(&mut self, group: &[Suspect]) -> Result<Vec<(Account, ProfilePage)>> {
        let mut answered = Vec::new();
        for suspect in group {
            if !matches!(self.run.page_access, PageAccess::Open { .. }) || self.unanswered >= MAX_UNANSWERED {
                break;
            }
            if self.asked > 0 && self.asked.is_multiple_of(self.run.ghost_batch_size) {
                self.run.github.job().pause(SECOND).await?;
            }
            match self.page_of(suspect).await? {
                ProfilePage::NoAnswer | ProfilePage::TimedOut | ProfilePage::Throttled(_) => {
                    self.unanswered += 1
                }
                page => {
                    self.unanswered = 0;
                    answered.push((suspect.account.clone(), page));
                }
            }
            self.asked += 1;
            self.announce();
        }
        Ok(answered)
    }

    /// A page speaks for an account only while its login is still that account's, so each is looked
    /// up by id afterwards. Returns how many got a verdict.
    async fn decide(&mut self, answered: Vec<(Account, ProfilePage)>) -> Result<usize> {
        let (accounts, pages): (Vec<Account>, Vec<ProfilePage>) = answered.into_iter().unzip();
        let found = self.run.look_up(&accounts, Sides::NEITHER).await?;
        let mut decided = 0;
        for ((account, page), found) in accounts.iter().zip(pages).zip(found) {
            let page = match found {
                Found::Account(now) if now.account.login != account.login => {
                    self.page_after_rename(&now.account).await?
                }
                Found::Account(_) => page,
                // The page is that of whoever has taken the login.
                Found::Gone if page == ProfilePage::Present => ProfilePage::Missing,
                Found::Gone => page,
                Found::Unknown(_) => ProfilePage::NoAnswer,
            };
            self.store_verdict(account, page)?;
            decided += usize::from(matches!(page, ProfilePage::Present | ProfilePage::Missing));
        }
        Ok(decided)
    }

    async fn page_after_rename(&mut self, account: &Account) -> Result<ProfilePage> {
        let now = self.run.github.server_time();
        self.run.store.write(|db| commit::description(db, account, now, &mut self.run.recorded))?;
        self.page(&account.login).await
    }

    fn store_verdict(&mut self, account: &Account, page: ProfilePage) -> Result<()> {
        let now = self.run.github.server_time();
        let run = &mut *self.run;
        run.store.write(|db| match page {
            ProfilePage::Present => {
                let is_hidden = run.found_hidden.contains(&account.id);
                let verdict = if is_hidden { Verdict::AliveButHidden } else { Verdict::Alive };
                ghosts::set_verdict(db, account.id, verdict, now, &mut run.recorded)
            }
            ProfilePage::Missing => {
                ghosts::set_verdict(db, account.id, Verdict::Ghost, now, &mut run.recorded)
            }
            ProfilePage::Unclear => ghosts::leave_open(db, account.id),
            ProfilePage::NoAnswer | ProfilePage::TimedOut | ProfilePage::Throttled(_) => Ok(()),
        })
    }

    /// A proxy's login page is a 200 too, so the API must agree before a likely ghost is cleared.
    async fn page_of(&mut self, suspect: &Suspect) -> Result<ProfilePage> {
        let page = self.page(&suspect.account.login).await?;
        if page != ProfilePage::Present || !suspect.is_likely {
            return Ok(page);
        }
        match self.run.github.rest_knows_login(&suspect.account.login).await {
            Ok(false) => Ok(ProfilePage::NoAnswer),
            Err(error) if !error.is_declined() => Err(error),
            _ => Ok(page),
        }
    }

    /// Some hosts answer 404 for every profile unless signed in. The viewer's own page tells.
    async fn page(&mut self, login: &str) -> Result<ProfilePage> {
        let page = self.request_page(login).await?;
        if page != ProfilePage::Missing {
            return Ok(page);
        }
        if let (None, Some((own_login, _))) = (self.own_page, self.run.viewer.clone()) {
            self.own_page = Some(self.request_page(&own_login).await?)
                .filter(|page| !matches!(page, ProfilePage::NoAnswer | ProfilePage::TimedOut));
        }
        Ok(match self.own_page {
            Some(ProfilePage::Present) => ProfilePage::Missing,
            Some(ProfilePage::Missing | ProfilePage::Unclear) => ProfilePage::Unclear,
            _ => ProfilePage::NoAnswer,
        })
    }

    async fn request_page(&mut self, login: &str) -> Result<ProfilePage> {
        let PageAccess::Open { timeouts } = self.run.page_access else { return Ok(ProfilePage::NoAnswer) };
        let page = self.run.github.profile_page(login).await?;
        if page == ProfilePage::TimedOut {
            let timeouts = Timeouts { count: timeouts + 1, last_at: self.run.github.clock().now() };
            self.run.store.write(|db| meta::set(db, &timeouts))?;
            self.run.page_access = PageAccess::after(timeouts.count);
        } else if matches!(page, ProfilePage::Throttled(_)) {
            self.run.page_access = PageAccess::Throttled;
        }
        Ok(page)
    }

    fn announce(&self) {
        let batches_left = (self.total - self.asked).div_ceil(self.run.ghost_batch_size);
        self.run.progress.update(|progress| {
            progress.ghosts = Tally { done: self.asked as u64, total: self.total as u64 };
            progress.time_left = Some(batches_left as Millis * SECOND);
        });
    }
}
