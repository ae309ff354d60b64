//! Everything in the shell that differs between operating systems.

use std::error::Error;

use tauri::{LogicalSize, WebviewWindow};

pub const TRAY_CLICK_OPENS_MENU: bool = cfg!(target_os = "macos");

/// On macOS, listening leaves a timer running on the main thread for each notification that is never
/// clicked. There the window opens on `RunEvent::Reopen` instead. On Windows, a click is reported only
/// while the notification is on screen, and not from the Action Center.
pub const LISTENS_FOR_NOTIFICATION_CLICKS: bool = !cfg!(target_os = "macos");

/// What the system lays its screens out in.
#[derive(Clone, Copy)]
pub enum DesktopUnit {
    /// A position in pixels means the same place whichever screen it was measured on.
    Pixel,
    /// A position in pixels is one in points, multiplied by the scale of the screen that it is on.
    Point,
}

/// This system's unit.
pub const DESKTOP_UNIT: DesktopUnit =
    if cfg!(target_os = "macos") { DesktopUnit::Point } else { DesktopUnit::Pixel };

/// Must run before any thread starts.
pub fn prepare() {
    // With NVIDIA's driver, WebKitGTK's DMA-BUF renderer can leave the window blank.
    const SWITCH: &str = "WEBKIT_DISABLE_DMABUF_RENDERER";
    if cfg!(target_os = "linux")
        && std::path::Path::new("/sys/module/nvidia").exists()
        && std::env::var_os(SWITCH).is_none()
    {
        // SAFETY: there is no other thread yet to be reading the environment.
        unsafe { std::env::set_var(SWITCH, "1") };
    }
}

/// Without a display GTK would panic.
pub fn require_display() -> Result<(), &'static str> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") {
        return Err("There is no display to open a window on. Use follow-sync-cli in a terminal.");
    }
    Ok(())
}

/// Stock GNOME accepts a tray icon and never draws it.
#[cfg(target_os = "linux")]
pub async fn shows_tray_icons() -> bool {
    const WATCHER: &str = "org.kde.StatusNotifierWatcher";
    let ask = async {
        let bus = zbus::Connection::session().await?;
        let watcher = zbus::Proxy::new(&bus, WATCHER, "/StatusNotifierWatcher", WATCHER).await?;
        watcher.get_property("IsStatusNotifierHostRegistered").await
    };
    matches!(tokio::time::timeout(std::time::Duration::from_secs(2), ask).await, Ok(Ok(true)))
}

#[cfg(not(target_os = "linux"))]
pub async fn shows_tray_icons() -> bool {
    true
}

/// Tauri's own figure includes the title bar and the shadow where GTK draws them, as under Wayland.
#[cfg(target_os = "linux")]
pub fn content_size(window: &WebviewWindow) -> tauri::Result<LogicalSize<f64>> {
    let (width, height) = gtk::prelude::GtkWindowExt::size(&window.gtk_window()?);
    Ok(LogicalSize::new(width.into(), height.into()))
}

#[cfg(not(target_os = "linux"))]
pub fn content_size(window: &WebviewWindow) -> tauri::Result<LogicalSize<f64>> {
    Ok(window.inner_size()?.to_logical(window.scale_factor()?))
}

/// glibc keeps freed memory for reuse, and an app in the tray has no use for it.
pub fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it has no preconditions, and takes the allocator's locks itself.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Ends on Ctrl-C in a terminal, or on the signal that a session manager sends at logout.
#[cfg(unix)]
pub async fn asked_to_terminate() {
    use tokio::signal::unix::{SignalKind, signal};

    match (signal(SignalKind::terminate()), signal(SignalKind::interrupt())) {
        (Ok(mut terminate), Ok(mut interrupt)) => tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        },
        _ => std::future::pending().await,
    }
}

/// Windows tells the event loop instead.
#[cfg(not(unix))]
pub async fn asked_to_terminate() {
    std::future::pending().await
}

/// Windows drops notifications from an identifier that it does not know, such as the demo's, or that of
/// an app that no installer set up. `uninstall.nsh` removes both keys.
#[cfg(windows)]
pub fn register_for_notifications(identifier: &str) -> Result<(), Box<dyn Error>> {
    let key = windows_registry::CURRENT_USER.create(notification_key(identifier))?;
    Ok(key.set_string("DisplayName", "Follow Sync")?)
}

#[cfg(any(windows, test))]
fn notification_key(identifier: &str) -> String {
    format!(r"Software\Classes\AppUserModelId\{identifier}")
}

/// macOS takes notifications only in the name of an installed app, which the demo is not. The first
/// name that a process gives is final, so this must come before the notification plugin gives its own.
#[cfg(target_os = "macos")]
pub fn register_for_notifications(identifier: &str) -> Result<(), Box<dyn Error>> {
    Ok(notify_rust::set_application(identifier.trim_end_matches(crate::DEMO_SUFFIX))?)
}

#[cfg(not(any(windows, target_os = "macos")))]
pub fn register_for_notifications(_identifier: &str) -> Result<(), Box<dyn Error>> {
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_uninstaller_removes_what_the_app_and_the_demo_registered() {
        for suffix in ["", crate::DEMO_SUFFIX] {
            let line = format!("DeleteRegKey HKCU \"{}{suffix}\"", notification_key("${BUNDLEID}"));
            assert!(include_str!("../packaging/uninstall.nsh").contains(&line), "{line}");
        }
    }

    #[cfg(windows)]
    #[test]
    fn a_registered_identifier_has_the_name_of_the_app() {
        use windows_registry::CURRENT_USER;

        let identifier = format!("follow-sync-test-{}{}", std::process::id(), crate::DEMO_SUFFIX);
        register_for_notifications(&identifier).unwrap();
        let name = CURRENT_USER.open(notification_key(&identifier)).unwrap().get_string("DisplayName");
        CURRENT_USER.remove_tree(notification_key(&identifier)).unwrap();
        assert_eq!(name.unwrap(), "Follow Sync");
    }
}
