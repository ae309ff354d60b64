//! What has happened to the user's own data, and is stored until they have been told.

use serde::Serialize;
use ts_rs::TS;

use crate::system::named_enum::named_enum;

named_enum! {
    /// What a notice is about. There is at most one notice of each kind.
    #[non_exhaustive]
    pub enum NoticeKind {
        /// The account's database was damaged, and has been rebuilt.
        DamagedDatabase = "damaged-database",
        /// `device.json` could not be read, so sharing has been turned off.
        DamagedDeviceFile = "damaged-device-file",
        /// Notes were edited both here and elsewhere.
        ReplacedNotes = "replaced-notes",
    }
}

/// Something that the user must be told once.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Notice {
    /// Names it to [`Engine::dismiss_notice`](crate::Engine::dismiss_notice).
    pub kind: NoticeKind,
    /// What happened and what to do, in whole sentences.
    pub text: String,
}
