//! `backup`, `restore`, `gist delete` and `auth logout --remove-data`.

use std::io::Write;
use std::process::Stdio;

use follow_sync_sandbox::TOKEN;

use crate::{Cli, finish};

/// With a keep and a note that are not in the Gist yet. Also returns that account's login.
fn decided() -> (Cli, String) {
    let cli = Cli::synced();
    let login = cli.login(cli.truth("not-following-back")[0]);
    cli.ok(&format!("keep add {login}"));
    cli.ok(&format!("note set {login} Tromsø\u{202e}"));
    (cli, login)
}

fn gist_count(cli: &Cli) -> usize {
    cli.sandbox.world(|world| world.gists.len())
}

#[test]
fn a_backup_goes_through_a_pipe_into_a_folder_that_has_never_synced() {
    let (mut cli, login) = decided();
    cli.sandbox.take_log();
    let backup = cli.ok("backup -");
    assert_eq!((backup.is_ascii(), backup.contains(TOKEN), cli.sandbox.take_log().len()), (true, false, 0));
    cli.folder = tempfile::tempdir().unwrap();
    let restore = |arguments: &str| {
        let mut child = cli.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(backup.as_bytes()).unwrap();
        finish(child)
    };
    assert!(restore("restore - --dry-run").stdout.contains("Adds 1 keep and 1 note."));
    assert_eq!(cli.ids("list kept"), [0; 0]);
    assert!(restore("restore -").stdout.contains("Added 1 keep and 1 note."));
    assert_eq!(cli.json(&format!("show {login}"))["note"], "Tromsø\u{202e}");
    assert_eq!((cli.ids("list noted"), cli.ids("list fans")), (cli.ids("list kept"), cli.truth("fans")));
}

#[test]
fn a_file_that_is_no_backup_exits_1_and_is_not_quoted() {
    let cli = Cli::synced();
    let path = cli.folder.path().join("secrets.json");
    std::fs::write(&path, r#"{"format": "Follow Sync backup", "version": "hunter2"}"#).unwrap();
    for file in [&path, cli.folder.path(), &path.with_extension("missing")] {
        let ran = finish(cli.command("restore").arg(file).spawn().unwrap());
        assert!(
            ran.code == 1 && ran.stderr.starts_with("error: ") && !ran.stderr.contains("hunter2"),
            "{ran:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_backup_to_a_link_or_a_pipe_leaves_that_in_place() {
    let (cli, _) = decided();
    let [link, file] = ["link", "file"].map(|name| cli.folder.path().join(name));
    std::fs::write(&file, "").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    assert_eq!(finish(cli.command("backup").arg(&link).spawn().unwrap()).code, 0);
    assert!(link.is_symlink() && std::fs::read_to_string(file).unwrap().contains("Tromsø"));
    assert!(cli.ok("backup /dev/fd/1").contains("Tromsø"));
}

#[test]
fn the_gist_is_announced_when_it_is_made_and_deleted_only_when_asked() {
    let cli = Cli::new();
    assert!(cli.run("sync").stderr.starts_with("Made a secret Gist"));
    assert_eq!((cli.run("gist delete").code, gist_count(&cli)), (2, 1));
    assert!(
        cli.ok("gist delete --yes").contains("Any other device where it is still on will make it again.")
    );
    assert_eq!((cli.run("sync").stderr.as_str(), gist_count(&cli)), ("", 0));
}

#[test]
fn removing_the_data_without_a_terminal_warns_of_what_is_only_here_and_goes_on() {
    for uses_gist in [true, false] {
        let (cli, _) = decided();
        cli.ok(&format!("settings set gist {uses_gist}"));
        assert_eq!(cli.run("auth logout").code, 2, "the token is not the app's to remove");
        let ran = cli.run("auth logout --remove-data");
        assert_eq!(
            (ran.code, ran.stderr.contains("the only copy of 1 keep and 1 note")),
            (0, !uses_gist),
            "{ran:?}"
        );
        assert_eq!(std::fs::read_dir(cli.folder.path().join("accounts")).unwrap().count(), 0);
        cli.ok("sync");
        assert_eq!(cli.ids("list kept").len(), usize::from(uses_gist));
    }
}

#[test]
fn every_command_tells_of_damage_until_a_sync_has() {
    let (cli, _) = decided();
    let account = std::fs::read_dir(cli.folder.path().join("accounts")).unwrap().next().unwrap().unwrap();
    std::fs::write(account.path().join("network.db"), "").unwrap();
    let told = ["status", "list fans --json", "sync", "status", "sync"]
        .map(|command| cli.run(command))
        .map(|ran| (ran.code, ran.stderr.matches("The database was damaged").count()));
    assert_eq!(told, [(0, 1), (0, 1), (0, 1), (0, 0), (0, 0)]);
}

#[test]
fn a_replaced_note_is_shown_and_is_printed_once_more_when_it_goes() {
    let (mut cli, login) = decided();
    let first = std::mem::replace(&mut cli.folder, tempfile::tempdir().unwrap());
    cli.ok("sync");
    cli.ok(&format!("note set {login} Later"));
    cli.ok("sync");
    cli.folder = first;
    assert!(cli.run("sync").stderr.contains(&format!("Your note about {login} was also edited")));
    assert!(cli.ok(&format!("show {login}")).contains("replaced note Tromsø"));
    assert_eq!(cli.json(&format!("show {login}"))["replaced_notes"][0], "Tromsø\u{202e}");
    assert!(cli.ok(&format!("note set {login} Both")).contains("Tromsø"));
}

#[test]
fn turning_the_sharing_of_notes_off_or_on_says_what_follows() {
    let cli = Cli::synced();
    assert!(
        cli.run("settings set share-notes false").stderr.contains("earlier revisions still hold the notes")
    );
    assert!(cli.run("settings set share-notes true").stderr.contains("uploads every note"));
}
