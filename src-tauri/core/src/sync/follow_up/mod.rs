//! What a sync asks about once it has read the lists: why people left, who is back, who is a ghost,
//! where other devices disagree, and whose work the user has starred.

pub(super) mod departures;
pub(super) mod ghosts;
pub(super) mod journal;
pub(super) mod returns;
pub(crate) mod stars;
