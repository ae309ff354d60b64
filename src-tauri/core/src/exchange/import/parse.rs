//! Reads a keep list in any of the shapes that people and other tools save. Pure.

use std::collections::HashSet;

use super::{decode, json, lines, name, table};
use crate::model::account::AccountId;
use crate::system::error::{Error, ErrorKind, Result};

pub(crate) const MOST_BYTES: usize = 5_000_000;
const MOST_NAMES: usize = 10_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Entry {
    pub login: String,
    /// Only our own exports give one. It finds the account even after a rename.
    pub id: Option<AccountId>,
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    host: String,
    pub entries: Vec<Entry>,
    pub ignored: Vec<String>,
}

impl Names {
    /// Takes one written name. `place` says where it stood, in case it is none.
    pub(super) fn add(&mut self, written: &str, id: Option<AccountId>, place: impl FnOnce() -> String) {
        match self.login(written) {
            Some(login) => self.entries.push(Entry { login, id }),
            None if written.trim().is_empty() => {}
            None => self.ignored.push(place()),
        }
    }

    /// Takes a value such as `a, b c`.
    pub(super) fn add_all(&mut self, value: &str, place: impl Fn() -> String) {
        let words = value.split(|c: char| c.is_whitespace() || ",;[]()\"'".contains(c));
        words.for_each(|word| self.add(word, None, &place));
    }

    pub(super) fn login(&self, written: &str) -> Option<String> {
        name::login(written, &self.host)
    }
}

pub(crate) fn parse(bytes: &[u8], host: &str) -> Result<Names> {
    if bytes.len() > MOST_BYTES {
        return Err(unusable("This is larger than the 5 MB limit for a keep list.", "Save only the logins."));
    }
    let text = decode::text(bytes)?;
    let mut names = Names { host: host.to_owned(), ..Names::default() };
    if !(json::read(&text, &mut names)?
        || table::read(&text, &mut names)?
        || lines::read_settings(&text, &mut names)?)
    {
        lines::read_plain(&text, &mut names)?;
    }
    let mut seen = HashSet::new();
    names.entries.retain(|entry| seen.insert((entry.login.to_ascii_lowercase(), entry.id)));
    names.ignored.dedup();
    match names.entries.len() {
        0 => Err(unusable(
            "No logins were found.",
            "Put one login on each line, or name their column \"login\".",
        )),
        1..=MOST_NAMES => Ok(names),
        _ => Err(unusable("This has more than the limit of 10,000 logins.", "Import it in parts.")),
    }
}

/// With both, a "blacklist" may well be the accounts to get rid of.
pub(super) fn refuse_opposite_lists<'a>(labels: impl Iterator<Item = &'a str>) -> Result<()> {
    let kinds: HashSet<bool> = labels.map(|label| label.starts_with("blacklist")).collect();
    if kinds.len() > 1 {
        let cause = "This has both a blacklist and another list, so it is ambiguous which accounts to keep.";
        return Err(unusable(cause, "Remove one of them, or paste just the logins."));
    }
    Ok(())
}

/// Whether these fields or columns are those of one of our own exports.
pub(super) fn is_our_export(mut labels: impl Iterator<Item = String>) -> bool {
    labels.any(|label| label == "followsyousince" || label == "previouslogin")
}

pub(super) fn unusable(cause: &str, next: &str) -> Error {
    Error::new(ErrorKind::Data, cause, format!("{next} Nothing was imported."))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn logins(bytes: impl AsRef<[u8]>) -> Result<Vec<String>> {
        Ok(parse(bytes.as_ref(), "git.example")?.entries.into_iter().map(|entry| entry.login).collect())
    }

    #[test]
    fn every_common_shape_gives_the_same_two_logins() {
        for text in [
            "ada\n-bo-\n",
            "# friends\n\n@ada  # from work\nhttps://www.github.com/-bo-/?tab=stars\n",
            "People I keep\n- ada\n* git.example/-bo-",
            "Whitelist:\r1. ada\r2. -bo-",
            "ada, -bo-",
            "@ada @-bo-",
            "ada;;\n;;\n-bo-;;\nADA",
            "Exported \"today, at noon\n\nName;UserName;x\n\"Lovelace; Ada\";ada;1\n;;\nBo;'-bo-;2\n",
            "sep=\t\nid\tLOGIN\n1\tada\n2\t-bo-",
            "Friends\nlogin\nada\n-bo-",
            "login,bio\nada,\"two\nlines\"\n-bo-,x=1",
            "| user | note |\n|---|---|\n| ada | |\n| -bo- | |",
            "USER=me\nTOKEN=hunter2\nexport BLACKLIST = \"ada, -bo-\" # spare them\nWHITELIST=",
            "[github]\nkeep=ada -bo-",
            r#"["ada", "@-bo-"]"#,
            "```json\n// mine\n[\"ada\", \"-bo-\"]\n```",
            r#"[{"Login": "ada", "id": 1}, {"username": "-bo-"}]"#,
            r#"{"user": "me", "history": ["x"], "options": {"whiteList": ["ada", "-bo-"]}}"#,
        ] {
            assert_eq!(logins(text).unwrap_or_default(), ["ada", "-bo-"], "{text}");
        }
    }

    #[test]
    fn every_common_encoding_is_read() {
        let text = "name,login\r\nZoë,ada\r\n";
        let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{bom}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let files: [Vec<u8>; 5] = [
            format!("\u{feff}{text}").into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            b"name,login\r\nZo\xeb,ada\r\n".into(),
        ];
        for file in files {
            assert_eq!(logins(file).unwrap(), ["ada"]);
        }
    }

    #[test]
    fn what_is_ambiguous_or_too_big_is_refused_with_its_cause() {
        let many: String = (0..=MOST_NAMES).map(|n| format!("user{n}\n")).collect();
        for (text, cause) in [
            ("ada,no,yes\nbo,no,yes", "which column"),
            ("ada,no,yes", "which column"),
            ("login,username\nada,bo", "two columns"),
            ("keep:\n- ada\ndrop:\n- bo", "second list"),
            ("WHITELIST=ada\nBLACKLIST=bo", "both"),
            (r#"{"whitelist": ["ada"], "blacklist": ["bo"]}"#, "both"),
            (r#"{"followers": ["ada"], "following": ["bo"]}"#, "no keep list"),
            ("USER=ada\nTOKEN=x", "no keep list"),
            ("[\"ada\",\n\"bo", "line 2"),
            ("login,bio\nada,\"never closed\nbo,x", "quotation mark"),
            ("PK\u{3}\u{4}", "not a text file"),
            ("\n\n", "No logins"),
            (&many, "10,000"),
            (&" ".repeat(MOST_BYTES + 1), "5 MB"),
        ] {
            assert!(logins(text).unwrap_err().cause.contains(cause), "{text:.40}");
        }
    }

    #[test]
    fn a_token_is_neither_a_login_nor_quoted() {
        let names =
            parse(b"ada\nghp_abc\nGITHUB_PAT_1\nhttps://x:gho_1@github.com/bo\nhttps://example.com/cy", "")
                .unwrap();
        assert_eq!(names.entries, [Entry { login: "ada".into(), id: None }]);
        assert_eq!(names.ignored, ["line 2", "line 3", "line 4", "line 5"]);
    }

    #[test]
    fn only_our_own_exports_have_ids_that_count() {
        let id = |text: &str| parse(text.as_bytes(), "").unwrap().entries[0].id;
        assert_eq!(id("id,login,follows_you_since\n7,ada,"), Some(7));
        assert_eq!(id("id,login\n7,ada"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_input_yields_only_logins_and_never_a_token(text in r#"(login|keep|ghp_abcdefghijklmnopqrst|ada|é|[\n,;=@/"'\[\]{}: #\t-]){0,30}"#) {
            let said = format!("{:?}", parse(text.as_bytes(), ""));
            prop_assert!(!said.contains("ghp_"));
            prop_assert!(logins(text).unwrap_or_default().iter().all(|login| crate::system::text::is_login(login)));
        }
    }
}
