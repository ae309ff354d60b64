//! The ways in, as far as they go without a keyring. `tests/window` covers the rest with a real one.

use follow_sync_sandbox::CLIENT_ID;

use crate::support::*;

async fn signed_out(hub: &Hub, folder: &tempfile::TempDir, client_id: &str) -> (Engine, Host) {
    let mut config = hub.config(folder.path());
    (config.token, config.oauth_app) = (None, Some(OauthApp::new(client_id, None).unwrap()));
    let host = config.host.clone();
    (Engine::new(config).unwrap(), host)
}

#[tokio::test]
async fn a_wrong_token_signs_nobody_in() {
    let (hub, folder) = (Hub::new(SMALL).await, tempfile::tempdir().unwrap());
    let (engine, host) = signed_out(&hub, &folder, CLIENT_ID).await;
    assert!(engine.sign_in_with_token(&host, "wrong").await.unwrap_err().cause.contains("rejected"));
    assert!(engine.status().unwrap().accounts.is_empty());
    assert_eq!(engine.finish_sign_in(false).await.unwrap_err().kind, ErrorKind::SignInNeeded);
}

#[tokio::test]
async fn the_device_flow_says_why_it_ended() {
    let (hub, folder) = (Hub::new(SMALL).await, tempfile::tempdir().unwrap());
    hub.quirks(|it| it.deny_sign_in = true);
    for (client_id, lost_polls, cause) in
        [(CLIENT_ID, 2, "denied"), ("unknown", 0, "client ID"), (CLIENT_ID, u32::MAX, "expired")]
    {
        let (engine, host) = signed_out(&hub, &folder, client_id).await;
        hub.fault(Fault::new("access_token", FaultKind::Status(502)).times(lost_polls));
        let code = engine.begin_device_sign_in(&host).await.unwrap();
        assert!(engine.complete_device_sign_in(code).await.unwrap_err().cause.contains(cause));
    }
}

#[tokio::test]
async fn an_oauth_app_is_offered_only_to_its_own_host() {
    let (hub, other, folder) = (Hub::new(SMALL).await, Hub::new(SMALL).await, tempfile::tempdir().unwrap());
    let (engine, host) = signed_out(&hub, &folder, CLIENT_ID).await;
    assert_eq!(engine.sign_in_options(&host).await.unwrap(), SignInOptions::DeviceCode);
    assert_eq!(
        engine.sign_in_options(&Host::parse(other.origin()).unwrap()).await.unwrap(),
        SignInOptions::NeedsSetUp
    );
}

#[tokio::test]
async fn a_stray_401_does_not_end_the_device_flow() {
    let (hub, folder) = (Hub::new(SMALL).await, tempfile::tempdir().unwrap());
    hub.quirks(|it| it.deny_sign_in = true);
    let (engine, host) = signed_out(&hub, &folder, CLIENT_ID).await;
    for on in ["device/code", "access_token"] {
        hub.fault(Fault::new(on, FaultKind::Status(401)).times(2));
    }
    let code = engine.begin_device_sign_in(&host).await.unwrap();
    assert_eq!(
        engine.complete_device_sign_in(code).await.unwrap_err().cause,
        "The request was denied on GitHub."
    );
}

#[tokio::test]
async fn an_account_that_is_added_without_a_gist_changes_nothing_for_another() {
    let (hub, folder) = (Hub::new(SMALL).await, tempfile::tempdir().unwrap());
    let (engine, host) = signed_out(&hub, &folder, CLIENT_ID).await;
    engine.add_look_only(&host, "demo-user").await.unwrap();
    let first = engine.network().unwrap().key();
    let without = engine.choosing_gist(false);
    without.add_look_only(&host, &hub.login(hub.list("fans")[0])).await.unwrap();
    let second = engine.network().unwrap().key();
    let uses_gist = async |key: &str| {
        engine.switch_account(key).await.unwrap();
        engine.settings().unwrap().gist
    };
    assert_eq!([uses_gist(&first).await, uses_gist(&second).await], [true, false]);
    engine.set_setting(SettingKey::Gist, true.into()).unwrap();
    assert!(uses_gist(&second).await);

    let link = Link::NewToken { host: String::new() };
    assert!(without.address(&link).unwrap().ends_with("scopes=user%3Afollow"));
    assert!(engine.address(&link).unwrap().ends_with("scopes=user%3Afollow%2Cgist"));
    assert!(without.begin_browser_sign_in(&host, 1).await.unwrap().url().contains("&scope=user%3Afollow&"));
}
