//! Writes to the user's follows. Every one, single or bulk, is a batch: drafted by `plan`, run by
//! `queue` at the rate that `pace` allows, and carried out by `item` one account at a time.

mod item;
mod pace;
pub(crate) mod plan;
mod queue;
mod reason;

pub(crate) use queue::Queue;
