//! Making each read that the app makes, and noting the API that answered.

use super::{Doctor, stop_if_fatal};
use crate::gist;
use crate::github::blocks::BlockList;
use crate::github::lists::Page;
use crate::github::lookup::Found;
use crate::github::rest_lists::RestAnswer;
use crate::github::viewer::Identity;
use crate::model::account::{Account, RestPage, Side, Sides};
use crate::model::apis::{RequestKind, Road};
use crate::model::sync_state::last_date_if_descending;
use crate::system::clock::Millis;
use crate::system::error::{Error, ErrorKind, Result};

/// Accounts from the user's own lists to try the other reads on.
#[derive(Default)]
pub(super) struct Samples {
    person: Option<(Side, Account)>,
    organization: Option<Account>,
}

impl Doctor<'_> {
    pub(super) async fn read_lists(&mut self) -> Result<Samples> {
        let dated = self.github.list_pages(&Sides::default(), usize::MAX).await;
        let dated = dated.and_then(|attempt| attempt.or_error());
        let otherwise = "The lists come by REST, with no ghosts, bios or follow dates.";
        let dated = self.note("GraphQL serves the lists", dated, Some(Road::Graphql), otherwise)?;
        let mut samples = Samples::default();
        let mut rest_works = true;
        for side in Side::BOTH {
            let head = dated.as_ref().map(|pages| &pages.lists[side]);
            self.check_dates(side, head);
            let rest = self.read_rest_list(side).await?;
            rest_works &= rest.is_some();
            let from_graphql =
                head.into_iter().flat_map(|page| &page.edges).filter_map(|edge| edge.account.clone());
            for account in rest.map_or_else(|| from_graphql.collect(), |page| page.accounts) {
                match account.organization {
                    true => samples.organization = samples.organization.or(Some(account)),
                    false => samples.person = samples.person.or(Some((side, account))),
                }
            }
        }
        let api = if dated.is_some() { Some(Road::Graphql) } else { rest_works.then_some(Road::Rest) };
        let finding = self.add("Your lists can be read", Some(api.is_some()), "No sync can finish.");
        finding.road = api;
        finding.essential = true;
        let named = samples.person.iter().map(|(_, account)| account).chain(&samples.organization);
        self.private.extend(named.flat_map(|account| [account.login.clone(), account.node_id.clone()]));
        Ok(samples)
    }

    pub(super) async fn read_accounts(&mut self, viewer: &Identity, samples: &Samples) -> Result<()> {
        const BY_ID: &str = "A person can be looked up by id, and agrees with the list";
        const ORGANIZATION: &str = "An organization can be looked up, and agrees with the list";
        let github = self.github;
        let holders = github.look_up_logins(std::slice::from_ref(&viewer.login)).await;
        let me = holders
            .and_then(|holders| holders.iter().find_map(|it| it.account().cloned()).ok_or_else(no_answer));
        let me = self.note(
            "A login can be looked up",
            me,
            self.api_in_use(RequestKind::Logins),
            "Only accounts in your lists can be named.",
        )?;

        if let Some((side, person)) = &samples.person {
            let found = self.look_up_member(person, *side).await;
            self.note(
                BY_ID,
                found,
                self.api_in_use(RequestKind::Lookup),
                "Losses cannot be confirmed, and nobody can be acted on.",
            )?;
            self.mark_last_essential();
        } else {
            self.add(BY_ID, None, "");
        }
        if let Some(organization) = &samples.organization {
            let found = self.look_up_member(organization, Side::Following).await;
            self.note(ORGANIZATION, found, Some(Road::Rest), "Organizations cannot be acted on.")?;
            let profile = github.profile(organization).await;
            self.note(
                "An organization's profile can be read",
                profile,
                Some(Road::Rest),
                "Its details are not shown.",
            )?;
        } else {
            self.add(ORGANIZATION, None, "");
        }
        match samples.person.as_ref().map(|(_, person)| person).or(me.as_ref()) {
            Some(person) => self.read_person(person).await,
            None => Ok(()),
        }
    }

    pub(super) async fn read_the_rest(&mut self, viewer: &Identity) -> Result<()> {
        const STARS: &str = "Your stars can be read";
        const BLOCKS: &str = "Your blocked accounts can be read";
        let github = self.github;
        let found = github.search_accounts(&viewer.login).await;
        self.note(
            "GitHub can be searched",
            found,
            Some(Road::Graphql),
            "Only your own lists can be searched.",
        )?;
        match github.newest_stars().await {
            Err(error) if error.is_declined() && !github.credentials().has_token() => {
                self.add(STARS, None, "").detail = Some(self.without_names(&error.cause));
            }
            stars => _ = self.note(STARS, stars, Some(Road::Rest), "Nobody is known to be starred.")?,
        }
        let gists = self.read_a_gist().await;
        self.note(
            "Your Gists can be read",
            gists,
            Some(Road::Rest),
            "Nothing is shared with other devices.",
        )?;
        let blocks =
            if github.credentials().has_token() { Some(github.block_list(Some(0)).await) } else { None };
        match blocks {
            Some(Ok(BlockList::NeedsScope)) | None => {
                self.add(BLOCKS, None, "").detail =
                    Some("That is asked for only when you first block someone.".to_owned());
            }
            Some(Ok(BlockList::NoSuchRoute)) => {
                self.add(BLOCKS, None, "").detail = Some("This host does not offer blocking.".to_owned());
            }
            Some(list) => {
                self.note(BLOCKS, list, Some(Road::Rest), "Nobody can be blocked or removed.")?;
            }
        }
        Ok(())
    }

    pub(super) fn api_in_use(&self, kind: RequestKind) -> Option<Road> {
        Some(if self.github.is_refused(kind) { Road::Rest } else { Road::Graphql })
    }

    async fn read_person(&mut self, person: &Account) -> Result<()> {
        let github = self.github;
        let public = github.public_account(person.id).await.and_then(|account| account.ok_or_else(no_answer));
        self.note(
            "REST can look a person up by id",
            public,
            Some(Road::Rest),
            "If GitHub refuses a follow or an unfollow by GraphQL, it cannot be made by REST instead.",
        )?;
        let profile = github.profile(person).await;
        self.note(
            "A profile can be read",
            profile,
            self.api_in_use(RequestKind::Profile),
            "The detail pane shows only what is stored.",
        )?;
        let pushes = github.last_pushes(std::slice::from_ref(person)).await;
        self.note(
            "A last push can be read",
            pushes,
            self.api_in_use(RequestKind::Pushes),
            "Everyone's activity is unknown.",
        )?;
        let answered =
            |answers: Vec<Option<bool>>| answers.into_iter().flatten().next().ok_or_else(no_answer);
        let can_follow = github.can_follow(&[person]).await.and_then(answered);
        let otherwise = "A preview says that it could not check.";
        self.note("GitHub says whether an unfollow is final", can_follow, Some(Road::Graphql), otherwise)?;
        let sponsorship = github.have_sponsorship(&[person]).await.and_then(answered);
        self.note(
            "Sponsorships can be read",
            sponsorship,
            Some(Road::Graphql),
            "A bulk block or removal skips everyone.",
        )?;
        Ok(())
    }

    async fn look_up_member(&self, account: &Account, side: Side) -> Result<()> {
        match self.github.look_up_one(account, Sides::BOTH).await? {
            Found::Account(it) if it.account.id == account.id && it.is_in(side) => Ok(()),
            Found::Unknown(why) => Err(Error::odd_reply(why)),
            _ => Err(Error::odd_reply("The lookup and the list disagree.")),
        }
    }

    /// Lists the Gists, and reads ours and one of its files if there is one.
    async fn read_a_gist(&self) -> Result<()> {
        if !self.github.credentials().has_token() {
            return Err(Error::needs_sign_in("That"));
        }
        let gists = self.github.gists(Some(0)).await?;
        let Some(listed) = gists.iter().find(|it| gist::has_our_description(it)) else { return Ok(()) };
        self.github.gist(&listed.id, None).await?;
        // A listing has no content, so this goes to the raw address.
        if let Some(smallest) = listed.files.values().min_by_key(|file| file.size) {
            self.github.gist_file(smallest).await?;
        }
        Ok(())
    }

    fn check_dates(&mut self, side: Side, head: Option<&Page>) {
        let name = side.name();
        let edges = head.map_or(&[][..], |page| &page.edges);
        let dated = (!edges.is_empty()).then(|| edges.iter().all(|edge| edge.since.is_some()));
        self.add(&format!("Cursors of {name} carry the follow date"), dated, slower_way(side));
        let descends = (dated == Some(true) && edges.len() > 1)
            .then(|| last_date_if_descending(edges, Millis::MAX).is_some());
        self.add(&format!("GraphQL lists {name} newest first"), descends, slower_way(side));
    }

    /// Returns the first page.
    async fn read_rest_list(&mut self, side: Side) -> Result<Option<RestPage>> {
        let name = side.name();
        let first = self.rest_page(side, 1).await;
        let otherwise = "Every sync is a full one, without organizations.";
        let Some(first) = self.note(&format!("REST serves {name}"), first, Some(Road::Rest), otherwise)?
        else {
            return Ok(None);
        };
        let mut ids = first.ids();
        let mut serves_last = None;
        if let Some(last) = first.last.filter(|last| *last > 1) {
            let page = self.rest_page(side, last).await;
            stop_if_fatal(&page)?;
            ids.extend(page.unwrap_or_default().ids());
            serves_last = Some(ids.len() > first.accounts.len());
        }
        self.add(
            &format!("REST lists {name} by ascending id"),
            (ids.len() > 1).then(|| ids.is_sorted()),
            slower_way(side),
        );
        self.add(&format!("REST serves the last page of {name}"), serves_last, "Every sync is a full one.");
        Ok(Some(first))
    }

    async fn rest_page(&self, side: Side, number: u32) -> Result<RestPage> {
        match self.github.rest_page(side, number, None).await? {
            RestAnswer::Page(page) => Ok(page),
            RestAnswer::Withheld(reason) => Err(reason),
        }
    }

    /// Adds the finding for one read, and returns its answer if it had one.
    fn note<T>(
        &mut self,
        check: &str,
        read: Result<T>,
        api: Option<Road>,
        otherwise: &str,
    ) -> Result<Option<T>> {
        stop_if_fatal(&read)?;
        match read {
            Ok(answer) => {
                self.add(check, Some(true), otherwise).road = api;
                Ok(Some(answer))
            }
            Err(error) if error.kind == ErrorKind::SignInNeeded && self.github.credentials().has_token() => {
                Err(error)
            }
            Err(error) => {
                let holds = (error.kind != ErrorKind::SignInNeeded).then_some(false);
                let detail = self.without_names(&error.cause);
                self.add(check, holds, otherwise).detail = Some(detail);
                Ok(None)
            }
        }
    }

    fn mark_last_essential(&mut self) {
        if let Some(finding) = self.findings.last_mut() {
            finding.essential = true;
        }
    }
}

fn slower_way(side: Side) -> &'static str {
    match side {
        Side::Followers => "Every sync is a full one.",
        Side::Following => "Every sync reads this list whole.",
    }
}

fn no_answer() -> Error {
    Error::odd_reply("GitHub gave no answer for it.")
}
