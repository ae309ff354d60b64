//! Opening an address in the user's browser.

use follow_sync_core::{Error, ErrorKind, Result};

pub fn open(address: &str) -> Result<()> {
    tauri_plugin_opener::open_url(address, None::<&str>).map_err(|_| {
        Error::new(
            ErrorKind::Unavailable,
            "No browser could be opened.",
            format!("Open this address yourself: {address}"),
        )
    })
}
