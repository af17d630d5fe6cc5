//! What primitives keep between calls. It holds no values, so the collector ignores it.

use rustc_hash::FxHashMap;

use super::texts::Texts;
use crate::heap::Input;
use crate::{Options, SplitMix};

pub(crate) struct State {
    /// Lines that the host has given and the program has not yet read to their end.
    pub console: Input,
    /// The program's text mentions the end-of-file object, so it may test for it.
    pub knows_eof: bool,
    pub texts: Texts,
    /// The console's last line of output is unfinished.
    pub mid_line: bool,
    /// Where `random` is in its sequence.
    pub random: SplitMix,
    pub generated_symbols: u64,
    /// The numbers that MIT Scheme prints in `#[...]`, by identity.
    pub hash_numbers: FxHashMap<u64, usize>,
}

impl State {
    pub fn new(options: &Options) -> Self {
        Self {
            console: Input::default(),
            knows_eof: false,
            texts: Texts::new(options.limits.memory),
            mid_line: false,
            random: SplitMix(options.seed),
            generated_symbols: 0,
            hash_numbers: FxHashMap::default(),
        }
    }

    pub fn note_source(&mut self, text: &str) {
        self.knows_eof |= text.contains("eof") || text.contains("EOF");
        self.texts.add(text);
    }
}
