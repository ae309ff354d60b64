//! The demo's past, played through the real engine so that history, signals and the Gist are real.

use follow_sync_core::clock::{DAY, HOUR};
use follow_sync_core::{Action, Clock, ListName, Network, Result, SyncMode, Targets};
use follow_sync_sandbox::{Change, Sandbox};

/// The first sync is this long ago, and the last a few hours.
pub const DAYS: i64 = 6 * STEPS + 1;
const STEPS: i64 = 6;

pub async fn play(sandbox: &Sandbox, network: &Network, clock: &Clock) -> Result<()> {
    let start = clock.now();
    let member = |list: &str, index: i64| sandbox.world(|world| world.truth()[list][index as usize * 7]);
    network.sync(SyncMode::Auto).await?;
    network.set_kept(&Vec::from_iter((10..19).map(|index| member("not-following-back", index))), true)?;

    let repeat_unfollower = member("fans", 40);
    let mut followed_back = None;
    for step in 1..=STEPS {
        clock.advance(start + step * 6 * DAY - 3 * DAY - clock.now());
        for _ in 0..3 + step % 3 {
            sandbox.change(Change::NewFollower);
            clock.advance(11 * HOUR);
        }
        // Someone who follows, is followed back, and leaves; and someone who comes and goes.
        let newcomer = sandbox.change(Change::NewFollower);
        let previous = followed_back.replace(newcomer);
        if let Some(id) = previous
            && step % 3 == 0
        {
            sandbox.change(Change::Lose(id));
        }
        let leaves = step % 2 == 1;
        sandbox.change(if leaves {
            Change::Lose(repeat_unfollower)
        } else {
            Change::Gain(repeat_unfollower)
        });
        let id = member("mutuals", step);
        sandbox.change(match step % 3 {
            0 => Change::Rename(id, format!("{}-dev", login_of(sandbox, id))),
            1 => Change::Lose(id),
            _ => Change::Suspend(id),
        });
        clock.advance(start + step * 6 * DAY + 19 * HOUR - clock.now());
        network.sync(SyncMode::Auto).await?;
        if step < STEPS {
            follow_back(network, newcomer).await?;
        }
    }
    // Strangers for a search of GitHub to find, and a fan whom a follow silently fails to reach.
    for _ in 0..300 {
        sandbox.world(|world| world.invent_person(clock.now()));
    }
    sandbox.change(Change::Block(member("fans", 3)));
    Ok(())
}

fn login_of(sandbox: &Sandbox, id: i64) -> String {
    sandbox.world(|world| world.account(id).map(|account| account.login.clone())).unwrap_or_default()
}

async fn follow_back(network: &Network, id: i64) -> Result<()> {
    let targets = Targets::Picked { action: Action::Follow, ids: vec![id], list: Some(ListName::Fans) };
    let batch = network.preview(targets).await?.batch;
    network.start_batch(batch.id)?;
    network.batch_ended(batch.id).await?;
    Ok(())
}

pub fn change_network(sandbox: &Sandbox) {
    if let Some(fan) = sandbox.world(|world| world.truth().get("fans")?.last().copied()) {
        sandbox.change(Change::Lose(fan));
    }
    for _ in 0..3 {
        sandbox.change(Change::NewFollower);
    }
}
