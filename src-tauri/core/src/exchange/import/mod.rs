//! Reads a keep list in any of the shapes that people and other tools save. Pure.
//!
//! It yields what the file means, or refuses and names the cause. Whatever could be a login and is
//! passed over is reported. Structured formats are parsed into a `tree`, in which `settings` finds
//! the keep lists; anything else is a `table` or `lines`.

mod decode;
mod ini;
mod json;
mod label;
mod line;
mod lines;
mod marks;
pub(crate) mod name;
mod names;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod toml;
mod tree;
mod values;
mod yaml;

pub(crate) use names::{Entry, Names};

use self::label::Meaning;
use self::names::unusable;
use self::settings::Found;
use self::yaml::Failure;
use crate::system::error::Result;

pub(crate) const MOST_BYTES: usize = 5_000_000;
const MOST_NAMES: usize = 10_000;

pub(crate) fn parse(bytes: &[u8], host: &str) -> Result<Names> {
    if bytes.len() > MOST_BYTES {
        return Err(unusable("This is larger than the 5 MB limit for a keep list.", "Save only the logins."));
    }
    let mut names = Names::new(host);
    read(&decode::text(bytes)?, &mut names)?;
    match names.entries.len() {
        0 => {
            let skipped: String = names.skipped.iter().map(|skipped| format!(" {skipped}")).collect();
            let next = "Put one login on each line, or name their column \"login\".";
            Err(unusable(format!("No logins were found.{skipped}"), next))
        }
        1..=MOST_NAMES => Ok(names),
        _ => Err(unusable("This has more than the limit of 10,000 logins.", "Import it in parts.")),
    }
}

fn read(text: &str, names: &mut Names) -> Result<()> {
    if is_json(text) {
        return Found::in_documents(json::parse(text)?, names).add_to(names);
    }
    if lines::read_our_output(text, names) {
        return Ok(());
    }
    let shape = Shape::of(text);
    if !shape.starts_with_key && !shape.assigns_keep_list && table::read(text, names)? {
        return Ok(());
    }
    if shape.has_keys {
        match yaml::parse(&shape.without_marks(text)) {
            Ok(documents) => {
                let is_map = documents.iter().any(|it| it.fields().iter().any(|(key, _)| !key.contains('=')));
                let found = Found::in_documents(documents, names);
                // Under bare headings, every list may be meant, so `lines` judges those.
                let is_named = found.has_keep_list() && !found.has_unnamed_list();
                if is_named || found.has_records() || (is_map && shape.has_values) {
                    return found.add_to(names);
                }
            }
            // Without its nesting, there would be no telling what a key belongs to.
            Err(Failure::Broken { .. }) if !shape.is_nested || shape.has_assignments => {}
            Err(failure) => return Err(failure.into()),
        }
    }
    if shape.starts_with_key && !shape.assigns_keep_list && table::read(text, names)? {
        return Ok(());
    }
    if shape.has_assignments || shape.has_named_list {
        let document = toml::parse(text).map_or_else(|| ini::parse(text), Ok)?;
        return Found::in_documents(vec![document], names).add_to(names);
    }
    lines::read(text, names)
}

/// A `[` may also open an INI section, a Markdown link or a tick box.
fn is_json(text: &str) -> bool {
    let mut lines = text.lines().map(name::uncommented).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let is_section = ini::section(first).is_some() && lines.next().is_some();
    let holds_values = first.trim_start_matches(['[', ' ']).starts_with(['{', '"']);
    let is_markdown = !holds_values && ["](", "]: ", "[x] ", "[ ] "].iter().any(|it| first.contains(it));
    first.starts_with('{')
        || first.starts_with("/*")
        || (first.starts_with('[') && !is_section && !is_markdown)
}

/// The signs by which a file of settings is told from a plain list.
#[derive(Default)]
struct Shape {
    /// The first line is a setting or a section.
    starts_with_key: bool,
    /// `key:`, with or without a value.
    has_keys: bool,
    /// `key: value`.
    has_values: bool,
    /// An indented `key:`.
    is_nested: bool,
    /// `key = value` or `[section]`.
    has_assignments: bool,
    /// `whitelist = …`, whose wrapped lines can look like the rows of a table.
    assigns_keep_list: bool,
    /// `whitelist: a, b`.
    has_named_list: bool,
}

impl Shape {
    /// YAML lets no value start with `@`, which is how people write a login.
    fn without_marks(&self, text: &str) -> String {
        let starts = if self.is_nested { &["- ", ": ", ", ", "["][..] } else { &[] };
        starts.iter().fold(text.to_owned(), |text, start| text.replace(&format!("{start}@"), start))
    }

    fn of(text: &str) -> Self {
        let mut shape = Self::default();
        let lines =
            text.lines().filter(|line| line.contains(char::is_alphanumeric) && !line.starts_with("sep="));
        let lines = lines.filter(|line| !name::uncommented(line).is_empty() && !line.starts_with(';'));
        for (index, line) in lines.enumerate() {
            let item = name::uncommented(line).strip_prefix("- ");
            let setting = ini::setting(item.unwrap_or(name::uncommented(line)));
            let is_section = ini::section(line).is_some();
            shape.starts_with_key |= index == 0 && (is_section || setting.is_some());
            shape.has_assignments |= is_section;
            match setting {
                Some(setting) if setting.separator == '=' => {
                    shape.has_assignments |= item.is_none();
                    shape.assigns_keep_list |= label::meaning(setting.key).is_keep_list();
                }
                Some(setting) => {
                    let has_value = !setting.value.is_empty() && item.is_none();
                    let meaning = label::meaning(setting.key);
                    shape.has_keys = true;
                    shape.is_nested |= item.is_none() && line.starts_with([' ', '\t']);
                    shape.has_values |= has_value || shape.is_nested;
                    shape.has_named_list |=
                        has_value && (meaning.is_keep_list() || meaning == Meaning::Unwanted);
                }
                None => {}
            }
        }
        shape
    }
}
