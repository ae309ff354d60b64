//! What a reply means. Pure functions; `client` acts on the answer.

use reqwest::StatusCode;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::http::Reply;
use crate::system::clock::{HOUR, Millis, SECOND};
use crate::system::error::{Error, ErrorKind};

#[derive(Debug)]
pub(super) enum Failure {
    /// May well work if sent again.
    Passing(Error),
    /// As `Passing`, and a smaller page stands a better chance.
    TimedOut(Error),
    /// Will only work with a smaller page.
    TooHeavy,
    /// The hourly budget is spent, for this long.
    Exhausted(Millis),
    /// A secondary limit, for as long as GitHub says if it does.
    TooFast(Option<Millis>),
    Unauthorized,
    Final(Error),
}

/// A GraphQL reply that has data, and perhaps errors for parts of it.
#[derive(Debug)]
pub(super) struct Answer<T> {
    pub data: T,
    pub errors: Vec<FieldError>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct FieldError {
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub path: Option<Vec<Value>>,
    pub message: String,
}

impl FieldError {
    pub fn is(&self, kind: &str) -> bool {
        self.kind.as_deref() == Some(kind)
    }

    pub fn failure(&self) -> Failure {
        let said = quoted(&self.message);
        match self.kind.as_deref() {
            Some("INSUFFICIENT_SCOPES") => Failure::Final(Error::missing_scope("user:follow")),
            Some("FORBIDDEN") if lacks_permission(&self.message) => Failure::Final(no_permission(&said)),
            Some("NOT_FOUND") => Failure::Final(not_found()),
            None | Some("SERVICE_UNAVAILABLE" | "INTERNAL") => {
                Failure::TimedOut(Error::odd_reply(format!("GitHub could not answer: {said}")))
            }
            Some(_) => Failure::Final(refused(&said)),
        }
    }
}

/// Judges the status line and headers. A 2xx or 304 passes.
pub(super) fn status(reply: &Reply, now: Millis) -> Result<(), Failure> {
    let code = reply.status.as_u16();
    // A secondary limit can come with status 200. Real answers are rarely so short, or have a message.
    let is_success = reply.status.is_success() || reply.status == StatusCode::NOT_MODIFIED;
    let message = (!is_success || (reply.body.len() < 1000 && reply.body.starts_with(b"{")))
        .then(|| serde_json::from_slice::<FieldError>(&reply.body).ok().map(|body| body.message))
        .flatten();
    if is_success {
        return if message.is_some_and(|text| mentions_limit(&text)) {
            Err(limit(reply, now, false))
        } else {
            Ok(())
        };
    }
    let said = quoted(message.as_deref().unwrap_or(reply.status.canonical_reason().unwrap_or_default()));
    let limited = code == 429
        || reply.header("retry-after").is_some()
        || mentions_limit(&said)
        || (reply.number("x-ratelimit-remaining") == Some(0) && !lacks_permission(&said));
    let failed = || Error::odd_reply(format!("GitHub is having trouble (HTTP {code})."));
    Err(match code {
        401 => Failure::Unauthorized,
        403 | 429 if limited => limit(reply, now, false),
        502 | 504 => Failure::TimedOut(failed()),
        408 | 500.. if code != 511 => Failure::Passing(failed()),
        404 | 410 => Failure::Final(not_found()),
        _ if message.is_none() => Failure::Passing(not_github()),
        403 if lacks_permission(&said) => Failure::Final(no_permission(&said)),
        _ => Failure::Final(refused(&said)),
    })
}

pub(super) fn json<T: DeserializeOwned>(reply: &Reply) -> Result<T, Failure> {
    serde_json::from_slice(&reply.body).map_err(|error| {
        Failure::Passing(if error.is_data() {
            Error::odd_reply("GitHub's reply did not have the expected form.")
        } else {
            not_github()
        })
    })
}

/// GraphQL reports most failures, rate limits among them, with status 200.
pub(super) fn graphql<T: DeserializeOwned>(reply: &Reply, now: Millis) -> Result<Answer<T>, Failure> {
    #[derive(Deserialize)]
    struct Envelope<T> {
        data: Option<T>,
        errors: Option<Vec<FieldError>>,
    }
    // Errors count even when the data beside them is too broken to parse.
    let (data, errors) = match json::<Envelope<T>>(reply) {
        Ok(body) => (body.data, body.errors),
        Err(_) => json::<Envelope<serde::de::IgnoredAny>>(reply).map(|body| (None, body.errors))?,
    };
    let errors = errors.unwrap_or_default();
    if errors.iter().any(|error| error.message.to_lowercase().contains("secondary rate limit")) {
        return Err(limit(reply, now, false));
    }
    if errors.iter().any(|error| error.is("RATE_LIMITED") || error.is("RATE_LIMIT")) {
        return Err(limit(reply, now, true));
    }
    if errors.iter().any(|error| error.is("RESOURCE_LIMITS_EXCEEDED") || error.is("MAX_NODE_LIMIT_EXCEEDED"))
    {
        return Err(Failure::TooHeavy);
    }
    match (data, errors.first()) {
        (Some(data), _) => Ok(Answer { data, errors }),
        (None, Some(error)) => Err(error.failure()),
        (None, None) => Err(Failure::Passing(Error::odd_reply("GitHub's reply had no usable data."))),
    }
}

fn limit(reply: &Reply, now: Millis, known_spent: bool) -> Failure {
    if let Some(length) = retry_after(reply) {
        return Failure::TooFast(Some(length));
    }
    let spent = known_spent || reply.number("x-ratelimit-remaining") == Some(0);
    until_reset(reply, now).filter(|_| spent).map_or(Failure::TooFast(None), Failure::Exhausted)
}

pub(super) fn retry_after(reply: &Reply) -> Option<Millis> {
    reply.number("retry-after").map(|seconds| (seconds * SECOND).clamp(SECOND, 24 * HOUR))
}

/// How long until the budget refills, by GitHub's clock where it gives one: ours may be wrong.
pub(super) fn until_reset(reply: &Reply, now: Millis) -> Option<Millis> {
    let sent = reply.header("date").and_then(|date| jiff::fmt::rfc2822::parse(date).ok());
    let now = sent.map_or(now, |date| date.timestamp().as_millisecond());
    Some((reply.number("x-ratelimit-reset")? * SECOND - now).clamp(0, HOUR) + SECOND / 2)
}

fn mentions_limit(message: &str) -> bool {
    let message = message.to_lowercase();
    message.contains("rate limit") || message.contains("abuse detection")
}

fn lacks_permission(message: &str) -> bool {
    message.contains("not accessible by")
}

fn quoted(message: &str) -> String {
    let short: String =
        crate::system::text::printable(&crate::system::secret::redact(message)).chars().take(200).collect();
    format!("{}.", short.trim_end_matches(['.', ' ']))
}

fn not_github() -> Error {
    Error::new(
        ErrorKind::Unavailable,
        "Something other than GitHub's API answered, such as a network's login page.",
        "Open a browser, sign in to this network if it asks, and try again.",
    )
}

fn not_found() -> Error {
    Error::new(ErrorKind::NotFound, "GitHub could not find it.", "Check the host, then sync and try again.")
}

fn refused(said: &str) -> Error {
    Error::new(
        ErrorKind::Refused,
        format!("GitHub refused: {said}"),
        "Try again later, or on GitHub's own site.",
    )
}

fn no_permission(said: &str) -> Error {
    Error::new(
        ErrorKind::MissingScope,
        format!("Your token is not allowed to do this: {said}"),
        "Sign in with a token that has the user:follow and gist scopes, or write access to Followers and Gists.",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reply(status: u16, headers: &[(&'static str, &str)], body: &str) -> Reply {
        let headers = headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
        Reply { status: status.try_into().unwrap(), headers: headers.collect(), body: body.into() }
    }

    #[test]
    fn a_permission_403_is_not_a_rate_limit() {
        let body = r#"{"message":"Resource not accessible by personal access token"}"#;
        let judged = status(&reply(403, &[("x-ratelimit-remaining", "0")], body), 0);
        assert!(matches!(judged, Err(Failure::Final(error)) if error.kind == ErrorKind::MissingScope));
    }

    #[test]
    fn a_spent_budget_is_timed_by_githubs_clock() {
        let headers = [
            ("x-ratelimit-remaining", "3"),
            ("x-ratelimit-reset", "90"),
            ("date", "Thu, 01 Jan 1970 00:01:00 GMT"),
        ];
        let spent = reply(200, &headers, r#"{"errors":[{"type":"RATE_LIMITED","message":"no"}]}"#);
        assert!(matches!(graphql::<Value>(&spent, 9 * HOUR), Err(Failure::Exhausted(30_500))));
    }

    #[test]
    fn a_secondary_limit_is_recognised_under_any_status() {
        let body = r#"{"message":"You have exceeded a secondary rate limit."}"#;
        assert!(matches!(status(&reply(403, &[], body), 0), Err(Failure::TooFast(None))));
        assert!(matches!(
            status(&reply(429, &[("retry-after", "7")], ""), 0),
            Err(Failure::TooFast(Some(7000)))
        ));
        assert!(matches!(status(&reply(200, &[], body), 0), Err(Failure::TooFast(None))));
        let errors = format!(r#"{{"errors":[{body}]}}"#);
        assert!(matches!(graphql::<Value>(&reply(200, &[], &errors), 0), Err(Failure::TooFast(None))));
    }

    #[test]
    fn partial_data_under_a_resource_limit_is_not_used() {
        let body = r#"{"data":{"viewer":{}},"errors":[{"type":"RESOURCE_LIMITS_EXCEEDED","message":""}]}"#;
        assert!(matches!(graphql::<Value>(&reply(200, &[], body), 0), Err(Failure::TooHeavy)));
    }
}
