//! The script and the schedules in `docs/scheduled-sync.md`, run as they are written there.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use follow_sync_sandbox::{Change, Fault, FaultKind, TOKEN};

use crate::{Cli, Ran, finish};

const GUIDE: &str = include_str!("../../docs/scheduled-sync.md");

/// The guide's block of code that has `text` in it.
fn block(text: &str) -> &'static str {
    let mut blocks = GUIDE.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    blocks.find(|block| block.contains(text)).unwrap()
}

fn cron_command() -> String {
    command_of(block("* * *"))
}

fn command_of(cron_line: &str) -> String {
    cron_line.trim().splitn(6, ' ').last().unwrap().to_owned()
}

fn systemd_command() -> String {
    block("[Service]")
        .lines()
        .find_map(|line| line.strip_prefix("ExecStart="))
        .unwrap()
        .replace("%h", "$HOME")
}

/// A home folder set up by the guide, where `mail` writes to a file.
struct Server {
    cli: Cli,
    home: PathBuf,
}

impl Server {
    fn new() -> Self {
        let cli = Cli::new();
        let server = Self { home: cli.folder.path().join("home"), cli };
        fs::create_dir(&server.home).unwrap();
        server.shell(&format!("echo {TOKEN} | {{\n{}}}", block("umask")));
        let link = server.home.join(".local/bin/follow-sync-cli");
        symlink(env!("CARGO_BIN_EXE_follow-sync-cli"), link).unwrap();
        server.install("follower-news", block("#!/bin/sh"));
        server.install("mail", "#!/bin/sh\n[ ! -e ~/mail-is-down ] && cat >~/mailed\n");
        let by_hand = server.shell("~/.local/bin/follower-news");
        assert!(by_hand.stderr.starts_with("Made a secret Gist"), "{by_hand:?}");
        server
    }

    /// A shell writes the file: one that this process had open could be inherited by another test's
    /// child, and would then be too busy to run.
    fn install(&self, name: &str, script: &str) {
        self.shell(&format!("cd ~/.local/bin && cat >{name} <<'END' && chmod +x {name}\n{script}END\n"));
    }

    /// With as bare an environment as cron's.
    fn shell(&self, line: &str) -> Ran {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", line]).env_clear().env("HOME", &self.home).env("PATH", "/usr/bin:/bin");
        shell.env("FOLLOW_SYNC_HOST", self.cli.sandbox.origin());
        finish(shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Runs a schedule's command, which must print nothing, and returns what it mailed.
    #[track_caller]
    fn mailed_by(&self, command: &str) -> Option<String> {
        let ran = self.shell(command);
        assert_eq!((ran.code, ran.stdout.as_str(), ran.stderr.as_str()), (0, "", ""));
        let mailed = fs::read_to_string(self.home.join("mailed")).ok()?;
        fs::remove_file(self.home.join("mailed")).unwrap();
        Some(mailed)
    }

    /// Returns their login.
    fn lose_a_mutual(&self) -> String {
        self.cli.login(self.cli.sandbox.change(Change::Lose(self.cli.truth("mutuals")[0])))
    }

    #[track_caller]
    fn assert_mails_the_loss_of(&self, login: &str, command: &str) {
        let mailed = self.mailed_by(command).unwrap();
        assert!(mailed.contains("0 gained, 1 lost") && mailed.contains(&format!("\n  {login} ")), "{mailed}");
    }
}

#[test]
fn each_schedule_mails_a_change_once_and_is_otherwise_silent() {
    for command in [cron_command(), systemd_command()] {
        let server = Server::new();
        assert_eq!(server.mailed_by(&command), None);
        let left = server.lose_a_mutual();
        server.assert_mails_the_loss_of(&left, &command);
        server.cli.sandbox.fault(Fault::new("Lists", FaultKind::Status(502)));
        assert_eq!(server.mailed_by(&command), None);
    }
}

#[test]
fn the_weekly_schedule_syncs_in_silence_and_mails_what_those_syncs_found() {
    let [hourly, weekly] = [0, 1].map(|line| command_of(block("* * 1").lines().nth(line).unwrap()));
    let server = Server::new();
    let left = server.lose_a_mutual();
    assert_eq!(server.mailed_by(&hourly), None);
    server.assert_mails_the_loss_of(&left, &weekly);
}

#[test]
fn news_whose_mail_failed_is_mailed_by_the_next_run() {
    let server = Server::new();
    let left = server.lose_a_mutual();
    server.shell("touch ~/mail-is-down");
    assert_eq!(server.shell(&cron_command()).code, 1);
    server.shell("rm ~/mail-is-down");
    server.assert_mails_the_loss_of(&left, &cron_command());
}

#[test]
fn a_change_that_another_device_found_first_is_mailed() {
    let server = Server::new();
    server.cli.ok("sync");
    let left = server.lose_a_mutual();
    server.cli.ok("sync");
    server.assert_mails_the_loss_of(&left, &cron_command());
}
