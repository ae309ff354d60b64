//! Reading the lists by GraphQL, which has follow dates, details and ghosts. `quick` reads only the
//! `head` of each list, and `full` makes a `walk` through both. Each checks its result against REST.

mod dated_pages;
mod early;
pub(super) mod full;
mod head;
pub(super) mod quick;
pub(super) mod walk;
