//! JSON: one value, or several in a row as in JSON Lines and the pages of `gh api --paginate`.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::names::broken;
use super::tree::{Node, Value};
use super::yaml;
use crate::system::error::Result;

/// Also reads what people take for JSON: comments, single or no quotes, and a trailing comma.
pub(super) fn parse(text: &str) -> Result<Vec<Node>> {
    let text = without_comments(text);
    let strict: serde_json::Result<Vec<Node>> =
        serde_json::Deserializer::from_str(&text).into_iter().collect();
    // YAML's inline form is JSON with just those liberties.
    strict.or_else(|error| yaml::parse(&text).map_err(|_| broken("JSON", error.line())))
}

/// Keeps the line ends, so that an error names the right line.
fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    let mut in_string = false;
    while let Some(c) = rest.chars().next() {
        let may_comment = !in_string && !kept.ends_with(|c: char| c == ':' || c.is_alphanumeric());
        let comment_length = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] if may_comment => Some(rest.find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] if may_comment => Some(rest.find("*/").map_or(rest.len(), |end| end + 2)),
            _ => None,
        };
        if let Some(length) = comment_length {
            kept.extend(rest[..length].matches('\n'));
            rest = &rest[length..];
            continue;
        }
        let escaped = rest[c.len_utf8()..].chars().next().filter(|_| in_string && c == '\\');
        let length = c.len_utf8() + escaped.map_or(0, char::len_utf8);
        in_string ^= c == '"';
        kept.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    kept
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Ok(Self { line: None, value: input.deserialize_any(AnyValue)? })
    }
}

/// Unlike `serde_json::Value`, this keeps both values of a repeated key.
struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Nothing)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(Value::Text(value.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = input.next_element()? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Value, A::Error> {
        let mut fields = Vec::new();
        while let Some(field) = input.next_entry()? {
            fields.push(field);
        }
        Ok(Value::Map(fields))
    }
}
