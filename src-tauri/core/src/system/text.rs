//! Rules for text that comes from outside.

use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

use crate::system::clock::{DAY, HOUR, MINUTE, Millis, SECOND};

/// The form in which text is searched and sorted: lower case, without accents.
pub(crate) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.nfkd().flat_map(char::to_lowercase).filter(|c| !is_accent(*c)) {
        // These have no decomposition, but people type them as the plain letters.
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' | 'ð' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            other => folded.push(other),
        }
    }
    folded
}

/// Optional marks only: the vowel signs of Indic scripts and Thai are part of the spelling.
fn is_accent(c: char) -> bool {
    matches!(c,
        '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{fe00}'..='\u{fe2f}'
        | '\u{591}'..='\u{5bd}' | '\u{5bf}'..='\u{5c2}' | '\u{64b}'..='\u{65f}' | '\u{670}')
}

/// Whether a character could move the cursor, start an escape sequence or reorder a line.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line that is safe to write to a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if is_unprintable(c) { ' ' } else { c }).collect()
}

pub(crate) fn is_login(text: &str) -> bool {
    (1..=39).contains(&text.len())
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_')
}

/// `12345` as `12,345`.
pub fn grouped(number: u64) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 ghost`, `2 ghosts`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A length of time, rounded to one unit: `40 seconds`, `3 days`.
pub fn duration(length: Millis) -> String {
    let units = [
        (730 * DAY, 365 * DAY, "year"),
        (90 * DAY, 365 * DAY / 12, "month"),
        (2 * DAY, DAY, "day"),
        (2 * HOUR, HOUR, "hour"),
        (90 * SECOND, MINUTE, "minute"),
    ];
    let fitting = units.into_iter().find(|(least, ..)| length >= *least);
    let (_, unit, name) = fitting.unwrap_or((0, SECOND, "second"));
    counted((length.saturating_add(unit / 2) / unit).max(1).unsigned_abs(), name)
}

/// As in "a, b and c".
pub(crate) fn listed(parts: &[String]) -> String {
    match parts {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => parts.concat(),
    }
}

/// The first 8 bytes of the content's SHA-256.
pub(crate) fn checksum(content: &[u8]) -> String {
    hex(&Sha256::digest(content)[..8])
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_ignores_case_and_accents_in_any_script() {
        for (written, typed) in [
            ("Zoë Müßig", "zoe mussig"),
            ("ŁUKASZ Søren", "lukasz soren"),
            ("ΟΔΥΣΣΈΑΣ", "οδυσσεας"),
            ("Ёлка", "елка"),
            ("İpek", "ıpek"),
            ("Nguyễn Đức", "nguyen duc"),
            ("مُحَمَّد", "محمد"),
            ("Ｒｕｓｔ", "rust"),
        ] {
            assert_eq!(fold(written), fold(typed));
        }
        assert_ne!(fold("किम"), fold("कम"));
    }

    #[test]
    fn escape_sequences_do_not_survive() {
        assert_eq!(printable("a\u{1b}[2J\u{9b}b\u{202e}\n"), "a [2J b  ");
    }

    #[test]
    fn numbers_are_grouped_in_threes() {
        assert_eq!([0, 999, 1000, 1_234_567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
    }
}
