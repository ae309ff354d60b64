//! Reading the lists by REST, which has only ids and logins. Every page comes through `reader`, which
//! either reads them all or those that `bisection` asks for. `whole_lists` is a sync by REST alone.

mod bisection;
pub(super) mod first_answer;
mod gaps;
mod reader;
pub(super) mod whole_lists;

pub(super) use reader::{Suspects, bisect, bisect_expected, read_whole};
