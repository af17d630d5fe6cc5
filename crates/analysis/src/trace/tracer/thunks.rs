//! The life of each thunk, and what demands it.

use thunklab_evaluator::{Demand, Event, Forcer, Object, Shape, View};
use thunklab_syntax::Span;

use super::Tracer;
use crate::trace::pending::{Operator, Work};
use crate::trace::record::{Demander, Need, Record};
use crate::trace::values::show;

impl Tracer<'_> {
    pub(super) fn follow_thunk(&mut self, event: &Event, view: &View) {
        let need = |tracer: &Self, by: Forcer| (tracer.demander(by), by.span);
        let placed = |(by, span): (Demander, Option<Span>)| Need {
            by,
            place: span.map(|span| view.place(span)),
        };
        let level = self.level();
        match *event {
            Event::Delay { thunk, .. } => self.lines.add(level, || Record::Delay {
                thunk: thunk.number,
                expression: thunk.span.map(|span| view.place(span)),
                maker: match self.pending.client() {
                    Demander::Primitive(name) if thunk.span.is_none() => name,
                    _ => None,
                },
                memo: thunk.memo,
                is_promise: thunk.is_promise,
            }),
            Event::Force { thunk, by, .. } => {
                let need = need(self, by);
                self.lines.add(level, || Record::Force {
                    thunk: thunk.number,
                    expression: thunk.span.map(|span| view.place(span)),
                    need: placed(need),
                    time: thunk.demands,
                });
                self.open(Work::Force(thunk.number, by.demand), level);
            }
            Event::MemoHit {
                thunk, by, value, ..
            } => {
                let need = need(self, by);
                self.lines.add(level, || Record::MemoHit {
                    thunk: thunk.number,
                    value: show(view, value),
                    need: placed(need),
                });
                if by.demand == Demand::Operator {
                    self.note_operator(value, view);
                }
            }
            Event::Evaluated { thunk, value, .. } => {
                let top = self.pending.top().map(|top| &top.work);
                let is_operator = matches!(top, Some(Work::Force(_, Demand::Operator)));
                let is_it = |work: &Work| matches!(*work, Work::Force(n, _) if n == thunk.number);
                self.close(is_it, value, view);
                self.lines.add(self.level(), || Record::Evaluated {
                    thunk: thunk.number,
                    value: show(view, value),
                    memo: thunk.memo,
                });
                if is_operator {
                    self.note_operator(value, view);
                }
            }
            _ => {}
        }
    }

    /// The evaluator passes operands to primitives and to strict procedures by the same code.
    fn demander(&self, by: Forcer) -> Demander {
        let operator = || self.pending.expression()?.operator.clone();
        match by.demand {
            Demand::Operator => Demander::Operator,
            Demand::Test => Demander::Test,
            Demand::Sequence => Demander::Sequence,
            Demand::Printing => Demander::Printing,
            Demand::Thunk => self.pending.client(),
            _ => match operator() {
                Some(Operator { name, is_primitive }) if is_primitive => Demander::Primitive(name),
                Some(Operator { name, .. }) => Demander::Parameter(name),
                None if by.demand == Demand::Parameter => Demander::Parameter(None),
                None => self.pending.client(),
            },
        }
    }

    pub(super) fn note_operator(&mut self, value: Object, view: &View) {
        let (name, is_primitive) = match view.shape(value) {
            Shape::Procedure(name, _) => (name, false),
            Shape::Primitive(name) => (name, true),
            _ => return,
        };
        self.pending.set_operator(Operator { name, is_primitive });
    }
}
