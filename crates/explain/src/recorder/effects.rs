//! Records frames, assignments, and the primitives that change something.

use std::rc::Rc;

use thunklab_evaluator::{Effect, FrameId, Object, Passing};
use thunklab_watch::NewFrame;

use super::Recorder;
use crate::history::{Frame, Time};

impl Recorder {
    pub(super) fn frame(
        &mut self,
        NewFrame {
            id,
            variables,
            values,
            ..
        }: NewFrame,
    ) -> Option<()> {
        let (maker, Some(first)) = (self.running()?, variables.first()) else {
            return Some(());
        };
        let body = self.next_body(maker);
        let mut ways = variables.iter().filter_map(|it| it.passing);
        self.history.has_locations |= ways.any(Passing::takes_location);
        let variables = self
            .binders
            .entry(first.id)
            .or_insert_with(|| variables.into());
        self.history.frames.push(Frame {
            id,
            maker: maker.node,
            made: self.watch.time as Time,
            body,
            variables: variables.clone(),
            values: values.into(),
        });
        Some(())
    }

    pub(super) fn assign(&mut self, name: &str, frame: Option<FrameId>) -> Option<()> {
        let made = frame.and_then(|frame| Some(self.history.frame(frame)?.made));
        let (write, name) = (self.touch(made.unwrap_or(0))?, self.name(name));
        self.history.nodes[write.node].frame = frame.or(Some(FrameId::GLOBAL));
        let assignment = frame.map(|frame| (frame, name, write));
        self.history.assignments.extend(assignment);
        Some(())
    }

    pub(super) fn primitive(
        &mut self,
        name: &str,
        arguments: &[Object],
        effect: Option<Effect>,
    ) -> Option<()> {
        if effect == Some(Effect::Writes) {
            let write = self.touch(0)?;
            self.history.mutations.push((arguments.to_vec(), write));
        } else if matches!(effect, Some(Effect::Reads | Effect::Draws)) {
            let write = self.touch(0)?;
            self.history.draws.push(write);
        }
        let (node, name) = (self.here()?.node, self.name(name));
        self.history.nodes[node].primitive.get_or_insert(name);
        Some(())
    }

    pub(super) fn name(&mut self, name: &str) -> Rc<str> {
        self.names.get(name).cloned().unwrap_or_else(|| {
            let name: Rc<str> = name.into();
            self.names.insert(name.clone());
            name
        })
    }
}
