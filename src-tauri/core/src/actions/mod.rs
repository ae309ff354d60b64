//! Writes to the user's follows and blocks. Every one, single or bulk, is a batch: drafted by `plan`,
//! checked with GitHub by `review`, shown with its `warnings`, and started by `queue`. `batch_run` takes
//! its accounts at the rate that `pace` allows, and `turn` has the steps for one account. `follows` and
//! `blocks` supply only the requests that differ. `decide` says whom to write to, for the plan and for
//! the turn.

mod batch_run;
pub(crate) mod blocked_list;
mod blocks;
pub(crate) mod decide;
mod follows;
mod pace;
pub(crate) mod plan;
mod queue;
mod reads;
pub(crate) mod review;
mod turn;
pub(crate) mod warnings;

pub(crate) use queue::Queue;
