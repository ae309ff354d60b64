//! Being told to end: by Ctrl-C, `kill`, a service manager or a terminal that closes.
//!
//! A process that has listened for a signal never gets the system's own handling of it back. So the
//! listeners here last for ever, and end the process themselves when no work has to end cleanly.

use std::sync::{LazyLock, Once};

use follow_sync_core::Engine;
use tokio::sync::watch;

use crate::terminal;

/// Whether the process has been asked to end. Work that must end cleanly holds a receiver.
static ASKED: LazyLock<watch::Sender<bool>> = LazyLock::new(watch::Sender::default);

/// Runs `work`. A request to end closes the engine instead of the process, so that a batch stops before
/// its next write, and a block is still lifted. A second Ctrl-C ends the process at once.
pub async fn stop_cleanly<T>(engine: &Engine, work: impl Future<Output = T>) -> T {
    static LISTENING: Once = Once::new();
    let mut asked = ASKED.subscribe();
    LISTENING.call_once(|| _ = tokio::spawn(listen_for_interrupts()));
    tokio::pin!(work);
    tokio::select! {
        result = &mut work => result,
        _ = asked.changed() => {
            terminal::note("Stopping…");
            tokio::join!(work, engine.close()).0
        }
    }
}

/// From now on, `kill` and a closing terminal count as a request to end, as Ctrl-C does. Only a command
/// that writes needs this, since any other can be killed at any moment.
pub fn listen_for_termination() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        for mut signal in termination_signals().into_iter().flatten() {
            tokio::spawn(async move {
                while signal.recv().await.is_some() {
                    ask_to_end();
                }
            });
        }
    });
}

pub fn was_asked_to_end() -> bool {
    *ASKED.borrow()
}

async fn listen_for_interrupts() {
    while tokio::signal::ctrl_c().await.is_ok() {
        if was_asked_to_end() {
            std::process::exit(1);
        }
        ask_to_end();
    }
}

fn ask_to_end() {
    if ASKED.send(true).is_err() {
        std::process::exit(1);
    }
}

#[cfg(unix)]
fn termination_signals() -> [std::io::Result<tokio::signal::unix::Signal>; 2] {
    use tokio::signal::unix::{SignalKind, signal};

    [SignalKind::terminate(), SignalKind::hangup()].map(signal)
}

#[cfg(windows)]
fn termination_signals() -> [std::io::Result<tokio::signal::windows::CtrlClose>; 1] {
    [tokio::signal::windows::ctrl_close()]
}
