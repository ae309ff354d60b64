//! One HTTP exchange, bounded in time and size. Redirects are never followed here.

use std::time::Duration;

use reqwest::header::HeaderMap;
use reqwest::{Client, RequestBuilder, StatusCode};
use rustls::CertificateError;
use tokio::time::timeout;

use crate::model::host::Host;
use crate::system::error::{Error, ErrorKind, Result};

/// GitHub stops a query after 10 s, so twice that in silence means the connection is dead.
const SILENCE: Duration = Duration::from_secs(20);
/// The slowest upload that is waited for, in bytes a second.
const SLOWEST_UPLOAD: usize = 20_000;
/// Above the 10 MB of the largest Gist file.
const LARGEST_BODY: usize = 16 << 20;

const CHECK_NETWORK: &str = "Check your network connection and try again.";
/// The HTTP client reads the environment, and a fixed proxy from the settings of macOS and Windows.
const SET_PROXY: &str = if cfg!(target_os = "linux") {
    "Behind a proxy, set HTTPS_PROXY: PAC files and the proxy settings of GNOME and KDE are not read."
} else {
    "Behind a proxy that is set by a PAC file, which is not read, set HTTPS_PROXY."
};

const OWN_AUTHORITY: &str = "A certificate that is its own authority is refused even then, and whoever runs the server must replace it.";
const TRUST_CERTIFICATE: &str = if cfg!(target_os = "linux") {
    "If your workplace has its own certificate authority, add it to the system's trust store, or set SSL_CERT_FILE to its PEM file."
} else {
    "If your workplace has its own certificate authority, add it to the system's trusted certificates."
};

#[derive(Debug)]
pub(crate) struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        self.header(name)?.trim().parse::<u32>().ok().map(i64::from)
    }
}

#[derive(Debug)]
pub(crate) enum TransportError {
    /// Nothing was sent.
    NoConnection(String),
    /// Nothing was sent, and nothing answered the attempt to connect.
    ConnectTimedOut,
    /// Nothing was sent.
    BadCertificate(CertificateError),
    TimedOut,
    Dropped,
    TooLarge,
}

impl TransportError {
    pub fn explain(&self, host: &Host) -> Error {
        let advice = if host.is_loopback() {
            CHECK_NETWORK.to_owned()
        } else {
            format!("{CHECK_NETWORK} {SET_PROXY}")
        };
        let host = host.name();
        match self {
            Self::NoConnection(why) => {
                Error::new(ErrorKind::Offline, format!("Could not reach {host} ({why})."), advice)
            }
            Self::ConnectTimedOut => {
                Error::new(ErrorKind::Offline, format!("Could not reach {host} (no answer in time)."), advice)
            }
            Self::BadCertificate(why) => bad_certificate(host, why),
            Self::TimedOut => Error::odd_reply(format!("{host} took too long to answer.")),
            Self::Dropped => Error::odd_reply(format!("The connection to {host} was dropped.")),
            Self::TooLarge => Error::odd_reply(format!("{host} sent a reply of more than 16 MB.")),
        }
    }
}

fn bad_certificate(host: &str, why: &CertificateError) -> Error {
    use CertificateError::*;
    let trust_or_replace = format!("{TRUST_CERTIFICATE} {OWN_AUTHORITY}");
    let (fault, next) = match why {
        Expired | ExpiredContext { .. } | NotValidYet | NotValidYetContext { .. } => (
            "is not valid at this time",
            "Check this computer's date and time. If they are right, tell whoever runs the server.",
        ),
        NotValidForName | NotValidForNameContext { .. } => (
            "is for another name",
            "Check the host's name, and sign in to this network in a browser if it asks you to.",
        ),
        // The one such fault that is common is a self-signed certificate with `CA:TRUE`.
        Other(_) => ("is not one that this computer trusts", trust_or_replace.as_str()),
        _ => ("is not one that this computer trusts", TRUST_CERTIFICATE),
    };
    Error::new(ErrorKind::UntrustedCertificate, format!("The certificate of {host} {fault}."), next)
}

pub(crate) fn client(host: &Host) -> Result<Client> {
    let mut builder = Client::builder()
        .user_agent(concat!("follow-sync/", env!("CARGO_PKG_VERSION")))
        .redirect(reqwest::redirect::Policy::none())
        .connect_timeout(Duration::from_secs(10));
    if host.is_loopback() {
        builder = builder.no_proxy();
    }
    // Reading the system's certificates is the slowest part of making a client, and fails if it has none.
    if !host.is_encrypted() {
        builder = builder.tls_certs_only([]);
    }
    builder.build().map_err(|error| {
        Error::new(
            ErrorKind::Offline,
            format!("Could not set up secure connections: {}.", root_cause(&error)),
            "Check that this system's CA certificates are installed.",
        )
    })
}

pub(crate) async fn exchange(request: RequestBuilder) -> Result<Reply, TransportError> {
    let (client, request) = request.build_split();
    let request = request.map_err(|error| TransportError::NoConnection(root_cause(&error)))?;
    let upload = request.body().and_then(|body| body.as_bytes()).map_or(0, <[u8]>::len);
    let patience = SILENCE + Duration::from_secs((upload / SLOWEST_UPLOAD) as u64);
    let sent = timeout(patience, client.execute(request)).await.map_err(|_| TransportError::TimedOut)?;
    let mut response = sent.map_err(|error| match certificate_error(&error) {
        Some(why) => TransportError::BadCertificate(why.clone()),
        None if error.is_connect() && error.is_timeout() => TransportError::ConnectTimedOut,
        None if error.is_connect() => TransportError::NoConnection(root_cause(&error)),
        None if error.is_timeout() => TransportError::TimedOut,
        None => TransportError::Dropped,
    })?;
    let mut body = Vec::new();
    while let Some(chunk) = timeout(SILENCE, response.chunk())
        .await
        .map_err(|_| TransportError::TimedOut)?
        .map_err(|_| TransportError::Dropped)?
    {
        if body.len() + chunk.len() > LARGEST_BODY {
            return Err(TransportError::TooLarge);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(Reply { status: response.status(), headers: std::mem::take(response.headers_mut()), body })
}

fn certificate_error<'a>(error: &'a (dyn std::error::Error + 'static)) -> Option<&'a CertificateError> {
    if let Some(rustls::Error::InvalidCertificate(why)) = error.downcast_ref() {
        return Some(why);
    }
    // The `source` of an I/O error skips the error that it wraps.
    match error.downcast_ref::<std::io::Error>() {
        Some(wrapper) => certificate_error(wrapper.get_ref()?),
        None => certificate_error(error.source()?),
    }
}

fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_connection_mentions_proxies_wherever_one_could_be_needed() {
        let advice =
            |host| TransportError::NoConnection("refused".into()).explain(&Host::parse(host).unwrap()).next;
        assert_eq!(advice("github.com"), format!("{CHECK_NETWORK} {SET_PROXY}"));
        assert_eq!(advice("http://127.0.0.1:9"), CHECK_NETWORK);
    }
}
