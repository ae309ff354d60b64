//! Borrowing the GitHub CLI's token, when the user asks for that.

use std::process::Stdio;
use std::time::Duration;

use tokio::process::Command;

use crate::model::host::Host;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::secret::Secret;

/// An app started from the macOS Dock does not have Homebrew's folders on its `PATH`.
const PROGRAMS: [&str; 3] = ["gh", "/opt/homebrew/bin/gh", "/usr/local/bin/gh"];

pub(crate) async fn token(host: &Host) -> Result<Secret> {
    let name = host.name().trim_start_matches("http://");
    for program in PROGRAMS {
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
