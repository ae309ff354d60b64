//! INI and `.env` files, which share one grammar: sections, `key = value`, quotes and continued lines.
//!
//! The crates for these formats do not suit a keep list. They keep one value of a repeated key, cut
//! `a;b` at the semicolon, reject `KEY=a, b`, or fill `$NAME` from this process's environment.

use std::iter::Peekable;

use super::json;
use super::label::{self, Meaning};
use super::name::uncommented;
use super::names::unusable;
use super::tree::{Fields, Node, Value};
use crate::system::error::Result;
use crate::system::text::is_login;

/// What a shell or a script may put in front of a key.
const DECLARATIONS: [&str; 8] = ["export ", "set ", "SET ", "const ", "let ", "var ", "$env:", "$"];

const MOST_SECTION_PARTS: usize = 8;

pub(super) struct Setting<'a> {
    pub key: &'a str,
    pub separator: char,
    pub value: &'a str,
}

/// The `key = value` or `key: value` that a line starts with.
pub(super) fn setting(line: &str) -> Option<Setting<'_>> {
    let line = DECLARATIONS.iter().fold(line.trim(), |line, word| line.strip_prefix(word).unwrap_or(line));
    let at = line.find(['=', ':'])?;
    let separator = if line[at..].starts_with('=') { '=' } else { ':' };
    let key = line[..at].trim_end_matches(['+', '?']).trim().trim_end_matches("[]").trim_matches('"');
    let value = &line[at + 1..];
    let is_key = key.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && key.chars().all(|c| c.is_alphanumeric() || " _-.'".contains(c));
    let is_address = separator == ':' && value.starts_with("//");
    (is_key && !is_address).then_some(Setting { key, separator, value: value.trim() })
}

/// The name in a `[section]` line.
pub(super) fn section(line: &str) -> Option<&str> {
    let line = uncommented(line).split(" ;").next()?.trim_end();
    let name = line.strip_prefix('[')?.strip_suffix(']')?.trim_matches(['[', ']', ' ']);
    (name.starts_with(char::is_alphabetic) && !name.contains([',', ']', '/'])).then_some(name)
}

/// A line that is no setting has an empty key.
pub(super) fn parse(text: &str) -> Result<Node> {
    let mut top = Vec::new();
    let mut sections: Vec<(&str, usize, Fields)> = Vec::new();
    let mut lines = (1..).zip(text.lines()).peekable();
    while let Some((number, line)) = lines.next() {
        if is_comment(line) || line.trim().is_empty() {
            continue;
        }
        if let Some(name) = section(line) {
            sections.push((name, number, Vec::new()));
            continue;
        }
        let field = match setting(line) {
            Some(setting) => (setting.key.to_owned(), value(&setting, number, &mut lines)?),
            None => (String::new(), Node::at(number, Value::Text(line.to_owned()))),
        };
        sections.last_mut().map_or(&mut top, |(_, _, fields)| fields).push(field);
    }
    for (name, number, mut fields) in sections {
        // `[follow.lists]` is `lists` inside `follow`.
        for part in name.rsplit('.').take(MOST_SECTION_PARTS) {
            fields = vec![(part.to_owned(), Node::at(number, Value::Map(fields)))];
        }
        top.append(&mut fields);
    }
    Ok(Node::at(1, Value::Map(top)))
}

fn value<'a>(
    setting: &Setting<'a>,
    number: usize,
    lines: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>,
) -> Result<Node> {
    let is_list = !matches!(label::meaning(setting.key), Meaning::Unknown | Meaning::Things);
    let mut text = setting.value.to_owned();
    let mut enclosure = Enclosure::opened_by(setting.value);
    // A password may well start with a quote or a bracket, and must not swallow what follows it.
    let ends_at =
        |line: &str| section(line).is_some() || self::setting(line).is_some_and(|it| it.separator == '=');
    while enclosure.is_open() {
        match lines.next_if(|(_, line)| !ends_at(line)) {
            Some((_, line)) => {
                enclosure.read(line);
                text.push('\n');
                text.push_str(line);
            }
            None if is_list => {
                let cause = format!("A quotation mark or bracket on line {number} is never closed.");
                return Err(unusable(cause, "Close or remove it."));
            }
            None => break,
        }
    }
    let mut last = uncommented(text.lines().last().unwrap_or_default()).to_owned();
    let mut after_gap = false;
    while let Some((_, line)) = lines.next_if(|(_, line)| continues(line, &last, is_list && !after_gap)) {
        if line.trim().is_empty() {
            after_gap = true;
        } else if !is_comment(line) {
            last = uncommented(line).to_owned();
            text.push('\n');
            text.push_str(line);
        }
    }
    let holds_objects = text.starts_with(['[', '{']) && text.contains('{');
    if is_list && holds_objects {
        let documents = json::parse(text.trim_end_matches(';')).map_err(|_| {
            unusable(format!("The list on line {number} is broken."), "Mend it, or paste just the logins.")
        })?;
        return Ok(Node::at(number, Value::List(documents)));
    }
    if text.starts_with('"') {
        text = text.replace("\\n", "\n");
    }
    Ok(Node::at(number, Value::Text(text)))
}

/// Whether `line` belongs to the value whose latest line is `last`.
fn continues(line: &str, last: &str, follows_a_list: bool) -> bool {
    if line.trim().is_empty() || is_comment(line) {
        return true;
    }
    if section(line).is_some() || setting(line).is_some() {
        return false;
    }
    let is_names = || uncommented(line).split(',').all(|it| is_login(it.trim().trim_start_matches('@')));
    line.starts_with([' ', '\t', ','])
        || last.ends_with([',', '\\'])
        || (follows_a_list && (last.is_empty() || is_names()))
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['#', ';', '!']) || line.starts_with("//")
}

/// The quotes or brackets around a value, which let it run over several lines.
enum Enclosure {
    Closed,
    Quotes(&'static str),
    Brackets(usize),
}

impl Enclosure {
    fn opened_by(value: &str) -> Self {
        let quote = ["\"\"\"", "'''", "\"", "'", "`"].into_iter().find(|quote| value.starts_with(quote));
        let mut enclosure = match quote {
            Some(quote) => Self::Quotes(quote),
            None if value.starts_with(['[', '(', '{']) => Self::Brackets(1),
            None => return Self::Closed,
        };
        enclosure.read(&value[quote.map_or(1, str::len)..]);
        enclosure
    }

    fn read(&mut self, line: &str) {
        match self {
            Self::Quotes(quote) if line.contains(*quote) => *self = Self::Closed,
            Self::Brackets(depth) => {
                let line = uncommented(line);
                let opened = *depth + line.matches(['[', '(', '{']).count();
                *depth = opened.saturating_sub(line.matches([']', ')', '}']).count());
            }
            _ => {}
        }
    }

    fn is_open(&self) -> bool {
        !matches!(self, Self::Closed | Self::Brackets(0))
    }
}
