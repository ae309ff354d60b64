//! Finds where a REST list differs from a prediction while fetching as few pages as it can.
//!
//! The list ascends by id, so between two fetched pages the prediction says how many entries
//! there should be. If the page numbers agree, that stretch is taken as unchanged; if not, the
//! page in the middle is next. This file is pure: it is given pages and says which one it wants.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::account::{AccountId, RestPage};

const SIZE: usize = RestPage::SIZE;

#[derive(Debug, Clone)]
pub(crate) struct Page {
    pub ids: Vec<AccountId>,
    pub has_next: bool,
    /// The number of the last page, if the reply gave it.
    pub last: Option<u32>,
}

/// The pages are not those of one ascending list, so nothing can be concluded from them.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct NotAscending;

#[derive(Debug)]
pub(crate) struct Bisection<'a> {
    predicted: &'a [AccountId],
    /// The pages that had entries, by number from 1.
    pages: BTreeMap<u32, Vec<AccountId>>,
    /// The last page, once known; 0 for an empty list.
    end: Option<u32>,
    first_empty: Option<u32>,
    hint: Option<u32>,
    probes: BTreeSet<u32>,
    /// Every stretch up to this page is accounted for.
    settled: u32,
}

impl<'a> Bisection<'a> {
    /// `predicted` ascends. The pages on which `probes` would stand are fetched in any case.
    pub fn new(predicted: &'a [AccountId], probes: &[AccountId]) -> Self {
        let probes = probes
            .iter()
            .map(|id| (predicted.partition_point(|other| other < id) / SIZE + 1) as u32)
            .collect();
        let hint = Some(predicted.len().div_ceil(SIZE).max(1) as u32);
        Self { predicted, pages: BTreeMap::new(), end: None, first_empty: None, hint, probes, settled: 0 }
    }

    /// The page to fetch next, or `None` when the bisection is complete.
    pub fn wanted(&mut self) -> Option<u32> {
        let Some(end) = self.end else { return Some(self.toward_end()) };
        if let Some(probe) = self.probes.iter().find(|page| **page <= end && !self.pages.contains_key(page)) {
            return Some(*probe);
        }
        for (&number, ids) in self.pages.range(self.settled + 1..) {
            let from = self.pages.get(&self.settled).map_or(0, |before| self.rank_after(before));
            let expected = self.rank_before(ids).saturating_sub(from);
            let between = number - self.settled - 1;
            if between > 0 && between as usize * SIZE != expected {
                return Some(self.settled + between.div_ceil(2));
            }
            self.settled = number;
        }
        None
    }

    pub fn add(&mut self, number: u32, page: Page) -> Result<(), NotAscending> {
        self.hint = page.last;
        if page.ids.is_empty() {
            // Only a page past the end can be empty.
            if page.has_next || self.pages.range(number..).next().is_some() {
                return Err(NotAscending);
            }
            self.first_empty = Some(number);
        } else {
            // Neighbours may overlap by an entry or two, if someone followed between two requests.
            let before =
                self.pages.range(..number).next_back().is_none_or(|(_, other)| other[0] < page.ids[0]);
            let after = self.pages.range(number..).next().is_none_or(|(_, other)| page.ids[0] < other[0]);
            let is_last = !page.has_next && self.end.is_none();
            let sized = page.ids.len() == SIZE || (is_last && page.ids.len() < SIZE);
            if !(before && after && sized && page.ids.is_sorted_by(|a, b| a < b)) {
                return Err(NotAscending);
            }
            self.end = self.end.or(is_last.then_some(number));
            self.pages.insert(number, page.ids);
        }
        if self.end.is_none() && self.first_empty == Some(self.last_full() + 1) {
            self.end = Some(self.last_full());
        }
        Ok(())
    }

    /// The predicted ids that should have been on a fetched page and were not, in ascending order.
    pub fn missing(&self) -> Vec<AccountId> {
        let mut seen: Vec<AccountId> = self.pages.values().flatten().copied().collect();
        seen.sort_unstable();
        let mut missing = Vec::new();
        let mut covered = 0;
        let mut previous = 0;
        for (&number, ids) in &self.pages {
            let from = if number == previous + 1 { covered } else { self.rank_before(ids).max(covered) };
            covered = self.rank_after(ids).max(from);
            missing.extend(self.predicted[from..covered].iter().filter(|id| seen.binary_search(id).is_err()));
            previous = number;
        }
        missing.extend(&self.predicted[covered..]);
        missing
    }

    fn last_full(&self) -> u32 {
        self.pages.last_key_value().map_or(0, |(number, _)| *number)
    }

    fn toward_end(&self) -> u32 {
        let low = self.last_full();
        let high = self.first_empty.unwrap_or(u32::MAX);
        let guess = if self.first_empty.is_some() { low.midpoint(high) } else { low + 1 };
        self.hint.filter(|hint| low < *hint && *hint < high).unwrap_or(guess)
    }

    fn rank_before(&self, page: &[AccountId]) -> usize {
        self.predicted.partition_point(|id| Some(id) < page.first())
    }

    fn rank_after(&self, page: &[AccountId]) -> usize {
        self.predicted.partition_point(|id| Some(id) <= page.last())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    struct Outcome {
        missing: Vec<AccountId>,
        unexpected: Vec<AccountId>,
        requests: usize,
    }

    fn bisect(
        predicted: &[i64],
        actual: &[i64],
        probes: &[i64],
        links: bool,
    ) -> Result<Outcome, NotAscending> {
        let (mut bisection, mut unexpected, mut requests) =
            (Bisection::new(predicted, probes), Vec::new(), 0);
        let last = actual.len().div_ceil(SIZE) as u32;
        while let Some(number) = bisection.wanted() {
            requests += 1;
            assert!(requests < 40 + actual.len() / SIZE, "the bisection does not end");
            let ids = actual.chunks(SIZE).nth(number as usize - 1).unwrap_or_default().to_vec();
            unexpected.extend(ids.iter().filter(|id| predicted.binary_search(id).is_err()));
            let has_next = if links { number < last } else { ids.len() == SIZE };
            bisection.add(number, Page { ids, has_next, last: links.then_some(last) })?;
        }
        unexpected.sort_unstable();
        Ok(Outcome { missing: bisection.missing(), unexpected, requests })
    }

    /// A network of `size` ids, and the same without up to `changes` of them.
    fn networks(size: usize, changes: usize, seed: u64) -> (Vec<i64>, Vec<i64>, Vec<i64>) {
        let mut random = fastrand::Rng::with_seed(seed);
        let whole: Vec<i64> = (0..size as i64).map(|n| n * 10 + random.i64(1..10)).collect();
        let mut removed = random.choose_multiple(whole.iter().copied(), changes);
        removed.sort_unstable();
        let rest = whole.iter().copied().filter(|id| removed.binary_search(id).is_err()).collect();
        (whole, rest, removed)
    }

    fn sizes() -> impl Strategy<Value = usize> {
        prop_oneof![0..4000usize, (0..30usize, 0..3usize).prop_map(|(pages, more)| pages * SIZE + more)]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_departure_is_found(size in sizes(), changes in prop_oneof![0..6usize, 0..4000usize], seed: u64, links: bool) {
            let (before, after, left) = networks(size, changes, seed);
            let found = bisect(&before, &after, &[], links).unwrap();
            prop_assert_eq!((found.missing, found.unexpected), (left, vec![]));
        }

        #[test]
        fn every_unforeseen_arrival_is_found(size in sizes(), changes in 0..500usize, seed: u64, links: bool) {
            let (after, before, came) = networks(size, changes, seed);
            let found = bisect(&before, &after, &[], links).unwrap();
            prop_assert_eq!((found.missing, found.unexpected), (vec![], came));
        }

        #[test]
        fn mixed_changes_are_never_invented_and_hide_only_in_pairs(size in sizes(), changes in 0..12usize, seed: u64) {
            let (whole, _, changed) = networks(size, changes, seed);
            let (left, came): (Vec<i64>, Vec<i64>) = changed.iter().partition(|id| *id % 2 == 0);
            let without = |ids: &[i64]| whole.iter().copied().filter(|id| !ids.contains(id)).collect::<Vec<_>>();
            let found = bisect(&without(&came), &without(&left), &[], true).unwrap();
            prop_assert!(found.missing.iter().all(|id| left.contains(id)));
            prop_assert!(found.unexpected.iter().all(|id| came.contains(id)));
            prop_assert_eq!(left.len() - found.missing.len(), came.len() - found.unexpected.len());
        }
    }

    #[test]
    fn one_departure_among_145000_takes_a_dozen_requests_and_none_takes_one() {
        let (before, after, left) = networks(145_050, 1, 7);
        let found = bisect(&before, &after, &[], true).unwrap();
        assert_eq!(found.missing, left);
        assert!(found.requests <= 12, "{}", found.requests);
        assert_eq!(bisect(&before, &before, &[], true).unwrap().requests, 1);
    }

    #[test]
    fn a_probe_uncovers_an_arrival_and_a_departure_that_cancel_out() {
        let before: Vec<i64> = (1..=2000).filter(|id| *id != 350).collect();
        let after: Vec<i64> = (1..=2000).filter(|id| *id != 1250).collect();
        assert!(bisect(&before, &after, &[], true).unwrap().missing.is_empty());
        let found = bisect(&before, &after, &[350], true).unwrap();
        assert_eq!((found.missing, found.unexpected), (vec![1250], vec![350]));
    }

    #[test]
    fn a_list_in_another_order_or_a_short_page_proves_nothing() {
        let ids: Vec<i64> = (1..=250).collect();
        let reversed: Vec<i64> = ids.iter().rev().copied().collect();
        assert!(bisect(&ids, &reversed, &[], true).is_err());
        let short = Page { ids: vec![1, 2], has_next: true, last: Some(3) };
        assert_eq!(Bisection::new(&ids, &[]).add(1, short), Err(NotAscending));
    }
}
