//! Each folder of the engine uses only the folders below it.

use std::path::{Path, PathBuf};

/// Lowest first. Folders on one level do not use each other.
const LEVELS: [&[&str]; 6] = [
    &["system"],
    &["model"],
    &["github", "store", "exchange"],
    &["sync", "actions", "gist"],
    &["backup"],
    &["engine"],
];

fn level(folder: &str) -> Option<usize> {
    LEVELS.iter().position(|folders| folders.contains(&folder))
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

/// What follows each `crate::`, and each chain of `super::` that climbs out of the file's folder.
fn used_folders(source: &str, depth: usize) -> Vec<String> {
    let first_word = |rest: &str| rest.chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let climbing = "super::".repeat(depth);
    source.split("crate::").skip(1).chain(source.split(&climbing).skip(1)).map(first_word).collect()
}

#[test]
fn each_folder_uses_only_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut violations = Vec::new();
    for path in rust_files(&root) {
        let relative = path.strip_prefix(&root).unwrap();
        let folder = relative.iter().next().unwrap().to_str().unwrap();
        if folder == "lib.rs" {
            continue;
        }
        let own_level = level(folder).unwrap_or_else(|| panic!("{folder} is in no layer"));
        let source = std::fs::read_to_string(&path).unwrap();
        let code = source.split("#[cfg(test)]").next().unwrap();
        // A link in a doc comment is no use of what it names.
        let code =
            String::from_iter(code.split_inclusive('\n').filter(|line| !line.trim().starts_with("//")));
        let depth = relative.iter().count() - usize::from(relative.ends_with("mod.rs"));
        for used in used_folders(&code, depth) {
            if used != folder && level(&used).is_none_or(|used_level| used_level >= own_level) {
                violations.push(format!("{} uses {used}", relative.display()));
            }
        }
    }
    assert_eq!(violations, [""; 0]);
}
