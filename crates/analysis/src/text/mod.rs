//! Users' text, made safe and made to fit. Nothing here knows of runs.

pub mod escape;
mod excerpt;
pub(crate) mod quote;
mod screen;
mod wrap;

pub(crate) use excerpt::{clip, cut_notice};
pub use excerpt::{excerpt, shorten};
pub use screen::{Screen, Tone};
pub(crate) use wrap::breaks;
pub use wrap::wrap;

/// As in "1 call" and "2 calls".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
