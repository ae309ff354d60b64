//! Why an account was skipped, in the words that the user sees.

use crate::model::batch::Action;

pub const KEPT: &str = "on your keep list";
pub const DISMISSED: &str = "dismissed";
pub const GONE: &str = "no longer on GitHub";

pub fn already(action: Action) -> &'static str {
    match action {
        Action::Follow => "you already follow them",
        Action::Unfollow => "you don't follow them",
    }
}
