//! Where a GitHub lives: github.com, a `ghe.com` tenant, or an Enterprise Server.

use url::Url;

use crate::system::error::{Error, ErrorKind, Result};

/// A GitHub to talk to: github.com, or an enterprise's own, with the addresses of its APIs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Host {
    name: String,
    web: Url,
    rest: Url,
    graphql: Url,
}

impl Host {
    /// Takes a host name or a URL. Plain `http` is for loopback only.
    pub fn parse(text: &str) -> Result<Self> {
        let invalid = |why: &str| {
            Error::new(
                ErrorKind::Usage,
                format!("That is not a usable GitHub host: {why}."),
                "Give a name such as github.com or github.example.com.",
            )
        };
        let text = text.trim();
        let given =
            if text.contains("://") { Url::parse(text) } else { Url::parse(&format!("https://{text}")) };
        let given = given.map_err(|error| invalid(&error.to_string()))?;
        if given.scheme() != "https" && !(given.scheme() == "http" && is_loopback(&given)) {
            return Err(invalid("only https keeps your token private"));
        }
        if !given.username().is_empty() || given.password().is_some() {
            return Err(invalid("it has a user name in it"));
        }
        let origin = given.origin().ascii_serialization();
        let name = match origin.strip_prefix("https://") {
            Some("www.github.com" | "api.github.com") => "github.com",
            Some(name) => name,
            None => &origin,
        };
        let (web, rest, graphql) = if name == "github.com" || name.ends_with(".ghe.com") {
            (format!("https://{name}"), format!("https://api.{name}"), format!("https://api.{name}/graphql"))
        } else {
            (origin.clone(), format!("{origin}/api/v3"), format!("{origin}/api/graphql"))
        };
        let url = |text: &str| Url::parse(text).map_err(|error| invalid(&error.to_string()));
        Ok(Self { name: name.to_owned(), web: url(&web)?, rest: url(&rest)?, graphql: url(&graphql)? })
    }

    /// The same host under a fixed name, for one whose address changes from run to run.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Identifies the host in the account list, the keyring and folder names.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_loopback(&self) -> bool {
        is_loopback(&self.web)
    }

    /// Every address of a host has the same scheme.
    pub(crate) fn is_encrypted(&self) -> bool {
        self.web.scheme() == "https"
    }

    pub(crate) fn web(&self, segments: &[&str]) -> Url {
        below(&self.web, segments)
    }

    pub(crate) fn rest(&self, segments: &[&str]) -> Url {
        below(&self.rest, segments)
    }

    pub(crate) fn graphql(&self) -> Url {
        self.graphql.clone()
    }

    /// Whether `url` is where this host keeps Gists and their raw files.
    pub(crate) fn serves_gist(&self, url: &Url) -> bool {
        self.is_on(url, "gist") || self.is_on_content_host(url, "gist.githubusercontent.com")
    }

    pub(crate) fn serves_avatar(&self, url: &Url) -> bool {
        self.is_on(url, "avatars") || self.is_on_content_host(url, "avatars.githubusercontent.com")
    }

    /// A service is at `HOST/service/…`, or at `service.HOST` with subdomain isolation.
    fn is_on(&self, url: &Url, service: &str) -> bool {
        let subdomain = format!("{service}.{}", self.web.host_str().unwrap_or_default());
        let same_way_in = url.scheme() == self.web.scheme() && url.port() == self.web.port();
        let in_folder = url.host() == self.web.host() && url.path().starts_with(&format!("/{service}/"));
        same_way_in && url.username().is_empty() && (in_folder || url.host_str() == Some(&subdomain))
    }

    fn is_on_content_host(&self, url: &Url, name: &str) -> bool {
        self.name == "github.com" && url.origin().ascii_serialization() == format!("https://{name}")
    }
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(url::Host::Domain(name)) => name == "localhost",
        Some(url::Host::Ipv4(address)) => address.is_loopback(),
        Some(url::Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// Each segment is escaped, so a login cannot change the path.
fn below(base: &Url, segments: &[&str]) -> Url {
    let mut url = base.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    url
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_host_has_its_own_api_roots() {
        for (given, rest, graphql) in [
            ("GitHub.com", "https://api.github.com/user", "https://api.github.com/graphql"),
            ("https://acme.ghe.com/", "https://api.acme.ghe.com/user", "https://api.acme.ghe.com/graphql"),
            (
                "git.example:8443",
                "https://git.example:8443/api/v3/user",
                "https://git.example:8443/api/graphql",
            ),
            ("http://127.0.0.1:81", "http://127.0.0.1:81/api/v3/user", "http://127.0.0.1:81/api/graphql"),
        ] {
            let host = Host::parse(given).unwrap();
            assert_eq!((host.rest(&["user"]).as_str(), host.graphql().as_str()), (rest, graphql));
            assert_eq!(Host::parse(host.name()).unwrap(), host);
        }
    }

    #[test]
    fn unsafe_hosts_are_refused() {
        for given in ["http://git.example", "ftp://localhost", "https://me:pw@git.example", "", "a b"] {
            assert!(Host::parse(given).is_err(), "{given}");
        }
    }

    #[test]
    fn raw_files_come_only_from_the_hosts_own_gist_origin() {
        let serves = |host: &str, url: &str| Host::parse(host).unwrap().serves_gist(&url.parse().unwrap());
        assert!(serves("github.com", "https://gist.githubusercontent.com/a/b"));
        assert!(serves("git.example", "https://gist.git.example/a"));
        assert!(serves("git.example", "https://git.example/gist/a"));
        assert!(!serves("git.example", "https://gist.githubusercontent.com/a/b"));
        assert!(!serves("git.example", "https://git.example/gist/../admin"));
        assert!(!serves("git.example", "http://git.example/gist/a"));
        assert!(!serves("github.com", "https://gist.githubusercontent.com.example/a"));
    }

    #[test]
    fn a_login_stays_one_path_segment() {
        assert_eq!(Host::parse("github.com").unwrap().web(&["a/../b?c"]).path(), "/a%2F..%2Fb%3Fc");
    }
}
