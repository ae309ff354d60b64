//! YAML, built from the parser's events so that nesting and aliases stay within bounds.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::names::{broken, unusable};
use super::tree::{Node, Value};
use crate::system::error::Error;

const MOST_DEPTH: usize = 64;
/// How much anchors and aliases may copy, in all. A few lines of them can stand for gigabytes.
const MOST_COPIED_BYTES: usize = 20_000_000;

pub(super) enum Failure {
    /// It may be meant as another format.
    Broken {
        line: usize,
    },
    TooIntricate,
}

type Result<T> = std::result::Result<T, Failure>;

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Broken { line } => broken("YAML", line),
            Failure::TooIntricate => unusable(
                "This YAML nests too deeply, or its aliases repeat too much.",
                "Paste just the logins.",
            ),
        }
    }
}

/// A finished node, with what it would cost to copy.
#[derive(Clone)]
struct Measured {
    node: Node,
    bytes: usize,
    depth: usize,
}

/// A list or map whose end has not come yet.
struct Open {
    line: usize,
    anchor: usize,
    children: Vec<Measured>,
}

#[derive(Default)]
struct Builder {
    open: Vec<Open>,
    anchors: HashMap<usize, Measured>,
    copied_bytes: usize,
    documents: Vec<Node>,
}

/// One node for each document. Every scalar is text, since `007` and `no` can be logins.
pub(super) fn parse(text: &str) -> Result<Vec<Node>> {
    let mut builder = Builder::default();
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| Failure::Broken { line: error.marker().line() })?;
        builder.take(event, span.start.line())?;
    }
    Ok(builder.documents)
}

impl Builder {
    fn take(&mut self, event: Event, line: usize) -> Result<()> {
        match event {
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                let bytes = size_of::<Node>() + text.len();
                let value = if is_null { Value::Nothing } else { Value::Text(text.into_owned()) };
                self.finish(Measured { node: Node::at(line, value), bytes, depth: 0 }, anchor)
            }
            Event::Alias(anchor) => {
                let target = self.anchors.get(&anchor).cloned().ok_or(Failure::Broken { line })?;
                self.count_copy(&target)?;
                self.finish(target, 0)
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                self.open.push(Open { line, anchor, children: Vec::new() });
                if self.open.len() > MOST_DEPTH { Err(Failure::TooIntricate) } else { Ok(()) }
            }
            Event::SequenceEnd => self.close(Value::List),
            Event::MappingEnd => self.close(pairs),
            _ => Ok(()),
        }
    }

    fn close(&mut self, shape: fn(Vec<Node>) -> Value) -> Result<()> {
        let Some(Open { line, anchor, children }) = self.open.pop() else { return Ok(()) };
        let bytes = size_of::<Node>() + children.iter().map(|child| child.bytes).sum::<usize>();
        let depth = 1 + children.iter().map(|child| child.depth).max().unwrap_or(0);
        if depth > MOST_DEPTH {
            return Err(Failure::TooIntricate);
        }
        let value = shape(children.into_iter().map(|child| child.node).collect());
        self.finish(Measured { node: Node::at(line, value), bytes, depth }, anchor)
    }

    /// An `anchor` of 0 is none.
    fn finish(&mut self, finished: Measured, anchor: usize) -> Result<()> {
        if anchor != 0 {
            self.count_copy(&finished)?;
            self.anchors.insert(anchor, finished.clone());
        }
        match self.open.last_mut() {
            Some(parent) => parent.children.push(finished),
            None => self.documents.push(finished.node),
        }
        Ok(())
    }

    fn count_copy(&mut self, copied: &Measured) -> Result<()> {
        self.copied_bytes += copied.bytes;
        if self.copied_bytes > MOST_COPIED_BYTES { Err(Failure::TooIntricate) } else { Ok(()) }
    }
}

/// A map from its keys and values in turn, with those that `<<` merges in.
fn pairs(children: Vec<Node>) -> Value {
    let mut fields = Vec::new();
    let mut children = children.into_iter();
    while let (Some(key), Some(mut value)) = (children.next(), children.next()) {
        // A value is reported at its key's line.
        value.line = key.line;
        match (key.text().unwrap_or_default(), value) {
            ("<<", Node { value: Value::Map(merged), .. }) => fields.extend(merged),
            (key, value) => fields.push((key.to_owned(), value)),
        }
    }
    Value::Map(fields)
}
