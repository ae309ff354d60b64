//! The files that users bring and take away: keep lists in, lists and history out. It turns bytes
//! into names and rows into bytes, and neither stores nor looks up anything.

pub(crate) mod export;
pub(crate) mod import;
