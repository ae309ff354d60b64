//! Whether to write to an account. Pure: a preview asks with stored data, and the account's turn
//! asks again with what GitHub has just said.
//!
//! An account is skipped if it is already as wanted, or if the user asks to follow someone whom they block. A
//! bulk action also skips an account that it spares, or that has left the list which it was picked from.
//!
//! An undo covers what a retry of its batch did too. It follows again everyone whom the batch unfollowed,
//! even those who have been dismissed, while the undo of a bulk follow still spares kept accounts. Someone
//! who is kept or left out of one undo can be reached by a later one.
//!
//! An undo leaves alone whatever has been seen to change since: a follow that is newer than the write, an
//! unfollow that was taken back on another device, or a block that was lifted and made again. It cannot know
//! of a block that was lifted and made again between two syncs. A follow that was left in doubt is undone
//! only if GitHub dates it to that write. GitHub gives an unfollow no date, so undoing one that was left in
//! doubt follows the account again, even if the user unfollowed it on the website.

use crate::model::batch::{Action, OwnChoice};
use crate::model::lists::ListName;
use crate::model::write::Standing;
use crate::store::batches::{Draft, QueuedItem};

pub(super) const GONE: &str = "no longer on GitHub";
pub(super) const NO_GHOST: &str = "their profile answers again";
pub(super) const YOU_BLOCK_THEM: &str = "you block them; unblock them first";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    Write,
    AlreadySo,
    /// Nobody can follow or block a ghost.
    OutOfReach,
    /// The unfollow would be final, and no preview has said so.
    NeedsWarning,
    Skip(&'static str),
}

/// What only GitHub can say of an account. The default stands in the way of nothing.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Risks {
    pub sponsorship: Sponsorship,
    /// They could not be followed again.
    pub is_final: bool,
    /// What an undo would reverse may no longer be its batch's doing.
    pub changed_since: bool,
    /// GitHub has just shown the user's own block of them. The stored Blocked list may be out of date.
    pub is_blocked_by_you: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Sponsorship {
    #[default]
    No,
    Yes,
    Unknown,
}

impl From<Option<bool>> for Sponsorship {
    fn from(answer: Option<bool>) -> Self {
        answer.map_or(Self::Unknown, |has_one| if has_one { Self::Yes } else { Self::No })
    }
}

impl Decision {
    /// Why nothing is written, in the words that the user sees.
    pub fn reason(self, action: Action) -> Option<&'static str> {
        Some(match (self, action) {
            (Self::Write, _) => return None,
            (Self::AlreadySo, Action::Follow) => "you already follow them",
            (Self::AlreadySo, Action::Unfollow) => "you don't follow them",
            (Self::AlreadySo, Action::RemoveFollower) => "they don't follow you",
            (Self::AlreadySo, Action::Block) => "you already block them",
            (Self::AlreadySo, Action::Unblock) => "you don't block them",
            (Self::OutOfReach, _) => GONE,
            (Self::NeedsWarning, _) => "this unfollow cannot be undone, so it needs a preview that says so",
            (Self::Skip(why), _) => why,
        })
    }
}

pub(super) fn decide(batch: Draft, item: &QueuedItem, standing: Standing, risks: Risks) -> Decision {
    let action = batch.action;
    if let Some(why) = spared(batch, standing) {
        return Decision::Skip(why);
    }
    if is_as_wanted(action, standing) {
        return Decision::AlreadySo;
    }
    if is_out_of_reach(action, standing) {
        return Decision::OutOfReach;
    }
    let is_unfollow = action == Action::Unfollow;
    let spares_sponsors = batch.bulk && action.blocks();
    let reasons = [
        (item.ghost && !standing.ghost, NO_GHOST),
        (is_unfollow && standing.ghost && !item.ghost, "became a ghost; remove it from Ghosts"),
        // A removal ends with an unblock, which would lift the user's own block.
        (action == Action::RemoveFollower && standing.blocked, "you already block them"),
        (action == Action::Follow && risks.is_blocked_by_you, YOU_BLOCK_THEM),
        (risks.changed_since && action.uses_blocks(), "this block may have been changed since"),
        (risks.changed_since, "this follow may have been changed since"),
        (spares_sponsors && risks.sponsorship == Sponsorship::Yes, "a block would cancel a sponsorship"),
        (
            spares_sponsors && risks.sponsorship == Sponsorship::Unknown,
            "GitHub would not say whether a block would cancel a sponsorship",
        ),
    ];
    match item.list.and_then(|list| left_its_list(batch, list, standing)).or(first_that_holds(&reasons)) {
        Some(why) => Decision::Skip(why),
        None if risks.is_final && !item.was_warned => Decision::NeedsWarning,
        None => Decision::Write,
    }
}

pub(super) fn is_as_wanted(action: Action, standing: Standing) -> bool {
    match action {
        Action::Follow => standing.you_follow,
        Action::Unfollow => !standing.you_follow,
        Action::RemoveFollower => !standing.follows_you,
        Action::Block => standing.blocked,
        Action::Unblock => !standing.blocked,
    }
}

pub(super) fn is_out_of_reach(action: Action, standing: Standing) -> bool {
    standing.ghost && (action == Action::Follow || action.blocks())
}

/// The list whose accounts are out of a batch's reach, if there is one.
pub(crate) fn spared_list(batch: Draft) -> Option<ListName> {
    let list = match batch.action {
        // An undo only gives back a follow that its batch ended.
        Action::Follow => batch.undoes.is_none().then_some(ListName::Dismissed),
        Action::Unfollow | Action::RemoveFollower | Action::Block => Some(ListName::Kept),
        Action::Unblock => None,
    };
    list.filter(|_| batch.bulk)
}

/// The reasons that hold however stale the stored follows are.
fn spared(batch: Draft, standing: Standing) -> Option<&'static str> {
    let list = spared_list(batch);
    first_that_holds(&[
        (standing.organization && batch.action.blocks(), "an organization cannot be blocked"),
        (standing.kept && list == Some(ListName::Kept), OwnChoice::OnKeepList.name()),
        (standing.dismissed && list == Some(ListName::Dismissed), "dismissed"),
    ])
}

/// The user agreed to a bulk action on the members of a list, so it skips whoever is no longer one.
/// One account was chosen for itself: a click is held back only by a change in their own follow.
fn left_its_list(batch: Draft, list: ListName, standing: Standing) -> Option<&'static str> {
    let Standing { follows_you, you_follow, blocked, ghost, kept, dismissed, organization: _ } = standing;
    let minds_their_follow = batch.bulk || !batch.action.uses_blocks();
    let came = (minds_their_follow && follows_you, "they follow you now");
    let left = (minds_their_follow && !follows_you, "they no longer follow you");
    let in_bulk = |has_changed, why| (batch.bulk && has_changed, why);
    let unfollowed = in_bulk(!you_follow, "you no longer follow them");
    match list {
        ListName::Followers => first_that_holds(&[left]),
        ListName::Following | ListName::Organizations => first_that_holds(&[unfollowed]),
        ListName::Mutuals => first_that_holds(&[left, unfollowed]),
        ListName::NotFollowingBack => first_that_holds(&[came, unfollowed]),
        ListName::Fans => first_that_holds(&[
            left,
            in_bulk(you_follow, "you follow them now"),
            in_bulk(dismissed, "dismissed"),
        ]),
        ListName::Ghosts => first_that_holds(&[in_bulk(!ghost, NO_GHOST)]),
        ListName::Kept => first_that_holds(&[in_bulk(!kept, "no longer on your keep list")]),
        ListName::Dismissed => first_that_holds(&[in_bulk(!dismissed, "no longer dismissed")]),
        ListName::Blocked => first_that_holds(&[in_bulk(!blocked, "you no longer block them")]),
        // A note changes nothing between the two accounts, so losing it makes no action wrong.
        ListName::Noted => None,
    }
}

fn first_that_holds(reasons: &[(bool, &'static str)]) -> Option<&'static str> {
    reasons.iter().find(|(holds, _)| *holds).map(|(_, why)| *why)
}
