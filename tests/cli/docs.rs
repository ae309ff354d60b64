//! The manual mentions every signal, and its links work.

use std::fs;
use std::path::Path;

use follow_sync_core::SignalFilter;

const PAGES: [(&str, &str); 2] = [
    ("docs/cli.md", include_str!("../../docs/cli.md")),
    ("docs/using.md", include_str!("../../docs/using.md")),
];

#[test]
fn the_docs_name_every_signal() {
    let mut missing = Vec::new();
    for (page, text) in PAGES {
        let names = SignalFilter::ALL.iter().map(|signal| format!("`{}`", signal.name()));
        missing.extend(names.filter(|name| !text.contains(name)).map(|name| format!("{page} lacks {name}")));
    }
    assert_eq!(missing, Vec::<String>::new());
}

/// A heading as GitHub turns it into the part of an address after `#`.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["", "docs", ".github"].map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let pages = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        for rest in
            fs::read_to_string(&page).unwrap().split("](").skip(1).filter(|it| !it.starts_with("http"))
        {
            let link = rest.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                |text: String| text.lines().any(|it| it.starts_with('#') && anchor(it) == heading);
            let is_found =
                target.exists() && (heading.is_empty() || fs::read_to_string(target).is_ok_and(has_heading));
            broken.extend((!is_found).then(|| format!("{}: {link}", page.display())));
            links += 1;
        }
    }
    assert!(links > 0 && broken.is_empty(), "{broken:#?}");
}
