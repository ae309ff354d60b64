//! Starting at login. `auto-launch` writes the program's path as it is given, so it is quoted here.

use std::path::{Path, PathBuf};

use auto_launch::{AutoLaunch, AutoLaunchBuilder, WindowsEnableMode};
use follow_sync_core::{Error, Result};

const NAME: &str = "Follow Sync";

pub fn is_on() -> bool {
    entry().is_ok_and(|entry| entry.is_enabled().unwrap_or(false))
}

pub fn set(on: bool) -> Result<()> {
    let change = || if on { entry()?.enable() } else { entry()?.disable() };
    change()
        .map_err(|error| Error::file("change", Path::new("the list of programs that start at login"), error))
}

/// The first release wrote the path unquoted, which starts nothing if it has a space.
pub fn repair() {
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
        .set_args(&["--hidden"])
        .set_windows_enable_mode(WindowsEnableMode::CurrentUser)
        .build()
}

fn program() -> std::io::Result<String> {
    // An AppImage runs from a mount that is gone by the next login. Its variables are inherited
    // by whatever it starts, so they count only if this program is inside that mount.
    let running = std::env::current_exe()?;
    let is_mounted = std::env::var_os("APPDIR").is_some_and(|mount| running.starts_with(mount));
    let image = std::env::var_os("APPIMAGE").filter(|_| is_mounted).map(PathBuf::from);
    Ok(image.unwrap_or(running).display().to_string())
}

fn quote(path: &str, system: &str) -> String {
    match system {
        // A command line. No path can hold a quotation mark.
        "windows" => format!("\"{path}\""),
        // Text in a property list.
        "macos" => path.replace('&', "&amp;").replace('<', "&lt;"),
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
            ("macos", "/R&D/Follow Sync.app/app", "/R&amp;D/Follow Sync.app/app"),
            ("linux", "/opt/Follow Sync.AppImage", r#""/opt/Follow Sync.AppImage""#),
            ("linux", r#"/100%/$a/"b"/c\d"#, r#""/100%%/\\$a/\\"b\\"/c\\\\d""#),
        ] {
            assert_eq!(quote(path, system), quoted);
        }
    }
}
