//! `follow-sync-cli`. Results go to standard output; progress, warnings and prompts to standard error.

mod acting;
mod args;
mod auth;
mod backups;
mod batches;
mod exit;
mod filters;
mod importing;
mod keeping;
mod leaving;
mod manual;
mod person;
mod progress;
mod reading;
mod reporting;
mod settings;
mod status;
mod syncing;
mod terminal;
mod termination;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use follow_sync_core::typed::holds_token;
use follow_sync_core::{Action, Config, Engine, Error, ErrorKind, Network, Result, logging};
use follow_sync_demo::Demo;

use crate::args::{Args, Command, Gist, Request};
use crate::exit::Exit;

/// The stack of the thread that runs the command. The main thread's is the system's choice, and the
/// 1 MiB that it has on Windows is too little for a sync in a debug build.
const STACK_BYTES: usize = 8 * 1024 * 1024;

fn main() -> ExitCode {
    match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(parse_and_run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            let cause = format!("The system refused to start a thread: {error}.");
            let next = "Close other programs, and try again.";
            Exit::report(&Error::new(ErrorKind::Data, cause, next)).into()
        }
    }
}

#[tokio::main]
async fn parse_and_run() -> ExitCode {
    let args = match Args::try_parse() {
        Ok(args) => args,
        // The parser's message would quote it.
        Err(error) if error.use_stderr() && holds_token(&error.to_string()) => {
            let cause = "A token is never taken as an argument, where other programs could see it.";
            let next = "Run `follow-sync-cli auth login --with-token`, and paste it when asked.";
            return Exit::report(&Error::new(ErrorKind::Usage, cause, next)).into();
        }
        Err(error) => error.exit(),
    };
    let ran = match args.request {
        Request::Run(command) if args.demo => run_demo(*command).await,
        Request::Run(command) => run_real(*command, args.lock_timeout).await,
        Request::Completions { shell } => manual::completions(shell),
        Request::Manual => manual::manual(),
    };
    ran.unwrap_or_else(|error| Exit::report(&error)).into()
}

async fn run_real(command: Command, lock_timeout: Option<u32>) -> Result<Exit> {
    let mut config = Config::from_env()?;
    config.lock_timeout = lock_timeout.map(|seconds| Duration::from_secs(seconds.into()));
    if let Err(error) = logging::start(&config.data_dir) {
        terminal::warn(error);
    }
    run(&Engine::new(config)?, command).await
}

async fn run_demo(command: Command) -> Result<Exit> {
    terminal::note("Demo: every account here is invented, and nothing reaches GitHub.");
    let demo = Demo::start(&Config::default_data_dir()?.join("demo")).await?;
    if matches!(command, Command::Sync(_)) {
        demo.change_network();
    }
    let ran = run(demo.engine(), command).await;
    demo.save().and(ran)
}

/// Every command repeats what the user has yet to be told, since its output may be a script's to read. A
/// sync gives those notices as its own warnings, and is the last to do so.
async fn run(engine: &Engine, command: Command) -> Result<Exit> {
    let is_quiet = matches!(command, Command::Sync(args::SyncOptions { quiet: true, .. }));
    let ran = progress::naming_other_processes(engine, is_quiet, dispatch(engine, command)).await;
    engine.notices().iter().flatten().for_each(|notice| terminal::warn(&notice.text));
    ran
}

async fn dispatch(engine: &Engine, command: Command) -> Result<Exit> {
    match command {
        Command::Auth(command) => auth::run(engine, command).await,
        Command::Sync(args) => syncing::sync(engine, &args).await,
        Command::Doctor => syncing::doctor(engine).await,
        Command::Status { json: false } => status::print(engine),
        Command::Status { json: true } => status::print_json(engine),
        Command::List { list, format, filters } => {
            reading::list(engine, list, &filters, format.chosen()).await
        }
        Command::Show { login, json } => person::show(engine, &login, json),
        Command::History(args) => reading::history(engine, &args),
        Command::Report(args) => reporting::report(engine, &args),
        Command::Follow(targets) => acting::act(engine, Action::Follow, targets).await,
        Command::Unfollow(targets) => acting::act(engine, Action::Unfollow, targets).await,
        Command::RemoveFollower(targets) => acting::act(engine, Action::RemoveFollower, targets).await,
        Command::Block(targets) => acting::act(engine, Action::Block, targets).await,
        Command::Unblock(targets) => acting::act(engine, Action::Unblock, targets).await,
        Command::Batches { json } => batches::list(engine, json),
        Command::Undo { id, consent } => batches::undo(engine, id, consent).await,
        Command::Resume { id, consent } => batches::resume(engine, id, consent).await,
        Command::Keep(command) => keeping::keep(engine, command).await,
        Command::Dismiss(command) => keeping::dismiss(engine, command).await,
        Command::Note(command) => keeping::note(engine, command).await,
        Command::Settings { json, change } => settings::run(engine, json, change).await,
        Command::Backup { file } => backups::back_up(engine, &file),
        Command::Restore { file, dry_run } => backups::restore(engine, &file, dry_run).await,
        Command::Gist(Gist::Delete { yes }) => leaving::delete_gist(engine, yes).await,
    }
}

/// The stored account, asking GitHub whose token this is only if that is not known yet.
async fn stored_or_connected(engine: &Engine) -> Result<Network> {
    match engine.network() {
        Err(_) => engine.connect().await,
        open => open,
    }
}
