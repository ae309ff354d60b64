//! Serves the page's pictures, at `avatar://localhost/ID`.

use follow_sync_core::AccountId;
use tauri::async_runtime::spawn;
use tauri::http::{Request, Response};
use tauri::{AppHandle, Manager, UriSchemeContext, UriSchemeResponder, Wry};

use crate::shell::Shell;

pub fn serve(context: UriSchemeContext<'_, Wry>, request: Request<Vec<u8>>, responder: UriSchemeResponder) {
    let app = context.app_handle().clone();
    spawn(async move {
        let response = match load(&app, request.uri().path()).await {
            Some(image) => Response::builder()
                .header("content-type", content_type(&image))
                .header("cache-control", "max-age=3600")
                .body(image),
            None => Response::builder().status(404).body(Vec::new()),
        };
        responder.respond(response.unwrap_or_default());
    });
}

async fn load(app: &AppHandle, path: &str) -> Option<Vec<u8>> {
    // Anything after a hyphen only tells the page's cache apart by account.
    let digits = path.trim_start_matches('/').split('-').next()?;
    let id: AccountId = digits.parse().ok()?;
    let network = app.state::<Shell>().network().await.ok()?;
    network.avatar(id).await
}

/// A web view tells bitmap formats apart by their content, but not SVG.
fn content_type(image: &[u8]) -> &'static str {
    if image.starts_with(b"<") { "image/svg+xml" } else { "image/png" }
}
