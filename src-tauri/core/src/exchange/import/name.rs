//! The ways people write one login.

use crate::system::text::is_login;
use crate::system::typed;

/// Far more than a link to a profile takes.
const MAX_NAME_LENGTH: usize = 2000;

/// The login in `octocat`, `@octocat`, or a profile address on github.com or `host`, bare or as a
/// Markdown link. Anything that could be a token is no login, so it is never kept, shown or looked up.
pub(crate) fn login(written: &str, host: &str) -> Option<String> {
    if written.len() > MAX_NAME_LENGTH {
        return None;
    }
    // Spreadsheets keep text from becoming a formula as `'text` or `="text"`.
    let written = &typed::unwrapped(written.trim().trim_start_matches("=\""));
    let text = written.as_str();
    let is_emphasis =
        |mark| text.starts_with(mark) && text.ends_with(mark) && (mark == '*' || is_marked(text));
    let text = text.trim_matches(|c| (c == '*' || c == '_') && is_emphasis(c));
    let text = if text.starts_with('[') { &without_link_texts(text) } else { text };
    let text = match text.split_once('/') {
        Some(_) => profile_path(text, host)?,
        None if !text.contains(|c: char| c == '@' || c.is_alphanumeric()) => return None,
        None => text.strip_prefix('@').unwrap_or(text),
    };
    (is_login(text) && !typed::could_be_secret(written)).then(|| text.to_owned())
}

fn profile_path<'a>(address: &'a str, host: &str) -> Option<&'a str> {
    let (site, path) = address.split_once("://").map_or(address, |(_, rest)| rest).split_once('/')?;
    path.split(['?', '#'])
        .next()
        .filter(|_| typed::is_site(site, host))
        .map(|path| path.trim_end_matches('/'))
}

/// Whether the writer marked it as an account, so that it cannot be a stray word.
pub(super) fn is_marked(written: &str) -> bool {
    written.contains(['@', '/'])
}

/// `line` with each Markdown link replaced by its address.
pub(super) fn without_link_texts(line: &str) -> String {
    pattern!(LINK = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]\(([^ )]*)[^)]*\)");
    if line.contains("](") { LINK.replace_all(line, "$1").into_owned() } else { line.to_owned() }
}

/// The dash, star or number in front of an item.
pub(super) fn is_bullet(word: &str) -> bool {
    matches!(word, "-" | "*" | "+" | "•" | "–" | ">")
        || word.strip_suffix(['.', ')']).is_some_and(|number| number.parse::<u32>().is_ok())
}

/// `line` up to a `#` or `//` comment.
pub(super) fn uncommented(line: &str) -> &str {
    let is_mark = |at: usize| line[at..].starts_with('#') || line[at..].starts_with("//");
    let starts_comment =
        |at: &usize| is_mark(*at) && (*at == 0 || line[..*at].ends_with(char::is_whitespace));
    let end = line.match_indices(['#', '/']).map(|(at, _)| at).find(starts_comment).unwrap_or(line.len());
    line[..end].trim()
}

/// `text` without what stands in round brackets, and what stands there.
pub(super) fn without_notes(text: &str) -> (String, String) {
    pattern!(NOTE = r"\([^()]*\)?");
    // A word that touches the bracket is a function's name, and so must not pass for a login.
    pattern!(CALL = r"\b\(");
    let text = CALL.replace_all(text, "?(");
    (NOTE.replace_all(&text, " ").into(), NOTE.find_iter(&text).map(|note| note.as_str()).collect())
}
