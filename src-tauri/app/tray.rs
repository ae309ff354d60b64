//! The tray icon and its menu.

use std::sync::Mutex;

use follow_sync_core::text::counted;
use follow_sync_core::{SyncMode, locked};
use tauri::image::Image;
use tauri::menu::{Menu, MenuItem, PredefinedMenuItem};
use tauri::tray::{MouseButton, MouseButtonState, TrayIcon, TrayIconBuilder, TrayIconEvent};
use tauri::{AppHandle, Manager, Wry, include_image};

use crate::shell::{AppStatus, Shell};
use crate::{platform, window};

struct Tray {
    icon: TrayIcon,
    followers: MenuItem<Wry>,
    last_sync: MenuItem<Wry>,
    sync_now: MenuItem<Wry>,
    shown: Mutex<Option<Look>>,
}

#[derive(Clone, PartialEq)]
struct Look {
    mood: Mood,
    followers: String,
    last_sync: String,
    can_sync: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Mood {
    Calm,
    Syncing,
    Trouble,
}

/// The app works without a tray, so failing to make one is only logged.
pub fn create(app: &AppHandle) {
    match build(app) {
        Ok(tray) => _ = app.manage(tray),
        Err(error) => tracing::warn!(%error, "there is no tray icon"),
    }
}

/// Whether the user can really see the icon, and so get back to a hidden window.
pub async fn is_visible(app: &AppHandle) -> bool {
    app.try_state::<Tray>().is_some() && platform::shows_tray_icons().await
}

pub fn update(app: &AppHandle, status: Option<&AppStatus>) {
    let (Some(tray), look) = (app.try_state::<Tray>(), Look::of(status)) else { return };
    if locked(&tray.shown).replace(look.clone()).as_ref() == Some(&look) {
        return;
    }
    let updated = (tray.followers.set_text(&look.followers))
        .and(tray.last_sync.set_text(&look.last_sync))
        .and(tray.sync_now.set_enabled(look.can_sync))
        .and(tray.icon.set_tooltip(Some(format!("Follow Sync: {}", look.followers))))
        .and(tray.icon.set_icon(Some(look.mood.image())));
    if let Err(error) = updated {
        tracing::warn!(%error, "the tray was not updated");
    }
}

fn build(app: &AppHandle) -> tauri::Result<Tray> {
    let item = |id: &str, text: &str, enabled| MenuItem::with_id(app, id, text, enabled, None::<&str>);
    let (followers, last_sync) =
        (item("followers", "Follow Sync", false)?, item("last-sync", "Starting…", false)?);
    let (sync_now, open, quit) = (
        item("sync", "Sync now", false)?,
        item("open", "Open Follow Sync", true)?,
        item("quit", "Quit", true)?,
    );
    let line = || PredefinedMenuItem::separator(app);
    let icon = TrayIconBuilder::with_id("follow-sync")
        .icon(Mood::Calm.image())
        .menu(&Menu::with_items(app, &[&followers, &last_sync, &line()?, &sync_now, &open, &line()?, &quit])?)
        .show_menu_on_left_click(platform::TRAY_CLICK_OPENS_MENU)
        .on_tray_icon_event(|icon, event| {
            let clicked = matches!(
                event,
                TrayIconEvent::Click { button: MouseButton::Left, button_state: MouseButtonState::Up, .. }
            );
            if clicked && !platform::TRAY_CLICK_OPENS_MENU {
                window::show(icon.app_handle());
            }
        })
        .on_menu_event(|app, event| match event.id.as_ref() {
            "sync" => {
                let app = app.clone();
                tauri::async_runtime::spawn(async move { app.state::<Shell>().sync(SyncMode::Auto).await });
            }
            "open" => window::show(app),
            "quit" => Shell::quit(app),
            _ => {}
        })
        .build(app)?;
    Ok(Tray { icon, followers, last_sync, sync_now, shown: Mutex::default() })
}

impl Look {
    fn of(status: Option<&AppStatus>) -> Self {
        let Some((status, network)) =
            status.and_then(|status| Some((status, status.engine.network.as_ref()?)))
        else {
            let (followers, last_sync) = ("Not signed in".to_owned(), "Never synced".to_owned());
            return Self { mood: Mood::Calm, followers, last_sync, can_sync: false };
        };
        // A time of day, since "4 minutes ago" would need a timer to stay true.
        let synced = network.last_sync.and_then(|at| jiff::Timestamp::from_millisecond(at).ok()).map(|at| {
            at.to_zoned_datetime(jiff::tz::TimeZone::system())
                .strftime("Last synced %-d %b, %H:%M")
                .to_string()
        });
        let followers = match synced {
            Some(_) => {
                counted(network.counts.followers, "follower") + if status.demo { " (demo)" } else { "" }
            }
            None => "No followers counted yet".to_owned(),
        };
        let synced = synced.unwrap_or_else(|| "Never synced".to_owned());
        let (mood, last_sync) =
            match (&network.sync, network.obstacle.as_ref().or(network.sync_problem.as_ref())) {
                (Some(_), _) => (Mood::Syncing, "Syncing…".to_owned()),
                (None, Some(_)) => (Mood::Trouble, format!("{synced}; cannot sync now")),
                (None, None) => (Mood::Calm, synced),
            };
        Self { mood, followers, last_sync, can_sync: mood != Mood::Syncing }
    }
}

impl Mood {
    fn image(self) -> Image<'static> {
        match self {
            Self::Calm => include_image!("icons/tray.png"),
            Self::Syncing => include_image!("icons/tray-syncing.png"),
            Self::Trouble => include_image!("icons/tray-trouble.png"),
        }
    }
}
