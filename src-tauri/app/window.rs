//! The one window: making, showing and closing it, and serving its avatars.

use std::path::PathBuf;
use std::time::Duration;

use follow_sync_core::Theme;
use tauri::async_runtime::spawn;
use tauri::http::{Request, Response};
use tauri::{
    AppHandle, Manager, UriSchemeContext, UriSchemeResponder, WebviewWindowBuilder, Window, WindowEvent, Wry,
};
use tauri_plugin_window_state::{AppHandleExt, StateFlags};

use crate::shell::{AppStatus, Shell};
use crate::tray;

pub const LABEL: &str = "main";
/// Not visibility: quitting from the tray must not make the next start invisible.
pub const REMEMBERED: StateFlags = StateFlags::SIZE.union(StateFlags::POSITION).union(StateFlags::MAXIMIZED);

pub fn create(app: &AppHandle, webview_dir: PathBuf, hidden: bool) -> tauri::Result<()> {
    for config in &app.config().app.windows {
        WebviewWindowBuilder::from_config(app, config)?
            .data_directory(webview_dir.clone())
            .visible(!hidden)
            .on_navigation(|url| url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost"))
            .build()?;
    }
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
    show(&app);
}

pub fn show(app: &AppHandle) {
    if let Some(window) = app.get_webview_window(LABEL) {
        let _ = window.show().and(window.unminimize()).and(window.set_focus());
    }
}

pub fn title(status: &AppStatus) -> &'static str {
    if status.demo { "Follow Sync (demo)" } else { "Follow Sync" }
}

/// Matches the title bar to what the page shows.
pub fn dress(app: &AppHandle, status: &AppStatus) {
    let Some(window) = app.get_webview_window(LABEL) else { return };
    let theme = match status.engine.settings.theme {
        Theme::System => None,
        Theme::Light => Some(tauri::Theme::Light),
        Theme::Dark => Some(tauri::Theme::Dark),
    };
    // Only on a change: going back to the system's theme makes some desktops redraw everything.
    static APPLIED: std::sync::Mutex<Option<tauri::Theme>> = std::sync::Mutex::new(None);
    if std::mem::replace(&mut *follow_sync_core::locked(&APPLIED), theme) != theme {
        let _ = window.set_theme(theme);
    }
    let _ = window.set_title(title(status));
}

pub fn on_event(window: &Window, event: &WindowEvent) {
    if let WindowEvent::CloseRequested { api, .. } = event {
        api.prevent_close();
        let (app, window) = (window.app_handle().clone(), window.clone());
        let _ = app.save_window_state(REMEMBERED);
        spawn(async move {
            if !(tray::is_visible(&app).await && window.hide().is_ok()) {
                Shell::quit(&app);
            }
        });
    }
}

/// `avatar://localhost/ID`. Anything after a hyphen only tells the page's cache apart by account.
pub fn serve_avatar(
    context: UriSchemeContext<'_, Wry>,
    request: Request<Vec<u8>>,
    responder: UriSchemeResponder,
) {
    let app = context.app_handle().clone();
    let id = request.uri().path().trim_start_matches('/').split('-').next().and_then(|id| id.parse().ok());
    spawn(async move {
        let image = match (app.state::<Shell>().network().await, id) {
            (Ok(network), Some(id)) => network.avatar(id).await,
            _ => None,
        };
        let response = match image {
            // A web view tells bitmap formats apart by their content, but not SVG.
            Some(image) => Response::builder()
                .header("content-type", if image.starts_with(b"<") { "image/svg+xml" } else { "image/png" })
                .header("cache-control", "max-age=3600")
                .body(image),
            None => Response::builder().status(404).body(Vec::new()),
        };
        responder.respond(response.unwrap_or_default());
    });
}
