//! Writes to the user's follows and blocks. Every one, single or bulk, is a batch: drafted by `plan`,
//! checked with GitHub by `preview`, and run by `queue`. `batch_run` takes its accounts in turn at
//! the rate that `pace` allows, and `follow` or `block` deals with each.

mod batch_run;
pub(crate) mod block;
mod follow;
mod item;
mod pace;
pub(crate) mod plan;
pub(crate) mod preview;
mod queue;
mod reason;

pub(crate) use queue::Queue;
