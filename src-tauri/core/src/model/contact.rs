//! GitHub's time, which is the one clock that all devices share, as the latest reply gave it.

use serde::{Deserialize, Serialize};

use crate::system::clock::Millis;

/// A moment at which GitHub answered. The default stands for no answer so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Contact {
    /// By GitHub's clock.
    pub at: Millis,
    /// What had to be added to the device's clock to get GitHub's.
    pub clock_error: Millis,
}

impl Contact {
    /// GitHub's time when the device's clock shows `local`. A time before this contact is known to be
    /// wrong, since the clock must have been set back, and the contact is then the best that is known.
    pub fn github_time(self, local: Millis) -> Millis {
        local.saturating_add(self.clock_error).max(self.at)
    }

    /// The date for an edit that was made between `previous` and this contact, and was dated by the
    /// error that `previous` had measured. If that date is not between the two, the clock was changed
    /// before the edit, so the new error is the one that applies to it.
    pub fn correct_date(self, previous: Self, date: Millis) -> Millis {
        let span = previous.at.min(self.at)..=self.at;
        if span.contains(&date) && previous != Self::default() {
            return date;
        }
        date.saturating_add(self.clock_error - previous.clock_error).clamp(*span.start(), *span.end())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_is_moved_only_if_its_date_cannot_be_right() {
        let previous = Contact { at: 1000, clock_error: 0 };
        let after_a_change =
            |clock_error, date| Contact { at: 2000, clock_error }.correct_date(previous, date);
        assert_eq!(after_a_change(-5000, 1500), 1500, "made before the clock was set ahead");
        assert_eq!(after_a_change(-5000, 6500), 1500, "made after it was");
        assert_eq!(after_a_change(700, 800), 1500, "made after it was set back");
        assert_eq!([500, 9000].map(|date| after_a_change(0, date)), [1000, 2000], "it was put right again");
    }

    #[test]
    fn the_first_contact_corrects_every_edit() {
        assert_eq!(Contact { at: 2000, clock_error: 700 }.correct_date(Contact::default(), 800), 1500);
    }
}
