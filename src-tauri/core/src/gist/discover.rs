//! Finding the Gist among the user's others, and choosing one where there are several.

use super::format::{Name, README_NAME};
use super::read::Fetched;
use super::{GistSession, GistState, has_our_description, web_app};
use crate::github::gists::Gist;
use crate::store::gist_files::{self, FileState};
use crate::system::error::Result;

impl GistSession<'_> {
    /// Lists the user's Gists and reads ours. Of several, the oldest secret one wins.
    pub(super) async fn discover(&mut self) -> Result<()> {
        let GistState { id: current, listed_length, .. } = self.state()?;
        let is_ours = |gist: &Gist| Some(&gist.id) == current.as_ref() || self.looks_like_ours(gist);
        let listed = self.github.gists(listed_length).await?;
        let listed_length = Some(listed.len());
        let (mut ours, others): (Vec<Gist>, Vec<Gist>) = listed.into_iter().partition(is_ours);
        // A Gist that has just been made may not be listed yet.
        let is_current_listed =
            current.is_none() || ours.iter().any(|gist| Some(&gist.id) == current.as_ref());
        let latest =
            others.into_iter().filter(web_app::is_cache).max_by(|a, b| a.updated_at.cmp(&b.updated_at));
        web_app::note_listing(self.store, latest.filter(|_| ours.is_empty()))?;
        if !is_current_listed {
            return Ok(());
        }

        ours.sort_by(|a, b| (a.public, &a.created_at, &a.id).cmp(&(b.public, &b.created_at, &b.id)));
        let mut duplicates = Vec::new();
        if let Some((winner, others)) = ours.split_first().filter(|_| ours.len() > 1 || current.is_none()) {
            for other in others {
                if self.merge_duplicate(other).await? {
                    duplicates.push(other.id.clone());
                }
            }
            if self.fetch(&winner.id, None).await? == Fetched::Gone {
                return Ok(());
            }
        }
        let now = self.github.clock().now();
        self.update(|state| {
            state.duplicates = duplicates;
            state.listed_at = now;
            state.listed_length = listed_length;
        })
    }

    /// The user can edit the description, and then only the files tell.
    fn looks_like_ours(&self, gist: &Gist) -> bool {
        let description = gist.description.as_deref().unwrap_or_default();
        if has_our_description(gist) {
            return description.starts_with(&self.description);
        }
        !gist.public
            && gist.files.contains_key(README_NAME)
            && gist.files.keys().any(|name| Name::ours(name).is_some())
    }

    /// Takes in its records. Returns whether it can then be deleted: all of it has been read, and the
    /// user has not made it their own by publishing it or describing it.
    async fn merge_duplicate(&mut self, gist: &Gist) -> Result<bool> {
        let read = self.fetch(&gist.id, None).await;
        let files = self.store.read(gist_files::list)?;
        // Whatever happens next, this one must not be remembered as the Gist.
        self.forget()?;
        let is_read_whole =
            files.values().all(|file| file.state.is_readable() || file.state == FileState::Unreadable);
        Ok(read? == Fetched::UpToDate
            && is_read_whole
            && !gist.public
            && gist.description.as_ref() == Some(&self.description))
    }
}
