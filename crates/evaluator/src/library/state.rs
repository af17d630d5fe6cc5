//! What primitives keep between calls. It holds no values, so the collector ignores it.

use crate::Options;

pub(crate) struct State {}

impl State {
    pub fn new(_options: &Options) -> Self {
        Self {}
    }
}
