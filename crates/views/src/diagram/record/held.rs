//! What the work that is under way holds on to. That keeps frames and objects from fading.

use std::rc::Rc;

use thunklab_syntax::Span;
use thunklab_watch::{Entry, Work};

use super::Recorder;
use crate::diagram::history::{NEVER, Node, NodeId, Reference, Time};

/// What the diagram knows of an entry of the stack.
#[derive(Clone, Default)]
pub(super) struct Held {
    pub frame: NodeId,
    /// The values of its parts so far.
    pub nodes: Vec<NodeId>,
    /// The innermost call or force at or below it, as a position among the pending.
    pub pending: Option<usize>,
    /// The same for what waits for it.
    pub waiting: Option<usize>,
    /// The one that it forces.
    pub thunk: Option<NodeId>,
    /// The frames that made tail calls to lead here, the latest first. Their calls end with this one.
    pub callers: Option<usize>,
    /// The operands to which parameters will be copied out.
    pub destinations: Vec<(Span, Rc<Reference>)>,
}

impl Recorder {
    pub(super) fn top(&self) -> &Held {
        &self.watch.stack.top().data
    }

    pub(super) fn hold(&mut self, node: Option<NodeId>) {
        self.watch.stack.data_mut(0).nodes.extend(node);
    }

    /// The entry with so many above it no longer needs the values of its parts that `done` picks.
    pub(super) fn release(&mut self, above: usize, done: impl Fn(&Node) -> bool) {
        let (nodes, now) = (&mut self.store.nodes, self.store.now);
        self.watch.stack.data_mut(above).nodes.retain(|&held| {
            nodes[held].release(now);
            !done(&nodes[held])
        });
    }

    /// Lets go of entries that have ended. Gives the frame of the outermost call among them.
    pub(super) fn end(&mut self, entries: &[Entry<Held>], now: Time) -> Option<NodeId> {
        let mut entries = entries.iter().filter(|entry| !entry.is_replaced);
        for Entry { data, .. } in entries.clone() {
            self.let_go(data, now);
            let mut callers = data.callers;
            // A continuation may bring the same callers to their end again.
            while let Some((frame, earlier)) = callers.and_then(|at| self.callers[at].take()) {
                self.store.nodes[frame].made_tail_call &= now == NEVER;
                if !self.store.procedures_capture {
                    self.store.nodes[frame].release(now);
                }
                callers = earlier;
            }
        }
        let call = entries.find(|entry| matches!(entry.work, Work::Call(_) | Work::Let));
        call.map(|entry| entry.data.frame)
    }

    pub(super) fn let_go(&mut self, held: &Held, now: Time) {
        let nodes = &mut self.store.nodes;
        if let Some(thunk) = held.thunk {
            nodes[thunk].end_force(now);
        }
        for &node in held.nodes.iter().chain([&held.frame]) {
            nodes[node].release(now);
        }
    }

    /// Lets go of what the last form left, which is all its calls if it failed.
    pub(super) fn clear_stack(&mut self, now: Time) {
        let (left, form) = (
            self.watch.stack.clear(),
            std::mem::take(self.watch.stack.data_mut(0)),
        );
        self.end(&left, now);
        self.let_go(&form, now);
    }
}
