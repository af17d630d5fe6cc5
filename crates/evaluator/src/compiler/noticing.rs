//! Whether a program could tell that thunks were forced, which Racket would have left alone.
//!
//! It could if they have an effect, or if they read something that may change before they are needed.

use rustc_hash::FxHashSet;

use super::{Compiler, Node, NodeKind, Tree};
use crate::Effect;
use crate::code::BlockId;
use crate::heap::{Heap, Kind};
use crate::library;
use crate::value::{Tag, Value};

impl Compiler {
    /// For a top-level form that has yet to run.
    pub(super) fn running_shows(&self, heap: &Heap, form: &Tree) -> bool {
        self.reaches_state(heap, vec![form], Vec::new())
    }

    /// For all the thunks that printing a value would force.
    pub fn printing_shows(&self, heap: &Heap, value: Value) -> bool {
        let (mut pending, mut thunks, mut seen) = (vec![value], Vec::new(), FxHashSet::default());
        while let Some(held) = pending.pop() {
            match heap.peek(held) {
                None => thunks.push(held),
                Some(value) if seen.insert(value) => pending.extend(heap.parts(value)),
                Some(_) => {}
            }
        }
        self.reaches_state(heap, Vec::new(), thunks)
    }

    fn reaches_state<'a>(
        &'a self,
        heap: &Heap,
        mut nodes: Vec<&'a Node>,
        mut values: Vec<Value>,
    ) -> bool {
        let (mut seen, mut blocks) = (FxHashSet::default(), FxHashSet::default());
        // Nothing else can reach the variables that a top-level form binds.
        let mut is_shared = false;
        loop {
            while let Some(node) = nodes.pop() {
                nodes.extend(node.kind.children().into_iter().map(|child| &**child));
                match node.kind {
                    NodeKind::SetGlobal(..) | NodeKind::Assign(..) => return true,
                    NodeKind::Local(var) | NodeKind::SetLocal(var, _)
                        if is_shared && self.var(var).is_set =>
                    {
                        return true;
                    }
                    NodeKind::Global(global)
                    | NodeKind::Lookup(super::tree::ByName { global, .. }) => {
                        if self.changing.is_assigned(self.globals.name(global)) {
                            return true;
                        }
                        values.push(self.globals.values[global as usize].get());
                    }
                    NodeKind::Lambda(block, _) => nodes.push(&self.block(block).body),
                    NodeKind::Immediate(value) => values.push(value),
                    NodeKind::Constant(index) => values.push(self.code.constants[index as usize]),
                    _ => {}
                }
            }
            is_shared = true;
            let Some(held) = values.pop() else {
                return false;
            };
            let value = heap.peek(held).unwrap_or(held);
            if !seen.insert(value) {
                continue;
            }
            if self.effect_of(heap, value).is_some_and(shows) || self.may_change(heap, value) {
                return true;
            }
            if !value.is_thunk() && !value.is(Tag::Closure) {
                values.extend(heap.parts(value));
                continue;
            }
            values.extend(heap.captures(value));
            let id = heap.header(value).block();
            let block = self.block(id);
            if !blocks.insert(id) {
                continue;
            }
            if block.span.is_some() {
                nodes.push(&block.body);
            } else if self.library_shows(id) {
                return true;
            }
        }
    }

    fn library_shows(&self, id: BlockId) -> bool {
        let effects = |name| Effect::in_racket(library::split_dialect(name).1);
        let name = self.block(id).name.as_deref();
        let work_out = || name.is_some_and(|it| effects(it).into_iter().any(shows));
        *self.showing.borrow_mut().entry(id).or_insert_with(work_out)
    }

    /// A thunk that computes anything may make data, and read it before a later form changes it.
    fn may_change(&self, heap: &Heap, value: Value) -> bool {
        let computes = || {
            let body = &self.block(heap.header(value).block()).body;
            !matches!(
                body.unwatched().kind,
                NodeKind::Immediate(_)
                    | NodeKind::Constant(_)
                    | NodeKind::Local(_)
                    | NodeKind::Global(_)
                    | NodeKind::Probe(..)
                    | NodeKind::Lambda(..)
            )
        };
        let is_data = matches!(heap.kind(value), Some(Kind::Vector | Kind::Record))
            || heap.as_table(value).is_some();
        heap.kind(value) == Some(Kind::Frames)
            || (self.changing.writes && (is_data || (value.is_thunk() && computes())))
    }
}

fn shows(effect: Effect) -> bool {
    use Effect::{Draws, Evaluates, Prints, Reads, Writes};
    matches!(effect, Writes | Reads | Prints | Draws | Evaluates)
}
