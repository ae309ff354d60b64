//! Passes the shell's events on to the page, the tray and the notification centre.

use std::sync::Once;
use std::time::Duration;

use follow_sync_core::{Event, SyncReport};
use tauri::{AppHandle, Emitter, Manager};
use tauri_plugin_notification::NotificationExt;
use tokio::sync::mpsc::UnboundedReceiver;

use crate::shell::{AppStatus, Shell};
use crate::{platform, tray, window};

/// Events that arrive within this time of each other go out together, with repeats dropped.
const INTERVAL: Duration = Duration::from_millis(120);

pub async fn run(app: AppHandle, mut events: UnboundedReceiver<Event>) {
    if platform::LISTENS_FOR_NOTIFICATION_CLICKS {
        open_on_notification_click(&app);
    }
    let mut is_syncing = false;
    while let Some(first) = events.recv().await {
        let mut group = vec![first];
        while let Ok(event) = events.try_recv() {
            push(&mut group, event);
        }
        if group.iter().any(|event| changes_status(event, is_syncing)) {
            let status = app.state::<Shell>().status().await.ok();
            is_syncing = status.as_ref().is_some_and(AppStatus::is_syncing);
            publish(&app, status, &group);
        }
        for event in group {
            if !app.state::<Shell>().page.hold(&event) {
                let _ = app.emit_to(window::LABEL, "engine", event);
            }
        }
        tokio::time::sleep(INTERVAL).await;
    }
}

/// Adds `event` in place of any earlier one that it makes needless.
fn push(group: &mut Vec<Event>, event: Event) {
    group.retain(|earlier| match (earlier, &event) {
        (Event::Changed, Event::Changed) | (Event::SyncProgress { .. }, Event::SyncProgress { .. }) => false,
        (Event::Batch { batch: earlier }, Event::Batch { batch }) => earlier.id != batch.id,
        _ => true,
    });
    group.push(event);
}

fn changes_status(event: &Event, is_syncing: bool) -> bool {
    match event {
        Event::Changed | Event::Synced { .. } => true,
        Event::SyncProgress { .. } => !is_syncing,
        _ => false,
    }
}

/// One status serves the tray, the window's title and the notifications. The page asks for its own, so
/// that an older one can never overtake it.
fn publish(app: &AppHandle, status: Option<AppStatus>, group: &[Event]) {
    if let Some(status) = &status {
        app.state::<Shell>().page.set_account(status.account_key());
        for event in group {
            if let Event::Synced { report } = event {
                notify(app, status, report);
            }
        }
    }
    // Queued, not waited for: while quitting, the main thread is itself waiting for the engine.
    let handle = app.clone();
    let _ = app.run_on_main_thread(move || {
        tray::update(&handle, status.as_ref());
        if let Some(status) = &status {
            window::update(&handle, status);
        }
    });
}

fn open_on_notification_click(app: &AppHandle) {
    let handle = app.clone();
    if let Err(error) = app.notification().on_action(move |_| window::show(&handle)) {
        tracing::warn!(%error, "a click on a notification will do nothing");
    }
}

fn notify(app: &AppHandle, status: &AppStatus, report: &SyncReport) {
    let Some(news) = report.notification() else { return };
    if !status.engine.settings.notifications {
        return;
    }
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        if let Err(error) = platform::register_for_notifications(&app.config().identifier) {
            tracing::warn!(%error, "notifications may not show");
        }
    });
    if let Err(error) = app.notification().builder().title(status.title()).body(news).show() {
        tracing::warn!(%error, "no notification was shown");
    }
}
