//! The program's expressions, with each parameter replaced and no name captured.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use thunklab_evaluator::FrameId;
use thunklab_syntax::{ExprId, Variable, descend, symbol_text};
use thunklab_watch::Kind;

use super::{Mark, Picture, ROOM, Site};
use crate::layout::{Binding, Term};
use crate::substitution::templates::Piece;

impl Picture<'_> {
    pub(super) fn node(&mut self, id: ExprId, site: Site) -> Term {
        if !self.has_room() {
            return Term::elided();
        }
        let state = self.state;
        let node = &state.watch.code[id];
        descend(|| match &node.kind {
            Kind::Variable(name, variable) => self.name(name, *variable, site.frame),
            Kind::Sequence => self.nested(|picture| {
                let dropped = site.active.map_or(0, |index| state.context[index].dropped);
                let left = node.parts.iter().skip(dropped).take(ROOM);
                Term::form("begin", left.map(|&step| picture.part(step, site)))
            }),
            _ => {
                let mut terms = Vec::new();
                if let Some(template) = state.templates.get(id) {
                    self.piece(template, site, &mut Vec::new(), &mut terms);
                }
                terms.pop().unwrap_or_else(Term::elided)
            }
        })
    }

    fn name(&mut self, name: &str, variable: Option<u32>, frame: FrameId) -> Term {
        let mut own = self.scope[self.visible..].iter();
        if let Some(at) = own.rposition(|binding| Some(binding.variable) == variable) {
            self.avoid_capture(name, self.visible + at + 1);
            return Term::Bound(self.scope[self.visible + at].clone());
        }
        match variable.and_then(|variable| self.state.substitute(variable, frame)) {
            Some(value) => self.value(value),
            None => self.free(name),
        }
    }

    /// A name that no binder in the picture binds.
    pub(super) fn free(&mut self, name: &str) -> Term {
        self.avoid_capture(name, 0);
        Term::atom(&symbol_text(name, self.state.templates.dialect))
    }

    /// A form that the picture makes up, to show a value.
    pub(super) fn form(&self, keyword: &str, rest: impl IntoIterator<Item = Term>) -> Term {
        self.avoid_capture(keyword, 0);
        Term::form(keyword, rest)
    }

    fn avoid_capture(&self, name: &str, from: usize) {
        let same = self.scope[from..].iter().filter(|b| *b.name == *name);
        same.for_each(|binding| binding.would_capture.set(true));
    }

    /// A part of an expression, as far as it has come.
    fn part(&mut self, id: ExprId, site: Site) -> Term {
        let state = self.state;
        let Some(index) = site.active else {
            return self.node(id, site);
        };
        let outer = &state.context[index];
        if let Some(inner) = state.inner(index).filter(|_| outer.focus == Some(id)) {
            return self.active(inner);
        }
        let term = match outer.slot(id) {
            Some(slot) if !slot.as_written => self.value(slot.value),
            _ => self.node(
                id,
                Site {
                    active: None,
                    ..site
                },
            ),
        };
        if self.mark == Mark::Part(id) && index + 1 == state.context.len() {
            return Term::Marked(term.into());
        }
        term
    }

    fn piece(
        &mut self,
        piece: &Piece,
        site: Site,
        binders: &mut Vec<Rc<Binding>>,
        terms: &mut Vec<Term>,
    ) {
        match piece {
            Piece::Word(text) => {
                self.avoid_capture(text, 0);
                terms.push(Term::atom(text));
            }
            Piece::Node(id) => terms.push(self.part(*id, site)),
            Piece::List(pieces) => terms.push(self.nested(|picture| {
                let mut items = Vec::new();
                for piece in pieces {
                    if picture.room == 0 {
                        items.push(Term::elided());
                        break;
                    }
                    picture.piece(piece, site, binders, &mut items);
                }
                Term::List(items)
            })),
            Piece::Spliced(keyword, id) => match self.part(*id, site) {
                Term::List(items) if self.splices(keyword, *id, &items) => {
                    terms.extend(items.into_iter().skip(1));
                }
                term => terms.push(term),
            },
            Piece::Binder(variable) => {
                let binding = self.binding(variable);
                binders.push(binding.clone());
                terms.push(Term::Bound(binding));
            }
            Piece::Scope(body) => {
                let outer = self.scope.len();
                self.scope.append(binders);
                self.piece(body, site, binders, terms);
                self.scope.truncate(outer);
            }
        }
    }

    /// An operand that was substituted for a name keeps its own parentheses.
    fn splices(&self, keyword: &str, id: ExprId, items: &[Term]) -> bool {
        let part = &self.state.watch.code[id];
        !matches!(part.kind, Kind::Variable(..))
            && !part.is_call()
            && items.first().is_some_and(|head| head.is_word(keyword))
    }

    fn binding(&self, variable: &Variable) -> Rc<Binding> {
        let same = self.scope.iter().filter(|b| b.name == variable.name);
        Rc::new(Binding {
            variable: variable.id,
            name: variable.name.clone(),
            shadows: same.count(),
            would_capture: Cell::new(false),
            spelling: OnceCell::new(),
        })
    }
}
