//! The ways in which a host or a token can differ from another.

use serde::{Deserialize, Serialize};

/// What GitHub does not promise. The defaults are what has been observed.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Quirks {
    pub oldest_first: bool,
    pub undated_cursors: bool,
    pub stuck_cursors: bool,
    pub rest_descends: bool,
    /// REST refuses pages past this one.
    pub rest_depth: usize,
    /// REST's lists leave these accounts out, though the totals count them.
    pub unlisted: Vec<i64>,
    pub count_skew: i64,
    /// The most accounts that one query may return.
    pub most_nodes: usize,
    /// Accounts whose nested fields fail, and accounts that fail whatever is asked.
    pub broken_details: Vec<i64>,
    pub broken: Vec<i64>,
    /// Accounts that make every GraphQL reply that would hold them fail as a whole.
    pub breaks_replies: Vec<i64>,
    pub ghosts_resolve: bool,
    pub ghost_removal: GhostRemoval,
    pub public_profiles: bool,
    pub gists: bool,
    /// How much of a Gist's content comes inline.
    pub inline_bytes: usize,
    /// Where raw Gist files are said to be, if not here.
    pub raw_origin: Option<String>,
    /// They are enforced as GitHub enforces them.
    pub scopes: String,
    /// The token reports no scopes, as a fine-grained one does not.
    pub fine_grained: bool,
    pub graphql_refused: bool,
    /// Every organisation turns the token away.
    pub restricted_organizations: bool,
    /// Whether the routes for blocking exist.
    pub blocks: bool,
    /// How long after it has ended the follows a new block shows.
    pub block_delay_ms: i64,
    /// Accounts flagged as spam, which the route for one login never shows as blocked.
    pub flagged: Vec<i64>,
    /// Without a token, the viewer's counts are 0 and their lists empty.
    pub viewer_private: bool,
    /// Raw Gist files answer with a login page.
    pub private_mode: bool,
    /// Profile pages served in a minute before a 429.
    pub pages_per_minute: usize,
    pub anonymous_budget: i64,
    pub budget: i64,
    pub token_lifetime_seconds: Option<i64>,
    /// The expiry that each reply reports, in milliseconds since 1970.
    pub token_expires_at: Option<i64>,
    pub deny_sign_in: bool,
    pub latency_ms: u64,
    /// Lets time pass on GitHub for a test that has no say over the clock.
    pub days_ahead: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum GhostRemoval {
    Rest,
    Graphql,
    Never,
}

impl Default for Quirks {
    fn default() -> Self {
        Self {
            oldest_first: false,
            undated_cursors: false,
            stuck_cursors: false,
            rest_descends: false,
            rest_depth: usize::MAX,
            unlisted: Vec::new(),
            count_skew: 0,
            most_nodes: usize::MAX,
            broken_details: Vec::new(),
            broken: Vec::new(),
            breaks_replies: Vec::new(),
            ghosts_resolve: true,
            ghost_removal: GhostRemoval::Rest,
            public_profiles: true,
            gists: true,
            inline_bytes: 900_000,
            raw_origin: None,
            scopes: "gist, user:follow".to_owned(),
            fine_grained: false,
            graphql_refused: false,
            restricted_organizations: false,
            blocks: true,
            block_delay_ms: 0,
            flagged: Vec::new(),
            viewer_private: false,
            private_mode: false,
            pages_per_minute: usize::MAX,
            anonymous_budget: 60,
            budget: 5000,
            token_lifetime_seconds: None,
            token_expires_at: None,
            deny_sign_in: false,
            latency_ms: 0,
            days_ahead: 0,
        }
    }
}

impl Quirks {
    /// `user` includes `user:follow`.
    pub(crate) fn grants(&self, scope: &str) -> bool {
        self.scopes
            .split(',')
            .map(str::trim)
            .any(|held| held == scope || scope.split(':').next() == Some(held))
    }
}
