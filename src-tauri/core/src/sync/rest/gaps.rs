//! The rule for gaps between pages. An id that lies between the last of one page and the first of the
//! next is in a gap, where absence proves nothing: a departure between the two requests moves people
//! back across it. So whoever is expected in a gap must be asked about, or the gap read again.
//!
//! Gaps mean nothing unless the list ascends.
//!
//! For example, someone on page 1 leaves just after page 2 has been read. Everyone moves up one place, so the
//! person who was first on page 3 is now last on page 2, and is seen on neither. Without a token the budget
//! may not allow reading those pages again, and the account then stays in the list until a later sync can
//! check.
//!
//! A first sync has no stored list that would show whom it missed, so it reads everything twice. Without a
//! token it does that only if the budget would still have room for another sync. Otherwise it reads two kinds
//! of gap again. The first is a gap at which the read was paused, since a change had the most time to happen
//! there. The second, while the budget lasts, is a gap that could hide someone from the user's other list,
//! who would then wrongly be called a fan or a non-follower. The remaining gaps are remembered, and whoever
//! turns up in one at the next sync is not announced as new.

use super::reader::{PageRead, Reader};
use crate::model::account::{AccountId, Sides};
use crate::model::sync_state::IdRange;
use crate::system::clock::MINUTE;
use crate::system::error::Result;

#[derive(Debug, Clone, Copy)]
struct Gap {
    page_before: u32,
    ids: IdRange,
    /// The two pages were read over a minute apart, as after a wait for the budget or a restart.
    spans_a_pause: bool,
}

impl Gap {
    /// Those of `expected` whom the two pages could have missed. `expected` ascends.
    fn could_hide(self, expected: &[AccountId]) -> &[AccountId] {
        let later = &expected[expected.partition_point(|id| *id <= self.ids.after)..];
        &later[..later.partition_point(|id| *id < self.ids.before)]
    }
}

impl Reader<'_> {
    /// Those of `expected` whose absence from the pages proves nothing. `expected` ascends.
    pub fn in_a_gap(&self, expected: &[AccountId]) -> Vec<AccountId> {
        self.gaps().into_iter().flat_map(|gap| gap.could_hide(expected)).copied().collect()
    }

    /// Reads again each gap that could hide one of `expected`, as far as the budget allows, and returns
    /// the other gaps. A first read knows few whom to expect, so it also reads those that span a pause.
    pub async fn read_gaps(&mut self, expected: &[AccountId]) -> Result<Vec<IdRange>> {
        let mut unread = Vec::new();
        for gap in self.gaps() {
            let is_suspect = !gap.could_hide(expected).is_empty() && self.can_read_a_gap();
            if is_suspect || (gap.spans_a_pause && self.predicted.is_empty()) {
                self.read_gap(gap).await?;
            } else {
                unread.push(gap.ids);
            }
        }
        Ok(unread)
    }

    /// Without a token, a sync does not wait an hour only to read a gap.
    pub fn can_read_a_gap(&self) -> bool {
        self.github.credentials().has_token() || self.github.can_afford(2)
    }

    /// The gaps between the pages as they were last read.
    fn gaps(&self) -> Vec<Gap> {
        let gap_after = |(&number, page): (&u32, &PageRead)| {
            let next =
                self.pages.get(&(number + 1)).filter(|next| page.has_next && page.last < next.first)?;
            Some(Gap {
                page_before: number,
                ids: IdRange { after: page.last, before: next.first },
                spans_a_pause: (next.fetched_at - page.fetched_at).abs() > MINUTE,
            })
        };
        self.pages.iter().filter_map(gap_after).collect()
    }

    /// Reads the pages that now hold a gap's ids, however far they have moved. That is usually two.
    /// A first read, where nobody can be taken for gone, stops at one if that page ends as it did.
    async fn read_gap(&mut self, gap: Gap) -> Result<()> {
        let mut number = gap.page_before;
        let Some(mut page) = self.fetch_bounds(number).await? else { return Ok(()) };
        if self.predicted.is_empty() && page.last == gap.ids.after && page.is_full && !gap.spans_a_pause {
            return Ok(());
        }
        let mut earlier = (number, page);
        while earlier.0 > 1 && earlier.1.first > gap.ids.after {
            let Some(before) = self.fetch_bounds(earlier.0 - 1).await? else { return Ok(()) };
            earlier = (earlier.0 - 1, before);
        }
        while page.has_next && page.last < gap.ids.before {
            number += 1;
            match self.fetch_bounds(number).await? {
                Some(next) if next.last > page.last => page = next,
                _ => break,
            }
        }
        Ok(())
    }
}

/// Whom a first read expects in each list: those seen only in the other, in ascending order. If a page
/// had shifted, they would wrongly count as fans or as not following back.
pub(super) fn only_in_other_list(readers: &[Reader<'_>]) -> Sides<Vec<AccountId>> {
    let mut ids = Sides::<Vec<AccountId>>::default();
    for reader in readers {
        for other in readers.iter().filter(|other| other.side != reader.side) {
            ids[reader.side].extend(other.seen.difference(&reader.seen));
        }
        ids[reader.side].sort_unstable();
    }
    ids
}
