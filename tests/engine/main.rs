//! The engine against the sandbox, over real HTTP and real SQLite, on a clock that skips waits.

mod actions;
mod background;
mod batches;
mod browsing;
mod dismiss;
mod filters;
mod fixtures;
mod full_sync;
mod ghosts;
mod gist;
mod gist_faults;
mod history_lines;
mod keep;
mod quick_sync;
mod releases;
mod sign_in;
mod storage;
mod support;
mod web_app;
