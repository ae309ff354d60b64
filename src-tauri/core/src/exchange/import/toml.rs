//! TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Node, Value};

/// `None` if this is not TOML. It may still be INI, which is less strict.
pub(super) fn parse(text: &str) -> Option<Node> {
    let table = DeTable::parse(text).ok()?;
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    Some(Node::at(1, map(table.get_ref(), &line_ends)))
}

fn map(table: &DeTable, line_ends: &[usize]) -> Value {
    let mut fields = Vec::from_iter(table.iter());
    fields.sort_by_key(|(key, _)| key.span().start);
    Value::Map(
        fields.iter().map(|(key, value)| (key.get_ref().to_string(), node(value, line_ends))).collect(),
    )
}

fn node(parsed: &Spanned<DeValue>, line_ends: &[usize]) -> Node {
    let value = match parsed.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => Value::Literal(number.to_string()),
        DeValue::Float(number) => Value::Literal(number.to_string()),
        DeValue::Boolean(truth) => Value::Literal(truth.to_string()),
        DeValue::Datetime(date) => Value::Literal(date.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(|item| node(item, line_ends)).collect()),
        DeValue::Table(table) => map(table, line_ends),
    };
    Node::at(1 + line_ends.partition_point(|end| *end < parsed.span().start), value)
}
