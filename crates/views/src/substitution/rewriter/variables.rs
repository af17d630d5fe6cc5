//! Variables get their values: by a call, a definition or an assignment.

use thunklab_evaluator::{FrameId, Object, Shape, View};
use thunklab_syntax::ExprId;
use thunklab_watch::{Kind, Role};

use super::{Rewriter, expression_of};
use crate::substitution::page::Caveat;
use crate::substitution::picture::Mark;

impl Rewriter<'_> {
    pub(super) fn bind_parameters(
        &mut self,
        body: ExprId,
        frame: FrameId,
        values: Vec<Option<Object>>,
    ) {
        let Role::Body(parameters) = &self.state.watch.code[body].role else {
            return;
        };
        for (parameter, value) in parameters.clone().iter().zip(values) {
            if self.state.watch.code.is_assigned(parameter) {
                self.page.warn(Caveat::Assignment);
            } else if let Some(value) = value {
                self.state.bind(frame, parameter.id, value);
            }
        }
    }

    pub(super) fn assign(&mut self, name: &str, defines: bool, view: &View) {
        let expression = self.state.expression();
        if !expression.is_some_and(|it| matches!(it.kind, Kind::Assignment(..))) {
            return;
        }
        self.reduce_from(0, view);
        if !defines {
            self.own_step(&format!("assign {name}"), view);
        } else if self.state.context.len() > 2 {
            self.own_step(&format!("define {name}"), view);
        } else if self.state.root().is_some_and(|root| root.has_steps) {
            self.step(Mark::Nothing, "", view);
        }
    }

    /// An inner definition, or the procedure of a named `let`.
    pub(super) fn define_local(&mut self, frame: FrameId, value: Object, view: &View) {
        let mut entries = self.state.watch.stack.entries().iter().rev();
        let Some(node) = entries.find_map(expression_of) else {
            return;
        };
        let Some(variable) = self.state.templates.defines.get(&node).cloned() else {
            return;
        };
        let code = &self.state.watch.code;
        let is_assigned = code.is_assigned(&variable);
        if code[node].kind == Kind::Let {
            self.state.add_closure(value, (node, frame));
        } else if is_assigned {
            self.assign(&variable.name, true, view);
        } else if code[code[node].parts[0]].kind != Kind::Lambda {
            let label = match view.shape(value) {
                Shape::Thunk(..) => "substitute the thunk",
                _ => "substitute the value",
            };
            self.own_step(label, view);
        }
        if is_assigned {
            return self.page.warn(Caveat::Assignment);
        }
        self.state.bind(frame, variable.id, value);
        self.state.names.entry(value).or_insert(variable.name);
    }
}
