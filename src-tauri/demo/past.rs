//! The demo's past, played through the real engine so that history, signals and the Gist are real.

use follow_sync_core::clock::{DAY, HOUR, Millis};
use follow_sync_core::{
    Action, Clock, HistoryQuery, ListName, ListQuery, Network, Result, Sort, SyncMode, Targets,
};
use follow_sync_sandbox::{Change, Sandbox};

/// The first sync is this long ago, and the last a few hours.
pub const DAYS: i64 = EARLY_DAYS + 6 * STEPS + 1;
/// The past begins with a few syncs that are far apart, and goes on in steps of six days.
const EARLY_SYNCS: i64 = 7;
const EARLY_DAYS: i64 = 49 * EARLY_SYNCS;
const STEPS: i64 = 6;

/// The list, the account's place in it, and the note.
const NOTES: [(&str, usize, &str); 4] = [
    ("not-following-back", 20, "Gave the talk on offline maps. Ask for the slides."),
    ("not-following-back", 22, "Reviewed my first pull request, very kindly"),
    ("mutuals", 20, "We shared a desk at the spring hackathon"),
    ("fans", 10, "Sent a careful bug report about time zones"),
];

struct Past<'a> {
    sandbox: &'a Sandbox,
    network: &'a Network,
    clock: &'a Clock,
    /// The fan who keeps following and unfollowing.
    repeat_unfollower: i64,
    /// The newcomer whom the user followed back last.
    followed_back: Option<i64>,
    /// The mutual who was suspended last.
    suspended: Option<i64>,
}

pub async fn play(sandbox: &Sandbox, network: &Network, clock: &Clock) -> Result<()> {
    let start = clock.now();
    star_some_work(sandbox);
    network.sync(SyncMode::Auto).await?;
    network.set_kept(&members(sandbox, "not-following-back", 10..19), true)?;
    network.set_dismissed(&members(sandbox, "fans", 50..55), true)?;
    for (list, place, text) in NOTES {
        network.set_note(member(sandbox, list, place), text)?;
    }
    // So that the first screen of the list has a star and a note.
    if let [_, starred, _, noted, ..] = network.all_ids(&ListQuery::whole(ListName::NotFollowingBack))?[..] {
        sandbox.world(|world| world.star_work_of(starred, 2));
        network.set_note(noted, "Maintains the parser that our build depends on")?;
    }

    let repeat_unfollower = member(sandbox, "fans", 40);
    let mut past = Past { sandbox, network, clock, repeat_unfollower, followed_back: None, suspended: None };
    for number in 1..=EARLY_SYNCS {
        past.some_weeks_pass(number, start + number * EARLY_DAYS / EARLY_SYNCS * DAY);
        network.sync(SyncMode::Auto).await?;
    }
    let start = clock.now();
    for step in 1..=STEPS {
        clock.advance(start + step * 6 * DAY - 3 * DAY - clock.now());
        past.others_act(step);
        clock.advance(start + step * 6 * DAY + 19 * HOUR - clock.now());
        network.sync(SyncMode::Auto).await?;
        if step < STEPS {
            past.user_acts(step).await?;
        }
    }
    // Strangers for a search of GitHub to find, and a fan whom a follow silently fails to reach.
    for _ in 0..300 {
        sandbox.world(|world| world.invent_person(clock.now()));
    }
    sandbox.change(Change::Block(member(sandbox, "fans", 3)));
    Ok(())
}

/// Stars on the work of those in each list who have the most followers.
fn star_some_work(sandbox: &Sandbox) {
    sandbox.world(|world| {
        let truth = world.truth();
        for (list, count) in [("not-following-back", 24), ("mutuals", 12), ("organizations", 4)] {
            let accounts = truth[list].iter().filter_map(|id| world.account(*id));
            let with_work = accounts.filter(|account| account.pushed_at.is_some());
            let mut by_fame = Vec::from_iter(with_work.map(|account| (account.followers, account.id)));
            by_fame.sort_unstable();
            for (_, id) in by_fame.into_iter().rev().take(count) {
                world.star_work_of(id, 1 + id % 3);
            }
        }
    });
}

impl Past<'_> {
    /// Followers trickle in until `end`, and a few leave.
    fn some_weeks_pass(&self, number: i64, end: Millis) {
        let newcomers = 14 + number * 7 % 11;
        for left in (1..=newcomers).rev() {
            // Uneven steps, as real arrivals have.
            self.clock.advance((end - self.clock.now()) * (1 + (left * number) % 5) / (3 * left + 3));
            self.sandbox.change(Change::NewFollower);
        }
        for fan in members(self.sandbox, "fans", 100..102 + number as usize % 3) {
            self.sandbox.change(Change::Lose(fan));
        }
        self.clock.advance(end - self.clock.now());
    }

    /// The news that waits for the user: a well-known newcomer, a wave of accounts that follow everyone,
    /// and two old friends who have left.
    fn news_arrives(&self) {
        let known = self.sandbox.change(Change::NewFollower);
        self.sandbox.change(Change::Counts(known, 4200, 61));
        self.sandbox.world(|world| world.star_work_of(known, 2));
        for number in 0..12 {
            let id = self.sandbox.change(Change::NewFollower);
            self.sandbox.change(Change::Counts(id, 900 + 130 * number, 14_000 + 3100 * number));
        }
        let mut oldest_first = ListQuery::whole(ListName::Mutuals);
        oldest_first.sort = Sort::Oldest;
        for id in self.network.all_ids(&oldest_first).unwrap_or_default().into_iter().step_by(20).take(2) {
            self.sandbox.change(Change::Lose(id));
        }
    }

    /// What happens on GitHub in the days before a sync.
    fn others_act(&mut self, step: i64) {
        let sandbox = self.sandbox;
        for _ in 0..3 + step % 3 {
            sandbox.change(Change::NewFollower);
            self.clock.advance(11 * HOUR);
        }
        // Now and then, someone who was followed back leaves.
        let previous = self.followed_back.replace(sandbox.change(Change::NewFollower));
        if let Some(id) = previous
            && step % 3 == 0
        {
            sandbox.change(Change::Lose(id));
        }
        let id = self.repeat_unfollower;
        sandbox.change(if step % 2 == 1 { Change::Lose(id) } else { Change::Gain(id) });
        self.change_a_mutual(step);
        if step == STEPS {
            self.news_arrives();
            // Followed on the website, too lately to have followed back.
            for _ in 0..2 {
                let stranger = sandbox.world(|world| world.invent_person(self.clock.now()));
                sandbox.change(Change::Follow(stranger));
            }
        }
    }

    fn change_a_mutual(&mut self, step: i64) {
        let sandbox = self.sandbox;
        let id = member(sandbox, "mutuals", step as usize);
        let change = match step % 3 {
            0 => Change::Rename(id, format!("{}-dev", login_of(sandbox, id))),
            1 => Change::Lose(id),
            _ => Change::Suspend(id),
        };
        if matches!(change, Change::Suspend(_))
            && let Some(earlier) = self.suspended.replace(id)
        {
            sandbox.change(Change::Reinstate(earlier));
        }
        sandbox.change(change);
    }

    /// What the user does after a sync.
    async fn user_acts(&self, step: i64) -> Result<()> {
        if let Some(id) = self.followed_back {
            let batch = self.network.act(Action::Follow, id, Some(ListName::Fans))?;
            self.network.batch_ended(batch).await?;
        }
        if step == 2 {
            self.run_batch(Action::Block, members(self.sandbox, "fans", 60..62)).await?;
        }
        if step == STEPS - 1 {
            let ids = members(self.sandbox, "not-following-back", 30..34);
            self.run_batch(Action::Unfollow, ids).await?;
        }
        self.network.note_look()?;
        let seen = self.network.history_lines(&HistoryQuery::default(), 0, 1)?;
        self.network.mark_history_seen(seen.mark)
    }

    async fn run_batch(&self, action: Action, ids: Vec<i64>) -> Result<()> {
        let batch = self.network.preview(Targets::Picked { action, ids, list: None }).await?.batch;
        self.network.start_batch(batch.id)?;
        self.network.batch_ended(batch.id).await?;
        Ok(())
    }
}

/// Every seventh of a list, so that those picked for different parts are far apart.
fn members(sandbox: &Sandbox, list: &str, places: std::ops::Range<usize>) -> Vec<i64> {
    let truth = sandbox.world(|world| world.truth());
    places.map(|place| truth[list][place * 7]).collect()
}

fn member(sandbox: &Sandbox, list: &str, place: usize) -> i64 {
    members(sandbox, list, place..place + 1)[0]
}

fn login_of(sandbox: &Sandbox, id: i64) -> String {
    sandbox.world(|world| world.account(id).map(|account| account.login.clone())).unwrap_or_default()
}

pub fn change_network(sandbox: &Sandbox) {
    if let Some(fan) = sandbox.world(|world| world.truth().get("fans")?.last().copied()) {
        sandbox.change(Change::Lose(fan));
    }
    for _ in 0..3 {
        sandbox.change(Change::NewFollower);
    }
}
