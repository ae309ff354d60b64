//! `follow-sync`: the window and the tray, as a thin shell over the engine.
//!
//! State flows one way: from `shell`, through `relay`, to `tray` and `window`. Calls go the other
//! way: `lifecycle` uses `tray`, which uses `window`, and all of them use `shell`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod avatars;
#[cfg(test)]
mod bindings;
mod browser;
mod commands;
mod dialogs;
mod home;
mod lifecycle;
mod platform;
mod relay;
mod shell;
mod sign_in;
mod tray;
mod window;

use std::process::ExitCode;

use clap::Parser;
use follow_sync_core::logging;
use tauri::async_runtime::spawn;
use tauri::{Manager, RunEvent};
use tokio::sync::mpsc;

use crate::home::Home;
use crate::shell::Shell;

/// See who follows you on GitHub, who doesn't follow back, and who came and left.
#[derive(Parser)]
#[command(name = "follow-sync", version)]
struct Args {
    /// Use an invented network, apart from your real data
    #[arg(long)]
    demo: bool,
    /// Start in the tray, if there is one
    #[arg(long)]
    hidden: bool,
}

fn main() -> ExitCode {
    let args = Args::parse();
    platform::prepare();
    match run(args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<(), Box<dyn std::error::Error>> {
    platform::require_display()?;
    let home = Home::find(args.demo)?;
    let window_state = tauri_plugin_window_state::Builder::new()
        .with_state_flags(window::REMEMBERED)
        .with_filename(home.path().join("window.json").to_string_lossy());
    let app = tauri::Builder::default()
        // macOS gets the standard application, Edit, View and Window menus.
        .enable_macos_default_menu(true)
        // First, so that a second instance hands over before it sets anything else up.
        .plugin(tauri_plugin_single_instance::init(|app, arguments, _| {
            window::show(app);
            if arguments.iter().any(|argument| argument == "--demo") {
                let app = app.clone();
                spawn(async move { app.state::<Shell>().set_demo(true).await });
            }
        }))
        .plugin(window_state.build())
        .plugin(tauri_plugin_autostart::Builder::new().arg("--hidden").build())
        .plugin(tauri_plugin_dialog::init())
        .plugin(tauri_plugin_notification::init())
        .register_asynchronous_uri_scheme_protocol("avatar", avatars::serve)
        .invoke_handler(commands::handler())
        .on_window_event(lifecycle::on_window_event)
        .setup(move |app| {
            let app = app.handle();
            if let Err(error) = logging::start(home.path()) {
                eprintln!("warning: {error}");
            }
            app.manage(home);
            let (sender, events) = mpsc::unbounded_channel();
            app.manage(Shell::start(app.clone(), args.demo, sender));
            tray::create(app);
            lifecycle::start(app, args.hidden)?;
            spawn(relay::run(app.clone(), events));
            Ok(())
        })
        .build(tauri::generate_context!())?;
    app.run(|app, event| match event {
        // An exit with a code is our own, from `Shell::quit`.
        RunEvent::ExitRequested { code: None, api, .. } => {
            api.prevent_exit();
            Shell::quit(app);
        }
        RunEvent::Exit => app.state::<Home>().remove_if_temporary(),
        // A click on the Dock icon.
        #[cfg(target_os = "macos")]
        RunEvent::Reopen { .. } => window::show(app),
        _ => {}
    });
    Ok(())
}
