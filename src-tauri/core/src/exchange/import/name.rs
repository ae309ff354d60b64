//! The ways people write one login, and the labels that other tools put over a list of them.

use crate::system::secret::{looks_like_token, redact};
use crate::system::text::is_login;

/// The login in `octocat`, `@octocat` or a profile address on github.com or `host`.
/// Anything that could be a token is no login, so it is never kept, shown or looked up.
pub(crate) fn login(written: &str, host: &str) -> Option<String> {
    if looks_like_token(written) || redact(written) != written {
        return None;
    }
    let is_wrapping = |c: char| c.is_whitespace() || "\"'`<>“”‘’".contains(c);
    // Spreadsheets keep text from becoming a formula as `'text` or `="text"`.
    let text = written.trim().trim_start_matches("=\"").trim_matches(is_wrapping);
    let text = match text.split_once('/') {
        Some(_) => profile_path(text, host)?,
        None => text.strip_prefix('@').unwrap_or(text),
    };
    is_login(text).then(|| text.to_owned())
}

fn profile_path<'a>(address: &'a str, host: &str) -> Option<&'a str> {
    let without_scheme = |text: &'a str| text.split_once("://").map_or(text, |(_, rest)| rest);
    let (site, path) = without_scheme(address).split_once('/')?;
    let site = site.to_ascii_lowercase();
    let ours = ["github.com", "www.github.com", host.trim_start_matches("http://")].contains(&site.as_str());
    path.split(['?', '#']).next().filter(|_| ours).map(|path| path.trim_end_matches('/'))
}

/// Whether the writer marked it as an account, so that it cannot be a stray word.
pub(super) fn is_marked(written: &str) -> bool {
    written.contains('@') || written.contains('/')
}

/// A key or heading, without case, spaces or punctuation.
pub(super) fn label(written: &str) -> String {
    written.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}

pub(super) fn is_login_label(label: &str) -> bool {
    matches!(label.strip_prefix("github").unwrap_or(label), "login" | "logins" | "username" | "usernames")
}

/// In follower tools a "blacklist" is the accounts to leave alone, just as a "whitelist" is.
pub(super) fn is_keep_label(label: &str) -> bool {
    let stem =
        ["logins", "users", "accounts"].iter().find_map(|end| label.strip_suffix(end)).unwrap_or(label);
    matches!(
        stem,
        "whitelist"
            | "whitelisted"
            | "allowlist"
            | "blacklist"
            | "keep"
            | "keeplist"
            | "kept"
            | "ignore"
            | "ignored"
            | "ignorelist"
            | "exclude"
            | "excluded"
            | "exceptions"
            | "protected"
    )
}
