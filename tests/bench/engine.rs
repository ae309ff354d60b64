//! Requests, time, memory and query latency against the sandbox. `scripts/bench` runs it.
//! Arguments are network sizes. Each sync is a process of its own, so that its memory is its own.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use follow_sync_core::text::{grouped, printable};
use follow_sync_core::*;
use follow_sync_sandbox::{Change, Options, Sandbox, Served, Size, TOKEN, World};

/// A small network follows two fifths of its connections, and a large one this many accounts.
const MAX_FOLLOWING: usize = 5000;
/// How many accounts have a star, which one request reads, and how many have a note.
const STARRED: usize = 90;
const NOTED: usize = 1000;

fn engine(origin: &str, folder: &Path) -> Engine {
    let mut config = Config::new(folder.to_owned(), Host::parse(origin).unwrap());
    config.token = Some(Secret::parse(TOKEN).unwrap());
    Engine::new(config).unwrap()
}

#[tokio::main]
async fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [command, origin, folder] = &arguments[..]
        && command == "sync"
    {
        engine(origin, folder.as_ref()).connect().await.unwrap().sync(SyncMode::Auto).await.unwrap();
        return print!("{}", usage().unwrap_or_default());
    }
    let sizes: Vec<usize> =
        arguments.iter().map(|size| size.parse().expect("a number of connections")).collect();
    for size in if sizes.is_empty() { vec![300, 2_000, 25_000, 150_000, 1_500_000] } else { sizes } {
        measure(size).await;
    }
    reports().await;
    let [small, large] = [idle_sync_ms(2_500).await, idle_sync_ms(150_000).await];
    println!(
        "\nA sync that finds nothing: {small:.0} ms at 2,500 connections and {large:.0} ms at 150,000, a ratio of {:.2}",
        large / small
    );
}

/// This process's CPU seconds and peak resident memory, as two columns. Only Linux tells them.
fn usage() -> Option<String> {
    let (stat, status) = (
        std::fs::read_to_string("/proc/self/stat").ok()?,
        std::fs::read_to_string("/proc/self/status").ok()?,
    );
    let ticks: f64 =
        stat.rsplit(')').next()?.split_whitespace().skip(11).take(2).flat_map(str::parse::<f64>).sum();
    let kilobytes: u64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(format!("{:>9.1}{:>9}", ticks / 100.0, kilobytes * 1024 / 1_000_000))
}

async fn sandbox_with(connections: usize) -> Sandbox {
    sandbox_on(connections, Options::default()).await
}

async fn sandbox_on(connections: usize, options: Options) -> Sandbox {
    let following = MAX_FOLLOWING.min(connections * 2 / 5);
    let mut size =
        Size { followers: connections - following, following, mutual: following * 3 / 5, ..Size::default() };
    if following < MAX_FOLLOWING {
        // The special accounts and the newcomers must not take it past the size that it is named for.
        size.followers -= 2 * size.private + size.organizations + 10;
    }
    let mut world = World::invent(size, (options.now)());
    world.quirks.budget = i32::MAX.into();
    for id in world.truth()["mutuals"].iter().take(STARRED) {
        world.star_work_of(*id, 1);
    }
    Sandbox::start(world, options).await.unwrap()
}

/// The median of several runs. The first sync has saved the day's backup, so none of them does.
async fn idle_sync_ms(connections: usize) -> f64 {
    let (sandbox, folder) = (sandbox_with(connections).await, tempfile::tempdir().unwrap());
    sync_in_new_process(&sandbox, folder.path());
    let mut times = Vec::from_iter((0..21).map(|_| sync_in_new_process(&sandbox, folder.path()).0 * 1000.0));
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

async fn measure(connections: usize) {
    let sandbox = sandbox_with(connections).await;
    let (first, second) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());

    println!(
        "\n{} connections\n{:<24}{:>9}{:>9}{:>9}{:>9}{:>9}{:>13}",
        grouped(connections as u64),
        "",
        "requests",
        "budget",
        "seconds",
        "CPU s",
        "peak MB",
        "uploaded KB"
    );
    first_answer(&sandbox).await;
    let walk = sync(&sandbox, first.path(), "first sync");
    sync(&sandbox, first.path(), "nothing changed");
    let account = std::fs::read_dir(first.path().join("accounts")).unwrap().next().unwrap().unwrap();
    std::fs::remove_dir_all(account.path().join("backups")).unwrap();
    sync(&sandbox, first.path(), "the same, with backup");
    let fans = sandbox.world(|world| world.truth().remove("fans").unwrap());
    (0..3).for_each(|third| _ = sandbox.change(Change::Lose(fans[(third * 10 + 4) * fans.len() / 30])));
    (0..10).for_each(|_| _ = sandbox.change(Change::NewFollower));
    sync(&sandbox, first.path(), "10 gained, 3 lost");
    sync(&sandbox, second.path(), "a new device");
    println!("{:<24}{walk:>9}", "page-by-page walk");
    let bytes: usize = sandbox.world(|world| world.gists[0].files.values().map(String::len).sum());
    println!("Gist: {} bytes a connection", bytes / connections);

    let network = engine(sandbox.origin(), second.path()).network().unwrap();
    assert_eq!(
        network.status().unwrap().counts.followers as usize,
        sandbox.world(|world| world.truth()["followers"].len())
    );
    // Activity is known for those whom the user has looked at. At worst, that is everyone.
    let followers = network.all_ids(&ListQuery::whole(ListName::Followers)).unwrap();
    network.check_activity(&followers[..followers.len().min(10_000)]).await.unwrap();
    for id in followers.iter().step_by(followers.len().div_ceil(NOTED)) {
        network.set_note(*id, "Met at a Rust meetup, and asked about the parser").unwrap();
    }
    queries(&network, &["page", "sort", "search", "filters"]);
    network.check_activity(&followers).await.unwrap();
    println!("With everyone's activity known, not just that of 10,000:");
    queries(&network, &["filters"]);
    exports(&network);
    backups(&sandbox, &network).await;
}

/// A year in which 55,000 came and 45,000 left, and which ends at 150,000 connections.
async fn reports() {
    let (clock, folder) = (Clock::skipping(), tempfile::tempdir().unwrap());
    let shared = clock.clone();
    let sandbox =
        sandbox_on(140_000, Options { now: Arc::new(move || shared.now()), ..Options::default() }).await;
    let mut config = engine(sandbox.origin(), folder.path()).config().clone();
    config.clock = clock.clone();
    let network = Engine::new(config).unwrap().connect().await.unwrap();
    network.sync(SyncMode::Auto).await.unwrap();
    for _ in 0..5 {
        for fan in
            sandbox.world(|world| world.truth().remove("fans").unwrap()).into_iter().step_by(13).take(9000)
        {
            sandbox.change(Change::Lose(fan));
        }
        for number in 0..11_000 {
            clock.advance(73 * clock::DAY / 11_000);
            let id = sandbox.change(Change::NewFollower);
            if number % 3 == 0 {
                sandbox.change(Change::Counts(id, 900, 30_000));
            }
        }
        network.sync(SyncMode::Auto).await.unwrap();
    }
    let year = Period::Days { days: 365 };
    let (Movement { gained, lost, .. }, _) =
        (network.report(year, ReportLimits::default()).unwrap().followers, sandbox.take_log());
    println!("\nA year of {} events, at 150,000 connections", grouped(gained + lost));
    print_times("report", 200, || timed(|| network.report(year, ReportLimits::new(100, 100)).unwrap()));
    print_times("whole", 20, || {
        timed(|| network.report(year, ReportLimits::new(usize::MAX, usize::MAX)).unwrap())
    });
    print_times("status", 200, || timed(|| network.status().unwrap()));
    assert!(sandbox.take_log().is_empty());
}

/// In milliseconds.
fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64() * 1000.0
}

fn print_times(label: &str, runs: usize, time: impl FnMut() -> f64) {
    let mut times = Vec::from_iter(std::iter::repeat_with(time).take(runs));
    times.sort_by(f64::total_cmp);
    println!("{label:<8}median {:.1} ms, 95th percentile {:.1} ms", times[runs / 2], times[runs * 95 / 100]);
}

async fn backups(sandbox: &Sandbox, network: &Network) {
    let folder = tempfile::tempdir().unwrap();
    let (path, started) = (folder.path().join("backup.json"), Instant::now());
    network.back_up().unwrap().save(&path).unwrap();
    let (saving, bytes) = (started.elapsed().as_secs_f64(), std::fs::metadata(&path).unwrap().len());
    let empty = engine(sandbox.origin(), folder.path()).connect().await.unwrap();
    let started = Instant::now();
    empty.restore(&Backup::open(&path).unwrap()).await.unwrap();
    let restoring = started.elapsed().as_secs_f64();
    println!("backup  {} KB, saved in {saving:.2} s and restored in {restoring:.2} s", grouped(bytes / 1000));
}

/// How far a first sync gets before Not following back can be read. That sync is then abandoned.
async fn first_answer(sandbox: &Sandbox) {
    let folder = tempfile::tempdir().unwrap();
    let engine = engine(sandbox.origin(), folder.path());
    let started = Instant::now();
    let network = engine.connect().await.unwrap();
    let mut events = engine.subscribe();
    let syncing = network.clone();
    tokio::spawn(async move { syncing.sync(SyncMode::Auto).await });
    let mut log = sandbox.take_log();
    while network.page(&ListQuery::whole(ListName::NotFollowingBack), 0, 0).is_err() {
        if let Ok(Event::SyncFailed { problem }) = events.recv().await {
            panic!("{problem}");
        }
        log.extend(sandbox.take_log());
    }
    println!("{:<24}{}{:>9.1}", "the first answer", cost(&log), started.elapsed().as_secs_f64());
    engine.close().await;
    sandbox.world(|world| world.gists.clear());
    sandbox.take_log();
}

/// Two columns: all requests, and those that spend API budget. A 304 and a profile page spend none.
fn cost(log: &[Served]) -> String {
    let spent = log.iter().filter(|it| it.line.contains(" /api/") && it.status != 304);
    format!("{:>9}{:>9}", log.len(), spent.count())
}

/// Returns the seconds that it took, and what it says that it used.
fn sync_in_new_process(sandbox: &Sandbox, folder: &Path) -> (f64, String) {
    let (mut command, started) =
        (std::process::Command::new(std::env::current_exe().unwrap()), Instant::now());
    let output = tokio::task::block_in_place(|| {
        command.args(["sync", sandbox.origin()]).arg(folder).output().unwrap()
    });
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Returns how many requests went to reading the two GraphQL lists page by page.
fn sync(sandbox: &Sandbox, folder: &Path, label: &str) -> usize {
    let ((seconds, usage), log) = (sync_in_new_process(sandbox, folder), sandbox.take_log());
    let uploaded =
        log.iter().filter(|it| it.line.contains("gists")).map(|it| it.sent).sum::<usize>().div_ceil(1000);
    println!("{label:<24}{}{seconds:>9.1}{usage:>18}{uploaded:>13}", cost(&log));
    // The last of them is the look at the head that follows a walk.
    log.iter().filter(|it| it.line.ends_with(" Lists")).count() - 1
}

fn queries(network: &Network, labels: &[&str]) {
    let searches =
        ["a", "e", "an", "rust", "ada", "søren", "mei lund", "engineer", "λογισμικο", "nobody-at-all"];
    let mut random = fastrand::Rng::with_seed(1);
    for &label in labels {
        let time = || {
            let mut query = ListQuery::whole(
                *random.choice(&[ListName::Followers, ListName::Fans, ListName::Mutuals]).unwrap(),
            );
            if label != "page" {
                query.sort = *random.choice(Sort::ALL).unwrap();
            }
            if label == "search" {
                query.search = random.choice(searches).unwrap().to_owned();
            }
            if label == "filters" {
                query.search = random.choice(["", "", "a", "e", "rust", "mei lund"]).unwrap().to_owned();
                let mut signals = SignalFilter::ALL.to_vec();
                random.shuffle(&mut signals);
                query.with = signals.drain(..random.usize(..=1)).collect();
                query.without = signals.drain(..random.usize(1..=3)).collect();
                query.older_than = random.choice([None, Some(7), Some(365)]).unwrap();
            }
            let offset = random.usize(..=network.page(&query, 0, 0).unwrap().total) / 100 * 100;
            timed(|| network.page(&query, offset, 100).unwrap())
        };
        print_times(label, 200, time);
    }
}

/// Every follower, by name, which is the order furthest from the table's own.
fn exports(network: &Network) {
    let mut query = ListQuery::whole(ListName::Followers);
    query.sort = Sort::Name;
    for format in [None, Some(ExportFormat::Json), Some(ExportFormat::Csv)] {
        let mut file = BufWriter::new(tempfile::tempfile().unwrap());
        let started = Instant::now();
        let written = match format {
            Some(format) => network.export_list(&query, format, &mut file),
            None => network.for_each_row(&query, usize::MAX, |row| {
                writeln!(file, "{:<28} {}", row.login, printable(row.name.as_deref().unwrap_or_default()))
            }),
        };
        written.unwrap().unwrap();
        file.flush().unwrap();
        let label = format.map_or("plain", ExportFormat::name);
        println!("{label:<8}all followers in {:.2} s", started.elapsed().as_secs_f64());
    }
}
