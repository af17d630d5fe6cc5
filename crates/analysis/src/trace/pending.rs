//! What has begun and not ended: the evaluator's stack, as the events show it.

use std::collections::HashSet;
use std::rc::Rc;

use thunklab_evaluator::{Demand, ExprId, FrameId};
use thunklab_syntax::{Expr, ExprKind, Span};

use super::record::Demander;
use crate::inspect::expressions;

#[derive(Default)]
pub(super) struct Pending {
    entries: Vec<Entry>,
    /// The continuations captured within what is still pending, each with the entries below it.
    captures: Vec<(u64, usize)>,
    operators: HashSet<ExprId>,
    /// An [`ExprId`] is an address, so the code has to stay.
    code: Vec<Rc<Expr>>,
}

pub(super) struct Entry {
    pub work: Work,
    /// Where the events inside it are shown.
    pub inside: Level,
    /// Where its own line is.
    pub own: Level,
}

/// A depth in the trace. `None` outside the procedures that it is narrowed to.
pub(super) type Level = Option<u32>;

pub(super) enum Work {
    Expression(Expression),
    Call(Rc<str>),
    Primitive(Rc<str>),
    Force(u64, Demand),
    /// The library waits for a call of its own, on behalf of this.
    Handover(Demander),
}

pub(super) struct Expression {
    pub id: ExprId,
    pub span: Span,
    pub frame: FrameId,
    pub tail: bool,
    /// Of a call whose operator has been evaluated.
    pub operator: Option<Operator>,
}

#[derive(Clone)]
pub(super) struct Operator {
    pub name: Option<Rc<str>>,
    pub is_primitive: bool,
}

impl Pending {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.captures.clear();
    }

    pub fn top(&self) -> Option<&Entry> {
        self.entries.last()
    }

    pub fn expression(&self) -> Option<&Expression> {
        match &self.top()?.work {
            Work::Expression(expression) => Some(expression),
            _ => None,
        }
    }

    pub fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    pub fn pop(&mut self) -> Option<Entry> {
        let entry = self.entries.pop();
        let left = self.entries.len();
        while self.captures.pop_if(|(_, below)| *below > left).is_some() {}
        entry
    }

    /// How many entries end if the innermost that `is_it` does. If there is none, it began
    /// before a continuation was entered again, and all that is known lies within it.
    pub fn count_to(&self, is_it: impl Fn(&Work) -> bool) -> usize {
        let mut outwards = self.entries.iter().rev();
        let found = outwards.position(|entry| is_it(&entry.work));
        found.map_or(self.entries.len(), |position| position + 1)
    }

    /// Ends the call that a new one would be a tail call of, if there is one.
    pub fn leave_for_tail_call(&mut self) -> Option<Entry> {
        let [.., caller, site] = &self.entries[..] else {
            return None;
        };
        match (&caller.work, &site.work) {
            (Work::Call(_), Work::Expression(Expression { tail: true, .. })) => {
                self.pop();
                self.pop()
            }
            _ => None,
        }
    }

    /// On whose behalf the library is running.
    pub fn client(&self) -> Demander {
        match self.top().map(|top| &top.work) {
            None => Demander::Printing,
            Some(Work::Primitive(name)) => Demander::Primitive(Some(name.clone())),
            Some(Work::Handover(client)) => client.clone(),
            Some(&Work::Force(thunk, _)) => Demander::Thunk(thunk),
            Some(_) => Demander::Primitive(None),
        }
    }

    pub fn capture(&mut self, continuation: u64) {
        // The library's call of the primitive that captures is no part of the continuation.
        let own = matches!(self.top().map(|top| &top.work), Some(Work::Handover(_)));
        let below = self.entries.len() - usize::from(own);
        self.captures.push((continuation, below));
    }

    /// What was pending for a continuation that has been left is no longer known.
    pub fn escape(&mut self, continuation: u64) {
        let found = self.captures.binary_search_by_key(&continuation, |c| c.0);
        let kept = found.map_or(0, |index| self.captures[index].1);
        while self.entries.len() > kept {
            self.pop();
        }
    }

    pub fn is_operator(&self, id: ExprId) -> bool {
        self.operators.contains(&id)
    }

    pub fn set_operator(&mut self, operator: Operator) {
        if let Some(Work::Expression(call)) = self.entries.last_mut().map(|top| &mut top.work) {
            call.operator = Some(operator);
        }
    }

    /// Notes the operators in code that is about to run.
    pub fn learn(&mut self, code: &Rc<Expr>) {
        self.code.push(code.clone());
        for expr in expressions(code) {
            if let ExprKind::Call(call) = &expr.kind {
                self.operators.insert(ExprId::of(&call.operator));
            }
        }
    }
}
