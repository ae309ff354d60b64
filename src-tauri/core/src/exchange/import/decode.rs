//! From the bytes that people save to plain text with `\n` line ends.

use super::names::unusable;
use crate::system::error::Result;
use crate::system::typed;

pub(super) fn text(bytes: &[u8]) -> Result<String> {
    let text = typed::decode(bytes);
    if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"%PDF") {
        let cause = "This is not a text file, or its encoding cannot be read.";
        return Err(unusable(cause, "Save it as CSV, JSON or plain text, in UTF-8."));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{200b}', '\u{1a}'], "");
    // What a script printed often has a terminal's colour codes in it.
    pattern!(COLOUR = r"\x1b\[[0-9;]*m");
    let text = if text.contains('\x1b') { COLOUR.replace_all(&text, "").into() } else { text };
    let text = text.replace('\u{a0}', " ");
    // Text copied from a web page or a chat often brings its Markdown fence along.
    Ok(Vec::from_iter(text.lines().map(|line| if line.starts_with("```") { "" } else { line })).join("\n"))
}
