//! The frames that a run has made.

use std::collections::VecDeque;
use std::rc::Rc;

use thunklab_evaluator::FrameId;

/// The latest of them. Their numbers run on without a gap.
pub struct Frames {
    latest: VecDeque<Frame>,
    made: u64,
    room: usize,
}

pub struct Frame {
    pub parent: FrameId,
    /// What was called, if a call made it.
    pub procedure: Option<Rc<str>>,
}

impl Frames {
    pub(crate) fn new(room: usize) -> Self {
        Self {
            latest: VecDeque::new(),
            made: 0,
            room,
        }
    }

    pub(crate) fn add(&mut self, id: FrameId, frame: Frame) {
        self.made = id.0;
        self.latest.push_back(frame);
        if self.latest.len() > self.room {
            self.latest.pop_front();
        }
    }

    /// `None` for the global frame, and for one that is no longer remembered.
    pub fn get(&self, id: FrameId) -> Option<&Frame> {
        let later = usize::try_from(self.made.checked_sub(id.0)?).ok()?;
        self.latest.iter().nth_back(later)
    }

    pub fn made(&self) -> u64 {
        self.made
    }
}
