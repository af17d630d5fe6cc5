//! The steps that calls take, and the calls that substitution cannot picture.

use thunklab_evaluator::{Effect, FrameId, Object, Shape, View};
use thunklab_syntax::ExprId;
use thunklab_watch::{Expression, NewFrame};

use super::Rewriter;
use crate::substitution::page::Caveat;
use crate::substitution::state::Work;

impl Rewriter<'_> {
    /// Whether the call that is being made is the innermost expression, and not one of the library's.
    pub(super) fn is_written(&self) -> bool {
        self.state.expression().is_some_and(Expression::is_call)
            && self.state.context.last().is_some_and(|top| !top.stepped)
    }

    /// Counts a call, and gives the note of its step.
    pub(super) fn count(&mut self, name: &str) -> String {
        let calls = self.calls.entry(name.into()).or_default();
        *calls += 1;
        match name {
            "let" | "lambda" => "substitute into the body".to_owned(),
            _ => format!("{} call of {name}", ordinal(*calls)),
        }
    }

    /// A call's step. One that the library makes has no expression in the program, and is given one.
    pub(super) fn call(
        &mut self,
        name: &str,
        closure: Option<Object>,
        arguments: &[Object],
        view: &View,
    ) {
        self.reduce_innermost(view);
        if !self.is_written() {
            let work = Work::Applying(name.into(), closure, arguments.to_vec());
            self.state.rewrite(work);
        }
        let note = self.count(name);
        self.own_step(&note, view);
    }

    /// The step waits for the body, since only that tells which closure the library has called.
    pub(super) fn compound_call(&mut self, body: ExprId, frame: FrameId, view: &View) {
        let (state, arguments) = (&self.state, std::mem::take(&mut self.arguments));
        if let Some(frame) = state.watch.frames.get(frame)
            && let Some(name) = frame.procedure.clone()
        {
            let maker = state.templates.makers.get(&body);
            let closure = maker.and_then(|&maker| state.made.get(&(maker, frame.parent)));
            self.call(&name, closure.copied(), &arguments, view);
        }
    }

    /// The operands of a call, out of its frame's values.
    pub(super) fn note_arguments(&mut self, frame: &NewFrame, view: &View) {
        self.arguments = frame.values.iter().flatten().copied().collect();
        let last = frame.variables.last();
        if !self.is_written() && last.is_some_and(|it| self.state.watch.code.is_rest(it.span)) {
            while let Some(Shape::Pair(first, rest)) = self.arguments.pop().map(|it| view.shape(it))
            {
                self.arguments.extend([first, rest]);
            }
        }
    }

    pub(super) fn primitive_call(
        &mut self,
        name: &str,
        arguments: &[Object],
        effect: Option<Effect>,
        view: &View,
    ) {
        self.client = Some(name.into());
        let compares_copies = matches!((name, arguments), ("eq?" | "eqv?", &[one, other])
            if one == other && is_copied(one, view));
        if effect.is_none() && !compares_copies && self.can_postpone() {
            self.undecided = Some(name.into());
            return;
        }
        self.reduce_from(0, view);
        self.call(name, None, arguments, view);
        match effect {
            Some(Effect::Writes) => self.page.warn(Caveat::Assignment),
            Some(Effect::Jumps) => self.leave(view),
            Some(Effect::Reads) => self.page.flush(),
            _ if compares_copies => self.page.warn(Caveat::Identity),
            _ => {}
        }
    }

    pub(super) fn leave(&mut self, view: &View) {
        self.reduce_from(0, view);
        if self.state.text().is_some() {
            self.own_step("", view);
        }
        self.page.warn(Caveat::Continuation);
        self.abandon();
    }
}

/// Whether the expression that shows an object would make a new one.
fn is_copied(object: Object, view: &View) -> bool {
    match view.shape(object) {
        Shape::Pair(..) | Shape::Vector(_) | Shape::Promise(_) | Shape::Procedure(None, _) => true,
        Shape::Atom => view.text(object).starts_with('"'),
        _ => false,
    }
}

fn ordinal(number: u64) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}
