//! What a key, a column's heading or a title says about the accounts under it, judged by its words.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Longer text is a sentence or a value, never a label.
const LONGEST_LABEL: usize = 120;
const LONGEST_WORD: usize = "organizations".len();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// `whitelist`, `never_unfollow`.
    Keep,
    /// `exclude`, `ignored_users`: accounts for a follower tool to leave alone.
    Exclude,
    /// The same as `Exclude` by itself. Beside a keep list it may be the accounts to get rid of.
    Blacklist,
    /// `never_follow`, `to_unfollow`, `blocked`.
    Unwanted,
    /// `users`, `friends`: accounts, with no word on what to do with them.
    Accounts,
    /// `exclude_repos`, `keep_days`: not accounts at all.
    Things,
    Unknown,
}

impl Meaning {
    pub fn is_keep_list(self) -> bool {
        matches!(self, Self::Keep | Self::Exclude | Self::Blacklist)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Word {
    Whitelist,
    Keep,
    Exclude,
    Blacklist,
    Follow,
    Following,
    Unfollow,
    Remove,
    Not,
    Always,
    Back,
    Accounts,
    Filler,
    Thing,
    Unknown,
}

#[rustfmt::skip]
const VOCABULARY: [(Word, &str); 14] = [
    (Word::Whitelist, "whitelist whitelists whitelisted allowlist allowlisted safelist safelisted keeplist"),
    (Word::Keep, "keep keeping kept keepers white safe allow allowed protect protected spare spared preserve \
        preserved retain retained"),
    (Word::Exclude, "ignore ignored ignores exclude excluded excludes exclusion exclusions except exception \
        exceptions exempt exempted exemptions skip skipped"),
    (Word::Blacklist, "blacklist blacklists blacklisted black"),
    (Word::Follow, "follow autofollow"),
    (Word::Following, "following followings followed"),
    (Word::Unfollow, "unfollow unfollows unfollowed unfollowing"),
    (Word::Remove, "remove removed removal drop delete prune purge block blocked blocklist ban banned deny \
        denylist spam spammers unwanted dismiss dismissed"),
    (Word::Not, "never not no dont don wont non"),
    (Word::Always, "always"),
    (Word::Back, "back me"),
    (Word::Accounts, "users usernames logins accounts names people handles profiles members orgs organizations \
        organisations friends favorites favourites vip vips trusted items nodes edges"),
    (Word::Filler, "list lists user username login account name github gh my our the these those to from of for \
        i t do will should must be who auto default extra additional input settings config options data"),
    (Word::Thing, "repo repos repository repositories path paths file files filename dir dirs folder folders branch \
        branches tag tags label labels ip ips host hosts domain domains language languages topic topics keyword \
        keywords word words pattern patterns regex token tokens secret password key day days hours minutes seconds \
        count limit max min id ids log logs alive mode enabled enable reason message email emails extensions \
        location locations country countries company companies"),
];

static BY_SPELLING: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
    let spellings = |(word, all): (Word, &'static str)| all.split(' ').map(move |it| (it, word));
    VOCABULARY.into_iter().flat_map(spellings).collect()
});

/// A label without case, spaces or punctuation.
pub(super) fn plain(label: &str) -> String {
    label.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

pub(super) fn meaning(label: &str) -> Meaning {
    judge(&words(label))
}

/// The meaning of `key` inside `parent`. Under `follow`, an `exclude` is whom never to follow.
pub(super) fn meaning_within(parent: &str, key: &str) -> Meaning {
    let own = words(key);
    let is_verb = |word: &Word| matches!(word, Word::Follow | Word::Unfollow);
    if !names_an_action(parent) || own.iter().any(is_verb) {
        return judge(&own);
    }
    judge(&[own, words(parent)].concat())
}

/// `follow`, `auto_unfollow`: the settings of an action, which may hold its exceptions.
pub(super) fn names_an_action(label: &str) -> bool {
    let mut words = words(label);
    words.retain(|word| *word != Word::Filler);
    matches!(words[..], [Word::Follow | Word::Unfollow])
}

/// Whether it has no word that could be someone's login or name.
pub(super) fn is_all_known(label: &str) -> bool {
    !words(label).contains(&Word::Unknown)
}

/// The heading of a column of logins, or the field that holds one.
pub(super) fn is_login_label(plain: &str) -> bool {
    let stem = ["github", "gh"].iter().find_map(|start| plain.strip_prefix(start)).unwrap_or(plain);
    matches!(stem, "login" | "logins" | "username" | "usernames" | "userlogin" | "loginname")
}

/// The same, where nothing says it more clearly. Each of these could be a login itself.
pub(super) fn is_account_label(plain: &str) -> bool {
    let stem = ["github", "gh"].iter().find_map(|start| plain.strip_prefix(start)).unwrap_or(plain);
    plain == "github"
        || matches!(stem, "user" | "users" | "handle" | "handles" | "account" | "accounts" | "accountname")
}

fn judge(words: &[Word]) -> Meaning {
    use Word::*;
    let has = |word| words.contains(&word);
    let unknown = words.iter().filter(|word| **word == Unknown).count();
    let keeps = has(Whitelist) || has(Keep);
    let excludes = has(Exclude) || has(Blacklist);
    // A tool may put its own name first, as in TIDY_WHITELIST. Words after it say what is listed.
    let ends_known = words.iter().rfind(|word| **word != Filler) != Some(&Unknown);
    let is_clear = unknown == 0 || (ends_known && unknown <= 2 && (has(Whitelist) || has(Accounts)));
    let meaning = if has(Thing) {
        Meaning::Things
    } else if has(Unfollow) || has(Remove) {
        match has(Not) || keeps || excludes {
            true if has(Not) && keeps && !has(Unfollow) => Meaning::Unknown,
            true if has(Unfollow) && unknown <= 2 => return Meaning::Keep,
            true if has(Blacklist) => Meaning::Unwanted,
            true => Meaning::Keep,
            false if unknown <= 1 => return Meaning::Unwanted,
            false => Meaning::Unknown,
        }
    } else if has(Follow) && !keeps && (excludes || has(Not)) {
        // "They don't follow me back" describes accounts, and is the usual reason to keep them.
        return if has(Back) && !excludes { Meaning::Unknown } else { Meaning::Unwanted };
    } else if keeps && has(Not) {
        if has(Follow) || has(Following) { Meaning::Keep } else { Meaning::Unwanted }
    } else if keeps || (has(Always) && (has(Follow) || has(Following))) {
        Meaning::Keep
    } else if has(Not) || has(Follow) {
        Meaning::Unknown
    } else if has(Blacklist) {
        return if ends_known && unknown <= 2 { Meaning::Blacklist } else { Meaning::Unknown };
    } else if has(Exclude) {
        Meaning::Exclude
    } else if has(Accounts) && unknown == 0 && !has(Following) {
        Meaning::Accounts
    } else {
        Meaning::Unknown
    };
    if is_clear || meaning == Meaning::Things { meaning } else { Meaning::Unknown }
}

/// Splits at punctuation, at the capitals of `camelCase`, and between known words that are joined.
fn words(label: &str) -> Vec<Word> {
    if label.len() > LONGEST_LABEL {
        return Vec::new();
    }
    if let Some(words) = joined(&plain(label)).filter(|_| label.is_ascii()) {
        return words;
    }
    let mut spaced = String::new();
    for c in label.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
    }
    let known = |part: &str| joined(&part.to_lowercase()).unwrap_or(vec![Word::Unknown]);
    spaced.split_whitespace().flat_map(known).collect()
}

/// The known words that spell `text`, as in `donotunfollow`. Longer words are preferred.
fn joined(text: &str) -> Option<Vec<Word>> {
    // For each position that can be reached, the word that ends there and where it starts.
    let mut reached: Vec<Option<(usize, Word)>> = vec![None; text.len() + 1];
    for start in 0..text.len() {
        if start > 0 && reached[start].is_none() {
            continue;
        }
        for end in start + 1..=text.len().min(start + LONGEST_WORD) {
            if let Some(word) = text.get(start..end).and_then(|part| BY_SPELLING.get(part)) {
                reached[end].get_or_insert((start, *word));
            }
        }
    }
    let mut words = Vec::new();
    let mut end = text.len();
    while end > 0 {
        let (start, word) = reached[end]?;
        words.insert(0, word);
        end = start;
    }
    Some(words)
}

#[cfg(test)]
mod tests {
    use super::Meaning::*;
    use super::*;

    #[test]
    fn a_label_is_judged_by_its_words_however_they_are_joined() {
        for (expected, labels) in [
            (Keep, "whitelist,WHITE_LIST,safeUserList,neverunfollow,DO_NOT_UNFOLLOW,Don't unfollow these"),
            (
                Keep,
                "unfollow_blacklist,skip-unfollow,TIDY_WHITELIST,always_follow,keepFollowing,People I keep",
            ),
            (Exclude, "exclude,ignoredUsers,EXCEPTIONS,BOT_IGNORE_USERS"),
            (Blacklist, "BLACKLIST,black_list,blacklisted-users"),
            (
                Unwanted,
                "never_follow,DONT_FOLLOW,follow_blacklist,skipFollow,to_unfollow,denylist,do not keep",
            ),
            (Accounts, "users,GITHUB_USERNAMES,Friends"),
            (Things, "exclude_repos,paths-ignore,keep_days,WHITELIST_FILE,ip_whitelist"),
            (
                Unknown,
                "user,followers,following,you_follow,history,not_following_back,ignore_forks,river-stone",
            ),
        ] {
            for label in labels.split(',') {
                assert_eq!(meaning(label), expected, "{label}");
            }
        }
    }

    #[test]
    fn an_exception_depends_on_the_action_that_it_belongs_to() {
        assert_eq!(meaning_within("follow", "exclude"), Unwanted);
        assert_eq!(meaning_within("auto_unfollow", "exclude"), Keep);
        assert_eq!(meaning_within("unfollow", "users"), Unwanted);
        assert_eq!(meaning_within("follow", "never_unfollow"), Keep);
    }
}
