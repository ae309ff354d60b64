//! Telling the user why the app cannot run. Started from an icon, it has no terminal to say it in.

use tauri::AppHandle;
use tauri_plugin_dialog::{DialogExt, MessageDialogKind};

const TITLE: &str = "Follow Sync cannot run";

/// For the main thread, when there is no event loop.
pub fn report(message: &str) {
    record(message);
    #[cfg(not(target_os = "linux"))]
    if !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title(TITLE).set_description(message).show();
    }
}

pub fn report_and_quit(app: &AppHandle, message: &str) {
    record(message);
    let dialog = app.dialog().message(message).kind(MessageDialogKind::Error).title(TITLE);
    let app = app.clone();
    dialog.show(move |_| app.exit(1));
}

/// A panic on the main thread ends the app. Any other is survived, and only logged.
pub fn report_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() == Some("main") {
            report(&panic.to_string());
        } else {
            tracing::error!(%panic, "a task stopped unexpectedly");
            print(panic);
        }
    }));
}

fn record(message: &str) {
    tracing::error!(message);
    eprintln!("error: {message}");
}
