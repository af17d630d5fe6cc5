//! What has begun and not ended. It keeps frames and objects from fading.

use std::collections::HashMap;

use thunklab_evaluator::ExprId;
use thunklab_syntax::Span;

use crate::diagram::history::{GLOBAL, Node, NodeId, Time};

/// How many of the innermost entries are kept for a continuation that is called after they ended.
const KEPT: usize = 32;

#[derive(Default)]
pub(super) struct Stack {
    entries: Vec<Entry>,
    pushes: u64,
    /// For each continuation: how many entries were below those that are kept, and those.
    captured: HashMap<u64, (usize, Vec<Entry>)>,
}

#[derive(Clone)]
pub(super) struct Entry {
    number: u64,
    pub work: Work,
    pub frame: NodeId,
    pub span: Option<Span>,
    /// The innermost call or force at or below it, as a position among the pending.
    pub pending: Option<usize>,
    /// The values of its parts so far.
    pub held: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    Form,
    /// The form below has ended.
    Ended,
    Expression {
        expr: ExprId,
        tail: bool,
    },
    Call,
    /// A frame that no call made.
    Block,
    Force(NodeId),
    Primitive,
    /// The library waits for a call of its own.
    Handover,
}

impl Stack {
    pub fn top(&self) -> Option<&Entry> {
        self.entries.last()
    }

    pub fn frame(&self) -> NodeId {
        self.top().map_or(GLOBAL, |entry| entry.frame)
    }

    pub fn span(&self) -> Option<Span> {
        self.top()?.span
    }

    pub fn pending(&self) -> Option<usize> {
        self.top()?.pending
    }

    pub fn is_between_forms(&self) -> bool {
        self.top().is_none_or(|entry| entry.work == Work::Ended)
    }

    /// With no span or no `pending` of its own, it has those of the entry below.
    pub fn push(&mut self, work: Work, frame: NodeId, span: Option<Span>, pending: Option<usize>) {
        self.pushes += 1;
        self.entries.push(Entry {
            number: self.pushes,
            work,
            frame,
            span: span.or(self.span()),
            pending: pending.or(self.pending()),
            held: Vec::new(),
        });
    }

    pub fn hold(&mut self, node: Option<NodeId>) {
        if let Some(entry) = self.entries.last_mut() {
            entry.held.extend(node);
        }
    }

    /// The innermost expression no longer needs the values of its parts that `done` picks.
    pub fn release(&mut self, nodes: &mut [Node], now: Time, done: impl Fn(&Node) -> bool) {
        if let Some(entry) = self.entries.last_mut() {
            entry.held.retain(|&held| {
                nodes[held].released = nodes[held].released.max(now);
                !done(&nodes[held])
            });
        }
    }

    /// How many entries are below the innermost that does `work`.
    pub fn find(&self, work: Work) -> Option<usize> {
        self.entries.iter().rposition(|entry| entry.work == work)
    }

    /// How many entries stay when a procedure is entered: a tail call takes its caller's place.
    pub fn below_tail(&self) -> usize {
        let waits = |entry: &Entry| match entry.work {
            Work::Form | Work::Ended | Work::Force(_) | Work::Handover => true,
            Work::Expression { tail, .. } => !tail,
            Work::Call | Work::Block | Work::Primitive => false,
        };
        self.entries.iter().rposition(waits).map_or(0, |at| at + 1)
    }

    pub fn capture(&mut self, continuation: u64) {
        let below = self.entries.len().saturating_sub(KEPT);
        let kept = self.entries[below..].to_vec();
        self.captured.insert(continuation, (below, kept));
    }

    pub fn resume(&mut self, continuation: u64, nodes: &mut [Node], now: Time) {
        let Some((below, kept)) = self.captured.get(&continuation).cloned() else {
            return;
        };
        let present = self.entries.iter().skip(below).zip(&kept);
        let shared = present.take_while(|(a, b)| a.number == b.number).count();
        self.unwind((below + shared).min(self.entries.len()), nodes, now);
        self.entries.extend_from_slice(&kept[shared..]);
    }

    /// Ends all but `depth` entries. Gives the frame of the outermost call among them.
    pub fn unwind(&mut self, depth: usize, nodes: &mut [Node], now: Time) -> Option<NodeId> {
        let mut call = None;
        for entry in self.entries.drain(depth..) {
            if let Work::Force(thunk) = entry.work {
                nodes[thunk].end_force(now);
            }
            for node in entry.held.into_iter().chain([entry.frame]) {
                nodes[node].released = nodes[node].released.max(now);
            }
            call = call.or((entry.work == Work::Call).then_some(entry.frame));
        }
        call
    }
}
