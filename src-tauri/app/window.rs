//! The one window: making it, showing it, and keeping its frame in step with the status.

use std::sync::Mutex;

use follow_sync_core::{Theme, locked};
use tauri::{AppHandle, Manager, WebviewWindowBuilder, Window};
use tauri_plugin_window_state::{AppHandleExt, StateFlags};

use crate::home::Home;
use crate::shell::AppStatus;

pub const LABEL: &str = "main";
/// Not visibility: quitting from the tray must not make the next start invisible.
pub const REMEMBERED: StateFlags = StateFlags::SIZE.union(StateFlags::POSITION).union(StateFlags::MAXIMIZED);

pub fn create(app: &AppHandle, hidden: bool) -> tauri::Result<()> {
    for config in &app.config().app.windows {
        WebviewWindowBuilder::from_config(app, config)?
            .data_directory(app.state::<Home>().path().join("webview"))
            .visible(!hidden)
            .on_navigation(|url| url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost"))
            .build()?;
    }
    Ok(())
}

pub fn show(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL) {
        let _ = window.show();
        let _ = window.unminimize();
        let _ = window.set_focus();
    }
}

pub fn save_geometry(window: &Window) {
    let _ = window.app_handle().save_window_state(REMEMBERED);
}

/// Matches the title bar to what the page shows.
pub fn update(app: &AppHandle, status: &AppStatus) {
    let Some(window) = app.get_webview_window(LABEL) else { return };
    let theme = match status.engine.settings.theme {
        Theme::System => None,
        Theme::Light => Some(tauri::Theme::Light),
        Theme::Dark => Some(tauri::Theme::Dark),
    };
    // Only on a change: going back to the system's theme makes some desktops redraw everything.
    static APPLIED: Mutex<Option<tauri::Theme>> = Mutex::new(None);
    let previous = std::mem::replace(&mut *locked(&APPLIED), theme);
    if previous != theme {
        let _ = window.set_theme(theme);
    }
    let _ = window.set_title(status.title());
}
