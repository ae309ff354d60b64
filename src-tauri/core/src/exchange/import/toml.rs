//! TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Node, Value};

/// `None` if this is not TOML. It may still be INI, which is less strict.
pub(super) fn parse(text: &str) -> Option<Node> {
    let table = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    Some(node(&Spanned::new(0..0, table), text, &line_ends))
}

fn node(parsed: &Spanned<DeValue>, text: &str, line_ends: &[usize]) -> Node {
    let child = |parsed| node(parsed, text, line_ends);
    let value = match parsed.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(child).collect()),
        DeValue::Table(table) => {
            let mut fields = Vec::from_iter(table.iter());
            fields.sort_by_key(|(key, _)| key.span().start);
            Value::Map(fields.iter().map(|(key, value)| (key.get_ref().to_string(), child(value))).collect())
        }
        _ => Value::Literal(text.get(parsed.span()).unwrap_or_default().to_owned()),
    };
    Node::at(1 + line_ends.partition_point(|end| *end < parsed.span().start), value)
}
