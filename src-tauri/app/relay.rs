//! Passes the engine's events on to the page, the tray and the notification centre.

use std::time::Duration;

use follow_sync_core::{Engine, Event, SyncReport};
use tauri::{AppHandle, Emitter, Manager};
use tauri_plugin_notification::NotificationExt;
use tokio::sync::broadcast::error::{RecvError, TryRecvError};

use crate::shell::Shell;
use crate::{tray, window};

/// Events that arrive within this time of each other go out together, with repeats dropped.
const BEAT: Duration = Duration::from_millis(120);

pub async fn run(app: &AppHandle, engine: &Engine) {
    let (mut events, mut pending, mut was_syncing) = (engine.subscribe(), vec![Event::Changed], false);
    loop {
        loop {
            match events.try_recv() {
                Ok(event) => push(&mut pending, event),
                Err(TryRecvError::Lagged(_)) => push(&mut pending, Event::Changed),
                Err(_) => break,
            }
        }
        let sync_began =
            !was_syncing && pending.iter().any(|event| matches!(event, Event::SyncProgress { .. }));
        if sync_began || pending.iter().any(|event| matches!(event, Event::Changed)) {
            let status = app.state::<Shell>().status().await.ok();
            was_syncing =
                status.iter().flat_map(|it| &it.engine.network).any(|network| network.sync.is_some());
            tray::update(app, status.as_ref());
            status.iter().for_each(|status| window::dress(app, status));
        }
        for event in pending.drain(..) {
            if let Event::Synced { report } = &event {
                notify(app, report).await;
            }
            let _ = app.emit_to(window::LABEL, "engine", event);
        }
        tokio::time::sleep(BEAT).await;
        match events.recv().await {
            Ok(event) => pending.push(event),
            Err(RecvError::Lagged(_)) => pending.push(Event::Changed),
            Err(RecvError::Closed) => return,
        }
    }
}

fn push(pending: &mut Vec<Event>, event: Event) {
    pending.retain(|earlier| match (earlier, &event) {
        (Event::Changed, Event::Changed) | (Event::SyncProgress { .. }, Event::SyncProgress { .. }) => false,
        (Event::Batch { batch: earlier }, Event::Batch { batch }) => earlier.id != batch.id,
        _ => true,
    });
    pending.push(event);
}

async fn notify(app: &AppHandle, report: &SyncReport) {
    let (Some(news), Ok(status)) = (report.news(), app.state::<Shell>().status().await) else { return };
    if status.engine.settings.notifications
        && let Err(error) = app.notification().builder().title(window::title(&status)).body(news).show()
    {
        tracing::warn!(%error, "no notification was shown");
    }
}
