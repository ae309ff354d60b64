//! Keep lists in JSON: an array, or a settings object with one somewhere inside.

use serde_json::Value;

use super::name::{is_keep_label, is_login_label, label};
use super::parse::{Names, is_our_export, refuse_opposite_lists, unusable};
use crate::system::error::Result;

/// Returns false if the text is not meant as JSON.
pub(super) fn read(text: &str, names: &mut Names) -> Result<bool> {
    // Comment lines are blanked rather than dropped, so that an error names the right line.
    let is_comment = |line: &str| ["//", "#"].iter().any(|mark| line.trim_start().starts_with(mark));
    let text = &Vec::from_iter(text.lines().map(|line| if is_comment(line) { "" } else { line })).join("\n");
    let start = text.trim_start();
    let is_ini_section = start.strip_prefix('[').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    if !start.starts_with(['[', '{']) || is_ini_section {
        return Ok(false);
    }
    let json: Value = serde_json::from_str(text).map_err(|error| {
        let cause = format!("This JSON is broken at line {}, column {}.", error.line(), error.column());
        unusable(&cause, "Mend it there, or paste just the logins.")
    })?;
    let mut lists = Vec::new();
    if json.is_array() {
        lists.push((String::new(), &json));
    } else {
        find_lists(&json, &mut lists);
    }
    refuse_opposite_lists(lists.iter().map(|(label, _)| label.as_str()))?;
    if lists.is_empty() {
        return Err(unusable(
            "This JSON has no keep list in it.",
            "Put the logins under \"whitelist\", or paste them.",
        ));
    }
    for (_, list) in lists {
        names.add_all(list.as_str().unwrap_or_default(), || "the list".to_owned());
        for (index, item) in list.as_array().into_iter().flatten().enumerate() {
            add_item(item, names, || format!("entry {}", index + 1));
        }
    }
    Ok(true)
}

fn find_lists<'a>(json: &'a Value, lists: &mut Vec<(String, &'a Value)>) {
    for (key, value) in json.as_object().into_iter().flatten() {
        let filled = value.as_array().is_some_and(|it| !it.is_empty())
            || value.as_str().is_some_and(|it| !it.is_empty());
        if filled && is_keep_label(&label(key)) {
            lists.push((label(key), value));
        }
        find_lists(value, lists);
    }
}

fn add_item(item: &Value, names: &mut Names, place: impl FnOnce() -> String) {
    let fields = || item.as_object().into_iter().flatten();
    let id = item["id"].as_i64().filter(|_| is_our_export(fields().map(|(key, _)| label(key))));
    let written = fields().find(|(key, _)| is_login_label(&label(key))).map_or(item, |(_, value)| value);
    match written.as_str() {
        Some(text) => names.add(text, id, place),
        None => names.ignored.push(place()),
    }
}
