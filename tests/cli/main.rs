//! `follow-sync-cli` as a program sees it: arguments, output, exit codes and signals.

mod accounts;
mod backups;
mod docs;
mod history;
mod knowing;
mod picking;
mod report;
mod review;
#[cfg(unix)]
mod scheduled;
#[cfg(target_os = "linux")]
mod tables;

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use follow_sync_sandbox::{Change, Fault, FaultKind, Options, Sandbox, Size, TOKEN, World};
use serde_json::Value;

struct Cli {
    sandbox: Sandbox,
    folder: tempfile::TempDir,
    _runtime: tokio::runtime::Runtime,
}

#[derive(Debug)]
struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Cli {
    fn new() -> Self {
        let (runtime, options) = (tokio::runtime::Runtime::new().unwrap(), Options::default());
        let size = Size { followers: 8, following: 7, mutual: 4, ghosts: 0, private: 0, organizations: 0 };
        let sandbox =
            runtime.block_on(Sandbox::start(World::invent(size, (options.now)()), options)).unwrap();
        Self { sandbox, folder: tempfile::tempdir().unwrap(), _runtime: runtime }
    }

    fn synced() -> Self {
        let cli = Self::new();
        cli.ok("sync");
        cli.sandbox.take_log();
        cli
    }

    fn command(&self, arguments: &str) -> Command {
        self.completed(Command::new(env!("CARGO_BIN_EXE_follow-sync-cli")), arguments)
    }

    /// Adds the arguments and the environment to a command that starts the program.
    fn completed(&self, mut command: Command, arguments: &str) -> Command {
        command.args(arguments.split(' ')).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env("FOLLOW_SYNC_HOST", self.sandbox.origin()).env("FOLLOW_SYNC_TOKEN", TOKEN);
        command.env("FOLLOW_SYNC_DATA_DIR", self.folder.path());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(self.command(arguments).spawn().unwrap())
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "{ran:?}");
        ran.stdout
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    fn ids(&self, list: &str) -> Vec<i64> {
        let mut ids =
            Vec::from_iter(self.json(list).as_array().unwrap().iter().map(|row| row["id"].as_i64().unwrap()));
        ids.sort_unstable();
        ids
    }

    fn truth(&self, list: &str) -> Vec<i64> {
        self.sandbox.world(|world| world.truth().remove(list).unwrap())
    }

    fn login(&self, id: i64) -> String {
        self.sandbox.world(|world| world.account(id).unwrap().login.clone())
    }

    /// Starts a bulk unfollow, and returns once its second write has landed and not been read back.
    fn stalled_unfollow(&self) -> Child {
        self.sandbox.fault(Fault::new("Lookup", FaultKind::Hang).after(3));
        let (child, mut lookups) =
            (self.command("unfollow --list not-following-back --yes").spawn().unwrap(), 0);
        for _ in 0..6000 {
            lookups += self.sandbox.take_log().iter().filter(|it| it.line.contains("Lookup")).count();
            if lookups == 4 {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        child
    }
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
}

#[test]
fn reading_sends_no_request() {
    let cli = Cli::synced();
    for list in ["followers", "following", "mutuals", "not-following-back", "fans"] {
        assert_eq!(cli.ids(&format!("list {list}")), cli.truth(list));
    }
    assert!(cli.ok("list fans").contains(&cli.login(cli.truth("fans")[0])));
    assert_eq!(cli.ok("list fans --csv").lines().count(), 5);
    let status = cli.ok("status");
    assert!(
        ["not-following-back  3", "next sync", "of 5000 left", "up to date"]
            .iter()
            .all(|it| status.contains(it)),
        "{status}"
    );
    assert_eq!((cli.ok("history --json").trim(), cli.sandbox.take_log().len()), ("[]", 0));
}

#[test]
fn the_json_fields_are_those_that_programs_rely_on() {
    let cli = Cli::synced();
    let id = cli.sandbox.change(Change::NewFollower);
    assert!(cli.ok("sync").contains("Quick sync: 1 new follower."));
    let keys = |json: &Value| Vec::from_iter(json.as_object().unwrap().keys().cloned()).join(" ");
    let (event, row) = (&cli.json("history")[0], &cli.json("list fans")[0]);
    assert_eq!(keys(event), "at followers id kind login name previous_login signals");
    assert_eq!(
        keys(row),
        "bio blocked dismissed followers following follows_you follows_you_since ghost id kept login name note organization signals starred unfollowed_you_at url you_follow you_follow_since"
    );
    assert_eq!(event["kind"], "followed-you");
    assert_eq!(event["id"], id);
    assert_eq!(event["at"], row["follows_you_since"]);
    assert_eq!(
        keys(&cli.json("settings")),
        "ghost-batch-size gist grace-days inactive-months notifications page-size share-notes show-avatars stale-minutes theme update-check"
    );
}

#[test]
fn each_kind_of_failure_has_its_exit_code() {
    let cli = Cli::new();
    assert_eq!(cli.run("list fans").code, 1);
    cli.ok("sync");
    for (arguments, code) in [
        ("list nobody", 2),
        ("list fans --json --csv", 2),
        ("unfollow", 2),
        ("unfollow --list not-following-back", 2),
        ("settings set page-size 75", 2),
        ("keep add not/a/login", 2),
        ("keep add no-such-user", 1),
        ("keep import no-such-file", 1),
        ("follow no-such-user --yes", 1),
        ("unfollow --list not-following-back --dry-run", 0),
        ("undo --yes", 0),
        ("resume --yes", 0),
        ("doctor", 0),
    ] {
        assert_eq!(cli.run(arguments).code, code, "{arguments}");
    }
    assert!(cli.sandbox.take_log().iter().all(|it| it.wrote.is_none()));
    let with = |name, value| finish(cli.command("sync").env(name, value).spawn().unwrap());
    assert_eq!(
        [with("FOLLOW_SYNC_TOKEN", "wrong").code, with("FOLLOW_SYNC_HOST", "ftp://127.0.0.1").code],
        [4, 2]
    );
    cli.sandbox.world(|world| world.quirks.scopes = "gist".into());
    let ran = cli.run("unfollow --list not-following-back --yes");
    assert_eq!(ran.code, 4);
    assert!(ran.stderr.contains("user:follow"), "{:?}", ran.stderr);
}

/// Windows gives the main thread 1 MiB. The limit here is far lower, so that the test also fails in
/// an optimised build if the work returns to that thread.
#[cfg(unix)]
#[test]
fn no_command_depends_on_the_stack_of_the_main_thread() {
    let cli = Cli::new();
    for arguments in ["sync", "sync --full", "doctor", "unfollow --list not-following-back --dry-run"] {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -s 128 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_follow-sync-cli")]);
        let ran = finish(cli.completed(shell, arguments).spawn().unwrap());
        assert_eq!(ran.code, 0, "{arguments}: {ran:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_host_on_loopback_without_tls_needs_no_certificates() {
    let cli = Cli::new();
    let mut command = cli.command("sync");
    command.env("SSL_CERT_FILE", "/dev/null").env_remove("SSL_CERT_DIR");
    let ran = finish(command.spawn().unwrap());
    assert_eq!(ran.code, 0, "{ran:?}");
}

#[test]
fn control_characters_and_formulas_stay_text() {
    let cli = Cli::new();
    cli.sandbox.change(Change::Describe(cli.truth("fans")[0], "=1+1\u{1b}[2J\u{9b}".into(), "\u{7}".into()));
    cli.ok("sync");
    for arguments in ["list fans", "list fans --csv", "list fans --json"] {
        assert!(cli.ok(arguments).chars().all(|c| c == '\n' || !c.is_control()), "{arguments}");
    }
    assert!(cli.ok("list fans --csv").contains(",'=1+1"));
}

#[test]
fn a_killed_batch_resumes_and_its_undo_covers_the_write_that_was_in_doubt() {
    let cli = Cli::synced();
    let before = cli.truth("following");
    kill(cli.stalled_unfollow());
    assert!(cli.ok("status").contains("interrupted"));
    assert!(cli.ok("resume --yes").contains("3 done, 0 skipped, 0 failed, 0 not attempted."));
    assert_eq!(cli.sandbox.take_log().iter().filter(|it| it.wrote.is_some()).count(), 1);
    cli.ok("undo --yes");
    assert_eq!((cli.truth("following"), cli.ids("list following")), (before.clone(), before));
    assert!(cli.ok("undo --yes").contains("Nothing to undo"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_before_the_next_write_and_accounts_for_everyone() {
    let cli = Cli::synced();
    let child = cli.stalled_unfollow();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let ran = finish(child);
    assert_eq!(ran.code, 1, "{ran:?}");
    assert!(ran.stdout.contains("2 done, 0 skipped, 0 failed, 1 not attempted."), "{ran:?}");
    assert_eq!(cli.truth("not-following-back").len(), 1);
}

#[test]
fn the_demo_keeps_to_itself_and_remembers_between_commands() {
    let cli = Cli::synced();
    let ran = cli.run("--demo sync");
    assert!(ran.stderr.contains("invented"), "{ran:?}");
    assert!(ran.stdout.contains("3 new followers, 1 unfollow"), "{ran:?}");
    let before = cli.json("--demo list not-following-back");
    cli.ok(&format!("--demo unfollow {} --yes", before[0]["login"].as_str().unwrap()));
    assert_eq!(cli.json("--demo list not-following-back")[0]["id"], before[1]["id"]);
    let kinds = cli.ok("--demo history");
    assert!(
        ["followed-you", "unfollowed-you", "account-gone", "renamed", "you-followed"]
            .iter()
            .all(|kind| kinds.contains(kind))
    );
    assert!(cli.sandbox.take_log().is_empty());
    assert_eq!(cli.ids("list followers"), cli.truth("followers"));
}
