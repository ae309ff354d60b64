//! The account id inside a node id, in both of its spellings.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::model::account::AccountId;

/// Reads `MDQ6VXNlcjE=` (base64 of `04:User1`) and `U_kgAB` (base64 of MessagePack `[0, 1]`).
pub(crate) fn decode(node_id: &str) -> Option<AccountId> {
    let Some(packed) = node_id.strip_prefix("U_").or_else(|| node_id.strip_prefix("O_")) else {
        let text = String::from_utf8(decode_base64(node_id)?).ok()?;
        let digits = text.strip_prefix("04:User").or_else(|| text.strip_prefix("012:Organization"))?;
        return digits.parse().ok();
    };
    match *decode_base64(packed)?.strip_prefix(b"\x92\x00")? {
        [small @ 0..=0x7f] | [0xcc, small] => Some(small.into()),
        [0xcd, a, b] => Some(u16::from_be_bytes([a, b]).into()),
        [0xce, a, b, c, d] => Some(u32::from_be_bytes([a, b, c, d]).into()),
        _ => None,
    }
}

/// The node id that most users have. Only for leaving out of a file what can be worked out again;
/// what is sent to GitHub is always an id that GitHub gave.
pub(crate) fn usual(id: AccountId) -> String {
    let mut packed = vec![0x92, 0x00, 0xce];
    packed.extend_from_slice(&id.to_be_bytes()[4..]);
    format!("U_{}", URL_SAFE_NO_PAD.encode(packed))
}

/// Either alphabet, padded or not.
pub(super) fn decode_base64(text: &str) -> Option<Vec<u8>> {
    URL_SAFE_NO_PAD.decode(text.trim_end_matches('=').replace('+', "-").replace('/', "_")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_give_the_same_account() {
        assert_eq!(decode("MDQ6VXNlcjU4MzIzMQ=="), Some(583_231));
        assert_eq!(decode(&usual(583_231)), Some(583_231));
        assert_eq!(decode("MDEyOk9yZ2FuaXphdGlvbjk5MTk="), Some(9919));
        assert_eq!(decode("U_kgAB"), Some(1));
        assert_eq!(decode("R_kgDOAAjmPw"), None);
    }
}
