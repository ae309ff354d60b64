//! Everything in the shell that differs between operating systems.

pub const TRAY_CLICK_OPENS_MENU: bool = cfg!(target_os = "macos");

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
