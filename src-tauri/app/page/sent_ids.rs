//! The page reads a list's ids again after every change, and a large list's are over a megabyte. So the
//! last answer is remembered, and the next one leaves out the start and the end that the two share.

use follow_sync_core::AccountId;
use serde::Serialize;
use ts_rs::TS;

/// A list's ids, in terms of those that the page has.
#[derive(Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ListIds {
    /// What the page names as `known` when it next asks.
    version: u64,
    /// How many of the page's first ids come first.
    same_at_start: usize,
    between: Vec<AccountId>,
    /// How many of its last ids come last.
    same_at_end: usize,
}

#[derive(Default)]
pub struct SentIds {
    version: u64,
    ids: Vec<AccountId>,
}

impl SentIds {
    /// Unless the page has the very last answer, it gets every id.
    pub fn answer(&mut self, ids: Vec<AccountId>, known: Option<u64>) -> ListIds {
        let sent = if known == Some(self.version) { &self.ids[..] } else { &[] };
        let same_at_start = ids.iter().zip(sent).take_while(|(new, old)| new == old).count();
        let ends = ids[same_at_start..].iter().rev().zip(sent[same_at_start..].iter().rev());
        let same_at_end = ends.take_while(|(new, old)| new == old).count();
        let between = ids[same_at_start..ids.len() - same_at_end].to_vec();
        *self = Self { version: self.version + 1, ids };
        ListIds { version: self.version, same_at_start, between, same_at_end }
    }

    pub fn forget(&mut self) {
        *self = Self { version: self.version + 1, ids: Vec::new() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_can_rebuild_each_list_from_the_one_that_it_has_even_after_a_lost_answer() {
        let mut random = fastrand::Rng::with_seed(7);
        let (mut sent, mut page, mut known) = (SentIds::default(), Vec::new(), None);
        for _ in 0..2000 {
            let ids = Vec::from_iter((1..=6).filter(|_| random.u8(..5) > 0));
            let answer = sent.answer(ids.clone(), known);
            if random.u8(..8) > 0 {
                let (start, end) = (&page[..answer.same_at_start], &page[page.len() - answer.same_at_end..]);
                (page, known) = ([start, &answer.between, end].concat(), Some(answer.version));
                assert_eq!(page, ids);
            }
        }
    }

    #[test]
    fn one_who_leaves_costs_no_ids() {
        let mut sent = SentIds::default();
        let known = sent.answer(vec![1, 2, 3, 4], None).version;
        let expected = ListIds { version: 2, same_at_start: 1, between: Vec::new(), same_at_end: 2 };
        assert_eq!(sent.answer(vec![1, 3, 4], Some(known)), expected);
    }
}
