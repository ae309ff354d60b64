//! The tray icon and its menu.

use std::sync::Mutex;

use follow_sync_core::text::counted;
use follow_sync_core::{NetworkStatus, Status, SyncMode, locked};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use tauri::image::Image;
use tauri::menu::{Menu, MenuEvent, MenuItem, PredefinedMenuItem};
use tauri::tray::{MouseButton, MouseButtonState, TrayIcon, TrayIconBuilder, TrayIconEvent};
use tauri::{AppHandle, Manager, Wry, include_image};

use crate::shell::{AppStatus, Shell};
use crate::{platform, window};

struct Tray {
    icon: TrayIcon,
    followers: MenuItem<Wry>,
    last_sync: MenuItem<Wry>,
    sync_now: MenuItem<Wry>,
    shown: Mutex<Option<Content>>,
}

#[derive(Clone, PartialEq)]
struct Content {
    state: State,
    followers: String,
    last_sync: String,
    can_sync: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Idle,
    Syncing,
    Trouble,
}

/// The app works without a tray, so failing to make one is only logged.
pub fn create(app: &AppHandle) {
    match Tray::build(app) {
        Ok(tray) => _ = app.manage(tray),
        Err(error) => tracing::warn!(%error, "there is no tray icon"),
    }
}

/// Whether the user can really see the icon, and so get back to a hidden window.
pub async fn is_visible(app: &AppHandle) -> bool {
    app.try_state::<Tray>().is_some() && platform::shows_tray_icons().await
}

pub fn update(app: &AppHandle, status: Option<&AppStatus>) {
    let Some(tray) = app.try_state::<Tray>() else { return };
    let content = Content::of(status);
    let previous = locked(&tray.shown).replace(content.clone());
    if previous.as_ref() == Some(&content) {
        return;
    }
    if let Err(error) = tray.show(&content) {
        tracing::warn!(%error, "the tray was not updated");
    }
}

impl Tray {
    fn build(app: &AppHandle) -> tauri::Result<Self> {
        let item = |id: &str, text: &str, enabled| MenuItem::with_id(app, id, text, enabled, None::<&str>);
        let followers = item("followers", "Follow Sync", false)?;
        let last_sync = item("last-sync", "Starting…", false)?;
        let sync_now = item("sync", "Sync now", false)?;
        let open = item("open", "Open Follow Sync", true)?;
        let quit = item("quit", "Quit", true)?;
        let line = || PredefinedMenuItem::separator(app);
        let menu =
            Menu::with_items(app, &[&followers, &last_sync, &line()?, &sync_now, &open, &line()?, &quit])?;
        let icon = TrayIconBuilder::with_id("follow-sync")
            .icon_templated(State::Idle.image())
            .menu(&menu)
            .show_menu_on_left_click(platform::TRAY_CLICK_OPENS_MENU)
            .on_tray_icon_event(on_icon_event)
            .on_menu_event(on_menu_event)
            .build(app)?;
        Ok(Self { icon, followers, last_sync, sync_now, shown: Mutex::default() })
    }

    fn show(&self, content: &Content) -> tauri::Result<()> {
        self.followers.set_text(&content.followers)?;
        self.last_sync.set_text(&content.last_sync)?;
        self.sync_now.set_enabled(content.can_sync)?;
        self.icon.set_tooltip(Some(format!("Follow Sync: {}", content.followers)))?;
        self.icon.set_icon_templated(Some(content.state.image()))
    }
}

fn on_icon_event(icon: &TrayIcon, event: TrayIconEvent) {
    let is_click = matches!(
        event,
        TrayIconEvent::Click { button: MouseButton::Left, button_state: MouseButtonState::Up, .. }
    );
    if is_click && !platform::TRAY_CLICK_OPENS_MENU {
        window::show(icon.app_handle());
    }
}

fn on_menu_event(app: &AppHandle, event: MenuEvent) {
    match event.id.as_ref() {
        "sync" => {
            let app = app.clone();
            tauri::async_runtime::spawn(async move { app.state::<Shell>().sync(SyncMode::Auto).await });
        }
        "open" => window::show(app),
        "quit" => app.exit(0),
        _ => {}
    }
}

impl Content {
    fn of(status: Option<&AppStatus>) -> Self {
        match status {
            Some(AppStatus { engine: Status { network: Some(network), .. }, demo, .. }) => {
                Self::of_network(network, *demo)
            }
            _ => Self {
                state: State::Idle,
                followers: "Not signed in".to_owned(),
                last_sync: "Never synced".to_owned(),
                can_sync: false,
            },
        }
    }

    fn of_network(network: &NetworkStatus, demo: bool) -> Self {
        let followers = match network.last_sync {
            Some(_) => counted(network.counts.followers, "follower") + if demo { " (demo)" } else { "" },
            None => "No followers counted yet".to_owned(),
        };
        let state = State::of(network);
        let last_sync = match state {
            State::Idle => describe_last_sync(network),
            State::Syncing => "Syncing…".to_owned(),
            State::Trouble => format!("{}; cannot sync now", describe_last_sync(network)),
        };
        Self { state, followers, last_sync, can_sync: state != State::Syncing }
    }
}

/// A time of day, since "4 minutes ago" would need a timer to stay true.
fn describe_last_sync(network: &NetworkStatus) -> String {
    let Some(Ok(at)) = network.last_sync.map(Timestamp::from_millisecond) else {
        return "Never synced".to_owned();
    };
    at.to_zoned_datetime(TimeZone::system()).strftime("Last synced %-d %b, %H:%M").to_string()
}

impl State {
    fn of(network: &NetworkStatus) -> Self {
        if network.sync.is_some() {
            Self::Syncing
        } else if network.obstacle.is_some() || network.sync_problem.is_some() {
            Self::Trouble
        } else {
            Self::Idle
        }
    }

    #[cfg(not(target_os = "macos"))]
    fn image(self) -> Image<'static> {
        match self {
            Self::Idle => include_image!("icons/tray.png"),
            Self::Syncing => include_image!("icons/tray-syncing.png"),
            Self::Trouble => include_image!("icons/tray-trouble.png"),
        }
    }

    /// Outlines, which the menu bar draws in its own colour.
    #[cfg(target_os = "macos")]
    fn image(self) -> Image<'static> {
        match self {
            Self::Idle => include_image!("icons/menu-bar.png"),
            Self::Syncing => include_image!("icons/menu-bar-syncing.png"),
            Self::Trouble => include_image!("icons/menu-bar-trouble.png"),
        }
    }
}
