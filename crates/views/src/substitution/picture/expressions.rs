//! The program's expressions, with each parameter replaced and no name captured.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use thunklab_evaluator::FrameId;
use thunklab_syntax::{ExprId, Surface, Variable, descend, symbol_text};
use thunklab_watch::Kind;

use super::definitions::definition;
use super::{Mark, Picture, ROOM, Site};
use crate::layout::{Binding, Term};
use crate::substitution::templates::Piece;

impl Picture<'_> {
    pub(super) fn node(&mut self, id: ExprId, site: Site) -> Term {
        if !self.has_room() {
            return Term::elided();
        }
        descend(|| match self.state.templates.blocks.get(&id) {
            Some(variables) => self.block(id, variables, site),
            None => self.expression(id, site),
        })
    }

    pub(super) fn expression(&mut self, id: ExprId, site: Site) -> Term {
        let state = self.state;
        let node = &state.watch.code[id];
        match &node.kind {
            Kind::Variable(name, variable) => self.name(name, *variable, site.frame),
            Kind::Sequence => self.nested(|picture| {
                let dropped = site.active.map_or(0, |index| state.context[index].dropped);
                let left = node.parts.iter().skip(dropped).take(ROOM);
                let steps: Vec<Term> = left.map(|&step| picture.part(step, site)).collect();
                picture.form("begin", steps)
            }),
            _ => self.template(state.templates.get(id), site),
        }
    }

    pub(super) fn template(&mut self, template: Option<&Piece>, site: Site) -> Term {
        let mut terms = Vec::new();
        if let Some(template) = template {
            self.piece(template, site, &mut Vec::new(), &mut terms);
        }
        terms.pop().unwrap_or_else(Term::elided)
    }

    fn name(&mut self, name: &str, variable: Option<u32>, frame: FrameId) -> Term {
        let state = self.state;
        let binds = |(at, binding): (usize, &Rc<Binding>)| {
            Some(binding.variable) == variable
                && match binding.frame {
                    Some(home) => state.frames(frame).any(|it| it == home),
                    None => at >= self.visible,
                }
        };
        if let Some(at) = self.scope.iter().enumerate().rposition(binds) {
            self.avoid_capture(name, at + 1);
            return Term::Bound(self.scope[at].clone());
        }
        match variable.and_then(|variable| state.substitute(variable, frame)) {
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
            Some(slot) if !slot.as_written => self.slot(slot),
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
            Piece::Body(id) => {
                let body = &self.state.watch.code[*id];
                let defines = body.kind == Kind::Frame && body.surface != Surface::Letrec;
                match self.part(*id, site) {
                    Term::List(items) if defines => terms.extend(items.into_iter().skip(2)),
                    Term::List(items) if self.splices("begin", *id, &items) => {
                        terms.extend(items.into_iter().skip(1));
                    }
                    term => terms.push(term),
                }
            }
            Piece::Closed(id) => terms.push(self.closed(|picture| picture.part(*id, site))),
            Piece::Definition(variable, value) => {
                let name = self.name(&variable.name, Some(variable.id), site.frame);
                self.avoid_capture("define", 0);
                terms.push(definition(name, self.part(*value, site)));
            }
            Piece::Name(it) => terms.push(self.name(&it.name, Some(it.id), site.frame)),
            Piece::Binder(variable) => {
                let binding = self.binding(variable, None);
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

    pub(super) fn binding(&self, variable: &Variable, frame: Option<FrameId>) -> Rc<Binding> {
        let same = self.scope.iter().filter(|b| b.name == variable.name);
        Rc::new(Binding {
            variable: variable.id,
            frame,
            name: variable.name.clone(),
            shadows: same.count(),
            would_capture: Cell::new(false),
            spelling: OnceCell::new(),
        })
    }
}
