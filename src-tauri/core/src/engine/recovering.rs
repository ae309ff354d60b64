//! Forgetting errors that are over, so that no shell goes on showing them.

use super::Network;
use crate::gist;
use crate::model::batch::BatchState;
use crate::model::report::SyncMode;
use crate::store::batches;
use crate::system::error::{Error, ErrorKind, Result};
use crate::system::threads::locked;

/// What shows that an earlier error may be over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recovery {
    /// GitHub has just answered this token.
    Answer,
    /// The user has signed in again.
    NewToken,
}

impl Recovery {
    pub fn ends(self, problem: &Error) -> bool {
        match problem.kind {
            ErrorKind::MissingScope => self == Self::NewToken,
            _ => problem.stops_all_requests(),
        }
    }
}

/// An account as it was open when the user signed in to it again.
pub(super) struct BeforeSignIn {
    network: Network,
    unfinished_sync: Option<SyncMode>,
}

impl Network {
    /// Must be asked before the account is closed, since that cancels a running sync.
    pub(super) fn before_sign_in(&self) -> BeforeSignIn {
        BeforeSignIn { network: self.clone(), unfinished_sync: locked(&self.0.syncing).unfinished() }
    }

    /// Carries on from the same account as it was open before a new sign-in, if it was.
    pub(super) fn carry_on_after_sign_in(&self, before: Option<BeforeSignIn>) {
        if let Some(before) = before {
            self.0.results.take_over_from(&before.network.0.results);
            if let Some(mode) = before.unfinished_sync {
                locked(&self.0.syncing).repeat(mode);
            }
        }
        self.forget_problems(Recovery::NewToken);
        self.changed();
    }

    /// A sync that such a problem stopped is made again, and so is a read or a write of the Gist. A
    /// batch still waits for the user.
    pub(super) fn forget_problems(&self, recovery: Recovery) {
        locked(&self.0.syncing).repeat_if_stopped_by(|problem| recovery.ends(problem));
        let forgotten = self.forget_gist_problem(recovery).and(self.forget_batch_problems(recovery));
        if let Err(error) = forgotten {
            tracing::warn!(%error, "an error that is over is still stored");
        }
    }

    pub(super) fn forget_batch_problems(&self, recovery: Recovery) -> Result<()> {
        let stopped =
            self.store().read(|db| batches::in_states(db, &[BatchState::Interrupted], usize::MAX))?;
        for id in stopped {
            if self.batch(id)?.problem.is_some_and(|problem| recovery.ends(&problem)) {
                self.store().write(|db| batches::forget_problem(db, id))?;
            }
        }
        Ok(())
    }

    fn forget_gist_problem(&self, recovery: Recovery) -> Result<()> {
        // A refusal of the Gist can be about the token's permissions too.
        let is_over = |problem: Error| recovery == Recovery::NewToken || recovery.ends(&problem);
        if self.store().read(gist::problem)?.is_some_and(is_over) {
            self.store().write(gist::forget_problem)?;
            locked(&self.0.syncing).repeat(SyncMode::Auto);
        }
        Ok(())
    }
}
