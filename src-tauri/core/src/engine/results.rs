//! The results of bulk batches, each of which stays in the status until it is dismissed.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::Network;
use crate::model::batch::{Batch, BatchId, BatchState};
use crate::system::threads::locked;

/// The bulk batches that this process has started or seen open, less the results that have gone.
#[derive(Default)]
pub(super) struct Results(Mutex<BTreeSet<BatchId>>);

impl Results {
    pub fn expect(&self, batch: &Batch) {
        if batch.bulk {
            locked(&self.0).insert(batch.id);
        }
    }

    pub fn take_over_from(&self, other: &Self) {
        let theirs = std::mem::take(&mut *locked(&other.0));
        locked(&self.0).extend(theirs);
    }
}

impl Network {
    /// Takes a batch out of the status's `results`. It stays among [`Self::batches`].
    pub fn dismiss_result(&self, id: BatchId) {
        locked(&self.0.results.0).remove(&id);
        self.changed();
    }

    /// Newest first. A result goes by itself once an undo or a retry of its batch has begun.
    pub(super) fn results_besides(&self, open: &[Batch]) -> Vec<Batch> {
        open.iter().for_each(|batch| self.0.results.expect(batch));
        let mut expected = locked(&self.0.results.0);
        let mut batches = Vec::from_iter(expected.iter().rev().filter_map(|id| self.batch(*id).ok()));
        let is_replaced = |batch: &Batch| batches.iter().any(|later| replaces(later, batch));
        for batch in batches.iter().filter(|batch| is_replaced(batch)) {
            expected.remove(&batch.id);
        }
        batches.retain(|batch| {
            let has_ended = matches!(batch.state, BatchState::Finished | BatchState::Cancelled);
            has_ended && expected.contains(&batch.id) && open.iter().all(|it| it.id != batch.id)
        });
        batches
    }
}

fn replaces(later: &Batch, earlier: &Batch) -> bool {
    later.id > earlier.id && later.retries.or(later.undoes) == Some(earlier.retries.unwrap_or(earlier.id))
}
