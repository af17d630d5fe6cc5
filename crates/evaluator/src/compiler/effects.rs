//! What running some code could change, as far as the code and the data that it reaches tell.

use rustc_hash::FxHashSet;

use super::{Compiler, Node, NodeKind};
use crate::code::BlockId;
use crate::heap::{Heap, Kind};
use crate::library;
use crate::value::Tag;

/// How many expressions and values are looked at before the answer is "it may".
const SEARCHED: usize = 100_000;

impl Compiler {
    /// Whether a top-level form, run to its end or not, leaves all as later forms would find it.
    pub fn changes_nothing(&self, heap: &Heap, form: BlockId) -> bool {
        let mut nodes: Vec<&Node> = vec![&self.block(form).body];
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        for _ in 0..SEARCHED {
            if let Some(node) = nodes.pop() {
                nodes.extend(node.kind.children().into_iter().map(|child| &**child));
                match node.kind {
                    NodeKind::SetGlobal(..) | NodeKind::Define(..) | NodeKind::Assign(..) => {
                        return false;
                    }
                    NodeKind::SetLocal(..) if node.span.is_some() => return false,
                    NodeKind::Lambda(block, _) => nodes.push(&self.block(block).body),
                    NodeKind::Immediate(value) => values.push(value),
                    NodeKind::Constant(index) => values.push(self.code.constants[index as usize]),
                    NodeKind::Global(global)
                    | NodeKind::Lookup(super::tree::ByName { global, .. }) => {
                        values.push(self.globals.values[global as usize]);
                    }
                    _ => {}
                }
                continue;
            }
            let Some(value) = values.pop() else {
                return true;
            };
            if !seen.insert(value) {
            } else if let Some(primitive) = value.as_primitive() {
                let name = library::row(primitive.row).name;
                if ["!", "random", "read", "%compile"]
                    .iter()
                    .any(|it| name.contains(it))
                {
                    return false;
                }
            } else if let Some(known) = heap.peek(value).filter(|&known| known != value) {
                values.push(known);
            } else if value.is_thunk() || value.is(Tag::Closure) {
                nodes.push(&self.block(heap.header(value).block()).body);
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
