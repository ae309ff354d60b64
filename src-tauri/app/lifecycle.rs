//! Whether the app is in its window, in the tray, or quitting.

use std::time::Duration;

use tauri::async_runtime::spawn;
use tauri::{AppHandle, Manager, Window, WindowEvent};

use crate::shell::Shell;
use crate::{tray, window};

pub fn start(app: &AppHandle, hidden: bool) -> tauri::Result<()> {
    window::create(app, hidden)?;
    if hidden {
        spawn(show_unless_in_tray(app.clone()));
    }
    Ok(())
}

/// At login the panel may start a little after we do.
async fn show_unless_in_tray(app: AppHandle) {
    for _ in 0..10 {
        if tray::is_visible(&app).await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
    window::show(&app);
}

pub fn on_window_event(window: &Window, event: &WindowEvent) {
    if let WindowEvent::CloseRequested { api, .. } = event {
        api.prevent_close();
        window::save_geometry(window);
        spawn(hide_or_quit(window.clone()));
    }
}

async fn hide_or_quit(window: Window) {
    let app = window.app_handle();
    let is_hidden = tray::is_visible(app).await && window.hide().is_ok();
    if !is_hidden {
        Shell::quit(app);
    }
}
