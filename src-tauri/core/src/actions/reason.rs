//! Why an account was skipped, in the words that the user sees.

use crate::model::batch::Action;

pub const KEPT: &str = "on your keep list";
pub const DISMISSED: &str = "dismissed";
pub const GONE: &str = "no longer on GitHub";
pub const FINAL: &str = "this unfollow cannot be undone, so it needs a preview that says so";
pub const CHANGED_SINCE: &str = "this follow may have been changed since";
pub const SPONSOR: &str = "a block would cancel a sponsorship";
pub const SPONSORSHIP_UNKNOWN: &str = "GitHub would not say whether a block would cancel a sponsorship";
pub const ORGANIZATION: &str = "an organization cannot be blocked";

pub fn already(action: Action) -> &'static str {
    match action {
        Action::Follow => "you already follow them",
        Action::Unfollow => "you don't follow them",
        Action::RemoveFollower => "they don't follow you",
        Action::Block => "you already block them",
        Action::Unblock => "you don't block them",
    }
}

/// For an account on the list that [`Action::spares`].
pub fn spared(action: Action) -> &'static str {
    if action.follows() { DISMISSED } else { KEPT }
}
