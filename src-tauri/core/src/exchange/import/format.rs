//! The first step: tells which format a text is in, and has that format find its lists.
//!
//! The content decides, and not the file's name. In a program's source code, only the quoted text that it
//! assigns to a list is read, and the rest of that assignment is reported as a variable.

use super::label::{self, Meaning};
use super::lists::Found;
use super::name::uncommented;
use super::names::{Names, Place, broken};
use super::yaml::{self, Failure};
use super::{ini, json, lines, settings, table, toml};
use crate::system::error::Result;

/// How far above a key its comment is read.
const MAX_COMMENT_LINES: usize = 5;

pattern!(
    CODE = concat!(
        // A declaration.
        r"(?m)^\s*(export )?(const|let|var) \S+( \S+)? *=",
        // A call.
        r#"|^[\w.$=<> \t]*\w\((["'\[]|.+\)(;| \{)$)"#,
        // An assignment of a call or an index. With no space and no quote, it may be a password.
        r#"|^[\w.$ \t]+( =[^#"'\n]*\w[(\[]|=[^#"'\n]*\w[(\[]["']).*[)\]]"#,
        // An assignment of a list of quoted text.
        r#"|^\s*[\w.$]+(: .+)? = [\[({]\s*["']"#,
    )
);

pub(super) fn read(text: &str, host: &str, asked: &[String]) -> Result<Found> {
    let outside = || Names { host: host.to_owned(), ..Names::default() };
    let empty = || Found { outside: outside(), asked: asked.to_vec(), ..Found::default() };
    let in_settings = |documents| heed_comments(text, settings::read(documents, empty()));
    if is_json(text) {
        return json::parse(text).map(in_settings);
    }
    let (shape, mut found) = (Shape::of(text), empty());
    let is_table_first = !shape.starts_with_key && !shape.assigns_keep_list;
    if lines::read_our_output(text, &mut found) || (is_table_first && table::read(text, &mut found)?) {
        return Ok(found);
    }
    // YAML lets no value start with `@`, which is how people write a login.
    let starts = ["- ", ": ", ", ", "["].into_iter().filter(|_| shape.is_nested);
    let unmarked = starts.fold(text.to_owned(), |text, start| text.replace(&format!("{start}@"), start));
    // YAML holds code only in a block of text, which one of these marks opens.
    pattern!(BLOCK = r"(?m) [|>][-+]? *$");
    let has_code = CODE.is_match(text);
    let is_code = has_code && !BLOCK.is_match(text);
    match if shape.has_keys && !is_code { yaml::parse(&unmarked) } else { Ok(Vec::new()) } {
        Ok(documents) => {
            let is_map = documents.iter().any(|it| it.fields().iter().any(|(key, _)| !key.contains('=')));
            let is_yaml = (is_map && shape.has_values) || documents.iter().any(settings::has_records);
            let found = in_settings(documents);
            // Under bare headings, every list may be meant, so `lines` judges those.
            let has_verdict = found.has(Meaning::is_keep_list) || (found.doubt.is_some() && shape.has_keys);
            if is_yaml || (has_verdict && !found.has_rival()) {
                return Ok(found);
            }
        }
        // Without its nesting, there would be no telling what a key belongs to.
        Err(Failure::Broken { .. }) if !shape.is_nested || shape.has_assignments => {}
        Err(failure) => return Err(broken(failure)),
    }
    if shape.starts_with_key && !shape.assigns_keep_list && table::read(text, &mut found)? {
        return Ok(found);
    }
    if shape.has_assignments || shape.has_named_list || is_code {
        return Ok(in_settings(vec![toml::parse(text).map_or_else(|| ini::parse(text, has_code), Ok)?]));
    }
    lines::read(text, &mut found);
    Ok(found)
}

/// A comment that says never to follow is about the key below it, unless that is named as a keep
/// list. At the top of a file that has no keep list, it is about the whole file.
fn heed_comments(text: &str, mut found: Found) -> Found {
    pattern!(REMARK = r#"^\s*(["']?_?(comment|description)["']?\s*[:=]|[;#]|//|\{?\s*$)"#);
    let lines = Vec::from_iter(text.lines());
    let forbids = |comment: &[&str]| {
        comment.iter().any(|line| label::forbids_following(line))
            || comment.windows(2).any(|pair| label::forbids_following_across(pair[0], pair[1]))
    };
    for list in found.lists.iter_mut().filter(|list| list.meaning != Meaning::Keep) {
        let Place::Line(number) = list.place else { continue };
        let above = lines.get(..number.saturating_sub(1)).unwrap_or(&lines);
        let is_remark = |line: &&&str| !line.trim().is_empty() && REMARK.is_match(line);
        let length = above.iter().rev().take(MAX_COMMENT_LINES).take_while(is_remark).count();
        if forbids(&above[above.len() - length..]) {
            list.meaning = Meaning::Unwanted;
        }
    }
    let top = lines.iter().take_while(|line| REMARK.is_match(line)).count();
    if !found.has(Meaning::is_keep_list) && forbids(&lines[..top]) {
        found.doubt = Some("A comment says not to follow these.".to_owned());
    }
    found
}

/// A `[` may also open an INI section, a Markdown link or a tick box.
fn is_json(text: &str) -> bool {
    let mut lines = text.lines().map(uncommented).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let is_section = ini::section(first).is_some() && lines.next().is_some();
    let holds_values = first.trim_start_matches(['[', ' ']).starts_with(['{', '"']);
    let is_markdown = !holds_values && ["](", "]: ", "[x] ", "[ ] "].iter().any(|it| first.contains(it));
    let is_array = first.starts_with('[') && !is_section && !is_markdown;
    is_array || first.starts_with('{') || first.starts_with("/*")
}

/// The signs by which a file of settings is told from a plain list.
#[derive(Default)]
struct Shape {
    starts_with_key: bool,
    has_keys: bool,
    has_values: bool,
    is_nested: bool,
    has_assignments: bool,
    /// `whitelist = …`, whose wrapped lines can look like the rows of a table.
    assigns_keep_list: bool,
    /// `whitelist: a, b`.
    has_named_list: bool,
}

impl Shape {
    fn of(text: &str) -> Self {
        let mut shape = Self::default();
        let lines = text.lines().filter(|line| !line.starts_with("sep=") && !line.starts_with(';'));
        for (index, line) in lines.filter(|it| uncommented(it).contains(char::is_alphanumeric)).enumerate() {
            let item = uncommented(line).strip_prefix("- ");
            let setting = ini::setting(item.unwrap_or(uncommented(line)));
            shape.has_assignments |= ini::section(line).is_some();
            shape.starts_with_key |= index == 0 && (shape.has_assignments || setting.is_some());
            let Some(setting) = setting else { continue };
            let (meaning, is_colon) = (label::meaning(setting.key), setting.separator == ':');
            let has_value = is_colon && !setting.value.is_empty() && item.is_none();
            shape.has_assignments |= !is_colon && item.is_none();
            shape.assigns_keep_list |= !is_colon && meaning.is_keep_list();
            shape.has_keys |= is_colon;
            shape.is_nested |= is_colon && item.is_none() && line.starts_with([' ', '\t']);
            shape.has_values |= has_value || shape.is_nested;
            shape.has_named_list |= has_value && (meaning.is_keep_list() || meaning == Meaning::Unwanted);
        }
        shape
    }
}
