//! The steps that calls take, and the calls that substitution cannot picture.

use thunklab_evaluator::{Effect, Object, Procedure, View};
use thunklab_text::excerpt;
use thunklab_watch::Expression;

use super::Rewriter;
use crate::substitution::page::Caveat;
use crate::substitution::state::Work;

impl Rewriter<'_> {
    /// A call's step. One that the library makes has no expression in the program, and is given one.
    fn call(&mut self, name: &str, shown_as: &str, arguments: &[Object], view: &View) {
        let is_written = self.state.expression().is_some_and(Expression::is_call)
            && self.state.context.last().is_some_and(|top| !top.stepped);
        if !is_written {
            let work = Work::Applying(shown_as.into(), arguments.to_vec());
            self.state.rewrite(work);
        }
        let calls = self.calls.entry(name.into()).or_default();
        *calls += 1;
        let note = match name {
            "let" | "lambda" => "substitute into the body".to_owned(),
            _ => format!("{} call of {name}", ordinal(*calls)),
        };
        self.own_step(&note, view);
    }

    pub(super) fn compound_call(
        &mut self,
        procedure: &Procedure,
        arguments: &[Object],
        view: &View,
    ) {
        match (&procedure.name, procedure.span) {
            (Some(name), _) => self.call(name, name, arguments, view),
            (None, Some(span)) if !procedure.is_let => {
                let source = excerpt(view.place(span).text(), 40);
                self.call("lambda", &source, arguments, view);
            }
            _ => self.call("let", "let", arguments, view),
        }
    }

    pub(super) fn primitive_call(
        &mut self,
        name: &str,
        arguments: &[Object],
        effect: Option<Effect>,
        view: &View,
    ) {
        self.call(name, name, arguments, view);
        self.client = Some(name.into());
        match effect {
            Some(Effect::Writes) => self.page.warn(Caveat::Assignment),
            Some(Effect::Jumps) => self.leave(view),
            Some(Effect::Reads) => self.page.flush(),
            _ => {}
        }
    }

    pub(super) fn leave(&mut self, view: &View) {
        if self.state.text().is_some() {
            self.own_step("", view);
        }
        self.page.warn(Caveat::Continuation);
        self.abandon();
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
