//! The sentences on a name that finds another binding in each run.

use thunklab_evaluator::{FrameId, Object, Scope};
use thunklab_text::quote::code;
use thunklab_watch::Kind;

use super::{LONGEST_VALUE, Said, Wording};
use crate::Cause;
use crate::finding::Side;
use crate::history::NodeId;

impl Wording<'_> {
    pub(super) fn binding(&mut self, nodes: [NodeId; 2], values: [Option<Object>; 2]) -> Said {
        let expression = self.run(0).expression(nodes[0]);
        let (name, span) = match &expression.kind {
            Kind::Assignment(name, span) => (name.clone(), *span),
            Kind::Variable(name, _) => (name.clone(), expression.span),
            _ => ("".into(), expression.span),
        };
        let values = self.values(values);
        let sentences = [0, 1].map(|side| {
            let looks = match self.replays[side].strategy.strategy().scope() {
                Scope::Dynamic => "in the frames of the callers",
                _ => "where the procedure was made",
            };
            let subject = match (side, &expression.kind) {
                (0, Kind::Assignment(..)) => format!("for the {} to assign ", code(&name)),
                (0, _) => format!("for {} ", code(&name)),
                _ => String::new(),
            };
            let found = self.binder(side, nodes[side], &name);
            let value = values[side]
                .as_ref()
                .map(|value| format!(", which is {value}"));
            let (strategy, value) = (self.name(side), value.unwrap_or_default());
            format!("{strategy} looks {subject}{looks}, and finds {found}{value}.")
        });
        if let [a, b] = &mut self.labels[..]
            && a.place == b.place
        {
            a.text = "each finds this, in the frame of another call".to_owned();
        }
        let place = self.replays[0].interpreter.place(span);
        (Cause::DifferentBinding, place, sentences.join(" "))
    }

    /// The binding that a variable or an assignment found.
    fn binder(&mut self, side: Side, node: NodeId, name: &std::rc::Rc<str>) -> String {
        let (run, label) = (self.run(side), format!("{} finds this", self.name(side)));
        let (frame, time) = (run.nodes[node].frame, run.nodes[node].begun);
        let Some(frame) = frame.and_then(|frame| run.frame(frame)) else {
            let Some(definition) = run.writes(FrameId::GLOBAL, name, time).first() else {
                let is_bound = run.nodes[node].value().is_some();
                return if is_bound { "the built-in one" } else { "none" }.to_owned();
            };
            self.mark(self.place(side, definition.node), label);
            return "the global one".to_owned();
        };
        let Some((_, binder)) = frame.binder(name) else {
            return "a local one".to_owned();
        };
        let place = self.replays[side].interpreter.place(binder.span);
        let (line, maker) = (self.line(&place), run.expression(frame.maker));
        self.mark(place, label);
        let operator = maker.operator().map(|it| &run.code[it].kind);
        let call = self.place(side, frame.maker);
        match operator.filter(|_| run.nodes[frame.maker].primitive.is_none()) {
            Some(_) if call.text().len() <= LONGEST_VALUE => {
                format!("the one that the call {} bound", code(call.text()))
            }
            Some(Kind::Variable(name, _)) => {
                format!(
                    "the one that the call of {} on {} bound",
                    code(name),
                    self.line(&call)
                )
            }
            _ => format!("the one bound on {line}"),
        }
    }
}
