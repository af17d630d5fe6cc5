//! Programs that tell strategies apart, and problem sheets of them.
//!
//! A [`Search`] finds programs, a [`Problem`] is one with its answers and reasons, and a [`Sheet`]
//! sets problems on a page. Nothing here knows a strategy by name, so any strategy can take part.

mod answer;
mod page;
mod problem;
mod search;

pub use page::Sheet;
pub use problem::Problem;
pub use search::{Found, Search, is_usable_name};
