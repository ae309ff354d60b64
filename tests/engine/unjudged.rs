//! Those whom a filter cannot judge.

use SignalFilter::{FollowsThousands, Inactive};

use crate::support::*;

/// Two fans have followed since GraphQL was refused, so their counts are unknown.
async fn with_unknown_counts() -> (Hub, Device, Vec<i64>) {
    let (hub, app) = Hub::synced(SMALL).await;
    hub.quirks(|it| it.graphql_refused = true);
    let unknown = vec![hub.change(Change::NewFollower), hub.change(Change::NewFollower)];
    app.quick().await;
    assert!(unknown.iter().all(|id| app.row(*id).following.is_none()));
    (hub, app, unknown)
}

#[tokio::test]
async fn an_account_with_unknown_counts_passes_no_filter_on_counts() {
    let (_hub, app, unknown) = with_unknown_counts().await;
    let filters: [(fn(&mut ListQuery), _); 5] = [
        (|it| it.without = vec![FollowsThousands], Fact::FollowingCount),
        (|it| it.with = vec![FollowsThousands], Fact::FollowingCount),
        (|it| it.min_followers = Some(0), Fact::FollowerCount),
        (|it| it.max_followers = Some(1_000_000), Fact::FollowerCount),
        // Nobody is reported twice.
        (|it| (it.without, it.min_followers) = (vec![FollowsThousands], Some(0)), Fact::FollowerCount),
    ];
    for (filter, fact) in filters {
        let query = query(ListName::Fans, filter);
        assert!(app.all_ids(&query).unwrap().iter().all(|id| !unknown.contains(id)), "{query:?}");
        let unjudged = app.unjudged(&query).unwrap();
        let counts = Vec::from_iter(unjudged.iter().map(|it| (it.fact, it.count)));
        assert_eq!(counts, [(fact, Some(2))]);
        let warnings = app.preview(filtered(Action::Follow, query, None)).await.unwrap().warnings;
        assert!(unjudged.iter().all(|it| warnings.contains(&it.text)), "{warnings:?}");
    }
}

#[tokio::test]
async fn an_action_says_how_many_it_took_with_their_activity_unchecked() {
    let (hub, app) = Hub::synced(SMALL).await;
    let fans = hub.list("fans");
    app.check_activity(&fans[3..]).await.unwrap();
    let active = query(ListName::Fans, |it| it.without = vec![Inactive]);
    let preview = app.preview(filtered(Action::Follow, active, None)).await.unwrap();
    assert!(preview.warnings.concat().contains("3 accounts whose activity is unknown"));
    let edited = app.edit_preview(preview.batch.id, &fans[..3], PreviewChoice::LeaveOut).unwrap();
    assert_eq!(edited.warnings, [""; 0]);
}
