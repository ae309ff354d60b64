//! What people type or paste, cleaned of what a shell, an editor or a web page has put around it.
//! The window and the command line both come through here.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::system::secret::{looks_like_token, redact};
use crate::system::text::is_login;

/// The words that can stand before a token in a header or a line of a script.
const WORDS_BEFORE_A_TOKEN: [&str; 6] = ["authorization:", "bearer ", "token ", "export ", "set ", "$env:"];
/// Pages on GitHub whose address has the login second.
const PAGES_BEFORE_A_LOGIN: [&str; 3] = ["orgs", "sponsors", "users"];

/// The text in `bytes`, in whichever encoding a shell or an editor has saved it.
pub fn decode(bytes: &[u8]) -> String {
    encoding_of(bytes).decode(bytes).0.into_owned()
}

/// Some editors put this mark at the start of every UTF-8 file that they save.
pub(crate) fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

pub(crate) fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        // Windows PowerShell writes UTF-16, in which every other byte of Latin text is zero.
        None if zeros(1) > bytes.len() / 4 => UTF_16LE,
        None if zeros(0) > bytes.len() / 4 => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Logins and tokens are ASCII, which every Windows code page shares, so any of them will do.
        None => WINDOWS_1252,
    }
}

/// Whether anything in `text` is shaped like a GitHub token.
pub fn holds_token(text: &str) -> bool {
    redact(text) != text
}

/// Whether `text` could be a token, or holds one, and so must never be shown or looked up.
pub(crate) fn could_be_secret(text: &str) -> bool {
    looks_like_token(text) || holds_token(text)
}

/// `text` without invisible marks, and without the spaces, quotes or angle brackets around it.
pub(crate) fn unwrapped(text: &str) -> String {
    // A terminal can put these two sequences around whatever is pasted.
    let text = text.replace("\u{1b}[200~", "").replace("\u{1b}[201~", "");
    // Some keyboards type full-width letters, which this normal form makes plain.
    let mut visible: String = if text.is_ascii() { text } else { text.nfkc().collect() };
    visible.retain(|c| !is_invisible(c));
    visible.trim_matches(|c: char| c.is_whitespace() || "\"'`<>“”‘’„«»".contains(c)).to_owned()
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\0' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// The token in `"TOKEN"`, `Authorization: Bearer TOKEN`, `export NAME=TOKEN` and the like.
pub(crate) fn token(text: &str) -> String {
    let text = text.replace('\t', " ");
    let uncommented = text.split(" #").next().unwrap_or_default();
    let mut text = unwrapped(uncommented.trim_end().trim_end_matches([';', ',']));
    while let Some(rest) = after_leading_word(&text).or_else(|| assigned_value(&text)) {
        text = unwrapped(rest);
    }
    text
}

fn after_leading_word(text: &str) -> Option<&str> {
    WORDS_BEFORE_A_TOKEN.iter().find_map(|word| {
        let (start, rest) = text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(rest)
    })
}

/// What follows `NAME=`. The `=` signs that pad the end of a token are no assignment.
fn assigned_value(text: &str) -> Option<&str> {
    let (name, value) = text.split_once('=')?;
    let is_name = name.trim_end().bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    (is_name && !value.trim_start_matches('=').is_empty()).then_some(value)
}

/// The login in `octocat`, `@octocat/`, or any address below a profile on github.com or `host`.
/// Anything that could be a token is no login, so it is never shown or looked up.
pub fn username(text: &str, host: &str) -> Option<String> {
    login_and_form(text, host).map(|(login, _)| login)
}

/// The words of a search, with the login in place of each address of a profile.
pub(crate) fn search(text: &str, host: &str) -> String {
    let words = text.split_whitespace().map(|word| match login_and_form(word, host) {
        Some((login, Form::Address)) => login,
        Some((_, Form::Name)) | None => word.to_owned(),
    });
    Vec::from_iter(words).join(" ")
}

/// How a login was written.
enum Form {
    Name,
    Address,
}

/// Whether `name`, from an address, is github.com or `host`.
pub(crate) fn is_site(name: &str, host: &str) -> bool {
    let host = host.rsplit("://").next().unwrap_or_default();
    ["github.com", "www.github.com", host].iter().any(|site| site.eq_ignore_ascii_case(name))
}

fn login_and_form(text: &str, host: &str) -> Option<(String, Form)> {
    let text = unwrapped(text);
    let (has_scheme, address) = text.split_once("://").map_or((false, &*text), |(_, rest)| (true, rest));
    let mut parts = address.split(['?', '#']).next()?.split(['/', '\\']).filter(|part| !part.is_empty());
    let first = parts.next()?;
    let (login, form) = match is_site(first, host) {
        true => (parts.find(|part| !PAGES_BEFORE_A_LOGIN.contains(part))?, Form::Address),
        false => (Some(first).filter(|_| !has_scheme)?, Form::Name),
    };
    let login = login.strip_prefix('@').unwrap_or(login);
    (is_login(login) && !could_be_secret(login)).then(|| (login.to_owned(), form))
}

/// `path` with the home folder in place of a leading `~`, which only a shell would otherwise expand.
/// `None` if that needs a home folder and there is none.
pub(crate) fn expand_home(path: &Path, home: Option<PathBuf>) -> Option<PathBuf> {
    match path.strip_prefix("~") {
        Ok(below) => Some(home?.join(below)),
        Err(_) => Some(path.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_found_in_whatever_was_copied_with_it() {
        for pasted in [
            " ghp_abc\r\n",
            "\"ghp_abc\"",
            "“ghp_abc”",
            "«ghp_abc»",
            "Bearer\tghp_abc",
            "github-token=ghp_abc # mine",
            "Bearer ghp_abc",
            "Authorization: token ghp_abc",
            "GITHUB_TOKEN=ghp_abc",
            "export FOLLOW_SYNC_TOKEN='ghp_abc';",
            "$env:GH_TOKEN = \"ghp_abc\"",
            "\u{feff}ghp_\u{200b}abc",
            "\u{1b}[200~ghp_abc\u{1b}[201~",
        ] {
            assert_eq!(token(pasted), "ghp_abc", "{pasted:?}");
        }
        assert_eq!(token("YWJjZA=="), "YWJjZA==");
    }

    #[test]
    fn utf_16_is_read_with_or_without_its_mark() {
        for bytes in
            [&b"\xff\xfea\0b\0"[..], b"\xfe\xff\0a\0b", b"a\0b\0", b"\0a\0b", b"\xef\xbb\xbfab", b"ab"]
        {
            assert_eq!(decode(bytes), "ab", "{bytes:?}");
        }
    }

    #[test]
    fn a_username_is_found_in_any_address_below_the_profile() {
        for typed in [
            "Octocat/",
            "/Octocat",
            "github.com/sponsors/Octocat",
            " @Octocat\u{200e}",
            "Octocat/Spoon-Knife",
            "GitHub.com/Octocat?tab=followers",
            "https://www.github.com/Octocat/Spoon-Knife/pulls#top",
            "<http://git.example:81/Octocat/>",
        ] {
            assert_eq!(username(typed, "http://git.example:81").as_deref(), Some("Octocat"), "{typed:?}");
        }
        for typed in
            ["", "two words", "github.com", "https://other/octocat", "other.example/octocat", "ghp_abc"]
        {
            assert_eq!(username(typed, "github.com"), None, "{typed:?}");
        }
    }

    #[test]
    fn only_a_tilde_that_stands_alone_is_the_home_folder() {
        let expanded = |path: &str| expand_home(Path::new(path), Some("home".into())).unwrap();
        assert_eq!(
            ["~/data", "~", "~data", "a/~"].map(expanded),
            ["home/data", "home", "~data", "a/~"].map(PathBuf::from)
        );
    }
}
