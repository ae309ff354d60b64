//! The command line's grammar.

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use clap_complete::Shell;
use follow_sync_core::{BatchId, ExportFormat, ListName, MAX_BACKUP_BYTES, MAX_NOTE_LENGTH, SettingKey};

use crate::filters::{Filters, HistoryFilters};

pub const NAME: &str = "follow-sync-cli";

const AFTER_HELP: &str = "\
Environment:
  FOLLOW_SYNC_HOST       github.com, or an Enterprise host
  FOLLOW_SYNC_TOKEN      A token to use in place of the keyring; never stored
  FOLLOW_SYNC_DATA_DIR   The folder for all data, settings and logs
  FOLLOW_SYNC_CLIENT_ID, FOLLOW_SYNC_CLIENT_SECRET   The OAuth app

Exit codes: 0 done, 1 failed in whole or part, 2 usage, 4 sign-in or a scope needed";

/// See who follows you on GitHub, who doesn't follow back, and who came and left.
#[derive(Parser)]
#[command(name = NAME, version, after_help = AFTER_HELP)]
pub struct Args {
    /// Use an invented network, apart from your real data
    #[arg(long, global = true)]
    pub demo: bool,
    /// Give up after waiting this long for another Follow Sync to finish
    #[arg(long, global = true, value_name = "SECONDS")]
    pub lock_timeout: Option<u32>,
    #[command(subcommand)]
    pub request: Request,
}

#[derive(Subcommand)]
pub enum Request {
    #[command(flatten)]
    Run(Box<Command>),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell that will read the script
        #[arg(ignore_case = true)]
        shell: Shell,
    },
    /// Print the manual page, as roff
    #[command(hide = true)]
    Manual,
}

#[derive(Subcommand)]
pub enum Command {
    /// Sign in or out
    #[command(subcommand)]
    Auth(Auth),
    /// Read your Gist, sync with GitHub, check ghosts, and write your Gist
    Sync(SyncOptions),
    /// Show the counts, the last and next sync, the rate budget and the Gist
    Status {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Print a list from local data, as a table on a terminal
    List {
        /// The list to print
        #[arg(value_name = "NAME", value_parser = list_name())]
        list: ListName,
        #[command(flatten)]
        format: Format,
        #[command(flatten)]
        filters: Filters,
    },
    /// Print what is stored about one account, with its note, signals and history
    Show {
        /// A login, @login or the address of a profile
        login: String,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Print who came and left, newest first, as a table on a terminal
    History(History),
    /// Print who came and left in a period, with those who matter first, from local data
    Report(Report),
    /// Follow accounts, after a preview
    Follow(Targets),
    /// Unfollow accounts, after a preview
    Unfollow(Targets),
    /// Make accounts stop following you, by blocking and unblocking them, after a preview
    RemoveFollower(Targets),
    /// Block accounts, after a preview
    Block(Targets),
    /// Unblock accounts, after a preview
    Unblock(Targets),
    /// Print the recent batches, newest first
    Batches {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Reverse what a batch really changed
    Undo {
        /// By default, the batch that most recently changed something
        id: Option<BatchId>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Finish a batch that was interrupted, or try its failures again
    Resume {
        /// By default, the latest batch that is paused or interrupted
        id: Option<BatchId>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Edit the accounts that no bulk unfollow may reach
    #[command(subcommand)]
    Keep(Keep),
    /// Edit the fans whom you have decided not to follow back
    #[command(subcommand)]
    Dismiss(Dismiss),
    /// Write or remove your note on an account
    #[command(subcommand)]
    Note(Note),
    /// Show or change settings
    Settings {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
        #[command(subcommand)]
        change: Option<SettingsChange>,
    },
    /// Write your keeps, dismissals, notes, history and lists to a file, from local data
    Backup {
        /// The file to write, in place of any that is there; - is standard output
        file: PathBuf,
    },
    /// Merge a backup in, without replacing anything newer
    Restore {
        #[arg(help = format!("A backup of up to {} MB; - reads standard input", MAX_BACKUP_BYTES / 1_000_000))]
        file: PathBuf,
        /// Say what would change, and stop
        #[arg(long)]
        dry_run: bool,
    },
    /// Delete your Gist
    #[command(subcommand)]
    Gist(Gist),
    /// Make every read that the app makes and report which API answers each, changing nothing
    Doctor,
}

#[derive(Subcommand)]
pub enum Auth {
    /// Sign in by typing a code on GitHub
    Login {
        /// Read a token from standard input instead
        #[arg(long)]
        with_token: bool,
        /// Only look at this user's network, with no token and no keyring
        #[arg(long, value_name = "LOGIN", conflicts_with = "with_token", allow_hyphen_values = true)]
        username: Option<String>,
        /// Also ask for the user scope, which blocking and removing a follower need
        #[arg(long, conflicts_with = "username")]
        allow_blocking: bool,
    },
    /// Remove the active account's token from the keyring
    Logout {
        /// Also remove its data and daily backups from this device, after updating your Gist
        #[arg(long)]
        remove_data: bool,
    },
    /// Show who is signed in, and check the token
    Status,
    /// Make another signed-in account the active one
    Switch {
        /// Its login, or LOGIN@HOST
        #[arg(allow_hyphen_values = true)]
        account: String,
    },
}

#[derive(Subcommand)]
pub enum Keep {
    /// Keep accounts
    Add {
        /// The accounts to keep
        #[arg(required = true, value_name = "LOGIN")]
        logins: Vec<String>,
    },
    /// Stop keeping accounts
    Remove {
        /// The accounts to stop keeping
        #[arg(required = true, value_name = "LOGIN")]
        logins: Vec<String>,
    },
    /// Keep every account in a list, a table or another tool's settings, up to 5 MB and 10,000 logins
    Import {
        /// Text, Markdown, CSV, JSON, YAML, TOML, INI or .env; - reads standard input
        file: PathBuf,
        /// Take only the list under this key, heading or column; can be repeated
        #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
        from: Vec<String>,
        /// Show who would be kept and what would be skipped, and stop
        #[arg(long)]
        dry_run: bool,
    },
}

#[derive(Subcommand)]
pub enum Dismiss {
    /// Take accounts out of Fans, and out of the reach of any bulk follow
    Add {
        /// The accounts to dismiss
        #[arg(required = true, value_name = "LOGIN")]
        logins: Vec<String>,
    },
    /// Bring dismissed accounts back
    Remove {
        /// The accounts to bring back
        #[arg(required = true, value_name = "LOGIN")]
        logins: Vec<String>,
    },
}

#[derive(Subcommand)]
pub enum Note {
    /// Write the note, in place of any earlier one
    ///
    /// With the Gist on, the note is stored there, and anyone who has the Gist's address can read it.
    /// `settings set share-notes false` keeps all notes on this device.
    Set {
        /// A login, @login or the address of a profile
        login: String,
        #[arg(allow_hyphen_values = true, help = format!("The note, of up to {MAX_NOTE_LENGTH} characters"))]
        text: String,
    },
    /// Remove the note
    Remove {
        /// A login, @login or the address of a profile
        login: String,
    },
}

#[derive(Subcommand)]
pub enum Gist {
    /// Delete your Gist with all its revisions, and turn it off on this device
    Delete {
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

#[derive(Subcommand)]
pub enum SettingsChange {
    /// Change one setting
    Set {
        /// The setting to change
        #[arg(value_parser = one_of::<SettingKey>(SettingKey::ALL.iter().map(|key| key.name())))]
        key: SettingKey,
        /// Its new value
        #[arg(allow_hyphen_values = true)]
        value: String,
    },
}

#[derive(clap::Args)]
pub struct SyncOptions {
    /// Read both lists whole, which also finds renames and profile edits
    #[arg(long)]
    pub full: bool,
    /// Print one object, with the changes that this sync found
    #[arg(long)]
    pub json: bool,
    /// Print only failures, and warnings that need you
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(clap::Args)]
pub struct Report {
    /// Start at the last sync that is at least this old, or else at the first
    #[arg(long, value_name = "N", default_value_t = 7)]
    pub days: u32,
    /// Print only what this bookmark has not been told, and then move it; a missing file is made
    #[arg(long, value_name = "FILE", conflicts_with = "days")]
    pub bookmark: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(clap::Args)]
pub struct History {
    #[command(flatten)]
    pub format: Format,
    #[command(flatten)]
    pub filters: HistoryFilters,
}

#[derive(clap::Args)]
pub struct Targets {
    /// The accounts to act on; write one that starts with a hyphen as @-name
    #[arg(value_name = "LOGIN", required_unless_present = "list")]
    pub logins: Vec<String>,
    /// Every account in this list to which the action applies
    #[arg(long, value_name = "NAME", value_parser = list_name())]
    pub list: Option<ListName>,
    #[command(flatten)]
    pub consent: Consent,
    #[command(flatten)]
    pub filters: Filters,
}

#[derive(clap::Args, Clone, Copy)]
pub struct Consent {
    /// Show who would be affected, and stop
    #[arg(long)]
    pub dry_run: bool,
    /// Do not ask first
    #[arg(long, short)]
    pub yes: bool,
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Format {
    /// Print a JSON array of objects
    #[arg(long)]
    json: bool,
    /// Print CSV with a header row
    #[arg(long)]
    csv: bool,
}

impl Format {
    pub fn chosen(&self) -> Option<ExportFormat> {
        self.json.then_some(ExportFormat::Json).or(self.csv.then_some(ExportFormat::Csv))
    }
}

fn list_name() -> impl TypedValueParser<Value = ListName> {
    one_of(ListName::ALL.iter().map(|list| list.name()))
}

pub fn one_of<T>(names: impl Iterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    fn without_help(command: &clap::Command) -> Vec<String> {
        let arguments = command.get_arguments().filter(|argument| argument.get_help().is_none());
        let mut found = Vec::from_iter(arguments.map(|argument| argument.get_id().to_string()));
        found.extend(command.get_about().is_none().then(|| "itself".to_owned()));
        found.extend(command.get_subcommands().flat_map(without_help));
        found.iter().map(|path| format!("{} {path}", command.get_name())).collect()
    }

    #[test]
    fn every_command_flag_and_argument_has_help() {
        assert_eq!(without_help(&Args::command()), [""; 0]);
    }
}
