//! The lines for reading a variable, and for locating, copying and storing.

use thunklab_evaluator::{FrameId, Location, Object, Shape, View};
use thunklab_watch::Event;

use super::{Indent, Tracer};
use crate::trace::locations::{Owner, Target};
use crate::trace::record::Record;
use crate::trace::values::show;

impl Tracer<'_> {
    /// Whether the text of the program does not say which binding a name has found.
    fn is_found_elsewhere(&self, frame: FrameId, value: Object, view: &View) -> bool {
        let (frames, here) = (&self.watch.frames, self.watch.stack.top().frame);
        // A body's definitions are in a frame of their own, which extends that of its call.
        let call_of = |id| match frames.get(id) {
            Some(frame) if frame.procedure.is_none() => frame.parent,
            _ => id,
        };
        self.shows_lookups
            && frames.get(frame).is_some()
            && (self.is_in_text() || call_of(frame) != call_of(here))
            && !matches!(view.shape(value), Shape::Thunk(thunk, _) if thunk.is_text)
            && (frames.get(frame).is_some_and(|it| it.procedure.is_some())
                || !matches!(view.shape(value), Shape::Procedure(..)))
    }

    fn is_in_text(&self) -> bool {
        self.watch.stack.top().data.is_in_text
    }

    fn target(&self, location: Location, view: &View) -> Target {
        Target::new(location, &self.watch.frames, view)
    }

    pub(super) fn access(&mut self, event: &Event<Indent>, view: &View) {
        let depth = self.depth();
        if !self.lines.shows(depth) {
            return;
        }
        let record = match *event {
            Event::Lookup {
                name,
                span,
                frame: Some(frame),
                location,
                value: Some(value),
            } if location.is_some() || self.is_found_elsewhere(frame, value, view) => {
                Record::Lookup {
                    name,
                    value: show(view, value),
                    owner: Owner::of(frame, &self.watch.frames),
                    target: location.map(|it| self.target(it, view)),
                    place: view.place(span),
                }
            }
            Event::Locate {
                span,
                passing,
                location,
                copied,
            } => {
                let (operand, target) = (view.place(span), self.target(location, view));
                self.lines.add(depth, || Record::Locate {
                    operand,
                    passing,
                    target,
                });
                let Some(value) = copied else { return };
                Record::CopyIn {
                    operand: view.place(span),
                    value: show(view, value),
                    target: self.target(location, view),
                }
            }
            Event::Store {
                name,
                span,
                location,
                value,
                copies_out,
                ..
            } => Record::Store {
                name,
                value: show(view, value),
                target: self.target(location, view),
                copies_out,
                place: view.place(span),
            },
            _ => return,
        };
        self.lines.add(depth, || record);
    }
}
