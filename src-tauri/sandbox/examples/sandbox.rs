//! Runs the sandbox for the end-to-end tests, with its `/_control` routes on, until standard input
//! closes. The optional argument is a `Size` as JSON. It prints its address.
//! It is an example, not a binary, so that `cargo install --git` finds only the app to install.

use follow_sync_sandbox::{Options, Sandbox, World};

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let size = serde_json::from_str(&std::env::args().nth(1).unwrap_or_else(|| "{}".to_owned()))?;
    let options = Options { controllable: true, ..Options::default() };
    let sandbox = Sandbox::start(World::invent(size, (options.now)()), options).await?;
    println!("{}", sandbox.origin());
    tokio::task::spawn_blocking(|| std::io::copy(&mut std::io::stdin(), &mut std::io::sink())).await??;
    Ok(())
}
