//! The flags that narrow and order a list, on `list` and on every command that takes `--list`,
//! and those that narrow the history.

use follow_sync_core::text::counted;
use follow_sync_core::{
    HistoryFilter, HistoryKind, ListName, ListQuery, Network, Result, SignalFilter, Sort,
};

use crate::args::one_of;
use crate::terminal;

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct Filters {
    /// Only those with all of these words in their login, name, bio or note
    #[arg(long, requires = "list", value_name = "TEXT")]
    search: Option<String>,
    /// Only those with this signal; can be repeated
    #[arg(long, requires = "list", value_name = "NAME", value_parser = one_of::<SignalFilter>(signal_names()))]
    signal: Vec<SignalFilter>,
    /// Only those without this signal; can be repeated
    #[arg(long, requires = "list", value_name = "NAME", value_parser = one_of::<SignalFilter>(signal_names()))]
    no_signal: Vec<SignalFilter>,
    /// Only those whose follow is at least this old
    #[arg(long, requires = "list", value_name = "DAYS")]
    older_than: Option<u32>,
    /// Only those whose follow is less than this old
    #[arg(long, requires = "list", value_name = "DAYS")]
    newer_than: Option<u32>,
    /// Only those known to have at least this many followers
    #[arg(long, requires = "list", value_name = "N")]
    min_followers: Option<u32>,
    /// Only those known to have at most this many followers
    #[arg(long, requires = "list", value_name = "N")]
    max_followers: Option<u32>,
    /// The order [default: newest]
    #[arg(long, requires = "list", value_name = "ORDER", value_parser = one_of::<Sort>(Sort::ALL.iter().map(|sort| sort.name())))]
    sort: Option<Sort>,
    /// Only the first N in that order
    #[arg(long, requires = "list", value_name = "N")]
    pub limit: Option<usize>,
    /// First ask GitHub when each last pushed, which `inactive` and `pushed` need; 50 accounts a request
    #[arg(long, requires = "list")]
    pub check_activity: bool,
}

impl Filters {
    /// Gives the query, after checking activity if asked to.
    pub async fn prepare(&self, network: &Network, list: ListName) -> Result<ListQuery> {
        let query = self.query(list);
        if self.check_activity {
            let mut unjudged = query.clone();
            unjudged.with.retain(|signal| *signal != SignalFilter::Inactive);
            unjudged.without.retain(|signal| *signal != SignalFilter::Inactive);
            network.check_activity(&network.all_ids(&unjudged)?).await?;
        } else if query.sort == Sort::Pushed
            && let unknown @ 1.. = network.count_unsorted(list, query.sort)?
        {
            let accounts = counted(unknown as u64, "account");
            terminal::warn(format_args!(
                "The last push of {accounts} in this list is unknown, so they come last. --check-activity asks GitHub."
            ));
        }
        Ok(query)
    }

    pub fn narrows(&self) -> bool {
        self.search.is_some()
            || self.older_than.or(self.newer_than).is_some()
            || self.min_followers.or(self.max_followers).is_some()
            || !self.signal.is_empty()
            || !self.no_signal.is_empty()
    }

    fn query(&self, list: ListName) -> ListQuery {
        let mut query = ListQuery::whole(list);
        query.search = self.search.clone().unwrap_or_default();
        query.with = self.signal.clone();
        query.without = self.no_signal.clone();
        query.older_than = self.older_than;
        query.newer_than = self.newer_than;
        query.min_followers = self.min_followers;
        query.max_followers = self.max_followers;
        query.sort = self.sort.unwrap_or(query.sort);
        query
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct HistoryFilters {
    /// Only events of this kind; can be repeated
    #[arg(long, value_name = "KIND", value_parser = one_of::<HistoryKind>(HistoryKind::ALL.iter().map(|kind| kind.name())))]
    kind: Vec<HistoryKind>,
    /// Only events that are less than this old
    #[arg(long, value_name = "DAYS")]
    newer_than: Option<u32>,
    /// Only those with all of these words in their login, an earlier login, their name, bio or note
    #[arg(long, value_name = "TEXT")]
    search: Option<String>,
    /// Only those who have this signal today; can be repeated
    #[arg(long, value_name = "NAME", value_parser = one_of::<SignalFilter>(signal_names()))]
    signal: Vec<SignalFilter>,
    /// Only those who do not have this signal today; can be repeated
    #[arg(long, value_name = "NAME", value_parser = one_of::<SignalFilter>(signal_names()))]
    no_signal: Vec<SignalFilter>,
    /// Only the newest N that pass the other filters
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl HistoryFilters {
    pub fn filter(&self) -> HistoryFilter {
        let mut filter = HistoryFilter::default();
        filter.kinds = self.kind.clone();
        filter.newer_than = self.newer_than;
        filter.search = self.search.clone().unwrap_or_default();
        filter.limit = self.limit;
        filter.with = self.signal.clone();
        filter.without = self.no_signal.clone();
        filter
    }
}

fn signal_names() -> impl Iterator<Item = &'static str> {
    SignalFilter::ALL.iter().map(|signal| signal.name())
}
