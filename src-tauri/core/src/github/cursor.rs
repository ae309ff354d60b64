//! The follow date inside a list cursor. GitHub does not promise it, so it may be absent.

use super::node_id::decode_base64;
use crate::system::clock::{Millis, parse_iso};

/// A cursor is base64 of `cursor:v2:` and a MessagePack pair whose first item is a timestamp.
pub(super) fn follow_date(cursor: &str) -> Option<Millis> {
    let bytes = decode_base64(cursor)?;
    let text = match bytes.strip_prefix(b"cursor:v2:\x92")? {
        [short @ 0xa0..=0xbf, rest @ ..] => rest.get(..usize::from(short - 0xa0))?,
        [0xd9, length, rest @ ..] => rest.get(..usize::from(*length))?,
        _ => return None,
    };
    parse_iso(std::str::from_utf8(text).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::clock::iso;

    #[test]
    fn dates_are_read_in_any_time_zone() {
        let date = |cursor| follow_date(cursor).map(iso);
        assert_eq!(
            date("Y3Vyc29yOnYyOpK0MjAyNi0wOS0yNlQxMToyMDo0M1rOEJU-sg==").unwrap(),
            "2026-09-26T11:20:43Z"
        );
        assert_eq!(
            date("Y3Vyc29yOnYyOpK5MjAxOS0wNi0wOVQxOToyNDo0MC0wNDowMM4Cut97").unwrap(),
            "2019-06-09T23:24:40Z"
        );
    }

    #[test]
    fn other_cursors_have_no_date() {
        for cursor in ["", "MTAw", "not base64!", "Y3Vyc29yOnYyOpK0MjAy", "Y3Vyc29yOnYyOpHOEJU-sg=="] {
            assert_eq!(follow_date(cursor), None);
        }
    }
}
