//! Local definitions. A step defines each local procedure that it uses, so it stands alone.
//!
//! A definition leaves its body once it has its value. That value then replaces the name, unless it
//! is a procedure or holds itself. Those keep a name, and are defined again as far out as they can be.

use thunklab_evaluator::{FrameId, Object};
use thunklab_syntax::{ExprId, Surface, Variable};

use super::{Picture, Site};
use crate::layout::Term;

/// The whole step, or a body whose definitions are under way.
pub(super) struct Block {
    /// Only what was made in this frame or a later one can use the variables that it waits for.
    frame: FrameId,
    defined: Vec<Object>,
}

/// `(define (f x) …)` where the value is a `lambda`.
pub(super) fn definition(name: Term, value: Term) -> Term {
    match value {
        Term::List(mut items) => {
            if let [head, Term::List(formals), _, ..] = &mut items[..]
                && head.is_word("lambda")
            {
                *head = Term::atom("define");
                formals.insert(0, name);
                return Term::List(items);
            }
            Term::form("define", [name, Term::List(items)])
        }
        value => Term::form("define", [name, value]),
    }
}

impl Picture<'_> {
    /// An expression, with the definitions that it needs.
    pub(super) fn closed(&mut self, draw: impl FnOnce(&mut Self) -> Term) -> Term {
        let (frame, defined) = (FrameId::GLOBAL, Vec::new());
        self.blocks.push(Block { frame, defined });
        let term = draw(self);
        match self.definitions() {
            none if none.is_empty() => term,
            definitions => self.body(definitions, vec![term]),
        }
    }

    /// A `letrec` or a body, which binds those of its variables that have no value yet.
    pub(super) fn block(&mut self, id: ExprId, variables: &[Variable], site: Site) -> Term {
        let (state, outer) = (self.state, self.scope.len());
        let is_letrec = state.watch.code[id].surface == Surface::Letrec;
        let frame = site.active.filter(|_| !is_letrec).map(|_| site.frame);
        for variable in variables {
            if frame.is_none_or(|frame| state.substitute(variable.id, frame).is_none()) {
                self.scope.push(self.binding(variable, frame));
            }
        }
        if is_letrec || self.scope.len() == outer {
            let term = self.expression(id, site);
            self.scope.truncate(outer);
            return term;
        }
        let defined = Vec::new();
        self.blocks
            .extend(frame.map(|frame| Block { frame, defined }));
        let steps = match self.expression(id, site) {
            Term::List(items) if items[0].is_word("begin") => items.into_iter().skip(1).collect(),
            term => vec![term],
        };
        let definitions = frame.map_or_else(Vec::new, |_| self.definitions());
        self.scope.truncate(outer);
        self.body(definitions, steps)
    }

    fn body(&self, definitions: Vec<Term>, steps: Vec<Term>) -> Term {
        let no_bindings = [Term::List(Vec::new())].into_iter();
        self.form("let", no_bindings.chain(definitions).chain(steps))
    }

    /// The name of a value that no global variable holds. A block around it will define that name.
    pub(super) fn local(&mut self, object: Object, own: &str) -> Term {
        let state = self.state;
        let made_in = state.closures.get(&object).map(|text| text.1);
        let mut blocks = self.blocks.iter_mut().rev();
        if let Some(block) = blocks.find(|block| made_in.is_none_or(|frame| block.frame <= frame))
            && !block.defined.contains(&object)
        {
            block.defined.push(object);
        }
        let is_global = |name: &str| state.templates.globals.contains(name);
        let name = state.local_names.borrow_mut().of(object, own, is_global);
        self.free(&name)
    }

    /// Ends the innermost block. Its procedures come in the order of the text, and before any data.
    fn definitions(&mut self) -> Vec<Term> {
        let mut drawn = Vec::new();
        // One definition may need others.
        while let Some(&object) = self
            .blocks
            .last()
            .and_then(|it| it.defined.get(drawn.len()))
        {
            let text = self.state.closures.get(&object).copied();
            let name = self.local(object, "");
            let value = match text {
                Some(text) => self.lambda(text),
                None => self.spelled_out(object),
            };
            drawn.push((text, definition(name, value)));
        }
        self.blocks.pop();
        drawn.sort_by_key(|&(text, _)| (text.is_none(), text));
        drawn.into_iter().map(|(_, term)| term).collect()
    }
}
