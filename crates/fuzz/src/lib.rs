//! What the fuzzers check. A check takes any bytes, and panics if thunklab gets them wrong.
//!
//! `run`, beside this crate's manifest, starts a fuzzer. A find becomes a test of the crate at fault.

mod evaluator;
mod manifest;
mod mutation;
mod seeds;
mod syntax;

pub use evaluator::evaluator;
pub use manifest::manifest;
pub use mutation::mutate;
pub use syntax::{expander, reader};

pub struct Target {
    pub name: &'static str,
    pub check: fn(&[u8]),
    pub seeds: fn() -> Vec<String>,
    /// The fuzzer's dictionary.
    pub words: fn() -> Vec<String>,
}

pub const TARGETS: [Target; 4] = [
    Target {
        name: "reader",
        check: reader,
        seeds: seeds::programs,
        words: seeds::tokens,
    },
    Target {
        name: "expander",
        check: expander,
        seeds: seeds::programs,
        words: seeds::scheme_words,
    },
    Target {
        name: "evaluator",
        check: evaluator,
        seeds: seeds::programs,
        words: seeds::scheme_words,
    },
    Target {
        name: "manifest",
        check: manifest,
        seeds: seeds::manifests,
        words: seeds::manifest_words,
    },
];

/// Makes the choices of one run from a hash of its input. So an input stays plain text that
/// `thunklab` can be given, and the same input always runs in the same way.
fn chooser(bytes: &[u8]) -> fastrand::Rng {
    let mix = |hash: u64, &byte: &u8| hash.wrapping_mul(31).wrapping_add(byte.into());
    fastrand::Rng::with_seed(bytes.iter().fold(0, mix))
}

fn pick<T: Clone>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}
