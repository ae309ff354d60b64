//! The operations in `graphql/`, typed against the schema there.
//!
//! GitHub refuses a whole query that selects any field on `Organization`, unless the token has `read:org`.
//! The app does not ask for that scope, so no operation may select such a field, and `scripts/schema.mjs`
//! fails if one does. Organizations are read by REST instead. If one turns the token away, what is public
//! about it is asked for without the token.

use graphql_client::GraphQLQuery;

type DateTime = String;
#[allow(clippy::upper_case_acronyms)] // The schema's name for it.
type URI = String;

macro_rules! operations {
    ($file:tt: $($name:ident),+) => {$(
        #[derive(GraphQLQuery)]
        #[graphql(schema_path = "../../graphql/schema.graphql", query_path = $file, fragments_other_variant = "true")]
        pub struct $name;
    )+};
}

operations!("../../graphql/viewer.graphql": Viewer);
operations!("../../graphql/network.graphql": Lists, BareLists, Lookup, BareLookup, Logins);
operations!("../../graphql/follow.graphql": FollowUser, UnfollowUser, FollowOrganization, UnfollowOrganization);
operations!("../../graphql/preview.graphql": Followable, Sponsorships);
operations!("../../graphql/profile.graphql": Profile, Pushes);

// graphql_client generates each fragment anew for every operation, so one conversion for all of
// them has to be a macro.

/// The `Identity` fragment as an `Option<Account>`.
macro_rules! account {
    ($identity:expr, $details:expr) => {{
        let identity = $identity;
        identity.database_id.or_else(|| $crate::github::node_id::decode(&identity.id)).map(|id| {
            $crate::model::account::Account {
                id,
                node_id: identity.id,
                login: identity.login,
                organization: false,
                details: $details,
            }
        })
    }};
}

/// The `Details` fragment.
macro_rules! details {
    ($details:expr) => {
        Some($crate::model::account::Details {
            name: $details.name.filter(|name| !name.is_empty()),
            bio: $details.bio.filter(|bio| !bio.is_empty()),
            followers: Some($details.followers.total_count),
            following: Some($details.following.total_count),
        })
    };
}

pub(super) use {account, details};
