//! `auth`.

use std::io::{self, BufRead, Read};
use std::path::Path;

use follow_sync_core::text::duration;
use follow_sync_core::{Access, AccountSummary, Engine, Error, ErrorKind, Link, Result, typed};

use crate::args::Auth;
use crate::exit::Exit;
use crate::leaving;
use crate::terminal::{self, print};

/// Room for the longest token, in UTF-16.
const MAX_PIPED_BYTES: u64 = 1 << 15;

pub async fn run(engine: &Engine, command: Auth) -> Result<Exit> {
    let host = engine.host("")?;
    match command {
        Auth::Login { username: Some(username), .. } => return look_only(engine, &username).await,
        Auth::Login { with_token: true, allow_blocking, .. } => {
            engine.sign_in_with_token(&host, &read_token(engine, allow_blocking)?).await?
        }
        Auth::Login { allow_blocking, .. } => {
            let access = if allow_blocking { Access::Blocks } else { Access::Follows };
            let code = engine.begin_device_sign_in_for(&host, access).await?;
            terminal::note(format_args!("Open {} and enter the code {}", code.url(), code.user_code()));
            engine.complete_device_sign_in(code).await?;
        }
        Auth::Logout { remove_data } => {
            if remove_data && !leaving::agree_to_remove_data(engine).await? {
                terminal::note("Nothing was removed.");
                return Ok(Exit::Failed);
            }
            let account = engine.status()?.accounts.first().map(describe).unwrap_or_default();
            engine.sign_out(remove_data).await?;
            if engine.config().token.is_none() {
                print(format_args!("Signed out {account}."))?;
            }
            if remove_data {
                print(format_args!("Removed the data of {account} from this device."))?;
            }
            return Ok(Exit::Done);
        }
        Auth::Switch { account } => switch(engine, &account).await?,
        Auth::Status => match engine.config().token {
            Some(_) => _ = engine.connect().await?,
            None => engine.network()?.check_connection().await?,
        },
    }
    let status = engine.status()?;
    let source = if status.token_from_environment { "FOLLOW_SYNC_TOKEN" } else { "the keyring" };
    terminal::print_all(status.accounts.iter().enumerate().map(|(index, account)| match index {
        0 if account.look_only => format!("Looking at {}, without a token.", describe(account)),
        _ if account.look_only => format!("Also looking at {}.", describe(account)),
        0 => format!("Signed in as {}, with the token in {source}.", describe(account)),
        _ => format!("Also signed in as {}.", describe(account)),
    }))?;
    for scope in status.network.iter().flat_map(|network| &network.missing_scopes) {
        terminal::warn(format_args!("The token lacks the {scope} scope."));
    }
    status.network.iter().flat_map(|network| &network.token_warning).for_each(terminal::warn);
    Ok(Exit::Done)
}

async fn look_only(engine: &Engine, username: &str) -> Result<Exit> {
    let host = engine.host("")?;
    let plan = engine.add_look_only(&host, username).await?;
    if !engine.status()?.accounts.first().is_some_and(|account| account.look_only) {
        print(format_args!(
            "{} on {} is signed in already, and is now the active account.",
            plan.login,
            host.name()
        ))?;
        return Ok(Exit::Done);
    }
    print(format_args!(
        "Looking at {} on {}, without a token. Next: follow-sync-cli sync",
        plan.login,
        host.name()
    ))?;
    if plan.wait > 0 {
        terminal::warn(format_args!(
            "Without a token, GitHub's hourly limit will hold that sync up for about {}. Signing in avoids the wait.",
            duration(plan.wait)
        ));
    }
    Ok(Exit::Done)
}

fn describe(account: &AccountSummary) -> String {
    format!("{} on {}", account.login, account.host)
}

async fn switch(engine: &Engine, wanted: &str) -> Result<()> {
    let is_wanted = |it: &&AccountSummary| {
        typed::username(wanted, &it.host).is_some_and(|login| login.eq_ignore_ascii_case(&it.login))
            || format!("{}@{}", it.login, it.host).eq_ignore_ascii_case(wanted)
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

/// From a terminal, the token is read without being shown.
fn read_token(engine: &Engine, allow_blocking: bool) -> Result<String> {
    let read = if terminal::can_ask() {
        let host = String::new();
        let form = if allow_blocking { Link::NewBlockingToken { host } } else { Link::NewToken { host } };
        terminal::note(format_args!("Make a token at {}", engine.address(&form)?));
        terminal::note("Paste it here and press Enter. It will not be shown.");
        rpassword::read_password()
    } else {
        first_line(io::stdin().lock().take(MAX_PIPED_BYTES))
    };
    read.map_err(|error| Error::file("read", Path::new("standard input"), error))
}

/// The first line that is not blank. It does not wait for the end of the input.
fn first_line(mut input: impl BufRead) -> io::Result<String> {
    let mut bytes = Vec::new();
    loop {
        let is_at_end = input.read_until(b'\n', &mut bytes)? == 0;
        // In UTF-16 the line's end has been read by half, and that half decodes as a replacement mark.
        let text = typed::decode(&bytes).replace(char::REPLACEMENT_CHARACTER, "");
        if is_at_end || !text.trim().is_empty() {
            return Ok(text);
        }
    }
}
