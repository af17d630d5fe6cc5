//! Users' text, made safe and made to fit. Nothing here knows of runs.

pub mod escape;
mod excerpt;
pub mod quote;
mod screen;
mod size;
pub mod table;
mod wrap;

pub(crate) use excerpt::cut_notice;
pub use excerpt::{cut, cut_start, excerpt, shorten};
pub use screen::{Screen, Tone};
pub use size::{format_size, parse_size};
pub(crate) use wrap::breaks;
pub use wrap::wrap;

/// As in "1 call" and "2 calls".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
