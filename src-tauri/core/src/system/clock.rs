//! Wall-clock time, passed in so that tests and the demo can move it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};
use std::time::Duration;

use jiff::Timestamp;

/// Milliseconds: since 1970 for a moment, or a plain length of time.
pub type Millis = i64;

/// A second, in milliseconds.
pub const SECOND: Millis = 1000;
/// A minute, in milliseconds.
pub const MINUTE: Millis = 60 * SECOND;
/// An hour, in milliseconds.
pub const HOUR: Millis = 60 * MINUTE;
/// A day, in milliseconds.
pub const DAY: Millis = 24 * HOUR;

/// Timers stop while a computer sleeps, so a long wait looks at the wall clock this often.
const LONGEST_TIMER: Millis = 15 * SECOND;

/// The system's time, which tests and the demo can move. Clones share their adjustments.
#[derive(Debug, Clone, Default)]
pub struct Clock(Arc<Adjustments>);

#[derive(Debug, Default)]
struct Adjustments {
    offset: AtomicI64,
    skips_waits: AtomicBool,
}

impl Clock {
    /// A clock that jumps to the end of every wait.
    pub fn skipping() -> Self {
        let clock = Self::default();
        clock.0.skips_waits.store(true, SeqCst);
        clock
    }

    /// Returns to the system's time, and to waiting for real.
    pub fn reset(&self) {
        self.0.skips_waits.store(false, SeqCst);
        self.0.offset.store(0, SeqCst);
    }

    /// The time, in milliseconds since 1970.
    pub fn now(&self) -> Millis {
        Timestamp::now().as_millisecond() + self.0.offset.load(SeqCst)
    }

    /// Moves the time forward, or back if `by` is negative.
    pub fn advance(&self, by: Millis) {
        self.0.offset.fetch_add(by, SeqCst);
    }

    pub(crate) async fn sleep(&self, length: Millis) {
        let end = self.now() + length;
        // Also counted down, so that setting the clock back does not lengthen the wait.
        let mut left = length;
        while left > 0 {
            if self.0.skips_waits.load(SeqCst) {
                self.advance(left);
                return tokio::task::yield_now().await;
            }
            let nap = left.min(LONGEST_TIMER);
            tokio::time::sleep(Duration::from_millis(nap.unsigned_abs())).await;
            left = (left - nap).min(end - self.now());
        }
    }
}

/// RFC 3339 in UTC, to the second.
pub fn iso(at: Millis) -> String {
    Timestamp::from_second(at.div_euclid(SECOND)).map(|time| time.to_string()).unwrap_or_default()
}

/// As in 2026-01-31, in UTC.
pub(crate) fn iso_day(at: Millis) -> String {
    iso(at).split('T').next().unwrap_or_default().to_owned()
}

pub(crate) fn parse_iso(text: &str) -> Option<Millis> {
    text.parse::<Timestamp>().ok().map(Timestamp::as_millisecond)
}

/// Whether a time read from a file is one that the app could have written.
pub(crate) fn is_plausible(at: Millis) -> bool {
    (0..=Timestamp::MAX.as_millisecond()).contains(&at)
}
