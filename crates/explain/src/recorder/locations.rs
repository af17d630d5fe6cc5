//! Records the operands that are located, and what is stored through parameters.

use thunklab_evaluator::{self as evaluator, FrameId, Object, View};

use super::{Entries, Recorder};
use crate::history::{Location, Store};

impl Recorder {
    pub(super) fn location(&mut self, location: evaluator::Location) -> Location {
        match location {
            evaluator::Location::Variable(name, frame) => {
                Location::Variable(frame, self.name(name))
            }
            evaluator::Location::Element(vector, index) => Location::Field(vector, index),
            evaluator::Location::Car(pair) => Location::Field(pair, 0),
            evaluator::Location::Cdr(pair) => Location::Field(pair, 1),
        }
    }

    /// An evaluation that gives a location is given that location's value, so that it can be laid
    /// beside one that read the operand.
    pub(super) fn located(&mut self, ended: &Entries, value: Object, view: &View) -> Object {
        let Some(location) = view.as_location(value) else {
            return value;
        };
        let running = ended.first().and_then(|entry| entry.data);
        if let Some(running) = running.filter(|it| it.force.is_none()) {
            self.history.nodes[running.node].location = Some(Box::new(self.location(location)));
        }
        view.content(value).unwrap_or(value)
    }

    pub(super) fn store(
        &mut self,
        (name, frame): (&str, FrameId),
        location: evaluator::Location,
        value: Object,
        copies_out: bool,
    ) -> Option<()> {
        let (location, parameter) = (self.location(location), self.name(name));
        let made = match location {
            Location::Variable(frame, _) => self.history.frame(frame).map_or(0, |it| it.made),
            Location::Field(..) => 0,
        };
        let (write, history) = (self.touch(made)?, &mut self.history);
        match location.clone() {
            Location::Variable(frame, name) => history.assignments.push((frame, name, write)),
            Location::Field(holder, _) => history.mutations.push((vec![holder, value], write)),
        }
        if !copies_out {
            history.nodes[write.node].frame = Some(frame);
        }
        history.stores.push(Store {
            write,
            frame,
            parameter,
            location,
            copies_out,
        });
        Some(())
    }
}
