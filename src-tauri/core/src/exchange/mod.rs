//! The files that users bring and take away: keep lists in, lists and history out, and the bookmarks of
//! reports. It turns bytes into names and rows into bytes, and neither stores nor looks up anything.

pub(crate) mod bookmark;
pub(crate) mod export;
pub(crate) mod import;
