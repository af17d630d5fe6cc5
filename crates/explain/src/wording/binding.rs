//! The sentences on a name that finds another binding in each run.

use thunklab_evaluator::{FrameId, Object, Scope, Shape};
use thunklab_text::quote::code;
use thunklab_watch::Kind;

use super::{LONGEST_VALUE, Said, Wording};
use crate::Cause;
use crate::finding::{Side, other};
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
            let looks = self.search_path(side, nodes[side]);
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

    /// Where a run looks for the name at `node`.
    fn search_path(&self, side: Side, node: NodeId) -> String {
        match self.replays[side].strategy.strategy().scope() {
            Scope::Deep => self.passed(side, node).map_or_else(
                || "in the frames of the callers, or of the call that passed a procedure on the way".into(),
                |name| format!("in the environment from which {name} was passed"),
            ),
            Scope::Lexical if !self.run(side).is_in_macro(node) => "where the procedure was made".into(),
            _ => "in the frames of the callers".into(),
        }
    }

    /// The innermost deeply bound procedure that is running, if the name was found outside its call.
    fn passed(&self, side: Side, node: NodeId) -> Option<String> {
        let (run, view) = (self.run(side), self.replays[side].interpreter.view());
        let found = run.nodes[node].frame.and_then(|it| run.frame(it));
        let bodies = run
            .ancestors(node)
            .filter(|&it| run.expression(it).is_body());
        let calls = bodies.filter_map(|body| run.nodes[body].parent);
        let mut inside =
            calls.take_while(|&it| found.is_none_or(|frame| frame.made < run.nodes[it].begun));
        inside.find_map(|call| {
            let operator = &run.nodes[run.part(call, run.expression(call).operator()?)?];
            let (procedure, _) =
                view.deep_binding(run.forced(operator.value()?, operator.ended)?)?;
            Some(match view.shape(procedure) {
                Shape::Procedure(Some(name), _) => code(&name),
                _ => "the procedure".into(),
            })
        })
    }

    pub(super) fn captured(
        &mut self,
        side: Side,
        nodes: [NodeId; 2],
        values: [Option<Object>; 2],
        operand: NodeId,
    ) -> Said {
        let (run, them) = (self.run(side), other(side));
        let name = match &run.expression(nodes[side]).kind {
            Kind::Assignment(name, _) | Kind::Variable(name, _) => name.clone(),
            _ => "".into(),
        };
        let values = self.values(values);
        let [mine, theirs] = [side, them].map(|side| {
            let value = values[side].as_ref().map(|it| format!(", which is {it}"));
            self.binder(side, nodes[side], &name) + &value.unwrap_or_default()
        });
        let used = run.force_of(operand).map_or(operand, |force| force.by);
        let text = format!(
            "The macro's {name} captured the operand's. {} evaluates the text {} where its parameter is used, on {}, and there {name} is {mine}. {} finds {theirs}.",
            self.name(side),
            self.code(side, operand),
            self.line(&self.place(side, used)),
            self.name(them),
            name = code(&name),
        );
        (Cause::CapturedName, self.place(side, nodes[side]), text)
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
