//! INI and `.env` files, which share one grammar: sections, `key = value`, quotes and continued lines.
//!
//! The crates for these formats do not suit a keep list. They keep one value of a repeated key, cut
//! `a;b` at the semicolon, reject `KEY=a, b`, or fill `$NAME` from this process's environment.

use std::iter::{Peekable, Zip};

use super::json;
use super::label::{self, Meaning};
use super::name::uncommented;
use super::names::broken;
use super::tree::{Fields, Node, Value};
use crate::system::error::Result;
use crate::system::text::is_login;

/// What a shell or a script may put in front of a key.
const DECLARATIONS: [&str; 8] = ["export ", "set ", "SET ", "const ", "let ", "var ", "$env:", "$"];
const MAX_SECTION_PARTS: usize = 8;

// As far as a value in code is only quoted text, with the punctuation and comments around it.
pattern!(QUOTED = r#"^("[^"]*"|'[^']*'|`[^`]*`|#.*|//.*|[\s\[\](){},;+\\])*"#);

type NumberedLines<'a> = Peekable<Zip<std::ops::RangeFrom<usize>, std::str::Lines<'a>>>;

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

/// A line that is no setting has an empty key, or in code is passed over.
pub(super) fn parse(text: &str, is_code: bool) -> Result<Node> {
    let mut top = Vec::new();
    let mut sections: Vec<(&str, usize, Fields)> = Vec::new();
    let mut lines = (1..).zip(text.lines()).peekable();
    while let Some((number, line)) = lines.next() {
        if is_comment(line) || line.trim().is_empty() {
            continue;
        }
        let fields = sections.last_mut().map_or(&mut top, |(_, _, fields)| fields);
        match (section(line), setting(line)) {
            (Some(name), _) => sections.push((name, number, Vec::new())),
            (None, Some(it)) => fields.push((it.key.to_owned(), value(&it, number, is_code, &mut lines)?)),
            (None, None) if is_code => {}
            (None, None) => fields.push((String::new(), Node::at(number, Value::Text(line.to_owned())))),
        }
    }
    for (name, number, mut fields) in sections {
        // `[follow.lists]` is `lists` inside `follow`.
        for part in name.rsplit('.').take(MAX_SECTION_PARTS) {
            fields = vec![(part.to_owned(), Node::at(number, Value::Map(fields)))];
        }
        top.append(&mut fields);
    }
    Ok(Node::at(1, Value::Map(top)))
}

fn value(setting: &Setting, number: usize, is_code: bool, lines: &mut NumberedLines) -> Result<Node> {
    let is_list = !matches!(label::meaning(setting.key), Meaning::Unknown | Meaning::Things);
    let mut text = setting.value.to_owned();
    // Quotes or brackets let a value run over several lines.
    let quote = ["\"\"\"", "'''", "\"", "'", "`"].into_iter().find(|quote| text.starts_with(quote));
    let opening = quote.map(str::len).or(text.starts_with(['[', '(', '{']).then_some(1));
    let mut depth = opening.map_or(0, |length| depth_after(&text[length..], quote, 1));
    // A password may well start with a quote or a bracket, and must not swallow what follows it.
    let ends_at =
        |line: &str| section(line).is_some() || self::setting(line).is_some_and(|it| it.separator == '=');
    while let Some((_, line)) = lines.next_if(|(_, line)| depth > 0 && !ends_at(line)) {
        depth = depth_after(line, quote, depth);
        text.extend(["\n", line]);
    }
    if depth > 0 && is_list {
        return Err(broken(format!("A quotation mark or bracket on line {number} is never closed.")));
    }
    let mut last = uncommented(text.lines().last().unwrap_or_default()).to_owned();
    let mut after_gap = false;
    while let Some((_, line)) = lines.next_if(|(_, line)| continues(line, &last, is_list && !after_gap)) {
        if line.trim().is_empty() {
            after_gap = true;
        } else if !is_comment(line) {
            last = uncommented(line).to_owned();
            text.extend(["\n", line]);
        }
    }
    if is_list && text.starts_with(['[', '{']) && text.contains('{') {
        let is_broken = |_| broken(format!("The list on line {number} is broken."));
        let documents = json::parse(text.trim_end_matches(';')).map_err(is_broken)?;
        return Ok(Node::at(number, Value::List(documents)));
    }
    if is_code && let Some(end) = QUOTED.find(&text).map(|it| it.end()).filter(|end| *end < text.len()) {
        // The rest is the program's own words, and is reported as a variable is.
        text.replace_range(end.., " $");
    }
    Ok(Node::at(number, Value::Text(if text.starts_with('"') { text.replace("\\n", "\n") } else { text })))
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
    ["#", ";", "!", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// How many brackets are open after `line`, or within `quote` whether that still is.
fn depth_after(line: &str, quote: Option<&str>, depth: usize) -> usize {
    let count = |brackets: [char; 3]| uncommented(line).matches(brackets).count();
    match quote {
        Some(quote) => usize::from(!line.contains(quote)),
        None => (depth + count(['[', '(', '{'])).saturating_sub(count([']', ')', '}'])),
    }
}
