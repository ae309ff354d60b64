//! Starting at login. `auto-launch` writes the program's path as it is given, so it is quoted here.

#[cfg(any(target_os = "macos", test))]
mod launch_agent;
#[cfg(windows)]
mod upgrade;

use std::fmt::Display;
use std::path::Path;

use auto_launch::{AutoLaunch, AutoLaunchBuilder, WindowsEnableMode};
use follow_sync_core::{Error, Result};

use crate::appimage::AppImage;

const NAME: &str = "Follow Sync";
const FLAG: &str = "--hidden";

pub fn is_on() -> bool {
    entry().is_ok_and(|entry| entry.is_enabled().unwrap_or(false))
}

pub fn set(on: bool) -> Result<()> {
    if on {
        enable()?;
    } else {
        entry().and_then(|entry| entry.disable()).map_err(not_changed)?;
    }
    #[cfg(windows)]
    upgrade::KEYS.remember(env!("CARGO_PKG_VERSION")).map_err(not_changed)?;
    Ok(())
}

#[cfg(target_os = "macos")]
fn enable() -> Result<()> {
    let home = std::env::home_dir().ok_or_else(|| not_changed("this user has no home folder"))?;
    launch_agent::write(&home, &program().map_err(not_changed)?)
}

#[cfg(not(target_os = "macos"))]
fn enable() -> Result<()> {
    entry().and_then(|entry| entry.enable()).map_err(not_changed)
}

fn not_changed(cause: impl Display) -> Error {
    Error::file("change", Path::new("the list of programs that start at login"), cause)
}

/// Mends an entry that an earlier version or an upgrade has spoilt.
pub fn repair() {
    quote_unquoted_path();
    #[cfg(windows)]
    if let Ok(path) = program() {
        let command = format!("{} {FLAG}", quote(&path, "windows"));
        if let Err(error) = upgrade::KEYS.restore(env!("CARGO_PKG_VERSION"), &command) {
            tracing::warn!(%error, "starting at login was not restored");
        }
    }
}

/// The first release wrote the path unquoted, which starts nothing if it has a space.
fn quote_unquoted_path() {
    let Some(path) = program().ok().filter(|path| path.contains(' ')) else { return };
    let may_be_unquoted = if cfg!(target_os = "linux") {
        desktop_entry().is_some_and(|entry| entry.contains(&format!("Exec={path} ")))
    } else {
        cfg!(windows) && is_on()
    };
    if may_be_unquoted && let Err(error) = set(true) {
        tracing::warn!(%error, "starting at login was not repaired");
    }
}

fn desktop_entry() -> Option<String> {
    std::fs::read_to_string(std::env::home_dir()?.join(format!(".config/autostart/{NAME}.desktop"))).ok()
}

fn entry() -> auto_launch::Result<AutoLaunch> {
    AutoLaunchBuilder::new()
        .set_app_name(NAME)
        .set_app_path(&quote(&program()?, std::env::consts::OS))
        .set_args(&[FLAG])
        .set_windows_enable_mode(WindowsEnableMode::CurrentUser)
        .build()
}

fn program() -> std::io::Result<String> {
    // An AppImage runs from a mount that is gone by the next login.
    let path = match AppImage::running() {
        Some(image) => image.file,
        None => std::env::current_exe()?,
    };
    Ok(path.display().to_string())
}

fn quote(path: &str, system: &str) -> String {
    match system {
        // A command line. No path can hold a quotation mark.
        "windows" => format!("\"{path}\""),
        // A desktop entry's `Exec`, whose backslashes are read twice: as a string, then as an argument.
        _ => {
            let mut argument = path.to_owned();
            for special in ['\\', '"', '`', '$'] {
                argument = argument.replace(special, &format!("\\{special}"));
            }
            format!("\"{}\"", argument.replace('\\', "\\\\").replace('%', "%%"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_argument_on_each_system() {
        for (system, path, quoted) in [
            ("windows", r"C:\Apps\Follow Sync\app.exe", r#""C:\Apps\Follow Sync\app.exe""#),
            ("linux", "/opt/Follow Sync.AppImage", r#""/opt/Follow Sync.AppImage""#),
            ("linux", r#"/100%/$a/"b"/c\d"#, r#""/100%%/\\$a/\\"b\\"/c\\\\d""#),
        ] {
            assert_eq!(quote(path, system), quoted);
        }
    }
}
