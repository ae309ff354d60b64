//! `follow-sync`: the window and the tray, as a thin shell over the engine.
//!
//! State flows one way: from `shell`, through `relay`, to `tray` and `window`. Calls go the other
//! way: `lifecycle` uses `tray`, which uses `window`, and all of them use `shell`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod appimage;
mod autostart;
mod avatars;
#[cfg(test)]
mod bindings;
mod browser;
mod commands;
mod data_folder;
mod dialogs;
mod failure;
mod geometry;
mod lifecycle;
mod oauth_callback;
mod page;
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
use tauri::{AppHandle, Manager};
use tokio::sync::mpsc;

use crate::data_folder::DataFolder;
use crate::shell::Shell;
use crate::window::MainWindow;

/// Added to the app's identifier under `--demo`. One instance runs for each identifier, so the demo
/// and the real app leave each other alone.
const DEMO_SUFFIX: &str = ".demo";

/// See who follows you on GitHub, who doesn't follow back, and who came and left.
#[derive(Clone, Copy, Parser)]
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
    platform::prepare();
    failure::report_panics();
    let args = match Args::try_parse() {
        Ok(args) => args,
        // A window program on Windows has no console to print to.
        Err(error) if cfg!(windows) && error.use_stderr() => {
            failure::report(&error.to_string());
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    match run(args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            failure::report(&error.to_string());
            ExitCode::FAILURE
        }
    }
}

fn run(args: Args) -> Result<(), Box<dyn std::error::Error>> {
    platform::require_display()?;
    let mut context = tauri::generate_context!();
    if args.demo {
        context.config_mut().identifier.push_str(DEMO_SUFFIX);
    }
    let app = tauri::Builder::default()
        // macOS gets the standard application, Edit, View and Window menus.
        .enable_macos_default_menu(true)
        // First, so that a second instance hands over before it sets anything else up.
        .plugin(tauri_plugin_single_instance::init(move |app, _, _| on_second_start(app, args.demo)))
        .plugin(tauri_plugin_dialog::init())
        .plugin(tauri_plugin_notification::init())
        .register_asynchronous_uri_scheme_protocol("avatar", avatars::serve)
        .invoke_handler(commands::handler())
        .manage(MainWindow::default())
        .setup(move |app| {
            start(app.handle(), args);
            Ok(())
        })
        .build(context)?;
    // Only now, since a second instance would leave the demo's folder behind.
    app.manage(DataFolder::find(args.demo)?);
    app.run(lifecycle::on_event);
    Ok(())
}

fn start(app: &AppHandle, args: Args) {
    if let Err(error) = logging::start(app.state::<DataFolder>().path()) {
        eprintln!("warning: {error}");
    }
    if !args.demo {
        autostart::repair();
    }
    let (sender, events) = mpsc::unbounded_channel();
    app.manage(Shell::start(app.clone(), args.demo, sender));
    tray::create(app);
    lifecycle::start(app, args.hidden);
    spawn(relay::run(app.clone(), events));
}

fn on_second_start(app: &AppHandle, demo: bool) {
    // Without a shell this instance is still starting.
    if app.try_state::<Shell>().is_none() {
        return;
    }
    window::show(app);
    if demo {
        // Its user may have left the demo since.
        let app = app.clone();
        spawn(async move { app.state::<Shell>().set_demo(true).await });
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_manual_page_describes_every_flag_as_the_help_does() {
        let page = include_str!("../packaging/follow-sync.1").replace("\\-", "-");
        let mut command = Args::command();
        command.build();
        for flag in command.get_arguments() {
            let entry = format!("--{}\n{}.\n", flag.get_long().unwrap(), flag.get_help().unwrap());
            assert!(page.contains(&entry), "follow-sync.1 lacks {entry}");
        }
    }
}
