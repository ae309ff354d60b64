//! Filters, dismissing, importing, and output for scripts.

use std::io::Write;

use super::*;

#[test]
fn filters_narrow_a_list_and_a_bulk_action_alike() {
    let cli = Cli::synced();
    let old = cli.truth("not-following-back");
    let recent = cli.sandbox.world(|world| world.invent_person(0));
    cli.sandbox.change(Change::Follow(recent));
    cli.ok("sync");
    assert_eq!(cli.ids("list not-following-back --older-than 1"), old);
    assert_eq!(cli.ids("list not-following-back --newer-than 1"), [recent]);
    assert_eq!(cli.ids(&format!("list following --search {}", cli.login(recent))), [recent]);
    assert_eq!(cli.ok("list following --sort name --limit 2").lines().count(), 2);
    assert_eq!(cli.ok("list following --limit 0 --csv").lines().count(), 1);
    let oldest = cli.ids("list not-following-back --sort oldest --limit 1");
    cli.ok("unfollow --list not-following-back --sort oldest --limit 1 --yes");
    assert_eq!(Vec::from_iter(cli.sandbox.take_log().iter().filter_map(|it| it.wrote)), oldest);
    for wrong in ["unfollow someone --older-than 7 --yes", "list fans --signal nice", "list fans --limit -1"]
    {
        assert_eq!(cli.run(wrong).code, 2, "{wrong}");
    }
}

#[test]
fn signals_are_in_rows_previews_and_show() {
    let cli = Cli::synced();
    let id = cli.truth("fans")[0];
    let login = cli.login(id);
    for change in [Change::Lose, Change::Gain, Change::Lose, Change::Gain] {
        cli.sandbox.change(change(id));
        cli.ok("sync");
    }
    assert_eq!(cli.ids("list fans --signal repeats"), [id]);
    assert!(!cli.ids("list fans --no-signal repeats").contains(&id));
    assert!(cli.ok("list fans --signal repeats --csv").contains(&format!("/{login},repeats")));
    assert!(cli.ok("follow --list fans --dry-run").contains(&format!("{login} [repeats")));
    assert!(cli.ok(&format!("show {login}")).contains("repeats: unfollowed you 2 times"));
    let person = cli.json(&format!("show @{}", login.to_uppercase()));
    assert_eq!(person["signals"][0], "repeats");
    assert_eq!(person["history"], cli.json("history"));
    assert_eq!(cli.run("show no-such-user").code, 1);
}

#[test]
fn a_filter_on_activity_says_when_it_is_unknown_and_can_ask() {
    let cli = Cli::synced();
    assert!(cli.run("list fans --signal inactive").stderr.contains("activity of 4 accounts is unknown"));
    assert!(cli.sandbox.take_log().is_empty());
    assert_eq!(cli.run("list fans --no-signal inactive --check-activity").stderr, "");
    assert!(cli.ids("list fans --signal activity-unknown").is_empty());
}

#[test]
fn dismissing_moves_a_fan_and_status_counts_it() {
    let cli = Cli::new();
    assert_eq!(cli.json("status")["counts"]["fans"], Value::Null);
    cli.ok("sync");
    let id = cli.truth("fans")[0];
    assert_eq!(
        cli.ok(&format!("dismiss add {}", cli.login(id))),
        "Dismissed 1 account; 0 already dismissed.\n"
    );
    assert_eq!(cli.ids("list dismissed"), [id]);
    let counts = &cli.json("status")["counts"];
    assert_eq!([&counts["fans"], &counts["dismissed"], &counts["not-following-back"]], [3, 1, 3]);
    cli.ok(&format!("dismiss remove {}", cli.login(id)));
    assert_eq!(cli.ids("list fans"), cli.truth("fans"));
}

#[test]
fn our_own_list_comes_back_through_standard_input_after_a_dry_run() {
    let cli = Cli::synced();
    let list = cli.ok("list not-following-back") + "no-such-user\n";
    let import = |arguments: &str| {
        let mut child = cli.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(list.as_bytes()).unwrap();
        finish(child)
    };
    let expected = cli.truth("not-following-back");
    let dry = import("keep import --dry-run -");
    assert!(
        expected.iter().all(|id| dry.stdout.contains(&format!("keep          {}\n", cli.login(*id)))),
        "{dry:?}"
    );
    assert!(dry.stdout.contains("not found     no-such-user"), "{:?}", dry.stdout);
    assert!(cli.ids("list kept").is_empty());
    let real = import("keep import -");
    assert_eq!(real.code, 0, "{real:?}");
    assert!(real.stderr.contains("no-such-user was not found"), "{real:?}");
    assert_eq!(cli.ids("list kept"), expected);
}

#[test]
fn an_imported_file_cannot_read_the_environment() {
    let cli = Cli::synced();
    let file = cli.folder.path().join("keep.env");
    std::fs::write(&file, "WHITELIST=${FRIEND},$FRIEND").unwrap();
    let mut command = cli.command("keep import");
    let ran = finish(command.arg(file).env("FRIEND", cli.login(cli.truth("fans")[0])).spawn().unwrap());
    assert_eq!(ran.code, 1, "{ran:?}");
    assert!(ran.stderr.contains("a variable"), "{ran:?}");
    assert!(cli.sandbox.take_log().is_empty());
}

#[test]
fn sync_prints_what_it_found_as_json_and_nothing_else() {
    let cli = Cli::synced();
    let id = cli.truth("mutuals")[0];
    cli.sandbox.change(Change::Describe(id, "\u{9b}2J".into(), String::new()));
    cli.ok("sync --full");
    cli.sandbox.change(Change::Lose(id));
    let text = cli.ok("sync --json");
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()));
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(report["kind"], "quick", "{report}");
    assert_eq!(report["events"][0]["id"], id, "{report}");
    assert_eq!(report["events"], cli.json("history"));
    assert_eq!(report["counts"], cli.json("status")["counts"]);
    assert_eq!(cli.json("sync")["events"], serde_json::json!([]));
}

#[test]
#[cfg(unix)]
fn bash_completes_commands_lists_and_flags() {
    let script = Cli::new().ok("completions bash");
    let complete = |words: &str| {
        let press_tab = format!(
            r#"COMP_WORDS=(follow-sync-cli {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            completer=$(complete -p follow-sync-cli | sed 's/.*-F \([^ ]*\).*/\1/')
            $completer follow-sync-cli "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write!(file, "{script}\n{press_tab}").unwrap();
        let output = std::process::Command::new("bash").arg(file.path()).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    assert_eq!(complete("unf"), "unfollow");
    assert_eq!(complete("list not"), "not-following-back noted");
    assert_eq!(complete("keep import --dry"), "--dry-run");
    assert_eq!(complete("remove-follower --list fa"), "fans");
}

#[test]
fn completions_and_the_manual_need_no_data() {
    let cli = Cli::new();
    for shell in ["bash", "zsh", "fish", "PowerShell"] {
        assert!(cli.ok(&format!("completions {shell}")).contains("older-than"), "{shell}");
    }
    let manual = cli.ok("manual");
    assert!(
        [".TH follow-sync-cli", ".SS keep import", "FOLLOW_SYNC_HOST"].iter().all(|it| manual.contains(it)),
        "{manual}"
    );
    assert_eq!(cli.folder.path().read_dir().unwrap().count(), 0);
}

/// Starts removing a fan, and returns once a request that matches has been left hanging.
fn stalled_removal(cli: &Cli, fault: Fault) -> (Child, String) {
    cli.sandbox.world(|world| world.quirks.scopes = "gist, user".into());
    let login = cli.login(cli.truth("fans")[0]);
    (stalled(cli, &format!("remove-follower {login} --yes"), fault), login)
}

/// Kills a removal between its block and its unblock, and returns the fan's login.
fn owe_unblock(cli: &Cli) -> String {
    let (removal, login) = stalled_removal(cli, Fault::new("DELETE", FaultKind::Hang));
    kill(removal);
    login
}

/// Starts a command, and returns once one of its requests has met the fault.
fn stalled(cli: &Cli, arguments: &str, fault: Fault) -> Child {
    cli.sandbox.take_log();
    cli.sandbox.fault(fault.clone());
    let mut child = cli.command(arguments).spawn().unwrap();
    let mut matches = 0;
    while matches <= fault.skip as usize && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
        matches += cli.sandbox.take_log().iter().filter(|it| it.line.contains(&fault.on)).count();
    }
    child
}

#[cfg(unix)]
#[test]
fn being_told_to_end_between_block_and_unblock_leaves_nobody_blocked() {
    for signal in ["TERM", "HUP"] {
        let cli = Cli::synced();
        let (child, _) =
            stalled_removal(&cli, Fault::new("GET /api/v3/user/blocks/", FaultKind::Hang).after(1));
        assert_eq!(cli.sandbox.world(|world| world.blocked.len()), 1);
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        let ran = finish(child);
        assert_eq!((ran.code, cli.sandbox.world(|world| world.blocked.len())), (0, 0), "{ran:?}");
        assert!(ran.stderr.contains("\n  - Any sponsorship between you\n"), "{ran:?}");
    }
}

#[cfg(unix)]
#[test]
fn resume_finishes_an_unblock_when_told_to_end_and_names_the_login_of_today() {
    let cli = Cli::synced();
    let fan = cli.truth("fans")[0];
    owe_unblock(&cli);
    cli.sandbox.change(Change::Rename(fan, "renamed".into()));

    // The wait that follows this refusal is when the signal comes.
    let resume =
        stalled(&cli, "resume --yes", Fault::new("GET /api/v3/user/blocks/", FaultKind::Status(502)));
    Command::new("sh").args(["-c", &format!("kill -TERM {}", resume.id())]).status().unwrap();
    let ran = finish(resume);
    assert_eq!(cli.sandbox.world(|world| world.blocked.len()), 0, "{ran:?}");
    assert!(ran.stdout.contains("Lifted the block on renamed"), "{ran:?}");
}

#[test]
fn a_dry_run_of_resume_skips_nobody_for_good() {
    let cli = Cli::synced();
    kill(cli.stalled_unfollow());
    let last = cli.login(cli.truth("not-following-back")[0]);
    cli.ok(&format!("keep add {last}"));
    let before = cli.json("batches");
    assert!(cli.ok("resume --dry-run").contains("keep list"));
    assert_eq!(cli.json("batches"), before);
    cli.ok(&format!("keep remove {last}"));
    cli.ok("resume --yes");
    assert_eq!(cli.truth("not-following-back"), [0; 0]);
}

#[test]
fn resume_reports_an_unblock_that_it_cannot_make_and_goes_on() {
    let cli = Cli::synced();
    kill(cli.stalled_unfollow());
    let login = owe_unblock(&cli);
    assert!(cli.ok("batches").contains(&format!("1 in doubt, {login}")));

    assert!(cli.ok("resume 1 --dry-run").contains(&format!("unblock       {login} (if a removal")));

    cli.sandbox.fault(Fault::new("DELETE", FaultKind::Status(422)));
    let ran = cli.run("resume 1 --yes");
    assert_eq!((ran.code, cli.truth("not-following-back")), (0, vec![]), "{ran:?}");
    assert!(ran.stderr.contains(&format!("{login} may still be blocked")), "{ran:?}");
    assert!(cli.ok("resume --yes").contains(&format!("Lifted the block on {login}")));
    assert_eq!(cli.json("status")["batches"], serde_json::json!([]));
}

#[cfg(unix)]
#[test]
fn on_a_full_disk_the_lists_still_open_and_an_owed_unblock_is_lifted() {
    for was_closed_cleanly in [false, true] {
        let cli = Cli::synced();
        let login = owe_unblock(&cli);
        if was_closed_cleanly {
            cli.ok("status");
        }
        let on_full_disk = |arguments| {
            let usual = cli.command(arguments);
            let mut shell = Command::new("sh");
            // No file may grow, and trying to is an error instead of a signal.
            shell.args(["-c", r#"trap '' XFSZ; ulimit -f 0; exec "$@""#, "sh"]);
            shell.arg(usual.get_program()).args(usual.get_args());
            shell.envs(usual.get_envs().filter_map(|(name, value)| Some((name, value?))));
            finish(shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
        };
        let listed = on_full_disk("list following");
        assert_eq!((listed.code, listed.stdout.lines().count()), (0, cli.truth("following").len()));
        let ran = on_full_disk("resume --yes");
        assert_eq!((ran.code, cli.sandbox.world(|world| world.blocked.len())), (1, 0), "{ran:?}");
        assert!(ran.stderr.contains(&format!("GitHub made the change for {login}")), "{ran:?}");
        assert!(ran.stderr.contains("Check the disk"), "{ran:?}");

        cli.ok("resume --yes");
        assert_eq!(cli.json("status")["unblocks_owed"], serde_json::json!([]));
    }
}
