//! `report` and its bookmark, `sync --quiet`, and waiting for another process.

use std::fs;

use super::*;

/// The text of a report by the bookmark in the data folder.
fn by_bookmark(cli: &Cli) -> Command {
    let mut command = cli.command("report --bookmark");
    command.arg(cli.folder.path().join("bookmark"));
    command
}

fn told(cli: &Cli) -> Ran {
    finish(by_bookmark(cli).spawn().unwrap())
}

/// Returns their login.
fn lose_a_mutual(cli: &Cli) -> String {
    let login = cli.login(cli.sandbox.change(Change::Lose(cli.truth("mutuals")[0])));
    cli.ok("sync");
    login
}

#[test]
fn a_report_names_who_matters_and_only_counts_mass_followers() {
    let cli = Cli::synced();
    assert!(cli.ok("report").ends_with("You have 8 followers.\n"));
    let gain = |followers, following| {
        cli.sandbox.change(Change::Counts(cli.sandbox.change(Change::NewFollower), followers, following))
    };
    let [mass, _, known] = [gain(9001, 60_000), gain(9000, 60_000), gain(4200, 10)];
    cli.sandbox.change(Change::Describe(known, "Ada\u{1b}[2J".into(), String::new()));
    let left = lose_a_mutual(&cli);
    cli.sandbox.take_log();

    let text = cli.ok("report --days 30");
    let lines = Vec::from_iter(text.lines());
    assert!(lines[0].ends_with(": 3 gained, 1 lost, +2 net."), "{text}");
    let newcomer = format!("  {} (Ada [2J) followed you; 4,200 followers", cli.login(known));
    assert_eq!(
        lines[1..8],
        [
            "You had 8 followers, and have 10.",
            "",
            "Gained",
            &newcomer,
            "  2 accounts that follow thousands",
            "",
            "Lost"
        ]
    );
    assert!(lines[8].starts_with(&format!("  {left} ")) && lines[8].contains("; you follow them"), "{text}");

    let report = cli.json("report");
    assert_eq!((&report["followers_before"], &report["followers_after"]), (&8.into(), &10.into()));
    let mut entry = cli
        .json("history --signal follows-thousands")
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["id"] == mass)
        .cloned()
        .unwrap();
    entry["folded"] = true.into();
    assert_eq!(report["gained"][1], entry);
    assert!(cli.ok("history --csv").starts_with("at,kind,id,login,name,previous_login,followers,signals\n"));
    assert!(cli.sandbox.take_log().is_empty());
    assert_eq!(cli.run("report --days 3 --bookmark file").code, 2);
}

#[test]
fn a_bookmark_is_told_each_change_once_however_it_is_saved_again() {
    let cli = Cli::synced();
    lose_a_mutual(&cli);
    assert_eq!((told(&cli).stdout, told(&cli).code), (String::new(), 0), "a new bookmark starts from now");
    let left = lose_a_mutual(&cli);
    let path = cli.folder.path().join("bookmark");
    let text = format!("\u{feff}{}", fs::read_to_string(&path).unwrap().replace(',', ",\r\n"));
    fs::write(&path, Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    let news = told(&cli).stdout;
    assert!(news.contains(&left) && news.contains("0 gained, 1 lost"), "{news}");
    assert_eq!(told(&cli).stdout, "");
}

#[test]
fn a_bookmark_of_version_1_is_read() {
    let cli = Cli::synced();
    let left = lose_a_mutual(&cli);
    let host = cli.json("status")["host"].as_str().unwrap().to_owned();
    let text = include_str!("../fixtures/bookmark-v1.json").replace("github.com", &host);
    fs::write(cli.folder.path().join("bookmark"), text).unwrap();
    assert!(told(&cli).stdout.contains(&left));
}

#[test]
fn a_file_that_is_not_this_accounts_bookmark_is_left_alone() {
    let cli = Cli::synced();
    let path = cli.folder.path().join("bookmark");
    let sound = include_str!("../fixtures/bookmark-v1.json");
    for (text, why) in [
        ("Dear diary", "not a bookmark"),
        (&sound[..30], "not a bookmark"),
        (sound, "another account"),
        (r#"{"followSyncBookmark": 2}"#, "newer"),
    ] {
        fs::write(&path, text).unwrap();
        let ran = told(&cli);
        assert!(ran.code == 1 && ran.stdout.is_empty() && ran.stderr.contains(why), "{ran:?}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_bookmark_stays_where_it_is_if_nobody_reads_the_report() {
    let cli = Cli::synced();
    told(&cli);
    let left = lose_a_mutual(&cli);
    let (reader, writer) = std::io::pipe().unwrap();
    // Another test's child can hold the reading end for a moment, between its fork and its start.
    drop(reader);
    while std::io::Write::write(&mut &writer, b" ").is_ok() {
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(finish(by_bookmark(&cli).stdout(writer).spawn().unwrap()).code, 1);
    assert!(told(&cli).stdout.contains(&left));
}

#[test]
fn a_quiet_sync_tells_only_of_what_failed() {
    let cli = Cli::synced();
    cli.sandbox.change(Change::NewFollower);
    cli.sandbox.fault(Fault::new("Lists", FaultKind::Status(502)));
    let ran = cli.run("sync --quiet");
    assert_eq!((ran.code, ran.stdout.as_str(), ran.stderr.as_str()), (0, "", ""));
    cli.sandbox.change(Change::NewFollower);
    cli.sandbox.fault(Fault::new("PATCH", FaultKind::Status(422)).always());
    let ran = cli.run("sync --quiet");
    assert!(
        ran.stdout.is_empty() && ran.stderr.starts_with("warning: Your Gist was not updated."),
        "{ran:?}"
    );
}

#[test]
fn a_command_names_the_process_that_it_waits_for_and_can_give_up() {
    let cli = Cli::synced();
    let other = cli.stalled_unfollow();
    let process = format!("(process {})", other.id());
    let follow = format!("follow {} --yes", cli.login(cli.truth("fans")[0]));
    for (command, mentions) in [("sync", 2), ("sync --quiet", 1), ("gist delete --yes", 2), (&follow, 2)] {
        let ran = cli.run(&format!("{command} --lock-timeout 1"));
        assert_eq!((ran.code, ran.stderr.matches(&process).count()), (1, mentions), "{command}: {ran:?}");
    }
    kill(other);
    cli.ok("sync --lock-timeout 0");
}
