//! The file in which a script keeps its place between two reports. It is a stored format: one JSON object,
//! with a version, the account's key and a [`Bookmark`].

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::model::period::Bookmark;
use crate::system::clock::is_plausible;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::typed;

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 4096;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    follow_sync_bookmark: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Contents {
    follow_sync_bookmark: u64,
    account: String,
    #[serde(flatten)]
    bookmark: Bookmark,
}

/// `None` if the file is missing or empty. Any other file is refused, so that it is not overwritten.
pub(crate) fn read(path: &Path, account: &str) -> Result<Option<Bookmark>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            return Err(Error::file("read", path, error));
        }
        _ => {}
    }
    let text = typed::decode(&bytes);
    if text.trim().is_empty() {
        return Ok(None);
    }
    if serde_json::from_str::<Header>(&text).is_ok_and(|header| header.follow_sync_bookmark > VERSION) {
        return Err(Error::newer_version(path));
    }
    let refuse = |what: &str| {
        let next = "Name another file, or delete this one to start from now.";
        Err(Error::new(ErrorKind::Data, format!("{} is {what}, so it was left alone.", path.display()), next))
    };
    match serde_json::from_str::<Contents>(&text) {
        Ok(contents) if contents.account != account => refuse("the bookmark of another account"),
        Ok(Contents { bookmark, .. }) if bookmark.arrival >= 0 && is_plausible(bookmark.at) => {
            Ok(Some(bookmark))
        }
        _ => refuse("not a bookmark"),
    }
}

pub(crate) fn write(out: &mut dyn Write, account: String, bookmark: Bookmark) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Contents { follow_sync_bookmark: VERSION, account, bookmark })?;
    writeln!(out)
}
