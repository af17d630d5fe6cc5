//! What running some code could change, as far as the code and the data that it reaches tell.

use rustc_hash::FxHashSet;

use super::{Access, Compiler, Node, NodeKind};
use crate::Effect;
use crate::code::BlockId;
use crate::heap::{Heap, Kind, Location};
use crate::library;
use crate::value::{Tag, Value};

/// How many expressions and values are looked at before the answer is "it may".
const SEARCHED: usize = 100_000;

impl Compiler {
    /// What a primitive or a library procedure declares.
    pub fn effect_of(&self, heap: &Heap, callee: Value) -> Option<Effect> {
        if let Some(primitive) = callee.as_primitive() {
            return library::row(primitive.row).effect;
        }
        match heap.fields(callee, Kind::CaseLambda) {
            Some(clauses) => clauses.iter().find_map(|&it| self.effect_of(heap, it)),
            None if callee.is(Tag::Closure) => self.block(heap.header(callee).block()).effect,
            None => None,
        }
    }

    /// Whether a top-level form, run to its end or not, leaves all as later forms would find it.
    pub fn changes_nothing(&self, heap: &Heap, form: BlockId) -> bool {
        let mut nodes: Vec<&Node> = vec![&self.block(form).body];
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        for _ in 0..SEARCHED {
            if let Some(node) = nodes.pop() {
                nodes.extend(node.kind.children().into_iter().map(|child| &**child));
                match node.kind {
                    NodeKind::SetLocal(..)
                    | NodeKind::SetGlobal(..)
                    | NodeKind::Define(..)
                    | NodeKind::Assign(..) => {
                        return false;
                    }
                    NodeKind::Access(number, _) => match &self.accesses[number as usize] {
                        Access::Store(_) | Access::CopyOut(_) => return false,
                        access => {
                            let global = access.mention().and_then(|it| it.global);
                            values.extend(global.map(|it| self.globals.values[it as usize].get()));
                        }
                    },
                    NodeKind::Lambda(block, _) => nodes.push(&self.block(block).body),
                    NodeKind::Immediate(value) => values.push(value),
                    NodeKind::Constant(index) => values.push(self.code.constants[index as usize]),
                    NodeKind::Global(global)
                    | NodeKind::Lookup(super::tree::ByName { global, .. }) => {
                        values.push(self.globals.values[global as usize].get());
                    }
                    _ => {}
                }
                continue;
            }
            let Some(value) = values.pop() else {
                return true;
            };
            if !seen.insert(value) {
                continue;
            }
            if self
                .effect_of(heap, value)
                .is_some_and(|it| it != Effect::Prints)
                || heap.as_port(value).is_some()
            {
                return false;
            } else if let Some(known) = heap.peek(value).filter(|&known| known != value) {
                values.push(known);
            } else if let Some(env) = heap.bound_env(value) {
                values.extend([heap.original(value), env]);
            } else if let Some(Location::Global(global)) = heap.as_location(value) {
                values.push(self.globals.values[global].get());
            } else if value.is_thunk() || value.is(Tag::Closure) {
                let block = self.block(heap.header(value).block());
                nodes.extend(block.span.map(|_| &*block.body));
                values.extend(heap.captures(value));
            } else if heap.kind(value) == Some(Kind::Frames) {
                return false;
            } else {
                values.extend(heap.parts(value).take(SEARCHED));
            }
        }
        false
    }
}
