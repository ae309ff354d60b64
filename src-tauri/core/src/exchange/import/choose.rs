//! The second step: which of a file's lists to take. The user's choice stands, or else one rule.
//!
//! The user's names are matched without regard to case and punctuation, unless a list has exactly the name
//! that was typed. Any key or column can be named, even one that was not offered, and naming a heading that
//! has only other headings under it takes all of their lists. Two lists with the same name are told apart by
//! the key or heading above them, and lists with the same name under different dates count as one.
//!
//! Without a choice, the English words in a list's name decide, however they are joined:
//!
//! - A name such as `whitelist`, `keep`, `safe_users`, `protected`, `never_unfollow`, `exclude` or `ignore`
//!   marks a keep list, and every keep list is taken.
//! - `blacklist` is taken, because follower tools use the word for accounts to leave alone. If the file also
//!   has a keep list, the user is asked.
//! - `friends` and `favorites` are taken beside a keep list. Without one, they are taken only if the file has
//!   no other list of unknown meaning, since that might be the one that was meant.
//! - `users`, `logins`, `follows` and `follow_users` are taken if no other key holds a list that could be
//!   meant.
//! - A list with no name, or under a heading or comment such as "Work", is taken.
//! - `never_follow`, `to_unfollow`, `blocked`, and a list under a comment such as "Never follow these back"
//!   are left out. In a file of settings, such a comment outweighs any key below it except one such as
//!   `whitelist`.
//! - A list under a short heading such as "Removed followers" or "Left in March" is left out. The file may
//!   then be a log, so lists under headings such as "New followers" are left out too.
//! - Any other key or column is left out. Keys such as `exclude_repos` and `keep_days` hold no accounts, and
//!   are ignored.
//!
//! The key above a list counts too. Under `unfollow`, an `exclude` is a keep list, but under `follow` it
//! lists accounts not to follow.
//!
//! If that leaves nothing to take, the user is asked. So they are when it is unclear where an unwanted list
//! ends, when two columns of logins differ, and when a text has several titles such as `home:` and `work:`.

use std::collections::{HashMap, HashSet};

use super::label::{self, Meaning};
use super::lists::{Found, List, is_same_name};
use super::names::{Entry, Reason, tally, unusable};
use super::{MAX_NAMES, Parsed};
use crate::model::keep::ImportList;
use crate::system::error::Result;

const TOO_MANY: &str = "This has more than the limit of 10,000 logins.";

/// For each list whether it is taken, or else why the user has to choose.
type Choice = Result<Vec<bool>, String>;

pub(super) fn take(found: Found, from: &[String]) -> Result<Parsed> {
    let choice = if from.is_empty() { by_rule(&found) } else { by_name(&found.lists, from) };
    let taken = choice.clone().unwrap_or(vec![false; found.lists.len()]);
    let is_obvious = |List { name, meaning, .. }: &List| {
        name.is_empty() || meaning.is_keep_list() || label::is_login_label(&label::plain(name))
    };
    let lists =
        if taken == [true] && is_obvious(&found.lists[0]) { vec![] } else { offer(&found.lists, &taken) };
    let (mut entries, mut skipped) = (Vec::new(), found.outside.skipped);
    let (mut left_out, mut seen) = (HashSet::new(), HashSet::new());
    for (List { meaning, place, names, .. }, is_taken) in found.lists.into_iter().zip(taken) {
        if is_taken {
            names.failure.map_or(Ok(()), Err)?;
            entries.extend(names.entries);
            left_out.extend(names.left_out);
            skipped.extend(names.skipped);
        } else {
            let reason = if meaning == Meaning::Unwanted { Reason::UnwantedList } else { Reason::OtherList };
            // A list that the user passed over needs no report.
            skipped.extend(from.is_empty().then_some((reason, place)));
        }
    }
    entries.retain(|entry: &Entry| !left_out.contains(&entry.login.to_ascii_lowercase()));
    entries.retain(|entry| seen.insert((entry.login.to_ascii_lowercase(), entry.id)));
    let skipped = tally(skipped);
    let none_found = skipped.iter().fold("No logins were found.".into(), |said, it| format!("{said} {it}"));
    match if entries.is_empty() { choice.and(Err(none_found)) } else { Ok(entries) } {
        Ok(entries) if entries.len() > MAX_NAMES => Err(unusable(TOO_MANY, "Import it in parts.")),
        Err(cause) if lists.is_empty() => Err(unusable(cause, "Put one login on each line.")),
        entries => Ok(Parsed { entries, skipped, lists }),
    }
}

fn by_rule(found: &Found) -> Choice {
    use Meaning::*;
    if let Some(doubt) = &found.doubt {
        return Err(doubt.clone());
    }
    let takes_likely = found.has(Meaning::is_keep_list) || !found.has_rival();
    let is_keep = |meaning| matches!(meaning, Keep | Exclude) || (meaning == Likely && takes_likely);
    if found.has(|it| it == Blacklist) && found.has(is_keep) {
        // A "blacklist" may then well be the accounts to get rid of.
        let cause = "This has both a blacklist and another list, so it is ambiguous which accounts to keep.";
        return Err(cause.to_owned());
    }
    let is_log = found.has(|it| it == Departed);
    let candidates = found.lists.iter().filter(|list| !matches!(list.meaning, Unwanted | Plain));
    let is_only = HashSet::<_>::from_iter(candidates.map(|list| (&list.name, &list.parents))).len() == 1;
    let taken = Vec::from_iter(found.lists.iter().map(|list| match list.meaning {
        Keep | Exclude | Blacklist => true,
        Likely => takes_likely,
        Accounts => is_only,
        Plain => !is_log || list.name.is_empty(),
        Unwanted | Departed | Things | Unknown => false,
    }));
    // Where one of several lists cannot be read, the user may want another.
    let mut to_take = found.lists.iter().zip(&taken).filter(|(_, it)| **it && taken.len() > 1);
    if let Some(failure) = to_take.find_map(|(list, _)| list.names.failure.as_ref()) {
        return Err(failure.cause.clone());
    }
    if taken.contains(&true) { Ok(taken) } else { Err(no_keep_list(&found.lists)) }
}

fn no_keep_list(lists: &[List]) -> String {
    match lists {
        [] => "No logins were found, and there is no keep list.".to_owned(),
        [list, ..] if lists.iter().all(|list| list.meaning == Meaning::Unwanted) => {
            format!("There is no keep list here: the one at {} is of accounts not to follow.", list.place)
        }
        [list] => format!("There is no keep list here: the one at {} is not named as one.", list.place),
        [List { place: first, .. }, List { place: second, .. }, ..] => {
            format!("There is a list at {first} and a second list at {second}, but no keep list by name.")
        }
    }
}

/// Each of `wanted` is a name as it is offered, or failing that any key or heading above a list.
fn by_name(lists: &[List], wanted: &[String]) -> Choice {
    let offered = offered_names(lists);
    let mut taken = vec![false; lists.len()];
    for wanted in wanted {
        let is_exact = offered.contains(wanted);
        let matches = |at: &usize| {
            let mut names = lists[*at].parents.iter().chain([&lists[*at].name, &offered[*at]]);
            if is_exact { offered[*at] == *wanted } else { names.any(|name| is_same_name(wanted, name)) }
        };
        let first = (0..lists.len()).find(matches).ok_or(format!("No list here is named \"{wanted}\"."))?;
        (first..lists.len()).filter(matches).for_each(|at| taken[at] = true);
    }
    Ok(taken)
}

/// The lists that have a login in them, with those of one name as one.
fn offer(lists: &[List], taken: &[bool]) -> Vec<ImportList> {
    let (mut offered, mut positions, mut seen) = (Vec::new(), HashMap::new(), HashSet::new());
    let named = offered_names(lists).into_iter().zip(lists).zip(taken);
    for ((name, list), taken) in named.filter(|((_, list), _)| !list.names.entries.is_empty()) {
        let at = *positions.entry(name.clone()).or_insert(offered.len());
        if at == offered.len() {
            offered.push(ImportList { name, count: 0, taken: *taken });
        }
        let logins = list.names.entries.iter().map(|entry| entry.login.to_ascii_lowercase());
        offered[at].count += logins.filter(|login| seen.insert((at, login.clone()))).count() as u64;
    }
    offered
}

/// A name is joined to its parent's where it would not tell lists apart, as in `follow/exclude`.
/// Lists that still share a name, such as those under each date of a log, are offered as one.
fn offered_names(lists: &[List]) -> Vec<String> {
    let parent = |list: &List| list.parents.last().filter(|it| it.contains(char::is_alphabetic)).cloned();
    let mut is_shared = HashMap::new();
    for list in lists {
        let (first_parent, differs) = is_shared.entry(&list.name).or_insert((parent(list), false));
        *differs |= *first_parent != parent(list);
    }
    let is_vague = |name: &String| is_shared[name].1 || label::meaning(name) == Meaning::Accounts;
    let offered = lists.iter().map(|list| match parent(list) {
        parent if list.name.is_empty() => parent.unwrap_or("(no heading)".to_owned()),
        Some(parent) if is_vague(&list.name) => format!("{parent}/{}", list.name),
        _ => list.name.clone(),
    });
    offered.collect()
}
