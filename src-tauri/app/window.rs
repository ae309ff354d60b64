//! The one window. It exists only while it is open: its web view is most of the app's memory.

#[cfg(debug_assertions)]
mod checkout;

use std::time::Duration;

use follow_sync_core::Theme;
use tauri::async_runtime::spawn;
use tauri::window::Color;
use tauri::{AppHandle, Manager, WebviewWindow, WebviewWindowBuilder};
use tokio::sync::{Mutex, watch};
use tokio::time::{sleep, timeout};

use crate::data_folder::DataFolder;
use crate::shell::{AppStatus, Shell};
use crate::{failure, geometry, platform};

pub const LABEL: &str = "main";
/// `--page` in `ui/css/theme.css`, shown until the page has loaded.
const LIGHT_PAGE: Color = Color(0xff, 0xff, 0xff, 0xff);
const DARK_PAGE: Color = Color(0x0f, 0x13, 0x19, 0xff);
/// How long a start waits to learn the theme. Only the demo or a database upgrade takes longer.
const THEME_TIMEOUT: Duration = Duration::from_millis(300);
/// How long the web view takes to shut down, after which its memory can be handed back.
const TEARDOWN: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct MainWindow {
    /// `None` until the first status.
    appearance: watch::Sender<Option<Appearance>>,
    /// Held while the window is being made, so that two clicks make one.
    opening: Mutex<()>,
}

#[derive(Clone, Copy, PartialEq)]
struct Appearance {
    title: &'static str,
    /// `None` follows the system.
    theme: Option<tauri::Theme>,
}

impl Default for Appearance {
    fn default() -> Self {
        Self { title: "Follow Sync", theme: None }
    }
}

/// Brings the window to the front, making it first if there is none.
pub fn show(app: &AppHandle) {
    let app = app.clone();
    // Not on the main thread: on Windows, making a web view inside an event handler deadlocks.
    spawn(async move {
        if let Err(error) = open(&app).await {
            failure::report_and_quit(&app, &format!("The window could not be opened: {error}."));
        }
    });
}

async fn open(app: &AppHandle) -> tauri::Result<()> {
    let state = app.state::<MainWindow>();
    let _opening = state.opening.lock().await;
    let window = match app.get_webview_window(LABEL) {
        Some(window) => window,
        None => create(app, &state).await?,
    };
    // These fail only for a window that is being closed.
    let _ = window.show();
    let _ = window.unminimize();
    let _ = window.set_focus();
    Ok(())
}

async fn create(app: &AppHandle, state: &MainWindow) -> tauri::Result<WebviewWindow> {
    app.state::<Shell>().set_window_open(true);
    let mut appearances = state.appearance.subscribe();
    let _ = timeout(THEME_TIMEOUT, appearances.wait_for(Option::is_some)).await;
    let appearance = appearances.borrow().unwrap_or_default();

    let config = app.config().app.windows.first().ok_or(tauri::Error::WindowNotFound)?;
    let mut builder = WebviewWindowBuilder::from_config(app, config)?
        .data_directory(app.state::<DataFolder>().for_web_view(app)?)
        .visible(false)
        .title(appearance.title)
        .theme(appearance.theme)
        .background_color(page_color(appearance.theme))
        .on_navigation(|url| url.scheme() == "tauri" || url.host_str() == Some("tauri.localhost"));
    #[cfg(debug_assertions)]
    {
        builder = checkout::serve_page(builder);
    }
    let saved = geometry::load(app);
    if let Some(size) = saved.map(|saved| saved.size(app)) {
        builder = builder.inner_size(size.width, size.height);
    }
    let window = builder.build()?;
    if let Some(saved) = saved {
        saved.place(&window);
    }
    // A status may have come while there was no window to apply it to.
    let latest = appearances.borrow().unwrap_or_default();
    apply(&window, appearance, latest);
    Ok(window)
}

/// Drops the window and its page. The shell keeps what the next page needs to carry on.
pub async fn destroy(app: &AppHandle) -> tauri::Result<()> {
    if let Some(window) = app.get_webview_window(LABEL) {
        app.state::<Shell>().set_window_open(false);
        window.destroy()?;
        sleep(TEARDOWN).await;
        platform::release_free_memory();
    }
    Ok(())
}

/// Matches the title bar and the background to what the page shows.
pub fn update(app: &AppHandle, status: &AppStatus) {
    let theme = match status.engine.settings.theme {
        Theme::System => None,
        Theme::Light => Some(tauri::Theme::Light),
        Theme::Dark => Some(tauri::Theme::Dark),
    };
    let appearance = Appearance { title: status.title(), theme };
    let previous = app.state::<MainWindow>().appearance.send_replace(Some(appearance)).unwrap_or_default();
    if previous != appearance
        && let Some(window) = app.get_webview_window(LABEL)
    {
        apply(&window, previous, appearance);
    }
}

fn apply(window: &WebviewWindow, previous: Appearance, appearance: Appearance) {
    // Only on a change: going back to the system's theme makes some desktops redraw everything.
    if previous.theme != appearance.theme {
        let _ = window.set_theme(appearance.theme);
    }
    let shown_theme = appearance.theme.or_else(|| window.theme().ok());
    let _ = window.set_background_color(Some(page_color(shown_theme)));
    let _ = window.set_title(appearance.title);
}

fn page_color(theme: Option<tauri::Theme>) -> Color {
    if theme == Some(tauri::Theme::Dark) { DARK_PAGE } else { LIGHT_PAGE }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_empty_window_has_the_colours_of_the_page() {
        for Color(red, green, blue, _) in [LIGHT_PAGE, DARK_PAGE] {
            let declaration = format!("--page: #{red:02x}{green:02x}{blue:02x};");
            assert!(include_str!("../../ui/css/theme.css").contains(&declaration), "{declaration}");
        }
    }
}
