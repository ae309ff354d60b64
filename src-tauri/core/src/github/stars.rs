//! The repositories that the viewer has starred, by REST, which needs no scope for them.

use std::hash::Hash;

use serde::Deserialize;

use super::client::GitHub;
use super::pager::{Doubt, Item, PagedList};
use super::request::Route;
use crate::model::account::{AccountId, RestPage};
use crate::model::stars::{MAX_STARS, Star, StarList};
use crate::system::error::{Error, ErrorKind, Result};

#[derive(Deserialize)]
struct Repository {
    name: String,
    owner: Option<Owner>,
}

#[derive(Deserialize)]
struct Owner {
    id: AccountId,
}

impl Repository {
    fn star(&self) -> Option<Star> {
        Some(Star { owner: self.owner.as_ref()?.id, name: self.name.clone() })
    }
}

impl Item for Repository {
    fn key(&self) -> impl Eq + Hash + use<> {
        self.star()
    }
}

impl GitHub {
    /// The newest stars, up to the app's limit. `known_length` is how many the last read found.
    /// Without a token it stops early rather than use up the budget.
    pub async fn stars(&self, known_length: Option<usize>) -> Result<StarList> {
        self.own_or_public_stars(MAX_STARS.div_ceil(RestPage::SIZE) as u32, known_length).await
    }

    /// The first page, as one request gives it. The caller must compare it with what it knows.
    pub async fn newest_stars(&self) -> Result<StarList> {
        self.own_or_public_stars(1, Some(0)).await
    }

    async fn own_or_public_stars(&self, max_pages: u32, known_length: Option<usize>) -> Result<StarList> {
        let has_token = self.credentials().has_token();
        let list = |path: &[&str], known_length| PagedList {
            url: self.host().rest(path),
            route: Route::Plain,
            is_optional: true,
            max_pages,
            known_length,
            // Without a token the budget is small, and stars spare nobody from a write.
            rereads_pages: has_token,
        };
        if has_token {
            match self.star_list(list(&["user", "starred"], known_length)).await {
                // A fine-grained token may lack the permission, and can still read what is public.
                Err(error) if error.is_declined() => {}
                own => return own,
            }
        }
        // An empty public list is never believed, so it needs no second request.
        let path = ["users", &self.viewer_login().await?, "starred"];
        let public = self.star_list(list(&path, known_length.or(Some(0)))).await?;
        if public.stars.is_empty() {
            return Err(Error::new(
                ErrorKind::Refused,
                "Only the public list of them can be had, and it is empty, as it is for a private profile.",
                "Sign in with a token that may read your stars.",
            ));
        }
        Ok(public)
    }

    async fn star_list(&self, list: PagedList) -> Result<StarList> {
        let read = self.read_pages::<Repository>(&list).await?;
        if read.doubt.is_some_and(|doubt| list.rereads_pages || doubt != Doubt::MayHaveShifted) {
            return Err(read.failure("your stars"));
        }
        Ok(StarList {
            stars: read.items.iter().filter_map(Repository::star).collect(),
            has_more: read.has_more,
        })
    }
}
