//! Keep lists made of lines: `KEY=value` settings, or one login to a line.

use super::name::{is_keep_label, is_marked, label};
use super::parse::{Names, refuse_opposite_lists, unusable};
use crate::system::error::Result;

/// The lines that say something, numbered from 1, without their comments.
fn meaningful(text: &str) -> impl Iterator<Item = (usize, &str)> {
    fn uncommented(line: &str) -> &str {
        let line = line.split(" #").next().unwrap_or_default().split("\t#").next().unwrap_or_default().trim();
        if line.trim_start_matches('"').starts_with('#') || line.starts_with("//") { "" } else { line }
    }
    (1..).zip(text.lines().map(uncommented)).filter(|(_, line)| !line.is_empty())
}

/// Returns false if there is no `KEY=value` line. Other keys' values are never looked at.
pub(super) fn read_settings(text: &str, names: &mut Names) -> Result<bool> {
    let is_key = |key: &str| !label(key).is_empty() && !key.contains('/') && label(key) != "sep";
    let settings: Vec<(usize, String, &str)> = meaningful(text)
        .filter_map(|(number, line)| {
            let (key, value) = line.trim_start_matches("export ").split_once('=')?;
            is_key(key).then(|| (number, label(key), value))
        })
        .collect();
    if settings.is_empty() {
        return Ok(false);
    }
    let lists: Vec<_> =
        settings.iter().filter(|(_, key, value)| is_keep_label(key) && !label(value).is_empty()).collect();
    refuse_opposite_lists(lists.iter().map(|(_, key, _)| key.as_str()))?;
    if lists.is_empty() {
        let cause =
            format!("Line {} looks like a setting, but there is no keep list among them.", settings[0].0);
        return Err(unusable(
            &cause,
            "Put the logins after WHITELIST= or BLACKLIST=, or paste just the logins.",
        ));
    }
    for (number, _, value) in lists {
        names.add_all(value, || format!("line {number}"));
    }
    Ok(true)
}

pub(super) fn read_plain(text: &str, names: &mut Names) -> Result<()> {
    let mut rows: Vec<(usize, Vec<&str>)> = meaningful(text)
        .filter(|(_, line)| !line.starts_with("sep="))
        .map(|(number, line)| (number, cells(line)))
        .filter(|(_, cells)| !cells.is_empty())
        .collect();
    if let Some((number, _)) = meaningful(text).filter(|(_, line)| line.ends_with(':')).nth(1) {
        let cause = format!("Line {number} starts a second list, so it is ambiguous which one to keep.");
        return Err(unusable(&cause, "Remove the others, or paste just the logins."));
    }
    let is_title = |cells: &[&str]| {
        is_keep_label(&label(&cells.concat()))
            || (cells.len() > 1 && cells.iter().any(|cell| cell.contains(' ')))
    };
    if rows.len() > 1 && is_title(&rows[0].1) && rows[1].1.len() == 1 {
        rows.remove(0);
    }
    for (number, cells) in &rows {
        // Several words on a line are a list only if that is the whole file, or each is marked.
        let is_value = |cell: &&str| {
            names.login(cell).is_none() || ["yes", "no", "true", "false"].contains(&&*label(cell))
        };
        let is_list = rows.len() == 1 && !cells.iter().any(is_value);
        if cells.len() > 1 && !is_list && !cells.iter().all(|cell| is_marked(cell)) {
            let cause = format!(
                "Line {number} has several values, and it is ambiguous which column holds the logins."
            );
            return Err(unusable(
                &cause,
                "Add a header row that names it \"login\", or put one login on each line.",
            ));
        }
        cells.iter().for_each(|cell| names.add(cell, None, || format!("line {number}")));
    }
    Ok(())
}

fn cells(line: &str) -> Vec<&str> {
    let is_bullet = |word: &str| {
        matches!(word, "-" | "*" | "•")
            || word.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u32>().is_ok())
    };
    let line = line.split_once(' ').filter(|(first, _)| is_bullet(first)).map_or(line, |(_, rest)| rest);
    let all_marked = line.split_whitespace().all(is_marked);
    let cells = line.split(|c: char| matches!(c, ',' | ';' | '\t') || (all_marked && c.is_whitespace()));
    cells.map(str::trim).filter(|cell| !cell.trim_matches('"').is_empty()).collect()
}
