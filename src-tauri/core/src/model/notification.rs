//! The sentence that tells the user of a sync's news while they are doing something else.

use crate::model::history::{HistoryEntry, HistoryKind};
use crate::model::period::{FollowerChange, PeriodReport, ReportLimits};
use crate::system::text::{counted, printable};

/// What [`notification`] needs of a report: the first gain, and every loss, since the user's own
/// removals are among them.
pub(crate) fn limits() -> ReportLimits {
    let mut limits = ReportLimits::new(1, 0);
    limits.lost.named = usize::MAX;
    limits
}

/// Names whoever matters most, as in "ada unfollowed you, and 3 more changes". `others` are the events that
/// moved nobody in or out of Followers. What is folded, and what the user did, is no news.
pub(crate) fn notification(report: &PeriodReport, others: &[HistoryEntry]) -> Option<String> {
    let is_theirs = |change: &&FollowerChange| change.kind != Some(HistoryKind::YouRemoved);
    let lost = Vec::from_iter(report.lost.named.iter().filter(is_theirs));
    let firsts = lost.first().copied().into_iter().chain(report.gained.named.first());
    let first = match firsts.min_by_key(|change| change.tie.is_none()) {
        Some(change) => sentence(change.kind, &change.login, None),
        None => {
            let entry = others.first()?;
            sentence(Some(entry.kind), &entry.login, entry.previous_login.as_deref())
        }
    };
    Some(match (report.gained.named_count + (lost.len() + others.len()) as u64).saturating_sub(1) {
        0 => first,
        more => format!("{first}, and {}", counted(more, "more change")),
    })
}

/// It gives the login, since a name can claim to be anyone.
fn sentence(kind: Option<HistoryKind>, login: &str, previous_login: Option<&str>) -> String {
    printable(&match previous_login {
        Some(previous) => format!("{previous} is now {login}"),
        None => format!("{login} {}", HistoryKind::describe(kind)),
    })
}
