//! Notes, stars and the filters by audience.

use super::*;

fn set_note(cli: &Cli, login: &str, text: &str) -> Ran {
    finish(cli.command(&format!("note set {login}")).arg(text).spawn().unwrap())
}

#[test]
fn a_note_is_text_in_every_output() {
    let cli = Cli::synced();
    let id = cli.truth("fans")[0];
    let login = cli.login(id);
    let text = "-1+2, \"two\"\nlines\u{1b}[2J";
    assert_eq!(set_note(&cli, &login, text).stdout, "Saved the note.\n");
    assert_eq!(cli.json(&format!("show {login}"))["note"], text);
    assert!(cli.ok(&format!("show {login}")).contains("\nnote          -1+2, \"two\" lines [2J\n"));
    assert_eq!(cli.ids("list fans --search lines --signal noted"), [id]);
    let csv = cli.ok("list fans --signal noted --csv");
    let [header, row] = Vec::from_iter(csv.lines())[..] else { panic!("{csv}") };
    assert!(header.ends_with(",blocked,note,starred,unfollowed_you_at"), "{header}");
    assert!(row.ends_with(r#","'-1+2, ""two"" lines [2J",0,"#), "{row}");
    assert_eq!(cli.sandbox.take_log().len(), 0);
}

#[test]
fn a_note_that_is_too_long_or_empty_leaves_the_earlier_one() {
    let cli = Cli::synced();
    let login = cli.login(cli.truth("fans")[0]);
    set_note(&cli, &login, "First");
    assert_eq!([&"x".repeat(501), " "].map(|text| set_note(&cli, &login, text).code), [2, 2]);
    assert_eq!(set_note(&cli, "nobody-at-all", "Who?").code, 1);
    assert_eq!(cli.ok(&format!("note remove {login}")), "Removed the note, which was: First\n");
    assert_eq!(cli.ok(&format!("note remove {login}")), "There was no note.\n");
}

#[test]
fn stars_spare_someone_only_when_a_flag_asks_and_only_once_they_are_read() {
    let cli = Cli::new();
    let author = cli.truth("not-following-back")[0];
    for number in 1..=7 {
        cli.sandbox.change(Change::Star(author, format!("r{number}")));
    }
    cli.sandbox.fault(Fault::new("/starred", FaultKind::Forbidden).always());
    cli.ok("sync");
    let sparing = "unfollow --list not-following-back --no-signal starred --dry-run";
    let refused = cli.run(sparing);
    assert_eq!((refused.code, refused.stdout.as_str()), (1, ""));
    assert!(refused.stderr.contains("Your stars could not be read"), "{refused:?}");
    assert!(cli.run("list following --signal starred").stderr.contains("Your stars could not be read"));
    assert_eq!(cli.json("status")["stars"], "unread");

    cli.sandbox.clear_faults();
    cli.ok("sync --full");
    let show = format!("show {}", cli.login(author));
    assert!(cli.ok(&show).contains("you starred   r7, r6, r5, r4, r3 and 2 more\n"));
    assert_eq!(cli.json(&show)["starred_repositories"][0], "r7");
    assert_eq!(cli.ok(sparing).lines().count(), 2);
    let whole = cli.ok("unfollow --list not-following-back --dry-run");
    assert_eq!((whole.lines().count(), whole.matches("starred]").count()), (3, 1));
}

#[test]
fn the_bounds_on_followers_are_inclusive_and_those_without_a_count_are_counted() {
    let cli = Cli::new();
    let fans = cli.truth("fans");
    for (id, followers) in fans.iter().zip([9, 10, 20, 21]) {
        cli.sandbox.world(|world| {
            let mut account = world.account(*id).unwrap().clone();
            account.followers = followers;
            world.insert(account);
        });
    }
    cli.ok("sync");
    assert_eq!(cli.run("list fans --min-followers 10").stderr, "");
    // REST's lists have no counts.
    cli.sandbox.world(|world| world.quirks.graphql_refused = true);
    cli.sandbox.change(Change::NewFollower);
    cli.ok("sync");
    assert_eq!(cli.ids("list fans --min-followers 10 --max-followers 20"), fans[1..3]);
    assert_eq!(cli.ids("list fans --min-followers 0"), fans);
    let ran = cli.run("follow --list fans --max-followers 9 --dry-run");
    assert_eq!(ran.stdout.lines().count(), 1);
    assert!(ran.stderr.contains("Left out 1 account whose number of followers is unknown."), "{ran:?}");
    assert_eq!(cli.run("list mutuals --max-followers 9999999").stderr, "");
    for wrong in ["list fans --min-followers -1", "follow someone --max-followers 5"] {
        assert_eq!(cli.run(wrong).code, 2, "{wrong}");
    }
}
