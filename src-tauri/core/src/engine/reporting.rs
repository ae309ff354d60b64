//! Reports on a period, and the bookmarks that keep one from telling what an earlier one has told.

use std::path::Path;

use super::Network;
use crate::exchange::bookmark;
use crate::model::account::Sides;
use crate::model::chart::ChartPoint;
use crate::model::lists::ListName;
use crate::model::notification::{self, notification};
use crate::model::overview::{ChartRange, Overview};
use crate::model::period::{Bookmark, Movement, Period, PeriodReport, ReportLimits};
use crate::model::sync_state::SyncState;
use crate::store::{history, meta, period_report};
use crate::system::clock::DAY;
use crate::system::error::{Error, Result};
use crate::system::files::replace_file;

/// How much there was when the window was last open.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct LastLook(Option<Bookmark>);

impl meta::Document for LastLook {
    const KEY: &str = "last-look";
}

/// How much there was at the end of the last sync.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct LastNotified(Option<Bookmark>);

impl meta::Document for LastNotified {
    const KEY: &str = "last-notified";
}

impl Network {
    /// Who came and left in a period, from local data.
    pub fn report(&self, period: Period, limits: ReportLimits) -> Result<PeriodReport> {
        // This is the last list that a first sync completes, and until then there is nothing to count from.
        self.require_lists(ListName::Ghosts)?;
        let now = self.github_time();
        self.read_lists(|lists| period_report::report(lists, period, limits, now))
    }

    /// Hands `tell` the report on what the bookmark in `file` has not been told, and moves the bookmark only
    /// if that succeeds. A missing file is made, and is told nothing.
    pub fn report_by_bookmark(
        &self,
        file: &Path,
        limits: ReportLimits,
        tell: impl FnOnce(&PeriodReport) -> Result<()>,
    ) -> Result<()> {
        let told = bookmark::read(file, &self.key())?;
        let told = told.map_or_else(|| self.store().read(period_report::bookmark), Ok)?;
        let report = self.report(Period::Since { bookmark: told }, limits)?;
        replace_file(file, |out| {
            let written = bookmark::write(out, self.key(), report.bookmark).and_then(|()| out.flush());
            written.map_err(|error| Error::failed_write("write", file, error))?;
            tell(&report)
        })
    }

    /// Notes that the user has the window in front of them now. Returns how much there was the time before.
    pub fn note_look(&self) -> Result<Option<Bookmark>> {
        let (LastLook(last), now, state): (_, _, SyncState) =
            self.store().read(|db| Ok((meta::get(db)?, period_report::bookmark(db)?, meta::get(db)?)))?;
        // A full disk must not hide what is new, and costs only that it is shown as new again.
        if state.last_sync.is_some()
            && last != Some(now)
            && let Err(error) = self.store().write(|db| meta::set(db, &LastLook(Some(now))))
        {
            tracing::warn!(%error, "the time of this look was not stored");
        }
        Ok(last)
    }

    /// The week's changes, the latest events, and the chart of followers over `range`. [`Self::report`]
    /// says more, about any period.
    pub fn overview(&self, range: ChartRange) -> Result<Overview> {
        self.require_lists(ListName::Followers)?;
        let now = self.github_time();
        let week_ago = now - 7 * DAY;
        let net = |movement: Movement| movement.gained as i64 - movement.lost as i64;
        self.read_lists(|lists| {
            let report = |period| period_report::report(lists, period, ReportLimits::default(), now);
            let week = report(Period::Days { days: 7 })?;
            let mut line = report(range.period())?.chart.line;
            line.push(ChartPoint { at: now.max(week.to), followers: week.followers.after, recorded: true });
            Ok(Overview {
                week: history::changes_since(lists.db, week_ago.min(week.from + 1))?,
                began: Some(week.from).filter(|from| *from > week_ago),
                growth: Sides { followers: net(week.followers), following: net(week.following) },
                chart: range.even_points(now.max(week.to), &line),
                recent: history::page(lists, &[], 0, 8)?.rows,
            })
        })
    }

    /// Called as a sync starts, so that the first one on this release has something to compare with.
    pub(super) fn last_notified(&self) -> Result<Bookmark> {
        self.store()
            .read(|db| meta::get::<LastNotified>(db)?.0.map_or_else(|| period_report::bookmark(db), Ok))
    }

    /// The notification for what has arrived since `told`, and for a sync's own events, which have these keys.
    pub(super) fn take_notification(&self, told: Bookmark, keys: &[String]) -> Result<Option<String>> {
        let now = self.github_time();
        let (report, others) = self.read_lists(|lists| {
            let report =
                period_report::report(lists, Period::Since { bookmark: told }, notification::limits(), now)?;
            Ok((report, history::news_outside_followers(lists, keys)?))
        })?;
        self.store().write(|db| meta::set(db, &LastNotified(Some(report.bookmark))))?;
        Ok(notification(&report, &others))
    }
}
