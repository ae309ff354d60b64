//! Borrowing the GitHub CLI's token, when the user asks for that.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tokio::process::Command;

use crate::model::host::Host;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::secret::Secret;

/// An app started from an icon lacks the folders that a shell's profile adds to `PATH`: those of
/// Homebrew, MacPorts, Nix and Snap.
const SYSTEM_FOLDERS: [&str; 7] = [
    "/opt/homebrew/bin",
    "/usr/local/bin",
    "/home/linuxbrew/.linuxbrew/bin",
    "/opt/local/bin",
    "/run/current-system/sw/bin",
    "/nix/var/nix/profiles/default/bin",
    "/snap/bin",
];
const HOME_FOLDERS: [&str; 4] =
    [".nix-profile/bin", ".local/state/nix/profile/bin", ".linuxbrew/bin", ".local/bin"];

/// Where `gh` may be, in the order to try.
fn programs() -> Vec<PathBuf> {
    let mut folders = Vec::new();
    // On Windows every installer sets `PATH`, and anyone may create a folder such as `\opt`.
    if cfg!(unix) {
        if let Some(home) = std::env::home_dir().filter(|home| home.is_absolute()) {
            folders.extend(HOME_FOLDERS.map(|folder| home.join(folder)));
        }
        if let Some(user) = std::env::var_os("USER") {
            folders.push(Path::new("/etc/profiles/per-user").join(user).join("bin"));
        }
        folders.extend(SYSTEM_FOLDERS.map(PathBuf::from));
    }
    let elsewhere = folders.into_iter().map(|folder| folder.join("gh"));
    std::iter::once(PathBuf::from("gh")).chain(elsewhere).collect()
}

pub(crate) async fn token(host: &Host) -> Result<Secret> {
    let name = host.name().trim_start_matches("http://");
    for program in programs() {
        let mut command = Command::new(program);
        command
            .args(["auth", "token", &format!("--hostname={name}")])
            .stdin(Stdio::null())
            .kill_on_drop(true);
        #[cfg(windows)]
        command.creation_flags(0x0800_0000); // CREATE_NO_WINDOW
        match tokio::time::timeout(Duration::from_secs(60), command.output()).await {
            Ok(Err(_)) => {}
            Ok(Ok(output)) if output.status.success() => {
                return Secret::parse(&String::from_utf8_lossy(&output.stdout));
            }
            _ => {
                return Err(Error::new(
                    ErrorKind::SignInNeeded,
                    format!("The GitHub CLI gave no token for {name}."),
                    format!("Run this, then try again: gh auth login -h {name} -s user:follow,gist"),
                ));
            }
        }
    }
    Err(Error::new(
        ErrorKind::SignInNeeded,
        "The GitHub CLI (gh) is not installed.",
        "Install it, or paste a token.",
    ))
}
