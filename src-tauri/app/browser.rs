//! Opening an address in the user's browser, and a folder in their file manager.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use follow_sync_core::{Error, ErrorKind, Result};

use crate::appimage::AppImage;

/// A launcher that is still running after this long is taken to have started the browser.
const LAUNCH_TIME: Duration = Duration::from_millis(200);

/// The error holds the address, so that the user can open it by hand.
pub fn open(address: &str) -> Result<()> {
    launch(address.as_ref()).map_err(|_| {
        Error::new(
            ErrorKind::Unavailable,
            "No browser could be opened.",
            format!("Open this address yourself: {address}"),
        )
    })
}

pub fn show_folder(path: &Path) -> Result<()> {
    // A relative path that starts with a hyphen would pass for an option.
    std::path::absolute(path).and_then(|path| launch(path.as_os_str())).map_err(|_| {
        let next = format!("Open this folder yourself: {}", path.display());
        Error::new(ErrorKind::Unavailable, "No file manager could be opened.", next)
    })
}

fn launch(address: &OsStr) -> io::Result<()> {
    match AppImage::running() {
        Some(image) => open_outside(&image, address),
        None => open::that_detached(address),
    }
}

/// Tries each of the system's launchers. A browser that inherited the image's libraries may not start.
fn open_outside(image: &AppImage, address: &OsStr) -> io::Result<()> {
    for mut launcher in open::commands(address) {
        image.hide_from(&mut launcher);
        launcher.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        let Ok(mut child) = launcher.spawn() else { continue };
        let started = Instant::now();
        while child.try_wait()?.is_none() && started.elapsed() < LAUNCH_TIME {
            std::thread::sleep(LAUNCH_TIME / 20);
        }
        if child.try_wait()?.is_none_or(|status| status.success()) {
            // Some launchers last as long as the browser does.
            std::thread::spawn(move || child.wait());
            return Ok(());
        }
    }
    Err(io::ErrorKind::NotFound.into())
}
