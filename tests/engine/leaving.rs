//! Deleting the Gist, and removing an account's data from a device.

use crate::decided::*;
use crate::rest_support::looking;
use crate::support::*;

#[tokio::test]
async fn removing_the_data_first_sends_what_the_gist_is_owed() {
    let hub = Hub::new(SMALL).await;
    let app = hub.device().await;
    let expected = decide(&hub, &app).await;
    app.engine.sign_out(true).await.unwrap();
    assert!(!app.database().parent().unwrap().exists());
    let fresh = hub.device().await;
    fresh.quick().await;
    assert_eq!(decisions(&fresh), expected);
}

#[tokio::test]
async fn what_only_this_device_has_is_counted_with_the_reason() {
    const ALL: &str =
        "This device has the only copy of 1 keep, 1 dismissal, 1 note, 1 setting and 1 history event.";
    let hub = Hub::new(SMALL).await;
    let look_only = looking(&hub).await;
    decide(&hub, &look_only).await;
    assert_eq!(look_only.prepare_to_remove_data().await.unwrap(), [format!("{ALL} It keeps no Gist.")]);

    let app = hub.device().await;
    let id = decide(&hub, &app).await.kept[0];
    hub.world(|world| world.gists.clear());
    hub.fault(Fault::new("POST /api/v3/gists", FaultKind::Forbidden));
    let warnings = app.prepare_to_remove_data().await.unwrap();
    assert!(
        warnings[0].starts_with(&format!("{ALL} Your Gist could not be brought up to date.")),
        "{warnings:?}"
    );
    assert_eq!(app.prepare_to_remove_data().await.unwrap(), [""; 0]);

    app.set(SettingKey::ShareNotes, false);
    app.set_note(id, "Private").unwrap();
    assert!(
        app.prepare_to_remove_data().await.unwrap()[0]
            .starts_with("This device has the only copy of 1 note.")
    );
}

#[tokio::test]
async fn an_owed_unblock_is_named_before_the_data_goes() {
    let (hub, app) = Hub::allowed_to_block(SMALL).await;
    let fan = hub.list("fans")[0];
    let batch = app.drafted(one(Action::RemoveFollower, fan)).await;
    app.killed_at(&hub, batch, Fault::new("DELETE /api/v3/user/blocks", FaultKind::Hang)).await;
    let warnings = app.prepare_to_remove_data().await.unwrap();
    assert_eq!(
        warnings,
        [format!("{} may still be blocked, and only this device knows to lift that.", hub.login(fan))]
    );
}

#[tokio::test]
async fn a_device_that_has_never_synced_finds_the_gist_to_delete_and_keeps_what_it_held() {
    let hub = Hub::new(SMALL).await;
    let (app, other) = (hub.device().await, hub.device().await);
    let expected = decide(&hub, &app).await;
    app.quick().await;
    assert_eq!(other.engine.delete_gist_if_any().await, Ok(true));
    assert_eq!(other.engine.delete_gist_if_any().await, Ok(false));
    assert!(!other.quick().await.made_gist);
    assert_eq!((gist_text(&hub), decisions(&other)), (String::new(), expected));
    assert!(app.quick().await.made_gist);
}
