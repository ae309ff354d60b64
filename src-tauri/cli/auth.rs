//! `auth`.

use std::io::{self, BufRead, Read};
use std::path::Path;

use follow_sync_core::{AccountSummary, Engine, Error, ErrorKind, Link, Result};

use crate::args::Auth;
use crate::exit::Exit;
use crate::terminal::{self, print};

pub async fn run(engine: &Engine, command: Auth) -> Result<Exit> {
    let host = engine.host("")?;
    match command {
        Auth::Login { with_token: true } => engine.sign_in_with_token(&host, &read_token(engine)?).await?,
        Auth::Login { with_token: false } => {
            let code = engine.begin_device_sign_in(&host).await?;
            terminal::note(format_args!("Open {} and enter the code {}", code.url(), code.user_code()));
            engine.complete_device_sign_in(code).await?;
        }
        Auth::Logout { remove_data } => {
            let account = engine.status()?.accounts.first().map(describe);
            engine.sign_out(remove_data).await?;
            return print(format_args!("Signed out {}.", account.unwrap_or_default())).map(|()| Exit::Done);
        }
        Auth::Switch { account } => switch(engine, &account).await?,
        Auth::Status => match engine.config().token {
            Some(_) => drop(engine.connect().await?),
            None => engine.network()?.check_connection().await?,
        },
    }
    let status = engine.status()?;
    let source = if status.token_from_environment { "FOLLOW_SYNC_TOKEN" } else { "the keyring" };
    terminal::print_all(status.accounts.iter().enumerate().map(|(index, account)| match index {
        0 => format!("Signed in as {}, with the token in {source}.", describe(account)),
        _ => format!("Also signed in as {}.", describe(account)),
    }))?;
    for scope in status.network.iter().flat_map(|network| &network.missing_scopes) {
        terminal::warn(format_args!("The token lacks the {scope} scope."));
    }
    Ok(Exit::Done)
}

fn describe(account: &AccountSummary) -> String {
    format!("{} on {}", account.login, account.host)
}

async fn switch(engine: &Engine, wanted: &str) -> Result<()> {
    let is_wanted = |it: &&AccountSummary| {
        [it.login.clone(), format!("{}@{}", it.login, it.host)]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(wanted))
    };
    match engine.status()?.accounts.iter().filter(is_wanted).collect::<Vec<_>>()[..] {
        [account] => engine.switch_account(&account.key).await,
        _ => Err(Error::new(
            ErrorKind::Usage,
            "That does not name exactly one signed-in account.",
            "See them with `auth status`, and write one as LOGIN@HOST.",
        )),
    }
}

fn read_token(engine: &Engine) -> Result<String> {
    if terminal::can_ask() {
        terminal::note(format_args!(
            "Make a token at {}",
            engine.address(&Link::NewToken { host: String::new() })?
        ));
        terminal::note("Paste it here and press Enter:");
    }
    let mut line = Vec::new();
    let read = io::stdin().lock().take(4096).read_until(b'\n', &mut line);
    read.map_err(|error| Error::file("read", Path::new("standard input"), error))?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}
