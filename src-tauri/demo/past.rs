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

    let (fickle, mut bait) = (member("fans", 40), None);
    for step in 1..=STEPS {
        clock.advance(start + step * 6 * DAY - 3 * DAY - clock.now());
        for _ in 0..3 + step % 3 {
            sandbox.change(Change::NewFollower);
            clock.advance(11 * HOUR);
        }
        // Someone who follows, is followed back, and leaves; and someone who comes and goes.
        if let Some(id) = bait.replace(sandbox.change(Change::NewFollower)).filter(|_| step % 3 == 0) {
            sandbox.change(Change::Lose(id));
        }
        sandbox.change(if step % 2 == 1 { Change::Lose(fickle) } else { Change::Gain(fickle) });
        let id = member("mutuals", step);
        sandbox.change(match step % 3 {
            0 => Change::Rename(
                id,
                sandbox
                    .world(|world| world.account(id).map(|it| format!("{}-dev", it.login)))
                    .unwrap_or_default(),
            ),
            1 => Change::Lose(id),
            _ => Change::Suspend(id),
        });
        clock.advance(start + step * 6 * DAY + 19 * HOUR - clock.now());
        network.sync(SyncMode::Auto).await?;
        let ids = Vec::from_iter(bait.filter(|_| step < STEPS));
        if !ids.is_empty() {
            let batch = network
                .preview(Targets::Picked { action: Action::Follow, ids, list: Some(ListName::Fans) })
                .await?
                .batch;
            network.start_batch(batch.id)?;
            network.batch_ended(batch.id).await?;
        }
    }
    // Strangers for a search of GitHub to find, and a fan whom a follow silently fails to reach.
    sandbox.world(|world| (0..300).for_each(|_| _ = world.invent_person(clock.now())));
    sandbox.change(Change::Block(member("fans", 3)));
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
