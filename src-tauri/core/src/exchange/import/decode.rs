//! From the bytes that people save to plain text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::names::unusable;
use crate::system::error::Result;

pub(super) fn text(bytes: &[u8]) -> Result<String> {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros(1) > bytes.len() / 4 => UTF_16LE,
        None if zeros(0) > bytes.len() / 4 => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Logins are ASCII, which every Windows code page shares, so any of them will do.
        None => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"%PDF") {
        return Err(unusable("This is not a text file.", "Save it as CSV, JSON or plain text."));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{200b}', '\u{1a}'], "");
    let text = text.replace('\u{a0}', " ");
    // Text copied from a web page or a chat often brings its Markdown fence along.
    Ok(Vec::from_iter(text.lines().map(|line| if line.starts_with("```") { "" } else { line })).join("\n"))
}
