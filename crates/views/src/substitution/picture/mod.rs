//! Reads the state back as one expression.
//!
//! By name an expression can double at every step, so a picture has a limited size. One that
//! would pass it is drawn again in less detail, which goes first where nothing is happening.

mod definitions;
mod expressions;
mod names;
mod values;

use std::rc::Rc;

use thunklab_evaluator::{FrameId, Memo, Object, Shape, Thunk, View};
use thunklab_syntax::{ExprId, descend};
use thunklab_watch::Kind;

use super::state::{Delayed, Slot, State, Text, Work};
use crate::layout::{Binding, Term};
use definitions::Block;
pub(super) use names::LocalNames;

/// The most parts that a picture has.
const ROOM: usize = 700;

#[derive(Clone, Copy)]
struct Detail {
    /// Whether a thunk by need is written out at every copy, or only at the first.
    copies: bool,
    /// How deep lists nest beside the work that is under way.
    depth: usize,
    /// How many of the expressions that wait for the innermost are shown.
    context: usize,
}

const fn detail(copies: bool, depth: usize, context: usize) -> Detail {
    Detail {
        copies,
        depth,
        context,
    }
}

const DETAILS: [Detail; 6] = [
    detail(true, ROOM, 60),
    detail(false, ROOM, 60),
    detail(false, 6, 30),
    detail(false, 4, 15),
    detail(false, 2, 8),
    detail(false, 1, 0),
];

/// Which part of the innermost work is about to change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Nothing,
    Whole,
    Part(ExprId),
    Postponed(usize),
}

pub(super) struct Picture<'a> {
    state: &'a State,
    view: &'a View<'a>,
    mark: Mark,
    detail: Detail,
    room: usize,
    depth: usize,
    /// The binders around what is being drawn. Those from `visible` on are of the same text.
    scope: Vec<Rc<Binding>>,
    visible: usize,
    /// The places around what is being drawn that can take definitions.
    blocks: Vec<Block>,
    /// The values that are being drawn, to tell a cycle.
    within: Vec<Object>,
    labelled: Vec<u64>,
}

/// Where a node's pieces get their values.
#[derive(Clone, Copy)]
struct Site {
    frame: FrameId,
    /// Its place in the context, if it is under way.
    active: Option<usize>,
}

/// The derivation that the innermost work belongs to, as it stands.
pub(super) fn draw(state: &State, view: &View, mark: Mark) -> Term {
    attempt(state, view, mark, Picture::derivation)
}

pub(super) fn draw_value(state: &State, view: &View, value: Object) -> Term {
    attempt(state, view, Mark::Nothing, |picture| picture.value(value))
}

fn attempt<'a>(
    state: &'a State,
    view: &'a View,
    mark: Mark,
    draw: impl Fn(&mut Picture<'a>) -> Term,
) -> Term {
    let mut term = Term::elided();
    for detail in DETAILS {
        let mut picture = Picture {
            state,
            view,
            mark,
            detail,
            room: ROOM,
            depth: 0,
            scope: Vec::new(),
            visible: 0,
            blocks: Vec::new(),
            within: Vec::new(),
            labelled: Vec::new(),
        };
        term = picture.closed(&draw);
        if picture.room > 0 {
            break;
        }
    }
    names::spell(&term, state.templates.dialect);
    term
}

impl Picture<'_> {
    fn derivation(&mut self) -> Term {
        let context = &self.state.context;
        let Some(root) = context.last().map(|top| top.root) else {
            return Term::elided();
        };
        let is_forcing =
            |at: usize| matches!(context.get(at).map(|it| &it.work), Some(Work::Forcing(_)));
        let is_level = |&at: &usize| match context[at].work {
            Work::Expression(_) => true,
            // A thunk whose result is another shows as a label before that one's.
            _ => is_forcing(at) && is_forcing(at + 1) && !self.is_unseen(at),
        };
        let floor = root.max(context.len().saturating_sub(ROOM));
        let mut shown = (floor..context.len()).rev().filter(is_level);
        let start = shown
            .nth(self.detail.context)
            .filter(|_| shown.next().is_some());
        match start.or((floor > root).then_some(floor)) {
            Some(start) => Term::List(vec![Term::elided(), self.active(start), Term::elided()]),
            _ => self.active(root),
        }
    }

    /// Takes the room for one part, if there is any.
    fn has_room(&mut self) -> bool {
        self.room = self.room.saturating_sub(1);
        self.room > 0
    }

    /// A list, unless it lies too deep to be shown.
    fn nested(&mut self, draw: impl FnOnce(&mut Self) -> Term) -> Term {
        if self.depth >= self.detail.depth || self.room == 0 {
            return Term::elided();
        }
        self.depth += 1;
        let term = draw(self);
        self.depth -= 1;
        term
    }

    fn active(&mut self, mut index: usize) -> Term {
        let state = self.state;
        // A chain of thunks without labels can be long, and shows nothing.
        while let Some(inner) = state.inner(index).filter(|_| self.is_unseen(index)) {
            index = inner;
        }
        let depth = std::mem::take(&mut self.depth);
        let term = match &state.context[index].work {
            Work::Root(_) => self.content(index).unwrap_or_else(Term::elided),
            &Work::Expression((node, frame)) => {
                let active = Some(index);
                self.node(node, Site { frame, active })
            }
            Work::Applying(name, closure, arguments) => {
                let operator = match *closure {
                    Some(closure) => self.value(closure),
                    None => self.free(name),
                };
                let operands = arguments.iter().map(|&argument| self.value(argument));
                Term::List([operator].into_iter().chain(operands).collect())
            }
            &Work::Forcing(thunk) => match self.view.shape(thunk) {
                Shape::Thunk(thunk, _) => self.thunk(&thunk, Some(index)),
                _ => Term::elided(),
            },
        };
        self.depth = depth;
        match self.mark {
            Mark::Whole if index + 1 == state.context.len() => Term::Marked(term.into()),
            _ => term,
        }
    }

    fn is_unseen(&self, index: usize) -> bool {
        match self.state.context[index].work {
            Work::Forcing(thunk) => {
                !matches!(self.view.shape(thunk), Shape::Thunk(thunk, _) if self.has_label(&thunk))
            }
            _ => false,
        }
    }

    /// What has become of the one expression of a root or a thunk, if it has begun.
    fn content(&mut self, index: usize) -> Option<Term> {
        match self.state.inner(index) {
            Some(inner) => Some(descend(|| self.active(inner))),
            None => Some(self.slot(self.state.context[index].slots.last()?)),
        }
    }

    /// What a part gave, or the call that gave it if that has yet to be reduced.
    fn slot(&mut self, slot: &Slot) -> Term {
        let Some(at) = self.state.unreduced(slot) else {
            return self.value(slot.value);
        };
        let (call, depth) = (&self.state.postponed[at], self.depth);
        if matches!(self.mark, Mark::Postponed(marked) if (call.first..=at).contains(&marked)) {
            self.depth = 0;
        }
        let term = self.nested(|picture| {
            Term::List(descend(|| {
                call.parts.iter().map(|it| picture.slot(it)).collect()
            }))
        });
        self.depth = depth;
        match self.mark == Mark::Postponed(at) {
            true => Term::Marked(term.into()),
            false => term,
        }
    }

    /// An expression from elsewhere, which the binders around it do not reach.
    fn text(&mut self, (node, frame): Text) -> Term {
        let active = None;
        self.apart(|picture| picture.node(node, Site { frame, active }))
    }

    fn lambda(&mut self, (node, frame): Text) -> Term {
        let (templates, active) = (&self.state.templates, None);
        let template = templates.loops.get(&node).or(templates.get(node));
        self.apart(|picture| picture.template(template, Site { frame, active }))
    }

    fn apart(&mut self, draw: impl FnOnce(&mut Self) -> Term) -> Term {
        let visible = std::mem::replace(&mut self.visible, self.scope.len());
        let term = draw(self);
        self.visible = visible;
        term
    }

    /// Only a thunk that remembers, and has work to save, needs its copies told as such.
    fn has_label(&self, thunk: &Thunk) -> bool {
        let has_work = match self.state.thunks.get(&thunk.object) {
            Some(&Delayed::Expression((node, _))) => match &self.state.watch.code[node].kind {
                Kind::Constant | Kind::Lambda => false,
                Kind::Variable(name, None) => self.state.globals.get(name).is_some_and(|&value| {
                    !matches!(
                        self.view.shape(value),
                        Shape::Procedure(..) | Shape::Primitive(_)
                    )
                }),
                Kind::Variable(..) => false,
                _ => true,
            },
            Some(Delayed::Alias(_)) => false,
            None => true,
        };
        has_work && thunk.memo == Memo::Need
    }

    /// A thunk that holds no value. `forced` is where in the context this very copy is forced.
    fn thunk(&mut self, thunk: &Thunk, forced: Option<usize>) -> Term {
        let label = format!("#{}", thunk.number);
        let has_label = self.has_label(thunk);
        let is_repeat = self.within.contains(&thunk.object)
            || (!self.detail.copies && self.labelled.contains(&thunk.number));
        if has_label && ((forced.is_none() && is_repeat) || self.within.len() >= ROOM) {
            return Term::Atom(label + ":…");
        }
        if has_label {
            self.labelled.push(thunk.number);
        }
        let shared = self.state.running.get(&thunk.object).filter(|_| has_label);
        self.within.push(thunk.object);
        let begun = forced.or(shared.copied());
        let term = self.apart(|picture| {
            let begun = begun.and_then(|index| picture.content(index));
            begun.unwrap_or_else(|| match picture.state.thunks.get(&thunk.object) {
                Some(&Delayed::Expression(text)) => picture.text(text),
                Some(&Delayed::Alias(value)) => picture.value(value),
                None => Term::elided(),
            })
        });
        self.within.pop();
        if has_label {
            return Term::Prefixed(label + ":", term.into());
        }
        term
    }
}
