//! Asking which release of a repository is the latest. The request carries no token.

use serde::Deserialize;
use url::Url;

use super::http::{self, Reply, TransportError};
use crate::model::host::Host;
use crate::system::error::Result;

#[derive(Deserialize)]
struct LatestRelease {
    tag_name: String,
}

/// `repository` is `OWNER/NAME`. Fails only if nothing could be sent; any other trouble gives `None`.
pub(crate) async fn latest_tag(host: &Host, repository: &str) -> Result<Option<String>> {
    let url = host.rest(&[&["repos"], &path_to_latest(repository)[..]].concat());
    let Some(mut reply) = get(host, url.clone()).await? else { return Ok(None) };
    if let Some(moved) = moved_to(&url, &reply) {
        let Some(next) = get(host, moved).await? else { return Ok(None) };
        reply = next;
    }
    if !reply.status.is_success() {
        return Ok(None);
    }
    Ok(serde_json::from_slice(&reply.body).ok().map(|release: LatestRelease| release.tag_name))
}

/// The same on the API, below `repos`, as on the web site.
pub(crate) fn path_to_latest(repository: &str) -> Vec<&str> {
    repository.splitn(2, '/').chain(["releases", "latest"]).collect()
}

async fn get(host: &Host, url: Url) -> Result<Option<Reply>> {
    let request = http::client(host)?.get(url).header("accept", "application/vnd.github+json");
    match http::exchange(request).await {
        Err(error @ TransportError::NoConnection(_)) => Err(error.explain(host)),
        sent => Ok(sent.ok()),
    }
}

/// A repository that was renamed or transferred redirects, within the same API.
fn moved_to(asked: &Url, reply: &Reply) -> Option<Url> {
    let location = asked.join(reply.header("location")?).ok()?;
    (reply.status.is_redirection() && location.origin() == asked.origin()).then_some(location)
}
